//! What makes a level good: the functions of MCHAMR's Appendix C and of the PCGNN paper.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::grounds::Ground;
use super::scan::tile_named;
use super::{land_use, streets};
use crate::base::{Error, Result, text};
use crate::generate::{LandTiles, TileKind};
use crate::grid::distance::Distance;
use crate::grid::flat_maze::FlatMaze;
use crate::grid::platformer::Platformer;
use crate::grid::{Cell, CharGrid, Grid, Tile};

/// Judges one level. Closures from `&Grid` to `f64` are fitness functions too.
pub trait Fitness: Send + Sync {
    /// From 0 (worst) to 1. The level's tiles index the recipe's `tiles`.
    fn score(&self, level: &Grid) -> f64;
}

impl<F: Fn(&Grid) -> f64 + Send + Sync> Fitness for F {
    fn score(&self, level: &Grid) -> f64 {
        self(level)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    Novelty,
    IntraNovelty,
    Probability,
    Balance,
    Reachability,
    StrictReachability,
    House,
    Garden,
    Rings,
    Target,
    Streets,
    Earthworks,
    Access,
    Compactness,
    Levelling,
    Plan,
    SolvableMaze,
    SolvablePlatformer,
}

/// One `[[fitness]]` table of a recipe.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Term {
    kind: Kind,
    pub(super) weight: Option<f64>,
    distance: Option<Distance>,
    neighbours: Option<usize>,
    archive: Option<usize>,
    shares: Option<BTreeMap<String, f64>>,
    layout: Option<String>,
    /// The recipe's own names for the tiles that a function knows as `house`, `road` and so on.
    roles: Option<BTreeMap<String, String>>,
}

type LandFitness = dyn Fn(&Grid, &LandTiles) -> f64 + Send + Sync;

pub(super) enum Objective {
    Level(Box<dyn Fitness>),
    /// How near the tiles' shares are to these, in the cells that the ground leaves open.
    Shares(Vec<f64>),
    /// How the house and road tiles suit the ground.
    Land(fn(&Grid, &Ground, [Tile; 2]) -> f64, [Tile; 2]),
    /// A user's function of a level and the ground under it.
    OnLand(Box<LandFitness>),
    /// Distance from the other generators, and from an archive that grows by `archive` a generation.
    Novelty {
        distance: Distance,
        neighbours: usize,
        archive: usize,
    },
    /// Distance among one generator's own levels.
    IntraNovelty {
        distance: Distance,
        neighbours: usize,
    },
}

impl Objective {
    /// The score of one level. Novelty is no property of one level, and scores 0.
    pub(super) fn score(&self, level: &Grid, ground: Option<&Ground>) -> f64 {
        match (self, ground) {
            (Self::Level(fitness), _) => fitness.score(level),
            (Self::Shares(wanted), None) => probability(level, wanted),
            (Self::Shares(wanted), Some(ground)) => probability(&ground.open_tiles(level), wanted),
            (Self::Land(score, town), Some(ground)) => score(level, ground, *town),
            (Self::OnLand(score), Some(ground)) => score(level, &ground.land),
            _ => 0.0,
        }
    }

    pub(super) fn needs_ground(&self) -> bool {
        matches!(self, Self::Land(..) | Self::OnLand(_))
    }
}

