"""Holds the server's RCON against mcrcon."""

import os
from pathlib import Path

from harness import run, serve
from mcrcon import MCRcon, MCRconException

with serve("--rcon-port=0") as addresses:
    host, port = addresses["rcon"].split(":")
    try:
        MCRcon(host, "wrong", port=int(port)).connect()
    except MCRconException:
        pass
    else:
        raise AssertionError("a wrong password was taken")

    town = ["build", "town", "--seed", 7, "--size", "64x64", "--no-ground"]
    report = run(*town, "--to", f"rcon://{host}:{port}", "--at", "0,0,0", "--no-undo", "--verify", "-o", "a.mcfunction")
    assert report["placed"]["different"] == 0 and report["placed"]["entities"] > 0, report["placed"]

    with MCRcon(host, os.environ["VOXWRIGHT_RCON_PASSWORD"], port=int(port)) as client:
        assert client.command("execute if entity @e[type=villager]").startswith("Test passed")
        assert client.command("forceload query").startswith("No force loaded chunks")

        # Each fill of the function has been run already, so it changes nothing.
        fills = [line for line in Path("a.mcfunction").read_text().splitlines() if line.startswith("fill")]
        for line in fills[:: len(fills) // 50]:
            assert client.command(f"execute positioned 0 0 0 run {line}") == "No blocks were filled", line

        for _ in range(9):
            client.command(f'data modify storage a:b words append value "{"é" * 600}"')
        assert client.command("data get storage a:b").count("é") == 5400
    print(f"mcrcon found a town of {len(fills)} fills")
