"""The three tasks of 3D PCGRL as Gymnasium environments. Importing voxwright registers them."""

from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from . import _native
from .errors import InvalidError
from .geometry import SizeLike, as_cells
from .recipe import Layout

TASKS = {"voxwright/Maze3D-v0": "diameter", "voxwright/Doors3D-v0": "doors", "voxwright/Dungeon3D-v0": "dungeon"}
MEASURES = ("length", "jumps", "chests", "enemies", "nearest_enemy", "is_valid")
TILES, SYMBOLS = ["air", "solid", "chest", "enemy"], ".#CE"
RENDER_MODES = ["ansi", "rgb_array"]
FRAME_PIXELS = 256
SKIP = 255

Observation = NDArray[np.uint8]


class _Mazes:
    """What the single and the vectorised form share: the native environments, as arrays."""

    def __init__(
        self,
        count: int,
        render_mode: str | None,
        task: str = "diameter",
        size: SizeLike = (7, 7, 7),
        sweeps: int = 3,
        length: int | None = None,
        jumps: int | None = None,
    ) -> None:
        if render_mode not in [None, *RENDER_MODES]:
            raise InvalidError(f"`{render_mode}` is not a render mode; give ansi or rgb_array")
        if length is None and jumps is not None:
            raise InvalidError("a target number of `jumps` needs a target `length`")
        self.native = _native.Mazes(task, as_cells(size), count, sweeps, None if length is None else (length, jumps))
        self.tiles = self.native.tiles()
        self.shape = (count, self.native.channels(), *as_cells(size))
        self.observation_space = spaces.Box(0, 1, self.shape[1:], np.uint8)
        self.action_space: spaces.Space[Any] = spaces.Discrete(self.tiles)

    def observe(self) -> Observation:
        return np.frombuffer(self.native.observe(), np.uint8).reshape(self.shape)

    def measures(self) -> NDArray[np.int32]:
        return np.frombuffer(self.native.measures(), np.int32).reshape(-1, len(MEASURES))

    def step(self, tiles: bytes) -> tuple[NDArray[np.float32], NDArray[np.bool_]]:
        rewards, ended = self.native.step(tiles)
        return np.frombuffer(rewards, np.float32), np.frombuffer(ended, np.bool_)

    def render(self, mode: str) -> list[Any]:
        if mode == "ansi":
            return [str(Layout(it[: self.tiles].argmax(axis=0), TILES, SYMBOLS)) for it in self.observe()]
        return [
            _on_white(np.frombuffer(pixels, np.uint8).reshape(rows, -1, 4))
            for rows, pixels in self.native.draw(FRAME_PIXELS)
        ]


def _on_white(rgba: NDArray[np.uint8]) -> NDArray[np.uint8]:
    opacity = rgba[..., 3:] / 255
    blended: NDArray[np.uint8] = (rgba[..., :3] * opacity + 255 * (1 - opacity)).astype(np.uint8)
    return blended


class MazeEnv(gymnasium.Env[Observation, int]):
    """A level that starts empty, and a cursor that sweeps along x, then z, then y.

    The action is the tile to put at the cursor: 0 air, 1 solid, and in a dungeon 2 chest and 3 enemy. The reward is
    the fall in the paper's loss. The observation is indexed ``[channel, x, y, z]``: a channel for each tile, then the
    cursor, the path, and the cells inside the entrance and the exit. The info has each of `MEASURES`.

    Options are `task`, `size`, `sweeps`, and for the diameter task a target `length` and number of `jumps`.
    """

    metadata = {"render_modes": RENDER_MODES, "render_fps": 30}

    def __init__(self, render_mode: str | None = None, **options: Any) -> None:
        self._mazes, self.render_mode = _Mazes(1, render_mode, **options), render_mode
        self.observation_space, self.action_space = self._mazes.observation_space, self._mazes.action_space

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        super().reset(seed=seed)
        self._mazes.native.reset(0, int(self.np_random.integers(2**63)))
        return self._mazes.observe()[0], self._info()

    def step(self, action: int) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        if not 0 <= action < self._mazes.tiles:
            raise InvalidError(f"the action is {action}, but must be from 0 to {self._mazes.tiles - 1}")
        cells, reward, ended, measures = self._mazes.native.step_first(action)
        observation: Observation = np.ndarray(self._mazes.shape[1:], np.uint8, cells)
        return observation, reward, ended, False, dict(zip(MEASURES, measures, strict=True))

    def render(self) -> Any:
        return self._mazes.render(self.render_mode)[0] if self.render_mode else None

    def _info(self) -> dict[str, Any]:
        return dict(zip(MEASURES, self._mazes.measures()[0].tolist(), strict=True))


class MazeVectorEnv(VectorEnv[Observation, ArrayLike, NDArray[Any]]):
    """Many of `MazeEnv`, stepped in one native call. The step after an episode's last resets it."""

    metadata = {**MazeEnv.metadata, "autoreset_mode": AutoresetMode.NEXT_STEP}

    def __init__(self, num_envs: int = 1, render_mode: str | None = None, **options: Any) -> None:
        self._mazes, self.num_envs, self.render_mode = _Mazes(num_envs, render_mode, **options), num_envs, render_mode
        self.single_observation_space = self._mazes.observation_space
        self.single_action_space = self._mazes.action_space
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)
        self._streams = [np.random.default_rng() for _ in range(num_envs)]
        self._ended: NDArray[np.bool_] = np.zeros(num_envs, bool)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Environment i is seeded with ``seed + i``, as in Gymnasium's own vector environments."""
        super().reset(seed=seed)
        if seed is not None:
            self._streams = [np.random.default_rng(seed + index) for index in range(self.num_envs)]
        self._restart(np.ones(self.num_envs, bool))
        self._ended = np.zeros(self.num_envs, bool)
        return self._mazes.observe(), self._info()

    def step(self, actions: ArrayLike) -> tuple[Observation, NDArray[Any], NDArray[Any], NDArray[Any], dict[str, Any]]:
        tiles = np.asarray(actions)
        if tiles.shape != self._ended.shape or tiles.min() < 0 or tiles.max() >= self._mazes.tiles:
            raise InvalidError(f"give {self.num_envs} actions, each from 0 to {self._mazes.tiles - 1}")
        self._restart(self._ended)
        rewards, self._ended = self._mazes.step(np.where(self._ended, SKIP, tiles.astype(np.uint8)).tobytes())
        return self._mazes.observe(), rewards, self._ended.copy(), np.zeros(self.num_envs, bool), self._info()

    def render(self) -> tuple[Any, ...] | None:
        return tuple(self._mazes.render(self.render_mode)) if self.render_mode else None

    def _restart(self, which: NDArray[np.bool_]) -> None:
        for index in np.flatnonzero(which):
            self._mazes.native.reset(int(index), int(self._streams[index].integers(2**63)))

    def _info(self) -> dict[str, Any]:
        given = {f"_{name}": np.ones(self.num_envs, bool) for name in MEASURES}
        return dict(zip(MEASURES, self._mazes.measures().T, strict=True)) | given


def register() -> None:
    for name, task in TASKS.items():
        gymnasium.register(
            name, f"{__name__}:MazeEnv", vector_entry_point=f"{__name__}:MazeVectorEnv", kwargs={"task": task}
        )
