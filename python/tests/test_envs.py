"""The Gymnasium environments."""

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env, data_equivalence

import voxwright as vw

MAZE, DOORS, DUNGEON = vw.envs.TASKS
KINDS = [
    *[(name, {}) for name in vw.envs.TASKS],
    (vw.envs.CONTROL, {"length": (6, 12), "jumps": (0, 3), "window": (3, 3, 3)}),
    (DOORS, {"representation": "turtle", "start": 0.2}),
    (DUNGEON, {"representation": "wide", "reward": lambda before, after: after.steps + before.level.sum()}),
]


@pytest.mark.parametrize(("name", "options"), KINDS)
def test_gymnasiums_own_check(name, options):
    check_env(gymnasium.make(name, **options).unwrapped)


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


@pytest.mark.parametrize(("name", "options"), KINDS)
def test_the_vectorised_form_agrees_with_gymnasiums_across_episodes_and_masks(name, options):
    options = {"num_envs": 3, "size": (5, 4, 3), "sweeps": 1, **options}
    ours, theirs = gymnasium.make_vec(name, **options), gymnasium.make_vec(name, vectorization_mode="sync", **options)
    assert isinstance(ours, vw.envs.MazeVectorEnv)
    assert data_equivalence(ours.reset(seed=4)[0], theirs.reset(seed=4)[0])
    ours.action_space.seed(1)
    endings = 0
    for step in range(150):
        actions = ours.action_space.sample()
        (seen, *arrays, info), (expected_seen, *expected, expected_info) = ours.step(actions), theirs.step(actions)
        assert data_equivalence(seen, expected_seen) and all(map(np.allclose, arrays, expected))
        assert info.keys() == expected_info.keys() and np.array_equal(info["length"], expected_info["length"])
        endings += (arrays[1] | arrays[2]).sum()

        if step in (20, 59):
            mask = np.array([step == 59, True, False])
            (seen, info), (expected_seen, _) = (it.reset(options={"reset_mask": mask}) for it in (ours, theirs))
            assert data_equivalence(seen, expected_seen) and np.array_equal(info["_length"], mask)
    assert endings >= 5


def test_the_released_environments_keep_their_spaces():
    for name, tiles, options in [(MAZE, 2, {"length": 10}), (DOORS, 2, {}), (DUNGEON, 4, {})]:
        env = gymnasium.make(name, **options)
        assert env.observation_space == gymnasium.spaces.Box(0, 1, (tiles + 4, 7, 7, 7), np.uint8)
        assert env.action_space == gymnasium.spaces.Discrete(tiles)


def test_time_truncates_and_a_met_target_terminates():
    env = gymnasium.make(MAZE, sweeps=1)
    env.reset()
    assert [env.step(0)[2:4] for _ in range(343)] == [(False, False)] * 342 + [(False, True)]
    env.reset(options={"length": 14})
    assert env.step(1)[1:4] == (1, True, False)


def test_targets_are_drawn_set_and_seen():
    env = gymnasium.make(vw.envs.CONTROL)
    short, long = (env.reset(options={"length": length, "jumps": 2})[0] for length in (10, 60))
    assert (short["targets"].tolist(), short["missing"].tolist()) == ([10, 2], [-3, 2])
    assert (long["targets"].tolist(), long["missing"].tolist()) == ([60, 2], [47, 2])
    assert env.step(1)[0]["missing"].tolist() == [46, 2]

    drawn = np.array([env.reset(seed=seed)[0]["targets"] for seed in range(400)])
    assert set(drawn[:, 0]) == set(range(10, 61)) and set(drawn[:, 1]) == {-1}
    with pytest.warns(vw.VoxwrightWarning, match="lenght"):
        env.reset(options={"lenght": 20})


def test_weights_and_a_function_set_the_reward():
    def first_reward(**options):
        env = gymnasium.make(MAZE, **options)
        env.reset()
        return env.step(1)[1]

    assert first_reward(weights={"length": -0.001}) == pytest.approx(-0.001)
    assert first_reward(weights={"jumps": 9}) == 1
    assert first_reward(reward=lambda before, after: 100 * after.level[0, 0, 0] + before.length) == 113


def test_doors_and_the_starting_level_are_set_for_good_or_for_an_episode():
    doors, others = ((-1, 0, 0), (7, 0, 0)), ((-1, 0, 6), (7, 0, 6))
    wall = np.zeros((7, 7, 7), bool)
    wall[3, :, :5] = True
    env = gymnasium.make(DOORS, doors=doors, start=wall).unwrapped
    assert env.reset()[1]["length"] == 19 and np.array_equal(env.state.level, wall)
    assert env.reset(options={"doors": others})[1]["length"] == 9 and env.state.doors == others
    assert env.reset(options={"start": None})[1]["length"] == 9 and env.state.doors == doors

    levels = [env.reset(options={"start": 0.3})[0][1] for _ in range(2)]
    assert 0.2 < np.mean(levels) < 0.4 and not np.array_equal(*levels)


def test_a_turtle_walks_and_a_wide_agent_points():
    turtle = gymnasium.make(MAZE, size=(3, 4, 5), representation="turtle").unwrapped
    west, east, _, up, _, south = range(2, 8)
    for action in [west, east, up, up, south, south, south, 1]:
        turtle.step(action)
    wide = gymnasium.make(MAZE, size=(3, 4, 5), representation="wide").unwrapped
    wide.step([1, 2, 3, 1])
    for env in (turtle, wide):
        assert np.argwhere(env.state.level).tolist() == [[1, 2, 3]] and env.state.cursor == (1, 2, 3)
    with pytest.raises(vw.InvalidError):
        wide.step([0, 4, 0, 1])


def test_a_window_is_the_whole_observation_moved_to_the_cursor():
    whole, window = gymnasium.make(DUNGEON, start=0.3), gymnasium.make(DUNGEON, start=0.3, window=(5, 3, 13))
    whole.reset(seed=1), window.reset(seed=1)
    for step in range(100):
        padded = np.pad(whole.step(step % 4)[0], [(0, 0), (2, 2), (1, 1), (6, 6)])
        x, y, z = whole.unwrapped.state.cursor
        assert np.array_equal(window.step(step % 4)[0], padded[:, x : x + 5, y : y + 3, z : z + 13])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"length": (60, 10)}, "the least and the most"),
        ({"length": 2.5}, "whole number"),
        ({"length": (4, 60), "jumps": 2}, "jumps is 2"),
        ({"jumps": 1}, "needs a target `length`"),
        ({"task": "doors", "length": 20}, "only the diameter task"),
        ({"doors": ((-1, 0, 0), (7, 0, 0))}, "has no doors"),
        ({"task": "doors", "doors": ((3, 0, 3), (7, 0, 0))}, "no door can be at 3,0,3"),
        ({"start": np.zeros((7, 7), int)}, "shape"),
        ({"start": np.full((7, 7, 7), 2)}, "holds 2"),
        ({"start": 1.5}, "share"),
        ({"weights": {"chests": 1}}, "does not measure"),
        ({"weights": {"lenght": 1}}, "lenght"),
        ({"weights": {"length": float("nan")}}, "weight"),
        ({"weights": {"length": 1}, "reward": max}, "takes the place"),
        ({"representation": "broad"}, "turtle"),
        ({"window": (4, 5, 5)}, "odd"),
    ],
)
def test_a_bad_option_is_explained(options, cause):
    with pytest.raises(vw.InvalidError, match=cause):
        vw.envs.MazeEnv(**options)
