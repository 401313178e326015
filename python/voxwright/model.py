"""A trained PCGNN generator."""

import os

from . import _native
from .geometry import SizeLike, as_cells
from .recipe import Layout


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
