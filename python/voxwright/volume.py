"""Blocks in space, and their files."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from .drawing import Options, PictureOptions, View, draw, medium_of
from .errors import InvalidError, Loss, account
from .geometry import Box, BoxLike, Pos, as_box, as_indices, as_pos, pack, unpack, with_height

if TYPE_CHECKING:
    from typing_extensions import Unpack

AIR = "minecraft:air"

Tags = dict[str, Any]
"""NBT. Bytes, shorts, longs, floats and arrays are numpy's types; `int`, `float`, `str`, `list` and `dict` are the rest."""
Paint = str | Sequence[float] | NDArray[Any] | None
"""A block, one of Evocraft's names, or a colour."""


class BlockEntity(NamedTuple):
    """A copy of one block's extra data, such as a chest's items."""

    id: str
    tags: Tags


class Entity(NamedTuple):
    """A copy of a mob, an item frame or another entity."""

    id: str
    position: tuple[float, float, float]
    tags: Tags


class Finding(NamedTuple):
    """A fault that a player would notice, or a patch of the same fault."""

    fault: str
    at: Pos
    block: str
    blocks: int
    message: str


class _Label:
    """One of the texts that a file keeps beside its blocks."""

    def __init__(self, index: int) -> None:
        self.index = index

    def __get__(self, volume: "Volume | None", owner: object = None) -> str | None:
        return volume._native.labels()[self.index] if volume else None

    def __set__(self, volume: "Volume", text: str | None) -> None:
        labels = volume._native.labels()
        labels[self.index] = text
        volume._native.set_labels(labels)


