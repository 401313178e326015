//! Which building stands on each lot, how large, and facing which way.

use std::collections::{BTreeMap, VecDeque};

use rand::Rng;
use rand::seq::IndexedRandom;

use super::building::Massing;
use super::catalogue::{Form, Kind, Zone};
use super::custom::Custom;
use super::land::{Claim, Land, Surface};
use super::{Kit, streets};
use crate::base::seed::{self, Stream};
use crate::game::Turn;
use crate::generate::plan::{Lot, Part, Plan};
use crate::site::{Field, Point, Rect};
use crate::voxel::{Direction, Pos};

pub(super) enum Design<'a> {
    Drawn { kind: &'a Kind, massing: Massing, trade: &'a str },
    Custom(&'a Custom),
}

/// A building with its place settled, all but its height.
pub(super) struct Plot<'a> {
    pub(super) design: Design<'a>,
    /// Where the design's origin goes.
    pub(super) origin: Point,
    pub(super) turn: Turn,
    /// The outer faces of its walls.
    pub(super) rect: Rect,
    pub(super) doorstep: Point,
    pub(super) seed: u64,
}

impl Plot<'_> {
    pub(super) fn kind_name(&self) -> &str {
        match &self.design {
            Design::Drawn { kind, .. } => &kind.name,
            Design::Custom(custom) => &custom.name,
        }
    }

    /// The column on the site of a column in the design.
    pub(super) fn place(&self, point: Point) -> Point {
        Point::of(self.origin.at(0) + self.turn.pos(point.at(0)))
    }
}

/// How much a search will put up with.
#[derive(Clone, Copy)]
struct Tolerance {
    /// Blocks from the doorstep to a road.
    walk: u8,
    /// Between the highest and lowest ground.
    relief: i32,
}

const CHOOSY: Tolerance = Tolerance { walk: 4, relief: 5 };
const MODEST: Tolerance = Tolerance { walk: 12, relief: 7 };
const DESPERATE: Tolerance = Tolerance { walk: u8::MAX, relief: 30 };

struct Surveyor<'a, 'b> {
    land: &'b mut Land<'a>,
    kit: &'a Kit,
    /// Blocks to the nearest street.
    walks: Field<u8>,
    plots: Vec<Plot<'a>>,
}

