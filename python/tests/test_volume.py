"""Volumes, arrays, tags and files."""

import numpy as np
import pytest

import voxwright as vw

PALETTE = ["air", "stone", "glass", None]


def random_cells():
    return np.random.default_rng(1).integers(0, len(PALETTE), (19, 5, 33))


def names(volume):
    return np.array(volume.palette)[volume.array()]


def test_an_array_is_indexed_x_y_z_from_the_origin():
    cells = random_cells()
    volume = vw.Volume.from_array(cells, PALETTE, origin=(-7, 14, 3))
    assert volume.bounds == ((-7, 14, 3), (11, 18, 35)) and volume.size == cells.shape
    for x, y, z in np.ndindex(cells.shape):
        block = PALETTE[cells[x, y, z]]
        assert volume[x - 7, y + 14, z + 3] == (block and f"minecraft:{block}")
    assert volume.palette == ["minecraft:air", "minecraft:glass", "minecraft:stone"]
    assert np.array_equal(volume.array(), np.array([0, 2, 1, 0])[cells])
    assert np.array_equal(volume.mask(), cells != 3)
    again = vw.Volume.from_array(volume.array(), volume.palette, mask=volume.mask())
    assert again.counts() == volume.counts() and np.array_equal(again.mask(), volume.mask())


@pytest.mark.parametrize("name", ["a.schem", "a.litematic", "a.nbt", "a.mcstructure"])
def test_a_file_gives_back_the_same_blocks(tmp_path, name):
    volume = vw.Volume.from_array(random_cells() % 3, PALETTE)
    assert volume.save(tmp_path / name) == []
    assert np.array_equal(names(vw.load(tmp_path / name)), names(volume))


def test_tags_keep_their_types(tmp_path):
    volume = vw.Volume()
    volume.name, volume[0, 0, 0] = "Pantry", "chest"
    text = '{Items:[{Slot:3b,id:"minecraft:bread",count:2}],a:1s,b:2L,c:0.5f,d:0.25d,e:[I;1],f:[B;1B],g:[L;1L]}'
    volume.set_block_entity((0, 0, 0), "chest", text)
    tags = volume.block_entity((0, 0, 0)).tags
    tags["Items"][0]["count"] = 64
    volume.set_block_entity((0, 0, 0), "chest", tags)
    volume.save(tmp_path / "a.litematic")
    loaded = vw.load(tmp_path / "a.litematic")
    kind, tags = loaded.block_entities[0, 0, 0]
    assert (loaded.name, kind) == ("Pantry", "minecraft:chest")
    assert tags["Items"] == [{"Slot": 3, "id": "minecraft:bread", "count": 64}]
    assert [type(tags[key]) for key in "abcd"] == [np.int16, np.int64, np.float32, float]
    assert [tags[key].dtype for key in "efg"] == [np.int32, np.int8, np.int64]
    assert type(tags["Items"][0]["Slot"]) is np.int8


def test_editing():
    volume = vw.Volume()
    volume.fill(((0, 0, 0), (3, 0, 1)), "oak_stairs[facing=north]")
    volume[3, 0, 1] = "oak_stairs[facing=west]"
    volume.add_entity("pig", (0.5, 1, 0.5))
    volume.add_entity("cow", (1.5, 1, 0.5), {"NoAI": True})
    turned = volume.turned(90)
    assert turned.size == (2, 1, 4) and "facing=east" in turned[0, 0, 0] and "facing=north" in turned[0, 0, 3]
    assert "facing=east" in volume.turned(mirror="x")[0, 0, 1]
    assert turned.remove_entities(lambda entity: entity.id == "minecraft:pig") == 1
    assert [(it.id, it.position) for it in turned.entities] == [("minecraft:cow", (1.5, 1, 1.5))]
    assert volume.cropped("2,0,0:9,9,0").bounds == ((2, 0, 0), (3, 0, 0))

    copy = volume.copy()
    assert copy.replace("oak_stairs[facing=west]", None) == 1 and copy.replace("oak_stairs", "stone") == 7
    assert copy.counts() == {"minecraft:stone": 7} and volume.block_count == 8
    copy.paste(copy, at=(0, 5, 0))
    assert copy.counts() == {"minecraft:stone": 14}


def test_losses_are_warnings_or_errors(tmp_path):
    new, old = vw.Volume(), vw.Volume("1.16.5")
    new[0, 0, 0] = "cherry_planks"
    with pytest.warns(vw.LossWarning, match="cherry_planks became") as caught:
        old.paste(new)
    assert caught[0].filename == __file__ and old[0, 0, 0] == "minecraft:birch_planks"
    with pytest.raises(vw.ImpossibleError, match="cherry_planks"):
        new.save(tmp_path / "a.schem", version="1.16.5", strict=True)
    assert not list(tmp_path.iterdir())


def holding_itself():
    tags = {}
    tags["again"] = tags
    return tags


@pytest.mark.parametrize(
    ("error", "words", "call"),
    [
        (vw.InvalidError, "oak_planks", lambda: vw.Volume().fill("0,0,0:1,1,1", "oak_plank")),
        (vw.InvalidError, "not a box", lambda: vw.Volume().fill((0, 0, 0), "stone")),
        (vw.InvalidError, "not a position", lambda: vw.Volume()[0.5, 0, 0]),
        (vw.InvalidError, "not a position", lambda: vw.Volume()[2**40, 0, 0]),
        (vw.InvalidError, "world's edge", lambda: vw.Volume().moved_to((2**31 - 1, 0, 0))),
        (vw.TooLargeError, "limit", lambda: vw.Volume().fill("0,0,0:99999,999,99999", "stone")),
        (vw.InvalidError, "2 entries", lambda: vw.Volume.from_array([[[-1]]], ["air", "stone"])),
        (vw.InvalidError, "whole numbers", lambda: vw.Volume.from_array(np.zeros((1, 1, 1)), ["air"])),
        (vw.InvalidError, "nested", lambda: vw.Volume().add_entity("pig", (0, 0, 0), holding_itself())),
        (vw.InvalidError, "cannot be a tag", lambda: vw.Volume().add_entity("pig", (0, 0, 0), {"a": None})),
        (vw.InvalidError, "multiple of 90", lambda: vw.Volume().turned(45)),
        (vw.InvalidError, "unknown Minecraft version", lambda: vw.Volume("9.9")),
        (vw.FileError, "missing.schem", lambda: vw.load("missing.schem")),
    ],
)
def test_bad_input_is_named(error, words, call):
    with pytest.raises(error, match=words):
        call()


def test_a_picture_and_an_audit():
    volume = vw.Volume()
    assert volume._repr_png_() is None and volume.array().shape == (0, 0, 0)
    volume.fill("0,0,0:4,0,4", "stone")
    ground = volume.copy()
    volume[2, 3, 2] = "bricks"
    assert volume._repr_png_().startswith(b"\x89PNG")
    assert [(it.fault, it.at) for it in volume.audit(ground)] == [("floating", (2, 3, 2))]