class Volume:
    """Blocks, block entities and entities of one Minecraft release.

    A block is text, such as ``"oak_stairs[facing=east]"``. It is checked against the release, and completed with the
    game's defaults. A cell that holds None is unset, and leaves the world alone when it is placed; air is a block.
    Methods whose names end in "ed" give a new volume.
    """

    name, author, description = _Label(0), _Label(1), _Label(2)

    def __init__(self, version: str | None = None) -> None:
        """An empty volume, by default for 1.21.11."""
        self._native = _native.Volume(version)

    @classmethod
    def _of(cls, native: _native.Volume) -> "Volume":
        volume = cls.__new__(cls)
        volume._native = native
        return volume

    @classmethod
    def from_array(
        cls,
        array: ArrayLike,
        palette: Sequence[Paint] | NDArray[Any],
        origin: Sequence[int] = (0, 0, 0),
        *,
        mask: ArrayLike | None = None,
        version: str | None = None,
    ) -> "Volume":
        """The blocks of an array indexed ``[x, y, z]``, with its first cell at `origin`.

        Cells are unset where the palette has None, or where `mask` is false. Besides blocks, the palette may hold
        Evocraft's names, such as ``"SLIME"``, and colours, which become the nearest concrete or terracotta. A colour is
        ``"#rrggbb"``, or red, green and blue as integers up to 255 or floats up to 1; with an opacity of 0 it is air.
        """
        volume = cls(version)
        blocks = _blocks_of(palette, volume._native)
        cells = as_indices(array, len(blocks), "palette")
        if mask is not None:
            kept = with_height(np.asarray(mask, bool))
            if kept.shape != cells.shape:
                raise InvalidError(f"the mask's shape is {kept.shape}, but the array's is {cells.shape}")
            cells, blocks = np.where(kept, cells, np.uint32(len(blocks))), [*blocks, None]
        first = as_pos(origin)
        last = as_pos([low + side - 1 for low, side in zip(first, cells.shape, strict=True)])
        volume._native = volume._native.with_array((first, last), blocks, pack(cells, np.uint32))
        return volume

    @property
    def version(self) -> str:
        """The release that the blocks belong to, such as ``"1.21.11"``."""
        return self._native.version()

    @property
    def bounds(self) -> Box | None:
        """The enclosing box, or None while nothing has been set."""
        corners = self._native.bounds()
        return as_box(corners) if corners else None

    @property
    def origin(self) -> Pos:
        """The lowest corner: where ``array()[0, 0, 0]`` lies."""
        return self.bounds.min if self.bounds else (0, 0, 0)

    @property
    def size(self) -> Pos:
        """The number of cells along x, y and z."""
        return self.bounds.size if self.bounds else (0, 0, 0)

    @property
    def block_count(self) -> int:
        """The number of blocks other than air."""
        return self._native.block_count()

    def counts(self) -> dict[str, int]:
        """How many cells hold each block."""
        return dict(self._native.counts())

    @property
    def palette(self) -> list[str]:
        """What `array` indexes: air, then the other blocks in use, sorted. It is worked out afresh each time."""
        return [AIR, *sorted(self.counts().keys() - {AIR})]

    def array(self) -> NDArray[np.uint32]:
        """A copy of the cells, indexed ``[x, y, z]`` from `origin`, that indexes `palette`. Unset cells read as air."""
        # Another thread may change the volume between these calls, but not its copy.
        still = self.copy()
        numbers = {block: number for number, block in enumerate(still.palette)}
        return unpack(still._native.array(numbers), still.size, np.uint32)

    def mask(self) -> NDArray[np.bool_]:
        """Which cells of `array` are set."""
        still = self.copy()
        return unpack(still._native.array(dict.fromkeys(still.counts(), 1)), still.size, np.uint32).astype(bool)

    def __getitem__(self, pos: Sequence[int]) -> str | None:
        return self._native.get(as_pos(pos))

    def __setitem__(self, pos: Sequence[int], block: str | None) -> None:
        at = as_pos(pos)
        self._native.fill((at, at), block)

    def fill(self, box: BoxLike, block: str | None) -> None:
        """Sets, or with None unsets, every cell of a box. The block entities in it are removed."""
        self._native.fill(as_box(box), block)

    def replace(self, old: str, new: str | None) -> int:
        """Replaces a block, or with None unsets it, and tells how many cells held it.

        `old` matches whatever the properties that it leaves out. A block entity stays if its block keeps its name.
        """
        name, *properties = _words(old if ":" in old.split("[")[0] else f"minecraft:{old}")
        found = {
            block: count
            for block, count in self.counts().items()
            if _words(block)[0] == name and set(properties) <= set(_words(block))
        }
        if new is None:
            self._native = self._native.without(list(found))
        else:
            self._native.replace(dict.fromkeys(found, new))
        return sum(found.values())

    def paste(self, other: "Volume", at: Sequence[int] | None = None) -> None:
        """Copies in what `other` holds, with its lowest corner `at` a position, or else at its own coordinates."""
        moved = other.copy() if at is None else other.moved_to(at)
        self._native.paste((moved if moved.version == self.version else moved.translated(self.version))._native)

    def copy(self) -> "Volume":
        """A copy, which takes no memory until either is changed."""
        return Volume._of(self._native.copy())

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> "Volume":
        return self.copy()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_native": self._native.to_parcel()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _native=_native.Volume.from_parcel(state["_native"]))

    def moved_to(self, corner: Sequence[int]) -> "Volume":
        """A copy whose lowest corner is here. Positions stored in tags move with it."""
        return Volume._of(self._native.moved_to(as_pos(corner)))

    def cropped(self, box: BoxLike) -> "Volume":
        """What lies in a box, at the same coordinates."""
        return Volume._of(self._native.cropped(as_box(box)))

    def turned(self, degrees: int = 0, mirror: Literal["x", "z"] | None = None) -> "Volume":
        """A copy with the same lowest corner, mirrored and then turned clockwise. Mirror "x" swaps east and west."""
        if degrees % 90:
            raise InvalidError(f"cannot turn by {degrees} degrees; give a multiple of 90")
        turned, doubts = self._native.turned(degrees // 90 % 4, mirror)
        account(doubts, "turning")
        return Volume._of(turned)

    def translated(self, version: str, *, strict: bool = False) -> "Volume":
        """A copy for another release. What that lacks is a `LossWarning`, or an error if `strict`."""
        translated, losses = self._native.translated(version)
        account(losses, f"translating to {version}", strict)
        return Volume._of(translated)

    def block_entity(self, pos: Sequence[int]) -> BlockEntity | None:
        """The extra data of the block here."""
        found = self._native.block_entity(as_pos(pos))
        return BlockEntity(*found) if found else None

    @property
    def block_entities(self) -> dict[Pos, BlockEntity]:
        """Every block entity, by position."""
        return {as_pos(at): it for at in self._native.block_entity_positions() if (it := self.block_entity(at))}

    def set_block_entity(self, pos: Sequence[int], id: str, tags: Mapping[str, Any] | str) -> None:
        """Gives the block here its extra data, as a dict or as SNBT text."""
        self._native.set_block_entity(as_pos(pos), _full(id), tags if isinstance(tags, str) else dict(tags))

    def remove_block_entity(self, pos: Sequence[int]) -> None:
        """Takes away a block's extra data, and leaves the block."""
        self._native.remove_block_entity(as_pos(pos))

    @property
    def entities(self) -> list[Entity]:
        """Every entity. Riders are in their vehicle's tags."""
        return [Entity(id, (x, y, z), tags) for id, (x, y, z), tags in self._native.entities()]

    def add_entity(self, id: str, position: Sequence[float], tags: Mapping[str, Any] | str = "{}") -> None:
        """Adds an entity with its feet at `position`."""
        self._native.add_entity(_full(id), position, tags if isinstance(tags, str) else dict(tags))

    def remove_entities(self, is_unwanted: Callable[[Entity], object]) -> int:
        """Takes out some entities, and tells how many."""
        return self._native.remove_entities([bool(is_unwanted(entity)) for entity in self.entities])

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        version: str | None = None,
        format: str | None = None,
        strict: bool = False,
        namespace: str | None = None,
        **options: "Unpack[Options]",
    ) -> list[Loss]:
        """Writes the format that the extension names, or a save if the path ends in ``/``.

        A ``.png``, ``.html`` or ``.gif`` is drawn, with the command's `options`, and so is a ``.glb`` with a `pack`.
        What the format or release cannot hold is a `LossWarning`. If `strict` it is an error, and nothing is written.
        With a `namespace`, a datapack's function is ``NAMESPACE:build``.
        """
        if format is None and (medium := medium_of(path, options)):
            data, losses = draw(self._native, medium, options, strict=strict)
            _native.Drawing.write(os.fspath(path), data)
            return losses
        if options:
            raise TypeError(f"{', '.join(options)}: these are options of drawings, and {path} is none")
        return account(self._native.save(os.fspath(path), version, format, strict, namespace), f"writing {path}")

    def png(
        self, view: View = "se", *, width: int | None = None, cut: int | None = None, **options: "Unpack[PictureOptions]"
    ) -> bytes:
        """A picture from a corner, the top or the street, without the blocks above y = `cut`."""
        return draw(self._native, "png", cast(Options, {**options, "view": view, "width": width, "cut": cut}))[0]

    def audit(self, ground: "Volume | None" = None) -> list[Finding]:
        """Doors and beds out of reach, dark rooms, loose blocks and the like, apart from those that `ground` had."""
        found = json.loads(self._native.audit(ground._native if ground else None))
        return [Finding(it["fault"], as_pos(it["at"]), it["block"], it["blocks"], text) for it, text in found]

    def _repr_png_(self) -> bytes | None:
        return self.png(width=800) if self.bounds else None

    def __repr__(self) -> str:
        return (
            f"<Volume of {'x'.join(map(str, self.size))} at {self.origin}, {self.block_count} blocks, {self.version}>"
        )


