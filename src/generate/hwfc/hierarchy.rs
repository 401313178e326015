//! The upper levels: whole elements, each kept only if the patterns can still fill in around it.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::model::{Boundary, Element, End, Level, Mark, Model, Within};
use super::patterns::offset;
use super::settings::Side;
use super::wave::{BOUNDARY_DISAGREES, Wave};
use crate::base::seed::Stream;
use crate::base::{Error, Result};
use crate::generate::Request;
use crate::grid::{Cell, Grid, Tile};

/// In two attempts of three, an element's weight at the top level is scaled by its cells to this power, or its inverse.
const TOP_SIZE_BIAS: f32 = 8.0;
/// Below the top, the power falls by one in this many attempts, down to the negative of `MOST_SMALL_BIAS`.
const ATTEMPTS_A_BIAS: f32 = 4.0;
const MOST_SMALL_BIAS: f32 = 6.0;
/// Up to this attempt a level holds out for its highest count, and places at random. Every other later one packs
/// tightly.
const LAST_HOPEFUL_ATTEMPT: u32 = 8;
/// After that, the demand falls to the lowest count over this many attempts.
const GIVING_UP: u32 = 24;
/// The attempts that pack tightest and ask least: with small elements at the top level, and with large ones.
pub(super) const TIGHTEST_ATTEMPTS: [u32; 2] = [35, 37];
/// Luck does not make up for missing more than this share of a count, and this many elements.
const FAR_SHORT: (f32, u32) = (0.15, 8);
/// What listing a corner, and flooding a cell, count for in the wave's units of work.
const WORK_A_CORNER: u64 = 40;
const WORK_A_FLOODED_CELL: u64 = 20;
/// A centred element goes up to this many tiles further off centre by chance, so that seeds differ.
const CENTRE_JITTER: usize = 5;

/// Fixes the boundary, the recipe's `start`, and the cells that the site has taken.
pub(super) fn seed_fixed_tiles(model: &Model, wave: &mut Wave, request: &Request) -> Result<()> {
    let (Boundary { sides, bottom, top }, size) = (&model.boundary, request.size);
    for cell @ [x, y, z] in Grid::new(size, ()).places() {
        let on_side = x == 0 || z == 0 || x + 1 == size[0] || z + 1 == size[2];
        let side = sides.get(y).or(sides.last()).copied().flatten();
        let fixed = if y == 0 && bottom.is_some() {
            *bottom
        } else if y + 1 == size[1] && top.is_some() {
            *top
        } else if on_side && side.is_some() {
            side
        } else if is_blocked(request, cell) {
            model.blocked_as
        } else {
            None
        };
        if let Some(tile) = fixed {
            wave.fix(cell, model.tiles[usize::from(tile)].reads_as, true);
        }
    }

    wave.propagate().map_err(|place| wave.explain(&place, BOUNDARY_DISAGREES))?;
    if let Some(start) = &model.start {
        seed_start(model, wave, start, size)?;
    }
    wave.forget();
    Ok(())
}

fn seed_start(model: &Model, wave: &mut Wave, start: &Grid<Mark>, size: Cell) -> Result<()> {
    if start.size() != size {
        let [x, y, z] = start.size();
        return Err(Error::invalid(format!("`start` has {x}x{y}x{z} tiles, so that must be the size")));
    }
    for cell in start.places() {
        if let Some(tile) = start[cell].tile() {
            wave.fix(cell, model.tiles[usize::from(tile)].reads_as, true);
        }
    }
    wave.propagate().map_err(|place| wave.explain(&place, "`start` does not agree with the example"))
}

fn is_blocked(request: &Request, cell: Cell) -> bool {
    request.blocked.as_ref().is_some_and(|blocked| blocked.size() == request.size && blocked[cell])
}

/// One element that was placed whole.
pub(super) struct Placement {
    /// Its level of the hierarchy, from 0 at the top.
    pub(super) level: usize,
    corner: Cell,
    size: Cell,
}

/// An element in one orientation.
struct Candidate<'a> {
    element: &'a Element,
    shape: &'a Grid<Mark>,
    /// The corners that are left to try, once they have been listed.
    corners: Option<Vec<Cell>>,
}

