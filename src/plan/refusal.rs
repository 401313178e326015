//! Why nothing could be built on a site, in words that say what to change.

use crate::base::Error;
use crate::site::{Column, Lay, Obstacle, Site};

/// A cottage, with the margin that is kept along the site's edge.
const NARROWEST: i32 = 9;
/// In less than this each way, a square and its roads leave no room for a house.
const SMALLEST: i32 = 20;
/// A smaller share of the site is not worth naming.
const LEAST_PERCENT: usize = 10;

/// What is wrong with a column, if anything.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Hindrance {
    NoGround,
    LowTop,
    Water,
    Obstacle,
    Trees,
    Steep,
}

impl Hindrance {
    const ALL: [Self; 6] = [Self::NoGround, Self::LowTop, Self::Water, Self::Obstacle, Self::Trees, Self::Steep];

    fn of(column: Column, top: i32) -> Option<Self> {
        if column.obstacle == Some(Obstacle::Void) {
            Some(Self::NoGround)
        } else if top + 1 < column.surface + Lay::HEADROOM {
            Some(Self::LowTop)
        } else if column.is_wet() {
            Some(Self::Water)
        } else if column.obstacle.is_some() {
            Some(Self::Obstacle)
        } else if column.ceiling < column.surface + Lay::HEADROOM {
            Some(Self::Trees)
        } else if column.slope > 0.5 {
            Some(Self::Steep)
        } else {
            None
        }
    }

    fn in_words(self) -> String {
        match self {
            Self::NoGround => "has no ground within the box's height".to_owned(),
            Self::LowTop => format!("has less than the height of {} blocks that a house needs", Lay::HEADROOM - 1),
            Self::Water => "is water".to_owned(),
            Self::Obstacle => "is built on, hollow or lava".to_owned(),
            Self::Trees => "is under trees that reach beyond the box".to_owned(),
            Self::Steep => "is steep".to_owned(),
        }
    }

    fn remedy(self) -> &'static str {
        match self {
            Self::NoGround | Self::LowTop => "Give it more height, from below the ground to 30 blocks above it",
            Self::Water | Self::Obstacle => "Choose a box with more open land",
            Self::Trees | Self::Steep => "Choose a larger or flatter box",
        }
    }
}

pub(super) fn nowhere_to_build(site: &Site) -> Error {
    Error::impossible(format!("there is nowhere to build in {}: {}", site.bounds, cause(site)))
}

fn cause(site: &Site) -> String {
    let (width, depth) = (site.area().width(), site.area().depth());
    if width.min(depth) < NARROWEST {
        let narrow = width.min(depth);
        return format!("its width is {narrow}, and a house needs {NARROWEST} blocks each way. Give a larger size");
    }

    let (columns, top) = (site.columns.values(), site.bounds.max.y);
    let mut shares = Vec::new();
    for hindrance in Hindrance::ALL {
        let count = columns.iter().filter(|column| Hindrance::of(**column, top) == Some(hindrance)).count();
        shares.push((100 * count / columns.len(), hindrance));
    }
    shares.retain(|(percent, _)| *percent >= LEAST_PERCENT);
    shares.sort_by_key(|(percent, _)| std::cmp::Reverse(*percent));

    let causes: Vec<String> = shares.iter().map(|(percent, it)| format!("{percent}% {}", it.in_words())).collect();
    match shares.first() {
        Some((_, chief)) if width.min(depth) >= SMALLEST => format!("{}. {}", causes.join(", "), chief.remedy()),
        Some(_) => format!("its width is only {}, and {}. Give a larger size", width.min(depth), causes.join(", ")),
        None => format!(
            "a width of {width}x{depth} and a height of {} leave no room for any of its buildings. Give a larger size",
            site.bounds.size().y
        ),
    }
}
