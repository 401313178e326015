"""The docs' figures for real ground, as Markdown.

    python3 benches/sites/figures.py VOXWRIGHT SITES SEED...

SITES is a folder of saves, with a `sites.tsv` that gives the `name` and the `box` of each.
"""

import argparse
import csv
import itertools
import json
import subprocess
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from statistics import mean
from typing import Any

Report = dict[str, Any]

RECIPES = ("town", "walled", "city")
ORIGINS = ("map", "rule", "repair")
FEWEST_BUILDINGS = 10


@dataclass(frozen=True)
class Trial:
    binary: Path
    sites: Path
    seeds: list[int]

    def reports(self, *arguments: str) -> list[Report]:
        """One for each seed and site. A build that is refused stops the trial."""
        with (self.sites / "sites.tsv").open() as file:
            boxes = {row["name"]: row["box"] for row in csv.DictReader(file, delimiter="\t")}

        reports = []
        for seed, (name, box) in itertools.product(self.seeds, boxes.items()):
            ground = ["--on", str(self.sites / name), f"--box={box}"]
            command = [str(self.binary), "build", *arguments, *ground, "--seed", str(seed), "--audit", "--json"]
            said = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
            report = said.get("report", said)
            if "buildings" not in report:
                raise SystemExit(f"{name}, seed {seed}: {said['error']}")
            reports.append(report | {"site": name})
        return reports


def table(head: list[str], rows: Iterable[list[object]]) -> None:
    rule: list[object] = ["---"] * len(head)
    for row in [list[object](head), rule, *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print()


def in_common(reports: list[Report], traits: Callable[[Report], set[str]]) -> str:
    """The intersection over the union, as a mean over the pairs of sites that have one seed."""
    pairs = [(traits(a), traits(b)) for a, b in itertools.combinations(reports, 2) if a["seed"] == b["seed"]]
    return f"{mean(len(a & b) / len(a | b) for a, b in pairs):.1%}"


def kinds(report: Report) -> set[str]:
    return {it["kind"] for it in report["buildings"] + report["yards"]}


def people(report: Report) -> set[str]:
    return {name for it in report["buildings"] for name in it["residents"]}


def is_sound(report: Report) -> bool:
    return not report["findings"] and len(report["buildings"]) >= FEWEST_BUILDINGS


def shares(reports: list[Report], feature: str) -> list[object]:
    counts = [sum(report["origins"][feature][origin] for report in reports) for origin in ORIGINS]
    return [round(100 * count / sum(counts)) for count in counts]


def costs(reports: list[Report]) -> list[float]:
    buildings = [len(report["buildings"]) for report in reports]
    earthworks = sum(report["earthworks"] for report in reports)
    return [mean(buildings), earthworks / sum(buildings), mean(report["walking_distance"] for report in reports)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("sites", type=Path)
    parser.add_argument("seeds", type=int, nargs="+")
    trial = Trial(**vars(parser.parse_args()))
    built = {recipe: trial.reports(recipe) for recipe in RECIPES}
    modern = {"town --style modern": trial.reports("town", "--style", "modern")}

    rows: list[list[object]] = []
    for name, reports in (built | modern).items():
        sound = f"{sum(map(is_sound, reports))} of {len(reports)}"
        rows.append([f"`{name}`", sound, in_common(reports, kinds), in_common(reports, people)])
        for report in itertools.filterfalse(is_sound, reports):
            print(f"{name} on {report['site']}, seed {report['seed']}:", report["findings"] or "few buildings")
    table(["`build`", "Without a fault", "Kinds in common", "People in common"], rows)

    livelihoods = Counter(report["places"][0]["lives_by"] for report in built["town"])
    table(["Livelihood", "Towns"], map(list, livelihoods.most_common()))

    head = ["Recipe", "Buildings: map", "rule", "repair", "Streets: map", "rule", "repair"]
    table(head, ([f"`{name}`", *shares(it, "buildings"), *shares(it, "streets")] for name, it in built.items()))

    measures = ["Buildings", "Blocks dug or filled for each building", "Walk from a door to the centre"]
    network, grid = costs(built["town"]), costs(trial.reports("town", "--set", "generator=grid"))
    rows = [[name, f"{a:.1f}", f"{b:.1f}", f"{a / b:.1%}"] for name, a, b in zip(measures, network, grid, strict=True)]
    table(["", "Network", "Fixed grid", "Network over grid"], rows)


if __name__ == "__main__":
    main()
