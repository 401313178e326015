//! What a surveyor knows of one column, and how it is read from the blocks.

use super::forest::Tree;
use super::{Cover, Field, Point, Rect};
use crate::game::holds_water;
use crate::grid::flood;
use crate::voxel::{BlockState, Bounds, Pos, Section, Volume};

/// A kind of open water.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Water {
    /// Too small for a boat.
    Pond,
    /// Narrow enough to bridge.
    River,
    /// A sea or a large lake.
    Sea,
}

/// Why a column is kept clear of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// Something that a player or the game built.
    Building,
    /// Lava.
    Lava,
    /// A ravine, a pit, a waterfall, or a thin crust over a cave.
    Hollow,
    /// The box holds no ground here.
    Void,
    /// An area that a plan says to leave alone.
    KeptOut,
}

/// One column of a [`Site`](super::Site).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Column {
    /// The y of the highest block of ground; under water, of the bed.
    pub ground: i32,
    /// The y of the highest water, or `ground` on dry land.
    pub surface: i32,
    /// The rise for each block in the steepest direction, over about five blocks.
    pub slope: f32,
    /// What covers the ground, if water does.
    pub water: Option<Water>,
    /// On land, the blocks to the nearest river or sea; on water, to the nearest land. At most 255.
    pub shore: u8,
    /// What keeps builders off it.
    pub obstacle: Option<Obstacle>,
    /// Whether a tree or its crown stands here.
    pub is_wooded: bool,
    /// Whether snow or ice lies here.
    pub is_snowy: bool,
    /// The lowest y that must stay as it is: a protected tree's, or the first above the box.
    pub(crate) ceiling: i32,
    /// The blocks of solid ground from the top down, counted up to [`THICKEST_CRUST`].
    pub(crate) crust: u8,
    /// An existing village's path.
    pub(crate) is_trodden: bool,
    /// Its water reaches the edge of the site.
    pub(crate) leads_out: bool,
}

const THICKEST_CRUST: u8 = 8;
/// A thinner crust over a cave is no ground to build on.
const THINNEST_CRUST: u8 = 3;
/// A dip is a pit if it is this deep and no more than twice `PIT_RADIUS` across.
const PIT_DEPTH: f32 = 6.0;
const PIT_RADIUS: i32 = 6;
const LARGEST_POND: usize = 260;
/// Water this far from land is sea.
const OFFSHORE: u8 = 14;

impl Column {
    pub(crate) fn is_wet(self) -> bool {
        self.surface > self.ground
    }

    /// Whether no block of it may change.
    pub(crate) fn is_closed(self) -> bool {
        !matches!(self.obstacle, None | Some(Obstacle::Hollow))
    }
}

/// What each column's own blocks say of it.
pub(super) fn read_all(blocks: &Volume, covers: &[Cover], bounds: Bounds) -> Field<Column> {
    let area = Rect::of(bounds);
    let traits: Vec<Traits> = blocks.palette().iter().zip(covers).map(|(it, cover)| Traits::of(it, *cover)).collect();
    let mut tops = Field::from_fn(Rect::of(bounds.sections()), |_| bounds.min.y);
    for (key, section) in blocks.sections() {
        let is_empty = matches!(section, Section::Uniform(id) if covers[id.index()] == Cover::Air);
        if !is_empty && tops.rect().contains(Point::of(key)) {
            tops[Point::of(key)] = tops[Point::of(key)].max((key.y * 16 + 15).min(bounds.max.y));
        }
    }
    let cells = blocks.whole_window();
    Field::in_parallel(area, |point| {
        let heights = bounds.min.y..tops[Point::new(point.x >> 4, point.z >> 4)] + 1;
        read(heights.rev().map(|y| (y, traits[cells.id_at(point.at(y)).index()])), bounds)
    })
}

pub(super) fn note_trees(columns: &mut Field<Column>, trees: &[Tree], cover: impl Fn(Pos) -> Cover) {
    for tree in trees {
        for &pos in &tree.blocks {
            let point = Point::of(pos);
            let Some(&Column { surface, .. }) = columns.get(point) else { continue };
            // A trunk that stands in water took the water's place.
            let floods = |it: Point| columns.get(it).is_some_and(|it| it.is_wet() && it.surface >= pos.y);
            if pos.y == surface + 1 && point.neighbours().into_iter().any(floods) {
                columns[point].surface = pos.y;
            }
        }
    }
    note_crowns(columns, trees, cover);
}

/// Lowers the ceilings under the trees that must stay. Vines are trimmed like any plant, or a wall would be built
/// round each.
pub(super) fn note_crowns(columns: &mut Field<Column>, trees: &[Tree], cover: impl Fn(Pos) -> Cover) {
    for &pos in trees.iter().filter(|tree| tree.protected).flat_map(|tree| &tree.blocks) {
        let point = Point::of(pos);
        if columns.get(point).is_some_and(|column| pos.y > column.ground) && cover(pos) != Cover::Plant {
            columns[point].ceiling = columns[point].ceiling.min(pos.y);
        }
    }
}

