"""The embedded server."""

import json
import logging
import os
from collections.abc import Sequence
from typing import NoReturn

from . import _native
from .drawing import PackLike, as_pack
from .errors import InvalidError, account
from .geometry import BoxLike, as_box, as_pos
from .physics import as_ticks
from .volume import Volume


class Server:
    """An offline Minecraft on loopback: one world behind GDMC, Evocraft, a game port and a web page.

    It is listening once it is made, and stops at the end of a ``with`` block.
    """

    gdmc: str
    """For `place`, `pull` and `Site.read`: ``gdmc://127.0.0.1:PORT``."""
    evocraft: str
    """Likewise: ``evocraft://127.0.0.1:PORT``."""
    game: str
    """For a Minecraft 1.20.1 client: ``127.0.0.1:PORT``."""
    web: str
    """For a browser: ``http://127.0.0.1:PORT``."""
    gdpc_host: str
    """For GDPC's ``Editor(host=...)``."""
    grpc_target: str
    """For an Evocraft script's ``grpc.insecure_channel(...)``."""

    def __init__(
        self,
        *volumes: Volume,
        terrain: str | None = None,
        seed: int = 0,
        build_area: BoxLike | None = None,
        version: str | None = None,
        save: str | os.PathLike[str] | None = None,
        physics: bool = False,
        pack: PackLike | None = None,
        game_port: int = 0,
        evocraft_port: int = 0,
        gdmc_port: int = 0,
        web_port: int = 0,
    ) -> None:
        """Starts with `volumes` at their own coordinates, on a flat world whose grass is at y = 3.

        `terrain` lies under the build area, which is then 128 blocks square unless one is given. `save` is a folder
        that keeps the world across restarts. The system picks each port that is 0. What `version` cannot hold of
        the volumes is a `LossWarning`. The web page is drawn with `pack`.

        With `physics` the world runs, at 20 ticks a second. What the server has to say, such as that a mechanism is
        not simulated, goes to the logger ``voxwright`` at the next `block`, `read`, `step` or `stop`.
        """
        area = None if build_area is None else as_box(build_area)
        ports = (game_port, evocraft_port, gdmc_port, web_port)
        natives = [it._native for it in volumes]
        self._native = _native.Server((terrain, seed, physics, as_pack(pack)), natives, area, version, ports, save)
        at = json.loads(self._native.addresses())
        self.gdmc, self.gdpc_host = f"gdmc://{at['gdmc']}", f"http://{at['gdmc']}"
        self.evocraft, self.grpc_target = f"evocraft://{at['evocraft']}", at["evocraft"]
        self.game, self.web = at["game"], f"http://{at['web']}"
        account(self._native.losses(), "translating to the server's release")

    def block(self, pos: Sequence[int]) -> str:
        """The block at a position."""
        self._log()
        return self._native.block(as_pos(pos))

    def read(self, box: BoxLike) -> Volume:
        """The blocks, block entities and entities in a box."""
        self._log()
        return Volume._of(self._native.read(as_box(box)))

    def wake(self, box: BoxLike) -> None:
        """Gives every block in a box an update. The volumes that it started with lie still until then."""
        self._native.wake(as_box(box))

    def freeze(self) -> None:
        """Stops the clock. Blocks that are placed still update their neighbours."""
        self._native.set_frozen(True)

    def unfreeze(self) -> None:
        """Starts the clock again."""
        self._native.set_frozen(False)

    def set_rate(self, ticks_a_second: float) -> None:
        """Sets the clock to 1 to 10,000 ticks a second."""
        self._native.set_rate(ticks_a_second)

    def step(self, ticks: int = 1) -> None:
        """Runs this many ticks as fast as they go, and returns when they are over."""
        self._native.step(as_ticks(ticks))
        self._log()

    def _log(self) -> None:
        for note in self._native.take_notes():
            logging.getLogger("voxwright").warning(note)

    def stop(self) -> None:
        """Closes every port, and saves the world if it has a folder for that."""
        self._log()
        self._native.stop()

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    def __reduce__(self) -> NoReturn:
        raise InvalidError("a server cannot be pickled or copied; pass on one of its addresses")

    def __repr__(self) -> str:
        return f"<Server at {self.web}>"
