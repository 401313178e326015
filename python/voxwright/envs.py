"""The tasks of 3D PCGRL as Gymnasium environments. Importing voxwright registers them."""

from collections.abc import Sequence
from typing import Any

import gymnasium
import numpy as np
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from .episodes import State
from .errors import InvalidError
from .mazes import FRAME_PIXELS, MEASURES, RENDER_MODES, SYMBOLS, TILES, Mazes, Reward

__all__ = [
    "CONTROL",
    "FRAME_PIXELS",
    "MEASURES",
    "RENDER_MODES",
    "SKIP",
    "SYMBOLS",
    "TASKS",
    "TILES",
    "MazeEnv",
    "MazeVectorEnv",
    "Observation",
    "Reward",
    "State",
    "register",
]

TASKS = {"voxwright/Maze3D-v0": "diameter", "voxwright/Doors3D-v0": "doors", "voxwright/Dungeon3D-v0": "dungeon"}
CONTROL = "voxwright/MazeControl3D-v0"
"""The diameter task with a target length that is drawn for each episode, and observed."""
CONTROLLED_LENGTHS = (10, 60)
# No action has this number, so it leaves an environment alone.
SKIP = 2**32 - 1

Observation = NDArray[np.uint8]


class MazeEnv(gymnasium.Env[Any, Any]):
    """A level that an agent edits. The reward is the fall in the paper's loss, and the info has each of `MEASURES`.

    An episode is truncated after `sweeps` steps for each cell, and terminated if it meets its targets. The observation
    is indexed ``[channel, x, y, z]``: a channel for each tile, then the cursor, the path, and the cells inside the
    entrance and the exit. Tiles are 0 air, 1 solid, and in a dungeon 2 chest and 3 enemy.

    Options:
        task, size, sweeps: "diameter", "doors" or "dungeon"; (7, 7, 7); 3.
        representation: What an action is. "narrow": a tile, for a cursor that sweeps along x, then z, then y.
            "turtle": a tile, or after those a move west, east, down, up, north or south. "wide": x, y, z and a tile.
        weights: By "length", "jumps", "reach", "chests", "enemies" and "nearest_enemy", in place of the paper's.
        reward: A function of the `State` before a step and the one after it, in place of the paper's reward.
        window: The size of an observation that is centred on the cursor. It is all zeros outside the level.
        observe_targets: Makes the observation a dict of that "level", the "targets" of length and jumps (-1 for none),
            and how much of each is "missing". It is the default where targets are drawn.

    These are also options of `reset`, where they hold for one episode:
        length, jumps: Targets for the diameter task. Each is a number, or the least and the most to draw from.
        doors: The entrance and the exit, as positions in the walls. Otherwise they are drawn.
        start: The first level, indexed ``[x, y, z]``, or the share of solid tiles in a random one. Otherwise it is empty.
    """

    metadata = {"render_modes": RENDER_MODES, "render_fps": 30}

    def __init__(self, render_mode: str | None = None, **options: Any) -> None:
        self._mazes, self.render_mode = Mazes(1, render_mode, **options), render_mode
        self.observation_space, self.action_space = self._mazes.observation_space(), self._mazes.action_space()

    @property
    def state(self) -> State:
        """The level, doors, targets and measures as they are now."""
        return self._mazes.states()[0]

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        super().reset(seed=seed)
        self._mazes.reset(0, self._mazes.opening.changed(options), self.np_random)
        return self._observe(), dict(zip(MEASURES, self._mazes.measures()[0].tolist(), strict=True))

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        mazes = self._mazes
        if mazes.is_wide:
            action = mazes.numbers([action])[0]
        elif not 0 <= action < mazes.actions:
            raise InvalidError(f"the action is {action}, but must be from 0 to {mazes.actions - 1}")

        before = self.state if mazes.reward else None
        cells, reward, terminated, truncated, measures = mazes.native.step_first(action)
        if mazes.reward and before:
            reward = float(mazes.reward(before, self.state))

        observation = self._observe() if mazes.observes_targets else np.ndarray(mazes.shape[1:], np.uint8, cells)
        return observation, reward, terminated, truncated, dict(zip(MEASURES, measures, strict=True))

    def render(self) -> Any:
        return self._mazes.render(self.render_mode)[0] if self.render_mode else None

    def _observe(self) -> Any:
        batch = self._mazes.observe()
        return {name: part[0] for name, part in batch.items()} if isinstance(batch, dict) else batch[0]


