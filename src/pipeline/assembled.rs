//! What a worldgen pack's structure comes to on made ground, so that its maker need not start the game.

use super::worldgen::soil_of;
use crate::audit::{Finding, audit_except};
use crate::base::{Error, Result, text};
use crate::format::Losses;
use crate::format::worldgen::{Pack, Piece};
use crate::site::{Field, Point, Rect, Site, Terrain};
use crate::voxel::{BlockState, Bounds, Volume};

/// The ground that is shown around the pieces.
const MARGIN: i32 = 8;
/// The game eases the land towards a rigid piece over about this many blocks.
const EASING: f32 = 8.0;

/// One structure of a pack, put together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assembled {
    /// The structure's name.
    pub structure: String,
    /// In the order in which they were picked. The first starts at x = z = 0.
    pub pieces: Vec<Piece>,
    /// The pieces on their ground.
    pub volume: Volume,
    /// What the pack has that is not shown.
    pub losses: Losses,
    ground: Volume,
}

impl Assembled {
    /// The faults that a player would find.
    pub fn audit(&self) -> Result<Vec<Finding>> {
        audit_except(&self.volume, &self.ground)
    }

    /// How many beds it has.
    pub fn beds(&self) -> u64 {
        let counts = self.volume.block_counts().into_iter();
        counts.filter(|(state, _)| state.name().ends_with("_bed") && state.has("part", "head")).map(|it| it.1).sum()
    }
}

/// The y of a column's top block of ground, and of its water.
#[derive(Clone, Copy)]
struct Height {
    ground: i32,
    surface: i32,
}

impl Pack {
    /// Puts a structure together by the game's rules, on the shape of made ground. With none named, it is the first.
    /// The seed is not a world's, and the land is levelled only roughly as the game would.
    pub fn assemble(&self, structure: Option<&str>, terrain: Terrain, seed: u64) -> Result<Assembled> {
        let names = self.structures();
        let name = structure.or(names.first().copied()).ok_or_else(|| Error::invalid("the pack has no structure"))?;
        let structure = self.structures.get(name).ok_or_else(|| text::unknown("structure", name, names.clone()))?;

        let land = land(terrain, 2 * structure.reach, seed)?;
        let pieces = self.pick_pieces(structure, seed, &|x, z| first_free(&land, x, z))?;

        let all = pieces.iter().map(|piece| piece.bounds).reduce(Bounds::union).unwrap_or(land.rect().between(0, 0));
        let area = Rect::of(all.checked()?).grown(MARGIN);
        let rigid: Vec<&Piece> = pieces.iter().filter(|piece| piece.is_rigid && structure.levels_the_ground).collect();
        let land = Field::from_fn(area, |point| levelled(land[land.rect().nearest(point)], point, &rigid));

        let ground = blocks_of(&land, all.min.y, &soil_of(structure.biomes.first().map_or("", String::as_str)));
        let mut volume = ground.clone();
        for piece in &pieces {
            self.draw(piece, &|x, z| first_free(&land, x, z), &mut volume);
        }
        volume.metadata.name = Some(name.to_owned());
        Ok(Assembled { structure: name.to_owned(), pieces, volume, losses: self.unshown().clone(), ground })
    }
}

fn first_free(land: &Field<Height>, x: i32, z: i32) -> i32 {
    land[land.rect().nearest(Point::new(x, z))].surface + 1
}

/// A square of land with the origin in its middle.
fn land(terrain: Terrain, side: i32, seed: u64) -> Result<Field<Height>> {
    let side = side.max(64);
    let site = Site::terrain(terrain, [side as usize; 2], seed)?;
    let corner = Point::of(site.bounds().min);

    Ok(Field::from_fn(Rect::sized(Point::new(-side / 2, -side / 2), side, side), |point| {
        let column = site.column(corner.plus(point.x + side / 2, point.z + side / 2));
        column.map_or(Height { ground: 0, surface: 0 }, |it| Height { ground: it.ground, surface: it.surface })
    }))
}

/// Under a piece the land is at its level, and around it somewhere between theirs and its own.
fn levelled(own: Height, point: Point, pieces: &[&Piece]) -> Height {
    let mut sum = own.ground as f32;
    let mut weights = 1.0;
    for piece in pieces {
        let level = piece.bounds.min.y + piece.ground_level - 1;
        let distance = Rect::of(piece.bounds).nearest(point).distance(point);
        if distance == 0.0 {
            return Height { ground: level, surface: level };
        }
        let weight = (EASING / distance - 1.0).max(0.0);
        sum += weight * level as f32;
        weights += weight;
    }

    let ground = (sum / weights).round() as i32;
    Height { ground, surface: if own.surface > own.ground { own.surface.max(ground) } else { ground } }
}

/// Bare land, down to below `deepest`.
fn blocks_of(land: &Field<Height>, deepest: i32, soil: &BlockState) -> Volume {
    let [stone, water] = ["stone", "water[level=0]"].map(|text| text.parse().unwrap_or_else(|_| BlockState::air()));
    let floor = land.rect().points().map(|point| land[point].ground).fold(deepest, i32::min) - 2;

    let mut blocks = Volume::default();
    for point in land.rect().points() {
        let Height { ground, surface } = land[point];
        blocks.fill(point.around(0).between(floor, ground), &stone);
        if surface > ground {
            blocks.fill(point.around(0).between(ground + 1, surface), &water);
        } else {
            blocks.set(point.at(ground), soil);
        }
    }

    let sky = blocks.bounds().map_or(0, |bounds| bounds.max.y) + Site::SKY as i32;
    blocks.include(land.rect().between(floor, sky));
    blocks
}
