//! A volume as the game's commands: merged fills, in an order in which nothing drops. A `.mcfunction` and RCON both
//! use them. `long_tags` builds up what does not fit in one command.

mod long_tags;

use rayon::prelude::*;

use super::nbt::text;
use crate::game::placing::{self, Precedence, Stage};
use crate::game::translate::{Losses, short, since};
use crate::voxel::{BlockId, BlockState, Bounds, Compound, Entity, Pos, Tag, Volume};
pub(crate) use long_tags::STORAGE;

/// One box of one block.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub(crate) bounds: Bounds,
    pub(crate) id: BlockId,
    /// Whether it needs the blocks around it to be there.
    pub(crate) is_late: bool,
}

/// Solid blocks come first, so that nothing floods what is dug out next. Then comes all that needs them.
pub(crate) fn steps(volume: &Volume) -> Vec<Step> {
    let turns: Vec<Precedence> = volume.palette().iter().map(Precedence::of).collect();
    let mut has_tags = vec![false; turns.len()];
    for (pos, entity) in volume.block_entities() {
        has_tags[volume.id_at(pos).index()] |= !entity.data.is_empty();
    }

    let boxes: Vec<_> = placing::tiles(volume).into_par_iter().flat_map_iter(|it| placing::boxes(volume, it)).collect();
    let mut steps = Vec::new();
    for (bounds, id) in boxes {
        let stage = turns[id.index()].stage;
        let most = match stage {
            _ if has_tags[id.index()] => Pos::new(1, 1, 1),
            Stage::Attached | Stage::Afloat => Pos { y: 1, ..bounds.size() },
            _ => bounds.size(),
        };
        steps.extend(bounds.tiles(most).map(|bounds| Step { bounds, id, is_late: stage != Stage::Free }));
    }

    steps.sort_by_key(|step| {
        // Air goes downwards, so that it takes a plant before the ground that it would drop from.
        let is_air = volume.palette()[step.id.index()].is_air();
        let y = if is_air { -step.bounds.max.y } else { step.bounds.min.y };
        (step.is_late, is_air, turns[step.id.index()].at(y))
    });
    steps
}

/// How commands are written for one game.
#[derive(Clone, Copy)]
pub(crate) struct Dialect {
    pub(crate) data_version: i32,
    /// The cell that `~ ~ ~` stands for, if positions are relative.
    pub(crate) origin: Option<Pos>,
    /// The most bytes in a command.
    pub(crate) longest: usize,
}

impl Dialect {
    pub(crate) fn pos(self, pos: Pos) -> String {
        match self.origin {
            Some(origin) => <[i32; 3]>::from(pos - origin).map(|offset| format!("~{offset}")).join(" "),
            None => format!("{} {} {}", pos.x, pos.y, pos.z),
        }
    }

    fn point(self, point: [f64; 3]) -> String {
        let origin = <[i32; 3]>::from(self.origin.unwrap_or_default());
        let mark = if self.origin.is_some() { "~" } else { "" };
        // The game takes a whole number for the middle of its block.
        [0, 1, 2].map(|axis| format!("{mark}{:.5}", point[axis] - f64::from(origin[axis]))).join(" ")
    }

    /// The commands for one step. Running all of them again does no harm.
    pub(crate) fn blocks(self, volume: &Volume, step: Step, losses: &mut Losses) -> Vec<String> {
        let state = &volume.palette()[step.id.index()];
        // A name from a user's file must not become a part of the command.
        if state.as_str().parse::<BlockState>().is_err() {
            losses.dropped("blocks whose names are malformed", step.bounds.cells());
            return Vec::new();
        }

        let block = short(state.as_str());
        let mode = if self.data_version >= since::NBT_TEXT { " strict" } else { "" };
        let at = self.pos(step.bounds.min);
        if step.bounds.cells() > 1 {
            return vec![format!("fill {at} {} {block}{mode}", self.pos(step.bounds.max))];
        }
        let Some(entity) = volume.block_entity(step.bounds.min).filter(|entity| !entity.data.is_empty()) else {
            return vec![format!("setblock {at} {block}{mode}")];
        };

        // The game ignores the tags of a block that is there already.
        let mut lines = vec![format!("setblock {at} air{mode}")];
        let command = |tags: &str| format!("setblock {at} {block}{tags}{mode}");
        lines.extend(self.with_tags(command, entity.data.clone(), &format!("block {at}"), &entity.id, losses));
        lines
    }

    /// The commands that add an entity. If they may be too long, it must have a UUID.
    pub(crate) fn entity(self, entity: &Entity, losses: &mut Losses) -> Vec<String> {
        if entity.id.contains('[') || entity.id.parse::<BlockState>().is_err() {
            losses.dropped("entities whose names are malformed", 1);
            return Vec::new();
        }

        let command = |tags: &str| format!("summon {} {} {tags}", entity.id.trim(), self.point(entity.position));
        let holder = format!("entity {}", entity.uuid().unwrap_or_default());
        self.with_tags(command, entity.data.clone(), &holder, &entity.id, losses)
    }

    /// A `command` with the tags that fit in it, and then the commands that give the rest to their `holder`.
    fn with_tags(
        self,
        command: impl Fn(&str) -> String,
        mut tags: Compound,
        holder: &str,
        id: &str,
        losses: &mut Losses,
    ) -> Vec<String> {
        for tag in tags.values_mut() {
            self.remove_controls(tag, losses);
        }

        let mut later = Vec::new();
        while command(&self.print(&tags)).len() > self.longest {
            let largest = tags.iter().max_by_key(|(key, tag)| key.len() + tag.to_string().len());
            let Some((key, tag)) = largest.map(|(key, _)| key.clone()).and_then(|key| tags.remove_entry(&key)) else {
                break;
            };
            match long_tags::give(self, holder, &key, &tag) {
                Some(lines) => later.extend(lines),
                None => losses.dropped(format!("`{key}` of {}, which is too long for a command", short(id)), 1),
            }
        }

        let mut lines = vec![command(&self.print(&tags))];
        lines.append(&mut later);
        lines
    }

    /// A command is one line, and only since 1.21.5 can a string in it spell a line break.
    fn remove_controls(self, tag: &mut Tag, losses: &mut Losses) {
        let is_unspelt = |letter: char| letter.is_control() && (letter != '\n' || self.data_version < since::NBT_TEXT);
        match tag {
            Tag::String(text) if text.contains(is_unspelt) => {
                *text = text.replace(is_unspelt, " ");
                losses.replaced("line breaks in a text", "spaces", 1);
            }
            Tag::List(items) => items.iter_mut().for_each(|item| self.remove_controls(item, losses)),
            Tag::Compound(entries) => entries.values_mut().for_each(|item| self.remove_controls(item, losses)),
            _ => {}
        }
    }

    fn print(self, tags: &Compound) -> String {
        one_line(&text::print(tags))
    }
}

/// Printed tags, with the line breaks in their strings and keys escaped.
fn one_line(printed: &str) -> String {
    printed.replace('\n', "\\n").replace(char::is_control, " ")
}
