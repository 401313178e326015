//! What visitors of the embedded server may have built: the built-in recipes, up to a size.

use crate::base::source::Source;
use crate::base::{Error, Result};
use crate::generate::{Recipe, Size};
use crate::pipeline::Build;
use crate::server::workshop::{Builder, Order, Product};

pub(super) struct Shipped;

/// Blocks for a settlement, tiles for a level.
const LARGEST_SETTLEMENT: usize = 512;
const LARGEST_LEVEL: usize = 64;

impl Builder for Shipped {
    fn recipes(&self) -> Vec<String> {
        // The `-layout` recipes are for `train`.
        let names = Source::shipped("recipe").into_iter().map(|(name, _)| name.to_owned());
        names.filter(|name| !name.ends_with("-layout")).collect()
    }

    fn styles(&self) -> Vec<String> {
        ["style", "level-style"].into_iter().flat_map(Source::shipped).map(|(name, _)| name.to_owned()).collect()
    }

    fn build(&self, order: &Order) -> Result<Product> {
        let mut recipe = Recipe::read(Source::built_in("recipe", &order.recipe)?)?;
        // A style that a built-in recipe names is never taken from the working folder.
        recipe.merge(order.style.iter().map(|style| ("style".to_owned(), style.as_str().into())).collect());
        let largest = if recipe.get::<String>("builder")?.is_some() { LARGEST_LEVEL } else { LARGEST_SETTLEMENT };
        let size: Option<Size> = order.size.as_deref().map(str::parse).transpose()?;
        if size.is_some_and(|size| size.x.max(size.z) > largest || size.y > Some(LARGEST_LEVEL)) {
            return Err(Error::too_large(format!(
                "the server builds this up to {largest}x{largest}; use `voxwright build` for more"
            )));
        }
        let build = size.into_iter().fold(Build::new(recipe).seed(order.seed), Build::size);
        let terrain = order.terrain.as_deref().map(str::parse).transpose()?;
        let built = terrain.into_iter().fold(build, Build::terrain).run()?;
        let (biome, level) = (built.biome().to_owned(), built.overlays().level);
        Ok(Product { volume: built.volume, path: built.path, steps: built.steps, level, biome })
    }
}
