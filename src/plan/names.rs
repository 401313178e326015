//! Names for places, districts, squares and streets, each after something that is there, in the culture's words.

use std::collections::BTreeSet;

use super::draws::Draw;
use super::features::{Features, Place, Rank, Street, StretchKind};
use crate::base::seed::Stream;
use crate::catalogue::{Facts, Purpose, Words};
use crate::site::{Point, Site};

/// A shorter street has no name.
const SHORTEST_NAMED: usize = 14;
/// How often a list is drawn from, for a name that is not yet taken.
const DRAWS: usize = 24;

/// As a catalogue spells it.
fn id(variant: impl std::fmt::Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

/// What may be said of a place and its land.
pub(crate) fn facts_of(place: &Place, site: &Site) -> Facts {
    let materials = &site.materials;
    let mut facts = Facts::default().with_id("reason", &id(place.reason)).with_id("wood", &materials.woods[0]);
    facts = facts.with_id("stone", materials.stone).with_id("ore", materials.ore);
    if let Some(livelihood) = &place.lives_by {
        facts = facts.with_id("living", livelihood);
    }
    if let Some(landmark) = &place.landmark {
        facts = facts.with_id("landmark", landmark);
    }
    if place.name.is_empty() { facts } else { facts.with("place", &place.name) }
}

/// Hands out each name once.
struct Register<'a> {
    words: &'a Words,
    taken: BTreeSet<String>,
    random: Stream,
}

impl Register<'_> {
    fn draw(&mut self, list: &str, facts: &Facts) -> Option<String> {
        for _ in 0..DRAWS {
            let name = self.words.say(list, facts, &mut self.random)?;
            if self.taken.insert(name.clone()) {
                return Some(name);
            }
        }
        None
    }

    /// From the table's list for this `sort`, or else its list `more`, or else the place's own name with a number.
    fn name(&mut self, table: &str, sort: &str, facts: &Facts, place: &str) -> String {
        let drawn = self.draw(&format!("{table}.{sort}"), facts).or_else(|| self.draw(&format!("{table}.more"), facts));
        drawn.unwrap_or_else(|| self.numbered(place))
    }

    fn numbered(&mut self, name: &str) -> String {
        let mut names = (2..).map(|number| format!("{name} {number}"));
        names.find(|name| self.taken.insert(name.clone())).unwrap_or_default()
    }
}

/// Names whatever has no name yet.
pub(super) fn give(features: &mut Features, words: &Words, site: &Site) {
    let mut taken: BTreeSet<String> = features.streets.iter().filter_map(|it| it.name.clone()).collect();
    taken.extend(features.places.iter().map(|it| it.name.clone()));
    taken.extend(features.districts.iter().map(|it| it.name.clone()));
    taken.extend(features.squares.iter().map(|it| it.name.clone()));
    let register = &mut Register { words, taken, random: Draw::Names.stream(features.places[0].seed, &[]) };

    for place in features.places.iter_mut().filter(|place| place.name.is_empty()) {
        let facts = facts_of(place, site);
        let usual = words.say("place", &facts, &mut register.random).unwrap_or_else(|| words.title(&id(place.reason)));
        place.name = register.draw("place", &facts).unwrap_or_else(|| register.numbered(&usual));
    }

    let places = &features.places;
    let facts: Vec<Facts> = places.iter().map(|place| facts_of(place, site)).collect();
    let nearest =
        |point: Point| (0..places.len()).min_by_key(|it| places[*it].centre.distance(point) as i32).unwrap_or(0);

    for district in features.districts.iter_mut().filter(|district| district.name.is_empty()) {
        let place = &places[district.place];
        let facts = facts[district.place].with_id("side", place.centre.towards(district.heart).name());
        district.name = match district.purpose {
            Purpose::Hamlet => place.name.clone(),
            purpose => register.name("district", &id(purpose), &facts, &place.name),
        };
    }
    for square in features.squares.iter_mut().filter(|square| square.name.is_empty()) {
        let place = nearest(Point::of(square.middle));
        square.name = register.name("square", &id(square.kind), &facts[place], &places[place].name);
    }

    for index in 0..features.streets.len() {
        let street = &features.streets[index];
        if street.name.is_none() && street.rank > Rank::Path && street.course.len() >= SHORTEST_NAMED {
            let lists = fitting_lists(features, street, &facts[nearest(Point::of(street.course[0]))]);
            features.streets[index].name = lists.iter().find_map(|(list, facts)| register.draw(list, facts));
        }
    }
}

/// The lists that name a street after where it leads, what it crosses and what stands on it, and last any.
fn fitting_lists(features: &Features, street: &Street, facts: &Facts) -> Vec<(&'static str, Facts)> {
    let [start, end] = [street.course[0], street.course[street.course.len() - 1]].map(Point::of);
    let facts = facts.with_id("side", start.towards(end).name());
    let mut lists = Vec::new();
    if street.rank == Rank::Road {
        if let Some(village) = features.places.iter().skip(1).find(|place| place.centre.distance(start) < 16.0) {
            lists.push(("streets.village", facts.with("towards", &village.name)));
        }
        lists.push(("streets.road", facts.clone()));
    }

    for (kind, list) in [
        (StretchKind::Bridge, "streets.bridge"),
        (StretchKind::Boardwalk, "streets.boardwalk"),
        (StretchKind::Steps, "streets.steps"),
    ] {
        if street.stretches.iter().any(|stretch| stretch.kind == kind) {
            lists.push((list, facts.clone()));
        }
    }

    let is_near = |door: Point| {
        door.distance(start) < street.course.len() as f32
            && street.course.iter().any(|pos| Point::of(*pos).distance(door) < 5.0)
    };
    for lot in &features.lots {
        if !lot.content.kind.is_dwelling() && !lot.kind().contains(' ') && is_near(lot.doorstep) {
            lists.push(("streets.building", facts.with_id("building", lot.kind())));
        }
    }
    lists.push(("streets.more", facts));
    lists
}
