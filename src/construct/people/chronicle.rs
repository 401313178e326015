//! A chronicle that tells only of what was built, and says where a visitor can find it.

use std::collections::BTreeMap;

use super::census::{Census, YEAR};
use crate::catalogue::Feature;
use crate::construct::{PlacedLevel, Summary};
use crate::plan::{Content, Gate, Plan, Reason, SquareKind};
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
    let Summary { name, buildings, kinds, streets, .. } = summary;
    let wood = site.materials.woods[0].replace('_', " ");
    let stone = site.materials.stone.replace('_', " ");
    let founder = &census.founder;
    let why = why_here(plan.places()[0].reason);
    let raised = listed(kinds.iter().map(|(kind, count)| counted(*count, kind)).collect());
    let mut chapters = vec![
        format!("The Chronicle of {name}\n\n{YEAR} years ago {founder} {why}, in a land of {wood} and {stone}."),
        format!("They raised {}: {raised}.", counted(buildings.len(), "building")),
    ];

    let works = works(plan, summary);
    if !works.is_empty() {
        chapters.push(works.join(" "));
    }
    if let Some(Gate { at, .. }) = citadel_gate(plan) {
        chapters.push(format!("For safety they raised a citadel.\n\nSee its gate at {} {} {}.", at.x, at.y + 1, at.z));
    }
    for PlacedLevel { door, .. } in summary.levels.iter().filter(|level| level.bounds.max.y < level.door.y) {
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

/// A wall that leaves the first square outside is a citadel's.
fn citadel_gate(plan: &Plan) -> Option<&Gate> {
    if plan.spots.get(plan.places()[0].centre)?.ring > 0 {
        return None;
    }
    plan.walls().iter().flat_map(|wall| &wall.gates).find(|gate| !gate.is_water_gate)
}

/// A sentence for each thing that the founders made besides buildings.
fn works(plan: &Plan, summary: &Summary) -> Vec<String> {
    let mut sentences = Vec::new();
    let floors = summary.buildings.iter().map(|building| building.door.y);
    let climb = floors.clone().max().unwrap_or(0) - floors.min().unwrap_or(0);
    if climb > 3 {
        sentences.push(format!("The highest door stands {climb} blocks above the lowest."));
    }
    if summary.bridges > 0 {
        sentences.push(format!("To cross the water they built {}.", counted(summary.bridges, "bridge")));
    }
    if summary.gates > 0 && citadel_gate(plan).is_none() {
        sentences.push(format!("For safety they walled the town, and left {}.", counted(summary.gates, "gate")));
    }
    if summary.fields > 0 {
        sentences.push(format!("They are fed by {}.", counted(summary.fields, "field")));
    }
    if let Some(quay) = plan.squares().iter().find(|square| square.kind == SquareKind::Quay) {
        sentences.push(format!("Boats land at {}.", quay.name));
    }
    if let Some(end) = plan.features.neighbours.first() {
        sentences.push(format!("A road joins the older village, at {} {}.", end.x, end.z));
    }

    let villages: Vec<String> = plan.places()[1..].iter().map(|place| place.name.clone()).collect();
    if !villages.is_empty() {
        sentences.push(format!("Their children founded {}.", listed(villages)));
    }
    sentences
}

/// How many people there are, and who the largest family is.
fn kin(census: &Census, summary: &Summary) -> Option<String> {
    let mut families: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for building in summary.buildings.iter().filter(|it| !it.residents.is_empty()) {
        families.entry(&census.households[building.lot].family).or_default().push(building.residents[0].clone());
    }
    let people: usize = summary.buildings.iter().map(|building| building.residents.len()).sum();
    let (family, heads) = families.iter().max_by_key(|(_, heads)| heads.len())?;

    let mut chapter = format!("Here live {}, of {}.", counted(people, "villager"), counted(families.len(), "family"));
    if heads.len() > 1 {
        let houses = counted(heads.len(), "house");
        chapter += &format!(" The {family}s have {houses}: {} are cousins.", listed(heads.clone()));
    }
    Some(chapter)
}

/// The story of the first building of each kind that has one, with the coordinates of its door.
fn stories(plan: &Plan, census: &Census) -> Vec<String> {
    let mut told = Vec::new();
    let mut stories = Vec::new();
    for (lot, household) in plan.lots().iter().zip(&census.households) {
        let Content::Kind(kind) = &lot.content else { continue };
        if told.contains(&&kind.name) {
            continue;
        }
        let story = match &kind.story {
            Some(story) => story.clone(),
            None if kind.has(Feature::Graves) => format!("{} lies in the {}.", census.founder, kind.name),
            None => continue,
        };

        let street =
            lot.street.and_then(|it| plan.streets()[it].name.as_ref()).unwrap_or(&plan.districts()[lot.district].name);
        let story =
            story.replace("{name}", &household.name).replace("{keeper}", &household.head()).replace("{street}", street);
        stories.push(format!("{story}\n\nSee it at {} {} {}.", lot.doorstep.x, lot.floor + 1, lot.doorstep.z));
        told.push(&kind.name);
    }
    stories.truncate(MOST_STORIES);
    stories
}
