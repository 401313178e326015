"""Trains Stable-Baselines3's PPO to build mazes of a given diameter, and prints its error.

    pip install stable-baselines3
    python examples/control_maze.py [STEPS]
"""

import sys
import time
from collections.abc import Callable
from typing import Any, TypeAlias

import gymnasium
import numpy as np
import torch
from numpy.typing import NDArray
from stable_baselines3 import PPO
from stable_baselines3.common.callbacks import CheckpointCallback
from stable_baselines3.common.env_util import make_vec_env

import voxwright as vw

STEPS = 1_500_000
WINDOW = (5, 5, 5)
TARGETS = range(10, 61, 5)
EPISODES = 20
# Training draws its episodes from seeds 0 to 31.
FIRST_TEST_SEED = 1000
SOLID_AND_PATH = [1, 3]

Inputs: TypeAlias = NDArray[np.float32]


def flatten(observation: dict[str, NDArray[Any]]) -> Inputs:
    """The cells around the cursor, and on which side of its target the diameter is, at about the same scale."""
    level, missing = observation["level"], observation["missing"][0]
    is_outside = 1 - level[0] - level[1]
    side = [np.clip(missing / 20, -2, 2), np.clip(missing / 3, -1, 1), np.sign(missing)]
    return np.concatenate([level[SOLID_AND_PATH].ravel(), is_outside.ravel(), side], dtype=np.float32)


def make() -> gymnasium.Env[Inputs, int]:
    space = gymnasium.spaces.Box(-2, 2, (3 * int(np.prod(WINDOW)) + 3,))
    return gymnasium.wrappers.TransformObservation(gymnasium.make(vw.envs.CONTROL, window=WINDOW), flatten, space)


def errors(act: Callable[[Inputs], int], target: int) -> list[int]:
    """How far the last level of each episode is from the target."""
    env, found = make(), []
    for episode in range(EPISODES):
        inputs, info = env.reset(seed=FIRST_TEST_SEED + episode, options={"length": target})
        terminated = truncated = False
        while not (terminated or truncated):
            inputs, _, terminated, truncated, info = env.step(act(inputs))
        found.append(abs(info["length"] - target))
    return found


def main() -> None:
    torch.set_num_threads(1)
    model = PPO("MlpPolicy", make_vec_env(make, 32, seed=0), n_steps=256, batch_size=512, n_epochs=4, seed=0)
    model.learn(int(sys.argv[1]) if sys.argv[1:] else STEPS, CheckpointCallback(8192, "checkpoints"))
    print(f"trained for {model.num_timesteps:,} steps in {time.process_time():.0f} CPU seconds")

    random = np.random.default_rng(0)
    agents: dict[str, Callable[[Inputs], int]] = {
        "PPO": lambda inputs: int(model.predict(inputs)[0]),
        "random": lambda _: int(random.integers(2)),
    }
    for name, act in agents.items():
        table = np.array([errors(act, target) for target in TARGETS])
        print(f"{name}: mean error {table.mean():.1f}, and {np.mean(table == 0):.0%} exact")
        print("  by target:", dict(zip(TARGETS, table.mean(axis=1).round(1).tolist(), strict=True)))


if __name__ == "__main__":
    main()
