"""The installed command, Ctrl-C, the GIL, threads and forks."""

import gc
import json
import multiprocessing
import signal
import subprocess
import sys
import sysconfig
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import voxwright as vw

COMMAND = Path(sysconfig.get_path("scripts")) / "voxwright"
ENDLESS = {"generations": 1_000_000}
posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has neither signals nor forks")


def test_the_command_runs_the_demo_in_another_folder(tmp_path):
    done = subprocess.run([COMMAND, "demo", "--json"], cwd=tmp_path, capture_output=True, check=True)
    assert json.loads(done.stdout)
    assert vw.load(next(tmp_path.rglob("*.schem"))).block_count > 10_000
    assert subprocess.run([COMMAND, "info", "missing"], capture_output=True).returncode == 1
    assert subprocess.run([COMMAND, "nonsense"], capture_output=True).returncode == 2


@posix
def test_ctrl_c_stops_the_commands_server(tmp_path):
    ports = [f"--{name}-port=0" for name in ("game", "evocraft", "gdmc", "web")]
    with subprocess.Popen([COMMAND, "serve", "--json", *ports], stdout=subprocess.PIPE) as server:
        assert "gdmc" in json.loads(server.stdout.readline())
        server.send_signal(signal.SIGINT)
        assert server.wait() == 0


def test_long_work_releases_the_gil_and_stops_on_ctrl_c():
    # The timer's thread can raise the signal only while training is without the GIL.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
            vw.pcgnn.train("paper-layout", settings=ENDLESS)
    finally:
        signal.signal(signal.SIGINT, handler)


def fitness_of(seed):
    return vw.pcgnn.train("paper-layout", seed=seed, settings={"generations": 2}).fitness


@posix
def test_a_forked_process_can_work():
    here = fitness_of(1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            assert pool.map(fitness_of, [1]) == [here]


def in_a_fork(work):
    """Fails if the work raises or hangs."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        child = multiprocessing.get_context("fork").Process(target=work)
        child.start()
    child.join(120)
    child.kill()
    assert child.exitcode == 0


@posix
def test_a_forked_process_can_do_what_needs_threads(tmp_path):
    large = vw.Volume()
    large.fill(((0, 0, 0), (1023, 31, 1023)), "stone")
    count = large.block_count

    def work():
        assert large.block_count == count == large.replace("stone", "dirt")
        with vw.Server(terrain="hills", save=tmp_path) as server:
            vw.place(vw.Volume.from_array([[0]], ["gold_block"]), server.gdmc, undo=False)
            vw.pull(server.gdmc)
            # The next save is on the server's own thread.
            time.sleep(1.5)

    in_a_fork(work)


@posix
def test_a_server_stays_its_parents_after_a_fork():
    servers = [vw.Server()]

    def work():
        for call in (vw.Server.stop, vw.Server.freeze, lambda server: server.block((0, 3, 0))):
            with pytest.raises(vw.InvalidError, match="belongs to process"):
                call(servers[0])
        vw.place(vw.Volume.from_array([[0]], ["gold_block"], (0, 9, 0)), servers.pop().gdmc, undo=False)
        gc.collect()

    in_a_fork(work)
    with servers[0] as server:
        assert server.block((0, 9, 0)) == "minecraft:gold_block"


def test_a_volume_is_written_while_other_threads_read_it():
    volume = vw.Volume()
    volume.fill(((0, 0, 0), (99, 49, 99)), "stone")
    with ThreadPoolExecutor(2) as pool:
        reads = [pool.submit(read) for read in [volume.array, volume.mask, volume.turned] * 10]
        height = 49
        while not all(read.done() for read in reads):
            height = min(height + 1, 200)
            volume[0, height, 0] = "glass"
    assert all(read.result()[:, :50].all() for read in reads[::3] + reads[1::3])
    assert volume.counts()["minecraft:glass"] == height - 49 and reads[2].result().block_count >= 500_000


def test_threads_that_share_an_environment_take_turns():
    envs = vw.envs.MazeVectorEnv(64)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(envs.step, [[step % 2] * 64 for step in range(200)]))
    assert {state.steps for state in envs.states} == {200}


def test_a_server_is_stopped_while_another_thread_steps_it():
    server, has_begun = vw.Server(physics=True), threading.Event()

    def work():
        while True:
            server.step(1000)
            has_begun.set()

    with ThreadPoolExecutor(1) as pool:
        stepping = pool.submit(work)
        has_begun.wait(120)
        server.stop()
        with pytest.raises(vw.InvalidError, match="has been stopped"):
            stepping.result()
