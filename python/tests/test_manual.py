"""The Python in the README and the manual runs as it is printed."""

import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r"```python\n(.*?)```", re.DOTALL)
PAGES = [it for it in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))] if BLOCK.search(it.read_text("utf-8"))]


def test_the_pages_are_found():
    assert ROOT / "docs/python.md" in PAGES


@pytest.mark.voxwright(terrain="hills")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page(page, voxwright_server, tmp_path, monkeypatch):
    script = "\n".join(BLOCK.findall(page.read_text("utf-8"))).replace("gdmc://localhost", voxwright_server.gdmc)
    monkeypatch.chdir(tmp_path)
    Path("page.py").write_text(script, "utf-8")
    for name, value in runpy.run_path("page.py").items():
        if name.startswith("test_"):
            value(voxwright_server)