/// Claims the ground and the path of each building that fits.
pub(super) fn site_buildings<'a>(land: &mut Land<'a>, plan: &Plan, kit: &'a Kit) -> Vec<Plot<'a>> {
    // A market wants to be closed in by fronts, so the gardens around it are built on too.
    let is_counted = plan.lots.iter().any(|lot| lot.required && lot.part() == Some(Part::House));
    let faces_market =
        |lot: &Lot| lot.part() == Some(Part::Garden) && !is_counted && lot.rect.centre().distance(plan.centre) < 26.0;
    let mut lots: Vec<&Lot> = plan
        .lots
        .iter()
        .filter(|lot| matches!(lot.part(), Some(Part::House | Part::Keep)) || faces_market(lot))
        .collect();
    lots.sort_by_key(|lot| (lot.part() != Some(Part::Keep), lot.rect.centre().distance(plan.centre) as u32));
    // A lot keeps its claim until its turn only if it was promised; others may lose ground to a neighbour.
    lots.iter().filter(|lot| !lot.required).for_each(|lot| land.reclaim(lot.rect, Claim::Planned, Claim::Open));
    let (walks, count) = (walks(land), lots.len());
    let mut surveyor = Surveyor { land, kit, walks, plots: Vec::new() };
    let mut public: BTreeMap<&str, Vec<Point>> = BTreeMap::new();
    for (rank, lot) in lots.into_iter().enumerate() {
        surveyor.land.reclaim(lot.rect, Claim::Planned, Claim::Open);
        let (random, outwardness) = (&mut seed::stream(lot.seed, &[0]), rank as f32 / count as f32);
        let of_zone = |zone: Zone| kit.catalogue.kinds.iter().filter(move |kind| kind.zone == zone);
        let is_wanted = |kind: &&Kind| {
            let others = public.get(kind.name.as_str()).into_iter().flatten();
            others.rev().all(|at| at.distance(lot.rect.centre()) >= kind.spacing)
        };
        // Small places are mostly homes.
        let may_be_public = public.values().map(Vec::len).sum::<usize>() < 3 + rank * 2 / 5;
        let zones = [(Zone::Edge, outwardness > 0.72), (Zone::Centre, outwardness < 0.9)];
        let special: Vec<&Kind> = match lot.part() {
            Some(Part::Keep) => of_zone(Zone::Keep).collect(),
            _ => zones
                .into_iter()
                .filter(|(_, open)| *open && may_be_public)
                .flat_map(|(zone, _)| of_zone(zone))
                .filter(is_wanted)
                .collect(),
        };
        let tolerance =
            if lot.part() == Some(Part::Keep) { DESPERATE } else { Tolerance { walk: CHOOSY.walk, ..MODEST } };
        if let Some(kind) = special.into_iter().take(3).find(|kind| surveyor.try_kind(lot, kind, tolerance, random)) {
            public.entry(&kind.name).or_default().push(lot.rect.centre());
            continue;
        }
        if surveyor.try_custom(lot, random) {
            continue;
        }
        let is_inner = random.random::<f32>() > outwardness * 0.9 + 0.05;
        let homes = of_zone(Zone::Inner).filter(|_| is_inner).chain(of_zone(Zone::Outer));
        let tolerances = [CHOOSY, MODEST].into_iter().chain(lot.required.then_some(DESPERATE));
        let mut options = tolerances.flat_map(|tolerance| homes.clone().map(move |kind| (kind, tolerance)));
        let _ = options.any(|(kind, tolerance)| surveyor.try_kind(lot, kind, tolerance, random));
    }
    surveyor.plots
}

fn walks(land: &Land) -> Field<u8> {
    let mut walks = Field::from_fn(land.site.area(), |point| if land.is_road(point) { 0 } else { u8::MAX });
    let mut queue: VecDeque<Point> = land.site.area().points().filter(|point| walks[*point] == 0).collect();
    while let Some(point) = queue.pop_front().filter(|point| walks[*point] < 40) {
        for next in point.neighbours() {
            if land.claim(next) != Claim::Solid && walks[next] == u8::MAX {
                walks[next] = walks[point] + 1;
                queue.push_back(next);
            }
        }
    }
    walks
}

