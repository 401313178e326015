//! Signposts with the names of the streets, and of the place where a road comes into it.

use crate::catalogue::{Role, Shape};
use crate::construct::draws::Draw;
use crate::construct::land::Land;
use crate::construct::text;
use crate::game::Turn;
use crate::plan::{Rank, facts_of};
use crate::site::Point;
use crate::voxel::{Direction, Pos};

/// A place begins this far from its nearest door.
const OUTSKIRTS: f32 = 16.0;

/// Returns the names of the streets that got one.
pub(in crate::construct) fn signposts(land: &mut Land) -> Vec<String> {
    let plan = land.plan;
    let mut names = Vec::new();
    for street in plan.streets() {
        let Some(name) = &street.name else { continue };
        if street.course.iter().skip(3).any(|pos| put_up(land, *pos, name)) {
            names.push(name.clone());
        }
        if street.rank == Rank::Road {
            welcome(land, &street.course);
        }
    }
    names
}

/// A sign where a road passes the last house.
fn welcome(land: &mut Land, course: &[Pos]) {
    let plan = land.plan;
    let is_in_town = |pos: &Pos| plan.lots().iter().any(|lot| lot.doorstep.distance(Point::of(*pos)) < OUTSKIRTS);
    let Some(edge) = course.iter().rposition(is_in_town) else { return };
    let nearest = plan.places().iter().min_by_key(|place| place.centre.distance(Point::of(course[edge])) as i32);
    let Some(place) = nearest else { return };

    let words =
        plan.catalogue.words.say("signs.welcome", &facts_of(place, land.site), &mut Draw::Names.stream(place.seed));
    let words = words.unwrap_or_else(|| place.name.clone());
    for pos in course[..=edge].iter().rev().take(12) {
        if put_up(land, *pos, &words) {
            break;
        }
    }
}

/// On the verge beside one block of a street's course, if there is room.
fn put_up(land: &mut Land, course: Pos, words: &str) -> bool {
    let Some(post) = land.plan.catalogue.fixture("signpost") else { return false };
    for (side, out) in (1..=6).flat_map(|out| Direction::HORIZONTAL.map(|side| (side, out))) {
        let way = Point::of(course).step(side, out - 1);
        let corner = post.beside(way, side);
        let board = way.at(course.y + post.size.y.max(1));
        let ground = land.level_and_vacant(post.footprint(corner, Turn::default()), post.size.y);
        if ground == Some(course.y) && land.way(way) == ground && land.is_open(board) {
            let palette = land.civic(corner);
            land.stand(post, corner.at(course.y + 1), Turn::default(), palette);
            text::sign(&mut land.built, board, &palette[Role::Wood].facing(Shape::WallSign, side.opposite()), words);
            return land.tries.note(post, true);
        }
    }
    land.tries.note(post, false)
}
