//! Households, their kin and their dead, and the words on their doors.

use std::collections::BTreeSet;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::mobs;
use crate::base::seed::Stream;
use crate::catalogue::{Catalogue, Kind};
use crate::construct::building::Drawn;
use crate::construct::draws::Draw;
use crate::construct::text;
use crate::plan::{Content, Lot, Plan, capitalised};

const GIVEN_NAMES: &str = "Ada Agnes Alan Alys Anna Bede Bram Cecil Clem Cora Dunn Edda Edgar Edith Elias Ella Emma Eric \
    Eva Finn Giles Greta Hal Hanna Hilda Hugh Ida Isa Ivo Joan Jude Kit Lena Leo Luke Mabel Mae Marta Maud Miles Nell \
    Ned Odo Olive Osric Otto Piers Ralf Rosa Ruth Sara Silas Tam Tess Tilda Tom Una Vera Walt Wyn";
const FAMILY_STEMS: &str = "Ash Birch Black Brad Brook Burn Clay Crane Dun Fair Fox Gold Green Hale Hart Hay Holm Kirk \
    Lang Marsh Mill Moor Nor Oak Pen Red Rook Sand Stan Thorn Wake Well West Whit Win Wood";
const FAMILY_ENDINGS: [&str; 8] = ["by", "den", "ford", "ham", "ley", "low", "ton", "wick"];
/// About this many households share a family name.
const HOUSES_PER_FAMILY: usize = 3;
const MOST_DEAD: usize = 40;
/// The year in which the chronicle is written, counted from the founding.
pub(super) const YEAR: i32 = 212;

pub(in crate::construct) struct Household {
    pub(super) family: String,
    /// The head of the house, a spouse and a child. As many live there as there are beds.
    given_names: Vec<&'static str>,
    pub(in crate::construct) trade: Option<String>,
    /// What the building is called.
    pub(super) name: String,
    /// The words on its sign.
    pub(in crate::construct) title: String,
}

pub(in crate::construct) struct Census {
    /// One for each lot.
    pub(in crate::construct) households: Vec<Household>,
    /// The founder's is the first.
    pub(in crate::construct) epitaphs: Vec<String>,
    pub(super) founder: String,
}

