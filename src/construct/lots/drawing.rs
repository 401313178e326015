//! The one way from a brief to a building with its people, whether it stands in a settlement or alone.

use std::borrow::Cow;

use crate::base::{Result, seed};
use crate::catalogue::{Kind, Style};
use crate::construct::building::{self, BuildingBrief, Drawn, Ground};
use crate::construct::draws::Draw;
use crate::construct::level::{self, PlacedLevel};
use crate::construct::people::{self, Census, Hosts, Household};
use crate::game::twin;
use crate::plan::level::DrawnLevel;
use crate::plan::{Lot, Plan};
use crate::site::Point;
use crate::voxel::Volume;

/// Dwellings this near the mark of an event may have been built again after it.
const QUARTER: f32 = 26.0;

/// A building in its own coordinates, with what lives or lies in it.
pub(super) struct Drawing {
    pub(super) drawn: Drawn,
    pub(super) residents: Vec<String>,
    /// The words on its sign.
    pub(super) title: String,
    pub(super) maze: Option<PlacedLevel>,
    pub(super) is_users: bool,
}

impl Drawing {
    /// A schematic, or what a user's builder gave.
    pub(super) fn of_users(mut volume: Volume, door: Point, household: &Household, hosts: Hosts) -> Self {
        if !hosts.style.twins.is_empty() {
            volume.map_states(|state| twin::disguised(state, &hosts.style.twins));
        }
        let mut drawn = people::survey(volume, door);
        let (residents, title) = household.lodge(&mut drawn, hosts);
        Self { drawn, residents, title, maze: None, is_users: true }
    }

    pub(super) fn of_brief(brief: &BuildingBrief, household: &Household, maze: Option<&DrawnLevel>) -> Result<Self> {
        let title = brief.title.to_owned();
        if let Some(maze) = maze {
            let (volume, maze) = level::tower(brief, maze)?;
            let drawn = Drawn { volume, door: Point::new(brief.door, 0), ..Drawn::default() };
            return Ok(Self { drawn, residents: Vec::new(), title, maze: Some(maze), is_users: false });
        }

        let mut drawn = building::draw(brief);
        let hosts = Hosts { catalogue: brief.catalogue, style: brief.style, seed: brief.seed };
        let residents = household.move_in(&mut drawn, hosts);
        Ok(Self { drawn, residents, title, maze: None, is_users: false })
    }

    pub(super) fn of_lot(plan: &Plan, index: usize, census: &Census, style: &Style, ground: Ground) -> Result<Self> {
        let (lot, household, catalogue) = (&plan.lots()[index], &census.households[index], &*plan.catalogue);
        if let Some(custom) = &lot.content.custom {
            let hosts = Hosts { catalogue, style, seed: lot.seed };
            return Ok(Self::of_users(custom.volume.clone(), lot.door(), household, hosts));
        }

        let maze = plan.levels.mazes.get(&index);
        let is_lived_in = !lot.is_yard() && maze.is_none();
        let brief = BuildingBrief {
            style,
            catalogue,
            kind: &as_it_stands(plan, lot),
            size: lot.size(),
            door: lot.door().x,
            storeys: lot.storeys,
            headroom: lot.headroom,
            is_round: lot.is_round,
            is_in_a_row: !lot.shared.is_empty(),
            trades: &household.trades,
            title: &household.title(&catalogue.words, is_lived_in, household.trades.first().map(String::as_str)),
            epitaphs: &census.epitaphs,
            seed: lot.seed,
            quarter_seed: seed::derive(plan.seed, &[Draw::Quarter as i64, lot.district as i64]),
            ground,
        };
        Self::of_brief(&brief, household, maze)
    }
}

/// A lot's kind, as its place's wealth and its past have left it.
fn as_it_stands<'a>(plan: &Plan, lot: &'a Lot) -> Cow<'a, Kind> {
    let (catalogue, mut kind) = (&plan.catalogue, Cow::Borrowed(&*lot.content.kind));
    let place = &plan.places()[plan.districts()[lot.district].place];
    if !kind.is_dwelling() {
        return kind;
    }

    let wealth = place.lives_by.as_ref().and_then(|name| catalogue.livelihood(name)).map_or(0.0, |it| it.wealth);
    if !kind.rich && seed::fraction(lot.seed, &[]) < wealth {
        kind.to_mut().rich = true;
    }
    for event in place.events.iter().filter_map(|name| catalogue.event(name)).filter(|it| it.rebuilt.is_some()) {
        let mark = event.leaves.first().and_then(|name| catalogue.built_as(name));
        let is_the_mark = |other: &Lot| mark.is_some_and(|mark| mark.name == other.kind());
        if plan.lots().iter().any(|other| other.doorstep.distance(lot.doorstep) < QUARTER && is_the_mark(other)) {
            kind.to_mut().walls = event.rebuilt;
        }
    }
    kind
}
