"""Holds what we write and read against Bedrock's own palette, as minecraft-data has it."""

import json
import os
from collections import defaultdict
from itertools import product
from pathlib import Path

import nbtlib
from harness import run
from nbtlib import Byte, Compound, Double, Int, List, String

TABLES = Path(os.environ["NODE_PATH"]) / "minecraft-data/minecraft-data/data"
TYPES = {"byte": Byte, "int": Int, "string": String}
# Cells stand apart, so that nothing joins up.
SIDE = 400
CLOCKWISE = {"north": "east", "east": "south", "south": "west", "west": "north"}
SIDES = {"2": "north", "3": "south", "4": "west", "5": "east"}
# Java's properties that a reader works out from the neighbours or from a block entity.
WORKED_OUT = {"waterlogged", "shape", "extended", "has_book", "has_record", *CLOCKWISE}


def table(path):
    return json.loads((TABLES / f"{path}.json").read_text())


def short(name):
    return str(name).removeprefix("minecraft:")


def parsed(text):
    name, _, listed = short(text).rstrip("]").partition("[")
    return name, dict(pair.split("=") for pair in listed.split(",") if pair)


def spelt(name, properties):
    return f"{name}[{','.join(f'{key}={value}' for key, value in sorted(properties.items()))}]"


def plain(tag):
    """A Bedrock palette entry's name and properties, as the maps spell them."""
    states = tag["states"].items()
    return short(tag["name"]), {
        key: str(bool(value)).lower() if isinstance(value, Byte) else str(value.unpack()) for key, value in states
    }


