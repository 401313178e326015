"""Every public name of commit 9bb4c52, with its parameters and their defaults.

Never edit this file. If it stops passing, the change that did that breaks users' code.
"""

import builtins
import dataclasses
import importlib
import inspect
from operator import attrgetter

import gymnasium
import numpy as np
import pytest
import voxwright as vw

EXPORTED = (
    "BlockEntity Box Built Difference District Entity Error Farm FileError Finding Gate "
    "ImpossibleError InvalidError Layout Level Loss LossWarning Lot NetworkError Place Placed "
    "Plan Recipe RefusedError Request Server Site Square Street Stretch TooLargeError Volume "
    "VoxwrightWarning Wall build construct envs hwfc load pcgnn place plan pull undo"
)
# Constants, and the types that signatures are annotated with.
IN_MODULES = {
    "__main__": "main",
    "building": "Builder",
    "envs": "TASKS MEASURES TILES SYMBOLS RENDER_MODES FRAME_PIXELS SKIP Observation",
    "features": "Points",
    "geometry": "Pos BoxLike SizeLike",
    "pcgnn": "Fitness",
    "planning": "Generators",
    "pytest_plugin": "voxwright_server",
    "recipe": "Generator RecipeLike",
    "volume": "AIR Tags View",
    "world": "World",
}
BASES = {
    "Error": "Exception",
    "FileError": "Error OSError",
    "ImpossibleError": "Error",
    "InvalidError": "Error ValueError",
    "LossWarning": "VoxwrightWarning",
    "NetworkError": "Error ConnectionError",
    "RefusedError": "Error",
    "TooLargeError": "Error ValueError",
    "VoxwrightWarning": "UserWarning",
}
TUPLES = {
    "BlockEntity": "id tags",
    "Box": "min max",
    "Difference": "at expected found",
    "Entity": "id position tags",
    "Finding": "fault at block blocks message",
    "Gate": "at is_water_gate",
    "Loss": "what became amount",
    "Stretch": "kind first last",
}
DATACLASSES = {
    "District": "name purpose outline place",
    "Farm": "farming outline gate",
    "Level": "name elements count within",
    "Lot": ("kind is_yard footprint front doorstep footing storeys shared district street size door headroom"),
    "Place": "name centre reason",
    "Placed": "bounds blocks block_entities entities losses refused resumed different differences",
    "Request": "size seed blocked settings",
    "Square": "name kind outline middle",
    "Street": "name rank width course stretches",
    "Wall": "course towers gates",
}
ATTRIBUTES = {
    "Box": "size",
    "Plan": "USES site layout __geo_interface__ places districts streets squares lots farms walls figures",
    "Request": "shape",
    "Site": (
        "WATERS OBSTACLES bounds origin biome volume heights surface slope water shore obstacles is_wooded is_snowy"
    ),
    "Volume": ("name author description version bounds origin size block_count palette block_entities entities"),
    "pcgnn.Model": "fitness",
    "envs.MazeEnv": "metadata observation_space action_space render_mode",
    "envs.MazeVectorEnv": (
        "metadata observation_space action_space single_observation_space single_action_space num_envs render_mode"
    ),
    "Built": "volume changes plan layout path report",
    "Layout": "array tiles symbols",
    "Server": "gdmc evocraft game web gdpc_host grpc_target",
}
PARAMETERS = {
    "BlockEntity": "id, tags",
    "Box": "min, max",
    "Built.audit": "",
    "Built._repr_png_": "",
    "Difference": "at, expected, found",
    "District": "name, purpose, outline, place",
    "Entity": "id, position, tags",
    "Farm": "farming, outline, gate",
    "Finding": "fault, at, block, blocks, message",
    "Gate": "at, is_water_gate",
    "Layout": "array, tiles, symbols=None",
    "Level": "name, elements, count=1, within=None",
    "Loss": "what, became, amount",
    "Lot": (
        "kind, is_yard, footprint, front, doorstep, footing, storeys, shared, district, street, size, door, headroom"
    ),
    "Place": "name, centre, reason",
    "Placed": "bounds, blocks, block_entities, entities, losses, refused, resumed, different, differences",
    "Plan.array": "",
    "Plan.svg": "",
    "Plan._repr_svg_": "",
    "Recipe": "name",
    "Recipe.parse": "toml",
    "Recipe.with_settings": "settings=None, /, **more",
    "Recipe.with_file": "name, contents",
    "Recipe.generate": "size, seed=0",
    "Request": "size, seed, blocked, settings",
    "Server": (
        "*volumes, terrain=None, seed=0, build_area=None, version=None, save=None, game_port=0, "
        "evocraft_port=0, gdmc_port=0, web_port=0"
    ),
    "Server.block": "pos",
    "Server.read": "box",
    "Server.stop": "",
    "Server.__enter__": "",
    "Server.__exit__": "*exception",
    "Site": "ground, biome=None",
    "Site.terrain": "kind='flat', size=(144, 144), *, seed=0",
    "Site.read": "world, box=None, *, dimension=None",
    "Site.from_heights": "heights, *, water_level=None, corner=(0, 0), biome='plains'",
    "Site._repr_png_": "",
    "Square": "name, kind, outline, middle",
    "Street": "name, rank, width, course, stretches",
    "Stretch": "kind, first, last",
    "Volume": "version=None",
    "Volume.from_array": "array, palette, origin=(0, 0, 0), *, mask=None, version=None",
    "Volume.counts": "",
    "Volume.array": "",
    "Volume.mask": "",
    "Volume.__getitem__": "pos",
    "Volume.__setitem__": "pos, block",
    "Volume.fill": "box, block",
    "Volume.replace": "old, new",
    "Volume.paste": "other, at=None",
    "Volume.copy": "",
    "Volume.__copy__": "",
    "Volume.__deepcopy__": "memo",
    "Volume.moved_to": "corner",
    "Volume.cropped": "box",
    "Volume.turned": "degrees=0, mirror=None",
    "Volume.translated": "version, *, strict=False",
    "Volume.block_entity": "pos",
    "Volume.set_block_entity": "pos, id, tags",
    "Volume.remove_block_entity": "pos",
    "Volume.add_entity": "id, position, tags='{}'",
    "Volume.remove_entities": "is_unwanted",
    "Volume.save": "path, *, version=None, format=None, strict=False",
    "Volume.png": "view='se', *, width=None, cut=None",
    "Volume.audit": "ground=None",
    "Volume._repr_png_": "",
    "Wall": "course, towers, gates",
    "build": ("recipe, site=None, *, terrain=None, size=None, seed=0, style=None, settings=None, generators=None"),
    "construct": "plan, *, style=None, builder=None",
    "hwfc": "example, size, *, n=3, levels=(), seed=0, **settings",
    "load": "path, *, strict=False",
    "place": (
        "volume, world, at=None, *, dimension=None, verify=False, undo=True, dry_run=False, "
        "strict=False, undo_folder=None"
    ),
    "plan": "recipe, site, *, seed=0, style=None, settings=None, generators=None, layout=None",
    "pull": "world, box=None, *, dimension=None",
    "undo": "world, *, dimension=None, undo_folder=None",
    "pcgnn.Model": "name",
    "pcgnn.Model.generate": "size, seed=0",
    "pcgnn.Model.save": "path",
    "pcgnn.train": "recipe, fitness=(), *, seed=0, settings=None",
    "envs.MazeEnv": "render_mode=None, **options",
    "envs.MazeEnv.reset": "*, seed=None, options=None",
    "envs.MazeEnv.step": "action",
    "envs.MazeEnv.render": "",
    "envs.MazeVectorEnv": "num_envs=1, render_mode=None, **options",
    "envs.MazeVectorEnv.reset": "*, seed=None, options=None",
    "envs.MazeVectorEnv.step": "actions",
    "envs.MazeVectorEnv.render": "",
    "envs.register": "",
}


