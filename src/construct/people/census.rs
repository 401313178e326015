//! The households of a plan, their kin and their dead, and what they have written.

use std::collections::BTreeSet;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::household::{Household, Setting};
use crate::base::seed::Stream;
use crate::catalogue::{Catalogue, Facts, Kind};
use crate::construct::draws::Draw;
use crate::construct::text::Book;
use crate::plan::{Lot, Plan, facts_of};

/// About this many households share a family name.
const HOUSES_PER_FAMILY: usize = 3;
const MOST_DEAD: usize = 40;
const SECRETS: usize = 2;
/// The years since the founding, where a culture does not say.
const USUAL_AGE: i32 = 200;
const LETTER_WRITERS: f64 = 0.45;

pub(in crate::construct) struct Census {
    /// One for each lot.
    pub(in crate::construct) households: Vec<Household>,
    /// The founder's is the first.
    pub(in crate::construct) epitaphs: Vec<String>,
    /// Of the settlement itself, with its founder and its years.
    pub(super) facts: Facts,
    /// For each of the settlement's events.
    pub(super) memories: Vec<Memory>,
}

/// When something happened, and to whom.
pub(super) struct Memory {
    pub(super) year: i32,
    pub(super) victim: String,
}

/// The name of a lot's street, or else of its district.
pub(super) fn street_of<'a>(plan: &'a Plan, lot: &Lot) -> &'a str {
    lot.street.and_then(|it| plan.streets()[it].name.as_ref()).unwrap_or(&plan.districts()[lot.district].name)
}

/// Those who lie in the graveyard.
struct Dead {
    founder: String,
    age: i32,
    epitaphs: Vec<String>,
    memories: Vec<Memory>,
}

impl Dead {
    /// `events` says how far through the place's history each came.
    fn of(setting: &Setting, families: &[String], events: &[f32], random: &mut Stream) -> Self {
        let Setting { words, facts, .. } = *setting;
        let age = words.say("age", facts, random).and_then(|years| years.trim().parse().ok()).unwrap_or(USUAL_AGE);
        let age = i32::clamp(age, 40, 9999) + random.random_range(0..30);
        let mut names: Vec<String> =
            families.iter().cycle().take(MOST_DEAD).map(|it| setting.person(it, random)).collect();
        names.dedup();

        let years = events.iter().map(|when| (when * age as f32) as i32 + random.random_range(-6..=6));
        let memory = |(year, victim): (i32, &String)| Memory { year: year.clamp(3, age - 1), victim: victim.clone() };
        let memories: Vec<Memory> = years.zip(names.iter().cycle().skip(1)).map(memory).collect();

        let mut epitaphs = Vec::new();
        for (index, name) in names.iter().enumerate() {
            let (list, died) = match index.checked_sub(1).map(|event| memories.get(event)) {
                None => ("signs.founder", random.random_range(20..40)),
                Some(Some(memory)) => ("signs.grave", memory.year),
                Some(None) => ("signs.grave", random.random_range(age / 2..age)),
            };
            let born = (died - random.random_range(30..85)).max(1);
            let facts = facts.with("name", name).with("born", born).with("died", died);
            epitaphs.push(words.say(list, &facts, random).unwrap_or_else(|| name.clone()));
        }
        Self { founder: names[0].clone(), age, epitaphs, memories }
    }
}

fn families(setting: &Setting, count: usize, random: &mut Stream) -> Vec<String> {
    let mut families = Vec::new();
    for _ in 0..3 * count.max(1) {
        let family = setting.family(random);
        if families.len() < count.max(1) && !families.contains(&family) {
            families.push(family);
        }
    }
    families
}

