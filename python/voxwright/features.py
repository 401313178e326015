"""What a plan is made of, in the site's block coordinates. Outlines are arrays with a row of x and z for each corner."""

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .geometry import Box, Pos, as_box, as_pos

Points = NDArray[np.int32]


@dataclass(frozen=True)
class Place:
    """A town, a city or a village, and why it is here."""

    name: str
    centre: tuple[int, int]
    reason: str
    origin: str = "rule"
    """Who decided it: "given" (the user), "map" (a generator), "rule" or "repair". Other features have one too."""
    lives_by: str | None = None
    """The name of its livelihood."""
    landmark: str | None = None
    """The kind of its great work, or else of its tallest building."""
    events: tuple[str, ...] = ()
    """What has left a mark on it, earliest first."""


@dataclass(frozen=True, eq=False)
class District:
    """A quarter of a place, with a purpose such as "craft" or "harbour"."""

    name: str
    purpose: str
    outline: Points
    place: str


class Stretch(NamedTuple):
    """Steps, a bridge or a boardwalk, between two rows of a street's course."""

    kind: str
    first: int
    last: int


@dataclass(frozen=True, eq=False)
class Street:
    """A road, street, lane or path."""

    name: str | None
    rank: str
    width: int
    course: Points
    """A row of x, y and z for each block of its middle line."""
    stretches: tuple[Stretch, ...]
    origin: str = "rule"


@dataclass(frozen=True, eq=False)
class Square:
    """A market, a small square or a quay."""

    name: str
    kind: str
    outline: Points
    middle: Pos
    origin: str = "rule"


@dataclass(frozen=True)
class Lot:
    """The plot of one building or yard.

    A builder draws it facing north, with the floor at y = 0 and the west end of the front at the origin. `size`,
    `door` and `headroom` are in those terms. Eaves may reach one block further.
    """

    kind: str
    """Such as "cottage" or "inn"."""
    is_yard: bool
    """Whether it is open ground, such as a graveyard."""
    footprint: Box
    """The box around its walls, at the floor's height."""
    front: str
    """The compass point that its door faces."""
    doorstep: Pos
    """The paving just outside the door."""
    footing: str
    """One of "ground", "terrace" and "stilts"."""
    storeys: int
    shared: tuple[str, ...]
    """The compass points on which another building stands against it."""
    district: str
    street: str | None
    size: tuple[int, int]
    """Along the front, and from front to back."""
    door: int
    """The x of the door, in the wall at z = 0."""
    headroom: int
    """The highest y that it may reach."""
    origin: str = "rule"


@dataclass(frozen=True, eq=False)
class Farm:
    """A field, a pasture or an orchard."""

    farming: str
    outline: Points
    gate: tuple[int, int]
    origin: str = "rule"


class Gate(NamedTuple):
    """An opening in a wall, for a road or a river."""

    at: Pos
    is_water_gate: bool


@dataclass(frozen=True, eq=False)
class Wall:
    """A town wall, whose course closes on its first corner unless it `is_open`."""

    course: Points
    towers: tuple[Box, ...]
    gates: tuple[Gate, ...]
    origin: str = "rule"
    is_open: bool = False


Feature = TypeVar("Feature")


def read(kind: type[Feature], fields: dict[str, Any]) -> Feature:
    """A feature from the native half's JSON."""
    return kind(**{name: _field(name, value) for name, value in fields.items()})


def _field(name: str, value: Any) -> object:
    match name:
        case "outline" | "course":
            return np.array(value, np.int32)
        case "footprint":
            return as_box(value)
        case "towers":
            return tuple(map(as_box, value))
        case "gates":
            return tuple(Gate(as_pos(at), is_water_gate) for at, is_water_gate in value)
        case "stretches":
            return tuple(Stretch(**it) for it in value)
        case _:
            return tuple(value) if isinstance(value, list) else value
