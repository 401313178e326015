//! Picking and fitting a structure's pieces, by the rules of the game's `JigsawPlacement`. The random numbers are our
//! own, so a seed here is no world's seed.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use rand::Rng;
use rand::seq::SliceRandom;
use serde::Serialize;

use super::{Element, Jigsaw, Pack, Structure};
use crate::base::seed::{self, Stream};
use crate::base::{Error, Result};
use crate::game::Turn;
use crate::voxel::{Bounds, Pos};

/// No real structure has nearly as many.
const MOST_PIECES: usize = 20_000;
/// Only a piece that is no taller than this expands.
const TALLEST_EXPANDED: i32 = 16;
/// The first free height of the land on which packs with fixed heights count.
const SEA_LEVEL: i32 = 64;

/// The first free height above a column's ground or water.
pub(super) type Heights<'a> = &'a dyn Fn(i32, i32) -> i32;

/// One placed piece of a structure.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Piece {
    /// The name of its template.
    pub template: String,
    /// The room that it takes, in which only what it holds may stand.
    pub bounds: Bounds,
    /// Clockwise quarter turns.
    pub quarters: u8,
    /// The index of the piece that it is joined to.
    pub parent: Option<usize>,
    /// Whether it keeps its shape. Otherwise it follows the ground.
    pub is_rigid: bool,
    /// Where its template's origin is.
    #[serde(skip)]
    pub(super) origin: Pos,
    /// How far above its lowest layer the air begins, if the game levels the ground for it.
    #[serde(skip)]
    pub(crate) ground_level: i32,
    #[serde(skip)]
    pub(super) element: Element,
}

/// Room for pieces: the whole structure's, or the inside of one piece.
struct Room {
    bounds: Bounds,
    taken: Vec<Bounds>,
}

impl Room {
    fn has_space_for(&self, bounds: Bounds) -> bool {
        self.bounds.union(bounds) == self.bounds && self.taken.iter().all(|taken| taken.intersection(bounds).is_none())
    }
}

/// A piece whose jigsaws are yet to be tried. The greatest goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Open {
    priority: i32,
    piece: Reverse<usize>,
    room: usize,
    depth: u32,
}

struct Assembler<'a> {
    pack: &'a Pack,
    structure: &'a Structure,
    heights: Heights<'a>,
    jigsaws: BTreeMap<&'a str, Vec<Jigsaw>>,
    random: Stream,
    pieces: Vec<Piece>,
    rooms: Vec<Room>,
}

impl Pack {
    /// The pieces of a structure that starts at x = z = 0, in the order in which they are drawn.
    pub(crate) fn pick_pieces(&self, structure: &Structure, seed: u64, heights: Heights) -> Result<Vec<Piece>> {
        let jigsaws = self.templates.iter().map(|(id, template)| (id.as_str(), Jigsaw::all_in(template))).collect();
        let random = seed::stream(seed, &[]);
        let mut assembler =
            Assembler { pack: self, structure, heights, jigsaws, random, pieces: Vec::new(), rooms: Vec::new() };
        assembler.start()?;

        let mut open = BinaryHeap::new();
        if structure.depth > 0 {
            open.push(Open { priority: 0, piece: Reverse(0), room: 0, depth: 0 });
        }
        while let Some(parent) = open.pop() {
            open.extend(assembler.grow(&parent).into_iter().filter(|child| child.depth <= structure.depth));
            if assembler.pieces.len() > MOST_PIECES {
                return Err(Error::too_large(format!("the structure has more than {MOST_PIECES} pieces")));
            }
        }
        Ok(assembler.pieces)
    }
}

impl<'a> Assembler<'a> {
    fn start(&mut self) -> Result<()> {
        let Structure { start_pool, start_jigsaw, reach, start_height, .. } = self.structure;
        let quarters = self.random.random_range(0..4);
        let first = self.shuffled(start_pool).first().and_then(|element| self.piece(element, quarters));
        let mut piece =
            first.ok_or_else(|| Error::impossible(format!("the pool {start_pool} gives no first piece")))?;

        let mut anchor = Pos::default();
        if let Some(name) = start_jigsaw {
            let named = self.jigsaws_of(&piece).into_iter().find(|jigsaw| jigsaw.name == *name);
            anchor = named.ok_or_else(|| Error::impossible(format!("{} has no jigsaw {name}", piece.template)))?.pos;
        }
        piece.shift(Pos { y: 0, ..-anchor });

        let Bounds { min, max } = piece.bounds;
        let (x, z) = ((min.x + max.x) / 2, (min.z + max.z) / 2);
        let datum = if self.structure.starts_on_the_ground { 0 } else { SEA_LEVEL + anchor.y };
        let y = (self.heights)(x, z) + start_height - datum;
        piece.shift(Pos::new(0, y - piece.ground_level, 0));

        let middle = Pos::new(x, y + anchor.y, z);
        let bounds = Bounds::new(middle, middle).grown(Pos::new(*reach, *reach, *reach));
        self.rooms.push(Room { bounds, taken: vec![piece.bounds] });
        self.pieces.push(piece);
        Ok(())
    }