impl<'a> Surveyor<'a, '_> {
    /// Tries a few sizes, from a large one down.
    fn try_kind(&mut self, lot: &Lot, kind: &'a Kind, tolerance: Tolerance, random: &mut Stream) -> bool {
        let room = lot.rect.width().max(lot.rect.depth()) + if kind.zone == Zone::Centre { 5 } else { 1 };
        let odd_sides = |[least, most]: [i32; 2]| (least..=most.min(room).max(least)).step_by(2);
        let mut sizes: Vec<[i32; 2]> =
            odd_sides(kind.width).flat_map(|width| odd_sides(kind.depth).map(move |depth| [width, depth])).collect();
        // A hut is the last resort.
        sizes.retain(|[width, depth]| width * depth > 35 || tolerance.walk > CHOOSY.walk);
        sizes.retain(|[width, depth]| width.max(depth) <= &(2 * width.min(depth) + 1));
        sizes.sort_by_cached_key(|[width, depth]| -width * depth * random.random_range(60..100));
        let trade = kind.trades.choose(random).map_or("farmer", String::as_str);
        sizes.into_iter().any(|size| {
            let massing = Massing::design(kind, size, &self.kit.style.shapes, random);
            let (door, height) = (massing.door.x, massing.height());
            self.try_design(
                lot,
                Design::Drawn { kind, massing, trade },
                Pos::new(size[0], height, size[1]),
                door,
                tolerance,
            )
        })
    }

    /// Each of the user's buildings once, as soon as it fits; after that now and then.
    fn try_custom(&mut self, lot: &Lot, random: &mut Stream) -> bool {
        let is_unused = |custom: &&Custom| self.plots.iter().all(|plot| plot.kind_name() != custom.name);
        let again = self.kit.customs.choose(random).filter(|_| random.random_bool(0.12));
        let wanted: Vec<&Custom> = self.kit.customs.iter().filter(is_unused).chain(again).collect();
        wanted.into_iter().any(|custom| self.try_design(lot, Design::Custom(custom), custom.size, custom.door, MODEST))
    }

    fn try_design(&mut self, lot: &Lot, design: Design<'a>, size: Pos, door: i32, tolerance: Tolerance) -> bool {
        let has_sails = matches!(design, Design::Drawn { kind, .. } if kind.form == Form::Mill);
        let mut options = Vec::new();
        for facing in Direction::HORIZONTAL {
            let turn = Turn::quarters(facing as u8);
            let shape = turn.bounds(Rect::sized(Point::default(), size.x, size.z).between(0, 0));
            let slack = if lot.required { 0 } else { 1 };
            for middle in lot.rect.grown(slack - lot.rect.width().min(lot.rect.depth()).min(9) / 3).points() {
                let origin = middle.at(0) - Rect::of(shape).centre().at(0);
                let doorstep = Point::of(origin + turn.pos(Pos::new(door, 0, -1)));
                if let Some(&walk) = self.walks.get(doorstep).filter(|walk| (1..=tolerance.walk).contains(*walk)) {
                    let score = i32::from(walk) * 6 + (middle.distance(lot.rect.centre()) * 2.0) as i32;
                    options.push((score, Point::of(origin), turn, Rect::of(shape.moved(origin)), doorstep));
                }
            }
        }
        let land = &mut *self.land;
        let sweep = |origin: Point, turn: Turn| {
            Rect::of(turn.bounds(Rect::sized(Point::new(-2, -2), size.x + 4, 1).between(0, 0)).moved(origin.at(0)))
        };
        // The way to a door comes straight at it, so that a porch never stands in the way.
        let approach = |doorstep: Point, turn: Turn| doorstep.step(turn.direction(Direction::North), 1);
        options.retain(|&(_, origin, turn, rect, doorstep)| {
            let before = approach(doorstep, turn);
            let apron = rect.grown(1);
            let corners =
                [apron.min, apron.max, Point::new(apron.min.x, apron.max.z), Point::new(apron.max.x, apron.min.z)];
            corners.into_iter().chain(apron.points()).all(|point| land.is_vacant(point))
                && (land.is_vacant(before) || land.is_road(before) || land.claim(before) == Claim::Planned)
                && (!has_sails
                    || sweep(origin, turn).points().all(|point| land.is_vacant(point) || land.is_road(point)))
        });
        options.sort_by_key(|option| option.0);
        let judged = options.into_iter().take(24).filter_map(|option| {
            let (low, high) = land.site.relief(option.3);
            let fits = high - low <= tolerance.relief && high + size.y + 2 <= land.site.bounds.max.y;
            fits.then_some((option.0 + (high - low) * 4, option))
        });
        let Some((_, (_, origin, turn, rect, doorstep))) = judged.min_by_key(|(score, _)| *score) else { return false };
        land.reclaim(rect, Claim::Open, Claim::Solid);
        land.reclaim(rect.grown(1), Claim::Open, Claim::Apron);
        if !streets::lead_path(land, approach(doorstep, turn), u32::from(tolerance.walk) * 3 + 6) {
            rect.grown(1).points().for_each(|point| land.claims[point] = Claim::Open);
            return false;
        }
        land.claims[doorstep] = Claim::Road(Surface::Path);
        if has_sails {
            land.reclaim(sweep(origin, turn), Claim::Open, Claim::Apron);
        }
        self.plots.push(Plot { design, origin, turn, rect, doorstep, seed: lot.seed });
        true
    }
}
