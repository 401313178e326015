"""Many volumes at once: as a film, on a sheet, or side by side in a world."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from . import _native
from .drawing import Options, PathLike, prepare
from .errors import InvalidError, account
from .volume import Volume

if TYPE_CHECKING:
    from typing_extensions import Unpack

Population = Iterable[Volume] | Mapping[str, Volume]
"""The keys of a mapping are its labels."""


def _labelled(volumes: Population, labels: Iterable[object] | None) -> tuple[list[str], list[_native.Volume]]:
    if isinstance(volumes, Mapping):
        labels, volumes = volumes.keys() if labels is None else labels, volumes.values()
    listed = list(volumes)
    if not all(isinstance(volume, Volume) for volume in listed):
        raise TypeError("give a list of Volumes; Volume.from_array makes one of an array")
    texts = [str(label) for label in (range(len(listed)) if labels is None else labels)]
    if len(texts) != len(listed):
        raise InvalidError(f"there are {len(listed)} volumes, but {len(texts)} labels")
    return texts, [volume._native for volume in listed]


def _drawing(volumes: list[_native.Volume], options: Options) -> _native.Drawing:
    drawing = prepare(options, all(volume.is_a_site() for volume in volumes))
    account(drawing.lacking(volumes), "drawing")
    return drawing


def _kept(data: bytes, path: PathLike | None) -> bytes:
    if path is not None:
        _native.Drawing.write(os.fspath(path), data)
    return data


def film(volumes: Iterable[Volume], path: PathLike | None = None, **options: Unpack[Options]) -> bytes:
    """A GIF with one frame for each volume, at its own coordinates, from a camera that stays where it is."""
    _, frames = _labelled(volumes, None)
    return _kept(_drawing(frames, options).film(frames), path)


def sheet(
    volumes: Population,
    path: PathLike | None = None,
    *,
    labels: Iterable[object] | None = None,
    **options: Unpack[Options],
) -> bytes:
    """A PNG with the volumes in a grid, all at one scale, each under its label or else its number."""
    texts, natives = _labelled(volumes, labels)
    return _kept(_drawing(natives, options).sheet(texts, natives), path)


def grid(volumes: Population, *, labels: Iterable[object] | None = None, gap: int = 3) -> Volume:
    """The same grid as one volume, to save or to place. Each build has a sign, and `gap` blocks around its plot."""
    if not 0 <= gap < 2**16:
        raise InvalidError(f"the gap cannot be {gap}")
    native, losses = _native.Drawing.grid(*_labelled(volumes, labels), gap)
    account(losses, "bringing the volumes to one release")
    return Volume._of(native)
