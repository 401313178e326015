"""Positions and boxes, and arrays on their way to and from the native half. x runs east, y up and z south."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from .errors import InvalidError

Pos = tuple[int, int, int]
BoxLike = Sequence[Sequence[int]] | str
"""Two opposite corners, both inside, or text such as ``"0,60,0:127,120,127"``."""
SizeLike = Sequence[int] | str
"""``(x, z)``, ``(x, y, z)``, or text such as ``"128x96"``."""


class Box(NamedTuple):
    """The blocks from `min` to `max`, both included."""

    min: Pos
    max: Pos

    @property
    def size(self) -> Pos:
        """The number of blocks along each axis."""
        return as_pos([high - low + 1 for low, high in zip(self.min, self.max, strict=True)])


def as_pos(coordinates: Sequence[int]) -> Pos:
    try:
        x, y, z = (int(np.int32(value.__index__())) for value in coordinates)
    except (AttributeError, OverflowError, TypeError, ValueError):
        raise InvalidError(f"{coordinates!r} is not a position; give x, y and z as whole numbers") from None
    return x, y, z


def as_box(box: BoxLike) -> Box:
    try:
        corners = [[int(it) for it in corner.split(",")] for corner in box.split(":")] if isinstance(box, str) else box
        first, last = map(as_pos, corners)
    except (TypeError, ValueError):
        raise InvalidError(f"{box!r} is not a box; give two corners, as in ((0, 0, 0), (15, 7, 15))") from None
    return Box(as_pos(list(map(min, first, last))), as_pos(list(map(max, first, last))))


def sides(size: SizeLike) -> list[int]:
    """The two or three sides of a size."""
    words = size.lower().split("x") if isinstance(size, str) else [str(side) for side in np.ravel(size)]
    if len(words) not in (2, 3) or not all(word.strip().isdecimal() and 0 < int(word) < 2**31 for word in words):
        raise InvalidError(f"{size!r} is not a size; give (x, z) or (x, y, z), each at least 1")
    return [int(word) for word in words]


def as_cells(size: SizeLike) -> Pos:
    """A flat size has a height of 1."""
    given = sides(size)
    return as_pos(given if len(given) == 3 else [given[0], 1, given[1]])


def unpack(cells: bytearray, size: Sequence[int], dtype: DTypeLike) -> NDArray[Any]:
    """A view of the native half's cells, indexed ``[x, y, z]``."""
    x, y, z = size
    return np.frombuffer(cells, dtype).reshape(y, z, x).transpose(2, 0, 1)


def unpack_map(cells: bytearray, size: Sequence[int], dtype: DTypeLike) -> NDArray[Any]:
    """As `unpack`, but a flat map is indexed ``[x, z]``."""
    array = unpack(cells, size, dtype)
    return array[:, 0, :] if size[1] == 1 else array


def pack(array: NDArray[Any], dtype: DTypeLike) -> bytes:
    return array.transpose(1, 2, 0).astype(dtype, order="C").tobytes()


def with_height(array: NDArray[Any]) -> NDArray[Any]:
    """An array indexed ``[x, y, z]``, from that or from one indexed ``[x, z]``."""
    if array.ndim not in (2, 3) or array.size == 0:
        raise InvalidError(f"an array of shape {array.shape} is not indexed [x, y, z] or [x, z]")
    return array if array.ndim == 3 else array[:, None, :]


def as_indices(array: ArrayLike, count: int, into: str) -> NDArray[Any]:
    """Checks that every cell indexes a list of `count` things."""
    cells = with_height(np.asarray(array))
    if cells.dtype.kind not in "biu":
        raise InvalidError(f"an array of {cells.dtype} cannot index the {into}; it needs whole numbers")
    if cells.min() < 0 or cells.max() >= count:
        raise InvalidError(f"the array holds {cells.min()} to {cells.max()}, but the {into} has {count} entries")
    return cells
