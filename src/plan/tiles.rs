//! MCHAMR's Algorithm 1 on real ground: each node's generator sees the land and the roads so far, and its tiles
//! become streets, squares, zones for houses, or the ground of another node.

use super::SquareKind;
use super::board::{Claim, Zone};
use super::planner::{HouseGround, Planner};
use super::siting::Extent;
use super::tiling::{Block, Tiling};
use crate::base::{Error, Result, seed};
use crate::generate::mchamr::{Fill, Node, Part, Slot, cells};
use crate::generate::{LandTiles, Layout, Request, TileKind};
use crate::grid::{Cell, Grid, Tile};
use crate::site::Rect;

/// Tiles that are set aside before the generator runs, by the name of their part.
pub(super) type Reserved<'a> = Vec<(&'a str, [Cell; 2])>;

impl<'a> Planner<'a> {
    /// Plans one node on its ground. The root of a place `is_root`, and founds it as soon as it has a centre.
    pub(super) fn compose(&mut self, node: &'a Node, area: Rect, seed: u64, is_root: bool) -> Result<Layout> {
        let heart = if is_root { self.seat.centre } else { area.centre() };
        let solves_first = node.hierarchy.is_some();
        let area = self.draw_rings(node, area, is_root)?.unwrap_or(area);
        let tiling = Tiling::new(node, area, seed);
        let reserved = self.reserve(&tiling, heart)?;
        if is_root && !solves_first {
            self.found(node)?;
        }
        let (mut layout, owners, taken) = self.generate(&tiling, &reserved)?;
        let blocks = tiling.blocks(&layout, &owners, &taken);
        self.lay_out_elements(&tiling, &blocks)?;
        if is_root && solves_first {
            self.found(node)?;
        }
        self.lay_streets(&tiling, &mut layout, &owners);
        self.scatter_outskirts(&tiling, &mut layout)?;
        let blocks = tiling.blocks(&layout, &owners, &taken);
        self.zone(&blocks);
        for block in &blocks {
            self.fill(&tiling, block.slot, block.name, block.rect)?;
        }
        Ok(layout)
    }

    /// Runs the generator. Returns its map with the wild and the reserved tiles put in, the element that each
    /// tile belongs to, and which tiles were reserved.
    fn generate(&mut self, tiling: &Tiling, reserved: &Reserved) -> Result<(Layout, Grid<u32>, Grid<bool>)> {
        let (board, tiles, is_solver) = (&self.board, tiling.tiles, tiling.node.hierarchy.is_some());
        let rect = |cell: Cell| tiling.rect([cell; 2]);
        let reach = Grid::from_fn(tiles, |cell| self.extent.reach(rect(cell).centre()));
        let is_near = |cell: Cell| is_solver || reach[cell] <= 1.0;
        let lay =
            Grid::from_fn(tiles, |cell| if is_near(cell) { board.site.lay(rect(cell)) } else { Default::default() });
        let (paved, mut taken) = (self.paved_tiles(tiling), Grid::new(tiles, false));
        for cell in reserved.iter().flat_map(|(_, corners)| cells(*corners)) {
            taken[cell] = true;
        }
        let is_built_on = |cell: Cell| {
            let claimed =
                rect(cell).points().filter(|it| !matches!(board.claim(*it), Claim::Free | Claim::Kept | Claim::Way(_)));
            claimed.count() * if is_solver { 8 } else { 2 } > rect(cell).area()
        };
        let is_unfit =
            |cell: Cell| lay[cell].is_unfit(board.on_stilts || (tiling.is_coarse() && lay[cell].water < 0.7));
        let wild =
            Grid::from_fn(tiles, |cell| !is_near(cell) || (!paved[cell] && (is_unfit(cell) || is_built_on(cell))));
        let blocked = Grid::from_fn(tiles, |cell| wild[cell] || (taken[cell] && !paved[cell]));
        let mut land = LandTiles::new(lay, reach, &paved);
        land.rings = Grid::from_fn(tiles, |cell| {
            rect(cell).corners().map(|it| board.spots[it].ring).into_iter().min().unwrap_or(0)
        });
        let first_ring = land.rings.cells().iter().copied().filter(|ring| *ring > 0).min().unwrap_or(1);
        land.rings = land.rings.map(|ring| ring.saturating_sub(first_ring - 1));
        let request =
            Request { blocked: Some(blocked), land: Some(land), ..self.brief.caller.request(tiles, tiling.seed) };
        let mut layout = tiling.node.generate(&request)?;
        let owners = layout.owners.take().unwrap_or_else(|| Grid::new(tiles, 0));
        let (wild_tile, road) = (add_tile(&mut layout, "wild")?, tiling.road_tile(&layout));
        for cell in wild.places().filter(|cell| owners[*cell] == 0) {
            match road {
                _ if wild[cell] => layout.grid[cell] = wild_tile,
                Some(road) if paved[cell] => layout.grid[cell] = road,
                _ => {}
            }
        }
        for (name, corners) in reserved {
            let tile = add_tile(&mut layout, name)?;
            for cell in cells(*corners) {
                layout.grid[cell] = tile;
            }
        }
        self.repairs.tiles += wild.cells().iter().filter(|is_wild| !**is_wild).count();
        Ok((layout, owners, taken))
    }

