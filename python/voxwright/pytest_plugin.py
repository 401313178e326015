"""The `voxwright_server` fixture, which pytest finds once the package is installed."""

from collections.abc import Iterator
from pathlib import Path

import pytest

from .server import Server


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "voxwright(...): the arguments of voxwright_server's Server")


@pytest.fixture
def voxwright_server(
    request: pytest.FixtureRequest, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> Iterator[Server]:
    """A new server for each test. ``@pytest.mark.voxwright(terrain="hills")`` gives it arguments."""
    marker = request.node.get_closest_marker("voxwright")
    # A test's placements must not become the user's next `voxwright undo`.
    monkeypatch.setenv("VOXWRIGHT_UNDO_DIR", str(tmp_path / "voxwright-undo"))
    with Server(*marker.args, **marker.kwargs) if marker else Server() as server:
        yield server
