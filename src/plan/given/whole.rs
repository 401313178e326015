//! A plan that we wrote, built as it stands.

use super::canvas::Canvas;
use super::{lay, walls};
use crate::base::{Error, Result};
use crate::catalogue::Purpose;
use crate::plan::board::Board;
use crate::plan::brief::Brief;
use crate::plan::districts;
use crate::plan::features::{District, Features, Origin, Place, Reason};
use crate::plan::file::{Drawn, PlanFile, Subject};
use crate::plan::shape;
use crate::site::Point;

pub(in crate::plan) fn features<'a>(brief: &'a Brief<'a>, file: &'a PlanFile, bare: Board<'a>) -> Result<Features> {
    let canvas = &mut Canvas::new(brief, file, bare);
    if canvas.is_other_ground {
        brief.progress.warn(&format!("{} was made for other ground, so its heights are worked out again", file.name));
    }

    let buildings = lay::shapes(canvas)?;
    for drawn in file.all(Subject::Place) {
        let place = place(canvas, drawn)?;
        canvas.features.places.push(place);
    }
    if canvas.features.places.is_empty() {
        let centre = nearest_way(
            canvas,
            canvas.features.squares.first().map_or(canvas.board.area().centre(), |it| Point::of(it.middle)),
        )?;
        canvas.features.places.push(Place::new(centre, Reason::Plain, Origin::Repair, brief.seed));
    }
    canvas.board.on_stilts = canvas.features.places[0].on_stilts;

    lay::the_rest(canvas, buildings, canvas.features.places[0].centre)?;
    walls::guard_new_gates(canvas);
    for drawn in file.all(Subject::District) {
        let district = district(canvas, drawn)?;
        canvas.features.districts.push(district);
    }

    // Every lot needs an address.
    let mut features = std::mem::take(&mut canvas.features);
    if features.districts.iter().all(|district| district.purpose == Purpose::Farmland) {
        let outline = shape::of_rect(canvas.board.area());
        features.districts.push(District { outline, ..districts::unnamed(Purpose::Centre, features.places[0].centre) });
    }
    Ok(features)
}

fn place(canvas: &Canvas, drawn: &Drawn) -> Result<Place> {
    canvas.check_inside(drawn, [drawn.point()], 0)?;
    let centre = nearest_way(canvas, drawn.point())?;
    if centre != drawn.point() {
        canvas.warn(drawn, format!("its centre is {},{}, the nearest block of a street or square", centre.x, centre.z));
    }
    let catalogue = &canvas.brief.catalogue;
    let lives_by = drawn.text("lives_by");
    let events: Vec<String> = drawn.get("events")?.unwrap_or_default();
    let unknown_living = lives_by.iter().filter(|name| catalogue.livelihood(name).is_none());
    for name in unknown_living.chain(events.iter().filter(|name| catalogue.event(name).is_none())) {
        canvas.warn(drawn, format!("this culture knows nothing of `{name}`, so nothing is told of it"));
    }

    let reason = drawn.get("reason")?.unwrap_or(Reason::Plain);
    Ok(Place {
        name: drawn.name()?.unwrap_or_default(),
        lives_by,
        landmark: drawn.text("landmark"),
        events,
        on_stilts: drawn.flag("stilts")?,
        ..Place::new(centre, reason, drawn.origin()?, drawn.variant().unwrap_or(canvas.brief.seed))
    })
}

fn nearest_way(canvas: &Canvas, point: Point) -> Result<Point> {
    if canvas.board.is_thoroughfare(point) {
        return Ok(point);
    }
    let none =
        || Error::invalid("it has no street or square; remove its `voxwright` member to have it completed as a sketch");
    canvas.board.nearest_way(point).map(Point::of).ok_or_else(none)
}

fn district(canvas: &Canvas, drawn: &Drawn) -> Result<District> {
    let mut outline = drawn.line()?;
    if outline.len() > 1 && outline.first() == outline.last() {
        outline.pop();
    }
    canvas.check_inside(drawn, outline.iter().copied(), -1)?;
    let stated = drawn.column("heart")?.filter(|heart| drawn.extent().grown(64).contains(*heart));
    let heart = canvas.board.area().nearest(stated.unwrap_or(drawn.point()));

    // A place that was given another name keeps its districts.
    let places = &canvas.features.places;
    let named = places.iter().position(|place| Some(&place.name) == drawn.text("place").as_ref());
    let nearest = (0..places.len()).min_by_key(|index| places[*index].centre.distance(heart) as i32);
    Ok(District {
        name: drawn.name()?.unwrap_or_default(),
        purpose: drawn.get("purpose")?.unwrap_or(Purpose::Residential),
        outline,
        place: named.or(nearest).unwrap_or(0),
        heart,
    })
}
