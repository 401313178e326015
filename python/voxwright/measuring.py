"""The metrics of 3D mazes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from .errors import InvalidError

# The native half reads these as they lie.
DIRECT = frozenset(map(np.dtype, [np.bool_, np.uint8, np.int8, np.int64]))


@dataclass(slots=True)
class Metrics:
    """What `measure` finds: an `int` in each field for one maze, and an array for a batch."""

    diameter: Any
    """The length of the longest shortest path, or 0 if a player can stand nowhere."""
    jumps: Any
    """The jumps along that path."""


def measure(mazes: ArrayLike) -> Metrics:
    """The exact diameter of a maze indexed ``[x, y, z]``, or of each of a batch indexed ``[maze, x, y, z]``.

    1 is solid and 0 air, and so are a dungeon's chests (2) and enemies (3). A large batch uses every core.
    """
    try:
        cells = np.asarray(mazes)
    except ValueError:
        raise InvalidError("the mazes of a batch must have one size") from None
    if cells.dtype not in DIRECT:
        if cells.dtype.kind not in "iuf" or not np.isin(cells, range(4)).all():
            raise InvalidError("a maze holds 0 for air, 1 for solid, and perhaps 2 and 3")
        cells = cells.astype(np.uint8)

    if cells.ndim == 3:
        return Metrics(*_native.measure(cells.tobytes(), cells.shape))
    if cells.ndim != 4:
        raise InvalidError(f"an array of shape {cells.shape} is not indexed [x, y, z] or [maze, x, y, z]")
    return Metrics(*np.frombuffer(_native.measure_all(cells.tobytes(), cells.shape), np.int32).reshape(-1, 2).T)