impl Term {
    pub(super) fn objective(&self, tiles: &[TileKind], sizes: &[Cell]) -> Result<Objective> {
        self.refuse_idle_keys()?;
        let distance = self.distance.unwrap_or_default();
        let neighbours = self.neighbours.unwrap_or(15);
        crate::generate::limits::check_range("`neighbours`", neighbours, 1..=10_000)?;

        let town = || self.tiles(tiles, ["house", "road"]);
        let fitness: Box<dyn Fitness> = match self.kind {
            Kind::Novelty => {
                return Ok(Objective::Novelty { distance, neighbours, archive: self.archive.unwrap_or(1) });
            }
            Kind::IntraNovelty => return Ok(Objective::IntraNovelty { distance, neighbours }),
            Kind::Probability => return Ok(Objective::Shares(self.wanted_shares(tiles)?)),
            Kind::Earthworks => return Ok(Objective::Land(land_use::earthworks, town()?)),
            Kind::Access => return Ok(Objective::Land(land_use::access, town()?)),
            Kind::Compactness => return Ok(Objective::Land(land_use::compactness, town()?)),
            Kind::Levelling => return Ok(Objective::Land(land_use::levelling, town()?)),
            Kind::Plan => return Err(Error::invalid("a `plan` is no fitness of one level")),
            Kind::Balance => with(tiles.len(), |level, &kinds| balance(level, kinds)),
            Kind::Reachability => with(town()?, |level, &town| Access::of(level, town).showcase()),
            Kind::StrictReachability => with(town()?, |level, &town| Access::of(level, town).strict()),
            Kind::Streets => with(town()?, |level, &town| streets::score(level, town)),
            Kind::House => with(self.tiles(tiles, ["air", "wall", "roof"])?, |level, &parts| house(level, parts)),
            Kind::Rings => with(self.tiles(tiles, ["house", "road", "garden"])?, |level, &parts| rings(level, parts)),
            Kind::Garden => {
                with(self.tiles(tiles, ["grass", "tree", "flower", "water"])?, |level, &parts| garden(level, parts))
            }
            Kind::Target => with(self.target(tiles, sizes)?, |level, target| {
                let same = level.cells().iter().zip(target.cells()).filter(|(a, b)| a == b);
                same.count() as f64 / target.cells().len() as f64
            }),
            Kind::SolvableMaze => Box::new(|level: &Grid| f64::from(FlatMaze(level).solve().is_some())),
            Kind::SolvablePlatformer => with(tiles.to_vec(), |level, tiles| {
                f64::from(Platformer(&level.map(|&tile| tiles[usize::from(tile)].symbol)).solve().is_some())
            }),
        };
        Ok(Objective::Level(fitness))
    }

    pub(super) fn is_of_plans(&self) -> bool {
        self.kind == Kind::Plan
    }

    pub(super) fn is_solvability(&self) -> bool {
        matches!(self.kind, Kind::SolvableMaze | Kind::SolvablePlatformer)
    }

    pub(super) fn refuse_idle_keys(&self) -> Result<()> {
        use Kind::*;
        let check = |key: &str, is_given: bool, kinds: &[Kind]| {
            if is_given && !kinds.contains(&self.kind) {
                return Err(Error::invalid(format!("this kind of fitness has no `{key}`")));
            }
            Ok(())
        };

        check("distance", self.distance.is_some(), &[Novelty, IntraNovelty])?;
        check("neighbours", self.neighbours.is_some(), &[Novelty, IntraNovelty])?;
        check("archive", self.archive.is_some(), &[Novelty])?;
        check("shares", self.shares.is_some(), &[Probability])?;
        check("layout", self.layout.is_some(), &[Target])?;
        let with_roles = [
            Reachability,
            StrictReachability,
            Streets,
            Earthworks,
            Access,
            Compactness,
            Levelling,
            House,
            Garden,
            Rings,
        ];
        check("roles", self.roles.is_some(), &with_roles)
    }

    fn tiles<const N: usize>(&self, tiles: &[TileKind], roles: [&str; N]) -> Result<[Tile; N]> {
        let renamed = self.roles.clone().unwrap_or_default();
        if let Some(odd) = renamed.keys().find(|role| !roles.contains(&role.as_str())) {
            return Err(text::unknown("role", odd, roles));
        }
        let mut found = [0; N];
        for (tile, role) in found.iter_mut().zip(roles) {
            *tile = tile_named(tiles, renamed.get(role).map_or(role, String::as_str))
                .map_err(|error| error.within(format!("needs a `{role}` tile, or roles = {{ {role} = \"NAME\" }}")))?;
        }
        Ok(found)
    }

    fn wanted_shares(&self, tiles: &[TileKind]) -> Result<Vec<f64>> {
        let mut wanted = vec![0.0; tiles.len()];
        for (name, &share) in self.shares.iter().flatten() {
            crate::generate::limits::check_range("a share", share, 0.0..=1e6)?;
            wanted[usize::from(tile_named(tiles, name)?)] = share;
        }
        let total: f64 = wanted.iter().sum();
        if total == 0.0 {
            return Err(Error::invalid("needs `shares`, as in shares = { house = 0.4, road = 0.3, garden = 0.3 }"));
        }
        Ok(wanted.iter().map(|share| share / total).collect())
    }