/// Where one run of a level may put its elements.
struct Space {
    /// The placements whose unfilled cells it may use; `None` is the open map.
    parents: Vec<Option<usize>>,
    corners: [Cell; 2],
}

pub(super) struct Placer<'a> {
    pub(super) model: &'a Model,
    pub(super) wave: Wave<'a>,
    pub(super) random: Stream,
    /// The tiles that elements have put down.
    pub(super) stamps: Grid<Option<Tile>>,
    /// For each marker, its placement's number from 1; else 0.
    pub(super) owners: Grid<u32>,
    pub(super) placements: Vec<Placement>,
    /// How often each element has been placed.
    pub(super) uses: Vec<u32>,
    pub(super) request: &'a Request<'a>,
    /// For each window, when the lowest level decided it.
    pub(super) decided: Vec<u32>,
    /// A level has failed by so much that another attempt of the same kind would too.
    pub(super) is_far_short: bool,
    /// The innermost placement that holds each cell as unfilled.
    enclosures: Grid<Option<usize>>,
}

impl<'a> Placer<'a> {
    pub(super) fn new(model: &'a Model, wave: Wave<'a>, request: &'a Request, random: Stream) -> Self {
        let (size, elements) = (request.size, model.levels.iter().map(|level| level.elements.len()).sum());
        let (stamps, owners, enclosures) = (Grid::new(size, None), Grid::new(size, 0), Grid::new(size, None));
        Self {
            decided: Vec::new(),
            model,
            wave,
            random,
            stamps,
            owners,
            placements: Vec::new(),
            uses: vec![0; elements],
            request,
            is_far_short: false,
            enclosures,
        }
    }

    /// Later attempts favour large or small elements and pack them tightly.
    pub(super) fn place_levels(&mut self, attempt: u32) -> Result<()> {
        for (depth, level) in self.model.levels.iter().enumerate() {
            let whole = [[0; 3], self.request.size];
            let placed = &self.placements;
            let of_level = |above: usize| (0..placed.len()).filter(move |it| placed[*it].level == above);
            let spaces: Vec<Space> = match level.within {
                Within::Level(above) if level.in_each => of_level(above)
                    .map(|parent| {
                        let Placement { corner, size, .. } = self.placements[parent];
                        Space { parents: vec![Some(parent)], corners: [corner, offset(corner, size)] }
                    })
                    .collect(),
                Within::Level(above) => vec![Space { parents: of_level(above).map(Some).collect(), corners: whole }],
                Within::Outside => vec![Space { parents: vec![None], corners: whole }],
                Within::Anywhere => {
                    let earlier = (0..self.placements.len()).map(Some);
                    vec![Space { parents: earlier.chain([None]).collect(), corners: whole }]
                }
            };

            if level.is_drawn {
                self.adopt_rings()?;
            } else {
                spaces.iter().try_for_each(|space| self.fill_space(depth, level, space, attempt))?;
            }
            if depth == 0 {
                self.confine_tiles()?;
            }
        }
        Ok(())
    }

    /// Takes the rings that were drawn on the site as the top level's placements.
    fn adopt_rings(&mut self) -> Result<()> {
        let no_site = || Error::invalid("a `drawn` level needs ground; give the recipe a `part`, as `walled` has");
        let rings = &self.request.land.as_ref().ok_or_else(no_site)?.rings;
        for ring in 1..=rings.cells().iter().copied().max().unwrap_or(0) {
            let (mut low, mut high) = (self.request.size, [0; 3]);
            for cell in rings.places().filter(|cell| rings[*cell] == ring) {
                self.enclosures[cell] = Some(self.placements.len());
                low = std::array::from_fn(|axis| low[axis].min(cell[axis]));
                high = std::array::from_fn(|axis| high[axis].max(cell[axis] + 1));
            }
            let size = std::array::from_fn(|axis| high[axis].saturating_sub(low[axis]));
            self.placements.push(Placement { level: 0, corner: low, size });
        }
        Ok(())
    }

