"""Opens a .mcworld with bedrock-world-operator, and holds it against the .mcstructure of the same town."""

import io
import json
import struct
import zipfile

import bedrockworldoperator as bwo
import nbtlib
import numpy as np
from harness import run


def spelt(name, states):
    # The reader gives two blocks a `custom_appearance` that the game's palette lacks, and so loses their others.
    is_vague = name in ("minecraft:furnace", "minecraft:crafting_table")
    listed = [] if is_vague else sorted(f"{key}={tag.snbt()}" for key, tag in states.items())
    return f"{name!s}{listed}"


run("build", "town", "--seed", 7, "--terrain", "river", "-o", "t.mcworld", "-o", "t.mcstructure", "-o", "t.nbt")
zipfile.ZipFile("t.mcworld").extractall("world")
world = bwo.new_world("world")
assert world.is_valid()

file = nbtlib.load("t.mcstructure", byteorder="little")
size = [int(side) for side in file["size"]]
palette = file["structure"]["palette"]["default"]
layers = [np.array(layer, dtype=np.int32).reshape(size) for layer in file["structure"]["block_indices"]]
# The last entry stands for -1, an unset cell.
names = np.array([spelt(it["name"], it["states"]) for it in palette["block_palette"]] + [spelt("minecraft:air", {})])

block_entities, entities = [], []
for x in range(0, size[0], 16):
    for z in range(0, size[2], 16):
        key = bwo.ChunkPos(x // 16, z // 16)
        chunk = world.load_chunk(key)
        assert chunk.is_valid(), key
        for index, layer in enumerate(layers):
            # Sub-chunks from y = -64 up, each as x, y, z.
            found = chunk.blocks(index).blocks.reshape(24, 16, 16, 16).transpose(1, 0, 2, 3).reshape(16, 384, 16)
            expected = layer[x : x + 16, :, z : z + 16]
            width, height, depth = expected.shape
            cells = zip(found[:width, 64 : 64 + height, :depth].flat, expected.flat, strict=True)
            for number, entry in set(cells):
                state = bwo.runtime_id_to_state(int(number))
                assert spelt(state.Name, state.States) == names[entry], (key, state, names[entry])
        assert bwo.runtime_id_to_state(chunk.block(0, -1, 0, 0)).Name == "minecraft:grass_block"
        assert chunk.biome(3, 20, 3) == 1

        block_entities += world.load_nbt(key)
        ids = world.get(b"digp" + struct.pack("<ii", key.x, key.z))
        for start in range(0, len(ids), 8):
            record = world.get(b"actorprefix" + ids[start : start + 8])
            entities.append(nbtlib.File.parse(io.BytesIO(record), byteorder="little"))
            assert [int(entities[-1]["Pos"][axis]) // 16 for axis in (0, 2)] == [key.x, key.z]

assert len(block_entities) == len(palette["block_position_data"]) > 100
assert len({int(it["UniqueID"]) for it in entities}) == len(file["structure"]["entities"])
traders = [it for it in entities if "Offers" in it]
assert len(traders) > 10 and all(f"+{it['PreferredProfession']}" in it["definitions"] for it in traders)

level = world.get_level_dat()
spawn = list(nbtlib.load("t.nbt")["Voxwright"]["Spawn"])
assert [level.spawn_x, level.spawn_y, level.spawn_z] == spawn and level.generator == 2
assert sum(layer["count"] for layer in json.loads(level.flat_world_layers)["block_layers"]) == 64
world.close_world()

# Two biomes, side by side.
biomes = nbtlib.Compound({"minecraft:swamp": nbtlib.Int(0), "minecraft:cherry_grove": nbtlib.Int(1)})
schem = nbtlib.parse_nbt('{Version:2,DataVersion:3465,Width:2s,Height:1s,Length:1s,Palette:{"minecraft:stone":0}}')
schem.update(BlockData=nbtlib.ByteArray([0, 0]), BiomeData=nbtlib.ByteArray([0, 1]), BiomePalette=biomes)
nbtlib.File(schem).save("biomes.schem", gzipped=True)
run("convert", "biomes.schem", "biomes.mcworld", "--strict")
zipfile.ZipFile("biomes.mcworld").extractall("biomes")
world = bwo.new_world("biomes")
chunk = world.load_chunk(bwo.ChunkPos(0, 0))
assert [chunk.biome(x, 9, 0) for x in range(3)] == [6, 192, 1]
world.close_world()
print(f"a world of {size} cells, {len(block_entities)} block entities and {len(entities)} entities opens whole")