    fn target(&self, tiles: &[TileKind], sizes: &[Cell]) -> Result<Grid> {
        let text = self.layout.as_deref().ok_or_else(|| Error::invalid("needs `layout`, a text grid"))?;
        let symbols = CharGrid::parse(text).map_err(|error| error.within("`layout`"))?;
        if sizes.iter().any(|&size| size != symbols.size()) {
            let [x, y, z] = symbols.size();
            return Err(Error::invalid(format!("`layout` is {x}x{y}x{z}, so `train_sizes` must be that too")));
        }
        let tile_of = |symbol: char| tiles.iter().position(|tile| tile.symbol == symbol);
        match symbols.cells().iter().find(|&&symbol| tile_of(symbol).is_none()) {
            Some(odd) => Err(Error::invalid(format!("`layout`: `{odd}` is the symbol of no tile"))),
            None => Ok(symbols.map(|&symbol| tile_of(symbol).unwrap_or_default() as Tile)),
        }
    }
}

fn with<T: Send + Sync + 'static>(data: T, score: fn(&Grid, &T) -> f64) -> Box<dyn Fitness> {
    Box::new(move |level: &Grid| score(level, &data))
}

fn share(level: &Grid, tile: Tile) -> f64 {
    level.cells().iter().filter(|&&other| other == tile).count() as f64 / level.cells().len() as f64
}

/// One minus the Jensen-Shannon distance from the wanted shares.
fn probability(level: &Grid, wanted: &[f64]) -> f64 {
    let term = |p: f64, q: f64| if p > 0.0 { p * libm::log(2.0 * p / (p + q)) } else { 0.0 };
    let pairs = (0..).zip(wanted).map(|(tile, &wanted)| (share(level, tile), wanted));
    1.0 - (pairs.map(|(p, q)| term(p, q) + term(q, p)).sum::<f64>() / 2.0).max(0.0).sqrt()
}

/// Highest when all tile types are equally common.
fn balance(level: &Grid, kinds: usize) -> f64 {
    let even = 1.0 / kinds as f64;
    (0..kinds).map(|tile| (1.0 - 10.0 * (share(level, tile as Tile) - even).powi(2)).max(0.0)).sum::<f64>() * even
}

/// How well roads serve houses.
struct Access {
    houses: usize,
    /// Houses with one to three roads beside them.
    served: usize,
    /// 1 / (d + 1), where d is how far the number of regions is from one: of roads, then of roads with houses.
    unity: [f64; 2],
}

impl Access {
    fn of(level: &Grid, [house, road]: [Tile; 2]) -> Self {
        let mut houses = 0;
        let mut served = 0;
        for cell in level.places().filter(|&cell| level[cell] == house) {
            let roads = level.neighbours(cell).filter(|&next| level[next] == road).count();
            houses += 1;
            if (1..=3).contains(&roads) {
                served += 1;
            }
        }

        let unity = [road, house].map(|also| {
            let regions = level.region_sizes(|&tile| tile == road || tile == also).len();
            1.0 / (regions.abs_diff(1).min(10) + 1) as f64
        });
        Self { houses, served, unity }
    }

    fn showcase(&self) -> f64 {
        (self.served as f64 / self.houses.max(1) as f64 + (self.unity[0] + self.unity[1]) / 2.0) / 2.0
    }

    /// The form of the window experiment, as its authors' code has it.
    fn strict(&self) -> f64 {
        if self.houses == 0 {
            return 0.0;
        }
        let unserved = ((self.houses - self.served) as f64 / 20.0).min(1.0);
        (1.0 - unserved).powi(2) * self.unity[0] * self.unity[1]
    }
}

/// The mean, over the three parts of an ideal level, of the share of the part that is right.
fn overlap(level: &Grid, parts: [Tile; 3], part_of: impl Fn(Cell) -> usize) -> f64 {
    let mut cells = [0u32; 3];
    let mut right = [0u32; 3];
    for (cell, &tile) in level.places().zip(level.cells()) {
        let part = part_of(cell);
        cells[part] += 1;
        if tile == parts[part] {
            right[part] += 1;
        }
    }

    // A small level may lack a part.
    let present = (0..3).filter(|&part| cells[part] > 0);
    let shares = present.clone().map(|part| f64::from(right[part]) / f64::from(cells[part]));
    shares.sum::<f64>() / present.count() as f64
}

