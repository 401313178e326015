"""A trained PCGNN generator."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from .geometry import SizeLike, as_cells
from .recipe import Layout


class Model:
    """A trained generator. It makes levels of any size, and can be one of `build`'s `generators`."""

    curve: dict[str, NDArray[np.float64]]
    """From `train`: the "generation", "best fitness" and "mean fitness" of each generation. A file keeps none."""

    def __init__(self, name: str | os.PathLike[str]) -> None:
        """Opens a model file, or a built-in model such as ``"paper-layout"``."""
        self._native = _native.Model(os.fspath(name))
        self.curve = {}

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

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_native": self._native.to_parcel()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _native=_native.Model.from_parcel(state["_native"]))

    def __repr__(self) -> str:
        return f"<Model of fitness {self.fitness:.3f}>"
