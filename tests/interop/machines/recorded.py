"""Spawns machines over Evocraft, and holds them to what MM-NEAT and GoodAI's entry expect of the real server."""

import json
import math
import urllib.request
from pathlib import Path
from typing import Any

import grpc
from harness import DATA, evocraft_stubs, serve

messages, service = evocraft_stubs(Path.cwd())
Pos = tuple[int, int, int]


class World:
    """A frozen server, which moves on only when told to."""

    def __init__(self, addresses: Any) -> None:
        channel = grpc.insecure_channel(addresses["evocraft"], [("grpc.max_receive_message_length", -1)])
        self.client, self.gdmc = service.MinecraftServiceStub(channel), addresses["gdmc"]
        self.command("tick freeze")

    def command(self, line: str) -> None:
        [reply] = json.load(urllib.request.urlopen(f"http://{self.gdmc}/command", line.encode()))
        assert reply["status"], reply

    def spawn(self, blocks: list[list[Any]]) -> None:
        listed = [{"position": {"x": x, "y": y, "z": z}, "type": kind, "orientation": to} for kind, x, y, z, to in blocks]
        self.client.spawnBlocks(messages.Blocks(blocks=listed))

    def read(self) -> dict[Pos, str]:
        cube = messages.Cube(min={"x": -24, "y": 4, "z": -24}, max={"x": 24, "y": 60, "z": 24})
        found = [block for block in self.client.readCube(cube).blocks if block.type != messages.AIR]
        return {(it.position.x, it.position.y, it.position.z): messages.BlockType.Name(it.type) for it in found}


def mean(positions: list[Pos]) -> list[float]:
    return [sum(axis) / len(positions) for axis in zip(*positions, strict=True)]


def check(machine: Any, world: World) -> None:
    start = [(x, y, z) for _, x, y, z, _ in machine["blocks"]]
    # MM-NEAT's ServerSendReceive.py pops its blocks off the end of the list, so the real server got the last first.
    is_backwards = "MM-NEAT" in machine["source"] and start != sorted(start, reverse=True)
    world.spawn(machine["blocks"][::-1] if is_backwards else machine["blocks"])
    world.command(f"tick step {machine.get('ticks', 200)}")
    blocks = world.read()

    measured: list[tuple[float, list[float]]] = []
    if "shift" in machine:
        measured.append((math.dist(mean(start), mean(list(blocks))), machine["shift"]))
    if "travel" in machine:
        measured.append((max(min(math.dist(now, then) for then in start) for now in blocks), machine["travel"]))
    for names, limits in machine.get("types", {}).items():
        measured.append((sum(name in names.split("|") for name in blocks.values()), limits))
    assert measured and all(low <= value <= high for value, (low, high) in measured), (machine["name"], measured)

    if machine.get("still_moving"):
        later = []
        for gap in (3, 4):
            world.command(f"tick step {gap}")
            later.append(world.read())
        assert later != [blocks, blocks], machine["name"]


def check_types(world: World) -> None:
    """Water reads as flowing only while it moves, and half a door or bed lasts until its first update."""
    world.spawn([["WATER", -9, 4, 0, "NORTH"], ["FLOWING_WATER", 9, 4, 0, "NORTH"], ["LAVA", 0, 4, -20, "NORTH"]])
    world.spawn([["WOODEN_DOOR", 0, 4, 20, "NORTH"], ["BED", 5, 4, 20, "NORTH"], ["STONE", 6, 4, 20, "NORTH"]])
    world.spawn([["STONE", 1, 4, -20, "NORTH"]])
    cells = [(-9, 4, 0), (9, 4, 0), (0, 4, -20), (0, 4, 20), (5, 4, 20)]
    assert list(map(world.read().get, cells)) == ["WATER", "FLOWING_WATER", "FLOWING_LAVA", "WOODEN_DOOR", None]

    world.command("tick step 200")
    assert list(map(world.read().get, [(-8, 4, 0), (9, 4, 0), (16, 4, 0)])) == [None, "WATER", "WATER"]


machines = [json.loads(line) for line in (DATA / "evocraft/machines.jsonl").read_text().splitlines()]
for machine in machines:
    with serve("--physics") as addresses:
        check(machine, World(addresses))
with serve("--physics") as addresses:
    check_types(World(addresses))
print(f"{len(machines)} machines do what they did on the real server")
