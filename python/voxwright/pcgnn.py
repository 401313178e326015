"""PCGNN: a network, evolved by NEAT and novelty search, that rewrites a level tile by tile."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .errors import InvalidError
from .geometry import unpack_map
from .model import Model
from .planning import Plan, Setup, start
from .recipe import Land, Recipe, RecipeLike, as_recipe

__all__ = ["Fitness", "LandFitness", "Model", "PlanFitness", "train"]

Fitness = Callable[[NDArray[np.uint8]], float]
"""Scores one level from 0 to 1. The level indexes the recipe's `tiles`, as ``[x, z]`` if it is flat."""
LandFitness = Callable[[NDArray[np.uint8], Land], float]
"""As `Fitness`, and it sees the made ground of the recipe's ``train_on`` under the level."""
PlanFitness = Callable[[Plan], float]
"""Scores the finished plan of a town that the network laid out, from 0 to 1."""
ROUNDING = 1e-6
_Function = TypeVar("_Function", bound=Callable[..., float])


def train(
    recipe: RecipeLike,
    fitness: Fitness | Sequence[tuple[float, Fitness]] = (),
    *,
    land_fitness: LandFitness | Sequence[tuple[float, LandFitness]] = (),
    plan_fitness: PlanFitness | Sequence[tuple[float, PlanFitness]] = (),
    seed: int = 0,
    settings: Mapping[str, Any] | None = None,
) -> Model:
    """Evolves the generator of a `pcgnn` recipe. The same settings and seed give the same model.

    Each kind of fitness is a function, or pairs of a weight and a function. They join the recipe's own in a weighted mean;
    ``settings={"fitness": []}`` drops those. They are called on the calling thread, in no fixed order. A score outside
    0 to 1 is an `InvalidError`. The model's `curve` tells how the training went.
    """
    model = Model.__new__(Model)
    model._native = as_recipe(recipe, settings)._native.train(
        seed,
        [(weight, _of_a_level(it)) for weight, it in _weighted(fitness)],
        [(weight, _on_land(it)) for weight, it in _weighted(land_fitness)],
        [(weight, _of_a_plan(it)) for weight, it in _weighted(plan_fitness)],
    )
    model.curve = {name: np.array(values) for name, values in model._native.curve()}
    return model


def _weighted(given: _Function | Sequence[tuple[float, _Function]]) -> Sequence[tuple[float, _Function]]:
    return given if isinstance(given, Sequence) else [(1.0, given)]


def _score(given: float) -> float:
    """A score on another scale would swamp the rest of the weighted mean, and upset the sharing within species."""
    try:
        if -ROUNDING <= float(given) <= 1 + ROUNDING:
            return float(given)
    except (TypeError, ValueError):
        pass
    raise InvalidError(f"a fitness gave {given!r}, but must give a number from 0 to 1")


def _of_a_level(fitness: Fitness) -> Callable[..., float]:
    return lambda size, cells, _: _score(fitness(unpack_map(cells, size, np.uint8)))


def _on_land(fitness: LandFitness) -> Callable[..., float]:
    return lambda size, cells, land: _score(fitness(unpack_map(cells, size, np.uint8), Land._of(land, size)))


def _of_a_plan(fitness: PlanFitness) -> Callable[..., float]:
    setup = Setup(Recipe("town"), None, ())
    build = start(setup.recipe, 0, None, None, None)
    return lambda plan: _score(fitness(Plan(plan, build, setup)))
