"""Other people's readers see in our files the blocks that they see in the original."""

import json
import zipfile
from pathlib import Path

import litemapy
import mcschematic
import nbtlib
import nucleation
from harness import DATA, run

HOUSE = DATA / "samples/schem/smallhouse1.schem"


def spelt(name, properties):
    return name + str(sorted(properties.items()))


def solid(schematic):
    blocks = (block for block in schematic.get_all_blocks() if not block["name"].endswith("air"))
    return {(block["x"], block["y"], block["z"]): spelt(block["name"], block["properties"]) for block in blocks}


def opened(path):
    schematic = nucleation.Schematic.open(str(path))
    return schematic, solid(schematic)


def at_origin(blocks):
    corner = [min(position[axis] for position in blocks) for axis in range(3)]
    return {tuple(a - b for a, b in zip(position, corner, strict=True)): state for position, state in blocks.items()}


def same(found, expected, what):
    found, expected = at_origin(found), at_origin(expected)
    wrong = [
        (position, state, found.get(position)) for position, state in expected.items() if found.get(position) != state
    ]
    assert not wrong and len(found) == len(expected) > 0, (what, len(found), len(expected), wrong[:3])
    print(what, len(found), "blocks agree", flush=True)


def of_litemapy(region):
    states = ((position, region[position]) for position in region.block_positions())
    return {
        position: spelt(state.id, dict(state.properties()))
        for position, state in states
        if not state.id.endswith("air")
    }


def of_mcschematic(path):
    states = mcschematic.MCSchematic(path).getStructure()
    found = {}
    for position in states.getBlockStates():
        name, _, listed = states.getBlockStateAt(position).rstrip("]").partition("[")
        if not name.endswith("air"):
            found[position] = spelt(name, dict(pair.split("=") for pair in listed.split(",") if pair))
    return found


run("build", "town", "--seed", 1, "--size", "64x64", "-o", "town.litematic")
for source in (HOUSE, DATA / "samples/litematic/brewer.litematic", Path("town.litematic")):
    original, expected = opened(source)
    for name, options in {
        "v2.schem": ["--format", "schem-v2"],
        "v3.schem": ["--format", "schem-v3"],
        "a.litematic": [],
    }.items():
        run("convert", source, name, *options)
        schematic, found = opened(name)
        same(found, expected, f"Nucleation, {name}")
        assert len(schematic.get_all_block_entities()) == len(original.get_all_block_entities())
    same(of_mcschematic("v2.schem"), expected, "mcschematic")
    same(of_litemapy(*litemapy.Schematic.load("a.litematic").regions.values()), expected, "litemapy, .litematic")
    run("convert", source, "a.nbt")
    same(of_litemapy(litemapy.Region.from_structure_nbt(nbtlib.load("a.nbt"))[0]), expected, "litemapy, .nbt")

# A save and a datapack, against the .schem of the same release.
run("convert", HOUSE, "house.schem", "--mc", "1.20.4", "--format", "schem-v2")
expected = opened("house.schem")[1]
run("convert", HOUSE, "world/", "--mc", "1.20.4")
save = nucleation.Schematic.new("save")
save.from_world_directory_bounded("world", 0, 0, 0, 20, 27, 19)
same(solid(save), expected, "Nucleation, save")
assert nbtlib.load("world/level.dat")["Data"]["DataVersion"] == 3700
run("convert", HOUSE, "pack.zip", "--mc", "1.20.4", "--namespace", "house")
with zipfile.ZipFile("pack.zip") as pack:
    assert pack.testzip() is None and json.loads(pack.read("pack.mcmeta"))["pack"]["pack_format"] == 26
    tile = nbtlib.load(pack.extract("data/house/structures/0_0_0.nbt"))
same(of_litemapy(litemapy.Region.from_structure_nbt(tile)[0]), expected, "litemapy, datapack")

# Bedrock's own file, through Java's states and back, is the same to another reader.
alu = DATA / "samples/mcstructure/8-bit_alu.mcstructure"
run("convert", alu, "alu.schem")
run("convert", "alu.schem", "alu.mcstructure")
(original, expected), (schematic, found) = opened(alu), opened("alu.mcstructure")
same(found, expected, "Nucleation, .mcstructure")
assert len(schematic.get_all_block_entities()) == len(original.get_all_block_entities()) == 100
