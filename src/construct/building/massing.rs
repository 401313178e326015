//! A building's overall shape: a few wings that run into each other. This file has the shapes of houses.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::dormers::dormers;
use super::landmarks::Landmark;
use super::wing::{Duty, Wing, is_hipped, rect};
use super::{BuildingBrief, STOREY};
use crate::base::seed::Stream;
use crate::catalogue::{Feature, Form, Roof};
use crate::site::{Point, Rect};
use crate::voxel::Pos;

/// How the wings of a roofed building are arranged.
#[derive(Clone, Copy)]
pub(super) enum Outline {
    House,
    Court,
    /// One tall room.
    GreatHall,
    Block,
    Landmark(Landmark),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Massing {
    pub(super) wings: Vec<Wing>,
    pub(super) door: Point,
    /// The floor under the roof, if there is one.
    pub(super) attic: Option<i32>,
    /// Its walls have no posts and beams.
    pub(super) is_plain: bool,
    /// A flat roof has a plain parapet, with no merlons.
    pub(super) is_sheer: bool,
    /// Posts stand on the edge of this rectangle, and carry what juts out over it.
    pub(super) colonnade: Option<Rect>,
}

impl Massing {
    pub(super) fn design(brief: &BuildingBrief, outline: Outline, random: &mut Stream) -> Self {
        let shapes = &brief.style.shapes;
        let (roof, cap) = roofs(brief, outline, random);
        let is_block = matches!(outline, Outline::Block);
        let is_plain = brief.kind.is_grand() || is_block || random.random_bool(shapes.plain.into());

        let mut massing = Self { is_plain, is_sheer: is_block || !brief.style.walls.battlements, ..Self::default() };
        massing.wings = match outline {
            Outline::House => massing.house(brief, roof, random),
            Outline::Court => court(brief.rect(), brief.storeys, roof),
            Outline::GreatHall => vec![Wing::tall(brief.rect(), Duty::Hall, 2 * STOREY + 1, roof)],
            Outline::Block => block(brief.rect(), brief.storeys),
            Outline::Landmark(landmark) => landmark.wings(brief, roof, cap, random),
        };
        massing.keep_under_the_ceiling(brief, outline, roof, random);

        let is_on_ground = |z: &i32| massing.stands_on(Point::new(brief.door, *z));
        massing.door = Point::new(brief.door, (0..brief.size[1]).find(is_on_ground).unwrap_or(0));
        if brief.kind.attic.is_some()
            && let Some(top) = massing.highest_rooms()
            && !top.is_round
            && top.peak() - top.eave >= 4
        {
            massing.attic = Some(top.eave);
        }
        massing
    }

    /// The highest wing of rooms that has a roof of its own, and of several the largest.
    pub(super) fn highest_rooms(&self) -> Option<&Wing> {
        let roofed = self.wings.iter().filter(|wing| wing.duty == Duty::Rooms && wing.roof.is_some());
        roofed.max_by_key(|wing| (wing.eave, wing.rect.area()))
    }

    /// The planner left room for the lowest roof, and a taller one would lose its top.
    fn keep_under_the_ceiling(&mut self, brief: &BuildingBrief, outline: Outline, roof: Roof, random: &mut Stream) {
        if let Outline::Landmark(landmark) = outline {
            for (roof, cap) in [(roof, Roof::Hip), (Roof::Low, Roof::Flat)] {
                if self.height() > brief.headroom {
                    self.wings = landmark.wings(brief, roof, cap, random);
                }
            }
        } else if self.height() > brief.headroom {
            let low = if self.wings[0].roof == Some(Roof::Flat) { Roof::Flat } else { Roof::Gable };
            self.wings = vec![Wing::new(brief.rect(), brief.storeys, low)];
            self.colonnade = None;
        }
    }

