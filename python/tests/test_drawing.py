import io
import json
import struct
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pytest

import voxwright as vw


def size_of(png: bytes) -> tuple[int, int]:
    return struct.unpack(">II", png[16:24])


def frames_in(gif: bytes) -> int:
    return gif.count(b"\x00\x21\xf9\x04")


def cube(block: str, side: int = 3) -> vw.Volume:
    return vw.Volume.from_array(np.ones((side, side, side), int), ["air", block])


def test_the_users_own_object_is_never_trimmed() -> None:
    rock = vw.Volume.from_array(np.random.default_rng(0).integers(2, size=(21, 21, 21)), ["dirt", "stone"])
    assert size_of(rock.png()) == size_of(cube("stone", 21).png()) == size_of(cube("gold_block", 21).png())

    town = vw.build("town", terrain="hills", size=(64, 64)).volume
    assert size_of(town.png(width=400))[1] < size_of(town.png(width=400, whole=True))[1]


def test_python_draws_what_the_command_does(tmp_path: Path) -> None:
    maze = vw.build("maze", seed=1)
    for name, options, flags in [
        ("a.png", {"night": True, "width": 300}, ["--night", "--width=300"]),
        ("b.png", {"layers": True}, ["--layers"]),
        ("c.html", {}, []),
        ("d.gif", {"frames": 4, "width": 100}, ["--frames=4", "--width=100"]),
    ]:
        maze.save(tmp_path / name, **options)
        assert vw._native.command(["voxwright", "build", "maze", "--seed=1", "-o", str(tmp_path / f"x{name}"), *flags]) == 0
        assert (tmp_path / name).read_bytes() == (tmp_path / f"x{name}").read_bytes(), name

    with pytest.raises(TypeError, match="widht"):
        maze.volume.png(widht=300)


def test_many_volumes_make_a_film_a_sheet_and_a_grid(tmp_path: Path) -> None:
    population = {"small": cube("stone", 1), "large": cube("gold_block")}
    assert frames_in(vw.film(population.values(), tmp_path / "a.gif", width=64)) == 2
    assert (tmp_path / "a.gif").read_bytes().startswith(b"GIF89a")
    assert vw.sheet(population) == vw.sheet(list(population.values()), labels=["small", "large"])
    assert vw.sheet(population) != vw.sheet(population.values())

    signs = vw.grid(population).block_entities.values()
    assert [sign.tags["front_text"]["messages"][0] for sign in signs] == ["small", "large"]
    with pytest.raises(vw.InvalidError, match="2 volumes, but 1 labels"):
        vw.grid(population.values(), labels=["one"])


def test_a_palette_takes_colours_and_evocrafts_names() -> None:
    def blocks(palette: object) -> list[str]:
        row = vw.Volume.from_array(np.arange(3).reshape(3, 1, 1), palette)
        return [row[x, 0, 0].removeprefix("minecraft:").split("[")[0] for x in range(3)]

    expected = ["black_concrete", "white_concrete", "air"]
    assert blocks([(0, 0, 0), "#ffffff", (9, 9, 9, 0)]) == blocks(np.array([[0, 0, 0, 1], [1, 1, 1, 1], [1, 0, 0, 0.0]])) == expected
    assert blocks(["AIR", "SLIME", "SNOW"]) == ["air", "slime_block", "snow_block"]
    assert blocks(["AIR", "STONE", "SNOW"]) == ["air", "stone", "snow"]
    with pytest.raises(vw.InvalidError, match="neither a block nor a colour"):
        blocks(["air", "stone", (300, 0, 0)])


def test_a_pack_is_drawn_and_what_it_lacks_is_a_warning(tmp_path: Path) -> None:
    red = io.BytesIO(b"")
    red.write(b"\x89PNG\r\n\x1a\n")
    for chunk in (b"IHDR" + struct.pack(">IIBBBBB", 1, 1, 8, 2, 0, 0, 0), b"IDAT" + zlib.compress(b"\0\xff\0\0"), b"IEND"):
        red.write(struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)))
    with zipfile.ZipFile(tmp_path / "red.zip", "w") as pack:
        pack.writestr("assets/minecraft/textures/block/stone.png", red.getvalue())

    volume = cube("stone")
    assert volume.png(pack=tmp_path / "red.zip") != volume.png()
    volume[0, 3, 0] = "gold_block"
    with pytest.warns(vw.LossWarning, match="gold_block"):
        volume.save(tmp_path / "a.glb", pack=vw.Pack(tmp_path / "red.zip"))
    glb = (tmp_path / "a.glb").read_bytes()
    document = json.loads(glb[20 : 20 + struct.unpack("<I", glb[12:16])[0]])
    assert [material["name"] for material in document["materials"]] == ["gold_block", "stone"]
