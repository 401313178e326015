"""Runs the commands in pages' `sh` blocks. Servers get free ports, which then stand for the usual ones."""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

FREE_PORTS = [f"--{name}-port=0" for name in ("game", "evocraft", "gdmc", "web")]


def follow(page, folder):
    text = page.read_text(encoding="utf-8")
    for name, contents in re.findall(r"Save this as `([\w.-]+)`[^`]*```\w+\n(.*?)```", text, re.DOTALL):
        Path(folder, name).write_text(contents, encoding="utf-8")
    blocks = re.findall(r"```sh\n(.*?)```", text, re.DOTALL)
    lines = [line for block in blocks for line in block.replace("\\\n", " ").splitlines()]
    commands = [line for line in lines if line.startswith("voxwright ")]
    assert commands, f"{page} has no commands"
    servers, addresses = [], {}
    try:
        for line in commands:
            for name in addresses.keys() & {"evocraft", "gdmc"}:
                line = line.replace(f"{name}://localhost", f"{name}://{addresses[name]}")
            words = [os.environ["VOXWRIGHT"], *shlex.split(line, comments=True)[1:]]
            if "serve" in words or "--serve" in words:
                servers.append(subprocess.Popen([*words, *FREE_PORTS, "--json"], cwd=folder, stdout=subprocess.PIPE))
                addresses = json.loads(servers[-1].stdout.readline())
                assert "web" in addresses, f"{line}: {addresses}"
            else:
                subprocess.run(words, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    finally:
        for server in servers:
            server.kill()
            server.wait()
    return len(commands)


passed = 0
for path in sys.argv[1:]:
    with tempfile.TemporaryDirectory() as empty:
        passed += follow(Path(path), empty)
print(f"guides: {passed} passed, 0 failed")
