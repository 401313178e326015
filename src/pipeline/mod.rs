//! From a recipe to blocks in one call. `stages` has the three stages of a settlement, `building` single buildings,
//! and `grounded` a level on ground. Each gives back a `built` with its `report`. `in_world` surveys, builds and places.
//! `worldgen` makes a datapack instead, and `assembled` shows what one comes to.
//! `training` trains a recipe's generator, and `trials` judges a network by its plans.

mod assembled;
mod building;
mod built;
mod grounded;
mod in_world;
mod report;
mod stages;
mod training;
mod trials;
mod worldgen;

use std::sync::Arc;

use crate::base::source::Source;
use crate::base::{Error, Progress, Result, Silent};
use crate::catalogue::Style;
use crate::construct::assembly;
use crate::construct::level::Level;
use crate::generate::mchamr::{self, Generators, Node};
use crate::generate::{Generator, Layout, Recipe, Size};
use crate::plan::PlanFile;
use crate::site::{Site, Terrain};
use crate::voxel::Volume;
pub use assembled::Assembled;
pub use built::Built;
pub use in_world::Delivered;
use report::{Report, Subject};
pub(crate) use training::train;

/// A build to make.
///
/// ```
/// use voxwright::{Build, Terrain, generate::Recipe};
///
/// let town = Build::new(Recipe::open("town")?).seed(7).size("64x64".parse()?).terrain(Terrain::Hills).run()?;
/// assert!(town.volume.block_count() > 10_000);
/// # Ok::<(), voxwright::Error>(())
/// ```
#[derive(Clone)]
pub struct Build {
    recipe: Recipe,
    seed: u64,
    size: Option<Size>,
    style: Option<String>,
    ground: Option<Ground>,
    generators: Generators,
    plan_file: Option<PlanFile>,
}

#[derive(Clone)]
enum Ground {
    Made(Terrain),
    Read { blocks: Arc<Volume>, biome: Option<String> },
    Surveyed(Site),
}

const MOST_BLOCKS: u64 = 1 << 31;

impl Build {
    /// With seed 0, and the recipe's own size and style, on flat ground.
    pub fn new(recipe: Recipe) -> Self {
        Self { recipe, seed: 0, size: None, style: None, ground: None, generators: Generators::new(), plan_file: None }
    }

    /// The same recipe, seed and version of voxwright always give the same blocks.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// In blocks for a settlement, in tiles for `wfc` and the mazes.
    pub fn size(self, size: Size) -> Self {
        Self { size: Some(size), ..self }
    }

    /// A built-in style, a style file, or `auto` to pick by biome.
    pub fn style(self, style: impl Into<String>) -> Self {
        Self { style: Some(style.into()), ..self }
    }

    /// Builds on ground made from the seed.
    pub fn terrain(self, terrain: Terrain) -> Self {
        Self { ground: Some(Ground::Made(terrain)), ..self }
    }

    /// Builds on these blocks, within their bounds. With no biome, one is guessed from the surface.
    pub fn on(self, blocks: Volume, biome: Option<String>) -> Self {
        Self { ground: Some(Ground::Read { blocks: Arc::new(blocks), biome }), ..self }
    }

    /// Builds on ground that has been surveyed, so that many builds share one survey.
    pub fn site(self, site: Site) -> Self {
        Self { ground: Some(Ground::Surveyed(site)), ..self }
    }

    /// Lets recipes, at any depth of the tree, say `generator = "<name>"`.
    pub fn generator(mut self, name: impl Into<String>, generator: impl Generator + 'static) -> Self {
        self.generators.insert(name.into(), Arc::new(generator));
        self
    }

    /// Builds a plan that voxwright wrote as it stands, or completes a sketch.
    ///
    /// A plan of ours gives its own blocks again with its own [`PlanFile::seed`], ground and style. Made ground takes
    /// the plan's size, unless another is given.
    pub fn with_plan(self, plan: PlanFile) -> Self {
        Self { plan_file: Some(plan), ..self }
    }

    /// Generates and builds.
    pub fn run(&self) -> Result<Built> {
        self.run_with(&Silent)
    }

