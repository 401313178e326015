"""PCGNN with a Python fitness, and HWFC on arrays and volumes."""

import threading

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

import voxwright as vw

QUICK = {"fitness": [], "generations": 15, "population": 20, "levels": 2, "train_sizes": ["8x6"]}


@pytest.mark.parametrize("tile", [0, 2])
def test_pcgnn_learns_what_a_python_fitness_asks(tile, tmp_path):
    seen = set()

    def fitness(level):
        seen.add((level.shape, threading.get_ident()))
        return np.mean(level == tile)

    model = vw.pcgnn.train("paper-layout", fitness, seed=1, settings=QUICK)
    assert seen == {((8, 6), threading.get_ident())}
    level = model.generate((20, 12), seed=5)
    assert level.tiles == ["house", "road", "garden"] and np.mean(level.array == tile) > 0.9
    model.save(tmp_path / "model.json")
    assert str(vw.pcgnn.Model(tmp_path / "model.json").generate("20x12", seed=5)) == str(level)


def test_a_fitness_may_raise_or_call_voxwright(tmp_path):
    with pytest.raises(ZeroDivisionError):
        vw.pcgnn.train("paper-layout", lambda level: 1 / 0, settings=QUICK | {"generations": 1_000_000})

    def fitness(level):
        volume = vw.Volume.from_array(level, ["stone", "glass", "dirt"])
        return volume.replace("stone", None) / level.size

    assert vw.pcgnn.train("paper-layout", [(2.0, fitness)], settings=QUICK | {"generations": 2}).fitness > 0


def test_training_returns_its_curve():
    model = vw.pcgnn.train("paper-layout", lambda level: np.mean(level == 1), seed=1, settings=QUICK)
    best, mean = model.curve["best fitness"], model.curve["mean fitness"]
    assert model.curve["generation"].tolist() == list(range(1, 16)) and best[-1] == model.fitness
    assert (mean <= best).all() and mean[0] < mean[-1]


@pytest.mark.parametrize("score", [-0.1, 37, float("nan"), None])
@pytest.mark.parametrize("kind", ["fitness", "land_fitness"])
def test_a_fitness_outside_its_range_is_refused(kind, score):
    with pytest.raises(vw.InvalidError, match=f"gave {score}, but must give a number from 0 to 1"):
        vw.pcgnn.train("paper-layout", settings=QUICK | {"train_on": ["flat"]}, **{kind: lambda *_: score})


def windows(array, side):
    return {tuple(it) for it in sliding_window_view(array, (side,) * array.ndim).reshape(-1, side**array.ndim)}


def test_hwfc_uses_only_the_examples_patterns():
    example = np.full((7, 6), 10)
    example[2:4, 2] = [-3, 700]
    solved = vw.hwfc(example, (24, 17), n=2, seed=3)
    assert solved.shape == (24, 17) and set(solved.flat) == {10, -3, 700}
    assert windows(solved, 2) <= windows(example, 2)
    assert np.array_equal(solved, vw.hwfc(example, (24, 17), n=2, seed=3))
    assert not windows(vw.hwfc(example, (24, 17), n=2, rotations=True), 2) <= windows(example, 2)


def test_hwfc_in_three_dimensions_and_with_a_hierarchy():
    layers = np.array(["rock", "soil", "sky", "sky"])[np.indices((3, 4, 3))[1]]
    solved = vw.hwfc(layers, (5, 6, 4), n=2, boundary={"bottom": "rock"})
    assert solved.shape == (5, 6, 4) and solved[2, :3, 2].tolist() == ["rock", "soil", "sky"]

    yard = np.ma.masked_equal(np.pad(np.pad(np.full((5, 5), -1), 1, constant_values=1), 1), -1)
    yard[2:-2, 2:-2] = np.ma.masked_equal(np.pad(np.full((3, 3), -1), 1), -1)
    levels = [vw.Level("yard", [yard]), vw.Level("well", [np.pad([[2]], 1)], count=1)]
    solved = vw.hwfc(np.zeros((3, 3), int), (20, 20), n=2, levels=levels)
    walls, (well,) = np.argwhere(solved == 1), np.argwhere(solved == 2)
    assert len(walls) == 24 and (walls.min(axis=0) < well).all() and (well < walls.max(axis=0)).all()


def test_hwfc_takes_volumes_and_turns_their_blocks():
    example = vw.Volume("1.20.1")
    example.fill(((10, 5, 10), (15, 5, 15)), "stone")
    example[12, 6, 12], example[13, 6, 12], example[10, 7, 10] = "oak_stairs[facing=east]", "bricks", "air"
    well = vw.Volume()
    well.fill(((0, 0, 0), (2, 0, 2)), "stone")
    well.fill(((0, 1, 0), (2, 2, 2)), "air")
    well[1, 1, 1] = "lantern"

    levels = [vw.Level("well", [well], count=2)]
    solved = vw.hwfc(example, (48, 40), n=2, levels=levels, rotations=True, boundary={"bottom": "stone", "top": "air"})
    assert (solved.size, solved.version) == ((48, 3, 40), "1.20.1")
    assert sum(count for block, count in solved.counts().items() if "lantern" in block) == 2
    faced = set()
    for facing, (dx, dz) in {"east": (1, 0), "west": (-1, 0), "south": (0, 1), "north": (0, -1)}.items():
        for x, z in np.ndindex(46, 38):
            if f"facing={facing}" in solved[x + 1, 1, z + 1]:
                assert solved[x + 1 + dx, 1, z + 1 + dz] == "minecraft:bricks"
                faced.add(facing)
    assert len(faced) == 4
    with pytest.raises(vw.InvalidError, match="all arrays or all volumes"):
        vw.hwfc(np.eye(4), (8, 8), levels=levels)


def test_hwfc_keeps_the_cells_of_a_start():
    start = np.ma.masked_all((12, 9), int)
    start[5, 4] = 2
    example = np.pad([[1, 2, 3]], 3)
    assert vw.hwfc(example, (12, 9), n=(2, 3), start=start)[5, 3:6].tolist() == [1, 2, 3]


def test_a_misspelt_setting_is_named():
    with pytest.raises(vw.InvalidError, match="rotations"):
        vw.hwfc(np.eye(4), (8, 8), rotatoins=True)
