//! Ground made from noise, for building with no world at hand.

use std::fmt;
use std::str::FromStr;

use fastnoise_lite::{FastNoiseLite, FractalType, NoiseType};
use rand::Rng;
use rayon::prelude::*;

use super::{Field, Point, Rect, Species, caves, plant};
use crate::base::{Error, Result, seed, text};
use crate::game::Blocks;
use crate::voxel::{BlockId, BlockState, Bounds, Pos, SECTION_CELLS, Section, Volume};

/// A kind of made-up ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(try_from = "String")]
#[non_exhaustive]
pub enum Terrain {
    /// Level grass, four blocks deep.
    Flat,
    /// Rolling, wooded hills.
    Hills,
    /// A valley with a river across it.
    River,
    /// A beach and the sea on one side.
    Coast,
    /// Snowy slopes, cliffs and spruces.
    Mountain,
    /// Dunes and cacti.
    Desert,
    /// Plateaus, one above another, with sheer faces between.
    Cliffs,
    /// Rough hills split by deep, narrow ravines.
    Ravines,
    /// Mud banks among shallow pools.
    Swamp,
    /// Small, steep islands in a deep sea.
    Islands,
    /// Rough hills with sinkholes and cave mouths.
    Caves,
}

const NAMED: [(&str, Terrain); 11] = [
    ("flat", Terrain::Flat),
    ("hills", Terrain::Hills),
    ("river", Terrain::River),
    ("coast", Terrain::Coast),
    ("mountain", Terrain::Mountain),
    ("desert", Terrain::Desert),
    ("cliffs", Terrain::Cliffs),
    ("ravines", Terrain::Ravines),
    ("swamp", Terrain::Swamp),
    ("islands", Terrain::Islands),
    ("caves", Terrain::Caves),
];

/// The y of the water's surface.
const SEA: i32 = 6;

struct Noise {
    source: FastNoiseLite,
    seed: u64,
    size: [f32; 2],
}

impl Noise {
    /// About -1 to 1, with features `scale` blocks across. Each `layer` is independent.
    fn at(&self, layer: u8, scale: f32, x: f32, z: f32) -> f32 {
        self.source.get_noise_2d(x / scale + f32::from(layer) * 37.3, z / scale - f32::from(layer) * 91.7)
    }

    /// The knolls and dips that the game's ground has everywhere.
    fn roughness(&self, x: f32, z: f32) -> f32 {
        2.5 * self.at(6, 26.0, x, z)
    }

    fn oriented(&self, x: f32, z: f32) -> Oriented {
        let choice = seed::derive(self.seed, &[Draw::Orientation as i64]);
        let (along, across, width) = if choice & 1 == 0 { (x, z, self.size[1]) } else { (z, x, self.size[0]) };
        Oriented { along, across: if choice & 2 == 0 { across } else { width - across }, width }
    }
}

/// A point's place on the map, which the seed turns.
struct Oriented {
    along: f32,
    across: f32,
    /// The map's, across.
    width: f32,
}

/// What a random stream decides.
enum Draw {
    Noise = 0,
    Orientation = 1,
    River = 2,
}

fn ease(value: f32) -> f32 {
    let value = value.clamp(0.0, 1.0);
    value * value * (3.0 - 2.0 * value)
}

