//! The states that fences, panes, walls and stairs take from their neighbours. The game works
//! them out only when a player places a block, so a build has to carry them.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Body;
use super::body::current_name;
use crate::voxel::{BlockId, BlockState, Bounds, Direction, Pos, Section, Volume};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Fence,
    Pane,
    Wall,
    Stairs,
    Gate,
    Other,
}

/// What a neighbour needs to know of one state.
#[derive(Clone, Copy)]
struct Joiner {
    kind: Kind,
    facing: Direction,
    upper: bool,
    /// The sides that a fence would join, by [`Direction`].
    sturdy: [bool; 6],
    solid: bool,
}

impl Joiner {
    fn of(state: &BlockState) -> Self {
        let name = Some(current_name(state)).filter(|name| !name.contains(':')).unwrap_or_default();
        let kind = match name.rsplit('_').next() {
            Some("fence") => Kind::Fence,
            Some("pane" | "bars") => Kind::Pane,
            Some("wall") => Kind::Wall,
            Some("stairs") => Kind::Stairs,
            Some("gate") => Kind::Gate,
            _ => Kind::Other,
        };
        let shunned = ["leaves", "barrier", "pumpkin", "jack_o_lantern", "melon", "shulker_box"];
        let joins = !shunned.iter().any(|end| name.ends_with(end));
        let body = Body::of(state);
        Self {
            kind,
            facing: state.facing().unwrap_or(Direction::North),
            upper: state.has("half", "top"),
            sturdy: Direction::ALL.map(|side| joins && body.covers(side)),
            solid: !body.boxes.is_empty() || name.ends_with("torch") || name.ends_with("sign"),
        }
    }

    fn joins(self, other: Self, side: Direction) -> bool {
        other.sturdy[side.opposite() as usize]
            || match (self.kind, other.kind) {
                (Kind::Fence | Kind::Wall, Kind::Gate) => other.facing.axis() != side.axis(),
                (Kind::Fence, Kind::Fence) | (Kind::Pane | Kind::Wall, Kind::Pane | Kind::Wall) => true,
                _ => false,
            }
    }
}

const STAIR_SHAPES: [&str; 5] = ["straight", "outer_left", "outer_right", "inner_left", "inner_right"];
const OUTER_LEFT: u8 = 1;
const INNER_LEFT: u8 = 3;
const TALL: u8 = 1 << 4;
const POST: u8 = 1 << 5;

/// Gives every fence, pane, wall and stair the state that its neighbours call for.
pub(crate) fn connect(volume: &mut Volume) {
    let joiners: Vec<Joiner> = volume.palette().iter().map(Joiner::of).collect();
    let at = |pos: Pos| joiners[volume.id_at(pos).index()];
    let joining = |id: BlockId| !matches!(joiners[id.index()].kind, Kind::Other | Kind::Gate);
    let sections = volume.sections();
    let changes: Vec<(Pos, BlockId, u8)> = sections
        .par_iter()
        .filter(|(_, section)| !matches!(section, Section::Uniform(id) if !joining(*id)))
        .flat_map_iter(|&(key, section)| {
            let cells = Bounds::of_section(key).positions().zip(section.cells());
            cells.filter(|(_, id)| joining(*id)).map(|(pos, id)| (pos, id, form(pos, &at)))
        })
        .collect();

    let mut known: FxHashMap<(BlockId, u8), BlockId> = FxHashMap::default();
    for (pos, id, form) in changes {
        let connected = *known.entry((id, form)).or_insert_with(|| {
            let state = with_form(&volume.palette()[id.index()], joiners[id.index()].kind, form);
            volume.intern(&state)
        });
        volume.set_id(pos, connected);
    }
}

/// For stairs an index into [`STAIR_SHAPES`]; else one bit for each joined side, and two for walls.
fn form(pos: Pos, at: &impl Fn(Pos) -> Joiner) -> u8 {
    let own = at(pos);
    if own.kind == Kind::Stairs {
        let stairs = |side| Some(at(pos.step(side))).filter(|it| it.kind == Kind::Stairs && it.upper == own.upper);
        let across = |side| stairs(side).map(|it| it.facing).filter(|facing| facing.axis() != own.facing.axis());
        let free = |side| stairs(side).is_none_or(|it| it.facing != own.facing);
        // In `STAIR_SHAPES` each right-hand shape follows its left-hand one.
        let shape = |left: u8, facing| if facing == own.facing.turned(3) { left } else { left + 1 };
        return match (across(own.facing), across(own.facing.opposite())) {
            (Some(facing), _) if free(facing.opposite()) => shape(OUTER_LEFT, facing),
            (_, Some(facing)) if free(facing) => shape(INNER_LEFT, facing),
            _ => 0,
        };
    }

    let joined = Direction::HORIZONTAL.into_iter().filter(|&side| own.joins(at(pos.step(side)), side));
    let sides: u8 = joined.map(|side| 1 << side as u8).sum();
    if own.kind != Kind::Wall {
        return sides;
    }

    let above = at(pos.up(1));
    let tall = above.sturdy[Direction::Down as usize] || above.kind == Kind::Wall;
    let post = !matches!(sides, 0b0101 | 0b1010 | 0b1111) || (above.solid && !tall);
    let mut form = sides;
    if tall {
        form |= TALL;
    }
    if post {
        form |= POST;
    }
    form
}

fn with_form(state: &BlockState, kind: Kind, form: u8) -> BlockState {
    if kind == Kind::Stairs {
        return state.with("shape", STAIR_SHAPES[usize::from(form)]);
    }
    let (apart, joined) = match kind {
        Kind::Wall if form & TALL == 0 => ("none", "low"),
        Kind::Wall => ("none", "tall"),
        _ => ("false", "true"),
    };

    let mut properties: Vec<_> = state.properties().collect();
    for side in Direction::HORIZONTAL {
        let is_joined = form >> side as u8 & 1 == 1;
        properties.push((side.name(), if is_joined { joined } else { apart }));
    }
    if kind == Kind::Wall {
        properties.push(("up", if form & POST == 0 { "false" } else { "true" }));
    }
    BlockState::from_parts(state.name(), properties)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn connected(blocks: &[([i32; 3], &str)]) -> BlockState {
        let mut volume = Volume::new(1);
        for (pos, text) in blocks {
            volume.set((*pos).into(), &text.parse().unwrap());
        }
        connect(&mut volume);
        volume.get(Pos::default()).unwrap().clone()
    }

    #[test]
    fn fences_join_walls_of_stone_but_not_leaves() {
        let fence = connected(&[([0, 0, 0], "oak_fence"), ([1, 0, 0], "stone"), ([-1, 0, 0], "oak_leaves")]);
        assert_eq!(fence.as_str(), "minecraft:oak_fence[east=true,north=false,south=false,west=false]");
    }

    #[test]
    fn stairs_turn_corners() {
        let north = ([0, 0, 0], "oak_stairs[facing=north]");
        assert!(connected(&[north, ([0, 0, -1], "oak_stairs[facing=west]")]).has("shape", "outer_left"));
        assert!(connected(&[north, ([0, 0, 1], "oak_stairs[facing=east]")]).has("shape", "inner_right"));
    }
}
