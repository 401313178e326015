//! Lots with no roof: a yard of props, a graveyard, a burnt house, and one that is being built.

use rand::Rng;
use rand::seq::SliceRandom;

use super::wing::Wing;
use super::{BuildingBrief, Drawn, STOREY, is_empty};
use crate::base::seed::Stream;
use crate::catalogue::{Feature, Form, Palette, Role, Roof, Shape};
use crate::construct::draws::Draw;
use crate::construct::text;
use crate::game::Turn;
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Direction, Volume};

/// `walls` draws what tells one form of yard from another.
pub(super) fn draw(brief: &BuildingBrief, walls: fn(&mut Volume, &BuildingBrief, &Palette, &mut Stream)) -> Drawn {
    let random = &mut Draw::Design.stream(brief.seed);
    let palette = &brief.palette();
    let gate = gate(brief);
    let mut drawn = Drawn { door: gate, ..Drawn::default() };
    let sketch = &mut drawn.volume;

    surface(sketch, brief, palette);
    walls(sketch, brief, palette, random);

    gateposts(sketch, brief, palette);
    if brief.kind.has(Feature::Graves) {
        graves(&mut drawn, brief, palette);
    }
    let is_open = |point: Point| brief.rect().grown(-1).contains(point) && (point.x != gate.x || point.z > 2);
    scatter(&mut drawn, brief, &is_open, palette, random);
    drawn
}

/// They carry the light and the name.
pub(super) fn gateposts(sketch: &mut Volume, brief: &BuildingBrief, palette: &Palette) {
    let gate = gate(brief);
    for post in [-1, 1].map(|aside| gate.plus(aside, 0)) {
        for y in 0..=2 {
            sketch.set(post.at(y), palette[Role::Stone].block());
        }
    }
    sketch.set(gate.plus(-1, 0).at(3), palette[Role::Lamp].block());
    let board = palette[Role::Wood].facing(Shape::WallSign, Direction::North);
    text::sign(sketch, gate.plus(1, -1).at(2), &board, brief.title);
}

/// Lays the kind's `surface`, if it has one.
pub(super) fn surface(sketch: &mut Volume, brief: &BuildingBrief, palette: &Palette) {
    let Some(surface) = brief.kind.surface else { return };
    for pos in brief.rect().points().map(|point| point.at(0)) {
        // Trodden earth would turn back to dirt under the props.
        let block = palette[surface].at(pos);
        sketch.set(
            pos,
            &if block.short_name() == "dirt_path" { BlockState::named("coarse_dirt") } else { block.clone() },
        );
    }
}

fn gate(brief: &BuildingBrief) -> Point {
    Point::new(brief.door, 0)
}

