//! What a pack holds. Every name has its namespace.

use std::collections::BTreeMap;

use super::Settings;
use crate::base::Result;
use crate::game::Replacement;
use crate::game::translate::Losses;
use crate::voxel::Volume;

/// The pool that has nothing, and the name of a jigsaw that nothing is to join.
pub(super) const EMPTY: &str = "minecraft:empty";
/// The furthest that a piece may be from the start, in a structure that the ground adapts to.
pub(super) const FURTHEST: i32 = 116;

/// A datapack for world generation.
#[derive(Clone, Debug, Default)]
pub struct Pack {
    pub(crate) structures: BTreeMap<String, Structure>,
    pub(super) pools: BTreeMap<String, Pool>,
    /// Each with its lowest corner at the origin.
    pub(super) templates: BTreeMap<String, Volume>,
    /// `None` for one that was read.
    pub(super) settings: Option<Settings>,
    /// Whether its structures are villages, whose chests are filled anew each time.
    pub(super) has_villages: bool,
    /// What was read and cannot be shown.
    pub(super) unread: Losses,
}

#[derive(Clone, Debug)]
pub(crate) struct Structure {
    pub(crate) biomes: Vec<String>,
    pub(super) start_pool: String,
    /// The jigsaw of the first piece that goes to the start, and not its corner.
    pub(super) start_jigsaw: Option<String>,
    /// How many pieces may lie between the first and the last.
    pub(super) depth: u32,
    pub(crate) reach: i32,
    /// Of the first piece's lowest layer: above the ground's top block, or else in the world.
    pub(super) start_height: i32,
    pub(super) starts_on_the_ground: bool,
    /// Whether the game raises and lowers the land to meet its rigid pieces.
    pub(crate) levels_the_ground: bool,
    /// Whether low pieces grow tall enough for what stands in them, as the game's own streets do.
    pub(super) expands: bool,
}

impl Structure {
    pub(crate) fn on_the_ground(start_pool: String, depth: u32, biomes: Vec<String>) -> Self {
        Self {
            biomes,
            start_pool,
            start_jigsaw: None,
            depth,
            reach: FURTHEST,
            start_height: 0,
            starts_on_the_ground: true,
            levels_the_ground: true,
            expands: false,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Pool {
    pub(super) elements: Vec<Element>,
    /// Tried when none of them fits, and alone at the greatest depth.
    pub(super) fallback: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Element {
    /// They are drawn over one another, and the first has the jigsaws. With none, it ends the search for a piece.
    pub(super) templates: Vec<String>,
    pub(super) weight: u32,
    /// Otherwise each column follows the ground.
    pub(super) is_rigid: bool,
    pub(super) skips_air: bool,
}

impl Element {
    pub(crate) fn rigid(template: String, weight: u32) -> Self {
        Self { templates: vec![template], weight, is_rigid: true, skips_air: false }
    }

    pub(crate) fn draped(template: String, weight: u32) -> Self {
        Self { is_rigid: false, ..Self::rigid(template, weight) }
    }
}

impl Pack {
    pub(crate) fn of_villages(settings: &Settings) -> Self {
        Self { settings: Some(settings.clone()), has_villages: true, ..Self::default() }
    }

    /// The names of its structures, as `/locate structure` takes them.
    pub fn structures(&self) -> Vec<&str> {
        self.structures.keys().map(String::as_str).collect()
    }

    /// How many templates it has.
    pub fn template_count(&self) -> usize {
        self.templates.len()
    }

    /// Makes the replacements in every template, as [`Volume::apply`] does.
    pub fn apply(&mut self, replacements: &[Replacement]) -> Result<()> {
        self.templates.values_mut().try_for_each(|template| template.apply(replacements).map(drop))
    }

    /// Adds a template, and an element for it to a pool.
    pub(crate) fn add(&mut self, pool: &str, element: Element, template: &Volume) {
        self.templates.insert(element.templates[0].clone(), template.moved_to(Default::default()));
        self.pool_mut(pool).elements.push(element);
    }

    pub(crate) fn set_fallback(&mut self, pool: &str, fallback: String) {
        self.pool_mut(pool).fallback = fallback;
    }

    fn pool_mut(&mut self, id: &str) -> &mut Pool {
        self.pools.entry(id.to_owned()).or_insert(Pool { elements: Vec::new(), fallback: EMPTY.to_owned() })
    }
}
