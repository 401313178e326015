"""What a competition entry does, through the unchanged GDPC package."""

import os

import nbtlib
from gdpc import Block, Editor, Rect, geometry, interface
from gdpc.minecraft_tools import signBlock
from harness import DATA, run, serve

os.environ["NO_PROXY"] = "127.0.0.1"

with serve("--terrain", "hills", "--build-area", "-40,0,-24:23,200,39") as addresses:
    host = f"http://{addresses['gdmc']}"
    editor = Editor(host=host)
    editor.checkConnection()
    area = editor.getBuildArea()
    assert (tuple(area.offset), tuple(area.size)) == ((-40, 0, -24), (64, 201, 64))
    assert editor.getMinecraftVersion() == "1.21.11"

    world = editor.loadWorldSlice()
    heights = world.heightmaps["MOTION_BLOCKING_NO_LEAVES"]
    assert heights.shape == (64, 64) and heights.max() - heights.min() >= 4
    for kind, stored in world.heightmaps.items():
        assert (interface.getHeightmap(heightmapType=kind, host=host) == stored).all(), kind
    surface = world.heightmaps["WORLD_SURFACE"]
    for x, z in ((0, 0), (17, 40), (63, 63)):
        top = (x - 40, int(surface[x, z]) - 1, z - 24)
        assert world.getBlockGlobal(top).id == editor.getBlock(top).id != "minecraft:air"
        assert editor.getBlock((top[0], top[1] + 1, top[2])).id == "minecraft:air"
        assert world.getBiomeGlobal(top) == editor.getBiome(top) != ""

    for level, buffering in ((150, False), (160, True)):
        editor = Editor(host=host, buffering=buffering)
        geometry.placeCuboid(editor, (-5, level, -5), (-1, level, -1), Block("stone_bricks"))
        editor.placeBlock((-3, level + 1, -3), Block("oak_stairs", {"facing": "east", "half": "top"}))
        editor.placeBlock((-2, level + 1, -3), Block("chest", data='{Items:[{Slot:13b,id:"minecraft:apple",count:3}]}'))
        editor.placeBlock((-1, level + 1, -3), signBlock(frontLine1='It\'s "né" \\ 😀'))
        editor.runCommand(f"setblock -4 {level + 1} -3 lantern", syncWithBuffer=True)
        editor.flushBuffer()

        fresh = Editor(host=host)
        again = fresh.loadWorldSlice(Rect((-8, -8), (16, 16)))
        for read in (fresh.getBlock, again.getBlockGlobal):
            assert read((-5, level, -1)).id == "minecraft:stone_bricks"
            assert read((-4, level + 1, -3)).id == "minecraft:lantern"
            assert read((-3, level + 1, -3)).states == {
                "facing": "east",
                "half": "top",
                "shape": "straight",
                "waterlogged": "false",
            }
            assert nbtlib.parse_nbt(read((-2, level + 1, -3)).data)["Items"][0]["count"] == 3
        line = nbtlib.parse_nbt(fresh.getBlock((-1, level + 1, -3)).data)["front_text"]["messages"][0]
        assert "It's" in line and ("né" in line or "u00e9" in line), line
        assert again.heightmaps["WORLD_SURFACE"][3, 3] == level + 1

    assert interface.placeBlocks([((0, 150, 0), Block("nonsense"))], host=host)[0][0] is False
    assert interface.runCommand("locate biome plains", host=host)[0][0] is False
    interface.placeStructure((DATA / "samples/nbt/wall_lectern.nbt").read_bytes(), (0, 170, 0), host=host)
    structure = interface.getStructure((0, 170, 0), (5, 10, 5), host=host)
    with open("structure.nbt", "wb") as file:
        file.write(structure)
    assert run("info", "structure.nbt")["blocks"] == 159
    interface.placeEntities([{"id": "minecraft:cat", "x": 1, "y": 180, "z": 1}], (0, 0, 0), host=host)
    assert len(interface.getEntities("@e[type=cat]", host=host)) == 1

# A real save, read through GDPC.
with serve(DATA / "samples/anvil/1.19.4", "--build-area", "0,0,0:31,100,111") as addresses:
    world = Editor(host=f"http://{addresses['gdmc']}").loadWorldSlice()
    assert [world.getBlockGlobal(at).id for at in ((3, 75, 11), (14, 64, 101))] == [
        "minecraft:oak_leaves",
        "minecraft:grass_block",
    ]
print("GDPC agrees")
