//! The shapes of the buildings that are seen from afar.

use rand::Rng;

use super::dormers::dormers;
use super::wing::{Duty, Wing, rect};
use super::{Brief, STOREY};
use crate::base::seed::Stream;
use crate::catalogue::{Feature, Form, Roof};

/// From this width a church has aisles.
const CATHEDRAL: i32 = 17;
/// From this width a tower's top storey juts out all round, and still leaves a shaft with room for a ladder.
const GALLERIED: i32 = 9;

/// `roof` is for ranges and `cap` for towers.
pub(super) fn wings(brief: &Brief, roof: Roof, cap: Roof, random: &mut Stream) -> Vec<Wing> {
    let (whole, storeys, [width, depth]) = (brief.rect(), brief.storeys, brief.size);
    let pitch = match roof {
        Roof::Flat | Roof::Low | Roof::Dome => Roof::Low,
        Roof::Pagoda | Roof::Saddle => roof,
        _ => Roof::Steep,
    };
    let cap = if cap == Roof::Flat && brief.kind.has(Feature::Bell) { Roof::Dome } else { cap };
    match brief.kind.form {
        Form::Church if width >= CATHEDRAL && depth >= 35 => cathedral(width, depth, pitch, cap, random),
        Form::Church => {
            let apse = (width - 2).min(7);
            let nave = Wing::tall(rect(0, 3, width, depth - 3 - apse / 2), Duty::Hall, 7 + width / 5, pitch);
            let apse =
                Wing::tall(rect((width - apse) / 2, depth - apse, apse, apse), Duty::Hall, nave.eave - 2, Roof::Hip)
                    .round();
            let nave = Wing { ridge_along_x: false, ..nave };
            let is_round = width >= 9 && random.random_bool(0.35);
            let side = if is_round || width >= 11 { 7 } else { 5 };
            let tower = Wing::tall(
                rect((width - side) / 2, 0, side, side),
                Duty::Shaft,
                nave.peak() + random.random_range(5..8),
                cap,
            );
            vec![nave, apse, Wing { is_round, ..tower }]
        }
        Form::Belfry => {
            let range = Wing::new(rect(0, 2, width, depth - 2), storeys, roof);
            let tower = Wing::tall(rect(width / 2 - 2, 0, 5, 5), Duty::Shaft, range.peak() + 7, cap);
            let tower = Wing { storeys, ..tower };
            [range, tower].into_iter().chain(dormers(&range, &[tower], random)).collect()
        }
        Form::Keep => {
            let side = if width >= 13 { 5 } else { 3 };
            let corners = [(0, 0), (width - side, 0), (0, depth - side), (width - side, depth - side)];
            let turret = |(x, z)| Wing {
                is_round: side == 5,
                eave: (storeys + 1) * STOREY,
                ..Wing::new(rect(x, z, side, side), storeys, cap)
            };
            let lantern = Wing::tall(whole.centre().around(2), Duty::Shaft, (storeys + 2) * STOREY, cap);
            let lantern = Wing { base: storeys * STOREY, storeys: 0, ..lantern };
            // On a small keep it would leave only wells between the turrets.
            let lantern = (width >= 15 || side == 3).then_some(lantern);
            [Wing::new(whole.grown(-1), storeys, Roof::Flat)]
                .into_iter()
                .chain(lantern)
                .chain(corners.map(turret))
                .collect()
        }
        Form::Mill => {
            let cap = if cap == Roof::Flat { cap } else { Roof::Dome };
            vec![Wing::new(rect(width / 2 - 3, 2, 7, 7), storeys, cap).round()]
        }
        _ if brief.kind.has(Feature::Beacon) => vec![Wing::new(whole, storeys, Roof::Flat).round()],
        _ if width >= GALLERIED && storeys > 2 => {
            let shaft = Wing { roof: None, ..Wing::new(whole.grown(-1), storeys - 1, cap) }.round();
            vec![shaft, Wing { base: shaft.eave, ..Wing::new(whole, storeys, cap) }.round()]
        }
        _ => vec![Wing::new(whole, storeys, if random.random_bool(0.35) { Roof::Flat } else { cap }).round()],
    }
}

/// A nave between low aisles, crossed by a transept, with two towers at its front and an apse at its back.
fn cathedral(width: i32, depth: i32, pitch: Roof, cap: Roof, random: &mut Stream) -> Vec<Wing> {
    const NAVE: i32 = 9;
    let (west, eave) = (width / 2 - NAVE / 2, random.random_range(16..=19));
    let along_z = |wing: Wing| Wing { ridge_along_x: false, ..wing };
    let nave = along_z(Wing::tall(rect(west, 1, NAVE, depth - 1 - NAVE / 2), Duty::Nave, eave, pitch));
    let crossing = depth - 2 * NAVE - random.random_range(0..3);
    let transept = Wing::tall(rect(0, crossing, width, NAVE), Duty::Hall, eave, pitch);
    let aisles = along_z(Wing::tall(rect(1, 3, width - 2, crossing), Duty::Hall, 7, Roof::Low));
    let apse = Wing::tall(
        rect(west, depth - NAVE, NAVE, NAVE),
        Duty::Hall,
        eave - 2,
        if pitch == Roof::Steep { Roof::Pagoda } else { Roof::Dome },
    )
    .round();
    let (side, height) = (if west >= 6 { 7 } else { 5 }, nave.peak() + random.random_range(4..9));
    let tower = |x: i32| Wing::tall(rect(x, 0, side, side), Duty::Shaft, height, cap);
    let mut wings = vec![nave, transept, aisles, apse, tower(west + 1 - side), tower(west + NAVE - 1)];
    if random.random_bool(0.65) {
        let is_round = random.random();
        let lantern = Wing::tall(rect(west + 1, crossing + 1, 7, 7), Duty::Shaft, nave.peak() + 4, cap);
        wings.push(Wing { base: eave, storeys: 0, is_round, ..lantern });
    }
    wings
}
