//! From a recipe to blocks in one call.

use std::sync::Arc;

use serde_json::{Map, Value, json};

use crate::base::source::Source;
use crate::base::{Error, ErrorKind, Progress, Result, Silent};
use crate::construct::{Custom, Kit, Local, Style, assembly, level, settlement};
use crate::game::Version;
use crate::game::translate::{Losses, translate, translate_in_place};
use crate::generate::mchamr::{self, Caller, Generators, Node};
use crate::generate::{Generator, Layout, Recipe, Size};
use crate::site::{Rect, Site, Terrain};
use crate::voxel::{BlockState, Bounds, Pos, Volume};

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
}

#[derive(Clone)]
enum Ground {
    Made(Terrain),
    Read { blocks: Arc<Volume>, biome: Option<String> },
}

/// A finished build.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Built {
    /// The build with its ground. On ground that was read from a world it keeps that world's
    /// coordinates; otherwise its lowest corner is at the origin.
    pub volume: Volume,
    /// For a settlement: only the blocks that differ from the ground, in the same box.
    pub changes: Option<Volume>,
    /// The map of the recipe's own generator.
    pub layout: Layout,
    /// For a maze: where a player's feet pass, from entrance to exit.
    pub path: Vec<Pos>,
    /// The figures that `build --json` prints.
    pub report: Map<String, Value>,
    /// For a maze: its construction, edit by edit.
    pub(crate) steps: Vec<Vec<(Pos, BlockState)>>,
}

/// The air above made terrain.
const SKY: usize = 64;
const MOST_BLOCKS: u64 = 1 << 31;

