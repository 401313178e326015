//! What a build gives back.

use serde_json::{Map, Value};

use super::report::{Report, Subject};
use crate::audit::{Fault, Finding, audit, audit_on};
use crate::base::{Progress, Result};
use crate::construct::{Building, Summary};
use crate::game::translate::{Losses, translate};
use crate::game::{Turn, Version};
use crate::generate::Layout;
use crate::plan::Plan;
use crate::site::{Point, Rect, Site};
use crate::view::page::{Entrance, Overlays};
use crate::view::{Drawing, Medium};
use crate::voxel::{BlockState, Bounds, Pos, Ties, Volume};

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
    /// Whether the volume no longer lies as its site and its layout do.
    is_turned: bool,
    /// What `report` is made from.
    figures: Report,
}

/// A site with these changes. Both get the `spawn` and the `name`.
pub(super) fn on_its_ground(site: &Site, changes: &mut Volume, spawn: Pos, name: String) -> Volume {
    let mut volume = site.blocks().clone();
    let version = Version::of(volume.data_version);
    volume.paste(&translate(changes, version, &mut Losses::default()), Pos::default());
    if let Some(bounds) = volume.bounds() {
        changes.include(bounds);
        volume.metadata.spawn = Some(spawn - bounds.min);
    }
    volume.metadata.name = Some(name);
    volume.metadata.twins = std::mem::take(&mut changes.metadata.twins);
    changes.metadata = volume.metadata.clone();

    // A world has unset cells where it could not be read. Other ground has them for its sky.
    let home = site.blocks().ties.home.clone();
    volume.ties = Ties { spares_the_world: home.is_some(), home, is_fitted: true };
    changes.ties = Ties { spares_the_world: true, ..volume.ties.clone() };
    volume
}

impl Built {
    pub(super) fn new(volume: Volume, layout: Layout, figures: Report) -> Self {
        Self {
            report: figures.to_json(&layout),
            volume,
            changes: None,
            layout,
            path: Vec::new(),
            plan: None,
            summary: None,
            steps: Vec::new(),
            site: None,
            findings: None,
            is_turned: false,
            figures,
        }
    }

    /// Turned within its own lowest corner, with all the positions that it tells of.
    pub(crate) fn turned(mut self, turn: Turn) -> Self {
        let Some(bounds) = self.volume.bounds() else { return self };
        if turn == Turn::default() {
            return self;
        }

        self.is_turned = true;
        let shift = turn.shift(bounds);
        let moved = |pos: Pos| turn.pos(pos) + shift;
        self.volume = turn.volume(&self.volume);
        self.changes = self.changes.map(|changes| turn.volume(&changes));
        for pos in &mut self.path {
            *pos = moved(*pos);
        }
        for finding in self.findings.iter_mut().flatten() {
            finding.at = moved(finding.at);
        }
        for (pos, state) in self.steps.iter_mut().flatten() {
            *pos = moved(*pos);
            *state = turn.state(state);
        }

        self.plan = self.plan.map(|plan| plan.turned(turn));
        self.site = match &self.plan {
            Some(plan) => Some(plan.site().clone()),
            None => self.site.map(|site| site.turned(turn)),
        };
        self.layout = self.layout.turned(turn);
        self.summary = self.summary.map(|summary| summary.moved(moved));
        self.figures = self.figures.turned(moved, self.volume.bounds().map(Bounds::size));
        self.report = self.figures.to_json(&self.layout);
        self
    }

    /// The biome that it was built for; empty if it has no ground.
    pub(crate) fn biome(&self) -> &str {
        self.site.as_ref().map_or("", Site::biome)
    }

    /// The kind of building that it is, if it is only one.
    pub(crate) fn lone_kind(&self) -> Option<&str> {
        match &self.figures.subject {
            Subject::Building { building, .. } => Some(&building.kind),
            _ => None,
        }
    }

    /// Its faults, without those that the ground had before. Villagers must be able to use what we drew of a settlement.
    pub(crate) fn audit(&self) -> Result<Vec<Finding>> {
        let Some(site) = &self.site else { return audit(&self.volume) };
        let (Some(plan), Some(summary)) = (&self.plan, &self.summary) else {
            return audit_on(&self.volume, site, false);
        };

        let users = summary.buildings.iter().filter(|it| it.is_users).map(|it| Rect::of(it.footprint).grown(1));
        let users: Vec<Rect> = users.chain(plan.features.pieces.iter().map(|piece| piece.footprint)).collect();
        let mut findings = audit_on(&self.volume, site, true)?;
        findings.retain(|it| {
            it.fault != Fault::OutOfVillagersReach || !users.iter().any(|rect| rect.contains(Point::of(it.at)))
        });
        Ok(findings)
    }

    /// What a picture or page shows beside the blocks.
    pub(crate) fn overlays(&self) -> Overlays<'_> {
        let level = if self.steps.is_empty() { None } else { self.volume.bounds() };
        let entrance = |building: &Building| {
            let Bounds { min, max } = building.footprint;
            let inside = Pos::new(min.x.midpoint(max.x), min.y, min.z.midpoint(max.z));
            Entrance { outside: building.door, inside, title: building.title.clone(), kind: building.kind.clone() }
        };
        let mut overlays = Overlays {
            path: &self.path,
            steps: &self.steps,
            findings: self.findings.clone(),
            level,
            biome: self.biome(),
            seed: self.report.get("seed").and_then(Value::as_u64),
            is_generated: true,
            entrances: self.summary.iter().flat_map(|summary| &summary.buildings).map(entrance).collect(),
            ..Overlays::default()
        };
        if !self.is_turned {
            overlays.ground = self.site.as_ref().map(Site::blocks);
            overlays.order = self.layout.order.as_ref();
        }
        overlays
    }

    /// The bytes of a picture, a page, a film or a model. Unlike those of its volume alone, they have its biome, a
    /// maze's path and carving, and the kinds of its buildings.
    pub fn draw(&self, drawing: &Drawing, medium: Medium, progress: &dyn Progress) -> Result<Vec<u8>> {
        let mut overlays = self.overlays();
        if medium == Medium::Html && overlays.findings.is_none() {
            overlays.findings = self.audit().ok();
        }
        drawing.with_overlays(&self.volume, overlays, medium, progress)
    }
}
