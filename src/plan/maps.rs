//! A generator's map on real ground: what the generator is shown, and what its tiles ask for.

use super::board::{Board, Claim, Zone};
use super::draft::{Draft, Farmland, HouseGround};
use super::features::{Garden, Origin, SquareKind};
use super::lots::grounds;
use super::reserve::Reserved;
use super::siting::Extent;
use super::tiling::{Block, Map, Tiling};
use super::ways::{mapped, squares};
use super::{defences, pieces};
use crate::base::{Error, Result};
use crate::generate::mchamr::{Fill, Part, cells};
use crate::generate::{LandTiles, Layout, Request, TileKind};
use crate::grid::{Cell, Grid, Tile};
use crate::site::Lay;

/// Runs the generator, which sees the land and the roads so far.
pub(super) fn generate(board: &Board, draft: &mut Draft, tiling: &Tiling, reserved: &Reserved) -> Result<Map> {
    let tiles = tiling.tiles;
    let paved = mapped::paved_tiles(board, &draft.extent, tiling);
    let land = land_under(board, &draft.extent, tiling, &paved);
    let wild = Grid::from_fn(tiles, |cell| is_wild(board, tiling, &land, cell));
    draft.repairs.tiles += wild.cells().iter().filter(|is_wild| !**is_wild).count();

    let mut is_reserved = Grid::new(tiles, false);
    for cell in reserved.iter().flat_map(|(_, corners)| cells(*corners)) {
        is_reserved[cell] = true;
    }
    let blocked = Some(Grid::from_fn(tiles, |cell| wild[cell] || (is_reserved[cell] && !paved[cell])));
    let request =
        Request { blocked, land: Some(land), ..Request::with_progress(tiles, tiling.seed, draft.brief.progress) };
    let mut layout = tiling.node.generate(&request)?;
    let owners = layout.owners.take().unwrap_or_else(|| Grid::new(tiles, 0));

    // What the ground and the earlier steps have settled goes over the generator's answer.
    let (wild_tile, road) = (add_tile(&mut layout, "wild")?, tiling.road_tile(&layout));
    for cell in wild.places().filter(|cell| owners[*cell] == 0) {
        if wild[cell] {
            layout.grid[cell] = wild_tile;
        } else if let Some(road) = road
            && paved[cell]
        {
            layout.grid[cell] = road;
        }
    }
    for (name, corners) in reserved {
        let tile = add_tile(&mut layout, name)?;
        for cell in cells(*corners) {
            layout.grid[cell] = tile;
        }
    }
    Ok(Map { layout, owners, is_reserved })
}

fn land_under(board: &Board, extent: &Extent, tiling: &Tiling, paved: &Grid<bool>) -> LandTiles {
    let reach = Grid::from_fn(tiling.tiles, |cell| extent.reach(tiling.tile(cell).centre()));
    let is_seen = |cell: Cell| tiling.is_solved() || reach[cell] <= 1.0;
    let lay = |cell: Cell| if is_seen(cell) { board.site.lay(tiling.tile(cell)) } else { Lay::default() };
    let lay = Grid::from_fn(tiling.tiles, lay);

    // A tile is inside a ring if all its corners are. The map's first ring is its number 1.
    let ring = |cell: Cell| tiling.tile(cell).corners().map(|it| board.ring(it)).into_iter().min().unwrap_or(0);
    let rings = Grid::from_fn(tiling.tiles, ring);
    let first_ring = rings.cells().iter().copied().filter(|ring| *ring > 0).min().unwrap_or(1);

    let mut land = LandTiles::new(lay, reach, paved);
    land.rings = rings.map(|ring| ring.saturating_sub(first_ring - 1));
    land
}

/// Whether a tile is beyond the place, or has no ground left to build on.
fn is_wild(board: &Board, tiling: &Tiling, land: &LandTiles, cell: Cell) -> bool {
    if !tiling.is_solved() && land.reach[cell] > 1.0 {
        return true;
    }
    if land.is_road(cell) {
        return false;
    }

    let (lay, rect) = (land.lay[cell], tiling.tile(cell));
    let may_be_wet = board.on_stilts || (tiling.is_coarse() && lay.water < 0.7);
    let claimed = rect.points().filter(|it| !matches!(board.claim(*it), Claim::Free | Claim::Kept | Claim::Way(_)));
    // An element needs nearly all of its tiles.
    let most_claimed = if tiling.is_solved() { rect.area() / 8 } else { rect.area() / 2 };
    lay.is_unfit(may_be_wet) || claimed.count() > most_claimed
}

