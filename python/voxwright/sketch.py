"""Plans and sketches that a build starts from."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any, Protocol, runtime_checkable

import numpy as np

from . import _native
from .errors import InvalidError


@runtime_checkable
class Geo(Protocol):
    """A shapely shape, a GeoDataFrame, a `Plan`, or anything else that can describe itself as GeoJSON."""

    @property
    def __geo_interface__(self) -> Mapping[str, Any]: ...


PlanLike = str | os.PathLike[str] | Geo | Mapping[str, Any] | Iterable[Geo | Mapping[str, Any]]
"""A .geojson file, a FeatureCollection, or a list of features."""


def feature(shape: Geo | Mapping[str, Any], kind: str, **properties: Any) -> dict[str, Any]:
    """One feature of a sketch, such as ``feature(LineString([(0, 60), (127, 70)]), "street", name="Rope Walk")``."""
    return {"type": "Feature", "geometry": _described(shape), "properties": {"kind": kind, **properties}}


def read_plan(plan: PlanLike) -> _native.PlanFile:
    if isinstance(plan, str | os.PathLike):
        return _native.PlanFile.open(os.fspath(plan))
    if isinstance(plan, Geo | Mapping):
        collection = _described(plan)
    elif isinstance(plan, Iterable):
        collection = {"type": "FeatureCollection", "features": list(plan)}
    else:
        raise InvalidError(f"{plan!r} is no plan; give a file, a FeatureCollection or a list of features")

    try:
        return _native.PlanFile.parse(json.dumps(_plain(collection), default=str))
    except (TypeError, RecursionError) as cause:
        raise InvalidError(f"the plan is not GeoJSON: {cause}") from None


def _described(shape: Geo | Mapping[str, Any]) -> Mapping[str, Any]:
    return shape.__geo_interface__ if isinstance(shape, Geo) else shape


def _plain(value: Any) -> Any:
    """In the types that JSON has. Pandas gives NaN for a property that only other rows have."""
    if isinstance(value, int | str):
        return value
    if isinstance(value, float):
        return value if np.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, np.generic | np.ndarray):
        return _plain(value.tolist())
    if isinstance(value, Geo | Mapping):
        return {key: _plain(item) for key, item in _described(value).items()}
    return value
