//! The story of a settlement: why it is here, what it lives by, and what has happened to it. It tells only of what
//! was built and of people who are there, and says where a visitor can find them. The sentences are the culture's.

use std::collections::{BTreeMap, BTreeSet};

use super::census::{Census, street_of};
use crate::base::seed::Stream;
use crate::catalogue::{Facts, Feature};
use crate::construct::draws::Draw;
use crate::construct::text::Book;
use crate::construct::{Building, Summary};
use crate::plan::{Gate, Plan, SquareKind};
use crate::site::Point;
use crate::voxel::Pos;

/// Besides the great work, its chain, the marks of events, and the user's own.
const OTHER_STORIES: usize = 3;
const MOST_OF_THE_USERS: usize = 24;

struct Chronicler<'a> {
    plan: &'a Plan,
    census: &'a Census,
    summary: &'a Summary,
    random: Stream,
    chapters: Vec<String>,
    /// The kinds whose story has been told.
    told: BTreeSet<&'a str>,
}

pub(in crate::construct) fn chronicle(plan: &Plan, census: &Census, summary: &Summary) -> Book {
    let random = Draw::Chronicle.stream(plan.places()[0].seed);
    let mut writer = Chronicler { plan, census, summary, random, chapters: Vec::new(), told: BTreeSet::new() };
    let facts = &census.facts;

    let heading = writer.say("chronicle.title", facts).unwrap_or_else(|| summary.name.clone());
    let founding = writer.say("chronicle.founding", facts).unwrap_or_default();
    writer.chapters.push(format!("{heading}\n\n{founding}"));
    writer.livelihood();
    writer.events();
    writer.public_works();
    writer.other_buildings();
    writer.people();

    let author = writer.say("chronicle.author", facts).unwrap_or_else(|| summary.name.clone());
    Book { title: summary.name.clone(), author, chapters: writer.chapters }
}

fn at(facts: &Facts, pos: Pos) -> Facts {
    facts.with("x", pos.x).with("y", pos.y).with("z", pos.z)
}

impl<'a> Chronicler<'a> {
    fn say(&mut self, list: &str, facts: &Facts) -> Option<String> {
        self.plan.catalogue.words.say(list, facts, &mut self.random)
    }

    fn chapter(&mut self, list: &str, facts: &Facts) {
        let said = self.say(list, facts);
        self.chapters.extend(said);
    }

    /// A chapter that ends by saying where to look.
    fn show(&mut self, story: Option<String>, facts: &Facts, pos: Pos) {
        let Some(story) = story else { return };
        let directions = self.say("chronicle.see", &at(facts, pos));
        self.chapters.push(directions.map_or(story.clone(), |directions| format!("{story}\n\n{directions}")));
    }

    /// Those of the settlement itself, and not of its villages.
    fn buildings(&self) -> impl Iterator<Item = &'a Building> + use<'a> {
        let (plan, summary) = (self.plan, self.summary);
        let all = summary.buildings.iter().chain(&summary.yards);
        all.filter(move |building| plan.districts()[plan.lots()[building.lot].district].place == 0)
    }

