"""Times the installed Python package: placing beside GDPC with buffering, stepping environments, measuring mazes."""

import tempfile
import time

import gymnasium
import numpy as np
from gdpc import Block, Editor

import voxwright as vw

PALETTE = ["stone", "glass", "oak_planks", "bricks"]
CELLS = np.random.default_rng(0).integers(0, len(PALETTE), (100, 100, 100))
FLOOR = 4
STEPS = 200_000


def with_gdpc(server: vw.Server) -> None:
    editor, blocks = Editor(host=server.gdpc_host, buffering=True), [Block(name) for name in PALETTE]
    for (x, y, z), index in np.ndenumerate(CELLS):
        editor.placeBlock((x, y + FLOOR, z), blocks[index])
    editor.flushBuffer()


def with_voxwright(server: vw.Server) -> None:
    with tempfile.TemporaryDirectory() as folder:
        vw.place(vw.Volume.from_array(CELLS, PALETTE, (0, FLOOR, 0)), server.gdmc, undo_folder=folder)


def placing() -> None:
    seconds = []
    for place in (with_gdpc, with_voxwright):
        with vw.Server() as server:
            start = time.perf_counter()
            place(server)
            seconds.append(time.perf_counter() - start)
            found = server.read(((0, FLOOR, 0), (99, FLOOR + 99, 99)))
        expected = np.array([found.palette.index(f"minecraft:{name}") for name in PALETTE])[CELLS]
        assert np.array_equal(found.array(), expected)
    theirs, ours = seconds
    print(f"a million blocks: GDPC {theirs:.1f} s, voxwright {ours:.2f} s, {theirs / ours:.0f} times as fast")


def stepping(name: str) -> None:
    """Random actions on one thread, with every observation and reset."""
    one, many = gymnasium.make(name), gymnasium.make_vec(name, num_envs=64)
    actions = np.random.default_rng(0).integers(0, many.single_action_space.n, STEPS)
    one.reset(seed=0)
    many.reset(seed=0)
    start = time.process_time()
    for action in actions.tolist():
        if any(one.step(action)[2:4]):
            one.reset()
    middle = time.process_time()
    for batch in actions.reshape(-1, many.num_envs):
        many.step(batch)
    alone, together = STEPS / (middle - start), STEPS / (time.process_time() - middle)
    print(f"{name}: {alone:,.0f} steps a CPU second alone, {together:,.0f} with {many.num_envs} at once")


def measuring() -> None:
    """The mazes of `cargo bench --bench learning`. The batch is too small to be shared between threads."""
    mazes = np.array([vw.build("maze", seed=seed).layout.array for seed in range(200)])
    halves, listed, wide = np.split(mazes, 2), list(mazes), list(mazes.astype(int))
    ways = {"in batches": halves, "one by one": listed, "one by one, of 64-bit integers": wide}
    for name, inputs in ways.items():
        seconds = []
        for _ in range(501):
            start = time.process_time()
            for given in inputs:
                vw.measure(given)
            seconds.append(time.process_time() - start)
        print(f"measure, {name}: {len(mazes) / np.median(seconds):,.0f} mazes a CPU second")


measuring()
for task in vw.envs.TASKS:
    stepping(task)
placing()
