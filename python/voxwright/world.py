"""Placing, pulling and undoing. A world is ``gdmc://HOST[:9000]``, ``evocraft://HOST[:5001]`` or a save's path."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from . import _native
from .errors import Loss, account
from .geometry import Box, BoxLike, Pos, as_box, as_pos
from .volume import Volume

World = str | os.PathLike[str]


class Difference(NamedTuple):
    """A place where the world does not hold what was sent."""

    at: Pos
    expected: str
    found: str


@dataclass(frozen=True)
class Placed:
    """What `place` did, or in a dry run would do."""

    bounds: Box
    blocks: int
    block_entities: int
    entities: int
    losses: list[Loss]
    """What the world cannot hold."""
    refused: list[Loss]
    """What the server rejected, with its reasons."""
    resumed: bool
    """Whether this finished a placement that had been interrupted."""
    different: int | None
    """How many things differed when read back; None without `verify`."""
    differences: list[Difference]
    """The first thousand of them."""


def place(
    volume: Volume,
    world: World,
    at: Sequence[int] | None = None,
    *,
    dimension: str | None = None,
    verify: bool = False,
    undo: bool = True,
    dry_run: bool = False,
    strict: bool = False,
    undo_folder: str | os.PathLike[str] | None = None,
) -> Placed:
    """Writes a volume into a world, with its lowest corner `at` a position, or else at its own coordinates.

    If it is interrupted, the same call finishes the job. What it overwrites is recorded unless `undo` is false, in
    `undo_folder`, ``$VOXWRIGHT_UNDO_DIR`` or the user's data folder. `verify` reads everything back.
    """
    corner, switches = None if at is None else as_pos(at), (verify, undo, dry_run, strict)
    done = _native.World(os.fspath(world), dimension).place(volume._native, corner, switches, undo_folder)
    return read_placed(done, world)


def read_placed(text: str, world: World) -> Placed:
    """From the library's JSON. It warns of the losses."""
    done = json.loads(text)
    return Placed(
        as_box([done["bounds"]["min"], done["bounds"]["max"]]),
        done["blocks"],
        done["block_entities"],
        done["entities"],
        account(json.dumps(done["losses"]), f"placing in {world}"),
        account(json.dumps(done["refused"]), f"{world}'s answers"),
        done["resumed"],
        done["different"],
        [Difference(as_pos(it["at"]), it["expected"], it["found"]) for it in done["differences"]],
    )


def pull(world: World, box: BoxLike | None = None, *, dimension: str | None = None) -> Volume:
    """Reads a box, or a GDMC server's build area, at the world's own coordinates."""
    native, losses = _native.World(os.fspath(world), dimension).pull(None if box is None else as_box(box))
    account(losses, f"reading {world}")
    return Volume._of(native)


def undo(
    world: World,
    *,
    dimension: str | None = None,
    undo_folder: str | os.PathLike[str] | None = None,
    force: bool = False,
    forget: bool = False,
) -> int:
    """Puts back what the last placement in this world changed, and tells how many cells that was.

    Later changes that this overwrites are counted in a warning. If the world no longer holds most of the build, it
    refuses, unless `force`. `forget` only deletes the record.
    """
    return _native.World(os.fspath(world), dimension).undo(undo_folder, force, forget)