    /// Lays what streets must go round or start from: walls, squares, keeps, and pieces that are built as they are.
    fn lay_out_elements(&mut self, tiling: &Tiling, blocks: &[Block]) -> Result<()> {
        self.adopt_tiled_walls(blocks);
        self.counts.note(&self.board, tiling.node, std::ptr::eq(tiling.node, self.brief.root), blocks);
        for part in [Part::Market, Part::Well] {
            for block in blocks.iter().filter(|block| block.part() == Some(part)) {
                if self.lay_square(block.rect.grown(i32::from(block.is_element)), square_kind(part)).is_some() {
                    self.counts.tally(block.level.as_deref());
                }
            }
        }
        for block in blocks {
            match &block.slot.fill {
                Fill::Part(Part::House) if block.is_element => self.board.set_zone(block.rect, Zone::Houses),
                Fill::Part(Part::Keep) => self.site_keep(block),
                Fill::Part(_) => {}
                Fill::Node(node) if node.is_settlement() => {}
                _ => self.place_piece(tiling, block)?,
            }
        }
        Ok(())
    }

    /// Gives the recipe's outskirts part to gentle tiles in the country around the houses.
    fn scatter_outskirts(&self, tiling: &Tiling, layout: &mut Layout) -> Result<()> {
        let Some(name) = &tiling.node.settlement.outskirts else { return Ok(()) };
        let (tile, wild) = (add_tile(layout, name)?, add_tile(layout, "wild")?);
        for cell in Grid::new(tiling.tiles, ()).places() {
            let rect = tiling.rect([cell; 2]);
            let reach = self.extent.reach(rect.centre());
            // Fields come in a few large spreads, which thin out with distance and leave the rest wild.
            let is_drawn = self.board.noise(4, 75.0, rect.centre()) > 1.1 * (reach - 1.4);
            if layout.grid[cell] == wild
                && reach > 1.0
                && reach < Extent::COUNTRY
                && is_drawn
                && !self.board.site.lay(rect).is_unfit(false)
            {
                layout.grid[cell] = tile;
            }
        }
        Ok(())
    }

    /// Notes what the map asks for at each column, for the lots and the fields that are cut later.
    pub(super) fn zone(&mut self, blocks: &[Block]) {
        for block in blocks {
            match (block.part(), block.slot.lined_with) {
                (Some(Part::House), _) | (_, Some(Part::House)) => {
                    self.board.set_zone(block.rect, Zone::Houses);
                    self.house_grounds.push(HouseGround { rect: block.rect, is_element: block.is_element });
                }
                (Some(Part::Garden), _) | (_, Some(Part::Garden)) => {
                    self.board.set_zone(block.rect, Zone::Garden);
                    self.gardens.push(block.rect);
                }
                (Some(Part::Farm), _) | (_, Some(Part::Farm)) => self.farmland.push((block.rect, block.level.clone())),
                (Some(Part::Road | Part::Market | Part::Well), _) => self.board.set_zone(block.rect, Zone::Street),
                _ => {}
            }
        }
    }

    pub(super) fn fill(&mut self, tiling: &Tiling, slot: &'a Slot, name: &str, rect: Rect) -> Result<()> {
        match &slot.fill {
            Fill::Node(node) if node.is_settlement() => {
                self.compose(node, rect, seed::derive(tiling.seed, &rect.min.key()), false).map(drop)
            }
            Fill::Part(Part::Keep) if slot.reserve.is_some() => {
                self.site_keep(&Block { rect, slot, name, is_element: false, level: None });
                Ok(())
            }
            Fill::Part(_) => Ok(()),
            _ if slot.reserve.is_some() => {
                self.place_piece(tiling, &Block { rect, slot, name, is_element: false, level: None })
            }
            _ => Ok(()),
        }
    }
}

pub(super) fn square_kind(part: Part) -> SquareKind {
    if part == Part::Market { SquareKind::Market } else { SquareKind::Well }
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
