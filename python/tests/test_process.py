"""The installed command, Ctrl-C, the GIL and forks."""

import json
import multiprocessing
import signal
import subprocess
import sys
import sysconfig
import threading
import warnings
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
