//! From features to a plan. All that follows from them is worked out here, alike for a plan that is new or was read.

use std::sync::Arc;

use super::board::{Board, Claim};
use super::brief::Brief;
use super::defences::works;
use super::features::{Facing, Features, Lot};
use super::figures::{Figures, Repairs};
use super::level::InnerLevels;
use super::whole::Plan;
use super::{claims, districts, names, span, ways};
use crate::base::Result;
use crate::catalogue::Feature;
use crate::generate::Layout;
use crate::site::Point;
use crate::voxel::Direction;

/// `board` is bare.
pub(super) fn plan(
    brief: &Brief,
    mut board: Board,
    mut features: Features,
    repairs: Repairs,
    layout: Layout,
) -> Result<Plan> {
    claims::paint(&mut board, &features);
    for wall in &mut features.walls {
        works::finish(&board, wall);
    }
    for street in &mut features.streets {
        let start = Point::of(street.course[0]);
        let place = features.places.iter().min_by_key(|place| place.centre.distance(start) as i32);
        street.stretches = ways::stretches(&board, &street.course, place.is_some_and(|place| place.on_stilts));
    }
    for lot in &mut features.lots {
        note_surroundings(&board, lot);
        if lot.has(Feature::Aqueduct) {
            lot.span = span::behind(&board, lot.footprint, lot.front.direction(), span::level(lot.floor, lot.storeys));
            claims::channel(&mut board, lot);
        }
        lot.district = districts::index_at(&features.districts, lot.footprint.centre());
    }

    if let Some(place) = features.places.first_mut()
        && place.name.is_empty()
    {
        place.name = brief.root.settlement.name.clone().unwrap_or_default();
    }
    names::give(&mut features, &brief.catalogue.words, brief.site);
    give_addresses(&mut features);

    Ok(Plan {
        figures: Figures::measure(&board, &features, repairs),
        levels: Arc::new(InnerLevels::of(&board, &features.lots)?),
        features: Arc::new(features),
        spots: Arc::new(board.spots),
        layout,
        seed: brief.seed,
        site: brief.site.clone(),
        catalogue: brief.catalogue.clone(),
    })
}

fn note_surroundings(board: &Board, lot: &mut Lot) {
    let rect = lot.footprint;
    let touches = |side: &Direction| {
        rect.edge().map(|it| it.step(*side, 1)).any(|it| !rect.contains(it) && board.claim(it) == Claim::Lot)
    };
    lot.shared = Direction::HORIZONTAL.into_iter().filter(touches).map(Facing::of).collect();

    let ceiling = rect.grown(1).points().map(|point| board.column(point).ceiling).min().unwrap_or(lot.floor);
    lot.headroom = ceiling - 1 - lot.floor;
}

/// Each lot is on the named street that is nearest its door.
fn give_addresses(features: &mut Features) {
    let mut marks: Vec<(usize, Point)> = Vec::new();
    for (index, street) in features.streets.iter().enumerate().filter(|(_, street)| street.name.is_some()) {
        marks.extend(street.course.iter().step_by(3).map(|pos| (index, Point::of(*pos))));
    }
    for lot in &mut features.lots {
        let distance =
            |(_, mark): &&(usize, Point)| (mark.x - lot.doorstep.x).pow(2) + (mark.z - lot.doorstep.z).pow(2);
        lot.street = marks.iter().min_by_key(distance).map(|(index, _)| *index);
    }
}
