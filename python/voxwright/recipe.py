"""Recipes, and the maps of tiles that their generators make."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from .errors import InvalidError
from .geometry import Pos, SizeLike, as_cells, as_indices, as_pos, pack, unpack_map, with_height

Tiles = tuple[Sequence[int], bytearray, list[tuple[str, str]]]


class Layout:
    """A map of named tiles. Its `array` indexes `tiles`, as ``[x, z]`` if it is flat and else as ``[x, y, z]``."""

    def __init__(self, array: ArrayLike, tiles: Sequence[str], symbols: str | None = None) -> None:
        """`symbols` has a character for each tile, for printing. By default they are the tiles' initials."""
        self.tiles = list(tiles)
        self.symbols = symbols or "".join(name[:1] or "?" for name in self.tiles)
        if not len(self.symbols) == len(self.tiles) <= 256:
            raise InvalidError("a layout has at most 256 tiles, and one symbol for each")
        cells = as_indices(array, len(self.tiles), "list of tiles")
        self.array: NDArray[np.uint8] = (cells[:, 0, :] if cells.shape[1] == 1 else cells).astype(np.uint8)

    @classmethod
    def _of(cls, tiles: Tiles) -> "Layout":
        size, cells, legend = tiles
        return cls(unpack_map(cells, size, np.uint8), [name for name, _ in legend], "".join(it for _, it in legend))

    def __str__(self) -> str:
        layers = np.array(list(self.symbols))[with_height(self.array)].transpose(1, 2, 0)
        return "\n\n".join("\n".join("".join(row) for row in layer) for layer in layers)

    def __repr__(self) -> str:
        return f"<Layout of {'x'.join(map(str, self.array.shape))}: {', '.join(self.tiles)}>"


@dataclass(frozen=True, eq=False)
class Land:
    """The ground under each tile of a map, indexed ``[x, z]``. The built-in networks sense nothing that is not here."""

    height: NDArray[np.float32]
    """The mean y of the surface."""
    rise_x: NDArray[np.float32]
    """The rise for each block along x, whichever way."""
    rise_z: NDArray[np.float32]
    levelling: NDArray[np.float32]
    """The blocks that would be dug or filled in each column, to make the tile level."""
    roughness: NDArray[np.float32]
    """The share of the place's tiles that need less levelling."""
    water: NDArray[np.float32]
    """The share that is under water."""
    obstacles: NDArray[np.float32]
    """The share that is built on, hollow, or too low for a house."""
    reach: NDArray[np.float32]
    """0 at the settlement's centre, and 1 at the edge of its houses. Beyond that, a town's ground reads as level."""
    to_road: NDArray[np.uint8]
    """The tiles to the nearest one that has a road already."""
    ring: NDArray[np.uint8]
    """The ring of wall that it lies inside, from 1; else 0."""

    @property
    def slope(self) -> NDArray[np.float32]:
        """The rise for each block in the steepest direction."""
        return np.hypot(self.rise_x, self.rise_z)

    @classmethod
    def _of(cls, tiles: bytearray, size: Sequence[int]) -> "Land":
        width, _, depth = size
        *ground, to_road, ring = np.frombuffer(tiles, np.float32).reshape(-1, depth, width, 10)[0].T
        return cls(*ground, to_road.astype(np.uint8), ring.astype(np.uint8))  # type: ignore[call-arg]


@dataclass(frozen=True)
class Request:
    """One map that a generator is asked for."""

    size: Pos
    """Tiles along x, y and z."""
    seed: int
    """The source of all randomness."""
    blocked: NDArray[np.bool_]
    """Cells that the site has taken, such as water and cliffs. What is put in them is ignored."""
    settings: dict[str, Any]
    """The recipe's keys, apart from those that every recipe may have."""
    land: Land | None = None
    """The ground under the map, when it is for a site."""

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the array to answer with."""
        return self.blocked.shape


Generator = Callable[[Request], Layout]
"""Makes a map of exactly the requested shape. Any generator can be a node of a MCHAMR tree."""


def adapt(generator: Generator) -> Callable[..., object]:
    """A generator as the native half calls it."""

    def answer(size: Sequence[int], seed: int, blocked: bytearray | None, settings: str, land: bytearray | None) -> object:
        cells = unpack_map(blocked or bytearray(int(np.prod(size))), size, np.bool_)
        layout = generator(Request(as_pos(size), seed, cells, json.loads(settings), Land._of(land, size) if land else None))
        if not isinstance(layout, Layout) or layout.array.shape != cells.shape:
            raise InvalidError(f"a generator gave {layout!r}, where a Layout of shape {cells.shape} is needed")
        return size, pack(with_height(layout.array), np.uint8), list(zip(layout.tiles, layout.symbols, strict=True))

    return answer


class Recipe:
    """A generator and its settings. Its methods give changed copies."""

    def __init__(self, name: str | os.PathLike[str]) -> None:
        """Opens a TOML file, or a built-in recipe such as ``"town"``."""
        self._native = _native.Recipe.open(os.fspath(name))

    @classmethod
    def _of(cls, native: _native.Recipe) -> "Recipe":
        recipe = cls.__new__(cls)
        recipe._native = native
        return recipe

    @classmethod
    def parse(cls, toml: str) -> "Recipe":
        """Reads a recipe's text. Files that it names are looked for in the working folder."""
        return cls._of(_native.Recipe.parse(toml))

    def with_settings(self, settings: Mapping[str, Any] | None = None, /, **more: Any) -> "Recipe":
        """Changes settings, as ``--set`` does. A dotted key reaches into tables."""
        native = self._native
        for key, value in {**(settings or {}), **more}.items():
            native = native.with_setting(key, _toml(value))
        return Recipe._of(native)

    def with_file(self, name: str, contents: str | bytes) -> "Recipe":
        """Supplies an example, a schematic or another recipe that this one calls `name`, with no file on disk."""
        return Recipe._of(self._native.with_file(name, contents.encode() if isinstance(contents, str) else contents))

    def generate(self, size: SizeLike, seed: int = 0) -> Layout:
        """Runs the recipe's own generator for `size` tiles, with no site and no repair of its streets."""
        return Layout._of(self._native.generate(as_cells(size), seed))

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_native": self._native.to_parcel()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _native=_native.Recipe.from_parcel(state["_native"]))

    def __repr__(self) -> str:
        return f"<Recipe {self._native.name()}>"


RecipeLike = Recipe | str | os.PathLike[str]


def as_recipe(recipe: RecipeLike, settings: Mapping[str, Any] | None = None) -> Recipe:
    return (recipe if isinstance(recipe, Recipe) else Recipe(recipe)).with_settings(settings)


def _toml(value: object) -> str:
    if isinstance(value, np.generic | np.ndarray):
        return _toml(value.tolist())
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_toml(str(key))} = {_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml, value)) + "]"
    if isinstance(value, os.PathLike):
        return _toml(os.fspath(value))
    if isinstance(value, str | int | float):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    raise InvalidError(f"{value!r} cannot be a recipe's setting")