    fn fill_space(&mut self, depth: usize, level: &'a Level, space: &Space, attempt: u32) -> Result<()> {
        let is_free = |placer: &Self, cell: Cell| {
            placer.stamps[cell].is_none() && space.parents.contains(&placer.enclosures[cell])
        };
        let room = self.stamps.places().filter(|cell| is_free(self, *cell)).count();
        if let End::Count { fewest, .. } = level.end {
            let most = u32::try_from(room / level.least_cells(self.model)).unwrap_or(u32::MAX);
            if most < fewest {
                return Err(self.fall_short(level, most, format!("there is room for at most {most} of {fewest}")));
            }
        }

        // The top level wants to be roomy, and the others to be small enough for it.
        let size_bias = match (attempt % 3, depth) {
            (0, _) => 0.0,
            (1, 0) => TOP_SIZE_BIAS,
            (2, 0) => -TOP_SIZE_BIAS,
            _ => -(attempt as f32 / ATTEMPTS_A_BIAS).min(MOST_SMALL_BIAS),
        };
        let tight = attempt > LAST_HOPEFUL_ATTEMPT && attempt % 2 == 1;
        let shapes = level.elements.iter().flat_map(|element| element.shapes.iter().map(move |shape| (element, shape)));
        let mut options: Vec<_> = shapes.map(|(element, shape)| Candidate { element, shape, corners: None }).collect();

        let (mut placed, mut filled) = (0, 0);
        let wants_more = |placed: u32, filled: usize| match level.end {
            End::Count { most, .. } => placed < most,
            End::Share(share) => (filled as f32) < share * room as f32,
        };
        while wants_more(placed, filled) {
            self.request.progress.check()?;
            options.retain(|Candidate { element, corners, .. }| {
                self.uses[element.number] < element.max && corners.as_ref().is_none_or(|it| !it.is_empty())
            });
            let weight = |Candidate { element, shape, .. }: &Candidate| {
                f64::from(element.weight) / element.shapes.len() as f64
                    * libm::pow(shape.cells().len() as f64, size_bias.into())
            };
            let indices = Vec::from_iter(0..options.len());
            let Ok(&choice) = indices.choose_weighted(&mut self.random, |it| weight(&options[*it])) else {
                return self.settle_for(level, placed, attempt);
            };

            let Candidate { element, shape, corners } = &mut options[choice];
            let corners = corners.get_or_insert_with(|| self.corners(level, shape, space, tight));
            if level.joined && !tight {
                corners.retain(|corner| self.overlap(shape, *corner, space).is_some());
                corners.sort_by_cached_key(|corner| self.overlap(shape, *corner, space).map(|shared| shared.min(2)));
            }

            while let Some(corner) = corners.pop() {
                self.request.progress.check()?;
                if let Some(fresh) = self.try_stamp(depth, element, shape, corner, space) {
                    self.wave.forget();
                    (placed, filled) = (placed + 1, filled + fresh);
                    break;
                }
            }
        }
        Ok(())
    }

    /// Whether `placed` elements will do, now that no more fit.
    fn settle_for(&mut self, level: &Level, placed: u32, attempt: u32) -> Result<()> {
        let End::Count { fewest, most } = level.end else { return Ok(()) };

        // The first attempts hold out for the most; then the demand falls to the fewest.
        // A drawn ring is the same in every attempt, so there is nothing to hold out for.
        let given_up = if self.model.levels[0].is_drawn {
            GIVING_UP
        } else {
            attempt.saturating_sub(LAST_HOPEFUL_ATTEMPT).min(GIVING_UP)
        };
        let count = most - (u64::from(most - fewest) * u64::from(given_up) / u64::from(GIVING_UP)) as u32;
        if placed >= count {
            return Ok(());
        }
        Err(self.fall_short(level, placed, format!("only {placed} of {count} could be placed")))
    }

    fn fall_short(&mut self, level: &Level, placed: u32, outcome: String) -> Error {
        if let End::Count { fewest, .. } = level.end {
            let missing = fewest.saturating_sub(placed);
            self.is_far_short = missing as f32 > FAR_SHORT.0 * fewest as f32 && missing > FAR_SHORT.1;
        }
        let names: Vec<&str> = level.elements.iter().map(|element| element.name.as_str()).collect();
        Error::impossible(format!(
            "level `{}`: {outcome} (from `{}`); \
             give a larger size or a smaller count, and see that the example can border them",
            level.name,
            names.join("`, `")
        ))
    }

