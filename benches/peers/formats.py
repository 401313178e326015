"""Times Nucleation on the file that is named, as benches/files_and_worlds.rs times voxwright."""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import nucleation

ROUNDS = 15


def measure(work: Callable[[], object]) -> str:
    before, least = time.process_time(), float("inf")
    for _ in range(ROUNDS):
        start = time.perf_counter()
        work()
        least = min(least, time.perf_counter() - start)
    return f"{least:.4f} s wall, {(time.process_time() - before) / ROUNDS:.4f} s CPU"


source = Path(sys.argv[1])
town = nucleation.Schematic.open(str(source))
with tempfile.TemporaryDirectory() as folder:
    copy = Path(folder) / source.name
    saving = measure(lambda: town.save(str(copy)))
    print(f"Nucleation save {source.suffix:<10} {saving}, {copy.stat().st_size} bytes")
print(f"Nucleation load {source.suffix:<10} {measure(lambda: nucleation.Schematic.open(str(source)))}")
