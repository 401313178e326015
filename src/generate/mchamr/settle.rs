//! Algorithm 1 on real ground: generators plan around water and cliffs, and tiles become lots
//! and streets.

use rayon::prelude::*;

use super::coalesce::{cells, coalesce};
use super::outline::Outline;
use super::roads::{self, Use};
use super::tree::{Fill, Node, Slot, blocks_of};
use super::{Caller, assemble};
use crate::base::{Error, Result, seed};
use crate::generate::plan::{Assembly, Lot, Part, Plan, Purpose, Street};
use crate::generate::{Layout, Request, TileKind};
use crate::grid::{Cell, Grid, Tile};
use crate::site::{Point, Rect, Site};
use crate::voxel::{Bounds, Direction, Pos};

/// Tiles wider than this hold many buildings, so they can put up with more bad ground.
const LARGEST_LOT: usize = 16;

/// Plans a settlement on the whole site, and gives the root's map too.
pub(crate) fn settle(root: &Node, site: &Site, seed: u64, caller: Caller) -> Result<(Plan, Layout)> {
    let outline = Outline::new(site, root.settlement.ragged, seed);
    let (mut plan, layout) = District::plan(&Ground { site, outline: &outline, caller }, root, site.area(), seed)?;
    let market = plan.lots.iter().filter(|lot| lot.part() == Some(Part::Market)).map(|lot| lot.rect.centre());
    plan.centre = market.min_by_key(|point| point.distance(outline.centre) as i32).unwrap_or(outline.centre);
    Ok((plan, layout))
}

struct Ground<'a> {
    site: &'a Site,
    outline: &'a Outline,
    caller: Caller<'a>,
}

/// One node of the tree, on its part of the site.
struct District<'a> {
    ground: &'a Ground<'a>,
    node: &'a Node,
    area: Rect,
    tiles: Cell,
    seed: u64,
}

impl<'a> District<'a> {
    fn plan(ground: &'a Ground<'a>, node: &'a Node, area: Rect, seed: u64) -> Result<(Plan, Layout)> {
        let tiles = node.tiles_in([area.width() as usize, 1, area.depth() as usize]);
        let district = Self { ground, node, area, tiles, seed };
        let fitness = Grid::from_fn(tiles, |cell| ground.site.buildable_share(district.rect([cell; 2])));
        let unfit = fitness.map(|share| *share < if district.is_coarse() { 0.3 } else { 0.72 });
        let mut blocked =
            Grid::from_fn(tiles, |cell| unfit[cell] || ground.outline.is_wild(district.rect([cell; 2]).centre()));
        let wild = blocked.clone();
        let reserved = district.reserve(&fitness, &mut blocked);
        let mut layout = node.generate(&Request { blocked: Some(blocked), ..ground.caller.request(tiles, seed) })?;
        let mut owners = layout.owners.take().unwrap_or_else(|| Grid::new(tiles, 0));
        let wild_tile = add_tile(&mut layout, "wild")?;
        for cell in wild.places().filter(|cell| wild[*cell] && owners[*cell] == 0) {
            layout.grid[cell] = wild_tile;
        }
        for (number, (name, corners)) in (1..).zip(reserved) {
            let tile = add_tile(&mut layout, name)?;
            cells(corners).for_each(|cell| (layout.grid[cell], owners[cell]) = (tile, u32::MAX - number));
        }
        let mut plan = Plan { tiles: wild.cells().iter().filter(|wild| !**wild).count(), ..Plan::default() };
        let links = district.lay_roads(&mut layout, &owners, &unfit, &mut plan);
        district.scatter_outskirts(&mut layout, &unfit, wild_tile)?;
        district.line_roads(&layout, &links, &mut plan);
        district.fill_lots(&layout, &owners, &links, &mut plan)?;
        Ok((plan, layout))
    }

    fn is_coarse(&self) -> bool {
        self.node.tile[0].max(self.node.tile[2]) > LARGEST_LOT
    }

    fn rect(&self, corners: [Cell; 2]) -> Rect {
        Rect::of(blocks_of(self.area.between(0, 0), self.tiles, corners))
    }

