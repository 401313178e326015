"""The second stage of a settlement: what goes where."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from .drawn import stretched, tile_size
from .errors import InvalidError
from .features import District, Farm, Lot, Place, Square, Street, Wall, read
from .model import Model
from .recipe import Generator, Layout, Recipe, RecipeLike, Request, adapt, as_recipe
from .site import Site
from .sketch import PlanLike, read_plan

Generators = Mapping[str, Generator | Model]


@dataclass(frozen=True)
class Setup:
    """What a plan was made with, and must be laid out with again when it is unpickled."""

    recipe: Recipe
    style: str | None
    generators: tuple[str, ...]
    """Only their names, since functions may not pickle and a finished plan calls none."""
    restyled: str | None = None
    """The style that `construct` was given."""


class Plan:
    """A settlement as geometry, with no block chosen yet. It shows as a map in a notebook.

    Its features are copies. To change what is built, edit its `__geo_interface__` and give that as `with_plan`.
    """

    USES = ("wild", "street", "lot", "wall", "farm")

    def __init__(self, native: _native.Plan, build: _native.Build, setup: Setup) -> None:
        """Plans come from `plan`, and from a `Built`."""
        self._native, self._build, self._setup = native, build, setup
        found = json.loads(native.features())
        self.places = tuple(read(Place, it) for it in found["places"])
        self.districts = tuple(read(District, it) for it in found["districts"])
        self.streets = tuple(read(Street, it) for it in found["streets"])
        self.squares = tuple(read(Square, it) for it in found["squares"])
        self.lots = tuple(read(Lot, it) for it in found["lots"])
        self.farms = tuple(read(Farm, it) for it in found["farms"])
        self.walls = tuple(read(Wall, it) for it in found["walls"])
        self.figures: dict[str, Any] = found["figures"]

    @property
    def site(self) -> Site:
        """The ground that it was drawn for."""
        return Site._of(self._native.site())

    @property
    def layout(self) -> Layout:
        """The tiles of the recipe's own generator, after repair."""
        return Layout._of(self._native.layout())

    def array(self) -> NDArray[np.uint8]:
        """An index into `USES` for each column, indexed ``[x, z]`` as the site's arrays are."""
        x, _, z = self.site.bounds.size
        return np.frombuffer(self._native.uses(), np.uint8).reshape(z, x).T

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """A GeoJSON FeatureCollection in ``[x, z]``, as shapely and geopandas take it."""
        collection: dict[str, Any] = json.loads(self._native.geojson())
        return collection

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it as GeoJSON, for `with_plan` and ``--with-plan``."""
        self._native.save(path)

    def turned(self, degrees: int = 0, mirror: Literal["x", "z"] | None = None) -> "Plan":
        """The plan and its site, turned as `Volume.turned` turns their blocks."""
        if degrees % 90:
            raise InvalidError(f"cannot turn by {degrees} degrees; give a multiple of 90")
        return Plan(self._native.turned(degrees // 90 % 4, mirror), self._build, self._setup)

    def svg(self) -> str:
        """A map, with the site's contours."""
        return self._native.svg()

    _repr_svg_ = svg

    def __reduce__(self) -> tuple[Any, ...]:
        return _lay_out_again, (self._setup, self.site, self.__geo_interface__)

    def __repr__(self) -> str:
        return f"<Plan of {', '.join(it.name for it in self.places)}: {len(self.lots)} lots>"


class _UsualSeed(int):
    """The 0 of a call that gives no seed, which gives way to a plan's own."""


USUAL_SEED = _UsualSeed(0)


def plan(
    recipe: RecipeLike,
    site: Site,
    *,
    seed: int = USUAL_SEED,
    style: str | None = None,
    settings: Mapping[str, Any] | None = None,
    generators: Generators | None = None,
    layout: Layout | None = None,
    with_plan: PlanLike | None = None,
) -> Plan:
    """Lays out a settlement on a site.

    A recipe at any depth of the tree can name one of `generators` as its ``generator``. A `layout` stands in for the
    recipe's own generator: it is stretched over the site, and built as it is drawn. `with_plan` is a plan of ours,
    which is kept as it stands, or a sketch, which is completed. The seed is that plan's, or else 0.
    """
    if not isinstance(site, Site):
        raise InvalidError(f"{site!r} is not a Site; make one with Site.terrain or Site.read")
    chosen = as_recipe(recipe, settings)
    if layout is not None:
        width, _, depth = site.bounds.size
        drawn = {"generator": "layout", "settlement.as_drawn": True, "tile_size": tile_size(layout, width, depth)}
        chosen = chosen.with_settings(drawn).with_settings(settings).with_settings(generator="layout")
        generators = {**(generators or {}), "layout": stretched(layout)}
    build = start(chosen, seed, style, generators, with_plan, site=site)
    return Plan(build.plan(), build, Setup(chosen, style, tuple(generators or ())))


def start(
    recipe: Recipe,
    seed: int,
    style: str | None,
    generators: Generators | None,
    with_plan: PlanLike | None,
    *,
    site: Site | None = None,
    size: str | None = None,
    terrain: str | None = None,
) -> _native.Build:
    """The native build that all of the stages run."""
    file = None if with_plan is None else read_plan(with_plan)
    if seed is USUAL_SEED:
        seed = (file.seed() if file else None) or 0
    ground = site._native if site else None
    build = _native.Build(recipe._native, seed, size, terrain, ground, _natives(generators)).with_style(style)
    return build.with_plan(file) if file else build


def _lay_out_again(setup: Setup, site: Site, features: Mapping[str, Any]) -> Plan:
    def absent(_: Request) -> Layout:
        raise InvalidError("a generator in Python is not pickled with its plan")

    build = start(setup.recipe, USUAL_SEED, setup.style, dict.fromkeys(setup.generators, absent), features, site=site)
    return Plan(build.plan(), build.with_style(setup.restyled), setup)


def _natives(generators: Generators | None) -> dict[str, object]:
    return {name: it._native if isinstance(it, Model) else adapt(it) for name, it in (generators or {}).items()}
