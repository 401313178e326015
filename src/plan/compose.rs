//! MCHAMR's Algorithm 1 on real ground: the steps that lay out a town, a walled town, and a quarter of either.

use super::board::{Board, Claim, Surface};
use super::draft::Draft;
use super::features::Origin;
use super::lots::{frontage, grounds};
use super::reserve::{self, Reserved};
use super::siting::Extent;
use super::tiling::{Block, Map, Tiling};
use super::ways::{mapped, roads, squares};
use super::{defences, districts, farms, harbour, livelihood, maps, pieces};
use crate::base::{Result, seed};
use crate::generate::Layout;
use crate::generate::mchamr::{Fill, Node, Part};
use crate::site::{Point, Rect};

/// Plans one place on its board, and returns its root's map.
pub(super) fn place(board: &mut Board, draft: &mut Draft, node: &Node) -> Result<Layout> {
    board.on_stilts = draft.charter.seat.on_stilts;
    let mut layout = if node.hierarchy.is_some() {
        walled(board, draft, node)?
    } else if node.settlement.as_drawn {
        as_drawn(board, draft, node)?
    } else {
        town(board, draft, node)?
    };
    draft.brief.progress.check()?;

    livelihood::settle(board, draft, 0);
    districts::divide(board, draft);
    frontage::cut_lots(board, draft, node.settlement.repair != Some(false))?;
    farms::lay_all(board, draft);
    grounds::site_in_the_country(board, draft);
    draft.counts.settle(&mut layout)?;
    districts::outline(board, draft);

    harbour::keep_ships_that_can_sail(board, &mut draft.features.berths);
    let place = livelihood::describe(draft);
    draft.features.places.push(place);
    Ok(layout)
}

/// A town has its centre and its main roads first. A network then lays out the rest around them.
fn town(board: &mut Board, draft: &mut Draft, node: &Node) -> Result<Layout> {
    defences::end_at_given_walls(board, draft);
    spread(board, draft);
    let area = if draft.charter.is_village { draft.extent.bounds(Extent::COUNTRY, board.area()) } else { board.area() };
    let tiling = Tiling::new(node, area, draft.charter.seed);
    let reserved = set_aside(board, draft, &tiling, draft.charter.seat.centre)?;

    if found(board, draft) {
        let main_roads = lead_roads_out(board, draft);
        spread(board, draft);
        if tiling.is_coarse() {
            for road in main_roads {
                roads::make_an_avenue(board, draft, road);
            }
        }
        open_up(board, draft)?;
    }

    let map = maps::generate(board, draft, &tiling, &reserved)?;
    maps::lay_elements(board, draft, &tiling, &map)?;
    fill_in(board, draft, &tiling, map)
}

/// A walled town has its wall first. HWFC then places all that is in it, and the main roads find their way out.
fn walled(board: &mut Board, draft: &mut Draft, node: &Node) -> Result<Layout> {
    let area = defences::wall_the_place(board, draft, node)?;
    let tiling = Tiling::new(node, area, draft.charter.seed);
    let reserved = set_aside(board, draft, &tiling, draft.charter.seat.centre)?;

    let map = maps::generate(board, draft, &tiling, &reserved)?;
    maps::lay_elements(board, draft, &tiling, &map)?;
    if found(board, draft) {
        lead_roads_out(board, draft);
        open_up(board, draft)?;
    }
    fill_in(board, draft, &tiling, map)
}

/// A map that somebody drew gets no roads or squares of ours. Its streets come first, from the one nearest its middle.
fn as_drawn(board: &mut Board, draft: &mut Draft, node: &Node) -> Result<Layout> {
    let tiling = Tiling::new(node, board.area(), draft.charter.seed);
    let map = maps::generate(board, draft, &tiling, &Reserved::new())?;
    maps::lay_elements(board, draft, &tiling, &map)?;
    if draft.features.squares.is_empty() {
        draft.charter.seat.centre = mapped::middle_road(board, &tiling, &map).unwrap_or(draft.charter.seat.centre);
    }
    if let Some(centre) = squares::centre(board, draft) {
        draft.charter.seat.centre = Point::of(centre);
        draft.extent = Extent::whole(board.area(), Point::of(centre));
    }

    let layout = fill_in(board, draft, &tiling, map)?;
    defences::works::open_gates(board, &mut draft.features);
    found(board, draft);
    Ok(layout)
}

/// A node further down the tree, on a block of its parent's map.
fn quarter(board: &mut Board, draft: &mut Draft, parent: &Tiling, block: &Block, node: &Node) -> Result<()> {
    let area = defences::wall_a_quarter(board, draft, node, block.rect)?;
    let seed = seed::derive(parent.seed, &block.rect.min.key());
    let tiling = Tiling { path: parent.path_to(block.name), ..Tiling::new(node, area, seed) };
    let reserved = set_aside(board, draft, &tiling, block.rect.centre())?;

    let map = maps::generate(board, draft, &tiling, &reserved)?;
    maps::lay_elements(board, draft, &tiling, &map)?;
    fill_in(board, draft, &tiling, map).map(drop)
}

