//! The moves of the 3D PCGRL paper: walking, stairs and jumps over a gap.
//!
//! A player stands in a cell that is air, with air above and a solid below. Everything outside
//! the terrain is solid.

use super::{Cell, Grid};

/// A column of cells is a word of bits. Taller terrain is cut into bands of this many layers,
/// each of which also holds `MARGIN` layers of its neighbours.
const BAND: usize = 56;
const MARGIN: usize = 4;
/// Solid columns around the terrain: as many as a jump covers.
const RIM: usize = 2;

/// Which cells are air.
#[derive(Clone, Debug)]
pub(crate) struct Terrain {
    size: Cell,
    /// Indexed by x, band and z.
    columns: Grid<u64>,
}

impl Terrain {
    pub(crate) fn new(size @ [width, height, depth]: Cell, is_air: impl Fn(Cell) -> bool) -> Self {
        let mut columns = Grid::new([width + 2 * RIM, height.div_ceil(BAND), depth + 2 * RIM], 0);
        for band in 0..height.div_ceil(BAND) {
            let layers = (band * BAND).saturating_sub(MARGIN)..height.min((band + 1) * BAND + MARGIN);
            for z in 0..depth {
                for x in 0..width {
                    let bit = |y: usize| u64::from(is_air([x, y, z])) << (y + MARGIN - band * BAND);
                    columns[[x + RIM, band, z + RIM]] = layers.clone().fold(0, |column, y| column | bit(y));
                }
            }
        }
        Self { size, columns }
    }

    pub(crate) fn set(&mut self, [x, y, z]: Cell, air: bool) {
        let last = ((y + MARGIN) / BAND).min(self.columns.size()[1] - 1);
        for band in y.saturating_sub(MARGIN) / BAND..=last {
            let column = &mut self.columns[[x + RIM, band, z + RIM]];
            let bit = y + MARGIN - band * BAND;
            *column = *column & !(1 << bit) | u64::from(air) << bit;
        }
    }

    /// The air in the column `by` away from `cell`, from `below` cells under it upwards.
    /// `by` may be up to 2 each way, and 4 cells above and below `cell` are known.
    #[inline]
    pub(crate) fn air_near(&self, [x, y, z]: Cell, by: [isize; 2], below: usize) -> u64 {
        let column = [(x + RIM).wrapping_add_signed(by[0]), y / BAND, (z + RIM).wrapping_add_signed(by[1])];
        self.columns[column] >> (y % BAND + MARGIN - below)
    }

    pub(crate) fn is_stand(&self, cell: Cell) -> bool {
        self.air_near(cell, [0, 0], 1) & 0b111 == 0b110
    }
}

/// A path's cost in the high bits and its jumps in the low ones, so that of two equally short
/// paths the one with fewer jumps is less.
pub(super) type Effort = u64;
pub(super) const JUMP_BITS: u32 = 24;

#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    /// The stand that it ends at; the one that it starts from if there is no move.
    pub(super) to: u32,
    pub(super) effort: u32,
}

#[derive(Clone, Copy)]
struct Rule {
    columns: i8,
    rise: i8,
    effort: u32,
}

/// The move in one direction, by the air around a stand at height y. Bits 0 to 4 of the index are
/// the next column from y − 2 up, bits 5 to 10 the column after it, and bit 11 the stand's own y + 2.
static RULES: [Rule; 1 << 12] = {
    const fn rule(columns: i8, rise: i8, cost: u32) -> Rule {
        Rule { columns, rise, effort: cost << JUMP_BITS | (columns == 2) as u32 }
    }
    let mut rules = [rule(0, 0, 0); 1 << 12];
    let mut index = 0;
    while index < rules.len() {
        // A bit is set for air, and the lowest layer is written last: 0b110 is a floor with two cells of air on it.
        let near = index & 0b11111;
        let far = index >> 5;
        let has_headroom = index >> 11 == 1;
        let is_gap = has_headroom && near == 0b11111;

        rules[index] = if near >> 1 & 0b111 == 0b110 {
            rule(1, 0, 1) // A step.
        } else if near >> 2 == 0b110 && has_headroom {
            rule(1, 1, 2) // A step up.
        } else if near & 0b1111 == 0b1110 {
            rule(1, -1, 2) // A step down.
        } else if is_gap && far >> 1 & 0b1111 == 0b1110 {
            rule(2, 0, 2) // A jump.
        } else if is_gap && far >> 2 & 0b1111 == 0b1110 {
            rule(2, 1, 3) // A jump up.
        } else if is_gap && far & 0b1111 == 0b1110 {
            rule(2, -1, 3) // A jump down.
        } else {
            rule(0, 0, 0)
        };
        index += 1;
    }
    rules
};

