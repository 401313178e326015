"""What the single and the vectorised environment share: the native ones, as arrays."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import ArrayLike, NDArray

from . import _native
from .episodes import Opening, State, Target
from .errors import InvalidError
from .geometry import SizeLike, as_cells, as_pos, unpack
from .recipe import Layout

MEASURES = ("length", "jumps", "chests", "enemies", "nearest_enemy", "is_valid")
TILES, SYMBOLS = ["air", "solid", "chest", "enemy"], ".#CE"
RENDER_MODES = ["ansi", "rgb_array"]
FRAME_PIXELS = 256
NO_TARGET = -1
LONGEST_TARGET = 100_000

Reward = Callable[[State, State], float]
"""The reward of a step, from the states before and after it."""


class Mazes:
    def __init__(
        self,
        count: int,
        render_mode: str | None,
        task: str = "diameter",
        size: SizeLike = (7, 7, 7),
        sweeps: int = 3,
        length: Target = None,
        jumps: Target = None,
        doors: Sequence[Sequence[int]] | None = None,
        start: ArrayLike | None = None,
        representation: str = "narrow",
        weights: Mapping[str, float] | None = None,
        reward: Reward | None = None,
        window: SizeLike | None = None,
        observe_targets: bool | None = None,
    ) -> None:
        if render_mode not in [None, *RENDER_MODES]:
            raise InvalidError(f"`{render_mode}` is not a render mode; give ansi or rgb_array")
        if reward is not None and (weights or not callable(reward)):
            raise InvalidError("`reward` is a function of two states, and takes the place of `weights`")
        seen = None if window is None else as_cells(window)
        if seen and not all(side % 2 for side in seen):
            raise InvalidError("a `window` is centred on the cursor, so its sides must be odd")

        self.size, self.reward, self.is_wide = as_cells(size), reward, representation == "wide"
        self._rules = (task, self.size, count, sweeps, representation, list((weights or {}).items()), seen)
        self.native = _native.Mazes(*self._rules)
        self.tiles, self.actions = self.native.tiles(), self.native.actions()
        self.shape = (count, self.native.channels(), *(seen or self.size))
        self.targets = np.full((count, 2), NO_TARGET, np.int32)

        # Bad options are refused now, and not in some later episode.
        self.opening = Opening(length, jumps, doors, start)
        for targets in self.opening.extreme_targets():
            self.native.reset(0, 0, targets, None, None)
        random = np.random.default_rng(0)
        for index in range(count):
            self.reset(index, self.opening, random)

        # Targets that are drawn cannot be learned unless they are seen.
        is_drawn = np.ndim(length or 0) > 0 or np.ndim(jumps or 0) > 0
        self.observes_targets = is_drawn if observe_targets is None else observe_targets

    def observation_space(self) -> spaces.Space[Any]:
        level = spaces.Box(0, 1, self.shape[1:], np.uint8)
        if not self.observes_targets:
            return level
        targets = spaces.Box(NO_TARGET, LONGEST_TARGET, (2,), np.float32)
        missing = spaces.Box(-LONGEST_TARGET, LONGEST_TARGET, (2,), np.float32)
        return spaces.Dict({"level": level, "targets": targets, "missing": missing})

    def action_space(self) -> spaces.Space[Any]:
        return spaces.MultiDiscrete([*self.size, self.tiles]) if self.is_wide else spaces.Discrete(self.actions)

    def reset(self, index: int, opening: Opening, random: np.random.Generator) -> None:
        seed, targets = int(random.integers(2**63)), opening.draw_targets(random)
        self.native.reset(index, seed, targets, opening.door_cells(), opening.draw_level(self.size, self.tiles, random))
        self.targets[index] = [NO_TARGET if it is None else it for it in targets or (None, None)]

    def numbers(self, actions: ArrayLike) -> NDArray[np.uint32]:
        """An action for each environment, as the native half numbers them."""
        given, count = np.asarray(actions), self.shape[0]
        if not self.is_wide:
            if given.shape != (count,) or given.min() < 0 or given.max() >= self.actions:
                raise InvalidError(f"give {count} actions, each from 0 to {self.actions - 1}")
            return given.astype(np.uint32)

        limits = (*self.size, self.tiles)
        if given.shape != (count, 4) or given.min() < 0 or (given >= limits).any():
            raise InvalidError(f"an action is x, y, z and a tile, from 0 and below {limits}")
        return np.asarray(np.ravel_multi_index(tuple(given.T.astype(int)), limits), np.uint32)

    def observe(self) -> Any:
        """The observations of all the environments."""
        levels = np.frombuffer(self.native.observe(), np.uint8).reshape(self.shape)
        if not self.observes_targets:
            return levels
        missing = np.where(self.targets == NO_TARGET, 0, self.targets - self.measures()[:, :2])
        return {"level": levels, "targets": self.targets.astype(np.float32), "missing": missing.astype(np.float32)}

    def measures(self) -> NDArray[np.int32]:
        return np.frombuffer(self.native.measures(), np.int32).reshape(-1, len(MEASURES))

    def states(self) -> list[State]:
        states = []
        for index, measures in enumerate(self.measures().tolist()):
            targets, doors, cells, steps, cursor = self.native.episode(index)
            level, ends = unpack(cells, self.size, np.uint8), tuple(map(as_pos, doors)) if doors else None
            length, jumps = targets or (None, None)
            states.append(State(level, as_pos(cursor), steps, ends, length, jumps, *measures))
        return states

    def render(self, mode: str) -> list[Any]:
        if mode == "ansi":
            return [str(Layout(state.level, TILES, SYMBOLS)) for state in self.states()]
        return [
            _on_white(np.frombuffer(pixels, np.uint8).reshape(rows, -1, 4))
            for rows, pixels in self.native.draw(FRAME_PIXELS)
        ]

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"native": [self.native.episode(index) for index in range(self.shape[0])]}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.native = _native.Mazes(*self._rules)
        for index, (targets, doors, cells, steps, cursor) in enumerate(state["native"]):
            self.native.reset(index, 0, targets, doors, bytes(cells))
            self.native.resume(index, steps, cursor)


def _on_white(rgba: NDArray[np.uint8]) -> NDArray[np.uint8]:
    opacity = rgba[..., 3:] / 255
    blended: NDArray[np.uint8] = (rgba[..., :3] * opacity + 255 * (1 - opacity)).astype(np.uint8)
    return blended
