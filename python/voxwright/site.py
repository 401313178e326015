"""The ground that a settlement is planned on."""

import os
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from .errors import InvalidError
from .geometry import Box, BoxLike, Pos, SizeLike, as_box, as_pos, sides
from .volume import Volume
from .world import World

# As `python/src/site.rs` writes each column.
COLUMN = np.dtype(
    [("ground", "i4"), ("surface", "i4"), ("slope", "f4")]
    + [("water", "u1"), ("shore", "u1"), ("obstacle", "u1"), ("is_wooded", "?"), ("is_snowy", "?")]
)
SKY = 64


class Site:
    """What a surveyor knows of each column. Its arrays are read-only, and indexed ``[x, z]`` from `origin`."""

    WATERS = (None, "pond", "river", "sea")
    OBSTACLES = (None, "building", "lava", "hollow", "void", "kept out")

    def __init__(self, ground: Volume, biome: str | None = None) -> None:
        """Surveys these blocks. A build stays within their bounds, so they should include the air above the ground."""
        self._native = _native.Site(ground._native, biome)

    @classmethod
    def _of(cls, native: _native.Site) -> "Site":
        site = cls.__new__(cls)
        site._native = native
        return site

    @classmethod
    def terrain(cls, kind: str = "flat", size: SizeLike = (144, 144), *, seed: int = 0) -> "Site":
        """Made ground, such as ``"hills"``, ``"river"`` or ``"coast"``."""
        x, *_, z = sides(size)
        return cls._of(_native.Site.terrain(kind, (x, z), seed))

    @classmethod
    def read(cls, world: World, box: BoxLike | None = None, *, dimension: str | None = None) -> "Site":
        """A box of a world, or a GDMC server's build area at the world's full height."""
        return cls._of(_native.World(os.fspath(world), dimension).survey(None if box is None else as_box(box)))

    @classmethod
    def from_heights(
        cls,
        heights: ArrayLike,
        *,
        water_level: int | None = None,
        corner: Sequence[int] = (0, 0),
        biome: str = "plains",
    ) -> "Site":
        """Grassland whose top block at ``[x, z]`` from `corner` has this y, flooded up to `water_level`."""
        top = np.asarray(heights)
        if top.ndim != 2 or top.size == 0 or top.dtype.kind not in "iu" or top.min() < -2032 or top.max() > 2031:
            raise InvalidError("heights are whole numbers from -2032 to 2031, indexed [x, z]")
        top, bottom = top.astype(np.int16)[:, None, :], int(top.min()) - 8
        water = bottom if water_level is None else water_level
        y = np.arange(bottom, max(int(top.max()), water) + SKY, dtype=np.int16)[None, :, None]
        layers = {
            "stone": y < top - 3,
            "dirt": y < top,
            "grass_block": (y == top) & (top >= water),
            "sand": y == top,
            "water": y <= water,
        }
        cells = np.select(list(layers.values()), list(np.arange(1, 6, dtype=np.uint8)), np.uint8(0))
        return cls(Volume.from_array(cells, ["air", *layers], as_pos([corner[0], bottom, corner[-1]])), biome)

    @property
    def bounds(self) -> Box:
        """The box within which a build stays."""
        return as_box(self._native.bounds())

    @property
    def origin(self) -> Pos:
        """The lowest corner."""
        return self.bounds.min

    @property
    def biome(self) -> str:
        """The commonest biome."""
        return self._native.biome()

    @property
    def volume(self) -> Volume:
        """A copy of the ground's blocks."""
        return Volume._of(self._native.volume())

    @cached_property
    def _columns(self) -> NDArray[Any]:
        x, _, z = self.bounds.size
        return np.frombuffer(self._native.columns(), COLUMN).reshape(z, x).T

    @property
    def heights(self) -> NDArray[np.int32]:
        """The y of the highest block of ground, under any plants; under water, of the bed."""
        return self._columns["ground"]

    @property
    def surface(self) -> NDArray[np.int32]:
        """The y of the highest water, or the height on dry land."""
        return self._columns["surface"]

    @property
    def slope(self) -> NDArray[np.float32]:
        """The rise for each block in the steepest direction."""
        return self._columns["slope"]

    @property
    def water(self) -> NDArray[np.uint8]:
        """An index into `WATERS`: 0 on dry land."""
        return self._columns["water"]

    @property
    def shore(self) -> NDArray[np.uint8]:
        """On land, the blocks to the nearest river or sea; on water, to the nearest land. At most 255."""
        return self._columns["shore"]

    @property
    def obstacles(self) -> NDArray[np.uint8]:
        """An index into `OBSTACLES`: 0 where nothing keeps builders off."""
        return self._columns["obstacle"]

    @property
    def is_wooded(self) -> NDArray[np.bool_]:
        """Where a tree or its crown stands."""
        return self._columns["is_wooded"]

    @property
    def is_snowy(self) -> NDArray[np.bool_]:
        """Where snow or ice lies."""
        return self._columns["is_snowy"]

    def __getstate__(self) -> dict[str, Any]:
        state = vars(self) | {"_native": self._native.to_parcel()}
        state.pop("_columns", None)
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _native=_native.Site.from_parcel(state["_native"]))

    def _repr_png_(self) -> bytes | None:
        return self.volume._repr_png_()

    def __repr__(self) -> str:
        x, _, z = self.bounds.size
        return f"<Site of {x}x{z} at {self.origin}, {self.biome}>"