fn words(list: &'static str) -> Vec<&'static str> {
    list.split_whitespace().collect()
}

fn families(count: usize, random: &mut Stream) -> Vec<String> {
    let mut all: Vec<String> =
        words(FAMILY_STEMS).into_iter().flat_map(|stem| FAMILY_ENDINGS.map(|it| format!("{stem}{it}"))).collect();
    all.shuffle(random);
    all.truncate(count.max(1));
    all
}

/// The names of the dead, each with its years.
fn dead(families: &[String], random: &mut Stream) -> Vec<(String, String)> {
    let mut names = words(GIVEN_NAMES);
    names.shuffle(random);

    let mut dead = Vec::new();
    for (given, family) in names.into_iter().zip(families.iter().cycle()).take(MOST_DEAD) {
        let years = if dead.is_empty() {
            format!("our founder\ndied {}", random.random_range(20..40))
        } else {
            let died = random.random_range(90..YEAR);
            format!("{} - {died}", died - random.random_range(30..85))
        };
        dead.push((format!("{given} {family}"), years));
    }
    dead
}

fn epitaphs(dead: &[(String, String)]) -> Vec<String> {
    dead.iter().map(|(name, years)| format!("{name}\n{years}")).collect()
}

impl Census {
    pub(in crate::construct) fn take(plan: &Plan) -> Self {
        let random = &mut Draw::Names.stream(plan.seed);
        let families = families(plan.lots().len().div_ceil(HOUSES_PER_FAMILY), random);

        let mut households = Vec::new();
        let mut taken = BTreeSet::new();
        let mut numbers = vec![0; plan.streets().len()];
        for (index, lot) in plan.lots().iter().enumerate() {
            // Neighbours in the list are neighbours in the street, and kin tend to live near each other.
            let family = &families[(index / HOUSES_PER_FAMILY + random.random_range(0..3)) % families.len()];
            let mut household = Household::unlike(&mut taken, lot, family, random);
            if let Some(name) = &lot.name {
                household.title = format!("{name}\n{}", household.head());
                household.name = name.clone();
            }
            if let Some(street) = lot.street
                && let Some(name) = &plan.streets()[street].name
            {
                numbers[street] += 1;
                let addressed = format!("{}\n{} {name}", household.title, numbers[street]);
                if text::fits_a_sign(&addressed) {
                    household.title = addressed;
                }
            }
            households.push(household);
        }

        let dead = dead(&families, random);
        Self { households, epitaphs: epitaphs(&dead), founder: dead[0].0.clone() }
    }
}

impl Household {
    /// One whose head, and whose building's own name, are not `taken`, if a few draws can find it.
    fn unlike(taken: &mut BTreeSet<String>, lot: &Lot, family: &str, random: &mut Stream) -> Self {
        let kind = match &lot.content {
            Content::Kind(kind) => Some(&**kind),
            Content::Custom(_) => None,
        };
        for _ in 0..8 {
            let household = Self::new(kind, lot.kind(), family, random);
            let mut names = vec![household.head()];
            if kind.is_some_and(|kind| !kind.names.is_empty()) {
                names.push(household.name.clone());
            }
            if names.iter().all(|name| !taken.contains(name)) {
                taken.extend(names);
                return household;
            }
        }
        Self::new(kind, lot.kind(), family, random)
    }

    fn new(kind: Option<&Kind>, kind_name: &str, family: &str, random: &mut Stream) -> Self {
        let given_names: Vec<&str> = words(GIVEN_NAMES).choose_multiple(random, 3).copied().collect();
        let trade = kind.and_then(|kind| kind.trades.choose(random).cloned());

        let mut own: Vec<&str> = Vec::new();
        for list in kind.iter().flat_map(|kind| &kind.names) {
            if let Some(word) = list.choose(random) {
                own.push(word);
            }
        }
        let name = if own.is_empty() { capitalised(kind_name) } else { own.join(" ") };

        let head = format!("{} {family}", given_names[0]);
        let title = match kind {
            Some(kind) if kind.is_dwelling() => {
                format!("{head}\n{}", trade.as_deref().map_or(name.clone(), capitalised))
            }
            Some(kind) if !kind.is_yard() || kind.story.as_ref().is_some_and(|it| it.contains("{keeper}")) => {
                format!("{name}\n{head}")
            }
            _ => name.clone(),
        };
        Self { family: family.to_owned(), given_names, trade, name, title }
    }

    /// For a building that is part of no settlement: its household, and epitaphs in case it has graves.
    pub(in crate::construct) fn alone(kind: &Kind, seed: u64) -> (Self, Vec<String>) {
        let random = &mut Draw::Names.stream(seed);
        let families = families(6, random);
        (Self::new(Some(kind), &kind.name, &families[0], random), epitaphs(&dead(&families, random)))
    }

    pub(super) fn head(&self) -> String {
        format!("{} {}", self.given_names[0], self.family)
    }

    /// Puts the people in their house and their goods in its chests. Returns their names.
    pub(in crate::construct) fn move_in(
        &self,
        drawn: &mut Drawn,
        catalogue: &Catalogue,
        biome_type: &str,
        seed: u64,
    ) -> Vec<String> {
        let random = &mut Draw::MovingIn.stream(seed);
        let trade = self.trade.as_deref().map(|name| (name, &catalogue.trades[name]));
        if let Some((_, trade)) = trade {
            mobs::stock_chests(&mut drawn.volume, trade, random);
        }

        let mut names = Vec::new();
        let people = self.given_names.iter().zip(&drawn.free_spots).take(drawn.beds.max(1));
        for (index, (given, pos)) in people.enumerate() {
            let name = format!("{given} {}", self.family);
            let own_trade = if index == 0 { trade } else { None };
            let mut villager = mobs::villager(*pos, &name, own_trade, biome_type);
            if index == 2 {
                mobs::make_a_child(&mut villager);
            }
            drawn.volume.add_entity(villager);
            names.push(name);
        }
        names
    }
}
