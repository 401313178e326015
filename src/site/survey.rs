//! Reading a box of blocks as land.

use std::sync::Arc;

use super::forest::{self, Tree};
use super::threats::{self, Threat};
use super::{Column, Cover, Field, Lay, Materials, Obstacle, Point, Rect, Terrain, column, materials};
use crate::base::{Error, Result, seed};
use crate::game::translate::{Losses, translate_in_place};
use crate::game::{Turn, Version};
use crate::voxel::{BlockState, Bounds, Pos, Volume};

/// The ground to build on, as a surveyor would know it.
///
/// ```
/// use voxwright::Terrain;
/// use voxwright::site::{Point, Site};
///
/// let site = Site::terrain(Terrain::Flat, [32, 32], 7)?;
/// assert_eq!(site.column(Point::new(5, 9)).map(|column| column.ground), Some(3));
/// # Ok::<(), voxwright::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Site {
    pub(crate) blocks: Arc<Volume>,
    /// Nothing may change outside it.
    pub(crate) bounds: Bounds,
    pub(crate) columns: Arc<Field<Column>>,
    /// The surface without its single steps.
    pub(crate) smooth: Arc<Field<f32>>,
    pub(crate) trees: Arc<[Tree]>,
    pub(crate) materials: Materials,
    /// How much ore lies within a mine's reach, from 0 to 1.
    pub(super) ore_richness: f32,
    pub(crate) threats: Vec<Threat>,
    /// The commonest biome, without the namespace.
    biome: String,
    pub(crate) biomes: Vec<(Point, String)>,
    covers: Vec<Cover>,
}

impl Site {
    /// What the tallest buildings need above the ground.
    pub(crate) const HEADROOM: i32 = 30;
    /// The most columns in one site: 4096 × 4096.
    const LARGEST: usize = 1 << 24;
    /// Enough for the largest site in the tallest world that the game allows.
    const MOST_SECTIONS: u64 = 1 << 25;
    /// The air above made ground, unless a size says otherwise.
    pub(crate) const SKY: usize = 64;
    /// The rock that made ground has in addition if it is to be deep enough for a crypt: whole sections.
    const DEPTHS: i32 = 16;

    /// Surveys made ground of `[x, z]` blocks, whose lowest corner is at the origin.
    pub fn terrain(terrain: Terrain, size: [usize; 2], seed: u64) -> Result<Self> {
        Self::made(terrain, [size[0], Self::SKY, size[1]], false, seed)
    }

    pub(crate) fn made(terrain: Terrain, [width, sky, depth]: [usize; 3], is_deep: bool, seed: u64) -> Result<Self> {
        check_size(width, depth)?;
        let mut blocks = terrain.make([width, depth], seed);
        if is_deep && let Some(Bounds { min, max }) = blocks.bounds() {
            blocks.lift(Self::DEPTHS / 16);
            blocks.fill(Bounds::new(min, Pos { y: min.y + Self::DEPTHS - 1, ..max }), &BlockState::named("stone"));
        }
        blocks.pack();
        let ground = blocks.bounds().ok_or_else(no_blocks)?;
        let bounds = Bounds::new(ground.min, ground.max.up(sky as i32));
        Ok(Self::read(Arc::new(blocks), bounds, Some(terrain.biome())))
    }

    /// Surveys these blocks, within their bounds. With no biome, one is guessed from the surface.
    pub fn survey(blocks: impl Into<Arc<Volume>>, biome: Option<&str>) -> Result<Self> {
        let mut blocks = blocks.into();
        let bounds = blocks.bounds().ok_or_else(no_blocks)?;
        check_size(bounds.size().x as usize, bounds.size().z as usize)?;
        if bounds.sections().cells() > Self::MOST_SECTIONS {
            return Err(Error::too_large(format!("{bounds} is too tall for a site; give a box around the surface")));
        }
        if blocks.data_version < Version::DEFAULT.data_version() {
            translate_in_place(Arc::make_mut(&mut blocks), Version::DEFAULT, &mut Losses::default());
        }
        Ok(Self::read(blocks, bounds, biome))
    }

    /// Names the biome at some columns; every other column has that of the nearest.
    #[must_use]
    pub fn with_biomes(mut self, samples: impl IntoIterator<Item = (Point, String)>) -> Self {
        let short = |(point, name): (Point, String)| (point, name.trim_start_matches("minecraft:").to_owned());
        // Rivers, seas and beaches say nothing of how people build beside them.
        let is_land = |name: &str| !["river", "ocean", "beach"].iter().any(|word| name.contains(word));
        self.biomes = samples.into_iter().map(short).filter(|(_, name)| is_land(name)).collect();
        let count = |name: &&String| self.biomes.iter().filter(|(_, other)| other == *name).count();
        if let Some(commonest) = self.biomes.iter().map(|(_, name)| name).max_by_key(count) {
            self.biome = commonest.clone();
        }
        self
    }

    fn read(blocks: Arc<Volume>, bounds: Bounds, biome: Option<&str>) -> Self {
        let covers: Vec<Cover> = blocks.palette().iter().map(Cover::of).collect();
        let (trees, (mut columns, threats)) = rayon::join(
            || forest::find(&blocks, &covers, bounds),
            || (column::read_all(&blocks, &covers, bounds), threats::find(&blocks)),
        );
        column::note_trees(&mut columns, &trees, |pos| covers[blocks.id_at(pos).index()]);
        let smooth = column::note_surroundings(&mut columns);
        let (ore, ore_richness) = materials::ore(&blocks, &columns);
        let (materials, biome) = materials::read(&blocks, &columns, &trees, biome, ore);
        let (columns, smooth, trees) = (Arc::new(columns), Arc::new(smooth), trees.into());
        Self {
            blocks,
            bounds,
            columns,
            smooth,
            trees,
            materials,
            ore_richness,
            threats,
            biome,
            biomes: Vec::new(),
            covers,
        }
    }

