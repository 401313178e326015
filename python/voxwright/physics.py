"""Running pistons, redstone, water, sand and TNT with no server."""

import operator
from collections.abc import Iterable
from typing import Literal, overload

from . import _native
from .errors import InvalidError
from .volume import Volume

Start = Literal["wake", "spawn", "resume"]


def as_ticks(ticks: int) -> int:
    """A number of ticks that the library can take."""
    if not 0 <= operator.index(ticks) < 2**32:
        raise InvalidError(f"{ticks} is not a number of ticks")
    return operator.index(ticks)


@overload
def simulate(
    volume: Volume,
    ticks: int = ...,
    *,
    seed: int = ...,
    start: Start = ...,
    floor: int | None = ...,
    closed: bool | None = ...,
) -> Volume: ...
@overload
def simulate(
    volume: Iterable[Volume],
    ticks: int = ...,
    *,
    seed: int = ...,
    start: Start = ...,
    floor: int | None = ...,
    closed: bool | None = ...,
) -> list[Volume]: ...
def simulate(
    volume: Volume | Iterable[Volume],
    ticks: int = 200,
    *,
    seed: int = 0,
    start: Start = "wake",
    floor: int | None = None,
    closed: bool | None = None,
) -> Volume | list[Volume]:
    """The volume after `ticks`, of which the game runs 20 a second. A list gives a list, and runs on all cores.

    Each volume is alone in a world of air, which has bedrock at y = `floor` and below if that is given. With `closed`,
    unset cells are walls, as they are by default around a settlement or a level. `seed` is that of explosions.

    To `start`, ``"wake"`` updates every block; ``"spawn"`` places them one by one as Evocraft does, from the lowest
    x, y and z up; ``"resume"`` only goes on with what an earlier run left under way.
    """
    volumes = [volume] if isinstance(volume, Volume) else list(volume)
    if not all(isinstance(it, Volume) for it in volumes):
        raise TypeError("simulate takes a Volume or a list of them; Volume.from_array makes one of an array")
    simulation = _native.Simulation(as_ticks(ticks), seed, start, floor, closed)
    after = [Volume._of(it) for it in simulation.run([it._native for it in volumes])]
    return after[0] if isinstance(volume, Volume) else after


def frames(
    volume: Volume,
    ticks: int = 200,
    *,
    every: int = 1,
    seed: int = 0,
    start: Start = "wake",
    floor: int | None = None,
    closed: bool | None = None,
) -> list[Volume]:
    """As `simulate`, but gives the volume at the start, after each `every` ticks, and at the end."""
    simulation = _native.Simulation(as_ticks(ticks), seed, start, floor, closed)
    return [Volume._of(it) for it in simulation.frames(volume._native, as_ticks(every))]
