//! The roads of a generator's map: what each tile is to `repair`, and which tiles `links` is to join.

use super::repair::{self, Use};
use crate::generate::Layout;
use crate::generate::mchamr::{Fill, Part};
use crate::grid::{Cell, Grid};
use crate::plan::Rank;
use crate::plan::board::{Claim, Surface};
use crate::plan::planner::Planner;
use crate::plan::siting::Extent;
use crate::plan::tiling::Tiling;
use crate::site::Point;

// What it costs a repair to pave a tile. It takes first what the map would miss least.
const THROUGH_A_GARDEN: u32 = 2;
const THROUGH_THE_REST: u32 = 3;
const THROUGH_A_HOUSE: u32 = 5;
const THROUGH_THE_WILD: u32 = 9;
/// A tile that belongs to no element is a unit of its own, numbered from here.
const FIRST_LONE_UNIT: u32 = 1 << 30;

impl Planner<'_> {
    /// Whether a way runs through the middle of each tile.
    pub(in crate::plan) fn paved_tiles(&self, tiling: &Tiling) -> Grid<bool> {
        Grid::from_fn(tiling.tiles, |cell| {
            let rect = tiling.rect([cell; 2]);
            let is_street = |point: Point| {
                self.board.is_thoroughfare(point) && self.board.claim(point) != Claim::Way(Surface::Path)
            };
            self.extent.reach(rect.centre()) < Extent::COUNTRY && rect.grown(-rect.width() / 3).points().any(is_street)
        })
    }

    /// Repairs the map's roads, and lays their streets.
    pub(in crate::plan) fn lay_streets(&mut self, tiling: &Tiling, layout: &mut Layout, owners: &Grid<u32>) {
        let (Some(road), Some(wild)) = (tiling.road_tile(layout), layout.tile("wild")) else { return };
        let paved = self.paved_tiles(tiling);
        let mut uses =
            Grid::from_fn(tiling.tiles, |cell| match tiling.slot(layout, cell).map(|(_, slot)| &slot.fill) {
                _ if paved[cell] && owners[cell] == 0 => Use::Road,
                Some(Fill::Part(Part::Road | Part::Gate | Part::Bridge | Part::Market | Part::Well)) => Use::Road,
                _ if matches!(
                    self.board.claim(tiling.rect([cell; 2]).centre()),
                    Claim::Wall | Claim::Tower | Claim::Lot
                ) =>
                {
                    Use::Barrier
                }
                Some(Fill::Part(Part::Farm | Part::Moat)) if owners[cell] != 0 => Use::Barrier,
                Some(Fill::Part(Part::Garden | Part::Farm | Part::Nothing)) => Use::Open(THROUGH_A_GARDEN),
                None => Use::Open(if layout.grid[cell] == wild { THROUGH_THE_WILD } else { THROUGH_THE_REST }),
                Some(_) if owners[cell] == 0 => Use::Served {
                    unit: FIRST_LONE_UNIT + owners.index_of(cell) as u32,
                    crossing: Some(THROUGH_A_HOUSE),
                },
                Some(_) => Use::Served { unit: owners[cell], crossing: None },
            });
        let repairs = tiling.node.settlement.repair != Some(false);
        let mut starts: Vec<Cell> = uses.places().filter(|cell| paved[*cell] && uses[*cell] == Use::Road).collect();
        if starts.is_empty() {
            let from_heart = |cell: &Cell| tiling.rect([*cell; 2]).centre().distance(tiling.area.centre()) as i32;
            starts.extend(uses.places().filter(|cell| uses[*cell] == Use::Road).min_by_key(from_heart));
        }
        if repairs && !starts.is_empty() && uses.cells().iter().any(|it| matches!(it, Use::Served { .. })) {
            let before = uses.clone();
            let network = repair::repair(&mut uses, &starts);
            for cell in network.places() {
                match (network[cell], before[cell] == Use::Road) {
                    (true, false) => layout.grid[cell] = road,
                    (false, true) if layout.grid[cell] == road && owners[cell] == 0 => {
                        (layout.grid[cell], uses[cell]) = (wild, Use::Barrier);
                    }
                    _ => continue,
                }
                self.repairs.tiles_repaired += 1;
            }
        }
        let mut links = Grid::new(tiling.tiles, Vec::new());
        for [from, to] in repair::streets(&uses, |cell| tiling.is_coarse() || paved[cell] || owners[cell] != 0) {
            links[from].push(to);
            links[to].push(from);
        }
        // A district with no way through it has to be joined, whether or not maps are repaired.
        self.lay_links(tiling, &links, &paved, repairs || !paved.cells().contains(&true));
        for entrance in std::mem::take(&mut self.entrances) {
            if let Some(course) = super::to_network(&self.board, Point::of(entrance), Some(entrance.y), Rank::Path) {
                self.add_street(&course, Rank::Path);
            }
        }
    }
}