    /// With these columns left alone, and with them every tree that reaches into one.
    pub(crate) fn fenced(&self, kept_out: impl IntoIterator<Item = Point>) -> Self {
        let mut kept_out = kept_out.into_iter().peekable();
        let mut site = self.clone();
        if kept_out.peek().is_none() {
            return site;
        }

        let columns = Arc::make_mut(&mut site.columns);
        for point in kept_out {
            if !columns[point].is_closed() {
                columns[point].obstacle = Some(Obstacle::KeptOut);
            }
        }

        let is_kept_out =
            |pos: &Pos| columns.get(Point::of(*pos)).is_some_and(|it| it.obstacle == Some(Obstacle::KeptOut));
        let protect = |tree: &Tree| Tree {
            blocks: tree.blocks.clone(),
            protected: tree.protected || tree.blocks.iter().any(is_kept_out),
        };
        site.trees = self.trees.iter().map(protect).collect();
        column::note_crowns(columns, &site.trees, |pos| self.cover(pos));
        site
    }

    /// Turned as [`Turn::volume`] turns its blocks.
    pub(crate) fn turned(&self, turn: Turn) -> Self {
        let shift = turn.shift(self.bounds);
        let moved = |pos: Pos| turn.pos(pos) + shift;
        let bounds = turn.bounds(self.bounds).moved(shift);
        let blocks = turn.volume(&self.blocks);

        let trees = self.trees.iter().map(|it| Tree { blocks: it.blocks.iter().copied().map(moved).collect(), ..*it });
        let biomes = self.biomes.iter().map(|(point, name)| (Point::of(moved(point.at(0))), name.clone()));
        let column = |point: Point| Point::of(moved(point.at(0)));
        Self {
            covers: blocks.palette().iter().map(Cover::of).collect(),
            blocks: Arc::new(blocks),
            bounds,
            columns: Arc::new(self.columns.moved(Rect::of(bounds), column)),
            smooth: Arc::new(self.smooth.moved(Rect::of(bounds), column)),
            trees: trees.collect(),
            biomes: biomes.collect(),
            threats: self.threats.iter().map(|threat| Threat { at: column(threat.at), ..threat.clone() }).collect(),
            ..self.clone()
        }
    }

    /// The box within which a build stays.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The ground's blocks.
    pub fn blocks(&self) -> &Volume {
        &self.blocks
    }

    /// `None` outside the site.
    pub fn column(&self, point: Point) -> Option<Column> {
        self.columns.get(point).copied()
    }

    /// The commonest biome, without the namespace.
    pub fn biome(&self) -> &str {
        &self.biome
    }

    /// The biome of one column, without the namespace.
    pub fn biome_at(&self, point: Point) -> &str {
        let nearest = self.biomes.iter().min_by_key(|(sample, _)| sample.distance(point) as i32);
        nearest.map_or(&self.biome, |(_, name)| name)
    }

    pub(crate) fn area(&self) -> Rect {
        self.columns.rect()
    }

    pub(crate) fn cover(&self, pos: Pos) -> Cover {
        self.covers[self.blocks.id_at(pos).index()]
    }

    /// A sum of its heights, which tells it from other ground.
    pub(crate) fn print(&self) -> u64 {
        let heights = self.columns.values().iter().map(|column| [column.ground.into(), column.surface.into()]);
        heights.fold(0, |sum, pair: [i64; 2]| seed::derive(sum, &pair))
    }

    /// The top block of the ground.
    pub(crate) fn soil(&self, point: Point) -> Option<&BlockState> {
        self.blocks.get(point.at(self.columns[point].ground))
    }

    /// The lowest and highest surface in a rectangle.
    pub(crate) fn relief(&self, rect: Rect) -> (i32, i32) {
        let heights = rect.clipped(self.area()).points().map(|point| self.columns[point].surface);
        heights
            .fold(None, |range, y| Some(range.map_or((y, y), |(low, high)| (y.min(low), y.max(high)))))
            .unwrap_or((0, 0))
    }

    /// The lie of the land under one tile of a generator's map.
    pub(crate) fn lay(&self, tile: Rect) -> Lay {
        let stride = (tile.width() as usize / 5).max(1);
        let mut lay = Lay::default();
        let mut heights = Vec::new();
        for point in tile.clipped(self.area()).points().step_by(stride) {
            let (column, [x, z]) = (self.columns[point], self.smooth.gradient(point));
            lay.rise = [lay.rise[0] + x.abs(), lay.rise[1] + z.abs()];
            if column.is_wet() {
                lay.water += 1.0;
            }
            if column.obstacle.is_some() || column.ceiling < column.surface + Lay::HEADROOM {
                lay.obstacles += 1.0;
            }
            heights.push(column.surface as f32);
        }

        let mean = |sum: f32| sum / heights.len().max(1) as f32;
        let height = mean(heights.iter().sum());
        let levelling = mean(heights.iter().map(|y| (y - height.round()).abs()).sum());
        Lay { rise: lay.rise.map(mean), water: mean(lay.water), obstacles: mean(lay.obstacles), height, levelling }
    }
}

fn no_blocks() -> Error {
    Error::impossible("there is nowhere to build: the site has no blocks")
}

fn check_size(width: usize, depth: usize) -> Result<()> {
    if width.saturating_mul(depth) > Site::LARGEST {
        return Err(Error::too_large(format!("a site of {width}x{depth} is larger than the limit of 4096x4096")));
    }
    Ok(())
}