    fn first_of(&self, kind: &str) -> Option<&'a Building> {
        let kind = self.plan.catalogue.built_as(kind).map_or(kind, |kind| &kind.name);
        self.buildings().find(|building| building.kind == kind)
    }

    /// A yard is kept by the nearest neighbour.
    fn facts_of(&self, building: &Building) -> Facts {
        let (lot, household) = (&self.plan.lots()[building.lot], &self.census.households[building.lot]);
        let facts = self.census.facts.with("name", &household.name).with("street", street_of(self.plan, lot));
        let facts = facts.with_id("kind", &building.kind);

        let homes = self.summary.buildings.iter().filter(|home| !home.residents.is_empty());
        let nearest = || homes.min_by_key(|home| Point::of(home.door).distance(lot.doorstep) as i32);
        let home = if lot.is_yard() { nearest() } else { Some(building) };
        match home.and_then(|home| Some((home.residents.first()?, &self.census.households[home.lot].family))) {
            Some((keeper, family)) => facts.with("keeper", keeper).with("family", family),
            None => facts,
        }
    }

    /// Returns whether there was a story that had not been told.
    fn tell_of(&mut self, building: &'a Building) -> bool {
        if !self.told.insert(&building.kind) {
            return false;
        }
        let (kind, facts) = (&self.plan.lots()[building.lot].content.kind, self.facts_of(building));
        let mut story = match &kind.story {
            Some(story) => self.plan.catalogue.words.fill(story, &facts, &mut self.random),
            None => self.say(&format!("stories.{}", kind.name), &facts),
        };
        if story.is_none() && kind.is_users {
            story = self.say("chronicle.home", &facts).or_else(|| self.say("chronicle.building", &facts));
        }

        let has_one = story.is_some();
        self.show(story, &facts, building.door);
        has_one
    }

    /// What the place lives by, its great work, and each link of the chain.
    fn livelihood(&mut self) {
        let (plan, facts) = (self.plan, &self.census.facts);
        let place = &plan.places()[0];
        let livelihood = place.lives_by.as_ref().and_then(|name| plan.catalogue.livelihood(name));
        if let Some(livelihood) = livelihood {
            self.chapter(&format!("livings.{}", livelihood.name), facts);
        }
        for kind in place.landmark.iter().chain(livelihood.iter().flat_map(|livelihood| &livelihood.chain)) {
            if let Some(building) = self.first_of(kind) {
                self.tell_of(building);
            }
        }
    }

    fn events(&mut self) {
        let plan = self.plan;
        for (name, memory) in plan.places()[0].events.iter().zip(&self.census.memories) {
            let mark = plan.catalogue.event(name).and_then(|event| self.first_of(event.leaves.first()?));
            let Some(mark) = mark else { continue };
            let facts = self.facts_of(mark).with("year", memory.year).with("victim", &memory.victim);

            let story = self.say(&format!("events.{name}"), &facts);
            if story.is_some() {
                self.told.insert(&mark.kind);
            }
            self.show(story, &facts, mark.door);
        }
    }

    fn public_works(&mut self) {
        let (plan, summary, facts) = (self.plan, self.summary, &self.census.facts);
        let mut sentences = Vec::new();
        if summary.bridges > 0 {
            sentences.push(self.say("chronicle.bridge", facts));
        }
        if summary.gates > 0 && citadel_gate(plan).is_none() {
            sentences.push(self.say("chronicle.wall", facts));
        }
        if let Some(quay) = plan.squares().iter().find(|square| square.kind == SquareKind::Quay) {
            sentences.push(self.say("chronicle.quay", &facts.with("name", &quay.name)));
        }
        if let Some(end) = plan.features.neighbours.first() {
            sentences.push(self.say("chronicle.neighbour", &facts.with("x", end.x).with("z", end.z)));
        }
        for village in plan.places().iter().skip(1).take(2) {
            sentences.push(self.say("chronicle.village", &facts.with("village", &village.name)));
        }
        let sentences: Vec<String> = sentences.into_iter().flatten().collect();
        if !sentences.is_empty() {
            self.chapters.push(sentences.join(" "));
        }

        if let Some(gate) = citadel_gate(plan) {
            let story = self.say("chronicle.citadel", facts);
            self.show(story, facts, gate.at.up(1));
        }
        for crypt in summary.levels.iter().filter(|level| level.bounds.max.y < level.door.y) {
            let story = self.say("chronicle.crypt", facts);
            self.show(story, facts, crypt.door);
        }
    }

    /// The user's own, the graves and the maze, and a few more.
    fn other_buildings(&mut self) {
        let plan = self.plan;
        let kind_of = |building: &Building| &plan.lots()[building.lot].content.kind;
        let mut others: Vec<&Building> = self.buildings().collect();
        others.sort_by_key(|building| plan.lots()[building.lot].seed);

        let (mut of_the_users, mut of_ours) = (0, 0);
        for building in others {
            let kind = kind_of(building);
            if kind.has(Feature::Graves) || kind.has(Feature::Maze) {
                self.tell_of(building);
            } else if kind.is_users && of_the_users < MOST_OF_THE_USERS && self.tell_of(building) {
                of_the_users += 1;
            } else if of_ours < OTHER_STORIES && self.tell_of(building) {
                of_ours += 1;
            }
        }
    }

    /// How many there are, the largest family, and who is said to hide something.
    fn people(&mut self) {
        let households = &self.census.households;
        let mut families: BTreeMap<&str, usize> = BTreeMap::new();
        let mut people = 0;
        for home in self.buildings().filter(|building| !building.residents.is_empty()) {
            *families.entry(&households[home.lot].family).or_default() += 1;
            people += home.residents.len();
        }

        let mut facts = self.census.facts.with("people", people).with("families", families.len());
        if let Some((family, houses)) = families.iter().max_by_key(|(_, houses)| **houses)
            && *houses > 1
            && !family.is_empty()
        {
            facts = facts.with("kin", family).with("count", houses);
        }
        let sentences = [self.say("chronicle.people", &facts), self.say("chronicle.kin", &facts)];
        if people > 1 && sentences.iter().any(Option::is_some) {
            self.chapters.push(Vec::from_iter(sentences.into_iter().flatten()).join(" "));
        }

        // A user's builder may have drawn the house, with nothing under its floor.
        if let Some(home) = self.buildings().find(|home| households[home.lot].has_a_secret && !home.is_users) {
            self.chapter("chronicle.secret", &self.facts_of(home));
        }
    }
}

/// A wall that leaves the first square outside is a citadel's.
fn citadel_gate(plan: &Plan) -> Option<&Gate> {
    if plan.spots.get(plan.places()[0].centre)?.ring > 0 {
        return None;
    }
    plan.walls().iter().filter(|wall| !wall.is_open).flat_map(|wall| &wall.gates).find(|gate| !gate.is_water_gate)
}