def place(index):
    return 2 * (index // (SIDE // 2)), 2 * (index % (SIDE // 2))


def palette_of(release):
    def entry(name, states, version):
        tags = {key: TYPES[tag["type"]](tag["value"]) for key, tag in states.items()}
        return Compound(name=String(f"minecraft:{name}"), states=Compound(tags), version=Int(version))

    return [entry(**it) for it in table(f"bedrock/{release}/blockStates")]


def java_states(release):
    for block in table(f"pc/{release}/blocks"):
        keys = [it["name"] for it in block["states"]]
        for values in product(*(it.get("values", ["true", "false"]) for it in block["states"])):
            yield block["name"], dict(zip(keys, values, strict=True))


def written(states, data_version):
    """The Bedrock entry that each Java state becomes, and every entry in the file."""
    entries = [
        Compound(Name=String(f"minecraft:{name}"), Properties=Compound({k: String(v) for k, v in properties.items()}))
        for name, properties in states
    ]
    cells = [
        Compound(pos=List[Int]([x, 0, z]), state=Int(index)) for index in range(len(states)) for x, z in [place(index)]
    ]
    frames = [
        Compound(pos=List[Double]([1.5, 0.5, z + 0.5]), nbt=Compound(id=String(kind), Facing=Byte(side)))
        for z, (kind, side) in enumerate(product(["minecraft:item_frame", "minecraft:glow_item_frame"], range(6)))
    ]
    root = {"DataVersion": Int(data_version), "size": List[Int]([SIDE, 1, SIDE]), "entities": List[Compound](frames)}
    nbtlib.File(root | {"palette": List[Compound](entries), "blocks": List[Compound](cells)}).save("java.nbt")
    run("convert", "java.nbt", "java.mcstructure")

    structure = nbtlib.load("java.mcstructure", byteorder="little")["structure"]
    palette, indices = structure["palette"]["default"], structure["block_indices"][0]
    used = list(palette["block_palette"])
    data = [it["block_entity_data"] for it in palette["block_position_data"].values()]
    plants = [it["PlantBlock"] for it in data if "PlantBlock" in it]
    assert len(plants) > 30 and sum("frame" in it["name"] and "portal" not in it["name"] for it in used) == 12
    return [used[indices[x * SIDE + z]] for x, z in map(place, range(len(states)))], used + plants


def read(palette):
    """The Java state that each Bedrock entry becomes, and the blocks that were listed as replaced."""
    layers = [[-1] * SIDE**2 for _ in range(2)]
    for index in range(len(palette)):
        x, z = place(index)
        layers[0][x * SIDE + z] = index
    structure = Compound(
        block_indices=List[List[Int]](layers), palette=Compound(default=Compound(block_palette=List[Compound](palette)))
    )
    root = {"format_version": Int(1), "size": List[Int]([SIDE, 1, SIDE]), "structure": structure}
    nbtlib.File(root).save("bedrock.mcstructure", byteorder="little")
    losses = run("convert", "bedrock.mcstructure", "bedrock.nbt")["losses"]

    java = nbtlib.load("bedrock.nbt")
    states = [(short(it["Name"]), it.get("Properties", Compound()).unpack()) for it in java["palette"]]
    found = {(it["pos"][0], it["pos"][2]): states[it["state"]] for it in java["blocks"]}
    in_order = [found.get(place(index), ("structure_void", {})) for index in range(len(palette))]
    return in_order, {it["what"] for it in losses if it["became"]}


def java_by_bedrock(*releases):
    """The Java states that each Bedrock state stands for, in the first of the maps that has it."""
    merged = {}
    for release in reversed(releases):
        own = defaultdict(list)
        for java, bedrock in table(f"bedrock/{release}/blocksJ2B").items():
            name, properties = parsed(java)
            own[spelt(*parsed(bedrock))].append(
                (name.replace("chain", "iron_chain") if name == "chain" else name, properties)
            )
        merged |= own
    return merged


def agrees(found, expected):
    (name, properties), (expected_name, wanted) = found, expected
    return name == expected_name and all(properties[key] == wanted[key] for key in wanted.keys() - WORKED_OUT)


def by_rule(name, states):
    """What a state is that no map has, where its name alone does not tell."""
    if name.removeprefix("flowing_") in ("water", "lava"):
        return name.removeprefix("flowing_"), {"level": states["liquid_depth"]}
    if name.endswith("_pressure_plate"):
        return name.replace("wooden", "oak"), {"powered": "true"}
    if name.endswith("_mushroom_block"):
        return "mushroom_stem" if states["huge_mushroom_bits"] in ("10", "15") else name, {}
    if name == "big_dripleaf":
        return "big_dripleaf_stem", {"facing": states["minecraft:cardinal_direction"]}
    if name == "sweet_berry_bush":
        return name, {"age": "3"}
    if name == "beetroot":
        return "beetroots", {"age": {"1": "0", "2": "0", "5": "2", "6": "2"}[states["growth"]]}
    if name.endswith("_hanging_sign") and states["hanging"] == "false":
        return name.replace("hanging", "wall_hanging"), {"facing": SIDES.get(states["facing_direction"], "north")}
    if name.endswith("_hanging_sign") and states["attached_bit"] == "true":
        return name, {"attached": "true", "rotation": states["ground_sign_direction"]}
    if name.endswith("_hanging_sign") and states["facing_direction"] in "345":
        return name, {"attached": "false", "rotation": {"3": "0", "4": "4", "5": "12"}[states["facing_direction"]]}
    return None


def check_writing(release, data_version, palette):
    states = list(java_states(release))
    entries, everything = written(states, data_version)

    def exactly(tag):
        return str(tag["name"]), tag["version"].snbt(), frozenset((k, v.snbt()) for k, v in tag["states"].items())

    known = set(map(exactly, palette))
    unknown = [it.snbt() for it in everything if exactly(it) not in known]
    assert not unknown, f"{len(unknown)} states of {release} that Bedrock lacks, such as {unknown[:3]}"

    for (name, java), entry in zip(states, entries, strict=True):
        bedrock_name, bedrock = plain(entry)
        if name.endswith("_door"):
            assert bedrock["minecraft:cardinal_direction"] == CLOCKWISE[java["facing"]], (name, java, bedrock)
        elif name.endswith("_fence_gate"):
            assert bedrock["minecraft:cardinal_direction"] == java["facing"], (name, java, bedrock)
        elif name == "creaking_heart":
            assert bedrock["creaking_heart_state"] == java["creaking_heart_state"], (java, bedrock)
        elif name in ("tnt", "mushroom_stem"):
            assert bedrock_name == name, (name, bedrock_name)
    print(f"{len(states)} states of Java {release} are written as {len(everything)} entries of Bedrock's palette")


def check_reading(palette, mapped):
    names = defaultdict(set)
    for bedrock, states in mapped.items():
        names[parsed(bedrock)[0]] |= {name for name, _ in states}

    found, replaced = read(palette)
    wrong = []
    for (name, states), java in zip(map(plain, palette), found, strict=True):
        if spelt(name, states) in mapped:
            is_right = any(agrees(java, it) for it in mapped[spelt(name, states)])
        elif expected := by_rule(name, states):
            is_right = agrees(java, expected)
        elif names[name]:
            is_right = java[0] in names[name]
        else:
            # Java has no such block, or has it as an entity.
            is_right = java[0] == "air" and (name in replaced or name.endswith("frame"))
        if not is_right:
            wrong.append(f"{spelt(name, states)} is read as {spelt(*java)}")
    assert not wrong, f"{len(wrong)} states, such as:\n" + "\n".join(wrong[:: len(wrong) // 20 + 1])
    print(f"{len(palette)} states of Bedrock are read right")


PALETTE = palette_of("1.21.111")
check_writing("1.21.11", 4671, PALETTE)
check_writing("26.1", 4786, PALETTE)
MAPPED = java_by_bedrock("1.26.30", "1.21.111", "1.21.60")
# That map has it for blocks that Bedrock lacked.
MAPPED.pop("unknown[]", None)
check_reading(PALETTE, MAPPED)
check_reading(palette_of("1.21.60"), MAPPED)
# Files from before 1.21.60, and those that earlier releases of ours wrote, give a door its `direction`.
check_reading([it for it in palette_of("1.21.50") if it["name"].endswith(("_door", "fence_gate"))], MAPPED)
