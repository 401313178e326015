"""Generates Minecraft towns, cities, walled settlements and mazes, for live servers, schematics and saves.

x runs east, y up and z south. Long calls release the GIL, and stop on Ctrl-C.
"""

from importlib.metadata import version as _version

from . import envs, pcgnn
from .building import Built, Delivered, build, build_in, construct
from .collapse import Level, hwfc
from .drawing import Pack
from .errors import (
    Error,
    FileError,
    ImpossibleError,
    InvalidError,
    Loss,
    LossWarning,
    NetworkError,
    RefusedError,
    TooLargeError,
    VoxwrightWarning,
)
from .features import District, Farm, Gate, Lot, Place, Square, Street, Stretch, Wall
from .figures import film, grid, sheet
from .geometry import Box
from .measuring import Metrics, measure
from .physics import frames, simulate
from .planning import Plan, plan
from .recipe import Land, Layout, Recipe, Request
from .server import Server
from .site import Site
from .sketch import feature
from .volume import BlockEntity, Entity, Finding, Volume, load
from .world import Difference, Placed, place, pull, undo

__version__ = _version(__name__)
__all__ = [
    "BlockEntity",
    "Box",
    "Built",
    "Delivered",
    "Difference",
    "District",
    "Entity",
    "Error",
    "Farm",
    "FileError",
    "Finding",
    "Gate",
    "ImpossibleError",
    "InvalidError",
    "Land",
    "Layout",
    "Level",
    "Loss",
    "LossWarning",
    "Lot",
    "Metrics",
    "NetworkError",
    "Pack",
    "Place",
    "Placed",
    "Plan",
    "Recipe",
    "RefusedError",
    "Request",
    "Server",
    "Site",
    "Square",
    "Street",
    "Stretch",
    "TooLargeError",
    "Volume",
    "VoxwrightWarning",
    "Wall",
    "build",
    "build_in",
    "construct",
    "envs",
    "feature",
    "film",
    "frames",
    "grid",
    "hwfc",
    "load",
    "measure",
    "pcgnn",
    "place",
    "plan",
    "pull",
    "sheet",
    "simulate",
    "undo",
]

envs.register()
