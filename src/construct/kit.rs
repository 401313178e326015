//! The styles of a settlement: one for the whole site, or one for each of its biomes.

use crate::base::Result;
use crate::base::source::Source;
use crate::catalogue::Style;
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
        let mut sources = vec![chosen.cloned().map_or_else(|| Style::for_biome(site.biome()), Ok)?];
        let mut known = std::collections::BTreeMap::from([(site.biome(), 0)]);
        for patch in patches.rect().points().filter(|_| chosen.is_none()) {
            let biome = site.biome_at(Point::new(patch.x * PATCH + PATCH / 2, patch.z * PATCH + PATCH / 2));
            if !known.contains_key(biome) {
                let source = Style::for_biome(biome)?;
                let index = sources.iter().position(|it| *it == source).unwrap_or(sources.len());
                sources.extend((index == sources.len()).then_some(source));
                known.insert(biome, index);
            }
            patches[patch] = known[biome];
        }
        let styles = sources.iter().map(|source| Style::load(source, Some(&site.materials))).collect::<Result<_>>()?;
        Ok(Self { styles, patches })
    }

    /// An index into `styles`.
    pub(crate) fn index_at(&self, point: Point) -> usize {
        self.patches[self.patches.rect().nearest(patch_of(point))]
    }

    pub(crate) fn style_at(&self, point: Point) -> &Style {
        &self.styles[self.index_at(point)]
    }
}
