//! The jigsaw pieces of a village that the game puts together itself.
//!
//! A square has a landmark on one side and a street on each other. `ways` draws those, and `plots` the houses,
//! workplaces and fields that stand along the streets. Every piece has its ground at y = 0, and is entered from the
//! north by a jigsaw just above it.

mod plots;
mod ways;

use rayon::prelude::*;

use super::finish::finished;
use crate::base::{Error, Result, seed};
use crate::catalogue::{Catalogue, Kind, Stands, Style};
use crate::format::worldgen::{Element, Pack, Settings, Structure};
use crate::voxel::{BlockState, Bounds, Pos, Volume};
use ways::Street;

const DWELLINGS: usize = 28;
const SQUARES: usize = 3;
const FIELDS: usize = 6;
/// A village has the kinds of building that a place of this many houses has.
const HOUSES: usize = 30;
/// The game keeps the boxes of pieces apart. With this height none can pass above or below another on a slope.
const LEAST_HEIGHT: i32 = 40;

/// What the pieces of one village are made of.
pub(crate) struct Village<'a> {
    pub(crate) style: &'a Style,
    pub(crate) catalogue: &'a Catalogue,
    /// The top block of the land.
    pub(crate) soil: BlockState,
    pub(crate) settings: &'a Settings,
    /// In the letters that a pack's names may have.
    pub(crate) name: String,
    pub(crate) seed: u64,
}

#[derive(Clone, Copy)]
enum Pool {
    Squares,
    Landmarks,
    /// The streets that leave the square.
    Avenues,
    Streets,
    Ends,
    Houses,
    Fields,
}

impl Village<'_> {
    /// Adds the village as a structure of these biomes.
    pub(crate) fn add_to(&self, pack: &mut Pack, biomes: Vec<String>) -> Result<()> {
        self.add_buildings(pack)?;

        for index in 0..SQUARES {
            self.add(pack, Pool::Squares, &format!("square_{index}"), 1, ways::square(self, index));
        }
        for index in 0..FIELDS {
            self.add(pack, Pool::Fields, &format!("field_{index}"), 1, plots::field(self, index));
        }
        for (pool, streets) in [(Pool::Avenues, &Street::AVENUES[..]), (Pool::Streets, &Street::OTHERS)] {
            for (index, street) in streets.iter().enumerate() {
                self.add(pack, pool, &format!("street_{index}"), street.weight, street.draw(self));
            }
        }
        self.add(pack, Pool::Ends, "end", 1, ways::end(self));

        // The outermost streets get only fallbacks, so the village ends in fields.
        pack.set_fallback(&self.pool(Pool::Houses), self.pool(Pool::Fields));
        pack.set_fallback(&self.pool(Pool::Streets), self.pool(Pool::Ends));
        let structure = Structure::on_the_ground(self.pool(Pool::Squares), self.settings.size, biomes);
        pack.structures.insert(self.settings.id(&self.name), structure);
        Ok(())
    }

    fn add_buildings(&self, pack: &mut Pack) -> Result<()> {
        let kinds = self.catalogue.kinds.iter().map(|kind| &**kind).filter(|kind| suits_a_village(kind));
        let (dwellings, others): (Vec<&Kind>, Vec<&Kind>) = kinds.partition(|kind| kind.is_dwelling());
        if dwellings.is_empty() {
            return Err(Error::impossible(format!("the style {} has no dwelling for a village", self.style.name)));
        }

        let mut wanted: Vec<(Pool, &Kind, u32)> = Vec::new();
        let total: f32 = dwellings.iter().map(|kind| kind.weight).sum();
        for kind in dwellings {
            let share = (DWELLINGS as f32 * kind.weight / total).ceil() as usize;
            wanted.extend(std::iter::repeat_n((Pool::Houses, kind, 2), share));
        }
        for kind in others {
            match kind.stands {
                Stands::Square => wanted.extend([(Pool::Landmarks, kind, 3); 3]),
                Stands::Edge => wanted.push((Pool::Landmarks, kind, 2)),
                Stands::Street | Stands::Fields => wanted.extend([(Pool::Houses, kind, 1); 2]),
                _ => {}
            }
        }

        let draw = |(index, (_, kind, _)): (usize, &(Pool, &Kind, u32))| {
            plots::building(self, kind, seed::derive(self.seed, &[index as i64]))
        };
        let drawn = wanted.par_iter().enumerate().map(draw).collect::<Result<Vec<_>>>()?;
        for (index, ((pool, kind, weight), template)) in wanted.into_iter().zip(drawn).enumerate() {
            self.add(pack, pool, &format!("{}_{index}", crate::format::label(&kind.name)), weight, template);
        }
        // A culture with no landmark has a house there.
        pack.set_fallback(&self.pool(Pool::Landmarks), self.pool(Pool::Houses));
        Ok(())
    }

    fn add(&self, pack: &mut Pack, pool: Pool, name: &str, weight: u32, template: Volume) {
        let mut template = finished(template);
        if let Some(Bounds { min, .. }) = template.bounds() {
            template.include(Bounds::new(min, min + Pos::new(0, LEAST_HEIGHT - 1, 0)));
        }

        let id = format!("{}/{name}", self.pool(pool));
        let follows_the_ground = matches!(pool, Pool::Avenues | Pool::Streets | Pool::Ends);
        let element = if follows_the_ground { Element::draped(id, weight) } else { Element::rigid(id, weight) };
        pack.add(&self.pool(pool), element, &template);
    }

    fn pool(&self, pool: Pool) -> String {
        let name = match pool {
            Pool::Squares => "squares",
            Pool::Landmarks => "landmarks",
            Pool::Avenues => "avenues",
            Pool::Streets => "streets",
            Pool::Ends => "ends",
            Pool::Houses => "houses",
            Pool::Fields => "fields",
        };
        self.settings.id(&format!("{}/{name}", self.name))
    }

    /// The name of a street's entrance.
    fn street(&self) -> String {
        self.settings.id("street")
    }

    /// The name of the entrance of whatever stands beside one.
    fn plot(&self) -> String {
        self.settings.id("plot")
    }
}

fn suits_a_village(kind: &Kind) -> bool {
    let is_due = kind.from <= HOUSES && kind.until.is_none_or(|until| HOUSES < until);
    is_due && kind.chance > 0.0 && kind.needs.is_none() && !kind.is_yard()
}
