//! A site as a parcel: its blocks, which are surveyed again, and what a survey cannot tell from them.

use std::sync::Arc;

use crate::base::Result;
use crate::format::nbt::triple;
use crate::format::parcel::{self, Parcel};
use crate::format::volume_parcel::{unwrap, unwrap_bounds, wrap, wrap_bounds};
use crate::site::{Obstacle, Point, Site, Tree};
use crate::voxel::{Compound, Fields, Pos, Tag, compound};

impl Parcel for Site {
    fn to_parcel(&self) -> Result<Vec<u8>> {
        let is_kept_out = |point: &Point| self.column(*point).is_some_and(|it| it.obstacle == Some(Obstacle::KeptOut));
        let kept_out = self.area().points().filter(is_kept_out).flat_map(|point| [point.x, point.z]);
        let sample = |(point, biome): &(Point, String)| compound! { "at" => point.at(0), "biome" => biome.as_str() };
        parcel::seal(compound! {
            "blocks" => wrap(self.blocks()),
            "bounds" => wrap_bounds(self.bounds()),
            "biome" => self.biome(),
            "biomes" => Tag::from_iter(self.biomes.iter().map(sample)),
            "woods" => Tag::from_iter(self.materials.woods.clone()),
            "trees" => Tag::from_iter(self.trees.iter().map(wrap_tree)),
            "kept out" => Tag::IntArray(kept_out.collect()),
        })
    }

    fn from_parcel(bytes: &[u8]) -> Result<Self> {
        parcel::open(bytes, survey_again)
    }
}

/// A leaf that is as near to two trees may go to either, so a survey of turned blocks would not give the same trees.
fn wrap_tree(tree: &Tree) -> Compound {
    let blocks = tree.blocks.iter().flat_map(|pos| <[i32; 3]>::from(*pos));
    compound! { "blocks" => Tag::IntArray(blocks.collect()), "protected" => tree.protected }
}

fn unwrap_tree(tags: &Compound, site: &Site) -> Option<Tree> {
    let Tag::IntArray(numbers) = tags.get("blocks")? else { return None };
    let blocks: Vec<Pos> = numbers.as_chunks::<3>().0.iter().copied().map(Pos::from).collect();
    if blocks.is_empty() || !blocks.iter().all(|pos| site.bounds().contains(*pos)) {
        return None;
    }
    Some(Tree { blocks, protected: tags.int("protected")? != 0 })
}

fn survey_again(tags: &Compound) -> Option<Site> {
    let mut blocks = unwrap(tags.child("blocks")?)?;
    blocks.pack();

    // The sky over made ground belongs to the site, but not to its blocks.
    let mut with_sky = blocks.clone();
    with_sky.include(unwrap_bounds(tags.child("bounds")?)?);
    let mut site = Site::survey(with_sky, tags.text("biome")).ok()?;
    if site.blocks.data_version == blocks.data_version {
        site.blocks = Arc::new(blocks);
    }

    for sample in tags.children("biomes") {
        site.biomes.push((Point::of(triple(sample.get("at"))?), sample.text("biome")?.to_owned()));
    }

    let trees: Option<Vec<Tree>> = tags.children("trees").map(|tree| unwrap_tree(tree, &site)).collect();
    site.trees = trees?.into();

    let woods: Vec<String> = tags.items("woods").iter().filter_map(Tag::as_str).map(str::to_owned).collect();
    if !woods.is_empty() {
        site.materials.woods = woods;
    }
    let Tag::IntArray(kept_out) = tags.get("kept out")? else { return None };
    let points = kept_out.as_chunks().0.iter().map(|&[x, z]| Point::new(x, z));
    Some(site.fenced(points.filter(|point| site.column(*point).is_some())))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::site::Terrain;
    use crate::world::survey::biome_points;

    #[test]
    fn biomes_and_fences_come_back() {
        let site = Site::terrain(Terrain::Hills, [48, 32], 3).unwrap();
        let named = |point: Point| (point, if point.x < 12 { "desert" } else { "taiga" }.to_owned());
        let site = site.clone().with_biomes(biome_points(&site).into_iter().map(named)).fenced([Point::new(5, 6)]);

        let back = Site::from_parcel(&site.to_parcel().unwrap()).unwrap();
        assert_eq!((back.bounds(), back.blocks().bounds()), (site.bounds(), site.blocks().bounds()));
        assert_eq!(back.biome(), "taiga");
        for point in site.area().points() {
            let all_about = |site: &Site| format!("{:?} in {}", site.column(point), site.biome_at(point));
            assert_eq!(all_about(&back), all_about(&site));
        }
    }
}
