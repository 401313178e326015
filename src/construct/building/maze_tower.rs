//! The walls and roofs that make a maze and its stairwell look like one of the town's towers.

use super::massing::Massing;
use super::shell;
use super::wing::{Duty, Wing};
use crate::catalogue::{Palette, Role, Roof, Shape, Style};
use crate::construct::draws::Draw;
use crate::site::{Point, Rect};
use crate::voxel::{BlockState, Bounds, Direction, Volume};

/// The stair turret's walls rise this far above the keep's, where there is room.
const TURRET_RISE: i32 = 5;
/// The width of the piers at the corners of the base.
const PIER: i32 = 2;

pub(in crate::construct) struct MazeTower<'a> {
    /// The maze and its stairs, with the ground floor at y = 0.
    pub(in crate::construct) level: &'a Volume,
    pub(in crate::construct) maze: Bounds,
    /// The stairwell's walls, which touch the maze's on their north.
    pub(in crate::construct) turret: Rect,
    pub(in crate::construct) is_snowy: bool,
}

/// It lights the maze from within its wall, and glows through a shutter.
fn window_light() -> BlockState {
    BlockState::named("shroomlight")
}

impl MazeTower<'_> {
    pub(in crate::construct) fn draw(&self, style: &Style, seed: u64, headroom: i32) -> Volume {
        let palette = style.civic_palette().using(Role::Masonry, &[Role::Lower, Role::Upper, Role::Stone, Role::Trim]);
        let roof = style.shapes.tower_roof(&mut Draw::Design.stream(seed));
        let tall = self.roofed(roof, TURRET_RISE, &palette);
        if tall.bounds().is_some_and(|it| it.max.y <= headroom) { tall } else { self.roofed(Roof::Flat, 0, &palette) }
    }

    fn roofed(&self, roof: Roof, turret_rise: i32, palette: &Palette) -> Volume {
        let keep = Rect::of(self.maze);
        let eave = self.maze.max.y + 1;
        let top_of_stairs = self.level.bounds().map_or(eave, |it| it.max.y + 1);
        let wings = [(keep, eave), (self.turret, top_of_stairs + turret_rise)];

        // One at a time, so that the wall between them stays.
        let mut sketch = Volume::default();
        for (rect, eave) in wings {
            let wing = Wing::tall(rect, Duty::Shaft, eave, roof);
            let massing = Massing { wings: vec![wing], is_plain: true, ..Massing::default() };
            shell::draw(&mut sketch, &massing, palette, self.is_snowy);
        }

        // A closed hollow would be dark, and breed mobs.
        for (rect, _) in wings {
            for point in rect.grown(-1).points() {
                let hollow = (1..).map(|y| point.at(y)).take_while(|pos| sketch.get(*pos).is_some());
                for pos in hollow.filter(|pos| super::is_empty(&sketch, *pos)).collect::<Vec<_>>() {
                    sketch.set(pos, palette[Role::Masonry].block());
                }
            }
        }
        self.dress(&mut sketch, palette, wings);

        for (pos, state) in self.level.blocks() {
            let is_stone = ["_bricks", "_tiles"].iter().any(|end| state.name().ends_with(end));
            // The level's glass, doors and marks show. Its stone and its scattered lamps give way to the town's.
            let is_faced = keep.on_edge(Point::of(pos)) && (is_stone || *state == window_light())
                || self.turret.on_edge(Point::of(pos)) && is_stone;
            if !is_faced {
                sketch.set(pos, state);
            }
        }
        sketch
    }

    /// Blind arches in the base, corbels and lit windows around the maze, and bands and louvres on the turret.
    fn dress(&self, sketch: &mut Volume, palette: &Palette, [(keep, eave), (turret, turret_eave)]: [(Rect, i32); 2]) {
        let masonry = &palette[Role::Masonry];
        let floor = self.maze.min.y;
        for side in [Direction::East, Direction::South, Direction::West] {
            let middle = keep.side(side);
            let reach = keep.width() / 2 - PIER;
            for aside in -reach..=reach {
                let point = middle.step(side.turned(1), aside);
                sketch.fill(Bounds::new(point.at(2), point.at(floor - 2)), &BlockState::air());
                sketch.set(point.at(1), &masonry.stairs(side.opposite()));
                if aside.abs() == reach {
                    sketch.set(point.at(floor - 2), &masonry.corbel(side.turned(if aside > 0 { 1 } else { 3 })));
                }
            }
            super::hang_lamp(sketch, middle.at(floor - 4), palette);

            for bay in [-reach, reach].map(|aside| middle.step(side.turned(1), aside)) {
                sketch.set(bay.step(side, 1).at(floor + 6), &palette[Role::Roof].stairs(side.opposite()));
                for y in floor + 3..floor + 6 {
                    sketch.set(bay.at(y), &window_light());
                    sketch.set(bay.step(side, 1).at(y), &palette[Role::Wood].panel(side));
                }
            }
        }

        for side in Direction::HORIZONTAL {
            for point in keep.edge().map(|it| it.step(side, 1)) {
                if !keep.contains(point) && !turret.contains(point) {
                    sketch.set(point.at(floor), &masonry.corbel(side.opposite()));
                }
            }
            for (rect, y) in [(turret, floor), (turret, eave - 1), (keep, eave - 1)] {
                for point in rect.edge().filter(|it| !rect.contains(it.step(side, 1))) {
                    sketch.set(point.at(y), palette[Role::Frame].beam(side.turned(1)));
                }
            }
            let louvres = (turret_eave - 3..turret_eave - 1).map(|y| turret.side(side).at(y));
            for pos in louvres.filter(|pos| pos.y > self.maze.max.y) {
                sketch.set(pos, palette[Role::Wood].shaped(Shape::Fence));
            }
        }
    }
}
