//! The shapes of the buildings that are seen from afar.

use rand::Rng;

use super::dormers::dormers;
use super::wing::{Duty, Wing, rect};
use super::{BuildingBrief, STOREY};
use crate::base::seed::Stream;
use crate::catalogue::{CATHEDRAL_DEPTH, CATHEDRAL_WIDTH, Feature, GREAT_MILL, Roof};

/// From this width a tower's top storey juts out all round, and still leaves a shaft with room for a ladder.
const GALLERIED: i32 = 9;

/// The forms that have a tower, and so need a roof for it as well as for their ranges.
#[derive(Clone, Copy)]
pub(super) enum Landmark {
    Church,
    Belfry,
    Keep,
    Mill,
    Tower,
}

impl Landmark {
    /// `roof` is for ranges and `cap` for towers.
    pub(super) fn wings(self, brief: &BuildingBrief, roof: Roof, cap: Roof, random: &mut Stream) -> Vec<Wing> {
        let cap = if cap == Roof::Flat && brief.kind.has(Feature::Bell) { Roof::Dome } else { cap };
        match self {
            Self::Church => church(brief.size, roof, cap, random),
            Self::Belfry => belfry(brief, roof, cap, random),
            Self::Keep => keep(brief, cap),
            Self::Mill => mill(brief, cap),
            Self::Tower => tower(brief, cap, random),
        }
    }
}

fn church([width, depth]: [i32; 2], roof: Roof, cap: Roof, random: &mut Stream) -> Vec<Wing> {
    let pitch = match roof {
        Roof::Flat | Roof::Low | Roof::Dome => Roof::Low,
        Roof::Pagoda | Roof::Saddle => roof,
        _ => Roof::Steep,
    };
    if width >= CATHEDRAL_WIDTH && depth >= CATHEDRAL_DEPTH {
        return cathedral(width, depth, pitch, cap, random);
    }

    let apse_side = (width - 2).min(7);
    let nave = Wing::tall(rect(0, 3, width, depth - 3 - apse_side / 2), Duty::Hall, 7 + width / 5, pitch);
    let nave = Wing { ridge_along_x: false, ..nave };
    let apse_rect = rect((width - apse_side) / 2, depth - apse_side, apse_side, apse_side);
    let apse = Wing::tall(apse_rect, Duty::Hall, nave.eave - 2, Roof::Hip).round();

    let is_round = width >= 9 && random.random_bool(0.35);
    let side = if is_round || width >= 11 { 7 } else { 5 };
    let eave = nave.peak() + random.random_range(5..8);
    let tower = Wing::tall(rect((width - side) / 2, 0, side, side), Duty::Shaft, eave, cap);
    vec![nave, apse, Wing { is_round, ..tower }]
}

fn belfry(brief: &BuildingBrief, roof: Roof, cap: Roof, random: &mut Stream) -> Vec<Wing> {
    let [width, depth] = brief.size;
    let range = Wing::new(rect(0, 2, width, depth - 2), brief.storeys, roof);
    let tower = Wing::tall(rect(width / 2 - 2, 0, 5, 5), Duty::Shaft, range.peak() + 7, cap);
    let tower = Wing { storeys: brief.storeys, ..tower };

    let mut wings = vec![range, tower];
    wings.extend(dormers(&range, &[tower], random));
    wings
}

fn keep(brief: &BuildingBrief, cap: Roof) -> Vec<Wing> {
    let [width, depth] = brief.size;
    let storeys = brief.storeys;
    let turret_side = if width >= 13 { 5 } else { 3 };
    let mut wings = vec![Wing::new(brief.rect().grown(-1), storeys, Roof::Flat)];

    // On a small keep with thick turrets, a lantern would leave only wells between them.
    if width >= 15 || turret_side == 3 {
        let lantern = Wing::tall(brief.rect().centre().around(2), Duty::Shaft, (storeys + 2) * STOREY, cap);
        wings.push(Wing { base: storeys * STOREY, storeys: 0, ..lantern });
    }

    for z in [0, depth - turret_side] {
        for x in [0, width - turret_side] {
            let turret = Wing::new(rect(x, z, turret_side, turret_side), storeys, cap);
            wings.push(Wing { is_round: turret_side == 5, eave: (storeys + 1) * STOREY, ..turret });
        }
    }
    wings
}

/// Set back from the front, to leave room for the sails.
fn mill(brief: &BuildingBrief, cap: Roof) -> Vec<Wing> {
    let cap = if cap == Roof::Flat { cap } else { Roof::Dome };
    if brief.size[0] >= GREAT_MILL && brief.storeys > 2 {
        let stage = Wing::new(brief.rect().grown(-2), 2, Roof::Flat).round();
        return vec![stage, Wing { base: stage.eave, ..Wing::new(brief.rect().grown(-4), brief.storeys, cap) }.round()];
    }
    vec![Wing::new(rect(brief.size[0] / 2 - 3, 2, 7, 7), brief.storeys, cap).round()]
}

fn tower(brief: &BuildingBrief, cap: Roof, random: &mut Stream) -> Vec<Wing> {
    let whole = brief.rect();
    let storeys = brief.storeys;
    if brief.kind.has(Feature::Beacon) {
        return vec![Wing::new(whole, storeys, Roof::Flat).round()];
    }
    if whole.width() >= GALLERIED && storeys > 2 {
        let shaft = Wing { roof: None, ..Wing::new(whole.grown(-1), storeys - 1, cap) }.round();
        let gallery = Wing { base: shaft.eave, ..Wing::new(whole, storeys, cap) }.round();
        return vec![shaft, gallery];
    }

    let cap = if random.random_bool(0.35) && brief.kind.roof.is_none() { Roof::Flat } else { cap };
    vec![Wing::new(whole, storeys, cap).round()]
}

/// A nave between low aisles, crossed by a transept, with two towers at its front and an apse at its back.
fn cathedral(width: i32, depth: i32, pitch: Roof, cap: Roof, random: &mut Stream) -> Vec<Wing> {
    const NAVE: i32 = 9;
    let west = width / 2 - NAVE / 2;
    let eave = random.random_range(16..=19);
    let along_z = |wing: Wing| Wing { ridge_along_x: false, ..wing };
    let nave = along_z(Wing::tall(rect(west, 1, NAVE, depth - 1 - NAVE / 2), Duty::Nave, eave, pitch));
    let crossing = depth - 2 * NAVE - random.random_range(0..3);
    let transept = Wing::tall(rect(0, crossing, width, NAVE), Duty::Hall, eave, pitch);
    let aisles = along_z(Wing::tall(rect(1, 3, width - 2, crossing), Duty::Hall, 7, Roof::Low));
    let apse_roof = if pitch == Roof::Steep { Roof::Pagoda } else { Roof::Dome };
    let apse = Wing::tall(rect(west, depth - NAVE, NAVE, NAVE), Duty::Hall, eave - 2, apse_roof).round();

    let side = if west >= 6 { 7 } else { 5 };
    let height = nave.peak() + random.random_range(4..9);
    let tower = |x: i32| Wing::tall(rect(x, 0, side, side), Duty::Shaft, height, cap);
    let mut wings = vec![nave, transept, aisles, apse, tower(west + 1 - side), tower(west + NAVE - 1)];

    if random.random_bool(0.65) {
        let is_round = random.random();
        let lantern = Wing::tall(rect(west + 1, crossing + 1, 7, 7), Duty::Shaft, nave.peak() + 4, cap);
        wings.push(Wing { base: eave, storeys: 0, is_round, ..lantern });
    }
    wings
}
