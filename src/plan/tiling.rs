//! A generator's tiles as rectangles of the site.

use crate::generate::Layout;
use crate::generate::mchamr::{Fill, Node, Part, Slot, blocks_of, coalesce};
use crate::grid::{Cell, Grid, Tile};
use crate::site::Rect;

/// Tiles wider than this hold many buildings.
pub(super) const LARGEST_LOT: usize = 16;

/// One node of the tree, on its part of the site.
pub(super) struct Tiling<'a> {
    pub(super) node: &'a Node,
    pub(super) area: Rect,
    pub(super) tiles: Cell,
    pub(super) seed: u64,
}

/// A box of equal tiles.
pub(super) struct Block<'a> {
    pub(super) rect: Rect,
    pub(super) slot: &'a Slot,
    pub(super) name: &'a str,
    /// HWFC placed it as one element.
    pub(super) is_element: bool,
    /// The level of the hierarchy that counts it.
    pub(super) level: Option<String>,
}

impl Block<'_> {
    pub(super) fn part(&self) -> Option<Part> {
        if let Fill::Part(part) = self.slot.fill { Some(part) } else { None }
    }
}

impl<'a> Tiling<'a> {
    pub(super) fn new(node: &'a Node, area: Rect, seed: u64) -> Self {
        Self { node, area, tiles: node.tiles_in([area.width() as usize, 1, area.depth() as usize]), seed }
    }

    pub(super) fn is_coarse(&self) -> bool {
        self.node.tile[0].max(self.node.tile[2]) > LARGEST_LOT
    }

    pub(super) fn rect(&self, corners: [Cell; 2]) -> Rect {
        Rect::of(blocks_of(self.area.between(0, 0), self.tiles, corners))
    }

    pub(super) fn slot(&self, layout: &Layout, cell: Cell) -> Option<(&'a String, &'a Slot)> {
        self.node.slots.get_key_value(&layout.legend[usize::from(layout.grid[cell])].name)
    }

    pub(super) fn road_tile(&self, layout: &Layout) -> Option<Tile> {
        let (name, _) = self.node.slots.iter().find(|(_, slot)| matches!(slot.fill, Fill::Part(Part::Road)))?;
        layout.tile(name)
    }

    /// The map's boxes, apart from the wild and those tiles that are `left_out`.
    pub(super) fn blocks(&self, layout: &Layout, owners: &Grid<u32>, left_out: &Grid<bool>) -> Vec<Block<'a>> {
        let keyed = Grid::from_fn(self.tiles, |cell| (layout.grid[cell], owners[cell], left_out[cell]));
        let cap =
            |&(tile, owner, _): &(Tile, u32, bool)| match self.node.slots.get(&layout.legend[usize::from(tile)].name) {
                Some(slot) if owner == 0 => slot.cap,
                _ => [usize::MAX; 3],
            };
        let block = |corners: [Cell; 2]| {
            let (name, slot) = self.slot(layout, corners[0]).filter(|_| !left_out[corners[0]])?;
            let is_element = owners[corners[0]] != 0;
            let count = self.node.hierarchy.as_ref().filter(|_| is_element).and_then(|solver| solver.count_of(name));
            Some(Block { rect: self.rect(corners), slot, name, is_element, level: count.map(|it| it.level.to_owned()) })
        };
        coalesce(&keyed, cap).into_iter().filter_map(block).collect()
    }
}
