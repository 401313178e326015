//! Lots with no roof: a yard of props, a graveyard, a burnt house, and one that is being built.

use rand::Rng;
use rand::seq::SliceRandom;

use super::wing::Wing;
use super::{Brief, Drawn, STOREY, is_empty};
use crate::base::seed::{self, Stream};
use crate::catalogue::{Feature, Form, Palette, Role, Roof, Shape};
use crate::construct::text;
use crate::game::Turn;
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Direction, Volume};

pub(super) fn draw(brief: &Brief) -> Drawn {
    let (random, palette, rect) = (&mut seed::stream(brief.seed, &[2]), &brief.palette(), brief.rect());
    let mut drawn = Drawn { door: Point::new(brief.door, 0), ..Drawn::default() };
    let (sketch, gate) = (&mut drawn.volume, drawn.door);
    if let Some(surface) = brief.kind.surface {
        for point in rect.points() {
            // Trodden earth would turn back to dirt under the props.
            let block = palette[surface].at(point.at(0));
            sketch.set(
                point.at(0),
                &if block.short_name() == "dirt_path" { BlockState::named("coarse_dirt") } else { block.clone() },
            );
        }
    }
    match brief.kind.form {
        Form::Ruin => ruin(sketch, rect, gate, palette, random),
        Form::Frame => frame(sketch, rect, gate, palette, random),
        _ => enclose(sketch, brief, gate, palette, random),
    }
    // The gateposts carry the light and the name.
    for post in [-1, 1].map(|aside| gate.plus(aside, 0)) {
        for y in 0..=2 {
            sketch.set(post.at(y), palette[Role::Stone].block());
        }
    }
    sketch.set(gate.plus(-1, 0).at(3), &BlockState::named("lantern"));
    text::sign(
        sketch,
        gate.plus(1, -1).at(2),
        &palette[Role::Wood].facing(Shape::WallSign, Direction::North),
        brief.title,
    );
    if brief.kind.has(Feature::Graves) {
        graves(&mut drawn, brief, palette);
    }
    scatter(
        &mut drawn,
        brief,
        &|point| rect.grown(-1).contains(point) && (point.x != gate.x || point.z > 2),
        palette,
        random,
    );
    drawn
}

/// Stands each of the kind's props where there is room to walk round it.
pub(super) fn scatter(
    drawn: &mut Drawn,
    brief: &Brief,
    is_open: &dyn Fn(Point) -> bool,
    palette: &Palette,
    random: &mut Stream,
) {
    for prop in brief
        .kind
        .outside
        .iter()
        .skip(usize::from(brief.kind.has(Feature::Graves)))
        .map(|name| brief.catalogue.prop(name))
    {
        let mut options: Vec<(Point, Turn)> =
            brief.rect().points().map(|corner| (corner, Turn::quarters(random.random_range(0..4)))).collect();
        options.shuffle(random);
        let fits = |&(corner, turn): &(Point, Turn)| {
            let footprint = prop.footprint(corner, turn);
            let is_bare = |point: Point| !is_open(point) || is_empty(&drawn.volume, point.at(1));
            footprint.points().all(is_open) && footprint.grown(1).points().all(is_bare) && prop.size.y < brief.headroom
        };
        let found = options.into_iter().find(fits);
        drawn.tries.note(prop, found.is_some());
        if let Some((corner, turn)) = found {
            prop.draw(&mut drawn.volume, corner.at(1), turn, palette);
        }
    }
}

fn enclose(sketch: &mut Volume, brief: &Brief, gate: Point, palette: &Palette, random: &mut Stream) {
    let (rect, is_walled) = (brief.rect(), brief.kind.has(Feature::Graves));
    for point in rect.edge().filter(|point| *point != gate) {
        if rect.corners().contains(&point) {
            sketch.set(point.at(1), palette[Role::Stone].block());
            sketch.set(point.at(2), &BlockState::named("lantern"));
        } else if is_walled {
            sketch.set(point.at(1), palette[Role::Stone].shaped(Shape::Wall));
        } else if point.z == 0 || random.random_bool(0.35) {
            sketch.set(point.at(1), palette[Role::Wood].shaped(Shape::Fence));
        }
    }
}