/// Adds slopes, pits, waters and shores. Returns the surface, smoothed as a walker feels it.
pub(super) fn note_surroundings(columns: &mut Field<Column>) -> Field<f32> {
    let (area, surface) = (columns.rect(), columns.map(|column| column.surface as f32));
    let (smooth, brims) = rayon::join(|| surface.blurred(2), || surface.closed(PIT_RADIUS));
    for point in area.points() {
        let [x, z] = smooth.gradient(point);
        let column = &mut columns[point];
        column.slope = (x * x + z * z).sqrt();
        if brims[point] - surface[point] > PIT_DEPTH {
            column.obstacle = column.obstacle.or(Some(Obstacle::Hollow));
        }
    }
    name_waters(columns);
    smooth
}

/// What one block state says of its column.
#[derive(Clone, Copy)]
struct Traits {
    cover: Cover,
    is_wet: bool,
    is_flowing: bool,
    is_snowy: bool,
    is_path: bool,
}

impl Traits {
    fn of(state: &BlockState, cover: Cover) -> Self {
        let name = state.short_name();
        Self {
            cover,
            is_wet: cover == Cover::Water || holds_water(state),
            is_flowing: name == "water" && state.property("level").is_some_and(|level| level != "0"),
            is_snowy: matches!(name, "snow" | "snow_block" | "powder_snow" | "ice"),
            is_path: matches!(name, "dirt_path" | "grass_path" | "smooth_sandstone"),
        }
    }
}

fn read(mut blocks: impl Iterator<Item = (i32, Traits)>, bounds: Bounds) -> Column {
    let below = bounds.min.y - 1;
    let mut column = Column {
        ground: below,
        surface: below,
        slope: 0.0,
        water: None,
        shore: 0,
        obstacle: None,
        is_wooded: false,
        is_snowy: false,
        ceiling: bounds.max.y + 1,
        crust: THICKEST_CRUST,
        is_trodden: false,
        leads_out: false,
    };

    while let Some((y, block)) = blocks.next() {
        column.is_snowy |= block.is_snowy;
        if block.is_wet || block.cover == Cover::Ground {
            column.surface = column.surface.max(y);
        }
        match block.cover {
            Cover::Ground => {
                column.ground = y;
                let gap = blocks.take(THICKEST_CRUST.into()).position(|(_, it)| it.cover != Cover::Ground);
                column.crust = gap.map_or(THICKEST_CRUST, |gap| gap as u8 + 1);
                if column.crust < THINNEST_CRUST && !column.is_wet() {
                    column.obstacle = column.obstacle.or(Some(Obstacle::Hollow));
                }
                return column;
            }
            Cover::Lava => column.obstacle = Some(Obstacle::Lava),
            // A wreck or a monument deep under water is in nobody's way, so it counts as the bed.
            Cover::Built if column.surface > y + 3 && column.obstacle.is_none() => {
                return Column { ground: y, ..column };
            }
            Cover::Built => {
                column.is_trodden = block.is_path && column.obstacle.is_none();
                column.obstacle = Some(Obstacle::Building);
            }
            Cover::Water if block.is_flowing && y == column.surface => {
                column.obstacle = column.obstacle.or(Some(Obstacle::Hollow));
            }
            Cover::Trunk | Cover::Leaves => column.is_wooded = true,
            _ => {}
        }
    }

    // Deep water whose bed is below the box can still be bridged.
    if !column.is_wet() {
        column.obstacle = Some(Obstacle::Void);
    }
    column
}

fn name_waters(columns: &mut Field<Column>) {
    let area = columns.rect();
    let to_land = columns.map(|column| !column.is_wet()).distances();
    let to_open_sea = to_land.map(|distance| *distance >= OFFSHORE).distances();

    for start in area.points() {
        if !columns[start].is_wet() || columns[start].water.is_some() {
            continue;
        }

        columns[start].water = Some(Water::Pond);
        let body = flood(start, |point, body| {
            for next in point.neighbours() {
                if columns.get(next).is_some_and(|it| it.is_wet() && it.water.is_none()) {
                    columns[next].water = Some(Water::Pond);
                    body.push(next);
                }
            }
        });
        if body.len() > LARGEST_POND {
            let leads_out = body.iter().any(|point| area.on_edge(*point));
            for point in body {
                columns[point].leads_out = leads_out;
                columns[point].water = Some(if to_open_sea[point] <= OFFSHORE + 2 { Water::Sea } else { Water::River });
            }
        }
    }

    let to_water = columns.map(|column| matches!(column.water, Some(Water::River | Water::Sea))).distances();
    for point in area.points() {
        columns[point].shore = if columns[point].is_wet() { to_land[point] } else { to_water[point] };
    }
}
