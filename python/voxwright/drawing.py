"""The options of pictures, pages and films."""

import os
from collections.abc import Sequence
from typing import Literal, TypedDict

from . import _native
from .errors import InvalidError, Loss, account
from .geometry import as_pos

View = Literal["se", "sw", "nw", "ne", "top", "street"]
PathLike = str | os.PathLike[str]


class Pack:
    """The block models and textures of game jars, resource packs and mods. Later ones win, so the jar goes first."""

    def __init__(self, *paths: PathLike) -> None:
        self._native = _native.Pack([os.fspath(path) for path in paths])
        self._paths = tuple(os.path.abspath(path) for path in paths)

    def __reduce__(self) -> tuple[type["Pack"], tuple[str, ...]]:
        return Pack, self._paths


PackLike = Pack | PathLike | Sequence[PathLike]


class PictureOptions(TypedDict, total=False):
    """The command's options for pictures, under the same names. A page takes only `whole`, `tint` and `pack`."""

    stand: Sequence[int] | None
    look: Sequence[int] | None
    night: bool
    layers: bool
    whole: bool | None
    """By default, deep ground is left out only of a settlement, or of what was read from a world."""
    tint: str | None
    pack: PackLike | None


class Options(PictureOptions, total=False):
    """Those, the three that `Volume.png` names itself, and the options of films."""

    view: View
    width: int | None
    cut: int | None
    film: Literal["build", "turn", "run"] | None
    frames: int | None
    fps: float | None
    ticks: int | None


def as_pack(pack: PackLike | None) -> _native.Pack | None:
    if pack is None:
        return None
    if isinstance(pack, Pack):
        return pack._native
    return (Pack(pack) if isinstance(pack, str | os.PathLike) else Pack(*pack))._native


def prepare(options: Options, is_land: bool) -> _native.Drawing:
    """`is_land` says that what is drawn may be trimmed."""
    names = Options.__optional_keys__
    for name in options.keys() - names:
        raise TypeError(f"`{name}` is not an option of drawings; they are {', '.join(sorted(names))}")
    for name in ("width", "frames", "ticks"):
        if isinstance(value := options.get(name), int) and not 0 <= value < 2**32:
            raise InvalidError(f"{name} cannot be {value}")

    given: dict[str, object] = {**dict.fromkeys(names), "view": "se", "night": False, "layers": False, **options}
    if given["whole"] is None:
        given["whole"] = not is_land
    for name, place in (("stand", options.get("stand")), ("look", options.get("look"))):
        given[name] = None if place is None else as_pos(place)
    return _native.Drawing(given, as_pack(options.get("pack")))


def draw(
    volume: _native.Volume, medium: str, options: Options, story: _native.Story | None = None, strict: bool = False
) -> tuple[bytes, list[Loss]]:
    """A file's bytes, and what the pack lacked, which is also a `LossWarning`."""
    drawing = prepare(options, story is not None or volume.is_a_site())
    losses = account(drawing.lacking([volume]), "drawing", strict)
    return drawing.draw(volume, medium, story), losses


def medium_of(path: PathLike, options: Options) -> str | None:
    """The extension of a path that is to be drawn, and not written as blocks."""
    extension = os.path.splitext(path)[1][1:].lower()
    is_drawn = extension in ("png", "html", "gif") or (extension == "glb" and options.get("pack") is not None)
    return extension if is_drawn else None
