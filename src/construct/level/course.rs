//! A platform level as a course to be seen from the south.
//!
//! A player is two blocks tall and jumps one, where the level's runner is one tile tall and jumps
//! four. So a tile is two blocks each way, and ladders line the back wall wherever the solution
//! leaves the ground.

use super::style::Style;
use super::{Level, steps_by};
use crate::base::Result;
use crate::game::Blocks;
use crate::generate::Layout;
use crate::generate::scale::{COURSE_LANE, COURSE_SCALE};
use crate::grid::platformer::{self, Platformer};
use crate::grid::{CharGrid, Grid};
use crate::voxel::{BlockState, Bounds, Pos, Volume};

fn role(symbol: char) -> Option<&'static str> {
    match symbol {
        'X' => Some("ground"),
        'S' => Some("brick"),
        '?' | 'Q' => Some("prize"),
        'E' => Some("enemy"),
        '<' | '>' | '[' | ']' => Some("pipe"),
        'B' | 'b' => Some("cannon"),
        _ => None,
    }
}

pub(super) fn build(layout: &Layout, style: &Style) -> Result<Level> {
    let [width, _, rows] = layout.grid.size();
    let symbol = |tile: u8| layout.legend.get(usize::from(tile)).map_or('\u{FFFD}', |kind| kind.symbol);
    let level: CharGrid = Grid::from_fn([width, 1, rows], |cell| symbol(layout.grid[cell]));
    platformer::check_symbols(&level)?;
    let game = Platformer(&level);
    // The lowest block of a tile, next to the wall. Column −1 is the ledge that the runner starts on.
    let corner = |[x, row]: [i32; 2]| Pos::new((x + 1) * COURSE_SCALE, (rows as i32 - 1 - row) * COURSE_SCALE, 1);
    let ledge = game.start().place()[1] + 1;

    let mut volume = Volume::default();
    for (x, row) in (-1..=width as i32).flat_map(|x| (0..rows as i32).map(move |row| (x, row))) {
        let symbol = level.shifted([0; 3], [x as isize, 0, row as isize]).map(|cell| level[cell]);
        let role = match symbol {
            Some(symbol) => role(symbol),
            None if row == ledge => Some(if x < 0 { "entrance" } else { "exit" }),
            None if row > ledge => Some("ground"),
            None => None,
        };
        for at in
            Bounds::sized(corner([x, row]) - Pos::new(0, 0, 1), Pos::new(COURSE_SCALE, COURSE_SCALE, 1 + COURSE_LANE))
                .positions()
        {
            match role {
                _ if at.z == 0 => style.put(&mut volume, if symbol == Some('o') { "coin" } else { "backdrop" }, at),
                // One spawner is enough for an enemy.
                Some("enemy") if at != corner([x, row]) && style.block("enemy", at).short_name() == "spawner" => {
                    style.put(&mut volume, "cannon", at);
                }
                Some(role) => style.put(&mut volume, role, at),
                None => volume.set(at, &BlockState::air()),
            }
        }
    }

    let mut places: Vec<[i32; 2]> = Vec::new();
    if let Some(solution) = game.solve() {
        places.extend(solution.states.iter().map(|runner| runner.place()));
        // The runner may finish in mid-air, from where a player could not drop safely.
        places.push([width as i32, ledge - 1]);
    }

    let path = block_by_block(places.into_iter().map(corner));
    hang_ladders(&mut volume, &path)?;
    volume.metadata_mut().spawn = Some(corner(game.start().place()));
    Ok(Level { steps: steps_by(&volume, |at| at.x / COURSE_SCALE), volume, path })
}

/// From each target to the next: across first, and then up or down.
fn block_by_block(mut targets: impl Iterator<Item = Pos>) -> Vec<Pos> {
    let Some(mut feet) = targets.next() else { return Vec::new() };
    let mut path = vec![feet];
    for target in targets {
        while feet != target {
            if feet.x != target.x {
                feet.x += (target.x - feet.x).signum();
            } else {
                feet.y += (target.y - feet.y).signum();
            }
            path.push(feet);
        }
    }
    path
}

fn hang_ladders(volume: &mut Volume, path: &[Pos]) -> Result<()> {
    let ladder = Blocks::DEFAULT.parse("ladder[facing=south]")?;
    let airborne: Vec<Pos> =
        path.iter().copied().filter(|feet| volume.get(feet.up(-1)).is_none_or(BlockState::is_air)).collect();
    for at in airborne.into_iter().flat_map(|feet| [feet, feet.up(-1)]).filter(|at| at.y >= 0) {
        volume.set(at, &ladder);
    }
    Ok(())
}
