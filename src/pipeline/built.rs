//! What a build gives back.

use serde_json::{Map, Value};

use crate::audit::{Finding, audit, audit_on};
use crate::base::Result;
use crate::construct::Summary;
use crate::game::Version;
use crate::game::translate::{Losses, translate};
use crate::generate::Layout;
use crate::plan::Plan;
use crate::site::Site;
use crate::view::page::Overlays;
use crate::voxel::{BlockState, Pos, Ties, Volume};

/// A finished build.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Built {
    /// The build with its ground. On ground that was read from a world it keeps that world's
    /// coordinates; otherwise its lowest corner is at the origin.
    pub volume: Volume,
    /// For a build on ground: only the blocks that differ from the ground, in the same box.
    pub changes: Option<Volume>,
    /// The map of the recipe's own generator.
    pub layout: Layout,
    /// For a maze: where a player's feet pass, from entrance to exit.
    pub path: Vec<Pos>,
    /// The figures that `build --json` prints.
    pub report: Map<String, Value>,
    /// For a settlement: what goes where.
    pub plan: Option<Plan>,
    /// For a settlement: its buildings, people and figures, which `report` repeats.
    pub summary: Option<Summary>,
    /// For a maze: its construction, edit by edit.
    pub(crate) steps: Vec<Vec<(Pos, BlockState)>>,
    /// The ground as it was, if there is any.
    pub site: Option<Site>,
    /// Those of [`Self::audit`], once they are known.
    pub(crate) findings: Option<Vec<Finding>>,
}

impl Built {
    pub(super) fn of(volume: Volume, layout: Layout) -> Self {
        let (path, report, steps) = Default::default();
        Self {
            volume,
            changes: None,
            layout,
            path,
            report,
            plan: None,
            summary: None,
            steps,
            site: None,
            findings: None,
        }
    }

    /// A site with these changes, and a spawn and a name.
    pub(super) fn on(site: &Site, mut changes: Volume, (spawn, name): (Pos, String), layout: Layout) -> Self {
        let mut volume = site.blocks().clone();
        let version = Version::of(volume.data_version);
        volume.paste(&translate(&changes, version, &mut Losses::default()), Pos::default());
        if let Some(bounds) = volume.bounds() {
            changes.include(bounds);
            volume.metadata.spawn = Some(spawn - bounds.min);
        }
        volume.metadata.name = Some(name);
        changes.metadata = volume.metadata.clone();

        // A world has unset cells where it could not be read. Other ground has them for its sky.
        let home = site.blocks().ties.home.clone();
        volume.ties = Ties { spares_the_world: home.is_some(), home, is_fitted: true };
        changes.ties = Ties { spares_the_world: true, ..volume.ties.clone() };
        Self { changes: Some(changes), site: Some(site.clone()), ..Self::of(volume, layout) }
    }

    /// The biome that it was built for; empty if it has no ground.
    pub(crate) fn biome(&self) -> &str {
        self.report.get("biome").and_then(Value::as_str).unwrap_or_default()
    }

    /// Its faults, without those that the ground had before.
    pub(crate) fn audit(&self) -> Result<Vec<Finding>> {
        self.site.as_ref().map_or_else(|| audit(&self.volume), |site| audit_on(&self.volume, site))
    }

    /// What a picture or page shows beside the blocks.
    pub(crate) fn overlays(&self) -> Overlays<'_> {
        let level = self.volume.bounds().filter(|_| !self.steps.is_empty());
        let findings = self.findings.clone();
        Overlays { path: &self.path, steps: &self.steps, findings, level, biome: self.biome(), is_whole: false }
    }
}
