"""The metrics of mazes in arrays."""

import numpy as np
import pytest

import voxwright as vw


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int16, int, ">i8", float])
def test_an_array_has_the_diameter_that_its_build_reported(dtype):
    built = vw.build("maze", size=(6, 7, 5), seed=1)
    found = vw.measure(built.layout.array.astype(dtype))
    assert (found.diameter, found.jumps) == (built.report["diameter"], built.report["jumps"])
    assert vw.measure(np.zeros((7, 7, 7), dtype)) == vw.Metrics(13, 0)
    assert vw.measure(np.ones((7, 7, 7), dtype)).diameter == 0


@pytest.mark.parametrize("count", [0, 5, 1000])
def test_a_batch_is_measured_as_each_of_its_mazes(count):
    mazes = np.random.default_rng(0).random((count, 5, 7, 6)) < 0.2
    found = vw.measure(mazes)
    assert list(map(vw.Metrics, found.diameter, found.jumps)) == list(map(vw.measure, mazes))


@pytest.mark.parametrize(
    "mazes",
    [np.full((3, 3, 3), value) for value in (4, -1, 257, 0.5, np.nan, "#")]
    + [np.zeros((3, 3), int), np.zeros((3, 0, 3), int), [np.zeros((2, 2, 2)), np.zeros((3, 3, 3))], None],
)
def test_what_is_no_maze_is_refused(mazes):
    with pytest.raises(vw.InvalidError):
        vw.measure(mazes)
