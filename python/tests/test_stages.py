"""Sites, plans, builders and generators of one's own."""

import numpy as np
import pytest

import voxwright as vw


@pytest.fixture(scope="module")
def plan():
    return vw.plan("town", vw.Site.terrain("hills", (112, 96), seed=7), seed=7)


def test_the_stages_give_what_one_call_does(plan):
    staged, whole = vw.construct(plan), vw.build("town", terrain="hills", size=(112, 96), seed=7)
    assert staged.report == whole.report and staged.plan.lots == whole.plan.lots == plan.lots
    assert np.array_equal(staged.volume.array(), whole.volume.array())
    assert vw.construct(plan, style="desert").report["style"] == "desert" != staged.report["style"]
    assert staged._repr_png_().startswith(b"\x89PNG") and "<svg" in plan._repr_svg_()


def test_heights_come_back_from_a_site():
    heights = 60 + np.add.outer(np.arange(70) // 5, np.arange(50) // 20)
    site = vw.Site.from_heights(heights, water_level=63, corner=(-100, 30))
    assert site.origin[::2] == (-100, 30) and np.array_equal(site.heights, heights)
    assert np.array_equal(site.surface, np.maximum(heights, 63)) and np.array_equal(site.water > 0, heights < 63)
    assert not site.obstacles.any() and not site.is_wooded.any() and 0.1 < site.slope.mean() < 0.4


def test_a_plans_array_agrees_with_its_features(plan):
    uses, (west, _, north) = np.array(plan.USES)[plan.array()], plan.site.origin
    assert uses.shape == plan.site.heights.shape == (112, 96) and len(plan.lots) > 5
    for (x, _, z), (far_x, _, far_z) in (lot.footprint for lot in plan.lots):
        assert uses[(x + far_x) // 2 - west, (z + far_z) // 2 - north] == "lot"
    course = np.concatenate([street.course for street in plan.streets])
    assert set(uses[course[:, 0] - west, course[:, 2] - north]) == {"street"}
    kinds = [it["properties"]["kind"] for it in plan.__geo_interface__["features"]]
    assert (kinds.count("lot"), kinds.count("district")) == (len(plan.lots), len(plan.districts))


def test_a_walled_town_has_gates_and_a_maze_has_a_path():
    wall = vw.build("walled", seed=1).plan.walls[0]
    assert wall.course.shape[1] == 2 and wall.gates and wall.towers
    maze = vw.build("maze", seed=1)
    assert maze.plan is None and maze.layout.array.shape == (7, 7, 7) and len(maze.path) > 10


def test_a_builders_blocks_are_turned_onto_its_lots(plan):
    chosen = [lot for lot in plan.lots if not lot.is_yard][::2]

    def builder(lot):
        if lot not in chosen:
            return None
        floor = vw.Volume.from_array(np.zeros(lot.size, int), ["gold_block"])
        floor[lot.door, 0, 0] = "emerald_block"
        return floor

    town = vw.construct(plan, builder=builder).volume
    assert town.counts()["minecraft:emerald_block"] == len(chosen) and len({lot.front for lot in chosen}) > 1
    for lot in chosen:
        dx, dz = {"north": (0, 1), "south": (0, -1), "west": (1, 0), "east": (-1, 0)}[lot.front]
        assert town[np.add(lot.doorstep, (dx, 0, dz))] == "minecraft:emerald_block"
        assert town.cropped(lot.footprint).counts()["minecraft:gold_block"] == np.prod(lot.size) - 1


def test_a_builders_mistakes_are_raised(plan):
    with pytest.raises(ZeroDivisionError):
        vw.construct(plan, builder=lambda lot: 1 / 0)
    with pytest.raises(vw.InvalidError, match="Volume or None"):
        vw.construct(plan, builder=lambda lot: "hut")
    with pytest.raises(vw.InvalidError, match="outside its lot"):
        vw.construct(plan, builder=lambda lot: vw.Volume.from_array(np.zeros((99, 1), int), ["stone"]))


def test_a_terrains_name_is_not_a_site():
    with pytest.raises(vw.InvalidError, match="Site.terrain"):
        vw.plan("town", "hills")


def test_a_generator_deep_in_a_tree_gets_its_recipes_keys():
    def stripes(request):
        return vw.Layout(np.indices(request.shape)[0] % request.settings["every"] == 0, ["gap", "wall"])

    leaf = "generator = 'stripes'\nevery = 3\n[parts]\nwall.block = 'stone'\ngap.block = 'air'"
    root = "generator = 'one'\nsize = '7x1'\ntile_size = '7x1x1'\n[parts]\nall.recipe = 'leaf'"
    generators = {"stripes": stripes, "one": lambda request: vw.Layout(np.zeros(request.shape, int), ["all"])}
    built = vw.build(vw.Recipe.parse(root).with_file("leaf", leaf), generators=generators)
    assert built.volume.array().ravel().tolist() == [1, 0, 0, 1, 0, 0, 1]


def test_a_layout_from_numpy_decides_where_the_houses_go():
    site, (x, z) = vw.Site.terrain("flat", (128, 128)), np.indices((12, 12))
    sides = []
    for is_built_on in (x < 5, x > 6):
        tiles = np.where(z % 3 == 1, 1, np.where(is_built_on, 0, 2))
        lots = vw.plan("town", site, layout=vw.Layout(tiles, ["house", "road", "garden"])).lots
        sides.append(np.median([lot.doorstep[0] for lot in lots]))
    assert sides[0] + 20 < sides[1]


@pytest.mark.voxwright(terrain="hills", build_area="0,0,0:79,255,79")
def test_a_town_goes_onto_a_server_and_comes_off(voxwright_server):
    site = vw.Site.read(voxwright_server.gdmc)
    town = vw.construct(vw.plan("town", site, seed=2))
    assert vw.place(town.changes, voxwright_server.gdmc, verify=True).different == 0
    assert voxwright_server.read(site.bounds).counts() == town.volume.counts()
    vw.undo(voxwright_server.gdmc)
    assert voxwright_server.read(site.bounds).counts() == site.volume.counts()


def test_a_mazes_audit_leaves_out_the_faults_of_its_ground():
    ground = vw.Site.terrain("flat", (48, 48)).volume
    x, y, z = ground.origin
    ground[x + 2, y + 40, z + 2] = "stone"
    maze = vw.build("maze", seed=1, site=vw.Site(ground))
    assert len(maze.volume.audit()) == 1 and maze.audit() == []
