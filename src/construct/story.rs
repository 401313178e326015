//! Names, and a chronicle that tells only what was really built.

use std::collections::{BTreeMap, BTreeSet};

use rand::seq::IndexedRandom;

use super::Kit;
use super::siting::{Design, Plot};
use crate::base::seed::{self, Stream};
use crate::generate::plan::Plan;
use crate::site::{Point, Site};

fn pick(words: &'static str, random: &mut Stream) -> &'static str {
    words.split(' ').collect::<Vec<_>>().choose(random).copied().unwrap_or_default()
}

fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// What the land is like: the endings of names that suit it, and a phrase for it.
fn setting(site: &Site) -> (&'static str, &'static str) {
    let wet =
        site.area().points().filter(|point| site.columns[*point].is_wet()).count() as f32 / site.area().area() as f32;
    let (low, high) = site.relief(site.area());
    match () {
        () if wet > 0.16 => ("haven mouth strand port", "by the open water"),
        () if wet > 0.02 => ("ford bridge brook wade", "at the water's edge"),
        () if site.biome.contains("desert") => ("wells sands rest", "among the dunes"),
        () if high - low > 30 => ("fell crag scar peak", "under the heights"),
        () if high - low > 8 => ("hurst combe down dale", "in the hills"),
        () => ("ton field stead wick", "on level ground"),
    }
}

pub(super) fn settlement_name(site: &Site, seed: u64) -> String {
    let random = &mut seed::stream(seed, &[5]);
    let stems = "Alder Ash Barrow Bram Cold Elder Fern Hart Hazel Heron Lark Marl Nether Otter Raven Rush Thorn Wil Wren Yarrow";
    format!("{}{}", pick(stems, random), pick(setting(site).0, random))
}

/// Names for the junctions where streets meet, each after the trade nearest to it.
pub(super) fn street_names(plan: &Plan, plots: &[Plot], kit: &Kit, seed: u64) -> Vec<(Point, String)> {
    const APART: f32 = 26.0;
    let mut degrees: BTreeMap<Point, usize> = BTreeMap::new();
    plan.streets.iter().flat_map(|street| street.ends).for_each(|end| *degrees.entry(end).or_default() += 1);
    let mut junctions: Vec<(Point, usize)> = degrees.into_iter().collect();
    junctions.sort_by_key(|(point, degree)| (*degree < 3, point.distance(plan.centre) as i32));
    let (mut named, mut used): (Vec<(Point, String)>, BTreeSet<String>) = Default::default();
    for (point, _) in junctions {
        if named.iter().rev().any(|(other, _)| other.distance(point) < APART) {
            continue;
        }
        let random = &mut seed::stream(seed, &point.key());
        let nearest = plots.iter().min_by_key(|plot| plot.doorstep.distance(point) as i32);
        let Some(plot) = nearest.filter(|plot| plot.doorstep.distance(point) < APART) else { continue };
        let trade = if let Design::Drawn { trade, .. } = plot.design {
            kit.catalogue.trades[trade].street.as_str()
        } else {
            "High"
        };
        let mut name = format!("{trade} {}", pick("Street Lane Row Way Walk Close", random));
        for _ in 0..8 {
            if used.contains(&name) {
                let stem = pick(
                    "High Low Long Old New Green Bell Well Crook Lantern Cart Goose Salt Plough Bramble Moss Hollow Cross",
                    random,
                );
                name = format!("{stem} {}", pick("Street Lane Row Way Walk Close Road Yard End Rise", random));
            }
        }
        used.insert(name.clone());
        named.push((point, name));
    }
    named
}

/// The words on each building's sign: its name or its trade, and its address.
pub(super) fn titles(plots: &[Plot], streets: &[(Point, String)]) -> Vec<String> {
    let mut numbers = vec![0; streets.len()];
    let title = |plot: &Plot| {
        let random = &mut seed::stream(plot.seed, &[6]);
        let name = match (&plot.design, plot.kind_name()) {
            (_, "inn") => format!(
                "The {} {}",
                pick("Gilded Drowsy Crooked Merry Silver Green", random),
                pick("Stag Kettle Goose Lantern Plough Fox", random)
            ),
            (Design::Drawn { trade, .. }, "cottage" | "town house") => capitalised(trade),
            (_, kind) => capitalised(kind),
        };
        match (0..streets.len()).min_by_key(|street| streets[*street].0.distance(plot.doorstep) as i32) {
            Some(street) => {
                numbers[street] += 1;
                format!("{name}\n{} {}", numbers[street], streets[street].1)
            }
            None => name,
        }
    };
    plots.iter().map(title).collect()
}

fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("one {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        _ if noun.ends_with("man") => format!("{count} {}", noun.replace("man", "men")),
        _ => format!("{count} {noun}s"),
    }
}

fn listed(items: Vec<String>) -> String {
    match &items[..] {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// The chapters of the settlement's book.
pub(super) fn chronicle(
    site: &Site,
    summary: &super::Summary,
    trades: &BTreeMap<String, usize>,
    farms: usize,
) -> Vec<String> {
    let super::Summary { name, buildings, kinds, streets, bridges, gates, .. } = summary;
    let (wood, stone) = (site.woods[0].replace('_', " "), site.stone.replace('_', " "));
    let mut chapters = vec![format!(
        "The Chronicle of {name}\n\nOur people settled {}, in a land of {wood} and {stone}.",
        setting(site).1
    )];
    let floors = buildings.iter().map(|building| building.door.y);
    let climb = floors.clone().max().unwrap_or(0) - floors.min().unwrap_or(0);
    let raised = listed(kinds.iter().map(|(kind, count)| counted(*count, kind)).collect());
    chapters.push(format!("They raised {}: {raised}.", counted(buildings.len(), "building")));
    let works = [
        (climb > 3).then(|| format!("The highest door stands {climb} blocks above the lowest.")),
        (*bridges > 0).then(|| format!("To cross the water they built {}.", counted(*bridges, "bridge"))),
        (*gates > 0).then(|| format!("For safety they walled the town, and left {}.", counted(*gates, "gate"))),
        (farms > 0).then(|| format!("They are fed by {}.", counted(farms, "farm"))),
    ];
    chapters.extend(Some(works.into_iter().flatten().collect::<Vec<_>>().join(" ")).filter(|text| !text.is_empty()));
    if !trades.is_empty() {
        chapters.push(format!(
            "Here live {}.",
            listed(trades.iter().map(|(trade, count)| counted(*count, trade)).collect())
        ));
    }
    let notable =
        buildings.iter().filter(|building| !matches!(building.kind.as_str(), "cottage" | "town house")).take(12);
    chapters.push(format!(
        "Worth a visit:\n{}",
        notable.map(|building| building.title.replace('\n', ", ")).collect::<Vec<_>>().join("\n")
    ));
    if !streets.is_empty() {
        chapters.push(format!("Among its streets are {}.", listed(streets.iter().take(12).cloned().collect())));
    }
    chapters
}
