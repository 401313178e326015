"""Worlds, the server and its fixture."""

from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import numpy as np
import pytest
from gdpc import Block, Editor

import voxwright as vw

CUBE = vw.Volume.from_array(np.indices((8, 8, 8)).sum(axis=0) % 2, ["stone", "glass"])


@pytest.mark.parametrize("protocol", ["gdmc", "evocraft"])
def test_place_pull_and_undo(voxwright_server, protocol):
    world = getattr(voxwright_server, protocol)
    placed = vw.place(CUBE, world, at=(5, 3, -9), verify=True)
    assert (placed.bounds, placed.blocks, placed.different) == (((5, 3, -9), (12, 10, -2)), 512, 0)
    assert np.array_equal(vw.pull(world, placed.bounds).array(), CUBE.array())
    assert vw.undo(world) == 512
    assert voxwright_server.read(placed.bounds).block_count == 64


def test_a_save_is_a_world(tmp_path):
    CUBE.save(f"{tmp_path}/world/")
    vw.place(CUBE, tmp_path / "world", at=(0, 100, 0), undo=False)
    assert vw.pull(tmp_path / "world", "0,100,0:7,107,7").counts() == CUBE.counts()


@pytest.mark.voxwright(terrain="hills", build_area="0,0,0:31,255,31")
def test_a_gdpc_script_runs_on_the_fixture(voxwright_server):
    editor = Editor(host=voxwright_server.gdpc_host)
    heights = editor.loadWorldSlice(editor.getBuildArea().toRect()).heightmaps["WORLD_SURFACE"]
    assert heights.shape == (32, 32) and heights.min() < heights.max()
    editor.placeBlock((3, int(heights[3, 4]), 4), Block("gold_block"))
    assert voxwright_server.block((3, heights[3, 4], 4)) == "minecraft:gold_block"
    assert vw.pull(voxwright_server.gdmc).counts()["minecraft:gold_block"] == 1


def test_a_server_keeps_its_world_and_stops(tmp_path):
    with vw.Server(CUBE.moved_to((0, 50, 0)), save=tmp_path) as server:
        with pytest.raises(vw.InvalidError, match="no build area"):
            vw.pull(server.gdmc)
    with pytest.raises(vw.InvalidError, match="stopped"):
        server.block((0, 50, 0))
    with vw.Server(save=tmp_path) as server:
        assert server.block((0, 50, 0)) == "minecraft:stone"


def test_a_server_warns_of_what_its_release_cannot_hold():
    cherry = vw.Volume.from_array(np.zeros((2, 1, 1), int), ["cherry_planks"])
    with pytest.warns(vw.LossWarning, match="cherry_planks"):
        vw.Server(cherry, version="1.18.2").stop()


@pytest.mark.voxwright(terrain="flat", build_area="32,0,-64:95,60,-1")
def test_changes_keep_their_place_and_tell_of_the_air_in_a_schematic(voxwright_server, tmp_path):
    town = vw.build("town", vw.Site.read(voxwright_server.gdmc), seed=1)
    assert town.volume.save(tmp_path / "whole.schem", strict=True) == []
    with pytest.warns(vw.LossWarning, match="//paste -a"):
        losses = town.changes.save(tmp_path / "changes.schem")
    assert losses == [("cells that leave the world as it is", "air", (~town.changes.mask()).sum())]

    town.volume.save(tmp_path / "pack", format="datapack", namespace="mine")
    function = (tmp_path / "pack/data/mine/function/build.mcfunction").read_text()
    assert "execute in minecraft:overworld run place template mine:0_0_0 32 -64 -64 " in function
    with pytest.raises(vw.InvalidError, match="cannot be a namespace"):
        town.volume.save(tmp_path / "pack.zip", namespace="My Town")


def test_undo_counts_later_changes_and_refuses_a_world_without_the_build(voxwright_server):
    world, gold = voxwright_server.gdmc, vw.Volume.from_array(np.zeros((8, 8, 8), int), ["gold_block"])
    vw.place(CUBE, world, at=(0, 10, 0))
    vw.place(gold, world, at=(0, 10, 0), undo=False)
    with pytest.raises(vw.RefusedError, match="no longer holds the build"):
        vw.undo(world)
    with pytest.warns(vw.VoxwrightWarning, match="512 later changes"):
        assert vw.undo(world, force=True) == 512


@pytest.mark.parametrize("name", ["cube.png", "cube.schem"])
def test_a_read_only_file_is_refused(tmp_path, name):
    path = tmp_path / name
    path.write_text("mine")
    path.chmod(0o444)
    with pytest.raises(vw.FileError, match="read-only"):
        CUBE.save(path)
    assert path.read_text() == "mine"


@pytest.mark.voxwright(terrain="hills", build_area="0,0,0:63,255,63")
def test_an_interrupted_build_is_finished_and_not_planned_again(voxwright_server):
    writes_left = [1]

    class Failing(BaseHTTPRequestHandler):
        def forward(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            is_write = self.command == "PUT" and self.path.startswith("/blocks")
            if is_write:
                writes_left[0] -= 1
            if is_write and writes_left[0] < 0:
                return self.send_error(403)
            server = HTTPConnection(voxwright_server.gdmc.removeprefix("gdmc://"))
            server.request(self.command, self.path, body, {k: v for k, v in self.headers.items() if k.lower() != "host"})
            reply = server.getresponse()
            content = reply.read()
            self.send_response(reply.status)
            for key in ("Content-Type", "Content-Encoding"):
                if reply.getheader(key):
                    self.send_header(key, reply.getheader(key))
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content)

        do_GET = do_PUT = do_POST = do_DELETE = do_OPTIONS = forward  # noqa: N815

    whole = vw.build("town", vw.Site.read(voxwright_server.gdmc), seed=3)
    ground = vw.pull(voxwright_server.gdmc).counts()
    with ThreadingHTTPServer(("127.0.0.1", 0), Failing) as proxy:
        Thread(target=proxy.serve_forever, daemon=True).start()
        world = f"gdmc://127.0.0.1:{proxy.server_port}"
        with pytest.raises(vw.Error, match="partly placed"):
            vw.build_in("town", world, seed=3)
        assert vw.pull(voxwright_server.gdmc).counts() != ground

        writes_left[0] = 10**9
        town = vw.build_in("town", world, seed=3, verify=True)
        proxy.shutdown()
    assert (town.placed.resumed, town.placed.different) == (True, 0)
    assert town.report == whole.report