def named(path):
    return attrgetter(path)(vw)


def test_the_names_are_there():
    assert set(EXPORTED.split()) <= set(vw.__all__) <= set(dir(vw))
    assert isinstance(vw.__version__, str)
    for module, names in IN_MODULES.items():
        assert set(names.split()) <= set(dir(importlib.import_module(f"voxwright.{module}")))


@pytest.mark.parametrize("name", BASES)
def test_an_exception_is_caught_as_it_was(name):
    for base in BASES[name].split():
        assert issubclass(named(name), getattr(vw, base, None) or getattr(builtins, base))


@pytest.mark.parametrize("name", TUPLES)
def test_a_tuple_unpacks_as_it_did(name):
    assert list(named(name)._fields) == TUPLES[name].split()


@pytest.mark.parametrize("name", DATACLASSES)
def test_a_record_keeps_its_fields(name):
    assert set(DATACLASSES[name].split()) <= {field.name for field in dataclasses.fields(named(name))}


@pytest.mark.parametrize("name", PARAMETERS)
def test_a_call_means_what_it_did(name):
    released = inspect.signature(eval(f"lambda {PARAMETERS[name]}: None")).parameters
    today = {key: it for key, it in inspect.signature(named(name)).parameters.items() if key != "self"}

    for index, old in enumerate(released.values()):
        if old.kind in (old.VAR_POSITIONAL, old.VAR_KEYWORD):
            assert old.kind in [it.kind for it in today.values()]
            continue
        new = today[old.name]
        assert new.kind in (old.kind, old.POSITIONAL_OR_KEYWORD)
        assert old.kind == old.KEYWORD_ONLY or list(today).index(old.name) == index
        assert old.default is old.empty or new.default == old.default

    for new in today.values():
        is_optional = new.default is not new.empty or new.kind in (new.VAR_POSITIONAL, new.VAR_KEYWORD)
        assert is_optional or released[new.name].default is new.empty


