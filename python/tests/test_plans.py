"""Plans that are edited, sketched and drawn as tiles, and the land as generators and fitnesses see it."""

import json

import numpy as np
import pytest
from shapely import affinity
from shapely.geometry import LineString, MultiLineString, Point, Polygon, box, mapping, shape

import voxwright as vw

TILES = ["house", "road", "garden"]
SHORT = {"generations": 2, "population": 4, "finalists": 1, "train_on": ["hills"], "plan_sites": 1, "fitness": []}


@pytest.fixture(scope="module")
def site():
    return vw.Site.terrain("hills", (128, 128), seed=3)


def test_a_plan_gives_its_own_blocks_again(site, tmp_path):
    plan = vw.plan("town", site, seed=9)
    plan.save(tmp_path / "town.geojson")
    blocks = vw.construct(plan).volume.array()
    for given in (plan, plan.__geo_interface__, tmp_path / "town.geojson"):
        assert np.array_equal(vw.build("town", site, with_plan=given).volume.array(), blocks)


def test_shapely_edits_a_plan(site):
    plan = vw.plan("town", site, seed=9)
    file = plan.__geo_interface__
    for feature in file["features"]:
        feature["geometry"] = mapping(shape(feature["geometry"]))
    inn = next(it for it in file["features"] if it["properties"]["kind"] == "building")
    inn["geometry"] = mapping(affinity.translate(shape(inn["geometry"]), 900, 0))
    with pytest.raises(vw.InvalidError, match=r"feature \d+ \(building .* outside the site"):
        vw.plan("town", site, with_plan=file)

    file["features"].remove(inn)
    edited = vw.plan("town", site, with_plan=file)
    assert [it.footprint for it in edited.lots] == [it.footprint for it in plan.lots[1:]]
    assert edited.figures["origins"]["buildings"]["given"] == 0


def test_a_sketch_of_shapely_shapes_is_completed(site):
    streets = MultiLineString([[(0, 60.5), (127, 66)], [(64, 20), (64, 110)]])
    sketch = [
        vw.feature(streets, "street", width=np.int64(3), surface=float("nan")),
        vw.feature(Point(64, 64).buffer(50, quad_segs=3), "wall"),
        vw.feature(box(70, 30, 90, 50), "keep_out"),
        vw.feature(Polygon([(30, 74), (52, 72), (54, 96), (32, 94)]), "lot", use="temple"),
    ]
    plan = vw.plan("town", site, with_plan=sketch)
    assert [it.origin for it in plan.streets[:2]] == ["given", "given"]
    assert (plan.walls[0].origin, plan.lots[0].kind, plan.lots[0].origin) == ("given", "temple", "given")
    assert not plan.array()[70:90, 30:50].any()
    assert plan.figures["origins"]["buildings"]["map"] > 15
    assert vw.construct(plan).audit() == []


@pytest.mark.parametrize("given", [5, [5], {"features": 1}, LineString([(0, 0), (9, 9)])])
def test_what_is_no_plan_is_refused(site, given):
    with pytest.raises(vw.InvalidError):
        vw.plan("town", site, with_plan=given)


def test_a_plan_turns_as_its_blocks_do(site):
    plan = vw.plan("town", site, seed=9)
    assert np.array_equal(plan.turned(0, "x").array(), plan.array()[::-1])
    assert json.dumps(plan.turned(90).turned(270).__geo_interface__) == json.dumps(plan.__geo_interface__)


@pytest.mark.parametrize("side", [7, 13, 21])
def test_two_rings_and_a_cross_are_built_as_drawn(side):
    x, z = np.abs(np.indices((side, side)) - side // 2)
    is_road = (x == 0) | (z == 0) | np.isin(np.maximum(x, z), [side // 5, side // 2 - (side > 7)])
    plan = vw.plan("town", vw.Site.terrain("flat", (147, 147)), layout=vw.Layout(is_road, TILES))
    assert all(street.rank != "road" for street in plan.streets)

    drawn = np.concatenate([it.course for it in plan.streets if it.origin == "map"])[:, [0, 2]] * side // 147
    is_paved = np.zeros_like(is_road)
    is_paved[tuple(drawn.T)] = True
    assert is_paved[is_road].all()

    # A street may brush the tile beside its own.
    padded = np.pad(is_road, 1)
    is_near = is_road | padded[2:, 1:-1] | padded[:-2, 1:-1] | padded[1:-1, 2:] | padded[1:-1, :-2]
    assert is_near[is_paved].all()
    assert is_paved.sum() <= 1.15 * is_road.sum()


def test_a_generator_sees_the_land(site):
    seen = []

    def generator(request):
        seen.append(request.land)
        return vw.Layout(np.indices(request.shape)[0] % 3 == 1, TILES)

    vw.plan("town", site, settings={"generator": "mine", "tile_size": "8x8"}, generators={"mine": generator})
    land = seen[0]
    heights = site.heights.reshape(16, 8, 16, 8).mean(axis=(1, 3))
    assert np.allclose(land.height[land.reach <= 1], heights[land.reach <= 1], atol=0.01)
    assert land.slope.max() > 0.2
    assert (land.to_road == 0).any()


def test_a_fitness_sees_the_land_or_scores_a_plan():
    def is_hilly(level, land):
        return 0.25 * (land.levelling.shape == level.shape and land.levelling.max() > 0)

    assert vw.pcgnn.train("town-layout", land_fitness=is_hilly, settings=SHORT).fitness == 0.25

    lots = []
    model = vw.pcgnn.train("town-layout", plan_fitness=lambda it: lots.append(len(it.lots)) or lots[-1] / 200, settings=SHORT)
    assert model.fitness == max(lots[-4:]) / 200
