//! The people of one building, and the words on its door.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::base::seed::Stream;
use crate::catalogue::{Facts, Items, Kind, Livelihood, Words};
use crate::construct::text::{self, Book};

/// Two adults and a child.
const FAMILY: usize = 3;
/// The share of dwellings whose head, and whose second adult, work at what the place lives by.
const IN_THE_MAIN_TRADE: [f64; 2] = [0.4, 0.6];

pub(in crate::construct) struct Household {
    pub(super) family: String,
    /// The head of the house, a second adult and a child. As many live there as there are beds.
    pub(super) people: Vec<String>,
    /// The head's, and the second adult's.
    pub(in crate::construct) trades: Vec<String>,
    /// What the building is called.
    pub(super) name: String,
    pub(super) is_a_home: bool,
    pub(super) address: Option<String>,
    /// What the place lives by, which their stores hold.
    pub(super) goods: Items,
    pub(super) papers: Vec<Book>,
    /// Something is hidden under their floor.
    pub(super) has_a_secret: bool,
}

/// What a household is told of its place.
pub(super) struct Setting<'a> {
    pub(super) words: &'a Words,
    pub(super) facts: &'a Facts,
    pub(super) livelihood: Option<&'a Livelihood>,
}

impl Setting<'_> {
    pub(super) fn person(&self, family: &str, random: &mut Stream) -> String {
        let given = self.words.say("given", self.facts, random).unwrap_or_default();
        let facts = self.facts.with("given", &given).with("family", family);
        let name = self.words.say("person", &facts, random).unwrap_or_else(|| format!("{given} {family}"));
        name.trim().to_owned()
    }

    /// Adds names that it does not have, until it has `count` or the culture seems to have no more.
    pub(super) fn add_people(&self, names: &mut Vec<String>, family: &str, count: usize, random: &mut Stream) {
        for _ in 0..4 * count {
            if names.len() >= count {
                break;
            }
            let name = self.person(family, random);
            if !names.contains(&name) {
                names.push(name);
            }
        }
    }

    /// A family's name is empty in a culture that has none.
    pub(super) fn family(&self, random: &mut Stream) -> String {
        self.words.say("family", self.facts, random).unwrap_or_default()
    }

    fn name_of(&self, kind: &Kind, family: &str, random: &mut Stream) -> String {
        let own: Vec<&str> = kind.names.iter().filter_map(|list| list.choose(random)).map(String::as_str).collect();
        if !own.is_empty() {
            return own.join(" ");
        }
        let said = self.words.say(&format!("names.{}", kind.name), &self.facts.with("family", family), random);
        said.unwrap_or_else(|| self.words.title(&kind.name))
    }

    fn trades_of(&self, kind: &Kind, random: &mut Stream) -> Vec<String> {
        let main: &[String] = self.livelihood.map_or(&[], |livelihood| &livelihood.trades);
        let mut trades = Vec::new();
        for share in IN_THE_MAIN_TRADE {
            let is_in_it = kind.is_dwelling() && !main.is_empty() && random.random_bool(share);
            trades.extend(if is_in_it { main } else { &kind.trades }.choose(random).cloned());
        }
        trades
    }
}

impl Household {
    pub(super) fn new(setting: &Setting, kind: &Kind, family: &str, random: &mut Stream) -> Self {
        let mut names = Vec::new();
        setting.add_people(&mut names, family, FAMILY, random);
        Self {
            family: family.to_owned(),
            people: names,
            trades: setting.trades_of(kind, random),
            name: setting.name_of(kind, family, random),
            is_a_home: kind.is_dwelling(),
            address: None,
            goods: setting.livelihood.map(|livelihood| livelihood.goods.clone()).unwrap_or_default(),
            papers: Vec::new(),
            has_a_secret: false,
        }
    }

    pub(super) fn head(&self) -> &str {
        &self.people[0]
    }

    /// The words on its sign. `trade` is the head's, and a building in which nobody lives names nobody.
    pub(in crate::construct) fn title(&self, words: &Words, is_lived_in: bool, trade: Option<&str>) -> String {
        let title = if !is_lived_in {
            self.name.clone()
        } else if self.is_a_home {
            format!("{}\n{}", self.head(), trade.map_or(self.name.clone(), |trade| words.title(trade)))
        } else {
            format!("{}\n{}", self.name, self.head())
        };

        let addressed = self.address.as_ref().map(|address| format!("{title}\n{address}"));
        addressed.filter(|text| text::fits_a_sign(text)).unwrap_or(title)
    }
}