    /// An element turned about the origin. `None` if it has no cells.
    fn piece(&self, element: &Element, quarters: u8) -> Option<Piece> {
        let bounds =
            element.templates.iter().filter_map(|id| self.pack.templates[id].bounds()).reduce(Bounds::union)?;
        Some(Piece {
            template: element.templates.first()?.clone(),
            bounds: Turn::quarters(quarters).bounds(bounds),
            quarters,
            parent: None,
            is_rigid: element.is_rigid,
            origin: Pos::default(),
            ground_level: 1,
            element: element.clone(),
        })
    }

    /// A pool's elements in the order in which they are tried. A heavier one tends to come sooner.
    fn shuffled(&mut self, pool: &str) -> Vec<&'a Element> {
        let elements = self.pack.pools.get(pool).into_iter().flat_map(|pool| &pool.elements);
        let mut drawn: Vec<(f64, &Element)> =
            elements.map(|it| (-libm::log(self.random.random()) / f64::from(it.weight), it)).collect();
        drawn.sort_by(|a, b| a.0.total_cmp(&b.0));
        drawn.into_iter().map(|(_, element)| element).collect()
    }

    fn jigsaws_of(&mut self, piece: &Piece) -> Vec<Jigsaw> {
        let own = &self.jigsaws[piece.template.as_str()];
        let mut placed: Vec<Jigsaw> =
            own.iter().map(|it| it.placed(Turn::quarters(piece.quarters), piece.origin)).collect();
        placed.shuffle(&mut self.random);
        placed.sort_by_key(|jigsaw| Reverse(jigsaw.selection_priority));
        placed
    }

    /// Tries each jigsaw of a piece, and gives the pieces that were joined to it.
    fn grow(&mut self, open: &Open) -> Vec<Open> {
        let Reverse(index) = open.piece;
        let parent = self.pieces[index].clone();
        let inside = self.rooms.len();
        self.rooms.push(Room { bounds: parent.bounds, taken: Vec::new() });

        let mut children = Vec::new();
        for jigsaw in self.jigsaws_of(&parent) {
            let Some(pool) = self.pack.pools.get(&jigsaw.pool) else { continue };
            let mut elements = if open.depth < self.structure.depth { self.shuffled(&jigsaw.pool) } else { Vec::new() };
            elements.extend(self.shuffled(&pool.fallback));

            let room = if parent.bounds.contains(jigsaw.pos.step(jigsaw.front)) { inside } else { open.room };
            let mut candidates = elements.into_iter().take_while(|element| !element.templates.is_empty());
            let Some(mut child) = candidates.find_map(|element| self.fit(element, &parent, &jigsaw, room)) else {
                continue;
            };

            child.parent = Some(index);
            self.rooms[room].taken.push(child.bounds);
            let piece = Reverse(self.pieces.len());
            children.push(Open { priority: jigsaw.placement_priority, piece, room, depth: open.depth + 1 });
            self.pieces.push(child);
        }
        children
    }

    /// The element joined to a jigsaw of `parent`, in the first way for which there is room.
    fn fit(&mut self, element: &Element, parent: &Piece, jigsaw: &Jigsaw, room: usize) -> Option<Piece> {
        let mut turns = [0, 1, 2, 3];
        turns.shuffle(&mut self.random);
        for quarters in turns {
            let loose = self.piece(element, quarters)?;
            let own = self.jigsaws_of(&loose);
            let least_height = self.expanded_height(&loose, &own);

            for entrance in own.iter().filter(|own| jigsaw.takes(own)) {
                let mut child = self.joined(loose.clone(), entrance.pos, parent, jigsaw);
                child.bounds.max.y = child.bounds.max.y.max(child.bounds.min.y + least_height - 1);
                if self.rooms[room].has_space_for(child.bounds) {
                    return Some(child);
                }
            }
        }
        None
    }

    /// Unless both are rigid, the child's `entrance` goes just above the ground at the parent's jigsaw.
    fn joined(&self, mut child: Piece, entrance: Pos, parent: &Piece, jigsaw: &Jigsaw) -> Piece {
        let mut meeting = jigsaw.pos.step(jigsaw.front);
        if child.is_rigid {
            child.ground_level = parent.ground_level - (meeting.y - parent.bounds.min.y - entrance.y);
        }
        if !(parent.is_rigid && child.is_rigid) {
            meeting.y = (self.heights)(jigsaw.pos.x, jigsaw.pos.z);
        }
        child.shift(meeting - entrance);
        child
    }

    /// The height that a piece needs for whatever may stand in it, if the structure provides for that.
    fn expanded_height(&self, piece: &Piece, jigsaws: &[Jigsaw]) -> i32 {
        if !self.structure.expands || piece.bounds.size().y > TALLEST_EXPANDED {
            return 0;
        }

        let mut tallest = None;
        for jigsaw in jigsaws.iter().filter(|jigsaw| piece.bounds.contains(jigsaw.pos.step(jigsaw.front))) {
            let Some(pool) = self.pack.pools.get(&jigsaw.pool) else { continue };
            let fallback = self.pack.pools.get(&pool.fallback).into_iter().flat_map(|pool| &pool.elements);
            for template in pool.elements.iter().chain(fallback).flat_map(|element| &element.templates) {
                tallest = tallest.max(self.pack.templates[template].bounds().map(|bounds| bounds.size().y));
            }
        }
        tallest.map_or(0, |tallest| tallest + 2)
    }
}

impl Piece {
    fn shift(&mut self, by: Pos) {
        self.origin = self.origin + by;
        self.bounds = self.bounds.moved(by);
    }
}
