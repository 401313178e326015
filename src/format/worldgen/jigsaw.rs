//! The jigsaw blocks at which pieces meet.

use super::pack::EMPTY;
use crate::game::Turn;
use crate::game::translate::full;
use crate::voxel::{BlockEntity, BlockState, Direction, Fields, Pos, Volume, compound};

#[derive(Clone, Debug)]
pub(crate) struct Jigsaw {
    pub(super) pos: Pos,
    pub(super) front: Direction,
    top: Direction,
    pub(super) name: String,
    /// The name of the jigsaw that it takes, on a piece from `pool`.
    target: String,
    pub(super) pool: String,
    /// Whether a piece above or below it may be turned any way.
    is_rollable: bool,
    /// Of a piece's jigsaws the highest is tried first; of all pieces, those that the highest has placed grow first.
    pub(super) selection_priority: i32,
    pub(super) placement_priority: i32,
}

impl Jigsaw {
    /// Where a piece joins the one before it.
    pub(crate) fn entrance(pos: Pos, front: Direction, name: &str) -> Self {
        Self {
            pos,
            front,
            top: if front.axis() == "y" { Direction::North } else { Direction::Up },
            name: name.to_owned(),
            target: EMPTY.to_owned(),
            pool: EMPTY.to_owned(),
            is_rollable: false,
            selection_priority: 0,
            placement_priority: 0,
        }
    }

    /// Where a piece from `pool` may join, by its entrance named `target`.
    pub(crate) fn exit(pos: Pos, front: Direction, target: &str, pool: &str) -> Self {
        Self { target: target.to_owned(), pool: pool.to_owned(), ..Self::entrance(pos, front, EMPTY) }
    }

    /// Once the piece is placed, its cell is what it was before.
    pub(crate) fn put(&self, template: &mut Volume) {
        let before = template.get(self.pos).map_or("minecraft:structure_void", BlockState::as_str);
        let tags = compound! {
            "name" => self.name.as_str(), "target" => self.target.as_str(), "pool" => self.pool.as_str(),
            "joint" => "aligned", "final_state" => before,
        };
        let orientation = format!("{}_{}", self.front.name(), self.top.name());
        template.set(self.pos, &BlockState::named("jigsaw").with("orientation", &orientation));
        template.set_block_entity(self.pos, BlockEntity::new("minecraft:jigsaw", tags));
    }

    pub(super) fn all_in(template: &Volume) -> Vec<Self> {
        let mut jigsaws = Vec::new();
        for (pos, entity) in template.block_entities() {
            let Some(state) = template.get(pos).filter(|state| state.short_name() == "jigsaw") else { continue };
            let (front, top) =
                state.property("orientation").and_then(|it| it.split_once('_')).unwrap_or(("north", "up"));
            let (Some(front), Some(top)) = (Direction::named(front), Direction::named(top)) else { continue };

            let tags = &entity.data;
            let id = |key| full(tags.text(key).unwrap_or(EMPTY));
            jigsaws.push(Self {
                pos,
                front,
                top,
                name: id("name"),
                target: id("target"),
                pool: id("pool"),
                is_rollable: tags.text("joint").map_or(front.axis() == "y", |joint| joint == "rollable"),
                selection_priority: tags.int("selection_priority").unwrap_or(0),
                placement_priority: tags.int("placement_priority").unwrap_or(0),
            });
        }
        jigsaws
    }

    /// Turned about the origin, and then moved.
    pub(super) fn placed(&self, turn: Turn, by: Pos) -> Self {
        let (front, top) = (turn.direction(self.front), turn.direction(self.top));
        Self { pos: turn.pos(self.pos) + by, front, top, ..self.clone() }
    }

    pub(super) fn takes(&self, other: &Self) -> bool {
        let is_aligned = self.is_rollable || self.top == other.top;
        self.front == other.front.opposite() && is_aligned && self.target == other.name
    }
}
