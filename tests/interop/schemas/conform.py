"""Converts builds and samples to each release, and has Spyglass check what they store against vanilla-mcdoc."""

import subprocess
from concurrent.futures import ThreadPoolExecutor

import nbtlib
from harness import DATA, run

CHECKER = DATA.parent / "tools/check-nbt/run"
# The schemas begin at 1.15.
RELEASES = ["1.16.5", "1.18.2", "1.19.4", "1.20.4", "1.20.6", "1.21.1", "1.21.4", "1.21.5", "1.21.11", "26.2", "26.3"]
SAMPLES = [
    "samples/litematic/all_items.litematic",
    "samples/litematic/brewer.litematic",
    "samples/litematic/mansion.litematic",
    "samples/nbt/wall_lectern.nbt",
    "samples/schem/smallhouse1.schem",
    "samples/schematic/house.schematic",
    "samples/mcstructure/caged_villager.mcstructure",
    "cases/bedrock_contents/in.mcstructure",
    "cases/old_items/in.schematic",
    "cases/old_mobs/in.schematic",
    "cases/old_spawners/in-1.8.schematic",
    "cases/upgraded_tags/in.litematic",
    "cases/to_bedrock_contents/in.litematic",
]
LISTS = ["TileEntities", "Entities", "BlockStatePalette"]


def findings(release: str) -> list[str]:
    """What the checker finds, apart from tags that a conversion listed as unchecked."""
    kinds: dict[str, dict[str, nbtlib.Compound]] = {name: {} for name in LISTS}
    listed: set[str] = set()
    for source in ["town.litematic", "crypt.litematic", *(DATA / sample for sample in SAMPLES)]:
        converted = f"{release}.litematic"
        losses = run("convert", source, converted, "--mc", release)["losses"]
        listed |= {loss["what"].split("`")[1] for loss in losses if "`" in loss["what"] and loss["became"]}
        for region in nbtlib.load(converted)["Regions"].values():
            for name in LISTS:
                for tags in region[name]:
                    # One of each shape is enough, and keeps the checker's run short.
                    kinds[name].setdefault(shape(tags) + str(tags.get("id", tags.get("Name"))), tags)
    region = nbtlib.Compound({name: nbtlib.List[nbtlib.Compound](kinds[name].values()) for name in LISTS})
    nbtlib.File({"Regions": nbtlib.Compound({"all": region})}).save(f"all-{release}.litematic", gzipped=True)
    done = subprocess.run([CHECKER, f"all-{release}.litematic", release], capture_output=True, text=True, check=False)
    *lines, summary = done.stdout.splitlines() or [done.stderr]
    assert summary.startswith(f"{release}: ") and int(summary.split()[1]) > 300, summary
    print(summary)
    return [f"{release}: {line}" for line in lines if not any(f"“{key}”" in line for key in listed)]


def shape(tag: object) -> str:
    """A tag's keys and types, without its values."""
    if isinstance(tag, dict):
        return "{" + ",".join(f"{key}:{shape(value)}" for key, value in sorted(tag.items())) + "}"
    if isinstance(tag, nbtlib.List):
        return "[" + ",".join(sorted({shape(item) for item in tag})) + "]"
    return type(tag).__name__


run("build", "town", "--seed", 7, "-o", "town.litematic")
run("build", "crypt", "--seed", 7, "-o", "crypt.litematic")
# The first run installs the checker.
found = findings(RELEASES[0])
with ThreadPoolExecutor(2) as pool:
    found += [line for lines in pool.map(findings, RELEASES[1:]) for line in lines]
assert not found, "\n".join(found)
