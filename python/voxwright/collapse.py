"""Hierarchical wave function collapse on arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InvalidError, TooLargeError
from .geometry import SizeLike, sides, with_height
from .recipe import Recipe

# A recipe's grids are text. From here on, 256 characters in a row are visible and have no meaning of their own.
FIRST_SYMBOL = 0x100
UNFILLED = "?"


@dataclass(frozen=True)
class Level:
    """One level of a hierarchy: elements that are placed whole, before the example's patterns fill the rest."""

    name: str
    elements: Sequence[ArrayLike]
    """Each needs a rim that the example can border. Masked cells of a `numpy.ma` array are left for lower levels."""
    count: int | tuple[int, int] = 1
    """How many to place: exactly, or the fewest and the most."""
    within: str | None = None
    """An earlier level's name, "outside" or "anywhere". By default, the first level."""


def hwfc(
    example: ArrayLike,
    size: SizeLike,
    *,
    n: int | Sequence[int] = 3,
    levels: Sequence[Level] = (),
    seed: int = 0,
    **settings: Any,
) -> NDArray[Any]:
    """A new array of `size`, made of the example's patterns of side `n`, around the elements of `levels`.

    Arrays are indexed ``[x, z]`` or ``[x, y, z]``, and hold up to 256 different values of any type. `settings` are an
    `hwfc` recipe's other keys, such as ``rotations=True``; they name a tile by its value as text.
    """
    sample = with_height(np.asarray(example))
    elements = [[with_height(np.ma.asarray(element)) for element in level.elements] for level in levels]
    values = np.unique(np.concatenate([np.ma.compressed(it) for group in [[sample], *elements] for it in group]))
    if len(values) > 256:
        raise TooLargeError(f"the arrays hold {len(values)} different values, and the limit is 256")
    if len({level.name for level in levels}) < len(levels):
        raise InvalidError("two levels have the same name")
    symbols = np.array([chr(FIRST_SYMBOL + index) for index in range(len(values))])

    def text(array: NDArray[Any]) -> str:
        known = symbols[np.searchsorted(values, np.ma.filled(array, values[0]))]
        layers = np.where(np.ma.getmaskarray(array), UNFILLED, known).transpose(1, 2, 0)
        return "\n\n".join("\n".join("".join(row) for row in layer) for layer in layers)

    tables = [
        {"name": level.name, "element": [{"grid": text(it)} for it in group]}
        | ({"within": level.within} if level.within else {})
        for level, group in zip(levels, elements, strict=True)
    ]
    recipe = Recipe.parse('generator = "hwfc"\nexample = "example"').with_file("example", text(sample))
    recipe = recipe.with_settings(
        settings,
        n=n,
        tiles={symbol: {"name": str(value)} for symbol, value in zip(symbols, values, strict=True)},
        level=tables,
        count={level.name: level.count for level in levels},
    )
    layout = recipe.generate(size, seed)
    order = np.array([ord(symbol) - FIRST_SYMBOL for symbol in layout.symbols])
    solved: NDArray[Any] = values[order][layout.array].reshape(sides(size))
    return solved