fn depth_from_edge([x, _, z]: Cell, [width, _, depth]: Cell) -> usize {
    x.min(z).min(width - 1 - x).min(depth - 1 - z)
}

/// A hollow box under a roof.
fn house(level: &Grid, parts: [Tile; 3]) -> f64 {
    const AIR: usize = 0;
    const WALL: usize = 1;
    const ROOF: usize = 2;
    let size = level.size();
    overlap(level, parts, |cell| {
        if cell[1] + 1 == size[1] {
            ROOF
        } else if depth_from_edge(cell, size) == 0 {
            WALL
        } else {
            AIR
        }
    })
}

/// Houses along the edge, a ring road inside them and gardens within.
fn rings(level: &Grid, parts: [Tile; 3]) -> f64 {
    overlap(level, parts, |cell| depth_from_edge(cell, level.size()).min(2))
}

/// Some trees and flowers, under 5% water, 20 to 70% grass, and trees that stand apart.
fn garden(level: &Grid, [grass, tree, flower, water]: [Tile; 4]) -> f64 {
    let near = |share: f64, least: f64, most: f64| (1.0 - 4.0 * (share - share.clamp(least, most)).abs()).max(0.0);
    let has = |tile: Tile| level.cells().contains(&tile);
    let trees: Vec<Cell> = level.places().filter(|&cell| level[cell] == tree).collect();
    let stands_apart = |a: &&Cell| trees.iter().all(|b| *a == b || a[0].abs_diff(b[0]).max(a[2].abs_diff(b[2])) > 2);
    let parts = [
        if has(tree) && has(flower) { 1.0 } else { 0.0 },
        if has(water) { near(share(level, water), 0.0, 0.05) } else { 0.0 },
        near(share(level, grass), 0.2, 0.7),
        trees.iter().filter(stands_apart).count() as f64 / trees.len().max(1) as f64,
    ];
    parts.iter().sum::<f64>() / parts.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    fn level(text: &str) -> Grid {
        CharGrid::parse(text).unwrap().map(|&digit| digit as u8 - b'0')
    }

    #[test]
    fn probability_is_one_minus_the_jensen_shannon_distance() {
        assert_eq!(probability(&level("0000111222"), &[0.4, 0.3, 0.3]), 1.0);
        assert!((probability(&level("00"), &[0.0, 1.0]) - (1.0 - 2f64.ln().sqrt())).abs() < 1e-12);
        assert!((balance(&level("0012"), 3) - (1.0 - 10.0 * (1.0 / 36.0 + 2.0 / 144.0) / 3.0)).abs() < 1e-12);
    }

    #[test]
    fn reachability_counts_served_houses_and_regions() {
        // Two road regions, one region with the houses, and one of two houses off the road.
        let access = Access::of(&level("1012\n2022"), [0, 1]);
        assert_eq!((access.houses, access.served, access.unity), (2, 1, [0.5, 1.0]));
        assert_eq!(access.showcase(), 0.625);
        assert_eq!(access.strict(), 0.95 * 0.95 * 0.5);
        assert_eq!(Access::of(&level("11"), [0, 1]).strict(), 0.0);
    }

    #[test]
    fn ideal_shapes_score_one_and_each_part_counts_a_third() {
        assert_eq!(house(&level("111\n101\n111\n\n222\n222\n222"), [0, 1, 2]), 1.0);
        assert_eq!(house(&level("111\n111\n111\n\n222\n222\n222"), [0, 1, 2]), 2.0 / 3.0);
        assert_eq!(rings(&level("00000\n01110\n01210\n01110\n00000"), [0, 1, 2]), 1.0);
        assert_eq!(garden(&level("1000222221\n0000000223"), [0, 1, 2, 3]), 1.0);
        assert_eq!(garden(&level("1100222220\n0000000223"), [0, 1, 2, 3]), 0.75);
    }
}