    fn house(&mut self, brief: &BuildingBrief, roof: Roof, random: &mut Stream) -> Vec<Wing> {
        let BuildingBrief { storeys, size: [width, depth], .. } = *brief;
        let shapes = &brief.style.shapes;
        let mut whole = brief.rect();
        if brief.is_round {
            let cone = match roof {
                _ if width > 9 => Roof::Hip,
                Roof::Flat | Roof::Dome => roof,
                _ => Roof::Curved,
            };
            return vec![Wing { is_round: true, ..Wing::new(whole, storeys, cone) }];
        }
        if brief.kind.has(Feature::Arcade) && storeys > 1 && depth >= 7 {
            self.colonnade = Some(rect(0, 0, width, 1));
            let upper = Wing { base: STOREY, ..Wing::new(whole, storeys, roof) };
            let lower = Wing { roof: None, ..Wing::new(rect(0, 2, width, depth - 2), 1, roof) };
            return [lower, upper].into_iter().chain(dormers(&upper, &[], random)).collect();
        }

        let may_have_a_veranda =
            width.min(depth) >= 7 && !brief.is_in_a_row && roof != Roof::Flat && !brief.kind.has(Feature::Wheel);
        let has_veranda = may_have_a_veranda && random.random_bool(shapes.veranda.into());
        let overhang = if has_veranda { 2 } else { 1 };
        if has_veranda {
            self.colonnade = Some(whole);
            whole = whole.grown(-1);
        }
        if storeys > 1 && random.random_bool(shapes.tiers.into()) {
            return tiers(Wing { overhang, ..Wing::new(whole, 1, roof) }, storeys, random);
        }

        let may_have_a_wing = brief.kind.form == Form::House && !has_veranda && width >= 9 && depth >= 8;
        let mut wings = if may_have_a_wing && random.random_bool(0.8) {
            winged(whole, storeys, roof, brief.door, random)
        } else {
            vec![Wing { overhang, ..Wing::new(whole, storeys, roof) }]
        };
        if wings.len() == 1 && brief.is_in_a_row {
            // In a row, a narrow house shows the street its gable, and a wide one its eaves.
            wings[0].ridge_along_x = width > 7 || (depth <= 9 && random.random_bool(0.35));
        } else if wings.len() == 1 && width.abs_diff(depth) <= 2 && width.max(depth) <= 9 {
            wings[0].ridge_along_x = random.random();
        }

        let main = wings[0];
        let may_have_a_jetty = wings.len() == 1 && !has_veranda && storeys > 1 && depth >= 7;
        if may_have_a_jetty && random.random_bool(shapes.jetty.into()) {
            wings[0] = Wing { rect: rect(0, 1, width, depth - 1), eave: STOREY, storeys: 1, roof: None, ..main };
            wings.push(Wing { base: STOREY, ..main });
        }
        if random.random_bool(shapes.dormers.into()) && (main.ridge_along_x || !brief.is_in_a_row) {
            let dormers = dormers(&main, &wings, random);
            wings.extend(dormers);
        }
        wings
    }

    /// With its chimney and its finials.
    pub(super) fn height(&self) -> i32 {
        let top = |wing: &Wing| if wing.roof == Some(Roof::Saddle) { wing.peak() + 4 } else { wing.peak() + 2 };
        self.wings.iter().map(top).max().unwrap_or(0)
    }

    pub(super) fn storeys(&self) -> i32 {
        self.wings.iter().map(|wing| wing.storeys).max().unwrap_or(1)
    }

    /// Whether the building stands on this column.
    pub(super) fn stands_on(&self, point: Point) -> bool {
        self.wings.iter().any(|wing| wing.base == 0 && wing.covers(point))
    }

    pub(super) fn holds(&self, pos: Pos) -> bool {
        self.wings.iter().any(|wing| wing.holds(pos))
    }

