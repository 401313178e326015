//! The order of the works, from a plan and its site to blocks.

use super::finish::{finished, without_a_twin};
use super::land::Land;
use super::landscape::{self, Woods};
use super::people::{self, Census, chronicle};
use super::{Kit, OwnBuilder, Summary, level, lots, street, wall};
use crate::base::{Progress, Result};
use crate::catalogue::{Palette, Style};
use crate::plan::{Claim, Plan, StretchKind};
use crate::site::Site;
use crate::voxel::Volume;

/// What to change on the site, and an account of it.
pub(crate) fn build(plan: &Plan, kit: &Kit, own: OwnBuilder, progress: &dyn Progress) -> Result<(Volume, Summary)> {
    let site = &plan.site;
    progress.stage("laying streets", 0);
    let civic: Vec<Palette> = kit.styles.iter().map(Style::civic_palette).collect();
    let land = &mut Land::new(site, plan, kit, &civic);
    let mut woods = Woods::new(site);
    woods.fell_for_the_plan(land);
    wall::dig_moats(land);
    street::pave(land);
    lots::prepare(land);
    street::pave_forecourts(land);
    wall::build(land);
    progress.check()?;

    let census = Census::take(plan);
    let mut summary = outline(plan, site, kit);
    lots::put_up_buildings(land, &census, own, &mut summary, progress)?;

    if let Some(crypt) = &plan.levels.crypt {
        match level::catacombs(land, crypt)? {
            Some(level) => summary.levels.push(level),
            None => progress.warn("the crypt is left out, since its stairs would block a door, a ladder or a bed"),
        }
    }

    progress.stage("finishing", 0);
    lots::build_waterworks(land);
    landscape::farm(land);
    landscape::dig_allotments(land);
    street::rail(land);
    street::lay_rails(land);
    street::furnish_squares(land);
    summary.streets = street::signposts(land);
    summary.chronicle = street::lectern(land, &chronicle(plan, &census, &summary));
    street::light(land);
    street::park_traffic(land);
    street::mark_trails(land);
    landscape::moor_vessels(land);
    lots::furnish_yards(land);
    landscape::light_gardens(land);
    landscape::plant_gardens(land);
    progress.check()?;
    landscape::tidy(land, &mut woods);
    street::fence_drops(land);
    landscape::snow(land);

    summary.trees_felled = woods.felled();
    summary.ground_kept = ground_kept(land);
    summary.spawn = street::spawn(land);
    people::post_guards(land, &summary);
    summary.props_left_out = land.tries.left_out();

    let mut built = finished(std::mem::take(&mut land.built));
    // It is about to be copied onto its ground.
    built.pack();
    summary.blocks_without_a_twin = without_a_twin(&built);
    Ok((built, summary))
}

/// What the plan alone says of the settlement.
fn outline(plan: &Plan, site: &Site, kit: &Kit) -> Summary {
    let stretches = plan.streets().iter().flat_map(|street| &street.stretches);
    let repairs = plan.figures.repairs.clone();
    Summary {
        name: plan.places()[0].name.clone(),
        style: kit.styles[0].name.clone(),
        biome: site.biome().to_owned(),
        places: plan.places().to_vec(),
        bridges: stretches.filter(|stretch| stretch.kind == StretchKind::Bridge).count(),
        gates: plan.walls().iter().flat_map(|wall| &wall.gates).filter(|gate| !gate.is_water_gate).count(),
        fields: plan.farms().len(),
        tiles: repairs.tiles,
        tiles_repaired: repairs.tiles_repaired,
        repairs,
        origins: plan.figures.origins,
        earthworks: plan.figures.earthworks,
        walking_distance: plan.figures.walking_distance,
        ..Summary::default()
    }
}

/// The share of the columns outside lots, walls and roads whose ground has the height that it had.
fn ground_kept(land: &Land) -> f32 {
    let is_counted = |claim| !matches!(claim, Claim::Way(_) | Claim::Lot | Claim::Wall | Claim::Tower | Claim::Moat);
    let counted = land.site.area().points().filter(|point| is_counted(land.claim(*point)));
    let kept = counted.clone().filter(|point| land.ground[*point] == land.column(*point).ground).count();
    (kept as f32 + 1e-6) / (counted.count() as f32 + 1e-6)
}
