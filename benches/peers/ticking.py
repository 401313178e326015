"""Evocraft's flyer for 200 ticks: `vw.simulate` on one thread, set-up included, against mc-tick's ticking alone."""

import json
import os
import subprocess
import time
from pathlib import Path

import voxwright as vw

os.environ["RAYON_NUM_THREADS"] = "1"
RUNS, ROUNDS, TICKS = 500, 7, 200
THEIRS = """
const { TickSimulation, TickSettleMode } = await import(`${process.env.NODE_PATH}/nucleation/index.mjs`)
const [text, runs, ticks] = process.argv.slice(1)
const times = []
for (let run = 0; run < runs; run++) {
  const world = TickSimulation.fromSnbt(text, TickSettleMode.Placement, 0, 0, 0, '')
  const start = performance.now()
  world.run(Number(ticks))
  times.push(performance.now() - start)
  if (world.isQuiescent()) throw new Error('it has stalled')
}
console.log(times.sort((a, b) => a - b)[times.length >> 2])
"""

lines = (Path(os.environ["VOXWRIGHT_SHARED"]) / "data/evocraft/machines.jsonl").read_text().splitlines()
[listed] = [machine["blocks"] for machine in map(json.loads, lines) if machine["name"] == "flyer"]
flyer, palette, blocks = vw.Volume(), [], []
for number, (kind, x, y, z, facing) in enumerate(listed):
    name = {"SLIME": "slime_block"}.get(kind, kind.lower())
    properties = {"extended": "false", "facing": facing.lower()} if "piston" in name else {}
    flyer[x, y - 39, z + 28] = f"{name}[{','.join(map('='.join, properties.items()))}]"
    palette.append({"Name": f"minecraft:{name}", "Properties": properties})
    blocks.append({"pos": [x, y - 39, z + 28], "state": number})

times = []
for _ in range(ROUNDS):
    start = time.perf_counter()
    after = vw.simulate([flyer] * RUNS, TICKS)
    times.append((time.perf_counter() - start) / RUNS * 1000)
assert flyer.origin[2] - after[0].origin[2] >= 15
ours = sorted(times)[ROUNDS // 4]

text = json.dumps({"size": [3, 4, 32], "palette": palette, "blocks": blocks, "entities": []})
command = ["node", "--input-type=module", "-e", THEIRS, text, str(RUNS), str(TICKS)]
theirs = float(subprocess.run(command, capture_output=True, text=True, check=True).stdout)
print(f"flyer, {TICKS} ticks, lower quartile: voxwright {ours:.3f} ms, mc-tick {theirs:.3f} ms, {ours / theirs:.2f} of it")
