//! Names for places, districts, squares and streets, each after something that is there.

use std::collections::BTreeSet;

use rand::seq::SliceRandom;

use super::draws::Draw;
use super::features::{Content, Features, Rank, Reason, SquareKind, Street, StretchKind};
use crate::base::seed::Stream;
use crate::catalogue::Purpose;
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
struct Register(BTreeSet<String>);

impl Register {
    fn of(features: &Features) -> Self {
        let mut names: BTreeSet<String> = features.streets.iter().filter_map(|it| it.name.clone()).collect();
        names.extend(features.places.iter().map(|it| it.name.clone()));
        names.extend(features.districts.iter().map(|it| it.name.clone()));
        names.extend(features.squares.iter().map(|it| it.name.clone()));
        Self(names)
    }

    fn first_free(&mut self, names: impl IntoIterator<Item = String>) -> Option<String> {
        names.into_iter().find(|name| self.0.insert(name.clone()))
    }

    /// Its `own` name, or else one of the `words` with the `ending`.
    fn own_or(&mut self, own: String, words: Vec<&str>, ending: &str) -> String {
        let others = words.into_iter().map(|word| format!("{word} {ending}"));
        self.first_free([own.clone()].into_iter().chain(others)).unwrap_or(own)
    }
}

/// Names whatever has no name yet.
pub(super) fn give(features: &mut Features, seed: u64) {
    let (random, register) = (&mut Draw::Names.stream(seed, &[]), &mut Register::of(features));
    name_places(features, register, random);
    name_districts(features, register, random);
    name_squares(features, register, random);

    for index in 0..features.streets.len() {
        let street = &features.streets[index];
        if street.name.is_none() && street.rank > Rank::Path && street.course.len() >= SHORTEST_NAMED {
            let endings = shuffled("Street Lane Row Way Walk Close", random);
            let words = shuffled(STREET_WORDS, random);
            let others = endings.iter().flat_map(|ending| words.iter().map(move |word| format!("{word} {ending}")));
            let rarer = STEMS.split_whitespace().flat_map(|stem| endings.iter().map(move |it| format!("{stem} {it}")));
            let names = fitting_names(features, street).into_iter().chain(others).chain(rarer);
            features.streets[index].name = register.first_free(names);
        }
    }
}

fn name_places(features: &mut Features, register: &mut Register, random: &mut Stream) {
    let unnamed = features.places.iter_mut().filter(|place| place.name.is_empty());
    for (place, stem) in unnamed.zip(shuffled(STEMS, random).into_iter().cycle()) {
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
}

fn name_districts(features: &mut Features, register: &mut Register, random: &mut Stream) {
    for district in features.districts.iter_mut().filter(|district| district.name.is_empty()) {
        let place = &features.places[district.place];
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
        district.name = register.own_or(own, shuffled(STEMS, random), ending);
    }
}

fn name_squares(features: &mut Features, register: &mut Register, random: &mut Stream) {
    for square in features.squares.iter_mut().filter(|square| square.name.is_empty()) {
        let (own, ending) = match square.kind {
            SquareKind::Market => ("Market Square", "Market"),
            SquareKind::Well => ("Well Court", "Court"),
            SquareKind::Quay => ("Town Quay", "Quay"),
        };
        square.name = register.own_or(own.to_owned(), shuffled(STREET_WORDS, random), ending);
    }
}

/// Names after where a street leads, what it crosses, and what stands on it.
fn fitting_names(features: &Features, street: &Street) -> Vec<String> {
    let [start, end] = [street.course[0], street.course[street.course.len() - 1]].map(Point::of);
    let mut names = Vec::new();
    if street.rank == Rank::Road {
        let village = features.places.iter().skip(1).find(|place| place.centre.distance(start) < 16.0);
        names.push(format!("{} Road", village.map_or_else(|| compass(start, end), |it| it.name.clone())));
        names.push(format!("Old {} Road", compass(start, end)));
    }

    let after_stretches = [
        (StretchKind::Bridge, "Bridge Street"),
        (StretchKind::Boardwalk, "Plank Walk"),
        (StretchKind::Steps, "Steep Hill"),
    ];
    for (kind, name) in after_stretches {
        if street.stretches.iter().any(|stretch| stretch.kind == kind) {
            names.push(name.to_owned());
        }
    }

    let is_near = |door: Point| {
        door.distance(start) < street.course.len() as f32
            && street.course.iter().any(|pos| Point::of(*pos).distance(door) < 5.0)
    };
    for lot in &features.lots {
        if let Content::Kind(kind) = &lot.content
            && !kind.is_dwelling()
            && !kind.name.contains(' ')
            && is_near(lot.doorstep)
        {
            names.push(format!("{} Lane", capitalised(&kind.name)));
        }
    }
    names
}
