//! Where a player can stand, and the moves between those places: walking, jumping one block,
//! dropping three, climbing and swimming. Heights are in sixteenths of a block.

use std::ops::Range;

use super::scene::{Block, Scene};
use crate::game::Cuboid;
use crate::site::{Cover, Field, Point, Rect};
use crate::voxel::Direction;

const PLAYER_HEIGHT: i32 = 29;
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
        }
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
}

pub(super) struct Stands<'a> {
    scene: &'a Scene,
    obstacles: Vec<Obstacle>,
    pub(super) all: Vec<Stand>,
    /// For each column, and a ring of level ground around the build: its stands, lowest first.
    columns: Field<Range<u32>>,
}

impl<'a> Stands<'a> {
    pub(super) fn new(scene: &'a Scene) -> Self {
        let obstacles: Vec<Obstacle> = scene.blocks.iter().map(Obstacle::of).collect();
        let mut all = Vec::new();
        let columns = Field::from_fn(Rect::of(scene.bounds).grown(1), |point| {
            let first = all.len() as u32;
            scan(scene, &obstacles, point, &mut all);
            first..all.len() as u32
        });
        Self { scene, obstacles, all, columns }
    }

    pub(super) fn in_column(&self, point: Point) -> Range<u32> {
        self.columns.get(point).cloned().unwrap_or(0..0)
    }

    /// The stands in the same and neighbouring columns.
    pub(super) fn near(&self, stand: u32) -> impl Iterator<Item = u32> {
        let point = self.all[stand as usize].point;
        point.neighbours().into_iter().chain([point]).flat_map(|next| self.in_column(next))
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
        let is_barred = |point: Point, side: Direction| {
            (feet >> 4..=(feet + PLAYER_HEIGHT) >> 4).any(|y| {
                let edge = self.obstacles[self.scene.id(point.at(y))].edges[side as usize];
                edge.is_some_and(|(low, high)| y * 16 + high > feet && y * 16 + low < feet + PLAYER_HEIGHT)
            })
        };
        arriving - leaving <= JUMP
            && (leaving - arriving <= SAFE_DROP || end.is_held)
            && start.ceiling.min(end.ceiling) >= feet + PLAYER_HEIGHT
            && !is_barred(start.point, side)
            && !is_barred(end.point, side.opposite())
    }
}

/// Adds the stands of one column. Below the build is taken to be solid.
fn scan(scene: &Scene, obstacles: &[Obstacle], point: Point, all: &mut Vec<Stand>) {
    let stand = |floor: i32, dips: [u8; 4], is_held: bool| Stand { point, floor, ceiling: i32::MAX, dips, is_held };
    let mut open = vec![stand(scene.bounds.min.y * 16, [0; 4], false)];
    for pos in (scene.bounds.min.y..=scene.bounds.max.y).map(|y| point.at(y)) {
        let (block, obstacle, base) = (scene.at(pos), &obstacles[scene.id(pos)], pos.y * 16);
        // A trapdoor over a ladder is a hatch that the climber opens.
        let is_hatch = obstacles[scene.id(pos.up(-1))].is_climbable && block.state.name().ends_with("_trapdoor");
        let is_lava = block.cover == Cover::Lava;
        if let Some((low, high)) = obstacle.middle.filter(|_| !is_hatch).or(is_lava.then_some((0, 16))) {
            // A fence reaches into the cell above, and so through a carpet on it.
            let floor = open.iter().map(|it| it.floor).fold(base + high, i32::max);
            all.extend(
                open.drain(..)
                    .filter(|it| it.floor + PLAYER_HEIGHT <= base + low)
                    .map(|it| Stand { ceiling: base + low, ..it }),
            );
            open.extend((!is_lava).then(|| stand(floor, obstacle.rims.map(|rim| (high - rim).max(0) as u8), false)));
        } else if obstacle.is_climbable || is_hatch || (block.is_wet && !scene.at(pos.up(1)).is_wet) {
            open.push(stand(base, [0; 4], true));
        }
    }
    all.append(&mut open);
}
