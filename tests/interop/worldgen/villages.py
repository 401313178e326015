"""Assembles each village of a pack, and holds the pieces against the pack's own files, read with nbtlib.

With arguments, `PACK SEEDS [TERRAIN]`, it checks the joints of anyone's pack folder and prints figures.
"""

import json
import subprocess
import sys
from collections import Counter
from functools import cache
from itertools import combinations
from pathlib import Path

import nbtlib
from harness import BINARY, run

STEPS = {"north": (0, 0, -1), "east": (1, 0, 0), "south": (0, 0, 1), "west": (-1, 0, 0), "up": (0, 1, 0)}
STEPS["down"] = (0, -1, 0)


def turned(vector, quarters):
    x, y, z = vector
    for _ in range(quarters):
        x, z = -z, x
    return x, y, z


def resource(pack, folders, name, extension):
    namespace, path = name.split(":") if ":" in name else ("minecraft", name)
    files = [pack / "data" / namespace / folder / f"{path}.{extension}" for folder in folders]
    return next((file for file in files if file.exists()), None)


@cache
def template(pack, name):
    """Its size and its jigsaws."""
    file = nbtlib.load(resource(pack, ["structure", "structures"], name, "nbt"))
    palette = file["palette"] if "palette" in file else file["palettes"][0]
    jigsaws = []
    for block in file["blocks"]:
        if "pool" in block.get("nbt", {}):
            front = palette[block["state"]]["Properties"]["orientation"].split("_")[0]
            jigsaws.append((block["pos"].unpack(), STEPS[front], block["nbt"].unpack()))
    return file["size"].unpack(), jigsaws


@cache
def members(pack, pool, with_fallback=True):
    file = resource(pack, ["worldgen/template_pool"], pool, "json")
    if not file:
        return set()
    own = json.loads(file.read_text())
    parts = [it["element"].get("elements", [it["element"]])[0] for it in own["elements"]]
    return {it.get("location") for it in parts} | (members(pack, own["fallback"], False) if with_fallback else set())


def jigsaws_of(pack, piece):
    size, jigsaws = template(pack, piece["template"])
    far = turned([side - 1 for side in size], piece["quarters"])
    origin = [low - min(0, end) for low, end in zip(piece["bounds"]["min"], far, strict=True)]
    for pos, front, tags in jigsaws:
        at = [a + b for a, b in zip(origin, turned(pos, piece["quarters"]), strict=True)]
        yield at, turned(front, piece["quarters"]), tags


def is_joined(pack, parent, child):
    axes = (0, 1, 2) if parent["is_rigid"] and child["is_rigid"] else (0, 2)
    return any(
        all(at[axis] + front[axis] == other[axis] for axis in axes)
        and all(a == -b for a, b in zip(front, back, strict=True))
        and tags["target"] == own["name"]
        and child["template"] in members(pack, tags["pool"])
        for at, front, tags in jigsaws_of(pack, parent)
        for other, back, own in jigsaws_of(pack, child)
    )


def overlap(a, b, axes):
    return all(a["min"][axis] <= b["max"][axis] and b["min"][axis] <= a["max"][axis] for axis in axes)


def assemble(pack, structure, seed, terrain):
    arguments = ["assemble", pack, "--structure", structure, "--seed", seed, "--terrain", terrain, "--audit", "--json"]
    report = json.loads(subprocess.run([BINARY, *map(str, arguments)], capture_output=True, check=False).stdout)
    assert "pieces" in report, report
    pieces = report["pieces"]
    for child in pieces[1:]:
        if resource(pack, ["structure", "structures"], child["template"], "nbt"):
            assert is_joined(pack, pieces[child["parent"]], child), (structure, seed, child)
    return report


def structures_of(pack):
    return sorted(f"{file.parts[-4]}:{file.stem}" for file in pack.glob("data/*/worldgen/structure/*.json"))


def check_our_pack():
    pack = Path("villages")
    run("build", "town", "--seed", 7, "--format", "worldgen", "-o", pack)
    layouts = set()
    for seed, structure in enumerate(structures_of(pack)):
        report = assemble(pack, structure, seed, "flat")
        pieces = report["pieces"]
        assert report["beds"] >= 20 and not report["findings"] and not report["losses"], (structure, report["findings"])
        assert not any(overlap(a["bounds"], b["bounds"], (0, 2)) for a, b in combinations(pieces, 2))
        layouts.add(json.dumps([it["bounds"] for it in pieces]))
    assert len(layouts) == len(structures_of(pack)) > 5
    print(f"{len(layouts)} villages are joined as their pack says, and pass the audit")


def survey(pack, seeds, terrain="flat"):
    reports = [assemble(pack, name, seed, terrain) for name in structures_of(pack) for seed in seeds]
    beds = sorted(it["beds"] for it in reports)
    joints = sum(len(it["pieces"]) - 1 for it in reports)
    clean = sum(not it["findings"] for it in reports)
    print(f"{len(reports)} structures, {joints} joints; beds {beds[0]} to {beds[-1]}, median {beds[len(beds) // 2]}")
    faults = Counter(fault for it in reports for fault in {finding["fault"] for finding in it["findings"]})
    print(f"{clean} pass the audit; the others have {dict(faults)}")


if len(sys.argv) > 1:
    first, last = map(int, sys.argv[2].split("-"))
    survey(Path(sys.argv[1]), range(first, last + 1), *sys.argv[3:])
else:
    check_our_pack()