/// Every stand of a terrain, and the one move that may leave it in each direction.
#[derive(Clone, Debug, Default)]
pub(super) struct Moves {
    pub(super) stands: Vec<Cell>,
    /// Opposite directions differ in the lowest bit of their index.
    pub(super) from: Vec<[Move; 4]>,
    /// The number of the stand in each cell; stale where there is none.
    numbers: Vec<u32>,
    size: Cell,
}

impl Moves {
    /// Reuses its memory, since it is the inner loop of training.
    pub(super) fn survey(&mut self, terrain: &Terrain) {
        self.find_stands(terrain);
        self.find_moves(terrain);
    }

    fn find_stands(&mut self, terrain: &Terrain) {
        let [width, height, depth] = terrain.size;
        self.size = terrain.size;
        self.numbers.resize(width * height * depth, 0);
        self.stands.clear();
        for band in 0..terrain.columns.size()[1] {
            for z in 0..depth {
                for x in 0..width {
                    let air = terrain.columns[[x + RIM, band, z + RIM]];
                    // Air, with air above it and none below.
                    let mut stands = (air & air >> 1 & !(air << 1)) >> MARGIN & ((1 << BAND) - 1);
                    while stands != 0 {
                        let y = band * BAND + stands.trailing_zeros() as usize;
                        self.numbers[(y * depth + z) * width + x] = self.stands.len() as u32;
                        self.stands.push([x, y, z]);
                        stands &= stands - 1;
                    }
                }
            }
        }
    }

    fn find_moves(&mut self, terrain: &Terrain) {
        let [width, _, depth] = terrain.size;
        let columns = terrain.columns.cells();
        let numbers = &self.numbers;

        // Each direction as a stride through `columns`, and one through `numbers`.
        let row = terrain.columns.size()[0] as isize;
        let line = width as isize;
        let layer = (width * depth) as isize;
        let directions = [(1, 1), (-1, -1), (row, line), (-row, -line)];
        self.from.clear();
        self.from.extend(self.stands.iter().map(|&[x, y, z]| {
            let column = terrain.columns.index_of([x + RIM, y / BAND, z + RIM]);
            let cell = (y * depth + z) * width + x;
            let air = |by: isize| (columns[column.wrapping_add_signed(by)] >> (y % BAND + MARGIN - 2)) as usize;
            let tall = air(0) >> 4 & 1;
            let mut moves = [Move { to: 0, effort: 0 }; 4];
            for (step, (columns_by, cells_by)) in moves.iter_mut().zip(directions) {
                let rule = RULES[air(columns_by) & 0b11111 | (air(2 * columns_by) & 0b111111) << 5 | tall << 11];
                let offset = isize::from(rule.columns) * cells_by + isize::from(rule.rise) * layer;
                *step = Move { to: numbers[cell.wrapping_add_signed(offset)], effort: rule.effort };
            }
            moves
        }));
    }

    pub(super) fn stand_at(&self, cell @ [x, y, z]: Cell) -> Option<u32> {
        let number = *self.numbers.get((y * self.size[2] + z) * self.size[0] + x)?;
        if self.stands.get(number as usize) == Some(&cell) { Some(number) } else { None }
    }

    /// Whether some move from this stand cannot be made backwards. Only jumps up or down can be so.
    pub(super) fn has_one_way_exit(&self, stand: u32) -> bool {
        let one_way = |(direction, step): (usize, &Move)| {
            step.effort >> JUMP_BITS == 3 && self.from[step.to as usize][direction ^ 1].to != stand
        };
        self.from[stand as usize].iter().enumerate().any(one_way)
    }

    /// The moves into each stand: a step and a jump may both arrive from one direction.
    pub(super) fn reverse_into(&self, into: &mut Vec<[Move; 8]>) {
        into.clear();
        into.extend((0..self.from.len() as u32).map(|to| [Move { to, effort: 0 }; 8]));
        for (from, moves) in (0..).zip(&self.from) {
            for (direction, step) in moves.iter().enumerate().filter(|(_, step)| step.to != from) {
                into[step.to as usize][2 * direction + (step.effort & 1) as usize] = Move { to: from, ..*step };
            }
        }
    }
}
