//! A catalogue that has been read, and how to find things in it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::kind::{Feature, Kind, Room};
use super::life::{Event, Habits, Livelihood};
use super::prop::Prop;
use super::trade::Trade;
use super::words::Words;
use crate::base::{Result, text};

/// In a room's list, the prop of a resident's trade.
pub(crate) const WORKPLACE: &str = "workplace";

#[derive(Clone, Debug, Default)]
pub(crate) struct Catalogue {
    /// Those that places build, in the order in which they are sited.
    pub(crate) kinds: Vec<Arc<Kind>>,
    /// Those that were removed or replaced. A user can still ask for one by name.
    pub(super) retired: Vec<Arc<Kind>>,
    /// For each kind that was replaced, the one that is built instead.
    pub(super) successors: BTreeMap<String, String>,
    pub(crate) livelihoods: Vec<Livelihood>,
    pub(crate) events: Vec<Event>,
    pub(crate) rooms: BTreeMap<String, Room>,
    pub(crate) trades: BTreeMap<String, Trade>,
    pub(super) props: BTreeMap<String, Prop>,
    pub(crate) habits: Habits,
    pub(crate) words: Words,
}

impl Catalogue {
    /// Keeps the levels that a recipe asks for. A church is built for the sake of its crypt, and with none it keeps its cellar.
    pub(crate) fn with_levels(mut self, maze_tower: bool, crypt: bool) -> Self {
        self.kinds.retain(|kind| maze_tower || !kind.has(Feature::Maze));
        let all = self.kinds.iter_mut().chain(&mut self.retired);
        for kind in all.filter(|kind| kind.has(Feature::Catacombs)).map(Arc::make_mut) {
            if crypt {
                (kind.cellar, kind.chance) = (None, 1.0);
            } else {
                kind.features.retain(|feature| *feature != Feature::Catacombs);
            }
        }
        self
    }

    /// A prop that a checked catalogue names.
    pub(crate) fn prop(&self, name: &str) -> &Prop {
        &self.props[name]
    }

    /// A prop that the builder knows by name, such as `lamp`. A culture that has none goes without.
    pub(crate) fn fixture(&self, name: &str) -> Option<&Prop> {
        self.props.get(name)
    }

    /// Those that places build, and then the others.
    pub(crate) fn all_kinds(&self) -> impl Iterator<Item = &Arc<Kind>> + Clone {
        self.kinds.iter().chain(&self.retired)
    }

    /// By its name, or by that as it stands in a file's name: `town hall`, `town-hall` or `town_hall`.
    pub(crate) fn kind(&self, name: &str) -> Result<&Arc<Kind>> {
        let spelt = |name: &str| name.trim().to_lowercase().replace(['_', '-'], " ");
        let exact = self.all_kinds().find(|kind| kind.name == name);
        let found = exact.or_else(|| self.all_kinds().find(|kind| spelt(&kind.name) == spelt(name)));
        found.ok_or_else(|| text::unknown("kind of building", name, self.all_kinds().map(|it| it.name.as_str())))
    }

    /// The kind that these people build where a livelihood or an event names this one, if they build any.
    pub(crate) fn built_as(&self, name: &str) -> Option<&Arc<Kind>> {
        let line = std::iter::successors(Some(name), |name| self.successors.get(*name).map(String::as_str));
        line.take(self.successors.len() + 1).find_map(|name| self.kinds.iter().find(|kind| kind.name == name))
    }

    pub(crate) fn livelihood(&self, name: &str) -> Option<&Livelihood> {
        self.livelihoods.iter().find(|livelihood| livelihood.name == name)
    }

    pub(crate) fn event(&self, name: &str) -> Option<&Event> {
        self.events.iter().find(|event| event.name == name)
    }
}