    /// As [`Self::run`], telling `progress` and stopping if it asks.
    pub fn run_with(&self, progress: &dyn Progress) -> Result<Built> {
        if self.plan_file.is_some() {
            return self.construct_with(&self.plan_anywhere(&self.settlement()?, progress)?, |_| Ok(None), progress);
        }
        if self.recipe.generator().is_ok_and(|name| name == building::GENERATOR) {
            return self.single_building(progress);
        }
        let root = Node::load(&self.recipe, &self.generators)?;
        if root.is_settlement() {
            return self.construct_with(&self.plan_anywhere(&root, progress)?, |_| Ok(None), progress);
        }
        // A course is seen from its side, and has no entrance for stairs to lead to.
        if let Some(builder) = root.builder.as_deref()
            && builder != "course"
            && self.ground.is_some()
        {
            return self.level_on_ground(&root, builder, progress);
        }

        self.check_no_ground()?;
        let (level, layout) = self.assemble(&root, self.seed, progress)?;
        let mut built = self.built(level.volume, layout, self.seed, Subject::Map);
        built.path = level.path;
        built.steps = level.steps;
        Ok(built)
    }

    /// Whether it fits itself to a terrain or a site.
    #[cfg(feature = "server")]
    pub(crate) fn takes_ground(&self) -> Result<bool> {
        if self.recipe.generator().is_ok_and(|name| name == building::GENERATOR) {
            return Ok(false);
        }
        let root = Node::load(&self.recipe, &self.generators)?;
        Ok(root.is_settlement() || root.builder.as_deref().is_some_and(|builder| builder != "course"))
    }

    /// With the name and the figures that every build has.
    fn built(&self, mut volume: Volume, layout: Layout, seed: u64, subject: Subject) -> Built {
        volume.metadata.name.get_or_insert_with(|| self.recipe.name());
        let report = Report::new(self.recipe.name(), seed, &volume, subject);
        Built::new(volume, layout, report)
    }

    fn size_of(&self, root: &Node) -> Result<Size> {
        let planned = self.plan_file.as_ref().and_then(PlanFile::size);
        self.size
            .or(planned)
            .or(root.size)
            .ok_or_else(|| self.recipe.error("it has no `size`; give one, as in --size 64x64"))
    }

    /// `None` where the biome is to decide.
    fn chosen_style(&self) -> Result<Option<Source>> {
        match (&self.style, self.recipe.get::<String>("style")?) {
            (Some(name), _) if !is_auto(name) => Source::find("style", name, None).map(Some),
            (None, Some(name)) if !is_auto(&name) => self.recipe.find("style", &name).map(Some),
            _ => Ok(None),
        }
    }

    fn check_no_ground(&self) -> Result<()> {
        if self.ground.is_some() {
            let advice = "it does not fit itself to the ground; build it alone and choose its place with --at";
            return Err(self.recipe.error(advice));
        }
        Ok(())
    }

    fn assemble(&self, root: &Node, seed: u64, progress: &dyn Progress) -> Result<(Level, Layout)> {
        let size = self.size_of(root)?.or_height(root.size.and_then(|size| size.y).unwrap_or(root.tile[1]));
        if size.iter().map(|side| *side as u64).product::<u64>() > MOST_BLOCKS {
            return Err(Error::too_large(format!(
                "{}x{}x{} is more than the limit of {MOST_BLOCKS} cells",
                size[0], size[1], size[2]
            )));
        }

        let chosen = if root.builder.is_none() { self.chosen_style()? } else { None };
        let tiles = Style::without_a_site(chosen)?;
        let (parts, layout) = mchamr::assemble(root, size, seed, progress)?;
        progress.check()?;

        let level_style = self.style.as_deref().filter(|name| !is_auto(name));
        Ok((assembly::build(&parts, &tiles, level_style)?, layout))
    }
}

fn warn_of_props(left_out: &[String], progress: &dyn Progress) {
    for name in left_out {
        progress.warn(&format!("prop `{name}` is left out, since there was no room for it where it belongs"));
    }
}

fn warn_of_blocks(without_a_twin: &[String], progress: &dyn Progress) {
    if !without_a_twin.is_empty() {
        let names = without_a_twin.join(", ");
        progress.warn(&format!(
            "these mods' blocks are taken for plain cubes, until the style's [twins] has them: {names}"
        ));
    }
}

fn is_auto(style: &str) -> bool {
    style.trim().eq_ignore_ascii_case("auto")
}
