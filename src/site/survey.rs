//! Reading a box of blocks as land: where the ground is, and where one could build.

use std::collections::BTreeMap;

use super::forest::{self, Tree};
use super::{Cover, Field, Point, Rect};
use crate::base::{Error, Result};
use crate::voxel::{BlockState, Bounds, Pos, Volume};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    /// The y of the highest block of ground; under water, of the bed.
    pub(crate) ground: i32,
    /// The y of the highest water, or `ground` on dry land.
    pub(crate) surface: i32,
    /// Nothing here may change: lava, someone's building, a protected tree, or no ground in the box.
    pub(crate) closed: bool,
}

impl Column {
    pub(crate) fn is_wet(self) -> bool {
        self.surface > self.ground
    }
}

pub(crate) struct Site {
    pub(crate) blocks: Volume,
    /// Nothing may change outside it.
    pub(crate) bounds: Bounds,
    pub(crate) columns: Field<Column>,
    pub(crate) trees: Vec<Tree>,
    /// Without the namespace.
    pub(crate) biome: String,
    /// The kinds of wood that grow here, commonest first; at least one.
    pub(crate) woods: Vec<String>,
    /// A building stone that matches the ground.
    pub(crate) stone: &'static str,
    /// Whether the land goes on beyond the bounds.
    pub(crate) is_part_of_world: bool,
    covers: Vec<Cover>,
    buildable: Field<bool>,
}

impl Site {
    /// The most columns in one site: 4096 × 4096.
    const LARGEST: usize = 1 << 24;
    /// The space that a road needs above the ground, below the top of the box.
    const HEADROOM: i32 = 6;

    pub(crate) fn check_size(area: Rect) -> Result<()> {
        if area.area() > Self::LARGEST {
            let (width, depth) = (area.width(), area.depth());
            return Err(Error::too_large(format!("a site of {width}x{depth} is larger than the limit of 4096x4096")));
        }
        Ok(())
    }

    /// With no `biome`, one is guessed from the surface.
    pub(crate) fn survey(blocks: Volume, bounds: Bounds, biome: Option<&str>, is_part_of_world: bool) -> Result<Self> {
        let area = Rect::of(bounds);
        Self::check_size(area)?;
        let covers: Vec<Cover> = blocks.palette().iter().map(Cover::of).collect();
        let highest = blocks.cells_where(|id| covers[id.index()] != Cover::Air);
        let mut tops = Field::from_fn(area, |_| bounds.min.y);
        for (pos, _) in highest.filter(|(pos, _)| bounds.contains(*pos)) {
            tops[Point::of(pos)] = pos.y.max(tops[Point::of(pos)]);
        }
        let mut columns = Field::in_parallel(area, |point| read_column(&blocks, &covers, bounds, point, tops[point]));
        let trees = forest::find(&blocks, &covers, bounds);
        for pos in trees.iter().filter(|tree| tree.protected).flat_map(|tree| &tree.blocks) {
            if area.contains(Point::of(*pos)) {
                columns[Point::of(*pos)].closed = true;
            }
        }
        let buildable = Field::in_parallel(area, |point| {
            let here = columns[point];
            let gentle = |other: &Point| columns.get(*other).is_none_or(|it| (it.surface - here.surface).abs() <= 1);
            !here.closed && !here.is_wet() && point.neighbours().iter().all(gentle)
        });
        let surface = surface_shares(&blocks, &columns);
        let share =
            |ending: &str| surface.iter().filter(|(name, _)| name.ends_with(ending)).map(|(_, it)| it).sum::<f32>();
        let mut woods = forest::woods(&blocks, &trees);
        let biome = match biome {
            Some(biome) => biome.trim_start_matches("minecraft:"),
            None if share("snow") + share("snow_block") > 0.3 => "snowy_plains",
            None if share("sand") + share("terracotta") > 0.5 => "desert",
            None if woods.first().is_some_and(|wood| wood == "spruce") => "taiga",
            None => "plains",
        };
        if woods.is_empty() {
            woods.push(wood_of(biome).to_owned());
        }
        let stone = match () {
            () if share("red_sand") + share("terracotta") > 0.3 => "red_sandstone",
            () if share("sand") > 0.4 => "sandstone",
            () if share("deepslate") > 0.2 => "cobbled_deepslate",
            () => ["andesite", "granite", "diorite"].into_iter().find(|it| share(it) > 0.15).unwrap_or("cobblestone"),
        };
        Ok(Self {
            biome: biome.to_owned(),
            blocks,
            bounds,
            columns,
            trees,
            woods,
            stone,
            is_part_of_world,
            covers,
            buildable,
        })
    }

