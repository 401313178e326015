"""Times placing a schematic on a fresh embedded server: the whole command, against the placing loop
alone of a batched grpcio client and of GDPC. The peers send no air, and keep no undo record."""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import grpc
import nucleation
from gdpc import Block, Editor
from harness import evocraft_stubs, run, serve

BATCH = 50_000
os.environ["NO_PROXY"] = "127.0.0.1"
source = sys.argv[1]
blocks = [block for block in nucleation.Schematic.open(source).get_all_blocks() if block["name"] != "minecraft:air"]
stubs = tempfile.TemporaryDirectory()
pb, service = evocraft_stubs(Path(stubs.name))


def with_grpcio(addresses: Any) -> None:
    known = dict(pb.BlockType.items())
    kinds = {name: known.get(name.split(":")[1].upper(), pb.STONE) for name in {block["name"] for block in blocks}}
    client = service.MinecraftServiceStub(grpc.insecure_channel(addresses["evocraft"]))
    for start in range(0, len(blocks), BATCH):
        batch = [
            pb.Block(position=pb.Point(x=block["x"], y=block["y"] + 4, z=block["z"]), type=kinds[block["name"]])
            for block in blocks[start : start + BATCH]
        ]
        client.spawnBlocks(pb.Blocks(blocks=batch))


def with_gdpc(addresses: Any) -> None:
    editor = Editor(host=f"http://{addresses['gdmc']}", buffering=True)
    for block in blocks:
        editor.placeBlock((block["x"], block["y"] + 4, block["z"]), Block(block["name"], block["properties"]))
    editor.flushBuffer()


def with_voxwright(scheme: str, options: list[str], addresses: Any) -> None:
    run("place", source, "--to", f"{scheme}://{addresses[scheme]}", "--at", "0,4,0", *options)


def measure(place: Callable[[Any], None], rounds: int) -> float:
    least = float("inf")
    for _ in range(rounds):
        with serve() as addresses:
            start = time.perf_counter()
            place(addresses)
            least = min(least, time.perf_counter() - start)
    return least


for scheme, name, peer, rounds in (("evocraft", "grpcio", with_grpcio, 3), ("gdmc", "GDPC", with_gdpc, 1)):
    theirs = measure(peer, rounds)
    print(f"{name:<10} place over {scheme}: {theirs:.2f} s")
    for label, options in (("without undo", ["--no-undo"]), ("with undo", [])):
        ours = measure(partial(with_voxwright, scheme, options), 3)
        print(f"voxwright  place over {scheme}, {label}: {ours:.2f} s, {theirs / ours:.1f} times as fast", flush=True)
