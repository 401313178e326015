//! Names for places, districts, squares and streets, each after something that is there.

use std::collections::BTreeSet;

use rand::seq::SliceRandom;

use super::planner::Planner;
use super::{Content, Purpose, Rank, Reason, SquareKind, Street, StretchKind};
use crate::base::seed::{self, Stream};
use crate::site::Point;

const STEMS: &str = "Alder Ash Barrow Bram Cold Elder Fern Hart Hazel Heron Lark Marl Nether Otter Raven Rush Thorn Wil Wren \
    Yarrow Brack Crow Dun Gold Haw Ling Mere Rook Sedge Stan Swan Wither";
const STREET_WORDS: &str = "High Low Long Old New Green Bell Well Crook Lantern Cart Goose Salt Plough Bramble Moss Hollow Cross \
    Candle Cooper Dyer Glover Honey Hen Kettle Malt Nettle Oat Pepper Pie Rope Sheep Silver Sparrow Thimble Turnip Wain Wool";
/// A shorter street has no name.
const SHORTEST_NAMED: usize = 14;

fn shuffled(words: &'static str, random: &mut Stream) -> Vec<&'static str> {
    let mut words: Vec<&str> = words.split_whitespace().collect();
    words.shuffle(random);
    words
}

pub(crate) fn capitalised(words: &str) -> String {
    let capital = |word: &str| word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect();
    words.split(' ').map(capital).collect::<Vec<String>>().join(" ")
}

fn compass(from: Point, to: Point) -> String {
    capitalised(from.towards(to).name())
}

/// Hands out each name once.
#[derive(Default)]
struct Register(BTreeSet<String>);

impl Register {
    fn first_free(&mut self, names: impl IntoIterator<Item = String>) -> Option<String> {
        names.into_iter().find(|name| self.0.insert(name.clone()))
    }
}

impl Planner<'_> {
    pub(super) fn name_all(&mut self) {
        let (random, mut register) = (&mut seed::stream(self.brief.seed, &[5]), Register::default());
        for (place, stem) in self.places.iter_mut().zip(shuffled(STEMS, random).into_iter().cycle()) {
            let endings = match place.reason {
                Reason::Bay => "haven mouth strand port",
                Reason::Ford => "ford bridge brook wade",
                Reason::Hilltop => "don bury combe hoe",
                Reason::Marsh => "fen marsh ey moor",
                Reason::Ledge => "fell crag scar cliff",
                Reason::Clearing => "ley hurst holt shaw",
                Reason::Plain => "ton field stead wick",
            };
            let names = shuffled(endings, random).into_iter().map(|ending| format!("{stem}{ending}"));
            place.name = register.first_free(names).unwrap_or_else(|| format!("Little {stem}"));
        }
        if let Some(name) = &self.brief.root.settlement.name {
            self.places[0].name = name.clone();
        }
        for district in &mut self.districts {
            let place = &self.places[district.place];
            let side = compass(place.centre, district.heart);
            let (own, ending) = match district.purpose {
                Purpose::Centre => ("Old Town".to_owned(), "Ward"),
                Purpose::Harbour if district.place == 0 => ("The Wharves".to_owned(), "Wharf"),
                Purpose::Harbour => (format!("{} Landing", place.name), "Landing"),
                Purpose::Castle => ("Castle Ward".to_owned(), "Ward"),
                Purpose::Craft => ("Wrights' Quarter".to_owned(), "Yards"),
                Purpose::Residential => (format!("{side} End"), "Green"),
                Purpose::Farmland => (format!("{side} Fields"), "Acres"),
                Purpose::Hamlet => {
                    district.name = place.name.clone();
                    continue;
                }
            };
            let others = shuffled(STEMS, random).into_iter().map(|stem| format!("{stem} {ending}"));
            district.name = register.first_free([own.clone()].into_iter().chain(others)).unwrap_or(own);
        }
        for square in &mut self.squares {
            let (own, ending) = match square.kind {
                SquareKind::Market => ("Market Square", "Market"),
                SquareKind::Well => ("Well Court", "Court"),
                SquareKind::Quay => ("Town Quay", "Quay"),
            };
            let others = shuffled(STREET_WORDS, random).into_iter().map(|word| format!("{word} {ending}"));
            square.name = register.first_free([own.to_owned()].into_iter().chain(others)).unwrap_or(own.to_owned());
        }
        for index in 0..self.streets.len() {
            let street = &self.streets[index];
            if street.rank > Rank::Path && street.course.len() >= SHORTEST_NAMED {
                let (fitting, endings) =
                    (self.fitting_names(street), shuffled("Street Lane Row Way Walk Close", random));
                let words = shuffled(STREET_WORDS, random);
                let others = endings.iter().flat_map(|ending| words.iter().map(move |word| format!("{word} {ending}")));
                let rarer =
                    STEMS.split_whitespace().flat_map(|stem| endings.iter().map(move |it| format!("{stem} {it}")));
                self.streets[index].name = register.first_free(fitting.into_iter().chain(others).chain(rarer));
            }
        }
        let named = self.streets.iter().enumerate().filter(|(_, street)| street.name.is_some());
        let marks: Vec<(usize, Point)> = named
            .flat_map(|(index, it)| it.course.iter().step_by(3).map(move |pos| (index, Point::of(*pos))))
            .collect();
        for lot in &mut self.lots {
            let distance =
                |(_, mark): &&(usize, Point)| (mark.x - lot.doorstep.x).pow(2) + (mark.z - lot.doorstep.z).pow(2);
            lot.street = marks.iter().min_by_key(distance).map(|(index, _)| *index);
        }
    }

    /// Names after where a street leads, what it crosses, and what stands on it.
    fn fitting_names(&self, street: &Street) -> Vec<String> {
        let ends = [street.course[0], street.course[street.course.len() - 1]].map(Point::of);
        let has = |kind| street.stretches.iter().any(|stretch| stretch.kind == kind);
        let mut names = Vec::new();
        if street.rank == Rank::Road {
            let village = self.places.iter().skip(1).find(|place| place.centre.distance(ends[0]) < 16.0);
            names.push(format!("{} Road", village.map_or_else(|| compass(ends[0], ends[1]), |it| it.name.clone())));
            names.push(format!("Old {} Road", compass(ends[0], ends[1])));
        }
        names.extend(has(StretchKind::Bridge).then(|| "Bridge Street".to_owned()));
        names.extend(has(StretchKind::Boardwalk).then(|| "Plank Walk".to_owned()));
        names.extend(has(StretchKind::Steps).then(|| "Steep Hill".to_owned()));
        let is_near = |door: Point| {
            door.distance(ends[0]) < street.course.len() as f32
                && street.course.iter().any(|pos| Point::of(*pos).distance(door) < 5.0)
        };
        for lot in self.lots.iter().filter(|lot| is_near(lot.doorstep)) {
            if let Content::Kind(kind) = &lot.content {
                names.extend(
                    (!kind.is_dwelling() && !kind.name.contains(' '))
                        .then(|| format!("{} Lane", capitalised(&kind.name))),
                );
            }
        }
        names
    }
}