impl Build {
    /// With seed 0, and the recipe's own size and style, on flat ground.
    pub fn new(recipe: Recipe) -> Self {
        Self { recipe, seed: 0, size: None, style: None, ground: None, generators: Generators::new() }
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

    /// Lets recipes, at any depth of the tree, say `generator = "<name>"`.
    pub fn generator(mut self, name: impl Into<String>, generator: impl Generator + 'static) -> Self {
        self.generators.insert(name.into(), Arc::new(generator));
        self
    }

    /// Generates and builds.
    pub fn run(&self) -> Result<Built> {
        self.run_with(&Silent)
    }

    /// As [`Self::run`], telling `progress` and stopping if it asks.
    pub fn run_with(&self, progress: &dyn Progress) -> Result<Built> {
        let root = Node::load(&self.recipe, &self.generators)?;
        let style =
            self.style.clone().or(self.recipe.get("style")?).filter(|name| !name.trim().eq_ignore_ascii_case("auto"));
        let mut built = if root.is_settlement() {
            self.settle(&root, style, progress)
        } else {
            self.assemble(&root, style, progress)
        }?;
        let size = built.volume.bounds().map(Bounds::size);
        built.report.extend(
            built
                .layout
                .report
                .clone()
                .into_iter()
                .filter(|(key, _)| !built.report.contains_key(key))
                .collect::<Vec<_>>(),
        );
        let basics = [
            ("recipe", json!(self.recipe.name())),
            ("seed", json!(self.seed)),
            ("size", json!(size)),
            ("blocks", json!(built.volume.block_count())),
        ];
        built.report.extend(basics.map(|(key, value)| (key.to_owned(), value)));
        built.volume.metadata.name.get_or_insert_with(|| self.recipe.name());
        Ok(built)
    }

    fn size_of(&self, root: &Node) -> Result<Size> {
        self.size.or(root.size).ok_or_else(|| self.recipe.error("it has no `size`; give one, as in --size 64x64"))
    }

    fn style_source(&self, name: Option<String>, biome: &str) -> Result<Source> {
        match name {
            Some(name) if self.style.is_some() => Source::find("style", &name, None),
            Some(name) => self.recipe.find("style", &name),
            None => Style::for_biome(biome),
        }
    }

    fn assemble(&self, root: &Node, style: Option<String>, progress: &dyn Progress) -> Result<Built> {
        if self.ground.is_some() {
            return Err(self
                .recipe
                .error("it does not fit itself to the ground; build it alone and choose its place with --at"));
        }
        let size = self.size_of(root)?.or_height(root.size.and_then(|size| size.y).unwrap_or(root.tile[1]));
        if size.iter().map(|side| *side as u64).product::<u64>() > MOST_BLOCKS {
            return Err(Error::too_large(format!(
                "{}x{}x{} is more than the limit of {MOST_BLOCKS} cells",
                size[0], size[1], size[2]
            )));
        }
        let tiles = Style::load(&self.style_source(style.filter(|_| root.builder.is_none()), "")?, None)?;
        let (parts, layout) =
            mchamr::assemble(root, size, self.seed, Caller { tiles_for: level::tiles_for, progress })?;
        progress.check()?;
        let level_style = self.style.as_deref().filter(|name| !name.trim().eq_ignore_ascii_case("auto"));
        let level::Level { volume, path, steps } = assembly::build(&parts, &tiles, level_style)?;
        Ok(Built { volume, changes: None, layout, path, report: Map::new(), steps })
    }

    fn settle(&self, root: &Node, style: Option<String>, progress: &dyn Progress) -> Result<Built> {
        progress.stage("planning", 0);
        let mut growth = 0;
        let (site, (plan, layout)) = loop {
            let site = self.site(root, growth)?;
            match mchamr::settle(root, &site, self.seed, Caller { tiles_for: level::tiles_for, progress }) {
                // A size that nobody asked for makes way for the counts that they did ask for.
                Err(error)
                    if error.kind() == ErrorKind::Impossible
                        && self.size.is_none()
                        && !site.is_part_of_world
                        && growth < 3 =>
                {
                    growth += 1
                }
                planned => break (site, planned?),
            }
        };
        let style = Style::load(
            &self.style_source(style, &site.biome)?,
            Some(Local { woods: &site.woods, stone: site.stone }),
        )?;
        let custom = |name: &String| {
            Ok(Custom::new(self.recipe.find("schematic", name)?.stem(), &mchamr::read_schematic(&self.recipe, name)?))
        };
        let kit = Kit::new(style, root.settlement.buildings.iter().map(custom).collect::<Result<_>>()?)?;
        let (mut changes, summary) =
            settlement::build(&plan, &site, &kit, root.settlement.name.as_deref(), self.seed, progress)?;
        let Site { blocks: mut volume, biome, .. } = site;
        let version = Version::of(volume.data_version);
        volume.paste(&translate(&changes, version, &mut Losses::default()), Pos::default());
        if let Some(bounds) = volume.bounds() {
            changes.include(bounds);
            volume.metadata.spawn = Some(summary.spawn - bounds.min);
        }
        volume.metadata.name = Some(summary.name.clone());
        changes.metadata = volume.metadata.clone();
        let mut report = if let Value::Object(entries) = json!(summary) { entries } else { Map::new() };
        report.insert("biome".into(), json!(biome));
        Ok(Built { volume, changes: Some(changes), layout, path: Vec::new(), report, steps: Vec::new() })
    }

    /// `growth` enlarges made terrain, by half the size for each step.
    fn site(&self, root: &Node, growth: usize) -> Result<Site> {
        let terrain = match &self.ground {
            Some(Ground::Read { blocks, biome }) => {
                let bounds = blocks
                    .bounds()
                    .ok_or_else(|| Error::impossible("there is nowhere to build: the site has no blocks"))?;
                if self.size.is_some() {
                    return Err(Error::invalid("the site decides the size; give a box instead of a size"));
                }
                let mut blocks = Volume::clone(blocks);
                if blocks.data_version < Version::DEFAULT.data_version() {
                    translate_in_place(&mut blocks, Version::DEFAULT, &mut Losses::default());
                }
                return Site::survey(blocks, bounds, biome.as_deref(), true);
            }
            Some(Ground::Made(terrain)) => *terrain,
            None => Terrain::Flat,
        };
        let [width, sky, depth] = self.size_of(root)?.or_height(SKY);
        let size = [width, depth].map(|side| side + side * growth / 2);
        Site::check_size(Rect::sized(Default::default(), size[0] as i32, size[1] as i32))?;
        let blocks = terrain.make(size, self.seed);
        let ground = blocks.bounds().unwrap_or(Bounds::new(Pos::default(), Pos::default()));
        Site::survey(blocks, Bounds::new(ground.min, ground.max.up(sky as i32)), Some(terrain.biome()), false)
    }
}