    fn slot(&self, layout: &Layout, cell: Cell) -> Option<&'a Slot> {
        self.node.slots.get(&layout.legend[usize::from(layout.grid[cell])].name)
    }

    fn part(&self, layout: &Layout, cell: Cell) -> Option<Part> {
        self.slot(layout, cell).and_then(|slot| if let Fill::Part(part) = slot.fill { Some(part) } else { None })
    }

    /// The settlement's centre if it is in this district, else the district's own.
    fn heart(&self) -> Point {
        Some(self.ground.outline.centre).filter(|centre| self.area.contains(*centre)).unwrap_or(self.area.centre())
    }

    /// Sets aside the best ground near the heart for each part that asks, if it leaves room for others.
    fn reserve(&self, fitness: &Grid<f32>, blocked: &mut Grid<bool>) -> Vec<(&'a str, [Cell; 2])> {
        let mut reserved: Vec<(&str, [Cell; 2])> = Vec::new();
        for (name, size) in self.node.slots.iter().filter_map(|(name, slot)| Some((name, slot.reserve?))) {
            if size.x + 2 > self.tiles[0] || size.z + 2 > self.tiles[2] {
                continue;
            }
            let mean = |corners| cells(corners).map(|cell| fitness[cell]).sum::<f32>() / (size.x * size.z) as f32;
            let apart =
                |corners| reserved.iter().all(|(_, other)| self.rect(*other).clipped(self.rect(corners)).area() == 0);
            let demerit = |corners: &[Cell; 2]| {
                let rect = self.rect(*corners);
                let (low, high) = self.ground.site.relief(rect);
                let steepness = (high - low) as f32 / rect.width() as f32;
                (1000.0
                    * (rect.centre().distance(self.heart()) / rect.width() as f32 + 5.0 * steepness
                        - 25.0 * mean(*corners))) as i64
            };
            let places = fitness.places().filter_map(|first| {
                Some([first, fitness.shifted(first, [size.x as isize - 1, 0, size.z as isize - 1])?])
            });
            let near = |corners: &[Cell; 2]| {
                self.rect(*corners).centre().distance(self.heart()) < 8.0 * self.rect(*corners).width() as f32
            };
            if let Some(corners) = places.filter(near).filter(|it| mean(*it) > 0.75 && apart(*it)).min_by_key(demerit) {
                cells(corners).for_each(|cell| blocked[cell] = true);
                reserved.push((name, corners));
            }
        }
        reserved
    }

    /// Repairs the map's roads and adds their streets to the plan. Returns each tile's links.
    fn lay_roads(
        &self,
        layout: &mut Layout,
        owners: &Grid<u32>,
        unfit: &Grid<bool>,
        plan: &mut Plan,
    ) -> Grid<Vec<Cell>> {
        let mut links = Grid::new(self.tiles, Vec::new());
        let road = self.node.slots.iter().find(|(_, slot)| matches!(slot.fill, Fill::Part(Part::Road)));
        let (Some(road), Some(wild)) = (road.and_then(|(name, _)| layout.tile(name)), layout.tile("wild")) else {
            return links;
        };
        let mut uses = Grid::from_fn(self.tiles, |cell| {
            let served = match owners[cell] {
                0 => Use::Served { unit: (1 << 30) + owners.index_of(cell) as u32, crossing: Some(5) },
                unit => Use::Served { unit, crossing: None },
            };
            match self.slot(layout, cell).map(|slot| &slot.fill) {
                Some(Fill::Part(Part::Road | Part::Gate | Part::Bridge | Part::Market | Part::Well)) => Use::Road,
                Some(Fill::Part(Part::Wall | Part::Tower | Part::Moat)) => Use::Barrier,
                Some(Fill::Part(Part::Farm)) if owners[cell] != 0 => Use::Barrier,
                Some(Fill::Part(Part::Garden | Part::Farm | Part::Nothing)) => Use::Open(2),
                None => Use::Open(if unfit[cell] { 9 } else { 3 }),
                Some(_) => served,
            }
        });
        let from_heart = |cell: &Cell| self.rect([*cell; 2]).centre().distance(self.heart()) as i32;
        let rank = |cell: &Cell| {
            (self.part(layout, *cell) != Some(Part::Market), uses[*cell] != Use::Road, unfit[*cell], from_heart(cell))
        };
        let any_house = uses.cells().iter().any(|it| matches!(it, Use::Served { .. }));
        if let Some(start) =
            uses.places().min_by_key(rank).filter(|_| any_house && self.node.settlement.repair != Some(false))
        {
            let before = uses.clone();
            let network = roads::repair(&mut uses, start);
            for cell in network.places() {
                match (network[cell], before[cell] == Use::Road) {
                    (true, false) => layout.grid[cell] = road,
                    (false, true) if layout.grid[cell] == road && owners[cell] == 0 => {
                        (layout.grid[cell], uses[cell]) = (wild, Use::Barrier);
                    }
                    _ => continue,
                }
                plan.repaired += 1;
            }
        }
        let kept = |cell| self.is_coarse() || layout.grid[cell] != road || owners[cell] != 0;
        for [from, to] in roads::streets(&uses, kept) {
            links[from].push(to);
            links[to].push(from);
            plan.streets
                .push(Street { ends: [from, to].map(|cell| self.junction(cell)), half_width: self.half_width() });
        }
        links
    }

    fn half_width(&self) -> i32 {
        if self.is_coarse() { 2 } else { 1 }
    }

    /// Where the streets of a tile meet: a little off its middle, so that they bend.
    fn junction(&self, cell: Cell) -> Point {
        let rect = self.rect([cell; 2]);
        let play = if rect.width().min(rect.depth()) >= 9 { 3 } else { 1 };
        let [x, z] = [0, 1].map(|axis| {
            (seed::derive(self.seed, &[axis, cell[0] as i64, cell[2] as i64]) % play) as i32 - play as i32 / 2
        });
        Point::new(rect.centre().x + x, rect.centre().z + z)
    }

    fn scatter_outskirts(&self, layout: &mut Layout, unfit: &Grid<bool>, wild: Tile) -> Result<()> {
        let Some(name) = &self.node.settlement.outskirts else { return Ok(()) };
        let (tile, before) = (add_tile(layout, name)?, layout.grid.clone());
        for cell @ [x, _, z] in before.places().filter(|cell| before[*cell] == wild && !unfit[*cell]) {
            // One draw for each 2×2 of tiles gives fields of several sizes.
            let drawn = seed::fraction(self.seed, &[2, x as i64 / 2, z as i64 / 2]) < 0.5;
            if drawn && before.neighbours(cell).any(|next| before[next] != wild) {
                layout.grid[cell] = tile;
            }
        }
        Ok(())
    }

    /// Cuts each wide road tile into nine, and makes lots of the ninths that no street crosses.
    fn line_roads(&self, layout: &Layout, links: &Grid<Vec<Cell>>, plan: &mut Plan) {
        for cell in links.places().filter(|cell| !links[*cell].is_empty()) {
            let Some(part) = self.slot(layout, cell).and_then(|slot| slot.lined_with) else { continue };
            let mut crossed = Grid::new([3, 1, 3], false);
            crossed[[1, 0, 1]] = true;
            for next in
                links.neighbours(cell).filter(|next| links[cell].contains(next) || self.is_district(layout, *next))
            {
                crossed[[1 + next[0] - cell[0], 0, 1 + next[2] - cell[2]]] = true;
            }
            for ninth in crossed.places().filter(|ninth| !crossed[*ninth]) {
                let rect = Rect::of(blocks_of(self.rect([cell; 2]).between(0, 0), [3, 1, 3], [ninth; 2]));
                let seed = seed::derive(self.seed, &rect.min.key());
                if !self.ground.outline.is_wild(rect.centre()) {
                    plan.lots.push(Lot { rect, purpose: Purpose::Part(part), seed, required: false });
                }
            }
        }
    }

    fn is_district(&self, layout: &Layout, cell: Cell) -> bool {
        self.slot(layout, cell).is_some_and(|slot| matches!(&slot.fill, Fill::Node(node) if node.is_settlement()))
    }

    fn fill_lots(&self, layout: &Layout, owners: &Grid<u32>, links: &Grid<Vec<Cell>>, plan: &mut Plan) -> Result<()> {
        let keyed = Grid::from_fn(self.tiles, |cell| (layout.grid[cell], owners[cell]));
        let cap = |&(tile, owner): &(Tile, u32)| match self.node.slots.get(&layout.legend[usize::from(tile)].name) {
            Some(slot) if owner == 0 => slot.cap,
            _ => [usize::MAX; 3],
        };
        let boxes = coalesce(&keyed, cap).into_par_iter();
        let inner: Vec<Result<Plan>> =
            boxes.map(|corners| self.fill_lot(layout, corners, owners[corners[0]] != 0, links)).collect();
        for inner in inner {
            let inner = inner?;
            plan.lots.extend(inner.lots);
            plan.streets.extend(inner.streets);
            plan.tiles += inner.tiles;
            plan.repaired += inner.repaired;
        }
        Ok(())
    }

    fn fill_lot(&self, layout: &Layout, corners: [Cell; 2], required: bool, links: &Grid<Vec<Cell>>) -> Result<Plan> {
        let rect = self.rect(corners);
        let seed = seed::derive(self.seed, &corners[0].map(|it| it as i64));
        let purpose = match self.slot(layout, corners[0]).map(|slot| &slot.fill) {
            None | Some(Fill::Part(Part::Road | Part::Nothing)) => return Ok(Plan::default()),
            Some(Fill::Part(part)) => Purpose::Part(*part),
            Some(Fill::Node(node)) if node.is_settlement() => {
                let (mut inner, _) = Self::plan(self.ground, node, rect, seed)?;
                self.join_district(corners, links, &mut inner);
                return Ok(inner);
            }
            Some(fill) => {
                let height = match fill {
                    Fill::Node(node) if self.node.tile[1] == 1 => node.size.and_then(|size| size.y).unwrap_or(1),
                    _ => self.node.tile[1],
                };
                // A margin keeps neighbours apart and leaves room for a way in.
                let inside = if rect.width().min(rect.depth()) > 6 { rect.grown(-1) } else { rect };
                let size = Pos::new(inside.width(), height as i32, inside.depth());
                let name = layout.legend[usize::from(layout.grid[corners[0]])].name.as_str().into();
                let pieces =
                    assemble::fill(fill, &name, Bounds::sized(Pos::default(), size), seed, self.ground.caller)?;
                Purpose::Assembly(Assembly { size, pieces })
            }
        };
        Ok(Plan { lots: vec![Lot { rect, purpose, seed, required }], ..Plan::default() })
    }

    /// Leads a street from each road beside a district to the district's nearest street.
    fn join_district(&self, corners: [Cell; 2], links: &Grid<Vec<Cell>>, inner: &mut Plan) {
        // A walled district is entered by its gates, which the builder finds for itself.
        if inner.lots.iter().any(|lot| lot.part() == Some(Part::Gate)) {
            return;
        }
        let junctions: Vec<Point> = inner.streets.iter().flat_map(|street| street.ends).collect();
        for cell in cells(corners) {
            for road in links.neighbours(cell).filter(|road| !links[*road].is_empty()) {
                let from = self.junction(road);
                let side: Direction = from.towards(self.rect([cell; 2]).centre());
                let edge = self.rect([road; 2]).side(side);
                if let Some(&to) = junctions
                    .iter()
                    .min_by_key(|to| (to.distance(edge) * 10.0) as i32)
                    .filter(|to| to.distance(edge) < 14.0)
                {
                    inner.streets.extend([[from, edge], [edge, to]].map(|ends| Street { ends, half_width: 1 }));
                }
            }
        }
    }
}

/// The tile of this name, which joins the legend under a free symbol if it is new.
fn add_tile(layout: &mut Layout, name: &str) -> Result<Tile> {
    if let Some(tile) = layout.tile(name) {
        return Ok(tile);
    }
    let tile = Tile::try_from(layout.legend.len()).map_err(|_| Error::too_large("a map may have 256 types of tile"))?;
    let mut symbols = (if name == "wild" { "~" } else { name }).chars().chain('!'..='~');
    let symbol = symbols.find(|symbol| layout.legend.iter().all(|kind| kind.symbol != *symbol));
    layout.legend.push(TileKind::new(name, symbol.unwrap_or('?')));
    Ok(tile)
}
