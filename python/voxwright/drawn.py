"""A layout that somebody drew, fitted to a site."""

import numpy as np

from .errors import InvalidError
from .recipe import Generator, Layout, Request

_LARGEST_TILE = 16
"""In blocks. A larger tile would be a quarter with an avenue, not a street or a house."""
_USUAL_TILE = 10


def tile_size(layout: Layout, width: int, depth: int) -> str:
    """The blocks in one tile: those that give the site the layout's own tiles, unless they would be too large."""
    if layout.array.ndim != 2:
        raise InvalidError("a settlement's layout is flat, and indexed [x, z]")
    sides = (max(side // tiles, 1) for side, tiles in zip((width, depth), layout.array.shape, strict=True))
    return "x".join(str(side if side <= _LARGEST_TILE else _USUAL_TILE) for side in sides)


def stretched(layout: Layout) -> Generator:
    """Gives the layout at any size. Its roads stay one tile wide, and join where they did."""

    def answer(request: Request) -> Layout:
        xs, zs = (np.arange(new) * old // new for old, new in zip(layout.array.shape, request.shape, strict=True))
        cells = layout.array[np.ix_(xs, zs)]
        if "road" in layout.tiles:
            road = layout.tiles.index("road")
            for x, z in np.argwhere(cells == road):
                cells[x, z] = _beside(layout, road, (xs[x], zs[z]), (_side(xs, x), _side(zs, z)))
        return Layout(cells, layout.tiles, layout.symbols)

    return answer


def _side(sources: np.ndarray, index: int) -> int:
    """-1, 0 or 1: whether a tile lies before, at or after the middle of those that come from the same one."""
    same = np.flatnonzero(sources == sources[index])
    return int(np.sign(index - same[len(same) // 2]))


def _beside(layout: Layout, road: int, source: tuple[int, int], side: tuple[int, int]) -> int:
    """What lies on one side of a road's tile. The road runs on from its middle to its neighbours and the edge."""
    (x, z), (east, south) = source, side
    padded = np.pad(layout.array, 1, mode="edge")
    for tile in (padded[x + 1 + east, z + 1], padded[x + 1, z + 1 + south], padded[x + 1 + east, z + 1 + south]):
        if tile != road:
            return int(tile)
    return road
