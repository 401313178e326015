//! Putting buildings on the ground: foundations, the cut into a slope, and the building itself.

use rayon::prelude::*;

use super::Kit;
use super::building::{self, Brief};
use super::land::{Claim, Land};
use super::palette::{Palette, Role};
use super::siting::{Design, Plot};
use super::streets::Grades;
use crate::base::{Progress, Result};
use crate::site::{Point, Rect};
use crate::voxel::{Pos, Volume};

/// Sketches are drawn this many at a time, which bounds their memory.
const BATCH: usize = 128;

pub(super) fn raise(
    land: &mut Land,
    plots: &[Plot],
    titles: &[String],
    grades: &Grades,
    kit: &Kit,
    progress: &dyn Progress,
) -> Result<()> {
    let civic = kit.style.civic_palette();
    plots.iter().for_each(|plot| prepare(land, plot, grades[&plot.doorstep], &civic));
    progress.stage("building", plots.len() as u64);
    for (plots, titles) in plots.chunks(BATCH).zip(titles.chunks(BATCH)) {
        let sketches: Vec<Volume> = plots
            .par_iter()
            .zip(titles)
            .map(|(plot, title)| sketch(land, plot, title, grades[&plot.doorstep], kit))
            .collect();
        for (plot, sketch) in plots.iter().zip(&sketches) {
            let floor = grades[&plot.doorstep];
            // A path that passes higher than the floor keeps its headroom under the eaves.
            let in_the_way =
                |pos: Pos| grades.get(&Point::of(pos)).is_some_and(|&road| road > floor && pos.y <= road + 4);
            land.paste(sketch, plot.origin.at(floor), plot.turn, in_the_way);
        }
        progress.advance(plots.len() as u64);
        progress.check()?;
    }
    Ok(())
}

fn prepare(land: &mut Land, plot: &Plot, floor: i32, civic: &Palette) {
    let stone = &civic[Role::Stone];
    let (width, depth) = if plot.turn.quarters.is_multiple_of(2) {
        (plot.rect.width(), plot.rect.depth())
    } else {
        (plot.rect.depth(), plot.rect.width())
    };
    for local in Rect::sized(Point::default(), width, depth).grown(1).points() {
        let point = plot.place(local);
        let (stands, is_porch) = match &plot.design {
            Design::Drawn { massing, .. } => {
                (massing.stands_on(local), local.z < massing.door.z && local.x.abs_diff(massing.door.x) <= 1)
            }
            Design::Custom(_) => (plot.rect.contains(point), false),
        };
        if land.is_road(point) {
            continue;
        }
        if stands || (is_porch && land.ground(point) < floor) {
            land.level(point, floor, stone.at(point.at(floor)), stone);
        } else if land.ground(point) > floor {
            land.cut(point, floor, stone);
        } else {
            land.clear_above(point, land.ground(point), 1);
        }
    }
    // A doorstep needs a firm top, since a door stands a little above trodden earth.
    land.set(plot.doorstep.at(floor), stone.block());
}

fn sketch(land: &Land, plot: &Plot, title: &str, floor: i32, kit: &Kit) -> Volume {
    match &plot.design {
        Design::Custom(custom) => custom.volume.clone(),
        Design::Drawn { kind, massing, trade } => {
            let ground = |local: Point| {
                let point = plot.place(local);
                let before_door = local.x == massing.door.x && local.z < massing.door.z;
                let is_ours = land.claim(point) == Claim::Apron || plot.rect.contains(point);
                (is_ours && !before_door).then(|| land.ground(point) - floor)
            };
            let brief = Brief {
                style: &kit.style,
                catalogue: &kit.catalogue,
                kind,
                trade,
                title,
                seed: plot.seed,
                ground: &ground,
            };
            building::draw(&brief, massing)
        }
    }
}
