"""The Gymnasium environments."""

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import voxwright as vw


@pytest.mark.parametrize("name", vw.envs.TASKS)
def test_gymnasiums_own_check(name):
    check_env(gymnasium.make(name).unwrapped)


def test_a_step_is_rewarded_and_observed():
    env = gymnasium.make("voxwright/Maze3D-v0", render_mode="ansi")
    assert env.reset(seed=0)[1]["length"] == 13
    observation, reward, ended, _, info = env.step(1)
    assert (reward, ended, info["length"]) == (1, False, 14)
    assert np.argwhere(observation[1]).tolist() == [[0, 0, 0]] and np.argwhere(observation[2]).tolist() == [[1, 0, 0]]
    assert observation[3, 0, 1, 0] == 1 and env.render().startswith("#......\n.......")
    with pytest.raises(vw.InvalidError, match="from 0 to 1"):
        env.step(2)


def test_frames_differ_and_have_one_size():
    env = gymnasium.make("voxwright/Dungeon3D-v0", render_mode="rgb_array")
    env.reset(seed=0)
    first = env.render()
    for _ in range(343):
        env.step(1)
    assert env.render().shape == first.shape and not np.array_equal(env.render(), first)


@pytest.mark.parametrize("name", vw.envs.TASKS)
def test_the_vectorised_form_agrees_with_gymnasiums_across_episodes(name):
    options = {"num_envs": 3, "size": (5, 4, 3), "sweeps": 1}
    ours, theirs = gymnasium.make_vec(name, **options), gymnasium.make_vec(name, vectorization_mode="sync", **options)
    assert isinstance(ours, vw.envs.MazeVectorEnv)
    assert np.array_equal(ours.reset(seed=4)[0], theirs.reset(seed=4)[0])
    ours.action_space.seed(1)
    endings = 0
    for _ in range(150):
        actions = ours.action_space.sample()
        (*arrays, info), (*expected, expected_info) = ours.step(actions), theirs.step(actions)
        assert all(map(np.array_equal, arrays, expected))
        assert info.keys() == expected_info.keys() and np.array_equal(info["length"], expected_info["length"])
        endings += arrays[2].sum()
    assert endings == 6