    /// The places to try, best last.
    fn corners(&mut self, level: &Level, shape: &Grid<Mark>, space: &Space, tight: bool) -> Vec<Cell> {
        let [low, high] = space.corners;
        let play: Cell = std::array::from_fn(|axis| (high[axis] + 1 - low[axis]).saturating_sub(shape.size()[axis]));
        let mut corners: Vec<Cell> = Grid::new(play, ()).places().map(|by| offset(low, by)).collect();
        self.wave.work += corners.len() as u64 * WORK_A_CORNER;
        if tight {
            return corners;
        }
        corners.shuffle(&mut self.random);
        if level.centred {
            // A sample is enough to judge a large element's ground.
            let body: Vec<Cell> = shape.places().filter(|cell| shape[*cell] != Mark::Absent).step_by(3).collect();
            corners.sort_by_cached_key(|corner| {
                let off_centre: usize = (0..3).map(|axis| (2 * (corner[axis] - low[axis])).abs_diff(play[axis])).sum();
                let blocked = body.iter().filter(|cell| is_blocked(self.request, offset(*corner, **cell))).count();
                std::cmp::Reverse(off_centre / 2 + blocked * 2 + self.random.random_range(0..CENTRE_JITTER))
            });
        }
        corners
    }

    /// How many tiles the element would share with earlier ones, or `None` if it cannot go here.
    fn overlap(&self, shape: &Grid<Mark>, corner: Cell, space: &Space) -> Option<usize> {
        let (mut shared, mut cells) = (0, 0);
        for (by, &mark) in shape.places().zip(shape.cells()).filter(|(_, mark)| **mark != Mark::Absent) {
            let cell = offset(corner, by);
            if !space.parents.contains(&self.enclosures[cell]) {
                return None;
            }
            cells += 1;
            match (mark.tile().map(|tile| (tile, &self.model.tiles[usize::from(tile)])), self.stamps[cell]) {
                (None, None) => {}
                (Some((tile, rule)), Some(old)) if old == tile && rule.reads_as == tile => shared += 1,
                (Some((tile, rule)), None) => {
                    let stands = rule.reads_as == tile || rule.crosses || !is_blocked(self.request, cell);
                    if !stands || !self.wave.allows(cell, rule.reads_as) {
                        return None;
                    }
                }
                _ => return None,
            }
        }
        if shared * 2 <= cells { Some(shared) } else { None }
    }

    /// Places an element if propagation finds no contradiction. Returns the cells newly covered.
    fn try_stamp(
        &mut self,
        depth: usize,
        element: &Element,
        shape: &Grid<Mark>,
        corner: Cell,
        space: &Space,
    ) -> Option<usize> {
        let shared = self.overlap(shape, corner, space)?;
        let mark = self.wave.mark();
        for (cell, tile) in self.seen_tiles(shape, corner) {
            self.wave.fix(cell, tile, true);
        }
        if self.wave.propagate().is_err() || self.would_cut_off(shape, corner, space) {
            self.wave.undo(mark);
            return None;
        }

        for by in shape.places() {
            let cell = offset(corner, by);
            match shape[by] {
                Mark::Tile(tile) => {
                    self.stamps[cell] = Some(tile);
                    if self.model.tiles[usize::from(tile)].reads_as != tile {
                        self.owners[cell] = self.placements.len() as u32 + 1;
                    }
                    // An element's own tiles within its walls, such as a gate's street, are inside it.
                    let open = shape.neighbours(by).filter(|next| shape[*next] == Mark::Unfilled).count();
                    if open >= 2 && self.owners[cell] == 0 {
                        self.enclosures[cell] = Some(self.placements.len());
                    }
                }
                Mark::Unfilled => self.enclosures[cell] = Some(self.placements.len()),
                Mark::Absent => {}
            }
        }

        self.uses[element.number] += 1;
        self.placements.push(Placement { level: depth, corner, size: shape.size() });
        Some(shape.cells().iter().filter(|mark| **mark != Mark::Absent).count() - shared)
    }

