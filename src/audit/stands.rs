//! Where a player can stand, and the moves between those places: walking, jumping one block,
//! dropping three, climbing and swimming. Heights are in sixteenths of a block.

use std::ops::Range;

use super::scene::{Block, Scene};
use crate::game::{Body, Cuboid};
use crate::site::{Cover, Field, Point, Rect};
use crate::voxel::{Direction, Pos};

const PLAYER_HEIGHT: i32 = Body::PLAYER_HEIGHT;
const JUMP: i32 = 20;
const SAFE_DROP: i32 = 48;

/// The heights that something fills, within its cell.
type Span = Option<(i32, i32)>;

fn span<'a>(boxes: impl Iterator<Item = &'a Cuboid>) -> Span {
    boxes.map(|it| (i32::from(it[1]), i32::from(it[4]))).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

#[derive(Default)]
struct Obstacle {
    /// What a player in the middle of the cell would touch.
    middle: Span,
    /// For each side: what stands along it only, such as an open trapdoor.
    edges: [Span; 4],
    /// For each side: the height at which one steps on or off, which on stairs is lower at the front.
    rims: [i32; 4],
    is_climbable: bool,
    is_trapdoor: bool,
}

impl Obstacle {
    fn of(block: &Block) -> Self {
        let name = block.state.short_name();
        let is_climbable = matches!(name, "ladder" | "vine" | "scaffolding");
        if is_climbable || name.ends_with("_door") || name.ends_with("_fence_gate") {
            return Self { is_climbable, ..Self::default() };
        }

        let boxes = || block.body.boxes.iter();
        let across = |it: &Cuboid, axis: usize| it[axis] < 12 && it[axis + 3] > 4;
        let in_middle = |it: &&Cuboid| across(it, 0) && across(it, 2);
        let reaches = |it: &Cuboid, side: Direction| match side {
            Direction::North => it[2] <= 1 && across(it, 0),
            Direction::South => it[5] >= 15 && across(it, 0),
            Direction::West => it[0] <= 1 && across(it, 2),
            _ => it[3] >= 15 && across(it, 2),
        };

        // Hollow blocks such as cauldrons are walked over, not into.
        let middle = if name.ends_with("cauldron") || name == "composter" {
            Some((0, 16))
        } else {
            span(boxes().filter(in_middle))
        };
        let top = middle.map_or(0, |(_, top)| top);
        let is_stairs = name.ends_with("_stairs");

        Self {
            middle,
            edges: Direction::HORIZONTAL.map(|side| span(boxes().filter(|it| middle.is_none() && reaches(it, side)))),
            rims: Direction::HORIZONTAL
                .map(|side| span(boxes().filter(|it| is_stairs && reaches(it, side))).map_or(top, |(_, top)| top)),
            is_climbable,
            is_trapdoor: name.ends_with("_trapdoor"),
        }
    }

    /// A villager climbs nothing, and opens only wooden doors.
    fn to_a_villager(block: &Block) -> Self {
        const FENCE: i32 = 24;
        let name = block.state.short_name();
        if name == "iron_door" || (name.ends_with("_fence_gate") && !block.state.has("open", "true")) {
            return Self { middle: Some((0, FENCE)), rims: [FENCE; 4], ..Self::default() };
        }
        Self { is_climbable: false, ..Self::of(block) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Stand {
    pub(super) point: Point,
    pub(super) floor: i32,
    ceiling: i32,
    /// How far below the floor one steps on or off, on each side.
    dips: [u8; 4],
    /// On a ladder or afloat, so one can go up and down.
    is_held: bool,
    /// Something in its column stands along one side of its cell.
    may_be_barred: bool,
}

pub(super) struct Footholds<'a> {
    scene: &'a Scene<'a>,
    obstacles: Vec<Obstacle>,
    pub(super) all: Vec<Stand>,
    /// For each column, and a ring of level ground around the build: its stands, lowest first.
    columns: Field<Range<u32>>,
}

impl<'a> Footholds<'a> {
    pub(super) fn new(scene: &'a Scene) -> Self {
        Self::within(scene, scene.area(), |_| false)
    }

    /// Those in and around `area`, once the blocks that `break_away` are gone.
    pub(super) fn within(scene: &'a Scene, area: Rect, break_away: impl Fn(&Block) -> bool) -> Self {
        let obstacle = |block: &Block| if break_away(block) { Obstacle::default() } else { Obstacle::of(block) };
        Self::among(scene, area, scene.table(obstacle))
    }

    pub(super) fn of_villagers(scene: &'a Scene) -> Self {
        Self::among(scene, scene.area(), scene.table(Obstacle::to_a_villager))
    }

    fn among(scene: &'a Scene, area: Rect, obstacles: Vec<Obstacle>) -> Self {
        // Growing would copy the list, and what is reserved and never used takes no memory.
        let (mut all, mut open) = (Vec::with_capacity(3 * area.area()), Vec::new());
        let columns = Field::from_fn(area.grown(1), |point| {
            let first = all.len() as u32;
            scan(scene, &obstacles, point, &mut open, &mut all);
            first..all.len() as u32
        });
        Self { scene, obstacles, all, columns }
    }

    pub(super) fn in_column(&self, point: Point) -> Range<u32> {
        self.columns.get(point).cloned().unwrap_or(0..0)
    }

    /// The cell that a player's feet are in.
    pub(super) fn feet(&self, stand: u32) -> Pos {
        let Stand { point, floor, .. } = self.all[stand as usize];
        point.at(floor >> 4)
    }

    pub(super) fn on_top_of(&self, block: Pos) -> Option<u32> {
        self.in_column(Point::of(block)).find(|stand| self.all[*stand as usize].floor == (block.y + 1) * 16)
    }

    /// The stands that one move leads to in a level, where gaps are jumped.
    pub(super) fn moves_with_leaps(&self, from: u32) -> impl Iterator<Item = u32> {
        self.near(from).filter(move |to| self.can_move(from, *to)).chain(self.leaps(from))
    }

    /// The stands in the same and neighbouring columns.
    fn near(&self, stand: u32) -> impl Iterator<Item = u32> {
        let point = self.all[stand as usize].point;
        point.neighbours().into_iter().chain([point]).flat_map(|next| self.in_column(next))
    }

    pub(super) fn is_under_the_sky(&self, stand: u32) -> bool {
        self.all[stand as usize].ceiling == i32::MAX
    }

    /// The stands that a jump over one column leads to, with room for the head all the way.
    fn leaps(&self, from: u32) -> impl Iterator<Item = u32> {
        let start = self.all[from as usize];
        let head = start.floor + 16 + PLAYER_HEIGHT;
        let is_clear = move |side: &Direction| {
            let mut gap = self.in_column(start.point.step(*side, 1)).map(|it| self.all[it as usize]);
            start.ceiling >= head && gap.any(|it| it.floor <= start.floor && it.ceiling >= head)
        };
        let beyond = Direction::HORIZONTAL
            .into_iter()
            .filter(is_clear)
            .flat_map(move |side| self.in_column(start.point.step(side, 2)));
        beyond.filter(move |it| {
            let Stand { floor, ceiling, .. } = self.all[*it as usize];
            (-SAFE_DROP..=16).contains(&(floor - start.floor)) && ceiling >= floor.max(start.floor) + PLAYER_HEIGHT
        })
    }

    /// Whether one move leads from a stand to one that is [`Self::near`].
    pub(super) fn can_move(&self, from: u32, to: u32) -> bool {
        let (start, end) = (self.all[from as usize], self.all[to as usize]);
        if start.point == end.point {
            let upper = if start.floor > end.floor { start } else { end };
            let is_afloat = self.scene.at(upper.point.at(upper.floor >> 4)).is_wet;
            return start.ceiling == end.ceiling
                && upper.is_held
                && (is_afloat || (start.floor - end.floor).abs() <= 16);
        }

        let side = start.point.towards(end.point);
        let (leaving, arriving) = (
            start.floor - i32::from(start.dips[side as usize]),
            end.floor - i32::from(end.dips[side.opposite() as usize]),
        );
        let feet = leaving.max(arriving);
        let is_barred = |Stand { point, may_be_barred, .. }: Stand, side: Direction| {
            may_be_barred
                && (feet >> 4..=(feet + PLAYER_HEIGHT) >> 4).any(|y| {
                    let edge = self.obstacles[self.scene.id(point.at(y))].edges[side as usize];
                    edge.is_some_and(|(low, high)| y * 16 + high > feet && y * 16 + low < feet + PLAYER_HEIGHT)
                })
        };

        arriving - leaving <= JUMP
            && (leaving - arriving <= SAFE_DROP || end.is_held)
            && start.ceiling.min(end.ceiling) >= feet + PLAYER_HEIGHT
            && !is_barred(start, side)
            && !is_barred(end, side.opposite())
    }
}

/// Adds the stands of one column, using `open` for those that have no ceiling yet. Below the build is taken to be solid.
fn scan(scene: &Scene, obstacles: &[Obstacle], point: Point, open: &mut Vec<Stand>, all: &mut Vec<Stand>) {
    let may_be_barred = scene.runs(point).any(|(_, id)| obstacles[id].edges != [None; 4]);
    let stand = |floor: i32, dips: [u8; 4], is_held: bool| Stand {
        point,
        floor,
        ceiling: i32::MAX,
        dips,
        is_held,
        may_be_barred,
    };

    open.push(stand(scene.bounds.min.y * 16, [0; 4], false));
    for (heights, id) in scene.runs(point).filter(|(_, id)| scene.blocks[*id].cover != Cover::Air) {
        let (block, obstacle) = (&scene.blocks[id], &obstacles[id]);
        let is_lava = block.cover == Cover::Lava;
        // Nobody stands in the midst of rock or water, so only the ends of such a run are looked at.
        let is_massive = obstacle.middle == Some((0, 16)) || obstacle.middle.is_none() && !obstacle.is_climbable;
        let stride = if is_massive { heights.len().max(2) - 1 } else { 1 };
        for pos in heights.clone().step_by(stride).map(|y| point.at(y)) {
            let base = pos.y * 16;
            if pos.y > heights.start && obstacle.middle == Some((0, 16)) {
                open.clear();
            }

            // A trapdoor over a ladder is a hatch that the climber opens.
            let is_hatch = obstacle.is_trapdoor && obstacles[scene.id(pos.up(-1))].is_climbable;
            let in_the_way = match obstacle.middle {
                Some(span) if !is_hatch => Some(span),
                _ if is_lava => Some((0, 16)),
                _ => None,
            };
            if let Some((low, high)) = in_the_way {
                // A fence reaches into the cell above, and so through a carpet on it.
                let floor = open.iter().map(|it| it.floor).fold(base + high, i32::max);
                let roomy = open.drain(..).filter(|it| it.floor + PLAYER_HEIGHT <= base + low);
                all.extend(roomy.map(|it| Stand { ceiling: base + low, ..it }));
                if !is_lava {
                    let dips = obstacle.rims.map(|rim| (high - rim).max(0) as u8);
                    open.push(stand(floor, dips, false));
                }
            } else if obstacle.is_climbable || is_hatch || (block.is_wet && !scene.at(pos.up(1)).is_wet) {
                open.push(stand(base, [0; 4], true));
            }
        }
    }
    all.append(open);
}