/// The kind's first prop in rows beside the middle path, each with an epitaph.
fn graves(drawn: &mut Drawn, brief: &Brief, palette: &Palette) {
    let Some(grave) = brief.kind.outside.first().map(|name| brief.catalogue.prop(name)) else { return };
    let (inside, turn) = (brief.rect().grown(-1), Turn::quarters(2));
    let heads = (1..).map(|row| row * (grave.size.z + 1)).take_while(|z| *z <= inside.max.z);
    let places = heads.flat_map(|z| {
        (1..brief.size[0])
            .flat_map(move |out| [out, -out].map(|out| Point::new(brief.door + out * (grave.size.x + 1), z)))
    });
    let fits = |head: &Point| grave.size.y < brief.headroom && prop_fits(grave.footprint(*head, turn), inside);
    let places: Vec<Point> = places.filter(fits).collect();
    drawn.tries.note(grave, !places.is_empty());

    let sketch = &mut drawn.volume;
    for (head, epitaph) in places.into_iter().zip(brief.epitaphs) {
        grave.draw(sketch, head.at(1), turn, palette);
        text::sign(
            sketch,
            head.plus(0, -1).at(1),
            &palette[Role::Wood].facing(Shape::WallSign, Direction::North),
            epitaph,
        );
    }
    for z in 0..inside.max.z {
        sketch.set(Point::new(brief.door, z).at(0), &BlockState::named("dirt_path"));
    }
}

fn prop_fits(footprint: Rect, inside: Rect) -> bool {
    inside.contains(footprint.min) && inside.contains(footprint.max)
}

/// Stumps of wall, black posts, ash and a chimney.
fn ruin(sketch: &mut Volume, rect: Rect, gate: Point, palette: &Palette, random: &mut Stream) {
    let wing = Wing::new(rect, 1, Roof::Flat);
    for point in rect.points() {
        let ash = ["coarse_dirt", "tuff", "coal_block", "coarse_dirt", "smooth_basalt"][random.random_range(0..5)];
        sketch.set(point.at(0), &BlockState::named(ash));
        let (height, block) = match wing.face(point).is_post {
            _ if point == gate => continue,
            _ if !wing.is_edge(point) => (
                i32::from(random.random_bool(0.12)),
                BlockState::named(if random.random() { "cobweb" } else { "blackstone_slab" }),
            ),
            true => (random.random_range(3..=5), BlockState::named("basalt")),
            false => (random.random_range(0..=2), palette[Role::Stone].at(point.at(1)).clone()),
        };
        for y in 1..=height {
            sketch.set(point.at(y), &block);
        }
    }
    for y in 1..=7 {
        sketch.set(rect.side(Direction::South).at(y), &BlockState::named("bricks"));
    }
}

/// Posts and beams on a footing, the first courses of wall, and scaffolding.
fn frame(sketch: &mut Volume, rect: Rect, gate: Point, palette: &Palette, random: &mut Stream) {
    let wing = Wing::new(rect, 1, Roof::Flat);
    for point in rect.points() {
        let (face, is_boarded) = (wing.face(point), point.z <= rect.depth() / 2);
        sketch.set(
            point.at(0),
            palette[if wing.is_edge(point) || !is_boarded { Role::Stone } else { Role::Floor }].at(point.at(0)),
        );
        if !wing.is_edge(point) {
            continue;
        }
        sketch.set(point.at(STOREY), palette[Role::Frame].beam(face.side.turned(1)));
        let height = match face.is_post {
            _ if point == gate => 0,
            true => STOREY + if point.z == rect.max.z { 3 } else { 0 },
            false => i32::from(point.z > 2) * random.random_range(1..=2),
        };
        for pos in (1..=height).map(|y| point.at(y)) {
            sketch.set(
                pos,
                if face.is_post { palette[Role::Frame].beam(Direction::Up) } else { palette[Role::Lower].at(pos) },
            );
        }
    }
    for y in 1..=STOREY + 1 {
        sketch.set(rect.max.plus(-1, -1).at(y), &BlockState::named("scaffolding").with("distance", "0"));
    }
    sketch.set(rect.max.plus(2 - rect.width(), -1).at(1), &BlockState::named("lantern"));
}