    pub(crate) fn area(&self) -> Rect {
        self.columns.rect()
    }

    pub(crate) fn cover(&self, pos: Pos) -> Cover {
        self.covers[self.blocks.id_at(pos).index()]
    }

    /// The top block of the ground.
    pub(crate) fn soil(&self, point: Point) -> Option<&BlockState> {
        self.blocks.get(point.at(self.columns[point].ground))
    }

    /// The share of a rectangle that is dry, open and no cliff.
    pub(crate) fn buildable_share(&self, rect: Rect) -> f32 {
        let count = rect.clipped(self.area()).points().filter(|point| self.buildable[*point]).count();
        count as f32 / rect.area().max(1) as f32
    }

    /// The lowest and highest surface in a rectangle.
    pub(crate) fn relief(&self, rect: Rect) -> (i32, i32) {
        let heights = rect.clipped(self.area()).points().map(|point| self.columns[point].surface);
        heights
            .fold(None, |range, y| Some(range.map_or((y, y), |(low, high)| (y.min(low), y.max(high)))))
            .unwrap_or((0, 0))
    }
}

fn read_column(blocks: &Volume, covers: &[Cover], bounds: Bounds, point: Point, top: i32) -> Column {
    let (mut surface, mut closed) = (None, false);
    for y in (bounds.min.y..=top).rev() {
        match covers[blocks.id_at(point.at(y)).index()] {
            Cover::Ground => {
                let surface = surface.unwrap_or(y);
                return Column { ground: y, surface, closed: closed || surface + Site::HEADROOM > bounds.max.y };
            }
            Cover::Water => surface = surface.or(Some(y)),
            Cover::Lava | Cover::Built => closed = true,
            _ => {}
        }
    }
    // Deep water whose bed is below the box can still be bridged.
    Column {
        ground: bounds.min.y - 1,
        surface: surface.unwrap_or(bounds.min.y - 1),
        closed: closed || surface.is_none(),
    }
}

/// The share of dry columns that each block tops, counting a layer of snow.
fn surface_shares(blocks: &Volume, columns: &Field<Column>) -> BTreeMap<String, f32> {
    let sample: Vec<Point> = columns.rect().points().step_by(7).filter(|point| !columns[*point].is_wet()).collect();
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for point in &sample {
        let ground = point.at(columns[*point].ground);
        if let Some(state) = blocks.get(ground.up(1)).filter(|it| it.short_name() == "snow").or(blocks.get(ground)) {
            *counts.entry(state.short_name()).or_default() += 1;
        }
    }
    counts.into_iter().map(|(name, count)| (name.to_owned(), count as f32 / sample.len() as f32)).collect()
}

/// The wood of a biome, for a site with no trees.
fn wood_of(biome: &str) -> &'static str {
    let woods = [
        ("taiga", "spruce"),
        ("snow", "spruce"),
        ("peaks", "spruce"),
        ("birch", "birch"),
        ("jungle", "jungle"),
        ("desert", "jungle"),
        ("savanna", "acacia"),
        ("badlands", "acacia"),
        ("dark", "dark_oak"),
        ("cherry", "cherry"),
        ("mangrove", "mangrove"),
    ];
    woods.into_iter().find(|(word, _)| biome.contains(word)).map_or("oak", |(_, wood)| wood)
}