    /// Whether a cell on the edge of `wing` is a wall, rather than open to another wing.
    pub(super) fn is_wall_of(&self, wing: &Wing, pos: Pos) -> bool {
        let opens =
            |next: Pos| self.wings.iter().any(|other| other.holds(next) && !(other.is_annex && next.y >= other.eave));
        wing.is_edge(Point::of(pos))
            && wing.holds(pos)
            && Point::of(pos).around(1).points().any(|next| !wing.covers(next) && !opens(next.at(pos.y)))
    }
}

/// The roof of its ranges, and the cap of its towers.
fn roofs(brief: &BuildingBrief, outline: Outline, random: &mut Stream) -> (Roof, Roof) {
    let shapes = &brief.style.shapes;
    let usual = shapes.roofs.choose(random).copied().unwrap_or(Roof::Gable);
    let cap = shapes.tower_roof(random);

    // These roofs are what a style or a kind is known by, so a plainer one does not replace them.
    let is_distinctive =
        |roof| matches!(roof, Roof::Flat | Roof::Low | Roof::Pagoda | Roof::Saddle | Roof::Dome | Roof::Spire);
    match brief.kind.roof {
        Some(own) if matches!(outline, Outline::Landmark(_)) && is_distinctive(own) => (usual, own),
        Some(own) if is_distinctive(own) || !is_distinctive(usual) => (own, cap),
        _ => (usual, cap),
    }
}

/// Each storey on the roof of the one below: set in all round under a pitched roof, and to one side on a flat one.
fn tiers(ground: Wing, storeys: i32, random: &mut Stream) -> Vec<Wing> {
    let mut wings = vec![ground];
    for storey in 1..storeys {
        let mut rect = wings[wings.len() - 1].rect;
        match ground.roof {
            Some(Roof::Flat) if rect.depth() >= 8 => rect.min.z += 3,
            Some(Roof::Flat) if rect.width() >= 8 && random.random() => rect.min.x += 3,
            Some(Roof::Flat) if rect.width() >= 8 => rect.max.x -= 3,
            Some(Roof::Flat) if rect.depth() == 7 => rect.min.z += 2,
            _ if rect.width().min(rect.depth()) >= 9 => rect = rect.grown(-1),
            _ => {}
        }

        let below = wings.len() - 1;
        if ground.roof == Some(Roof::Flat) && rect == wings[below].rect {
            wings[below].roof = None;
        } else if ground.roof.is_some_and(|roof| !is_hipped(roof) && roof != Roof::Flat) {
            wings[below].roof = Some(Roof::Hip);
        }

        let overhang = if ground.rect.grown(ground.overhang).contains(rect.grown(2).min) { 2 } else { 1 };
        wings.push(Wing {
            rect,
            base: storey * STOREY,
            eave: (storey + 1) * STOREY,
            storeys: storey + 1,
            overhang,
            ..ground
        });
    }
    wings
}

/// An L or a T: a main range along the street, and a wing at right angles before or behind it.
fn winged(whole: Rect, storeys: i32, roof: Roof, door: i32, random: &mut Stream) -> Vec<Wing> {
    let (width, depth) = (whole.width(), whole.depth());
    let main_depth = if depth >= 9 { 7 } else { 5 };
    let wing_width = if width >= 13 && main_depth == 7 && random.random() { 7 } else { 5 };

    // A wing in front has the door.
    let places = [0, width - wing_width, (width - wing_width) / 2];
    let at_the_door = places.into_iter().find(|x| (x + 2..x + wing_width - 2).contains(&door));
    let is_in_front = at_the_door.is_some() && random.random_bool(0.6);
    let anywhere = places[random.random_range(0..3)];
    let x = match at_the_door {
        Some(x) if is_in_front => x,
        _ => anywhere,
    };

    let is_annex = storeys > 1 && random.random_bool(0.4);
    // A wing of the same height runs on to the ridge, so that the roofs cross.
    let overlap = match (is_annex, is_hipped(roof)) {
        (true, _) => 1,
        (false, true) => main_depth,
        (false, false) => main_depth / 2,
    };
    let length = depth - main_depth + overlap;
    let (main_z, wing_z) = if is_in_front { (depth - main_depth, 0) } else { (0, depth - length) };

    let wing_roof = if is_annex && roof != Roof::Flat && roof != Roof::Low { Roof::Gable } else { roof };
    let wing_storeys = if is_annex { storeys - 1 } else { storeys };
    let wing = Wing::new(rect(x, wing_z, wing_width, length), wing_storeys, wing_roof);
    vec![Wing::new(rect(0, main_z, width, main_depth), storeys, roof), Wing { ridge_along_x: false, is_annex, ..wing }]
}

/// A tall block with room to spare rises from a podium.
fn block(whole: Rect, storeys: i32) -> Vec<Wing> {
    const PODIUM: i32 = 2;
    if storeys < 7 || whole.width().min(whole.depth()) < 15 {
        return vec![Wing::new(whole, storeys, Roof::Flat)];
    }
    let tower = Wing { base: PODIUM * STOREY, ..Wing::new(whole.grown(-2), storeys, Roof::Flat) };
    vec![Wing::new(whole, PODIUM, Roof::Flat), tower]
}

/// A range at the back, and a wing on each side of the forecourt.
fn court(whole: Rect, storeys: i32, roof: Roof) -> Vec<Wing> {
    let (width, depth) = (whole.width(), whole.depth());
    let length = if is_hipped(roof) { depth } else { depth - 4 };
    let side = |x: i32| Wing { ridge_along_x: false, ..Wing::new(rect(x, 0, 5, length), storeys, roof) };
    vec![Wing::new(rect(0, depth - 7, width, 7), storeys, roof), side(0), side(width - 5)]
}
