//! A settlement in its three stages: survey, plan and construct.

use std::sync::Arc;

use super::built::on_its_ground;
use super::report::Subject;
use super::{Build, Built, Ground, warn_of_blocks, warn_of_props};
use crate::base::{Error, ErrorKind, Progress, Result, Silent};
use crate::catalogue::{Catalogue, Style};
use crate::construct::{Kit, alone, settlement};
use crate::generate::mchamr::Node;
use crate::plan::{self, Brief, Lot, Plan};
use crate::site::{Site, Terrain};
use crate::voxel::Volume;

/// How often made ground is enlarged, by half the recipe's size each time.
const MOST_GROWTH: usize = 3;
/// Counts that need a wider site take minutes, which nobody should get without asking for that size.
const WIDEST_UNASKED: usize = 1024;

/// The files that planning on one site needs, read.
pub(super) struct Planning {
    kit: Kit,
    catalogue: Arc<Catalogue>,
}

impl Build {
    /// The first stage of a settlement: the ground that [`Self::run`] starts from.
    ///
    /// ```
    /// use voxwright::{Build, Terrain, generate::Recipe};
    ///
    /// let build = Build::new(Recipe::open("town")?).seed(7).size("64x64".parse()?).terrain(Terrain::Hills);
    /// let site = build.survey()?;
    /// let plan = build.plan(&site)?;
    /// let town = build.construct(&plan)?;
    /// assert!(plan.lots().iter().all(|lot| town.volume.get(lot.doorstep.at(lot.floor)).is_some()));
    /// # Ok::<(), voxwright::Error>(())
    /// ```
    pub fn survey(&self) -> Result<Site> {
        self.survey_for(&self.settlement()?, 0)
    }

    /// The second stage: what goes where on this site. No block is chosen yet.
    pub fn plan(&self, site: &Site) -> Result<Plan> {
        self.plan_with(site, &Silent)
    }

    /// As [`Self::plan`], telling `progress` and stopping if it asks.
    pub fn plan_with(&self, site: &Site, progress: &dyn Progress) -> Result<Plan> {
        self.plan_on(&self.settlement()?, site, progress)
    }

    /// The third stage: the blocks of a plan, on the site that it was drawn for.
    pub fn construct(&self, plan: &Plan) -> Result<Built> {
        self.construct_with(plan, |_| Ok(None), &Silent)
    }

    /// As [`Self::construct`], with buildings of your own.
    ///
    /// `builder` gets each lot, and gives its blocks, or `None` to leave the lot to voxwright. They face north, with
    /// the floor at y = 0 and the west end of the front at the origin, and are turned into place. [`Lot::size`],
    /// [`Lot::door`] and [`Lot::headroom`] say what must fit; eaves may reach one block further.
    pub fn construct_with(
        &self,
        plan: &Plan,
        mut builder: impl FnMut(&Lot) -> Result<Option<Volume>>,
        progress: &dyn Progress,
    ) -> Result<Built> {
        let site = plan.site();
        let (mut changes, summary) = settlement::build(plan, &self.kit(site)?, &mut builder, progress)?;
        warn_of_props(&summary.props_left_out, progress);
        warn_of_blocks(&summary.blocks_without_a_twin, progress);
        let volume = on_its_ground(site, &mut changes, summary.spawn, summary.name.clone());

        let subject = Subject::Settlement(Box::new(summary.clone()));
        let mut built = self.built(volume, plan.layout().clone(), plan.seed, subject);
        built.changes = Some(changes);
        built.site = Some(site.clone());
        built.plan = Some(plan.clone());
        built.summary = Some(summary);
        Ok(built)
    }

    /// Hands over each building of a plan with no ground, facing north, with its lowest corner at the origin.
    pub fn each_building(&self, plan: &Plan, mut take: impl FnMut(&Lot, Volume) -> Result<()>) -> Result<()> {
        let kit = self.kit(plan.site())?;
        for (lot, volume) in plan.lots().iter().zip(alone::of_plan(plan, &kit)) {
            take(lot, volume?)?;
        }
        Ok(())
    }

