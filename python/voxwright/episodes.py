"""What an episode of a maze environment starts from, and the state that it comes to."""

import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InvalidError, warn
from .geometry import Pos, as_indices, as_pos, pack

Target = int | tuple[int, int] | None
"""A number, or the least and the most to draw one from for each episode."""
Targets = tuple[int, int | None]


@dataclass(frozen=True, eq=False)
class State:
    """An episode at one moment, as a reward function sees it."""

    level: NDArray[np.uint8]
    """A copy of the tiles, indexed ``[x, y, z]``."""
    cursor: Pos
    steps: int
    doors: tuple[Pos, ...] | None
    """The entrance and the exit."""
    target_length: int | None
    target_jumps: int | None
    length: int
    """Of the task's path; 0 if there is none."""
    jumps: int
    chests: int
    enemies: int
    nearest_enemy: int
    is_valid: int


@dataclass(frozen=True, eq=False)
class Opening:
    """The options that an environment takes for all its episodes, and `reset` for one."""

    length: Target = None
    jumps: Target = None
    doors: Sequence[Sequence[int]] | None = None
    start: ArrayLike | None = None

    def changed(self, options: Mapping[str, Any] | None) -> "Opening":
        if not options:
            return self
        known = [field.name for field in fields(self)]
        for name in options.keys() - {*known, "reset_mask"}:
            warn(f"`{name}` is not an option of reset, and is ignored; those are {', '.join(known)}")
        return replace(self, **{name: options[name] for name in known if name in options})

    def extreme_targets(self) -> list[Targets | None]:
        """If these are valid, so are all that can be drawn."""
        if self.length is None:
            if self.jumps is not None:
                raise InvalidError("a target number of `jumps` needs a target `length`")
            return [None]
        fewest = None if self.jumps is None else _span("jumps", self.jumps)[0]
        return [(length, fewest) for length in reversed(_span("length", self.length))]

    def draw_targets(self, random: np.random.Generator) -> Targets | None:
        if self.length is None:
            return self.extreme_targets()[0]
        length = _draw(*_span("length", self.length), random)
        if self.jumps is None:
            return length, None

        # A jump takes two steps of the path.
        fewest, most = _span("jumps", self.jumps)
        return length, _draw(fewest, min(most, (length - 1) // 2), random)

    def door_cells(self) -> list[Pos] | None:
        if self.doors is None:
            return None
        if not isinstance(self.doors, Sequence | np.ndarray) or len(self.doors) != 2:
            raise InvalidError("`doors` are an entrance and an exit, as in ((-1, 0, 3), (7, 4, 3))")
        return [as_pos(door) for door in self.doors]

    def draw_level(self, size: Pos, tiles: int, random: np.random.Generator) -> bytes | None:
        if self.start is None:
            return None
        start = np.asarray(self.start)
        if start.ndim == 0:
            if start.dtype.kind not in "iuf" or not 0 <= start <= 1:
                raise InvalidError(f"`start` is {self.start!r}; give a level, or a share of solid tiles from 0 to 1")
            start = random.random(size) < start

        cells = as_indices(start, tiles, "task's list of tiles")
        if cells.shape != size:
            raise InvalidError(f"the starting level's shape is {start.shape}, but the environment's size is {size}")
        return pack(cells, np.uint8)


def _span(name: str, target: Any) -> tuple[int, int]:
    try:
        least, most = map(operator.index, np.broadcast_to(target, 2))
        if 0 <= least <= most < 2**31:
            return least, most
    except (TypeError, ValueError):
        pass
    raise InvalidError(f"`{name}` is {target!r}; give a whole number, or the least and the most")


def _draw(least: int, most: int, random: np.random.Generator) -> int:
    """A fixed target draws nothing, so that it does not change the doors and levels that a seed gives."""
    return least if most <= least else int(random.integers(least, most + 1))