/// Stands each of the kind's props where there is room to walk round it.
pub(super) fn scatter(
    drawn: &mut Drawn,
    brief: &BuildingBrief,
    is_open: &dyn Fn(Point) -> bool,
    palette: &Palette,
    random: &mut Stream,
) {
    let mut names = brief.kind.outside.iter();
    if brief.kind.has(Feature::Graves) {
        // The first is the grave, which stands in rows.
        names.next();
    }
    for (index, name) in names.enumerate() {
        let prop = brief.catalogue.prop(name);
        let mut options: Vec<(Point, Turn)> =
            brief.rect().points().map(|corner| (corner, Turn::quarters(random.random_range(0..4)))).collect();
        options.shuffle(random);
        // A monument stands in the middle, and faces the gate.
        if index == 0 && brief.kind.form == Form::Yard && 3 * prop.size.x > brief.size[0] {
            let turn = Turn::quarters(2);
            options.insert(0, (Point::of(prop.centred(brief.rect().centre().at(0), turn)), turn));
        }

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

pub(super) fn enclose(sketch: &mut Volume, brief: &BuildingBrief, palette: &Palette, random: &mut Stream) {
    let rect = brief.rect();
    let is_walled = brief.kind.has(Feature::Graves) || brief.kind.walls.is_some() || brief.kind.form == Form::Pit;
    for point in rect.edge().filter(|point| *point != gate(brief)) {
        if rect.corners().contains(&point) {
            sketch.set(point.at(1), palette[Role::Stone].block());
            sketch.set(point.at(2), palette[Role::Lamp].block());
        } else if brief.kind.surface == Some(Role::Road) {
            // Vehicles drive onto it.
        } else if is_walled {
            sketch.set(point.at(1), palette[Role::Stone].shaped(Shape::Wall));
        } else if point.z == 0 || random.random_bool(0.35) {
            sketch.set(point.at(1), palette[Role::Wood].shaped(Shape::Fence));
        }
    }
}

/// The kind's first prop in rows beside the middle path, each with an epitaph.
fn graves(drawn: &mut Drawn, brief: &BuildingBrief, palette: &Palette) {
    let Some(name) = brief.kind.outside.first() else { return };
    let grave = brief.catalogue.prop(name);
    let inside = brief.rect().grown(-1);
    let turn = Turn::quarters(2);

    let mut places = Vec::new();
    for z in (1..).map(|row| row * (grave.size.z + 1)).take_while(|z| *z <= inside.max.z) {
        for out in (1..brief.size[0]).flat_map(|out| [out, -out]) {
            let head = Point::new(brief.door + out * (grave.size.x + 1), z);
            if grave.size.y < brief.headroom && prop_fits(grave.footprint(head, turn), inside) {
                places.push(head);
            }
        }
    }
    drawn.tries.note(grave, !places.is_empty());

    let sketch = &mut drawn.volume;
    let board = palette[Role::Wood].facing(Shape::WallSign, Direction::North);
    for (head, epitaph) in places.into_iter().zip(brief.epitaphs) {
        grave.draw(sketch, head.at(1), turn, palette);
        text::sign(sketch, head.plus(0, -1).at(1), &board, epitaph);
    }
    for z in 0..inside.max.z {
        sketch.set(Point::new(brief.door, z).at(0), palette[Role::Path].block());
    }
}

fn prop_fits(footprint: Rect, inside: Rect) -> bool {
    inside.contains(footprint.min) && inside.contains(footprint.max)
}

/// Stumps of wall, black posts, ash and a chimney.
pub(super) fn ruin(sketch: &mut Volume, brief: &BuildingBrief, palette: &Palette, random: &mut Stream) {
    let rect = brief.rect();
    let wing = Wing::new(rect, 1, Roof::Flat);
    for point in rect.points() {
        sketch.set(point.at(0), palette[Role::Ash].at(point.at(0)));
        if point == gate(brief) {
            continue;
        }

        let (height, block) = if !wing.is_edge(point) {
            let height = if random.random_bool(0.12) { 1 } else { 0 };
            (height, palette[Role::Rubble].at(point.at(1)).clone())
        } else if wing.face(point).is_post {
            (random.random_range(3..=5), palette[Role::Charred].block().clone())
        } else {
            (random.random_range(0..=2), palette[Role::Stone].at(point.at(1)).clone())
        };
        for y in 1..=height {
            sketch.set(point.at(y), &block);
        }
    }

    for y in 1..=7 {
        sketch.set(rect.side(Direction::South).at(y), palette[Role::Band].block());
    }
}

/// Posts and beams on a footing, the first courses of wall, and scaffolding.
pub(super) fn frame(sketch: &mut Volume, brief: &BuildingBrief, palette: &Palette, random: &mut Stream) {
    let rect = brief.rect();
    let wing = Wing::new(rect, 1, Roof::Flat);
    for point in rect.points() {
        let is_boarded = !wing.is_edge(point) && point.z <= rect.depth() / 2;
        let floor = if is_boarded { Role::Floor } else { Role::Stone };
        sketch.set(point.at(0), palette[floor].at(point.at(0)));
        if !wing.is_edge(point) {
            continue;
        }

        let face = wing.face(point);
        sketch.set(point.at(STOREY), palette[Role::Frame].beam(face.side.turned(1)));
        if point == gate(brief) {
            continue;
        }

        if face.is_post {
            let height = if point.z == rect.max.z { STOREY + 3 } else { STOREY };
            for y in 1..=height {
                sketch.set(point.at(y), palette[Role::Frame].beam(Direction::Up));
            }
        } else {
            // The front is still open.
            let courses = random.random_range(1..=2);
            if point.z > 2 {
                for pos in (1..=courses).map(|y| point.at(y)) {
                    sketch.set(pos, palette[Role::Lower].at(pos));
                }
            }
        }
    }

    for y in 1..=STOREY + 1 {
        sketch.set(rect.max.plus(-1, -1).at(y), &BlockState::named("scaffolding").with("distance", "0"));
    }
    sketch.set(rect.max.plus(2 - rect.width(), -1).at(1), palette[Role::Lamp].block());
}
