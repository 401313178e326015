//! What the land around a place offers to live by.

use serde::{Deserialize, Serialize};

use super::{Column, Point, Site, Water};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Offer {
    /// Ore in high or broken ground.
    Ore,
    /// Faces of rock.
    Stone,
    Timber,
    /// A river, a lake or a sea.
    Fish,
    /// Wide water that leads out of the site.
    Sea,
    /// A river with land on both sides.
    River,
    /// Open, rolling ground.
    Pasture,
    /// Open, level ground that is neither snow nor rock.
    Soil,
    /// Slopes with no snow.
    Sun,
    /// Ground that rises well above the place.
    Summit,
    /// A structure in which enemies spawn.
    Threat,
}

/// How much there is of each offer, from 0 to 1.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Offers([f32; 11]);

/// About this many columns are looked at along each axis.
const SAMPLES: i32 = 28;
/// A threat this far beyond a place's country is still its concern.
const FEARED: f32 = 70.0;

impl Offers {
    /// Within `radius` of a place's centre.
    pub(crate) fn around(site: &Site, centre: Point, radius: f32) -> Self {
        let stride = (2 * radius as i32 / SAMPLES).max(1);
        let points = Point::default().disc(radius / stride as f32).map(|it| centre.plus(it.x * stride, it.z * stride));
        let columns: Vec<(Point, Column)> = points.filter_map(|point| Some((point, site.column(point)?))).collect();

        // A share of the columns, of which `plenty` is as good as all.
        let share = |plenty: f32, has: &dyn Fn(Point, Column) -> bool| {
            let count = columns.iter().filter(|(point, column)| has(*point, *column)).count();
            (count as f32 / columns.len().max(1) as f32 / plenty).min(1.0)
        };
        let is_open = |it: Column| !it.is_wet() && !it.is_wooded && it.obstacle.is_none();
        let is_green = |point: Point| site.soil(point).is_some_and(|soil| soil.short_name() == "grass_block");
        let is_rock = |point: Point| site.soil(point).is_some_and(|soil| is_rock(soil.short_name()));

        // Vines grow on clay and sand, but nothing does on stone.
        let is_barren =
            |point: Point| is_rock(point) && site.soil(point).is_some_and(|it| !it.name().ends_with("terracotta"));

        let home = site.column(centre).map_or(0, |column| column.surface);
        let rise = columns.iter().map(|(_, column)| column.ground - home).max().unwrap_or(0) as f32;
        let is_threatened = site.threats.iter().any(|threat| threat.at.distance(centre) < radius + FEARED);

        Self([
            share(0.3, &|_, it| it.slope > 0.45 && !it.is_wet()) * (0.55 + 0.45 * site.ore_richness),
            share(0.25, &|point, it| !it.is_wet() && (it.slope > 0.9 || is_rock(point))),
            share(0.55, &|_, it| it.is_wooded),
            share(0.35, &|_, it| matches!(it.water, Some(Water::River | Water::Sea))),
            share(0.3, &|_, it| it.water == Some(Water::Sea) && it.leads_out && !it.is_snowy),
            share(0.1, &|_, it| it.water == Some(Water::River)),
            share(0.5, &|point, it| is_open(it) && (0.08..0.5).contains(&it.slope) && (is_green(point) || it.is_snowy)),
            share(0.35, &|point, it| is_open(it) && it.slope < 0.2 && !it.is_snowy && !is_rock(point)),
            share(0.4, &|point, it| {
                is_open(it) && (0.2..0.62).contains(&it.slope) && !it.is_snowy && !is_barren(point)
            }),
            ((rise - 7.0) / 22.0).clamp(0.0, 1.0),
            if is_threatened { 1.0 } else { 0.0 },
        ])
    }

    pub(crate) fn of(self, offer: Offer) -> f32 {
        self.0[offer as usize]
    }

    /// Whether there is enough of it to count, if anything is needed.
    pub(crate) fn meet(self, need: Option<Offer>) -> bool {
        const ENOUGH: f32 = 0.25;
        need.is_none_or(|offer| self.of(offer) >= ENOUGH)
    }
}

fn is_rock(name: &str) -> bool {
    matches!(name, "stone" | "andesite" | "granite" | "diorite" | "calcite" | "tuff" | "sandstone")
        || name.ends_with("terracotta")
}
