import logging
import urllib.request

import pytest

import voxwright as vw


def slider(load: str = "stone") -> vw.Volume:
    machine = vw.Volume()
    machine[0, 9, 0], machine[1, 9, 0], machine[2, 9, 0] = "redstone_block", "piston[facing=east]", load
    return machine


def test_a_volume_gives_a_volume_and_a_list_a_list() -> None:
    machine = slider()
    assert vw.simulate(machine)[3, 9, 0] == "minecraft:stone"
    assert machine[3, 9, 0] is None

    after = vw.simulate([slider("gold_block"), slider("obsidian")], ticks=5)
    assert [it[3, 9, 0] for it in after] == ["minecraft:gold_block", None]
    assert vw.simulate([]) == []


def test_frames_show_the_way_down_to_the_floor() -> None:
    sand = vw.Volume()
    sand[0, 30, 0] = "sand"
    frames = vw.frames(sand, 60, every=20, floor=3)
    assert [len(frame.entities) for frame in frames] == [0, 1, 1, 0]
    assert frames[-1][0, 4, 0] == "minecraft:sand"


def test_mistakes_and_what_is_not_simulated_are_told() -> None:
    with pytest.raises(vw.InvalidError, match="not a number of ticks"):
        vw.simulate(slider(), ticks=-1)
    with pytest.raises(vw.InvalidError, match="spawn"):
        vw.simulate(slider(), start="spwn")  # type: ignore[call-overload]
    with pytest.warns(vw.VoxwrightWarning, match="hopper is not simulated"):
        vw.simulate(slider("hopper"))


def test_a_server_is_woken_and_stepped() -> None:
    with vw.Server(slider(), physics=True) as server:
        server.freeze()
        server.wake(((0, 9, 0), (2, 9, 0)))
        server.step(2)
        assert server.block((3, 9, 0)).startswith("minecraft:moving_piston")
        server.step()
        assert server.block((3, 9, 0)) == "minecraft:stone"
        with pytest.raises(vw.InvalidError, match="rate"):
            server.set_rate(0)


def test_a_server_that_stands_still_says_so(caplog: pytest.LogCaptureFixture) -> None:
    with caplog.at_level(logging.WARNING), vw.Server() as server:
        urllib.request.urlopen(f"{server.gdpc_host}/command", b"setblock 0 9 0 sand").close()
        with pytest.raises(vw.ImpossibleError, match="without physics"):
            server.step()
    assert "physics=True" in caplog.text