impl Census {
    pub(in crate::construct) fn take(plan: &Plan) -> Self {
        let catalogue = &*plan.catalogue;
        let facts: Vec<Facts> = plan.places().iter().map(|place| facts_of(place, plan.site())).collect();
        let setting = |place: usize| {
            let livelihood = plan.places()[place].lives_by.as_ref().and_then(|name| catalogue.livelihood(name));
            Setting { words: &catalogue.words, facts: &facts[place], livelihood }
        };
        let random = &mut Draw::Names.stream(plan.places()[0].seed);
        let families = families(&setting(0), plan.lots().len().div_ceil(HOUSES_PER_FAMILY), random);

        let (mut households, mut taken) = (Vec::new(), BTreeSet::new());
        let mut numbers = vec![0; plan.streets().len()];
        for (index, lot) in plan.lots().iter().enumerate() {
            // Neighbours in the list are neighbours in the street, and kin tend to live near each other.
            let family = &families[(index / HOUSES_PER_FAMILY + random.random_range(0..3)) % families.len()];
            let setting = setting(plan.districts()[lot.district].place);
            let mut household = unlike(&mut taken, &setting, &lot.content.kind, family, random);
            if let Some(name) = &lot.name {
                (household.name, household.is_a_home) = (name.clone(), false);
            }
            if let Some(street) = lot.street {
                numbers[street] += 1;
                let facts = Facts::default().with("number", numbers[street]).with("street", street_of(plan, lot));
                household.address = catalogue.words.say("signs.address", &facts, random);
            }
            households.push(household);
        }

        let events = plan.places()[0].events.iter().map(|name| catalogue.event(name).map_or(0.5, |event| event.when));
        let Dead { founder, age, epitaphs, memories } =
            Dead::of(&setting(0), &families, &Vec::from_iter(events), random);
        let mut census =
            Self { households, epitaphs, facts: facts[0].with("founder", founder).with("years", age), memories };
        census.write_papers(plan, &facts);
        census
    }

    /// Ledgers for those in business, letters between neighbours, and the secrets of one or two houses.
    fn write_papers(&mut self, plan: &Plan, facts_of_places: &[Facts]) {
        let (words, random) = (&plan.catalogue.words, &mut Draw::Papers.stream(plan.places()[0].seed));
        let place_of = |lot: &Lot| plan.districts()[lot.district].place;
        let is_a_home = |lot: &Lot| lot.content.kind.is_dwelling() && lot.content.custom.is_none();
        let homes: Vec<usize> = (0..plan.lots().len()).filter(|index| is_a_home(&plan.lots()[*index])).collect();

        for (index, lot) in plan.lots().iter().enumerate().filter(|(_, lot)| !lot.is_yard()) {
            let Some(&friend) = homes.choose(random).filter(|friend| **friend != index) else { continue };
            let (own, friend_name) = (&self.households[index], self.households[friend].head().to_owned());
            let mut facts = facts_of_places[place_of(lot)].with("keeper", own.head()).with("friend", &friend_name);
            facts = facts.with("name", &own.name).with("street", street_of(plan, &plan.lots()[friend]));
            facts = facts.with("count", random.random_range(3..60));
            let stock = own.trades.first().into_iter().flat_map(|trade| plan.catalogue.trades[trade].stock.keys());
            if let Some(item) = Vec::from_iter(stock.chain(own.goods.keys())).choose(random) {
                facts = facts.with_id("goods", item);
            }

            let (sort, author) = match own.is_a_home {
                true if random.random_bool(LETTER_WRITERS) => ("letter", friend_name),
                true => continue,
                false => ("ledger", own.head().to_owned()),
            };
            let mut say = |part: &str| words.say(&format!("{sort}.{part}"), &facts, random);
            if let (Some(title), Some(text)) = (say("title"), say("text")) {
                self.households[index].papers.push(Book { title, author, chapters: vec![text] });
            }
        }

        if !plan.catalogue.habits.treasure.is_empty() {
            let in_town: Vec<usize> = homes.into_iter().filter(|home| place_of(&plan.lots()[*home]) == 0).collect();
            for home in in_town.choose_multiple(random, SECRETS) {
                self.households[*home].has_a_secret = true;
            }
        }
    }

    /// For a building that is part of no settlement.
    pub(in crate::construct) fn alone(catalogue: &Catalogue, kind: &Kind, seed: u64) -> Self {
        let random = &mut Draw::Names.stream(seed);
        let setting = Setting { words: &catalogue.words, facts: &Facts::default(), livelihood: None };
        let families = families(&setting, 6, random);
        let households = vec![unlike(&mut BTreeSet::new(), &setting, kind, &families[0], random)];
        let epitaphs = Dead::of(&setting, &families, &[], random).epitaphs;
        Self { households, epitaphs, facts: Facts::default(), memories: Vec::new() }
    }
}

/// One whose head, and whose building's own name, are not `taken`, if a few draws can find it.
fn unlike(
    taken: &mut BTreeSet<String>,
    setting: &Setting,
    kind: &Kind,
    family: &str,
    random: &mut Stream,
) -> Household {
    const DRAWS: usize = 8;
    let usual_name = setting.words.title(&kind.name);

    let mut household = Household::new(setting, kind, family, random);
    for _ in 0..DRAWS {
        if !taken.contains(household.head()) && (household.name == usual_name || !taken.contains(&household.name)) {
            break;
        }
        household = Household::new(setting, kind, family, random);
    }
    taken.extend([household.head().to_owned(), household.name.clone()]);
    household
}
