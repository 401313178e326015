//! The styles of a settlement: one for the whole site, or one for each of its biomes. A place is all of one style.

use std::collections::BTreeMap;

use crate::base::Result;
use crate::base::source::Source;
use crate::catalogue::Style;
use crate::plan::{Lot, Place, Plan};
use crate::site::{Field, Point, Rect, Site};

/// Styles change on a grid of this many columns.
const PATCH: i32 = 16;

pub(crate) struct Kit {
    /// The style of the commonest biome comes first.
    pub(crate) styles: Vec<Style>,
    patches: Field<usize>,
}

fn patch_of(point: Point) -> Point {
    Point::new(point.x.div_euclid(PATCH), point.z.div_euclid(PATCH))
}

impl Kit {
    /// With no style `chosen`, each biome gets the one that suits it.
    pub(crate) fn new(site: &Site, chosen: Option<&Source>) -> Result<Self> {
        let area = site.area();
        let mut patches = Field::from_fn(Rect { min: patch_of(area.min), max: patch_of(area.max) }, |_| 0);
        if let Some(source) = chosen {
            return Ok(Self { styles: vec![Style::load(source, Some(&site.materials))?], patches });
        }

        let mut sources = vec![Style::for_biome(site.biome())?];
        let mut index_of_biome = BTreeMap::from([(site.biome(), 0)]);
        for patch in patches.rect().points() {
            let biome = site.biome_at(Point::new(patch.x * PATCH + PATCH / 2, patch.z * PATCH + PATCH / 2));
            if !index_of_biome.contains_key(biome) {
                let source = Style::for_biome(biome)?;
                let index = sources.iter().position(|it| *it == source).unwrap_or(sources.len());
                if index == sources.len() {
                    sources.push(source);
                }
                index_of_biome.insert(biome, index);
            }
            patches[patch] = index_of_biome[biome];
        }

        let styles = sources.iter().map(|source| Style::load(source, Some(&site.materials))).collect::<Result<_>>()?;
        Ok(Self { styles, patches })
    }

    /// An index into `styles`.
    pub(crate) fn index_at(&self, point: Point) -> usize {
        self.patches[self.patches.rect().nearest(patch_of(point))]
    }

    /// An index into `styles`. The settlement has that of the commonest biome, whose culture it is.
    pub(super) fn index_of(&self, places: &[Place], place: usize) -> usize {
        if place == 0 { 0 } else { self.index_at(places[place].centre) }
    }

    pub(super) fn style_of(&self, plan: &Plan, lot: &Lot) -> &Style {
        &self.styles[self.index_of(plan.places(), plan.districts()[lot.district].place)]
    }
}
