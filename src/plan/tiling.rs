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
    /// The names of the parts that lead to it from the root.
    pub(super) path: Vec<String>,
    pub(super) area: Rect,
    pub(super) tiles: Cell,
    pub(super) seed: u64,
}

/// A generator's answer for a tiling.
pub(super) struct Map {
    /// With the wild and the reserved tiles put in.
    pub(super) layout: Layout,
    /// The element that each tile belongs to, or 0.
    pub(super) owners: Grid<u32>,
    pub(super) is_reserved: Grid<bool>,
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
        let tiles = node.tiles_in([area.width() as usize, 1, area.depth() as usize]);
        Self { node, path: Vec::new(), area, tiles, seed }
    }

    pub(super) fn is_coarse(&self) -> bool {
        self.node.tile[0].max(self.node.tile[2]) > LARGEST_LOT
    }

    /// Whether HWFC makes its map, of whole elements.
    pub(super) fn is_solved(&self) -> bool {
        self.node.hierarchy.is_some()
    }

    pub(super) fn rect(&self, corners: [Cell; 2]) -> Rect {
        Rect::of(blocks_of(self.area.between(0, 0), self.tiles, corners))
    }

    pub(super) fn tile(&self, cell: Cell) -> Rect {
        self.rect([cell; 2])
    }

    pub(super) fn path_to(&self, part: &str) -> Vec<String> {
        [&self.path[..], &[part.to_owned()]].concat()
    }

    pub(super) fn slot(&self, layout: &Layout, cell: Cell) -> Option<(&'a String, &'a Slot)> {
        self.node.slots.get_key_value(&layout.legend[usize::from(layout.grid[cell])].name)
    }

    pub(super) fn road_tile(&self, layout: &Layout) -> Option<Tile> {
        let (name, _) = self.node.slots.iter().find(|(_, slot)| matches!(slot.fill, Fill::Part(Part::Road)))?;
        layout.tile(name)
    }

    /// The map's boxes, apart from the wild and the reserved tiles.
    pub(super) fn blocks(&self, map: &Map) -> Vec<Block<'a>> {
        let Map { layout, owners, is_reserved } = map;
        let keyed = Grid::from_fn(self.tiles, |cell| (layout.grid[cell], owners[cell], is_reserved[cell]));
        let cap =
            |&(tile, owner, _): &(Tile, u32, bool)| match self.node.slots.get(&layout.legend[usize::from(tile)].name) {
                Some(slot) if owner == 0 => slot.cap,
                _ => [usize::MAX; 3],
            };

        let mut blocks = Vec::new();
        for corners in coalesce(&keyed, cap).into_iter().filter(|[first, _]| !is_reserved[*first]) {
            let Some((name, slot)) = self.slot(layout, corners[0]) else { continue };
            let is_element = owners[corners[0]] != 0;
            let level = if is_element { self.level_of(name) } else { None };
            blocks.push(Block { rect: self.rect(corners), slot, name, is_element, level });
        }
        blocks
    }

    fn level_of(&self, tile: &str) -> Option<String> {
        Some(self.node.hierarchy.as_ref()?.count_of(tile)?.level.to_owned())
    }
}