class MazeVectorEnv(VectorEnv[Any, ArrayLike, NDArray[Any]]):
    """Many of `MazeEnv`, stepped in one native call. The step after an episode's last resets it."""

    metadata = {**MazeEnv.metadata, "autoreset_mode": AutoresetMode.NEXT_STEP}

    def __init__(self, num_envs: int = 1, render_mode: str | None = None, **options: Any) -> None:
        self._mazes, self.num_envs, self.render_mode = Mazes(num_envs, render_mode, **options), num_envs, render_mode
        self.single_observation_space = self._mazes.observation_space()
        self.single_action_space = self._mazes.action_space()
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)
        self._streams = [np.random.default_rng() for _ in range(num_envs)]
        self._ended: NDArray[np.bool_] = np.zeros(num_envs, bool)

    @property
    def states(self) -> list[State]:
        """As `MazeEnv.state`, for each environment."""
        return self._mazes.states()

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        """As in Gymnasium's own vector environments, number i is seeded with ``seed + i`` or ``seed[i]``.

        With the option ``reset_mask``, only the environments that it marks are reset and take the other options.
        """
        chosen = np.asarray((options or {}).get("reset_mask", np.ones(self.num_envs, bool)))
        if chosen.shape != (self.num_envs,) or chosen.dtype != bool:
            raise InvalidError(f"`reset_mask` must be {self.num_envs} booleans")
        if not isinstance(seed, Sequence):
            super().reset(seed=seed)
            seed = [None if seed is None else seed + index for index in range(self.num_envs)]
        if len(seed) != self.num_envs:
            raise InvalidError(f"give one seed, or {self.num_envs}")

        opening = self._mazes.opening.changed(options)
        for index in map(int, np.flatnonzero(chosen)):
            if seed[index] is not None:
                self._streams[index] = np.random.default_rng(seed[index])
            self._mazes.reset(index, opening, self._streams[index])
            self._ended[index] = False
        return self._mazes.observe(), self._info(chosen)

    def step(self, actions: ArrayLike) -> tuple[Any, NDArray[Any], NDArray[Any], NDArray[Any], dict[str, Any]]:
        mazes, restarted = self._mazes, self._ended
        numbers = mazes.numbers(actions)
        for index in map(int, np.flatnonzero(restarted)):
            mazes.reset(index, mazes.opening, self._streams[index])
            numbers[index] = SKIP

        before = self.states if mazes.reward else []
        gains, met, timed_out = mazes.native.step(numbers.tobytes())
        rewards = np.frombuffer(gains, np.float32)
        terminated, truncated = np.frombuffer(met, np.bool_), np.frombuffer(timed_out, np.bool_)
        self._ended = terminated | truncated

        if mazes.reward:
            for index, after in enumerate(self.states):
                if not restarted[index]:
                    rewards[index] = mazes.reward(before[index], after)
        return mazes.observe(), rewards, terminated, truncated, self._info(np.ones(self.num_envs, bool))

    def render(self) -> tuple[Any, ...] | None:
        return tuple(self._mazes.render(self.render_mode)) if self.render_mode else None

    def _info(self, which: NDArray[np.bool_]) -> dict[str, Any]:
        given = {f"_{name}": which.copy() for name in MEASURES}
        return dict(zip(MEASURES, self._mazes.measures().T, strict=True)) | given


def register() -> None:
    options: dict[str, dict[str, Any]] = {name: {"task": task} for name, task in TASKS.items()}
    options[CONTROL] = {"length": CONTROLLED_LENGTHS, "observe_targets": True}
    for name, kwargs in options.items():
        gymnasium.register(name, f"{__name__}:MazeEnv", vector_entry_point=f"{__name__}:MazeVectorEnv", kwargs=kwargs)
