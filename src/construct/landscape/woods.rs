//! Felling. Whatever grows is removed whole or left whole.

use rayon::prelude::*;

use crate::construct::land::Land;
use crate::game::holds_water;
use crate::plan::Claim;
use crate::site::{Cover, Point, Site};
use crate::voxel::{BlockState, Direction, Pos};

/// Leaves may hang this far above a way or a field.
const CLEARANCE: i32 = 4;

/// Which of the site's trees are gone.
pub(in crate::construct) struct Woods(Vec<bool>);

impl Woods {
    pub(in crate::construct) fn new(site: &Site) -> Self {
        Self(vec![false; site.trees.len()])
    }

    pub(in crate::construct) fn felled(&self) -> usize {
        self.0.iter().filter(|is_felled| **is_felled).count()
    }

    pub(in crate::construct) fn fell_for_the_plan(&mut self, land: &mut Land) {
        self.fell(land, |land, pos| {
            let spot = land.plan.spots[Point::of(pos)];
            match spot.claim {
                Claim::Free | Claim::Kept => false,
                Claim::Way(_) | Claim::Farm | Claim::Moat => {
                    pos.y <= spot.y + CLEARANCE || land.site.cover(pos) == Cover::Trunk
                }
                Claim::Lot | Claim::Apron | Claim::Party | Claim::Wall | Claim::Tower => true,
            }
        });
    }

    /// Fells each tree that the works have cut into or undermined.
    pub(super) fn fell_the_damaged(&mut self, land: &mut Land) {
        let has_cacti = land.site.blocks.palette().iter().any(|state| state.short_name() == "cactus");
        self.fell(land, |land, pos| {
            let is_near_works = land.touched[Point::of(pos)] >= pos.y - 1;
            if !is_near_works && !has_cacti {
                return false;
            }
            let is_undermined = || land.is_changed(pos.up(-1)) && land.site.cover(pos.up(-1)) == Cover::Ground;
            match land.site.cover(pos) {
                Cover::Trunk if is_near_works && is_undermined() => true,
                // A cactus breaks when anything stands beside it.
                Cover::Trunk if land.get(pos).short_name() == "cactus" => Direction::HORIZONTAL
                    .iter()
                    .any(|side| land.built.get(pos.step(*side)).is_some_and(|it| !it.is_air())),
                Cover::Trunk | Cover::Leaves => is_near_works && land.is_changed(pos),
                _ => false,
            }
        });
    }

    fn fell(&mut self, land: &mut Land, is_in_the_way: impl Fn(&Land, Pos) -> bool + Sync) {
        let site = land.site;
        let [air, water] = [BlockState::air(), BlockState::named("water")];
        let is_wet: Vec<bool> = site.blocks.palette().iter().map(holds_water).collect();
        let must_go = |index: &usize| {
            let tree = &site.trees[*index];
            !self.0[*index] && !tree.protected && tree.blocks.iter().any(|pos| is_in_the_way(land, *pos))
        };
        let doomed: Vec<usize> = (0..site.trees.len()).into_par_iter().filter(must_go).collect();

        for index in doomed {
            self.0[index] = true;
            for &pos in &site.trees[index].blocks {
                let column = land.column(Point::of(pos));
                let is_flooded = (column.is_wet() && pos.y <= column.surface) || is_wet[site.blocks.id_at(pos).index()];
                if !land.is_changed(pos) {
                    land.replace(pos, if is_flooded { &water } else { &air });
                }
            }
        }
    }
}
