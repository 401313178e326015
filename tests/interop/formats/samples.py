"""Every real sample reads as its manifest says, and keeps its blocks through the other formats."""

import csv
from pathlib import Path

from harness import DATA, run

AIR = ("minecraft:air", "minecraft:cave_air", "minecraft:void_air")
# A .nbt or .mcstructure of this sample's 16 million cells takes too long for every run.
TOO_SLOW = {("large_schematic.schem", "nbt"), ("large_schematic.schem", "mcstructure")}


def by_name(info):
    counts = {}
    for state, count in info["palette"].items():
        name = state.split("[")[0].removeprefix("minecraft:")
        counts[name] = counts.get(name, 0) + count
    return {name: count for name, count in counts.items() if f"minecraft:{name}" not in AIR}


def check_region(row, path):
    for entry in row["blocks_at"].split("; "):
        at, name = entry.split("=")
        run("pull", "--from", path.parents[1], "--box", f"{at}:{at}", "-o", "block.schem")
        assert by_name(run("info", "block.schem")) == {name.split("(")[0]: 1}, entry
    x, z = (int(part) * 512 for part in path.name.split(".")[1:3])
    pulled = run("pull", "--from", path.parents[1], "--box", f"{x},0,{z}:{x + 511},0,{z + 511}", "-o", "layer.nbt")
    lost = {loss["what"]: loss["count"] for loss in pulled["losses"]}
    present = 1024 - lost["chunks that the save does not have"]
    assert f"{present} ({present - lost.get('chunks that the game has not finished', 0)} full)" == row["chunks"]


def check_schematic(row, path):
    info = run("info", path)
    assert (info["size"], info["blocks"]) == ([int(side) for side in row["size_xyz"].split()], int(row["non_air"]))
    assert not row["data_version"].isdigit() or info["data_version"] == int(row["data_version"])
    run("convert", path, "first.schem")
    for extension in ("litematic", "nbt"):
        if (path.name, extension) not in TOO_SLOW:
            run("convert", "first.schem", f"copy.{extension}", "--strict")
            run("convert", f"copy.{extension}", "copy.schem", "--strict")
            copy, first = run("info", "copy.schem"), run("info", "first.schem")
            assert all(copy[key] == first[key] for key in ("size", "palette", "block_entities", "entities")), extension

    # These two hold fewer blocks, so whatever changes must be in the report.
    run("convert", path, "today.schem", "--mc", "1.21.11")
    expected = by_name(run("info", "today.schem"))
    for extension in ("schematic", "mcstructure"):
        if (path.name, extension) not in TOO_SLOW:
            told = run("convert", "today.schem", f"copy.{extension}")["losses"]
            excused = {loss[key] for loss in told for key in ("what", "became")}
            found = by_name(run("info", f"copy.{extension}"))
            changed = {name for name in expected.keys() | found.keys() if expected.get(name) != found.get(name)}
            assert changed <= excused, (extension, changed - excused)


rows = list(csv.DictReader((DATA / "samples/manifest.tsv").open(), delimiter="\t"))
assert len(rows) >= 28
for row in rows:
    print(row["file"], flush=True)
    (check_region if row["format"] == "anvil" else check_schematic)(row, Path(DATA / "samples" / row["file"]))
