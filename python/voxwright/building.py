"""The third stage of a settlement, and whole builds in one call."""

import json
import os
from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from . import _native
from .drawing import Options, draw, medium_of
from .errors import InvalidError, Loss, warn
from .features import Lot, read
from .geometry import BoxLike, SizeLike, as_box, as_pos, sides
from .planning import USUAL_SEED, Generators, Plan, Setup, start
from .recipe import Layout, RecipeLike, as_recipe
from .site import Site
from .sketch import PlanLike
from .volume import Finding, Volume
from .world import Placed, World, read_placed

if TYPE_CHECKING:
    from typing_extensions import Unpack

Builder = Callable[[Lot], Volume | None]
"""Gives a lot's blocks, drawn as `Lot` says, or None to leave the lot to voxwright."""


class Built:
    """A finished build. It shows as a picture in a notebook."""

    volume: Volume
    """The build with its ground, at the site's coordinates."""
    changes: Volume | None
    """For a settlement: only what differs from the ground. This is what to `place` in the world that was read."""
    plan: Plan | None
    """For a settlement: what goes where."""
    layout: Layout
    """The map of the recipe's own generator."""
    path: list[tuple[int, int, int]]
    """For a maze: where a player's feet pass."""
    report: dict[str, Any]
    """The figures that ``build --json`` prints."""

    def __init__(self, parts: "_native._Built", build: _native.Build, setup: Setup) -> None:
        """These come from `build` and `construct`."""
        volume, changes, site, plan, tiles, path, report, story = parts
        self._story: _native.Story | None = story
        self.volume, self.changes = Volume._of(volume), Volume._of(changes) if changes else None
        self._site = Site._of(site) if site else None
        self.plan = Plan(plan, build, setup) if plan else None
        self.layout, self.path, self.report = Layout._of(tiles), list(map(as_pos, path)), json.loads(report)

    def audit(self) -> list[Finding]:
        """Faults that a player would notice, apart from those that the site had."""
        return self.volume.audit(self._site.volume if self._site else None)

    def save(self, path: str | os.PathLike[str], **options: "Unpack[Options]") -> list[Loss]:
        """As `Volume.save`. A drawing also has the biome, a maze's path and carving, and the kinds of the buildings."""
        medium = medium_of(path, options)
        if medium is None:
            return self.volume.save(path, **options)
        if self._story is None:
            warn("a build that was pickled is drawn as its volume is, with no biome, path or carving")
        data, losses = draw(self.volume._native, medium, options, self._story)
        _native.Drawing.write(os.fspath(path), data)
        return losses

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_story": None}

    def __copy__(self) -> "Built":
        twin = Built.__new__(Built)
        vars(twin).update(vars(self))
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> "Built":
        twin = self.__copy__()
        vars(twin).update(deepcopy(self.__getstate__(), memo), _story=self._story)
        return twin

    def _repr_png_(self) -> bytes | None:
        return self.volume._repr_png_()

    def __repr__(self) -> str:
        return f"<Built {self.volume.name}: {self.volume.block_count} blocks>"


def construct(plan: Plan, *, style: str | None = None, builder: Builder | None = None) -> Built:
    """Lays a plan's blocks. `builder` is asked for each lot; its buildings are turned into place, on our footings."""

    def ask(lot: str) -> _native.Volume | None:
        given = builder(read(Lot, json.loads(lot))) if builder else None
        if not isinstance(given, Volume | None):
            raise InvalidError(f"the builder gave {given!r}, where a Volume or None is needed")
        return given._native if given else None

    styled = plan._build.with_style(style)
    setup = replace(plan._setup, restyled=style or plan._setup.restyled)
    return Built(styled.construct(plan._native, ask if builder else None), styled, setup)


def build(
    recipe: RecipeLike,
    site: Site | None = None,
    *,
    terrain: str | None = None,
    size: SizeLike | None = None,
    seed: int = USUAL_SEED,
    style: str | None = None,
    settings: Mapping[str, Any] | None = None,
    generators: Generators | None = None,
    with_plan: PlanLike | None = None,
) -> Built:
    """Builds a settlement, a maze or any other recipe, as the command does. The other arguments are as for `plan`."""
    if site and terrain:
        raise InvalidError("give a site or a terrain, not both")
    extent = None if size is None else "x".join(map(str, sides(size)))
    chosen = as_recipe(recipe, settings)
    native = start(chosen, seed, style, generators, with_plan, site=site, size=extent, terrain=terrain)
    return Built(native.run(), native, Setup(chosen, style, tuple(generators or ())))


@dataclass(frozen=True)
class Delivered:
    """A build that is in a world."""

    report: dict[str, Any]
    """The figures that ``build --json`` prints."""
    placed: Placed


def build_in(
    recipe: RecipeLike,
    world: World,
    box: BoxLike | None = None,
    *,
    dimension: str | None = None,
    seed: int = USUAL_SEED,
    style: str | None = None,
    settings: Mapping[str, Any] | None = None,
    generators: Generators | None = None,
    with_plan: PlanLike | None = None,
    verify: bool = False,
    undo: bool = True,
    dry_run: bool = False,
    strict: bool = False,
    undo_folder: str | os.PathLike[str] | None = None,
) -> Delivered:
    """Builds on the ground of a world's `box`, or of its build area, and places the changes there.

    If it is interrupted, the same call finishes the same build, where `build` would take the half-placed blocks for
    the ground. The other arguments are those of `build` and `place`.
    """
    native = start(as_recipe(recipe, settings), seed, style, generators, with_plan)
    target, area = _native.World(os.fspath(world), dimension), None if box is None else as_box(box)
    report, placed = native.run_in(target, area, (verify, undo, dry_run, strict), undo_folder)
    return Delivered(json.loads(report), read_placed(placed, world))
