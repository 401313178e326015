"""The second stage of a settlement: what goes where."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from .errors import InvalidError
from .features import District, Farm, Lot, Place, Square, Street, Wall, read
from .pcgnn import Model
from .recipe import Generator, Layout, RecipeLike, Request, adapt, as_recipe
from .site import Site

Generators = Mapping[str, Generator | Model]


class Plan:
    """A settlement as geometry, with no block chosen yet. It shows as a map in a notebook.

    Its features are copies: changing them does not change what is built.
    """

    USES = ("wild", "street", "lot", "wall", "farm")

    def __init__(self, native: _native.Plan, build: _native.Build) -> None:
        """Plans come from `plan`, and from a `Built`."""
        self._native, self._build = native, build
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

    def svg(self) -> str:
        """A map, with the site's contours."""
        return self._native.svg()

    _repr_svg_ = svg

    def __repr__(self) -> str:
        return f"<Plan of {', '.join(it.name for it in self.places)}: {len(self.lots)} lots>"


def plan(
    recipe: RecipeLike,
    site: Site,
    *,
    seed: int = 0,
    style: str | None = None,
    settings: Mapping[str, Any] | None = None,
    generators: Generators | None = None,
    layout: Layout | None = None,
) -> Plan:
    """Lays out a settlement on a site.

    A recipe at any depth of the tree can name one of `generators` as its ``generator``. A `layout` stands in for the
    recipe's own generator, and is stretched over each map that is asked for.
    """
    if not isinstance(site, Site):
        raise InvalidError(f"{site!r} is not a Site; make one with Site.terrain or Site.read")
    chosen = as_recipe(recipe, settings)
    if layout is not None:
        chosen, generators = (
            chosen.with_settings(generator="layout"),
            {**(generators or {}), "layout": _stretch(layout)},
        )
    build = _native.Build(chosen._native, seed, None, None, site._native, natives(generators)).with_style(style)
    return Plan(build.plan(), build)


def natives(generators: Generators | None) -> dict[str, object]:
    return {name: it._native if isinstance(it, Model) else adapt(it) for name, it in (generators or {}).items()}


def _stretch(layout: Layout) -> Generator:
    if layout.array.ndim != 2:
        raise InvalidError("a settlement's layout is flat, and indexed [x, z]")

    def answer(request: Request) -> Layout:
        axes = (np.arange(new) * old // new for old, new in zip(layout.array.shape, request.shape, strict=True))
        return Layout(layout.array[np.ix_(*axes)], layout.tiles, layout.symbols)

    return answer
