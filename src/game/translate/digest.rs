//! A list of losses for people: what matters most comes first, and like losses share a line.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Loss, Losses};

/// A line names this many, and counts the rest.
const MOST_NAMED: usize = 8;

/// In the order in which they are shown.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    /// The user has to do something about it.
    Advised,
    Entities,
    Blocks,
    /// Each of these is a matter of its own, such as the biomes.
    Others,
    Items,
    Tags,
    Unchecked,
}

impl Group {
    fn of(loss: &Loss) -> Self {
        if loss.advice.is_some() {
            return Self::Advised;
        }
        match loss.became {
            Some(super::losses::UNCHECKED) => Self::Unchecked,
            Some(became) if !loss.what.contains(' ') && !became.contains(' ') => Self::Blocks,
            None if loss.what.starts_with("entity ") => Self::Entities,
            None if loss.what.starts_with("item ") || loss.what.starts_with("enchantment ") => Self::Items,
            None if loss.what.starts_with('`') || loss.what.starts_with("data of ") => Self::Tags,
            _ => Self::Others,
        }
    }

    /// `None` if its losses do not share a line.
    fn heading(self) -> Option<&'static str> {
        match self {
            Self::Advised | Self::Others => None,
            Self::Entities => Some("entities left out"),
            Self::Blocks => Some("blocks replaced"),
            Self::Items => Some("left out of inventories"),
            Self::Tags => Some("details left out"),
            Self::Unchecked => Some("copied unchecked"),
        }
    }
}

/// What a shared line says of each loss. Tags of one owner are named together.
fn phrases(group: Group, losses: &[Loss]) -> Vec<String> {
    let mut tags_by_owner: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    let mut phrases = Vec::new();
    for loss @ &Loss { what, count, .. } in losses {
        if what.starts_with('`')
            && let Some((tag, owner)) = what.split_once(" of ")
        {
            tags_by_owner.entry(owner).or_default().push(format!("{tag} ({count})"));
        } else if group == Group::Blocks {
            phrases.push(loss.to_string());
        } else {
            phrases.push(format!("{} ({count})", what.trim_start_matches("entity ")));
        }
    }

    for (owner, tags) in tags_by_owner {
        phrases.push(format!("{} of {owner}", tags.join(", ")));
    }
    phrases
}

impl Losses {
    /// The list in a few lines: the gravest first, and like losses together. A long line is cut short.
    pub fn digest(&self) -> String {
        let mut groups: BTreeMap<Group, Vec<Loss>> = BTreeMap::new();
        for loss in self.iter() {
            groups.entry(Group::of(&loss)).or_default().push(loss);
        }

        let mut text = String::new();
        for (group, mut losses) in groups {
            losses.sort_by_key(|loss| Reverse(loss.count));
            match group.heading() {
                Some(heading) if losses.len() > 1 => text += &shared_line(heading, phrases(group, &losses)),
                _ => text.extend(losses.iter().map(|loss| format!("  {loss}\n"))),
            }
        }
        text
    }
}

fn shared_line(heading: &str, mut phrases: Vec<String>) -> String {
    if phrases.len() > MOST_NAMED {
        let rest = phrases.split_off(MOST_NAMED);
        phrases.push(format!("and {} more, which --json lists", rest.len()));
    }
    format!("  {heading}: {}\n", phrases.join("; "))
}
