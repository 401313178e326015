//! What visitors of the embedded server may have built: the built-in recipes, up to a size.

use std::sync::LazyLock;

use crate::base::source::Source;
use crate::base::{Error, Progress, Result};
use crate::generate::{Recipe, Size};
use crate::pipeline::Build;
use crate::server::workshop::{Builder, Offer, Order, Product};
use crate::view::page::Overlays;

pub(super) struct Shipped;

/// Blocks for a settlement, tiles for a level.
const LARGEST_SETTLEMENT: usize = 512;
const LARGEST_LEVEL: usize = 64;
/// For what is generated block by block in three dimensions, as HWFC's hamlets are: 128x8x128.
const MOST_SOLID_CELLS: usize = 1 << 17;

/// The most along x and z. A recipe's own size is always allowed.
fn largest(recipe: &Recipe) -> Result<[usize; 2]> {
    let side = if recipe.get::<String>("builder")?.is_some() { LARGEST_LEVEL } else { LARGEST_SETTLEMENT };
    Ok(recipe.get::<Size>("size")?.map_or([side; 2], |usual| [usual.x.max(side), usual.z.max(side)]))
}

fn check_size(recipe: &Recipe, size: Size) -> Result<()> {
    let refusal = |limit: String| {
        Err(Error::too_large(format!("the server builds this up to {limit}; use `voxwright build` for more")))
    };

    let is_level = recipe.get::<String>("builder")?.is_some();
    let [most_x, most_z] = largest(recipe)?;
    if size.x > most_x || size.z > most_z || size.y > Some(LARGEST_LEVEL) {
        return refusal(format!("{most_x}x{most_z}"));
    }

    let is_block_by_block = !is_level && recipe.get::<Size>("tile_size")?.is_none();
    let usual_height = recipe.get::<Size>("size")?.and_then(|usual| usual.y).unwrap_or(1);
    let [width, height, depth] = size.or_height(usual_height);
    if is_block_by_block && height > 1 && width * height * depth > MOST_SOLID_CELLS {
        return refusal(format!("{MOST_SOLID_CELLS} cells in three dimensions, such as 128x8x128"));
    }
    Ok(())
}

fn offer(name: &str) -> Result<Offer> {
    let recipe = Recipe::read(Source::built_in("recipe", name)?)?;
    let is_level = recipe.get::<String>("builder")?.is_some();
    let styles = Source::shipped(if is_level { "level-style" } else { "style" });
    let size = recipe.get::<String>("size")?;

    let is_solid = size.as_ref().is_some_and(|size| size.matches('x').count() == 2);
    let [most_x, most_z] = largest(&recipe)?;
    let largest = match (is_level, is_solid) {
        (true, true) => format!("{most_x}x{LARGEST_LEVEL}x{most_z}"),
        (false, true) => "128x8x128".to_owned(),
        (_, false) => format!("{most_x}x{most_z}"),
    };
    let styles = styles.into_iter().map(|(name, _)| name.to_owned()).collect();
    Ok(Offer { name: name.to_owned(), styles, size, largest, ground: Build::new(recipe).takes_ground()? })
}

impl Builder for Shipped {
    fn recipes(&self) -> Vec<String> {
        // The `-layout` recipes are for `train`.
        let names = Source::shipped("recipe").into_iter().map(|(name, _)| name.to_owned());
        names.filter(|name| !name.ends_with("-layout")).collect()
    }

    fn offers(&self) -> Vec<Offer> {
        static OFFERS: LazyLock<Vec<Offer>> =
            LazyLock::new(|| Shipped.recipes().iter().filter_map(|name| offer(name).ok()).collect());
        OFFERS.clone()
    }

    fn build(&self, order: &Order, progress: &dyn Progress) -> Result<Product> {
        let mut recipe = Recipe::read(Source::built_in("recipe", &order.recipe)?)?;
        // A style that a built-in recipe names is never taken from the working folder.
        recipe.merge(order.style.iter().map(|style| ("style".to_owned(), style.as_str().into())).collect());
        let size: Option<Size> = order.size.as_deref().map(str::parse).transpose()?;
        if let Some(size) = size {
            check_size(&recipe, size)?;
        }

        let mut build = Build::new(recipe).seed(order.seed);
        if let Some(size) = size {
            build = build.size(size);
        }
        if let Some(terrain) = &order.terrain {
            build = build.terrain(terrain.parse()?);
        }

        let built = build.run_with(progress)?;
        let Overlays { level, biome, entrances, .. } = built.overlays();
        let biome = biome.to_owned();
        Ok(Product { volume: built.volume, path: built.path, steps: built.steps, level, biome, entrances })
    }
}
