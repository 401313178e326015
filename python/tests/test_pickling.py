"""What a process pool takes and returns."""

import copy
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence

import voxwright as vw


def sent(value):
    return pickle.loads(pickle.dumps(value))


def assert_same(copied, volume):
    assert (copied.bounds, copied.version, copied.name) == (volume.bounds, volume.version, volume.name)
    assert copied.palette == volume.palette and np.array_equal(copied.array(), volume.array())
    assert np.array_equal(copied.mask(), volume.mask())
    assert repr((copied.block_entities, copied.entities)) == repr((volume.block_entities, volume.entities))


def test_a_volume_keeps_its_unset_cells_tags_and_release():
    volume = vw.Volume("1.20.1")
    assert_same(sent(volume), volume)
    volume[-5, 70, 3], volume[40, 70, 3], volume.name = "chest", "air", "Höhle"
    volume.set_block_entity((-5, 70, 3), "chest", '{Items: [{Slot: 0b, id: "minecraft:bread", Count: 3b}]}')
    volume.add_entity("pig", (0.25, 71, 3.5), {"Health": np.float32(7)})
    assert_same(sent(volume), volume)


def test_a_pickle_of_another_release_is_refused():
    stamp = vw.__version__.encode()
    with pytest.raises(vw.InvalidError, match="packed by voxwright 9"):
        pickle.loads(pickle.dumps(vw.Volume()).replace(stamp, b"9" + stamp[1:]))


@pytest.mark.voxwright(terrain="hills", build_area="0,0,0:63,120,63")
def test_a_site_gives_the_same_town(voxwright_server):
    for site in (vw.Site.terrain("river", (80, 72), seed=2), vw.Site.read(voxwright_server.gdmc)):
        copied = sent(site)
        assert (copied.bounds, copied.biome) == (site.bounds, site.biome) and np.array_equal(copied.slope, site.slope)
        assert_same(vw.build("town", copied, seed=1).volume, vw.build("town", site, seed=1).volume)


def grid(request):
    x, z = np.indices(request.shape)
    return vw.Layout((x % 3 == 0) | (z % 3 == 0), ["house", "road", "garden"])


PLANS = {
    "town": lambda site: vw.plan("town", site, seed=5, style="desert"),
    "walled": lambda site: vw.build("walled", terrain="hills", seed=2).plan,
    "turned": lambda site: vw.plan("town", site, seed=5).turned(90, "x"),
    "restyled": lambda site: vw.construct(vw.plan("town", site, seed=5), style="desert").plan,
    "by a lambda": lambda site: vw.plan(
        "town", site, settings={"generator": "mine"}, generators={"mine": lambda request: grid(request)}
    ),
}


@pytest.mark.parametrize("kind", PLANS)
def test_a_plan_gives_the_same_blocks(kind):
    plan = PLANS[kind](vw.Site.terrain("hills", (96, 80), seed=3))
    copied = sent(plan)
    assert copied.lots == plan.lots and copied.__geo_interface__ == plan.__geo_interface__
    assert copied.figures == plan.figures and str(copied.layout) == str(plan.layout)
    assert_same(vw.construct(copied).volume, vw.construct(plan).volume)


def test_a_recipe_keeps_its_settings_and_files_when_its_own_is_gone(tmp_path):
    (tmp_path / "mine.toml").write_text('generator = "hwfc"\nexample = "stripes"\nn = 3')
    recipe = vw.Recipe(tmp_path / "mine.toml").with_settings(n=2).with_file("stripes", "abab\nabab")
    (tmp_path / "mine.toml").unlink()
    assert repr(sent(recipe)) == "<Recipe mine>"
    assert str(sent(recipe).generate((6, 4), 1)) == str(recipe.generate((6, 4), 1))


def test_a_model_keeps_its_network_and_curve():
    model = vw.pcgnn.train("paper-layout", settings={"generations": 3})
    assert str(sent(model).generate((12, 12), 4)) == str(model.generate((12, 12), 4))
    assert data_equivalence(sent(model).curve, model.curve)


@pytest.mark.parametrize("options", [{"task": "dungeon", "representation": "turtle"}, {"length": (8, 30), "start": 0.2}])
@pytest.mark.parametrize("count", [None, 3])
def test_an_environment_goes_on_from_the_middle_of_an_episode(options, count):
    options = {"id": "voxwright/Maze3D-v0", "size": (4, 4, 4), "sweeps": 1, **options}
    env = gymnasium.make_vec(num_envs=count, **options) if count else gymnasium.make(**options)
    env.reset(seed=1)
    env.action_space.seed(1)
    for _ in range(30):
        env.step(env.action_space.sample())

    copied = sent(env)
    for _ in range(100):
        action = env.action_space.sample()
        assert data_equivalence(copied.step(action), env.step(action), exact=True)
    assert data_equivalence(copied.reset(), env.reset(), exact=True)


def test_a_new_process_takes_a_plan_and_returns_a_build(tmp_path):
    plan = vw.plan("town", vw.Site.terrain("hills", (64, 64), seed=1), seed=1)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        theirs = pool.submit(vw.construct, plan).result()
    ours = vw.construct(plan)
    assert_same(theirs.changes, ours.changes)
    assert theirs.report == ours.report and theirs.audit() == ours.audit()

    with pytest.warns(vw.VoxwrightWarning, match="pickled"):
        theirs.save(tmp_path / "theirs.png", width=64)
    ours.save(tmp_path / "ours.png", width=64)
    copy.deepcopy(ours).save(tmp_path / "copy.png", width=64)
    assert (tmp_path / "copy.png").read_bytes() == (tmp_path / "ours.png").read_bytes()


def test_a_server_says_what_to_send_instead(voxwright_server):
    with pytest.raises(vw.InvalidError, match="addresses"):
        pickle.dumps(voxwright_server)