def load(path: str | os.PathLike[str], *, strict: bool = False) -> Volume:
    """Reads a file in any format. What a volume cannot hold is a `LossWarning`, or an error if `strict`."""
    native, losses = _native.Volume.load(os.fspath(path))
    account(losses, f"reading {path}", strict)
    return Volume._of(native)


def _colour(paint: Paint) -> list[int]:
    """Red, green, blue and opacity, from 0 to 255."""
    try:
        channels = np.array(list(bytes.fromhex(paint[1:])) if isinstance(paint, str) else paint)
        if channels.dtype.kind == "f" and channels.max() <= 1:
            channels = channels * 255
        if channels.shape in ((3,), (4,)) and 0 <= channels.min() <= channels.max() <= 255:
            return [*map(round, channels.tolist()), 255][:4]
    except (TypeError, ValueError):
        pass
    raise InvalidError(f"{paint!r} is neither a block nor a colour")


def _blocks_of(palette: Sequence[Paint] | NDArray[Any], volume: _native.Volume) -> list[str | None]:
    """The game knows some of Evocraft's names too. They are Evocraft's if the palette has one that it does not know."""
    names = [paint for paint in palette if isinstance(paint, str)]
    is_evocrafts = any(volume.of_evocraft(name) and not volume.is_block(name) for name in names)

    blocks: list[str | None] = []
    for paint in palette:
        if paint is None:
            blocks.append(None)
        elif isinstance(paint, str) and not paint.startswith("#"):
            blocks.append((volume.of_evocraft(paint) if is_evocrafts else None) or paint)
        else:
            blocks.append(_native.Volume.coloured(_colour(paint)))
    return blocks


def _words(block: str) -> list[str]:
    """A block's name, then each of its properties."""
    return block.replace("[", " ").replace("]", " ").replace(",", " ").split()


def _full(name: str) -> str:
    return name if ":" in name else f"minecraft:{name}"