    /// Whether the `keep_connected` tiles of a space could no longer all be joined across its open cells.
    fn would_cut_off(&mut self, shape: &Grid<Mark>, corner: Cell, space: &Space) -> bool {
        let Some(way) = self.model.keep_connected else { return false };
        let Some(parent) = self.enclosures[offset(corner, shape.size().map(|side| side / 2))] else { return false };
        let Placement { corner: low, size, .. } = self.placements[parent];
        let mut tiles = Grid::from_fn(size, |by| self.stamps[offset(low, by)]);
        for (by, tile) in shape.places().filter_map(|by| Some((offset(corner, by), shape[by].tile()?))) {
            if let Some(cell) =
                tiles.shifted([0; 3], std::array::from_fn(|axis| by[axis] as isize - low[axis] as isize))
            {
                tiles[cell] = Some(tile);
            }
        }
        let mut open = Grid::from_fn(size, |by| {
            space.parents.contains(&self.enclosures[offset(low, by)]) && tiles[by].is_none_or(|tile| tile == way)
        });
        let ways: Vec<Cell> = open.places().filter(|cell| open[*cell] && tiles[*cell] == Some(way)).collect();
        if let Some(first) = ways.first() {
            open.take_region(*first);
        }
        self.wave.work += WORK_A_FLOODED_CELL * open.cells().len() as u64;
        ways.iter().any(|cell| open[*cell])
    }

    /// An element's tiles as the patterns see them.
    fn seen_tiles(&self, shape: &Grid<Mark>, corner: Cell) -> Vec<(Cell, Tile)> {
        let seen = |by| Some((offset(corner, by), self.model.tiles[usize::from(shape[by].tile()?)].reads_as));
        shape.places().filter_map(seen).collect()
    }

    /// Keeps `only` tiles to their side of the top level's elements.
    fn confine_tiles(&mut self) -> Result<()> {
        for (tile, rule) in (0..=Tile::MAX).zip(&self.model.tiles) {
            let Some(side) = rule.only else { continue };
            for cell in self.stamps.places().filter(|cell| self.stamps[*cell].is_none()) {
                if self.enclosures[cell].is_some() != (side == Side::Inside) {
                    self.wave.fix(cell, tile, false);
                }
            }
        }
        self.wave.propagate().map_err(|place| self.wave.explain(&place, "a tile's `only` cannot be kept"))?;
        self.wave.forget();
        Ok(())
    }

    /// MWFC: the elements and the window's own patterns are tried in a random order, as the authors' code
    /// tries the sizes of pattern. Returns the tiles that it fixed, if an element came first and fits.
    pub(super) fn offer_elements(&mut self, window: usize) -> Option<Vec<(Cell, Tile)>> {
        let levels = self.model.levels.iter().enumerate();
        let all = levels.flat_map(|(depth, level)| level.elements.iter().map(move |it| (depth, it)));
        let mut order: Vec<_> = all.filter(|(_, it)| self.uses[it.number] < it.max).map(Some).chain([None]).collect();
        order.shuffle(&mut self.random);
        order.into_iter().map_while(|entry| entry).find_map(|(depth, element)| self.try_at(window, depth, element))
    }

    fn try_at(&mut self, window: usize, depth: usize, element: &Element) -> Option<Vec<(Cell, Tile)>> {
        let model = self.model;
        let shape = element.shapes.choose(&mut self.random)?;
        // The window may be any corner of the element, since the level grows in every direction.
        let place = self.wave.windows.place_of(window);
        let back = |axis: usize| shape.size()[axis].saturating_sub(model.patterns.size[axis]);
        let corner: Cell = std::array::from_fn(|axis| {
            place[axis].saturating_sub(back(axis) * usize::from(self.random.random::<bool>()))
        });
        if (0..3).any(|axis| corner[axis] + shape.size()[axis] > self.request.size[axis]) {
            return None;
        }
        let parents = (0..self.placements.len()).map(Some).chain([None]).collect();
        self.try_stamp(depth, element, shape, corner, &Space { parents, corners: [[0; 3], self.request.size] })?;
        Some(self.seen_tiles(shape, corner))
    }
}
