"""Hierarchical wave function collapse on arrays and volumes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InvalidError, Loss, LossWarning, TooLargeError, warn
from .geometry import SizeLike, sides, with_height
from .recipe import Layout, Recipe
from .volume import Volume

# A recipe's grids are text. From here on, 256 characters in a row are visible and have no meaning of their own.
FIRST_SYMBOL = 0x100
UNFILLED = "?"


@dataclass(frozen=True)
class Level:
    """One level of a hierarchy: elements that are placed whole, before the example's patterns fill the rest."""

    name: str
    elements: Sequence[ArrayLike | Volume]
    """Each needs a rim that the example can border. Masked cells of a `numpy.ma` array, and unset cells of a volume,
    are left for lower levels."""
    count: int | tuple[int, int] = 1
    """How many to place: exactly, or the fewest and the most."""
    within: str | None = None
    """An earlier level's name, "outside" or "anywhere". By default, the first level."""


class _UsualSize(int):
    """The 3 of a call that gives no `n`, which the recipe is left to choose."""


USUAL_N = _UsualSize(3)
PatternSize = int | Sequence[int] | Sequence[Sequence[int]]


@overload
def hwfc(
    example: Volume, size: SizeLike, *, n: PatternSize = ..., levels: Sequence[Level] = (), seed: int = 0, **settings: Any
) -> Volume: ...
@overload
def hwfc(
    example: ArrayLike,
    size: SizeLike,
    *,
    n: PatternSize = ...,
    levels: Sequence[Level] = (),
    seed: int = 0,
    **settings: Any,
) -> NDArray[Any]: ...
def hwfc(
    example: ArrayLike | Volume,
    size: SizeLike,
    *,
    n: PatternSize = USUAL_N,
    levels: Sequence[Level] = (),
    seed: int = 0,
    **settings: Any,
) -> NDArray[Any] | Volume:
    """A new array of `size`, made of the example's patterns of side `n`, around the elements of `levels`.

    Arrays are indexed ``[x, z]`` or ``[x, y, z]``, and hold up to 256 different values of any type. `settings` are an
    `hwfc` recipe's other keys, such as ``rotations=True``; they name a tile by its value as text. ``n=(2, 3)`` uses
    both sizes at once. ``start`` is a masked array of `size`, whose other cells are kept.

    If the example is a volume, so are the elements, ``start`` and the result, and blocks turn with their patterns. A
    `size` with no height has the example's.
    """
    if len({level.name for level in levels}) < len(levels):
        raise InvalidError("two levels have the same name")
    if n is not USUAL_N:
        settings["n"] = n
    start = settings.pop("start", None)
    others = [it for level in levels for it in level.elements] + ([] if start is None else [start])
    if any(isinstance(it, Volume) != isinstance(example, Volume) for it in others):
        raise InvalidError("the example, the elements and `start` must be all arrays or all volumes")
    if isinstance(example, Volume):
        return _of_volumes(example, size, levels, start, seed, settings)

    layout, values = _solve(example, size, levels, start, seed, settings, lambda value: {"name": str(value)})
    order = np.array([ord(symbol) - FIRST_SYMBOL for symbol in layout.symbols])
    solved: NDArray[Any] = values[order][layout.array].reshape(sides(size))
    return solved


def _of_volumes(
    example: Volume, size: SizeLike, levels: Sequence[Level], start: Any, seed: int, settings: dict[str, Any]
) -> Volume:
    # Blocks are turned in the release that builds are made in.
    usual = Volume()

    def names(volume: Any) -> NDArray[Any]:
        if volume.bounds is None:
            raise InvalidError("an example, an element or `start` has no blocks")
        if lost := len(volume.block_entities) + len(volume.entities):
            warn(f"patterns hold only blocks:\n  {Loss('block entities and entities', None, lost)}", LossWarning)
        volume = volume if volume.version == usual.version else volume.translated(usual.version)
        palette = np.array([block.removeprefix("minecraft:") for block in volume.palette])
        return np.ma.masked_array(palette[volume.array()], ~volume.mask())

    def tile(block: str) -> dict[str, Any]:
        return {"name": block, "turns": ":" not in block}

    given = sides(size)
    extent = given if len(given) == 3 else [given[0], example.size[1], given[1]]
    arrays = [replace(level, elements=[names(it) for it in level.elements]) for level in levels]
    fixed = None if start is None else names(start)
    layout, _ = _solve(np.ma.getdata(names(example)), extent, arrays, fixed, seed, settings, tile)
    solved = Volume.from_array(layout.array, layout.tiles)
    return solved if example.version == usual.version else solved.translated(example.version)


def _solve(
    example: ArrayLike,
    size: SizeLike,
    levels: Sequence[Level],
    start: ArrayLike | None,
    seed: int,
    settings: dict[str, Any],
    tile: Callable[[Any], dict[str, Any]],
) -> tuple[Layout, NDArray[Any]]:
    """Also gives the value of each symbol. `tile` gives a value's keys in the recipe."""
    sample = with_height(np.asarray(example))
    elements = [[with_height(np.ma.asarray(element)) for element in level.elements] for level in levels]
    starts = [] if start is None else [with_height(np.ma.asarray(start))]
    arrays = [it for group in [[sample], starts, *elements] for it in group]
    values = np.unique(np.concatenate([np.ma.compressed(it) for it in arrays]))
    if len(values) > 256:
        raise TooLargeError(f"the arrays hold {len(values)} different values, and the limit is 256")
    symbols = np.array([chr(FIRST_SYMBOL + index) for index in range(len(values))])

    def text(array: NDArray[Any]) -> str:
        known = symbols[np.searchsorted(values, np.where(np.ma.getmaskarray(array), values[0], np.ma.getdata(array)))]
        layers = np.where(np.ma.getmaskarray(array), UNFILLED, known).transpose(1, 2, 0)
        return "\n\n".join("\n".join("".join(row) for row in layer) for layer in layers)

    tables = [
        {"name": level.name, "element": [{"grid": text(it)} for it in group]}
        | ({"within": level.within} if level.within else {})
        for level, group in zip(levels, elements, strict=True)
    ]
    recipe = Recipe.parse('generator = "hwfc"\nexample = "example"').with_file("example", text(sample))
    if starts:
        recipe = recipe.with_file("start", text(starts[0])).with_settings(start="start")
    recipe = recipe.with_settings(
        settings,
        tiles={symbol: tile(value) for symbol, value in zip(symbols, values, strict=True)},
        level=tables,
        count={level.name: level.count for level in levels},
    )
    return recipe.generate(size, seed), values
