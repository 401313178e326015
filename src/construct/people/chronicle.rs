//! A chronicle that tells only of what was built, and says where a visitor can find it.

use std::collections::BTreeMap;

use super::census::{Census, YEAR};
use crate::catalogue::Feature;
use crate::construct::{Placed, Summary};
use crate::plan::{Content, Plan, Reason, SquareKind};
use crate::site::Site;

const MOST_STORIES: usize = 24;

fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y').filter(|stem| !stem.ends_with(['a', 'e', 'o', 'u']))) {
        (1, _) => format!("one {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        _ if noun.ends_with('s') => format!("{count} {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

fn listed(items: Vec<String>) -> String {
    match &items[..] {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

fn why_here(reason: Reason) -> &'static str {
    match reason {
        Reason::Bay => "landed here, where boats can lie close to the shore",
        Reason::Ford => "stopped here, where the river can be reached",
        Reason::Hilltop => "climbed this hill, from which all comers can be seen",
        Reason::Marsh => "found firm ground here among the waters",
        Reason::Ledge => "found this ledge, where little else is level",
        Reason::Clearing => "cleared this place in the woods",
        Reason::Plain => "broke this open ground for the plough",
    }
}

/// The chapters of the settlement's book.
pub(in crate::construct) fn chronicle(plan: &Plan, site: &Site, census: &Census, summary: &Summary) -> Vec<String> {
    let Summary { name, buildings, kinds, streets, bridges, gates, fields, .. } = summary;
    let (wood, stone) = (site.materials.woods[0].replace('_', " "), site.materials.stone.replace('_', " "));
    let (founder, why) = (&census.founder, why_here(plan.places[0].reason));
    let mut chapters =
        vec![format!("The Chronicle of {name}\n\n{YEAR} years ago {founder} {why}, in a land of {wood} and {stone}.")];
    let raised = listed(kinds.iter().map(|(kind, count)| counted(*count, kind)).collect());
    chapters.push(format!("They raised {}: {raised}.", counted(buildings.len(), "building")));
    let floors = buildings.iter().map(|building| building.door.y);
    let climb = floors.clone().max().unwrap_or(0) - floors.min().unwrap_or(0);
    let quay = plan.squares.iter().find(|square| square.kind == SquareKind::Quay);
    let villages: Vec<String> = plan.places[1..].iter().map(|place| place.name.clone()).collect();
    // A wall that leaves the first square outside is a citadel's.
    let is_citadel = plan.spots.get(plan.places[0].centre).is_some_and(|spot| spot.ring == 0);
    let citadel = plan.walls.iter().flat_map(|wall| &wall.gates).find(|gate| is_citadel && !gate.is_water_gate);
    let works = [
        (climb > 3).then(|| format!("The highest door stands {climb} blocks above the lowest.")),
        (*bridges > 0).then(|| format!("To cross the water they built {}.", counted(*bridges, "bridge"))),
        (*gates > 0 && citadel.is_none())
            .then(|| format!("For safety they walled the town, and left {}.", counted(*gates, "gate"))),
        (*fields > 0).then(|| format!("They are fed by {}.", counted(*fields, "field"))),
        quay.map(|quay| format!("Boats land at {}.", quay.name)),
        plan.neighbours.first().map(|end| format!("A road joins the older village, at {} {}.", end.x, end.z)),
        (!villages.is_empty()).then(|| format!("Their children founded {}.", listed(villages))),
    ];
    chapters.extend(Some(works.into_iter().flatten().collect::<Vec<_>>().join(" ")).filter(|text| !text.is_empty()));
    chapters.extend(citadel.map(|gate| {
        format!("For safety they raised a citadel.\n\nSee its gate at {} {} {}.", gate.at.x, gate.at.y + 1, gate.at.z)
    }));
    for Placed { door, .. } in summary.levels.iter().filter(|level| level.bounds.max.y < level.door.y) {
        let stairs = format!("Its stairs are at {} {} {}.", door.x, door.y, door.z);
        chapters.push(format!("Under the cathedral lies a crypt, with locked doors and a treasure.\n\n{stairs}"));
    }
    chapters.extend(kin(census, summary));
    chapters.extend(stories(plan, census));
    if !streets.is_empty() {
        chapters.push(format!("Among its streets are {}.", listed(streets.iter().take(12).cloned().collect())));
    }
    chapters
}

/// How many people there are, and who the largest family is.
fn kin(census: &Census, summary: &Summary) -> Option<String> {
    let mut families: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for building in summary.buildings.iter().filter(|it| !it.residents.is_empty()) {
        families.entry(&census.households[building.lot].family).or_default().push(building.residents[0].clone());
    }
    let people: usize = summary.buildings.iter().map(|building| building.residents.len()).sum();
    let (family, heads) = families.iter().max_by_key(|(_, heads)| heads.len())?;
    let cousins = (heads.len() > 1).then(|| {
        format!(" The {family}s have {}: {} are cousins.", counted(heads.len(), "house"), listed(heads.clone()))
    });
    Some(format!(
        "Here live {}, of {}.{}",
        counted(people, "villager"),
        counted(families.len(), "family"),
        cousins.unwrap_or_default()
    ))
}

/// The story of the first building of each kind that has one, with the coordinates of its door.
fn stories(plan: &Plan, census: &Census) -> Vec<String> {
    let (mut told, mut stories) = (Vec::new(), Vec::new());
    for (lot, household) in plan.lots.iter().zip(&census.households) {
        let Content::Kind(kind) = &lot.content else { continue };
        let founder = kind.has(Feature::Graves).then(|| format!("{} lies in the {}.", census.founder, kind.name));
        let Some(story) = kind.story.clone().or(founder).filter(|_| !told.contains(&&kind.name)) else { continue };
        let street =
            lot.street.and_then(|it| plan.streets[it].name.as_ref()).unwrap_or(&plan.districts[lot.district].name);
        let story =
            story.replace("{name}", &household.name).replace("{keeper}", &household.head()).replace("{street}", street);
        stories.push(format!("{story}\n\nSee it at {} {} {}.", lot.doorstep.x, lot.floor + 1, lot.doorstep.z));
        told.push(&kind.name);
    }
    stories.truncate(MOST_STORIES);
    stories
}
