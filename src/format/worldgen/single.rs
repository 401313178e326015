//! A pack whose structure is one build, such as a maze or a schematic.

use super::pack::FURTHEST;
use super::{Element, Jigsaw, Pack, Settings, Structure};
use crate::base::{Error, Result};
use crate::format::dense;
use crate::voxel::{Bounds, Direction, Pos, Volume};

impl Pack {
    /// A structure that stands on the ground, with its lowest layer in the place of the ground's top one.
    pub fn of_volume(volume: &Volume, settings: &Settings) -> Result<Self> {
        let mut template = volume.moved_to(Pos::default());
        let bounds = dense::bounds_of(&template)?;
        let middle = Pos::new(bounds.max.x / 2, 0, bounds.max.z / 2);
        check_reach(Bounds::new(bounds.min, Pos { y: 0, ..bounds.max }), middle)?;

        let start = settings.id("start");
        let mut structure = Structure::on_the_ground(start.clone(), 1, settings.checked_biomes()?);
        // The game draws a structure only so far from its start, so a large one starts in its middle.
        if bounds.max.x.max(bounds.max.z) >= FURTHEST {
            Jigsaw::entrance(middle, Direction::Down, &start).put(&mut template);
            structure.start_jigsaw = Some(start.clone());
        }

        let mut pack = Self::with_one(structure, settings);
        pack.add(&start, Element::rigid(settings.id("structure"), 1), &template);
        Ok(pack)
    }

    /// A structure that is dug into the land, so that `ground`, a cell of the volume, is the land's top block.
    pub fn of_sunken(volume: &Volume, ground: Pos, settings: &Settings) -> Result<Self> {
        let bounds = dense::bounds_of(volume)?;
        // The game measures the land under the first piece. So that is one empty cell, from which the build hangs.
        let hook = Pos { y: bounds.max.y + 1, ..ground };
        check_reach(bounds, hook)?;

        let (start, body) = (settings.id("start"), settings.id("structure"));
        let mut first = Volume::new(volume.data_version);
        Jigsaw::exit(Pos::default(), Direction::Down, &body, &body).put(&mut first);
        let mut template = volume.clone();
        Jigsaw::entrance(hook, Direction::Up, &body).put(&mut template);

        let mut structure = Structure::on_the_ground(start.clone(), 1, settings.checked_biomes()?);
        structure.start_height = hook.y + 1 - ground.y;
        structure.levels_the_ground = false;
        let mut pack = Self::with_one(structure, settings);
        pack.add(&start, Element::rigid(start.clone(), 1), &first);
        pack.add(&body, Element::rigid(body.clone(), 1), &template);
        Ok(pack)
    }

    fn with_one(structure: Structure, settings: &Settings) -> Self {
        let structures = [(settings.id("structure"), structure)].into();
        Self { structures, settings: Some(settings.clone()), ..Self::default() }
    }
}

fn check_reach(bounds: Bounds, start: Pos) -> Result<()> {
    let most = FURTHEST - 2;
    let reach = Bounds::new(start, start).grown(Pos::new(most, most, most));
    if reach.union(bounds) == reach {
        return Ok(());
    }
    let Pos { x, z, .. } = bounds.size();
    Err(Error::too_large(format!(
        "the game generates nothing further than {most} blocks from a structure's start, and this build is {x}×{z}"
    )))
}