    /// A size that nobody asked for makes way for the counts that they did ask for.
    pub(super) fn plan_anywhere(&self, root: &Node, progress: &dyn Progress) -> Result<Plan> {
        let may_grow =
            self.size.is_none() && self.plan_file.is_none() && matches!(self.ground, None | Some(Ground::Made(_)));
        let mut growth = 0;
        loop {
            match self.plan_on(root, &self.survey_for(root, growth)?, progress) {
                Err(error) if error.kind() == ErrorKind::Impossible && may_grow && growth < MOST_GROWTH => growth += 1,
                planned => return planned,
            }
        }
    }

    pub(super) fn settlement(&self) -> Result<Node> {
        let root = Node::load(&self.recipe, &self.generators)?;
        if root.is_settlement() {
            Ok(root)
        } else {
            Err(self.recipe.error("it is no settlement, so it has no plan and no stages"))
        }
    }

    fn kit(&self, site: &Site) -> Result<Kit> {
        Kit::new(site, self.chosen_style()?.as_ref())
    }

    fn survey_for(&self, root: &Node, growth: usize) -> Result<Site> {
        let terrain = match &self.ground {
            None => Terrain::Flat,
            Some(Ground::Made(terrain)) => *terrain,
            Some(_) if self.size.is_some() => {
                return Err(Error::invalid("the site decides the size; give a box instead of a size"));
            }
            Some(Ground::Read { blocks, biome }) => return Site::survey(blocks.clone(), biome.as_deref()),
            Some(Ground::Surveyed(site)) => return Ok(site.clone()),
        };

        let mut sky = Site::SKY;
        if let Some(source) = self.chosen_style()? {
            sky = Style::load(&source, None)?.shapes.sky.into();
        }
        let [width, sky, depth] = self.size_of(root)?.or_height(sky);
        let least = if self.size.is_none() && self.plan_file.is_none() { plan::side_for_counts(root) } else { 0 };
        if least > WIDEST_UNASKED.max(width.min(depth)) {
            return Err(Error::impossible(format!(
                "{}: its counts need about {least}x{least} blocks, and a site grows to {WIDEST_UNASKED}x{WIDEST_UNASKED} \
                 at most; give a size or a smaller count",
                self.recipe.source()
            )));
        }
        let [width, depth] = [width, depth].map(|side| side.max(least) + side * growth / 2);
        Site::made(terrain, [width, sky, depth], root.settlement.crypt, self.seed)
    }

    /// The built-in catalogue, with what the style and then the recipe add to it.
    pub(super) fn catalogue(&self, style: &Style, names: &[String]) -> Result<Catalogue> {
        let mut sources = style.catalogues.clone();
        for name in names {
            sources.push(self.recipe.find("catalogue", name)?);
        }
        Catalogue::load(&sources)
    }

    fn plan_on(&self, root: &Node, site: &Site, progress: &dyn Progress) -> Result<Plan> {
        progress.stage("planning", 0);
        self.plan_by(&self.planning(root, site)?, root, site, progress)
    }

    pub(super) fn planning(&self, root: &Node, site: &Site) -> Result<Planning> {
        let kit = self.kit(site)?;
        let settlement = &root.settlement;
        let catalogue = self.catalogue(&kit.styles[0], &settlement.catalogue)?;
        let mut schematics = Vec::new();
        for name in &settlement.buildings {
            schematics.extend(self.recipe.find_all("schematic", name)?);
        }
        let catalogue = catalogue.with_schematics(&schematics)?;
        Ok(Planning { kit, catalogue: Arc::new(catalogue.with_levels(settlement.maze_tower, settlement.crypt)) })
    }

    pub(super) fn plan_by(
        &self,
        planning: &Planning,
        root: &Node,
        site: &Site,
        progress: &dyn Progress,
    ) -> Result<Plan> {
        let brief = Brief {
            site,
            root,
            catalogue: planning.catalogue.clone(),
            styles: &planning.kit.styles,
            style_at: &|point| planning.kit.index_at(point),
            progress,
            seed: self.seed,
        };
        plan::plan(&brief, self.plan_file.as_ref())
    }
}
