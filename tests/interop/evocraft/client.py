"""All six methods, called as Evocraft's own Python scripts call them."""

import csv
from pathlib import Path

import grpc
from harness import DATA, evocraft_stubs, run, serve

pb, service = evocraft_stubs(Path.cwd())


def point(x, y, z):
    return pb.Point(x=x, y=y, z=z)


def cube(low, high):
    return pb.Cube(min=point(*low), max=point(*high))


def failure(call, request):
    try:
        call(request, timeout=60)
    except grpc.RpcError as error:
        return error.code()
    raise AssertionError("the call succeeded")


for enum, table in ((pb.BlockType, "block-types.tsv"), (pb.EntityType, "entity-types.tsv")):
    rows = csv.DictReader((DATA / "evocraft" / table).open(), delimiter="\t")
    assert dict(enum.items()) == {row["name"]: int(row["number"]) for row in rows}
samples = list(csv.DictReader((DATA / "evocraft/wire-samples.tsv").open(), delimiter="\t"))
for row in samples:
    assert getattr(pb, row["message"]).FromString(bytes.fromhex(row["hex"])).SerializeToString().hex() == row["hex"]

with serve() as addresses, grpc.insecure_channel(addresses["evocraft"], [("grpc.enable_http_proxy", 0)]) as channel:
    client = service.MinecraftServiceStub(channel)

    def types(low, high):
        return [block.type for block in client.readCube(cube(low, high)).blocks]

    assert types((0, 0, 0), (0, 4, 0)) == [pb.BEDROCK, pb.DIRT, pb.DIRT, pb.GRASS, pb.AIR]
    every = [pb.Block(position=point(-kind, 9, -7), type=kind, orientation=kind % 6) for kind in range(254)]
    client.spawnBlocks(pb.Blocks(blocks=every))
    assert types((-253, 9, -7), (0, 9, -7)) == list(reversed(range(254)))

    client.fillCube(pb.FillCubeRequest(cube=cube((11, 6, 11), (10, 5, 10)), type=pb.OBSIDIAN))
    read = client.readCube(cube((10, 5, 10), (11, 6, 11))).blocks
    order = [(x, y, z) for x in (10, 11) for y in (5, 6) for z in (10, 11)]
    assert [(block.position.x, block.position.y, block.position.z) for block in read] == order
    assert {(block.type, block.orientation) for block in read} == {(pb.OBSIDIAN, 0)}

    client.spawnBlocks(pb.Blocks.FromString(bytes.fromhex(samples[0]["hex"])))
    run("pull", "--from", f"gdmc://{addresses['gdmc']}", "--box", "1,5,-2:1,5,-2", "-o", "piston.schem")
    assert run("info", "piston.schem")["palette"] == {"minecraft:piston[extended=false,facing=south]": 1}

    # An unknown type is skipped. A bad height drops the rest of its batch, and here gets an error.
    batch = [(20, 9999), (21, pb.STONE), (256, pb.STONE), (22, pb.STONE)]
    blocks = pb.Blocks(blocks=[pb.Block(position=point(0, y, 0), type=kind) for y, kind in batch])
    assert failure(client.spawnBlocks, blocks) == grpc.StatusCode.OUT_OF_RANGE
    assert types((0, 20, 0), (0, 22, 0)) == [pb.AIR, pb.STONE, pb.AIR]
    unknown = pb.FillCubeRequest(cube=cube((0, 9, 0), (1, 9, 1)), type=9999)
    assert failure(client.fillCube, unknown) == grpc.StatusCode.INVALID_ARGUMENT
    billion = cube((0, 0, 0), (2000, 255, 2000))
    assert failure(client.readCube, billion) == grpc.StatusCode.RESOURCE_EXHAUSTED
    assert failure(client.fillCube, pb.FillCubeRequest(cube=billion)) == grpc.StatusCode.RESOURCE_EXHAUSTED
    assert failure(client.spawnBlocks, pb.Blocks(blocks=every * 800)) == grpc.StatusCode.OUT_OF_RANGE

    kinds = [pb.ENTITY_CREEPER, pb.ENTITY_PIG_ZOMBIE]
    orders = [pb.SpawnEntity(type=kind, spawnPosition=point(10 * index, 4, 0)) for index, kind in enumerate(kinds)]
    orders.insert(1, pb.SpawnEntity(type=pb.ENTITY_UNKNOWN))  # It fails alone.
    uuids = list(client.spawnEntities(pb.SpawnEntities(spawnEntities=orders)).uuids)
    found = client.readEntities(pb.Uuids(uuids=[*uuids, "nobody"])).entities
    assert [(entity.type, entity.position.x, entity.isLoaded) for entity in found[:2]] == [
        (kinds[0], 0, True),
        (kinds[1], 10, True),
    ]
    assert found[2] == pb.Entity(id="nobody")
    near = client.readEntitiesInSphere(pb.Sphere(center=point(9, 4, 0), radius=3)).entities
    assert [entity.id for entity in near] == uuids[1:]

    # What our own client places, this one reads.
    house = DATA / "samples/schem/smallhouse1.schem"
    placed = run(
        "place",
        house,
        "--to",
        f"evocraft://{addresses['evocraft']}",
        "--at",
        "-500,4,-500",
        "--verify",
        "--timeout",
        60,
    )
    seen = types(placed["bounds"]["min"], placed["bounds"]["max"])
    assert sum(kind != pb.AIR for kind in seen) == placed["blocks"] > 2500
print("grpcio agrees")
