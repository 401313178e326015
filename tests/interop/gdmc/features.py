"""GDPC's helpers and the commands that entries send, on ground that the game generated."""

import logging
import os
from typing import Any

import nbtlib
from gdpc import Block, Box, Editor, Rect, editor_tools, interface
from harness import DATA, serve

os.environ["NO_PROXY"] = "127.0.0.1"


class Strict(logging.Handler):
    """GDPC only logs what the server refuses."""

    def emit(self, record: logging.LogRecord) -> None:
        raise AssertionError(record.getMessage())


logging.getLogger("gdpc").addHandler(Strict(logging.ERROR))


def tags_at(editor: Editor, position: tuple[int, int, int]) -> Any:
    return nbtlib.parse_nbt(editor.getBlock(position).data).unpack()


def answer(editor: Editor, command: str) -> str:
    [(succeeded, message)] = interface.runCommand(command, host=editor.host)
    assert succeeded, (command, message)
    return str(message)


def containers(editor: Editor) -> None:
    items = [((1, 1), "apple", 3), ((0, 0), "bow")]
    editor_tools.placeContainerBlock(editor, (0, 200, 0), Block("minecraft:chest"), items)
    editor.flushBuffer()
    editor_tools.setContainerItem(editor, (0, 200, 0), (8, 2), "minecraft:bread", 64)
    editor.runCommand("data merge block ~ ~ ~ {CustomName:'Larder'}", position=(0, 200, 0), syncWithBuffer=True)
    editor.runCommand("clone 0 200 0 0 200 0 2 200 0", syncWithBuffer=True)
    editor.flushBuffer()
    chest = tags_at(editor, (2, 200, 0))
    stacks = [(item["Slot"], item["id"], item["count"]) for item in chest["Items"]]
    assert stacks == [(0, "minecraft:bow", 1), (10, "minecraft:apple", 3), (26, "minecraft:bread", 64)], stacks
    assert chest["CustomName"] == "Larder"


def trees(editor: Editor) -> None:
    def heights(*blocks: str) -> Any:
        return interface.getHeightmap(blocks=blocks, host=editor.host)

    bare = heights("#air", "#leaves", "#logs")
    assert (heights("#air") > bare).sum() > 100
    editor.runCommand("gamerule commandModificationBlockLimit 1000000")
    for tag in ("#minecraft:leaves", "#logs"):
        editor.runCommand(f"fill -192 40 -16 -129 150 47 air replace {tag}")
    assert (heights("#air") == bare).all()


def entities(editor: Editor) -> None:
    cats = [{"id": "cat", "x": x, "y": 210, "z": 0, "data": "{Tags:[pet],a:{b:1}}"} for x in (0, 10, 20)]
    uuids = [entry["message"] for entry in interface.placeEntities(cats, (0, 0, 0), host=editor.host)]

    def found(selector: str) -> list[str]:
        return [entity["uuid"] for entity in interface.getEntities(selector, host=editor.host)]

    assert found("@e[type=minecraft:cat,x=5,y=205,z=-5,dx=30,dy=10,dz=10]") == uuids[1:]
    assert found("@e[tag=pet,x=19,y=210,z=0,distance=..12,sort=furthest,limit=1]") == uuids[1:2]
    interface.updateEntities([{"uuid": uuids[0], "data": "{a:{c:2}}"}], host=editor.host)
    assert found("@e[nbt={a:{b:1,c:2}}]") == uuids[:1]
    editor.runCommand("kill @e[type=cat,distance=..3]", position=(20, 210, 0))
    assert [entry["status"] for entry in interface.removeEntities(uuids, host=editor.host)] == [1, 1, 0]


def player(editor: Editor) -> None:
    def tags() -> Any:
        [only] = interface.getPlayers(host=editor.host)
        return nbtlib.parse_nbt(only["data"]).unpack()

    x, y, z = (int(value // 1) for value in tags()["Pos"])
    assert editor.getBuildArea().toRect().contains((x, z))
    assert editor.getBlock((x, y, z)).id == "minecraft:air" != editor.getBlock((x, y - 1, z)).id
    editor.runCommand('tellraw @a [{"text":"Done","color":"aqua"}]')
    editor.runCommand('give @a written_book[written_book_content={title:"Annals",author:"Us",pages:["One"]}]')
    assert tags()["Inventory"][0]["components"]["minecraft:written_book_content"]["title"] == "Annals"
    editor.runCommand("tp @p 10 100 20")
    editor.runCommandGlobal("execute at @p run setbuildarea ~-4 ~ ~-4 ~4 ~ ~4")
    assert editor.getBuildArea() == Box((6, 100, 16), (9, 1, 9))


def settings(editor: Editor) -> None:
    for command in ("gamerule doTileDrops false", "time set midnight", "weather clear", "forceload add 0 0 31 15"):
        editor.runCommand(command)
    assert answer(editor, "gamerule doTileDrops").endswith("false")
    assert answer(editor, "time query daytime").endswith("18000")
    assert answer(editor, "forceload query").endswith("[0, 0], [1, 0]")


def chunk_tags(editor: Editor) -> None:
    """GDPC 6, which many entries carry, deletes these keys from each block entity that it reads."""
    editor.placeBlock((-190, 120, -14), Block("chest"))
    chunk = editor.loadWorldSlice(Rect((-192, -16), (16, 16))).nbt["Chunks"][0]
    assert len(chunk["block_entities"]) > 0
    for tag in chunk["block_entities"]:
        assert {"x", "y", "z", "id"} <= set(tag.keys()) and tag["keepPacked"].value == 0


def biomes(editor: Editor, corner: tuple[int, int]) -> set[str]:
    """Those along a diagonal, on which `/chunks` and `/biomes` must agree."""
    world = editor.loadWorldSlice(Rect(corner, (64, 64)))
    places = [(corner[0] + step, 64, corner[1] + step) for step in range(0, 64, 3)]
    names = [world.getBiomeGlobal(place) for place in places]
    assert names == [editor.getBiome(place) for place in places]
    return {name.removeprefix("minecraft:") for name in names}


with serve(DATA / "sites/old117", "--build-area", "-192,70,-16:-129,70,47") as addresses:
    host = f"http://{addresses['gdmc']}"
    assert biomes(Editor(host=host), (-192, -16)) >= {"forest", "beach"}
    containers(Editor(host=host, buffering=True))
    for check in (trees, entities, player, settings, chunk_tags):
        check(Editor(host=host))

with serve(DATA / "sites/plains", "--build-area", "-80,70,-80:-17,70,-17") as addresses:
    assert biomes(Editor(host=f"http://{addresses['gdmc']}"), (-80, -80)) == {"sunflower_plains", "beach"}
print("GDPC's helpers and commands work")