@pytest.mark.voxwright(build_area="0,0,0:15,15,15")
def test_objects_keep_their_attributes(voxwright_server):
    town = vw.build("town", size=(64, 64), seed=7)
    objects = {
        "Box": town.volume.bounds,
        "Built": town,
        "Layout": town.layout,
        "Plan": town.plan,
        "Request": vw.Request((2, 1, 2), 0, np.zeros((2, 2), bool), {}),
        "Server": voxwright_server,
        "Site": town.plan.site,
        "Volume": town.volume,
        "envs.MazeEnv": vw.envs.MazeEnv(),
        "envs.MazeVectorEnv": vw.envs.MazeVectorEnv(),
        "pcgnn.Model": vw.pcgnn.Model("paper-layout"),
    }
    for name, attributes in ATTRIBUTES.items():
        assert isinstance(objects[name], named(name))
        for attribute in attributes.split():
            assert not callable(getattr(objects[name], attribute))

    town.volume.name, town.volume.author, town.volume.description = "a", "b", "c"
    assert (town.volume.name, town.volume.author, town.volume.description) == ("a", "b", "c")


def test_indices_keep_their_meanings():
    assert vw.Plan.USES[:5] == ("wild", "street", "lot", "wall", "farm")
    assert vw.Site.WATERS[:4] == (None, "pond", "river", "sea")
    assert vw.Site.OBSTACLES[:5] == (None, "building", "lava", "hollow", "void")


@pytest.mark.parametrize("name", ["voxwright/Maze3D-v0", "voxwright/Doors3D-v0", "voxwright/Dungeon3D-v0"])
def test_an_environment_takes_its_options(name):
    _, info = gymnasium.make(name, size=(5, 5, 5), sweeps=1, render_mode="ansi").reset(seed=1)
    assert {"length", "jumps", "chests", "enemies", "nearest_enemy", "is_valid"} <= info.keys()
    assert gymnasium.make_vec(name, num_envs=2).reset(seed=1)[0].shape[0] == 2


def test_the_diameter_task_takes_targets():
    assert vw.envs.MazeEnv(task="diameter", length=20, jumps=1).action_space.n == 2