impl Terrain {
    /// The biome that it stands for, without the namespace.
    pub(crate) fn biome(self) -> &'static str {
        match self {
            Self::Flat | Self::River => "plains",
            Self::Hills => "forest",
            Self::Coast => "stony_shore",
            Self::Mountain => "snowy_taiga",
            Self::Desert => "desert",
            Self::Cliffs => "windswept_hills",
            Self::Ravines => "savanna",
            Self::Swamp => "swamp",
            Self::Islands => "jungle",
            Self::Caves => "birch_forest",
        }
    }

    /// Ground of `[x, z]` blocks whose lowest corner is at the origin. Air is left unset.
    pub(crate) fn make(self, size: [usize; 2], seed: u64) -> Volume {
        let mut source = FastNoiseLite::with_seed(seed::derive(seed, &[Draw::Noise as i64]) as i32);
        source.set_noise_type(Some(NoiseType::OpenSimplex2));
        source.set_fractal_type(Some(FractalType::FBm));
        source.set_fractal_octaves(Some(3));
        source.set_fractal_gain(Some(0.38));
        source.set_frequency(Some(1.0));
        let noise = Noise { source, seed, size: size.map(|side| side as f32) };

        let area = Rect::sized(Point::default(), size[0] as i32, size[1] as i32);
        let heights =
            Field::in_parallel(area, |point| self.height(&noise, point.x as f32, point.z as f32).max(2.0) as i32);
        let mut volume = self.strata(&heights, &noise);
        if self == Self::Caves {
            caves::dig(&mut volume, &heights, seed);
        }
        if self != Self::Flat {
            self.vegetate(&mut volume, &heights, &noise);
        }
        volume
    }

    fn has_sea(self) -> bool {
        matches!(self, Self::River | Self::Coast | Self::Swamp | Self::Islands)
    }

    fn height(self, noise: &Noise, x: f32, z: f32) -> f32 {
        let sea = SEA as f32;
        let Oriented { along, across, width } = noise.oriented(x, z);
        match self {
            Self::Flat => 3.0,
            Self::Hills => 15.0 + 12.0 * noise.at(0, 150.0, x, z),
            Self::Desert => 9.0 + 5.0 * noise.at(0, 130.0, x, z) + 2.0 * noise.at(1, 60.0, x, z * 0.5).abs(),
            Self::River => {
                let middle = 0.36 + 0.1 * seed::fraction(noise.seed, &[Draw::River as i64]);
                let course = width * middle + 20.0 * noise.at(1, 170.0, along, 0.0);
                let bank = (across - course).abs() - 4.5 - 1.5 * noise.at(2, 50.0, x, z);
                let land = ease(bank / 45.0) * (7.0 + 7.0 * noise.at(0, 120.0, x, z));
                sea + 0.2 + (bank * 0.7).clamp(-3.0, 1.2) + land.max(0.0)
            }
            Self::Coast => {
                let inland = across - width * 0.24 - 16.0 * noise.at(1, 110.0, x, z);
                let land = ease(inland / 60.0) * (8.0 + 7.0 * noise.at(0, 130.0, x, z));
                sea + 0.3 + (inland * 0.25).clamp(-4.0, 1.5) + land.max(0.0)
            }
            Self::Cliffs => {
                let upland = noise.at(1, 130.0, x, z);
                let ledges =
                    ease(upland * 16.0 + 4.0) + ease(upland * 12.0 - 3.0) * ease(noise.at(2, 70.0, x, z) * 3.0 + 1.8);
                12.0 + 8.0 * noise.at(0, 80.0, x, z) + 10.0 * (upland + 0.6) + 10.0 * ledges + noise.roughness(x, z)
            }
            Self::Ravines => {
                let opening = ease(noise.at(2, 120.0, x, z) * 5.0 + 1.0);
                let depth = 22.0 * ease((0.075 * opening - noise.at(1, 170.0, x, z).abs()) * 45.0);
                36.0 + 13.0 * noise.at(0, 100.0, x, z) + noise.roughness(x, z) - depth
            }
            Self::Swamp => sea + 0.4 + 2.6 * noise.at(0, 46.0, x, z) + 2.0 * noise.at(1, 150.0, x, z),
            Self::Islands => {
                let middle = 1.0 - libm::hypotf(x / noise.size[0] - 0.5, z / noise.size[1] - 0.5) * 4.0;
                let land = noise.at(0, 85.0, x, z) - 0.12 + 0.45 * middle.max(0.0);
                sea + 17.0 * land + ease(land * 4.0) * noise.roughness(x, z)
            }
            Self::Caves => 34.0 + 17.0 * noise.at(0, 95.0, x, z) + noise.roughness(x, z),
            Self::Mountain => {
                let rise = ease(across / width.min(400.0) * 1.7 - 0.85 + 0.4 * noise.at(1, 140.0, x, z));
                let crag = 1.0 - noise.at(2, 90.0, x, z).abs();
                let ledge = 6.0 * ease(noise.at(3, 110.0, x, z) * 14.0 - 3.0);
                12.0 + 9.0 * noise.at(0, 140.0, x, z) + ledge + rise * (14.0 + 30.0 * crag * crag)
            }
        }
    }

    /// The top block of a column, and the soil beneath it.
    fn soils(self, heights: &Field<i32>, noise: &Noise, point: Point) -> [&'static str; 2] {
        let height = heights[point];
        let steep = point.neighbours().iter().any(|other| heights.get(*other).is_some_and(|y| (y - height).abs() > 1));
        let patch = || noise.at(4, 14.0, point.x as f32, point.z as f32);
        match self {
            Self::Desert => ["sand", "sandstone"],
            _ if steep && patch() > 0.2 => ["andesite", "stone"],
            _ if steep => ["stone", "stone"],
            _ if self.has_sea() && height < SEA && patch() > 0.1 => ["gravel", "stone"],
            Self::Swamp if height < SEA => ["dirt", "dirt"],
            Self::Coast | Self::Islands if height <= SEA + 1 => ["sand", "sandstone"],
            Self::River if height < SEA || (height == SEA && patch() < 0.0) => ["sand", "dirt"],
            Self::Mountain if height > 44 => ["snow_block", "stone"],
            _ => ["grass_block", "dirt"],
        }
    }

    fn strata(self, heights: &Field<i32>, noise: &Noise) -> Volume {
        let area = heights.rect();
        let mut volume = Volume::default();
        let names = ["stone", "water", "sand", "sandstone", "andesite", "gravel", "dirt", "snow_block", "grass_block"];
        let ids = names.map(|name| volume.intern(&block(name)));
        let [stone, water, ..] = ids;
        let id = |name: &str| names.iter().position(|known| *known == name).map_or(stone, |index| ids[index]);
        let sea = if self.has_sea() { SEA } else { -1 };

        let stack = |chunk: Pos| {
            let patch = Rect::of(Bounds::of_section(chunk)).clipped(area);
            let soils = Field::from_fn(patch, |point| self.soils(heights, noise, point).map(id));
            let top = patch.points().map(|point| heights[point]).fold(sea, i32::max);
            let section = |key: Pos| {
                let mut cells = [BlockId::UNSET; SECTION_CELLS];
                for point in patch.points() {
                    let (height, [turf, soil]) = (heights[point], soils[point]);
                    for y in key.y * 16..(key.y * 16 + 16).min(height.max(sea) + 1) {
                        cells[Section::cell(point.at(y))] = match height - y {
                            0 => turf,
                            1..=2 => soil,
                            3.. => stone,
                            _ => water,
                        };
                    }
                }
                (key, Section::from_cells(&cells))
            };
            (patch.between(0, top), (0..=top >> 4).map(|y| section(chunk.up(y))).collect::<Vec<_>>())
        };

        let chunks: Vec<Pos> = area.between(0, 0).sections().positions().collect();
        for (bounds, sections) in chunks.into_par_iter().map(stack).collect::<Vec<_>>() {
            volume.include(bounds);
            for (key, section) in sections {
                *volume.section_mut(key) = section;
            }
        }
        volume
    }

    fn vegetate(self, volume: &mut Volume, heights: &Field<i32>, noise: &Noise) {
        const SPACING: i32 = 6;
        // The shares of the open columns that have each.
        const DEAD_BUSHES: f32 = 0.006;
        const FLOWERS: f32 = 0.008;
        const GRASS: f32 = 0.07;

        let woods = match self {
            Self::Mountain | Self::Cliffs => ["spruce"; 2],
            Self::Ravines => ["acacia"; 2],
            Self::Swamp => ["oak"; 2],
            Self::Islands => ["jungle"; 2],
            Self::Caves => ["birch", "oak"],
            _ => ["oak", "birch"],
        }
        .map(Species::new);
        let [grass, snow, bush, cactus, turf, dirt] =
            ["short_grass", "snow", "dead_bush", "cactus", "grass_block", "dirt"].map(block);
        let flowers = ["poppy", "dandelion", "oxeye_daisy", "cornflower"].map(block);
        let snowy_turf = turf.with("snowy", "true");

        let inner = heights.rect().grown(-Species::RADIUS - 1);
        for corner in inner.points().filter(|point| point.x % SPACING == 0 && point.z % SPACING == 0) {
            let mut random = seed::stream(noise.seed, &corner.key());
            let point = Point::new(corner.x + random.random_range(0..4), corner.z + random.random_range(0..4));
            let wooded =
                noise.at(5, 90.0, point.x as f32, point.z as f32) + if self == Self::Hills { 0.35 } else { 0.1 };
            if !inner.contains(point) {
                continue;
            }

            let root = point.at(heights[point] + 1);
            if self == Self::Desert {
                if random.random_bool(0.08) && point.neighbours().iter().all(|other| heights[*other] < root.y) {
                    volume.fill(Bounds::new(root, root.up(random.random_range(1..3))), &cactus);
                }
            } else if random.random::<f32>() < (wooded * 1.4).max(0.04) && volume.get(root.up(-1)) == Some(&turf) {
                volume.set(root.up(-1), &dirt);
                let species = if random.random_bool(0.25) { &woods[1] } else { &woods[0] };
                plant(volume, root, species, &mut random, |_| true);
            }
        }

        for point in heights.rect().points() {
            let above: Pos = point.at(heights[point] + 1);
            let chance = seed::fraction(noise.seed ^ 1, &point.key());
            if chance >= GRASS && self != Self::Mountain {
                continue;
            }
            let on_turf = volume.get(above.up(-1)) == Some(&turf);
            match self {
                _ if volume.get(above).is_some() => {}
                Self::Desert if chance < DEAD_BUSHES => volume.set(above, &bush),
                Self::Mountain if on_turf => {
                    volume.set(above.up(-1), &snowy_turf);
                    volume.set(above, &snow);
                }
                _ if on_turf && chance < FLOWERS => {
                    volume.set(above, &flowers[((point.x / 9 + point.z / 7) % 4) as usize])
                }
                _ if on_turf && chance < GRASS => volume.set(above, &grass),
                _ => {}
            }
        }
    }
}

fn block(name: &str) -> BlockState {
    Blocks::DEFAULT.get(name).map_or_else(|| BlockState::named(name), |definition| definition.default_state())
}

impl TryFrom<String> for Terrain {
    type Error = Error;

    fn try_from(name: String) -> Result<Self> {
        name.parse()
    }
}

impl FromStr for Terrain {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let singular = |name: &str| name.trim().to_lowercase().trim_end_matches('s').to_owned();
        let found = NAMED.into_iter().find(|(known, _)| singular(known) == singular(name));
        found.map(|(_, terrain)| terrain).ok_or_else(|| text::unknown("terrain", name, NAMED.map(|(known, _)| known)))
    }
}

impl fmt::Display for Terrain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(NAMED.iter().find(|(_, terrain)| terrain == self).map_or("", |(name, _)| name))
    }
}
