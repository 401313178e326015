"""Runs the command and its server for the Python tests and benchmarks."""

import importlib
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

BINARY = os.environ["VOXWRIGHT"]
DATA = Path(os.environ.get("VOXWRIGHT_SHARED", "")) / "data"
MANUAL = Path(__file__).parents[2] / "docs" / "server.md"


def run(*arguments: object) -> Any:
    """The JSON of a command that must succeed."""
    done = subprocess.run([BINARY, *map(str, arguments), "--json"], capture_output=True, text=True, check=False)
    assert done.returncode == 0, (arguments, done.stderr)
    return json.loads(done.stdout)


@contextmanager
def serve(*arguments: object) -> Iterator[Any]:
    """A server on free ports. Gives its addresses, and its process id as `pid`."""
    ports = [f"--{name}-port=0" for name in ("game", "evocraft", "gdmc", "web")]
    with subprocess.Popen([BINARY, "serve", *map(str, arguments), *ports, "--json"], stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout
            yield json.loads(server.stdout.readline()) | {"pid": server.pid}
        finally:
            server.terminate()


def evocraft_stubs(folder: Path) -> tuple[Any, Any]:
    """The messages and the service, made by `init evocraft` and the manual's line for Google's compiler."""
    run("init", "evocraft", "-o", folder / "minecraft.proto")
    (line,) = [line for line in MANUAL.read_text("utf-8").splitlines() if line.startswith("python -m grpc_tools")]
    subprocess.run([sys.executable, *line.split()[1:]], cwd=folder, check=True)
    sys.path.insert(0, str(folder))
    return importlib.import_module("minecraft_pb2"), importlib.import_module("minecraft_pb2_grpc")
