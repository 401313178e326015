//! What a place is: what it lives by, its great work, and what has happened to it. Its buildings, its names and its
//! chronicle all follow from this.

use std::collections::BTreeMap;

use super::brief::Brief;
use super::draws::Draw;
use crate::base::seed;
use crate::catalogue::{Catalogue, Event, Kind, Livelihood};
use crate::site::{Offers, Point};

/// What a livelihood that needs nothing has of it.
const ANYWHERE: f32 = 0.3;
/// The least share of its merit that luck leaves a livelihood.
const WORST_LUCK: f32 = 0.35;
const MOST_EVENTS: usize = 3;

pub(super) struct Character {
    pub(super) seed: u64,
    offers: Offers,
    /// What it could live by, best first. Once it is settled, the first is what it does live by.
    pub(super) livelihoods: Vec<Livelihood>,
    pub(super) is_settled: bool,
    /// The index of its great work among its lots.
    pub(super) work: Option<usize>,
    pub(super) events: Vec<Event>,
    /// The kinds that its livelihood and its events call for, with how many of each.
    wanted: BTreeMap<String, usize>,
    /// Those of its livelihood's chain, from the work to the centre.
    pub(super) chain: Vec<String>,
}

/// From 0 to 1, and the same whenever it is asked for this name.
fn luck(seed: u64, draw: Draw, name: &str) -> f32 {
    let letters: Vec<usize> = name.bytes().map(usize::from).collect();
    seed::fraction(draw.seed(seed, &letters), &[])
}

impl Character {
    /// For a place whose fields reach `country` from its centre.
    pub(super) fn new(brief: &Brief, centre: Point, country: f32, [seed, ground]: [u64; 2]) -> Self {
        let seed = seed::derive(seed, &[ground as i64]);
        let offers = Offers::around(brief.site, centre, country);

        let merit = |it: &Livelihood| {
            let plenty = it.needs.map_or(ANYWHERE, |offer| offers.of(offer));
            plenty * it.weight * (WORST_LUCK + luck(seed, Draw::Livelihood, &it.name))
        };
        let all = &brief.catalogue.livelihoods;
        let mut livelihoods: Vec<Livelihood> =
            all.iter().filter(|it| offers.meet(it.needs) && it.weight > 0.0).cloned().collect();
        livelihoods.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
        if livelihoods.is_empty() {
            livelihoods.extend(all.iter().max_by(|a, b| merit(a).total_cmp(&merit(b))).cloned());
        }

        let (work, events, wanted, chain) = Default::default();
        Self { seed, offers, livelihoods, is_settled: false, work, events, wanted, chain }
    }

    pub(super) fn livelihood(&self) -> Option<&Livelihood> {
        self.livelihoods.first()
    }

    /// Settles on the livelihood of this `rank`, and draws the events of a place of this many `houses`.
    pub(super) fn settle(&mut self, catalogue: &Catalogue, rank: usize, houses: usize) {
        const HOUSES_PER_LINK: usize = 7;
        self.is_settled = true;
        self.livelihoods.drain(..rank);

        let links = self.livelihood().into_iter().flat_map(|livelihood| &livelihood.chain);
        let links = links.filter_map(|name| catalogue.built_as(name)).take(houses / HOUSES_PER_LINK);
        self.chain = links.map(|kind| kind.name.clone()).collect();

        // The likeliest come first, so that a threat is never passed over for a fair.
        let odds = |event: &Event| luck(self.seed, Draw::Chance, &event.name) / event.chance;
        let mut events: Vec<Event> =
            catalogue.events.iter().filter(|it| self.may_befall(it, houses) && odds(it) < 1.0).cloned().collect();
        events.sort_by(|a, b| (a.chance < 1.0).cmp(&(b.chance < 1.0)).then(odds(a).total_cmp(&odds(b))));
        events.truncate(MOST_EVENTS);
        events.sort_by(|a, b| a.when.total_cmp(&b.when));

        let marks = events.iter().flat_map(|event| &event.leaves).filter_map(|name| catalogue.built_as(name));
        for name in self.chain.iter().chain(marks.map(|kind| &kind.name)) {
            *self.wanted.entry(name.clone()).or_default() += 1;
        }
        self.events = events;
    }

    fn may_befall(&self, event: &Event, houses: usize) -> bool {
        let is_its_kind =
            event.lives_by.is_empty() || self.livelihood().is_some_and(|it| event.lives_by.contains(&it.name));
        is_its_kind && houses >= event.from && self.offers.meet(event.needs)
    }

    /// How many of a kind its livelihood and its events call for.
    pub(super) fn calls_for(&self, kind: &Kind) -> usize {
        self.wanted.get(&kind.name).copied().unwrap_or(0)
    }

    /// Whether this is one of the places that have a kind, once they are large enough. One of many `houses` has
    /// several tries.
    pub(super) fn happens_to_have(&self, kind: &Kind, houses: usize) -> bool {
        const HOUSES_PER_TRY: f32 = 70.0;
        const MOST_TRIES: f32 = 2.5;
        let tries = (houses as f32 / HOUSES_PER_TRY).clamp(1.0, MOST_TRIES);
        let chance = 1.0 - libm::powf(1.0 - kind.chance, tries);
        self.offers.meet(kind.needs) && (chance >= 1.0 || luck(self.seed, Draw::Chance, &kind.name) < chance)
    }
}