/// Works out the extent of a place that has no wall to end at.
fn spread(board: &Board, draft: &mut Draft) {
    let is_walled = board.ring(draft.charter.seat.centre) > 0 && draft.has_given_walls();
    if !is_walled && draft.charter.budget < board.site.area().area() as f32 {
        draft.extent = draft.prospect.extent(board, draft.charter.seat, draft.charter.budget);
    }
}

/// Gives the place its centre and its landmarks, unless there is no room for a square.
fn found(board: &mut Board, draft: &mut Draft) -> bool {
    let Some(centre) = squares::centre(board, draft) else { return false };
    draft.charter.seat.centre = Point::of(centre);
    grounds::site_landmarks(board, draft);
    true
}

fn lead_roads_out(board: &mut Board, draft: &mut Draft) -> Vec<usize> {
    if !needs_roads(draft) {
        return Vec::new();
    }
    let centre = draft.features.squares[0].middle;
    roads::lead_out(board, draft, centre)
}

/// A village has its road already, and a user who draws streets has drawn those that they want.
fn needs_roads(draft: &Draft) -> bool {
    !draft.charter.is_village && draft.features.streets.iter().all(|street| street.origin != Origin::Given)
}

/// Lays the other ways in and out, which the streets will have to join, and the great work.
fn open_up(board: &mut Board, draft: &mut Draft) -> Result<()> {
    if needs_roads(draft) {
        roads::join_old_villages(board, &mut draft.features);
    }
    harbour::lay(board, draft);
    defences::works::open_gates(board, &mut draft.features);
    livelihood::site_the_work(board, draft);
    districts::divide(board, draft);
    draft.brief.progress.check()
}

/// Sets tiles aside at the heart for each part that asks, and lays those that the streets will start from.
fn set_aside<'a>(board: &mut Board, draft: &mut Draft, tiling: &Tiling<'a>, heart: Point) -> Result<Reserved<'a>> {
    let mut reserved = Reserved::new();
    for (name, slot) in reserve::askers(tiling) {
        let Some(corners) = reserve::find(board, tiling, slot, heart, &reserved) else { continue };
        let block = Block { rect: tiling.rect(corners), slot, name, is_element: false, level: None };
        if lay_reserved(board, draft, tiling, &block, heart)? {
            reserved.push((name, corners));
        }
    }
    Ok(reserved)
}

fn lay_reserved(board: &mut Board, draft: &mut Draft, tiling: &Tiling, block: &Block, heart: Point) -> Result<bool> {
    let rect = block.rect;
    if let Some(part @ (Part::Market | Part::Well)) = block.part() {
        // A sketch has its square already.
        if tiling.path.is_empty() && board.claim(heart) == Claim::Way(Surface::Paving) {
            return Ok(rect.contains(heart));
        }
        let middle = if rect.contains(heart) { heart } else { rect.centre() };
        let [x, z] = [rect.width(), rect.depth()].map(|side| (side * 9 / 20).clamp(2, 12));
        let paving = Rect { min: middle.plus(-x, -z), max: middle.plus(x, z) };
        return Ok(squares::lay(board, &mut draft.features, paving, (maps::square_kind(part), Origin::Rule)));
    }

    maps::zone(board, draft, tiling, block);
    match &block.slot.fill {
        Fill::Part(Part::Keep) => grounds::site_keep(board, draft, block, Origin::Rule),
        Fill::Part(_) => {}
        Fill::Node(node) if node.is_settlement() => quarter(board, draft, tiling, block, node)?,
        Fill::Node(_) | Fill::Schematic(_) | Fill::Tile(_) => pieces::place(board, draft, tiling, block)?,
    }
    Ok(true)
}

/// Lays a map's streets, notes what its other tiles ask for, and plans the quarters among them.
fn fill_in(board: &mut Board, draft: &mut Draft, tiling: &Tiling, mut map: Map) -> Result<Layout> {
    mapped::lay(board, draft, tiling, &mut map);
    maps::scatter_outskirts(board, &draft.extent, tiling, &mut map.layout)?;

    let blocks = tiling.blocks(&map);
    for block in &blocks {
        maps::zone(board, draft, tiling, block);
    }
    for block in &blocks {
        if let Fill::Node(node) = &block.slot.fill
            && node.is_settlement()
        {
            quarter(board, draft, tiling, block, node)?;
        }
    }
    Ok(map.layout)
}
