"""PCGNN: a network, evolved by NEAT and novelty search, that rewrites a level tile by tile."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from .geometry import SizeLike, as_cells, unpack_map
from .recipe import Layout, RecipeLike, as_recipe

Fitness = Callable[[NDArray[np.uint8]], float]
"""Scores one level from 0 to 1. The level indexes the recipe's `tiles`, as ``[x, z]`` if it is flat."""


class Model:
    """A trained generator. It makes levels of any size, and can be one of `build`'s `generators`."""

    def __init__(self, name: str | os.PathLike[str]) -> None:
        """Opens a model file, or a built-in model such as ``"paper-layout"``."""
        self._native = _native.Model(os.fspath(name))

    @property
    def fitness(self) -> float:
        """Its fitness in the last generation of training."""
        return self._native.fitness()

    def generate(self, size: SizeLike, seed: int = 0) -> Layout:
        """One level of `size` tiles."""
        return Layout._of(self._native.generate(as_cells(size), seed))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the model as JSON, for a recipe's `model` key."""
        self._native.save(path)

    def __repr__(self) -> str:
        return f"<Model of fitness {self.fitness:.3f}>"


def train(
    recipe: RecipeLike,
    fitness: Fitness | Sequence[tuple[float, Fitness]] = (),
    *,
    seed: int = 0,
    settings: Mapping[str, Any] | None = None,
) -> Model:
    """Evolves the generator of a `pcgnn` recipe. The same settings and seed give the same model.

    `fitness` is a function, or pairs of a weight and a function. They join the recipe's own in a weighted mean;
    ``settings={"fitness": []}`` drops those. They are called on the calling thread, in no fixed order.
    """
    terms = [(1.0, fitness)] if callable(fitness) else fitness
    model = Model.__new__(Model)
    model._native = as_recipe(recipe, settings)._native.train(seed, [(weight, _adapt(it)) for weight, it in terms])
    return model


def _adapt(fitness: Fitness) -> Callable[..., float]:
    return lambda size, cells: float(fitness(unpack_map(cells, size, np.uint8)))
