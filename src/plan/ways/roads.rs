//! The main roads: out of the site, and to the villages that were there before.

use std::f32::consts::{PI, TAU};

use super::Errand;
use crate::base::seed;
use crate::plan::planner::Planner;
use crate::plan::{Rank, Reason};
use crate::site::{Point, Water};
use crate::voxel::Pos;

/// A road may leave the site this far from where it was heading.
const LEEWAY: f32 = 45.0;
/// Fewer columns of path than this are no village.
const SMALLEST_VILLAGE: usize = 12;
const VILLAGE_RADIUS: f32 = 70.0;

impl Planner<'_> {
    /// Leads up to `count` roads from `centre` to the edge of the site, in different directions. Returns their courses.
    pub(in crate::plan) fn lead_roads_out(&mut self, centre: Pos, reason: Reason, count: usize) -> Vec<Vec<Pos>> {
        let (area, start) = (self.board.site.area(), Point::of(centre));
        let river =
            start.disc(36.0).filter(|it| self.board.site.column(*it).is_some_and(|it| it.water == Some(Water::River)));
        // A ford is there to be crossed.
        let crossing = river.min_by_key(|it| it.distance(start) as i32).filter(|_| reason == Reason::Ford);
        let first = crossing.map_or(TAU * seed::fraction(self.seed, &[8]), |water| start.angle_to(water));
        let is_exit =
            |point: &Point| self.board.way_heights(*point, false).is_some() && self.board.column(*point).slope < 0.8;
        let exits: Vec<Point> = area
            .corners()
            .into_iter()
            .zip(area.corners().into_iter().cycle().skip(1))
            .flat_map(|(a, b)| a.line_to(b))
            .filter(is_exit)
            .collect();
        let (mut courses, mut taken) = (Vec::new(), Vec::new());
        // The directions between the wanted ones are tried last, in case those lead to the sea or a cliff.
        for turn in (0..count).map(|it| it as f32).chain((0..count).map(|it| it as f32 + 0.5)) {
            let heading = first + TAU * turn / count as f32;
            let demerit = |exit: &&Point| {
                let climb = (self.board.column(**exit).ground - centre.y).abs() as f32;
                (100.0 * angle_between(start.angle_to(**exit), heading) + 0.1 * start.distance(**exit) + climb) as i32
            };
            let is_apart =
                |exit: &&Point| taken.iter().all(|angle| angle_between(start.angle_to(**exit), *angle) > 1.0);
            let Some(&exit) = exits.iter().filter(is_apart).min_by_key(demerit).filter(|_| courses.len() < count)
            else {
                break;
            };
            let arrived = |point: Point, _| area.on_edge(point) && point.distance(exit) < LEEWAY;
            taken.push(start.angle_to(exit));
            if let Some(course) =
                super::find(&self.board, &Errand::new(start, Some(centre.y), exit, Rank::Road, &arrived))
            {
                self.add_street(&course, Rank::Road);
                courses.push(course);
            }
        }
        courses
    }

    /// Leads a road to the paths of each village on the site.
    pub(in crate::plan) fn join_old_villages(&mut self) {
        let site = self.board.site;
        let mut paths: Vec<Point> = site.area().points().filter(|point| site.columns[*point].is_trodden).collect();
        while let Some(&first) = paths.first() {
            let village: Vec<Point> = paths.extract_if(.., |path| path.distance(first) < VILLAGE_RADIUS).collect();
            let is_joined =
                self.neighbours.iter().any(|end| village.iter().any(|path| path.distance(*end) < VILLAGE_RADIUS / 2.0));
            if village.len() < SMALLEST_VILLAGE || is_joined {
                continue;
            }
            let Some(start) = self.board.nearest_way(village[village.len() / 2]) else { return };
            let towards =
                village.iter().copied().min_by_key(|path| path.distance(Point::of(start)) as i32).unwrap_or(first);
            // The path's own block lies on the ground.
            let meets =
                |it: Point, y: i32| site.column(it).is_some_and(|it| it.is_trodden && (it.ground + 1 - y).abs() <= 1);
            let arrived = |point: Point, y| {
                point.distance(first) < VILLAGE_RADIUS && point.neighbours().into_iter().any(|it| meets(it, y))
            };
            let mut errand = Errand::new(Point::of(start), Some(start.y), towards, Rank::Road, &arrived);
            errand.patience *= 3.0;
            if let Some(course) = super::find(&self.board, &errand) {
                self.neighbours.extend(course.last().copied().map(Point::of));
                self.add_street(&course, Rank::Road);
            }
        }
    }
}

fn angle_between(a: f32, b: f32) -> f32 {
    ((a - b + PI).rem_euclid(TAU) - PI).abs()
}