/// Lays what streets must go round or start from: walls, squares, keeps, and pieces that are built as they are.
pub(super) fn lay_elements(board: &mut Board, draft: &mut Draft, tiling: &Tiling, map: &Map) -> Result<()> {
    let blocks = tiling.blocks(map);
    defences::adopt_tiled_walls(board, &mut draft.features, &blocks);
    draft.counts.note(board, tiling.node, std::ptr::eq(tiling.node, draft.brief.root), &blocks);

    for part in [Part::Market, Part::Well] {
        for block in blocks.iter().filter(|block| block.part() == Some(part)) {
            let rect = if block.is_element { block.rect.grown(1) } else { block.rect };
            if squares::lay(board, &mut draft.features, rect, (square_kind(part), Origin::Map)) {
                draft.counts.tally(block.level.as_deref());
            }
        }
    }

    for block in &blocks {
        match &block.slot.fill {
            Fill::Part(Part::House) if block.is_element => board.set_zone(block.rect, Zone::Houses),
            Fill::Part(Part::Landmark) => {
                board.set_zone(block.rect, Zone::Houses);
                draft.wanted.landmarks.push(block.rect);
            }
            Fill::Part(Part::Outlying) => {
                board.set_zone(block.rect, Zone::Plot);
                draft.wanted.outlying.push(block.rect);
            }
            Fill::Part(Part::Keep) => grounds::site_keep(board, draft, block, Origin::Map),
            Fill::Part(_) => {}
            Fill::Node(node) if node.is_settlement() => {}
            Fill::Node(_) | Fill::Schematic(_) | Fill::Tile(_) => pieces::place(board, draft, tiling, block)?,
        }
    }
    Ok(())
}

/// Gives the recipe's outskirts part to gentle tiles in the country around the houses.
pub(super) fn scatter_outskirts(board: &Board, extent: &Extent, tiling: &Tiling, layout: &mut Layout) -> Result<()> {
    let Some(name) = &tiling.node.settlement.outskirts else { return Ok(()) };
    let (tile, wild) = (add_tile(layout, name)?, add_tile(layout, "wild")?);
    for cell in Grid::new(tiling.tiles, ()).places() {
        let rect = tiling.tile(cell);
        let reach = extent.reach(rect.centre());
        if layout.grid[cell] != wild || reach <= 1.0 || reach >= Extent::COUNTRY {
            continue;
        }
        // Fields come in a few large spreads, which thin out with distance and leave the rest wild.
        let is_drawn = board.noise(4, 75.0, rect.centre()) > 1.1 * (reach - 1.4);
        if is_drawn && !board.site.lay(rect).is_unfit(false) {
            layout.grid[cell] = tile;
        }
    }
    Ok(())
}

/// Notes what a map asks for at each column of a block, for the lots and the fields that are cut later.
pub(super) fn zone(board: &mut Board, draft: &mut Draft, tiling: &Tiling, block: &Block) {
    let rect = block.rect;
    match (block.part(), block.slot.lined_with) {
        (Some(Part::House | Part::Landmark), _) | (_, Some(Part::House)) => {
            board.set_zone(rect, Zone::Houses);
            draft.wanted.houses.push(HouseGround { rect, is_element: block.is_element });
        }
        (Some(Part::Garden), _) | (_, Some(Part::Garden)) => {
            board.set_zone(rect, Zone::Garden);
            draft.features.gardens.push(Garden { cells: rect.points().collect(), origin: Origin::Map });
        }
        (Some(Part::Farm), _) | (_, Some(Part::Farm)) => {
            let is_outskirts = tiling.node.settlement.outskirts.as_deref() == Some(block.name);
            draft.wanted.farmland.push(Farmland { rect, level: block.level.clone(), is_outskirts });
        }
        (Some(Part::Road | Part::Market | Part::Well), _) => board.set_zone(rect, Zone::Street),
        _ => {}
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
