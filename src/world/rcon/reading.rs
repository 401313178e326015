//! Learning what a server holds: from its folder, or else by asking whether each box is as expected.

use std::path::{Path, PathBuf};

use super::Client;
use crate::base::{Error, Progress, Result, files, text};
use crate::format::anvil::Save;
use crate::format::commands::{self, Step};
use crate::format::{contents, nbt};
use crate::voxel::{BlockState, Bounds, Pos, Volume};
use crate::world::{Backend, Pulled};

/// Stands for whatever a cell holds instead of the expected block.
const ANOTHER_BLOCK: &str = "voxwright:another_block";
/// This many cells show whether a folder is the server's.
const SAMPLES: usize = 16;

/// The world in a server's folder, or else the folder itself.
fn world_in(folder: &Path) -> Result<PathBuf> {
    let properties = folder.join("server.properties");
    if !properties.is_file() {
        return Ok(folder.to_owned());
    }

    let bytes = files::read(&properties, 1 << 20)?;
    let properties = text::decode(&bytes).unwrap_or_else(|_| bytes.iter().copied().map(char::from).collect());
    let settings = properties.lines().filter_map(|line| line.split_once('='));
    let name = settings.filter(|(key, _)| key.trim() == "level-name").map(|(_, name)| name.trim()).next_back();
    Ok(folder.join(name.unwrap_or("world")))
}

impl Client {
    /// The server's world as it was last saved, if its folder was given.
    pub(super) fn save(&self) -> Result<Option<Save>> {
        let Some(folder) = &self.address.folder else { return Ok(None) };
        Save::open_in(&world_in(folder)?, self.address.dimension.as_ref()).map(Some)
    }

    pub(super) fn read_folder(
        &self,
        bounds: Bounds,
        wanted: &dyn Fn(Bounds) -> bool,
        progress: &dyn Progress,
    ) -> Result<Pulled> {
        self.check_readable()?;
        self.ask("save-all flush")?;
        let save = self.save()?.ok_or_else(|| Error::impossible("RCON cannot read blocks"))?;

        let mut pulled = Backend::read(&save, bounds, wanted, progress)?;
        crate::game::translate::translate_in_place(&mut pulled.volume, self.version, &mut pulled.losses);
        self.check_folder(&pulled.volume, progress)?;
        Ok(pulled)
    }

    /// Undo must not put the blocks of another world into this one.
    fn check_folder(&self, read: &Volume, progress: &dyn Progress) -> Result<()> {
        let Some(Bounds { min, max }) = read.bounds() else { return Ok(()) };
        let mut samples = Vec::new();
        for index in 0..SAMPLES as i32 {
            let (x, z) = (max.x.min(min.x + index), max.z.min(min.z + index * 7 % 16));
            let mut column = (min.y..=max.y).rev().map(|y| Pos::new(x, y, z));
            samples.extend(column.find_map(|pos| Some((pos, read.get(pos).filter(|state| !state.is_air())?.name()))));
        }

        let mut wrong = 0;
        self.visit(
            &samples,
            |(pos, _)| Bounds::new(*pos, *pos),
            progress,
            |samples| {
                for (pos, name) in samples {
                    if name.parse::<BlockState>().is_err()
                        || !self.passes(&format!("block {} {name}", self.dialect().pos(*pos)))?
                    {
                        wrong += 1;
                    }
                }
                Ok(())
            },
        )?;
        if 2 * wrong > samples.len() {
            return Err(Error::invalid("the folder holds other blocks than the server; is it this server's?"));
        }
        Ok(())
    }

    /// The build as far as the server holds it.
    pub(super) fn test_blocks(&self, build: &Volume, progress: &dyn Progress) -> Result<Volume> {
        let mut found = Volume::new(build.data_version);
        self.visit(
            &commands::steps(build),
            |step| step.bounds,
            progress,
            |steps| {
                for &Step { bounds, id, .. } in steps {
                    progress.check()?;
                    self.test_box(bounds, &build.palette()[id.index()], &mut found)?;
                    if build.block_entity(bounds.min).is_some_and(|entity| !entity.data.is_empty()) {
                        self.read_tags(bounds.min, build, &mut found)?;
                    }
                    progress.advance(bounds.cells());
                }
                Ok(())
            },
        )?;

        for (pos, entity) in build.block_entities().filter(|(_, entity)| entity.data.is_empty()) {
            found.set_block_entity(pos, entity.clone());
        }
        Ok(found)
    }

    /// Halves a box until each part is all right, or one wrong cell.
    fn test_box(&self, bounds: Bounds, state: &BlockState, found: &mut Volume) -> Result<()> {
        if self.is_all(bounds, state)? {
            found.fill(bounds, state);
        } else if bounds.cells() == 1 {
            found.fill(bounds, &BlockState::named(ANOTHER_BLOCK));
        } else {
            let half = <[i32; 3]>::from(bounds.size()).map(|side| (side + 1) / 2);
            for part in bounds.tiles(half.into()) {
                self.test_box(part, state, found)?;
            }
        }
        Ok(())
    }

    /// A box is all one block if its corner is, and it equals itself moved by one cell along each axis.
    fn is_all(&self, bounds: Bounds, state: &BlockState) -> Result<bool> {
        if state.as_str().parse::<BlockState>().is_err() {
            return Ok(false);
        }

        let spelt = |pos| self.dialect().pos(pos);
        let mut test = format!("block {} {state}", spelt(bounds.min));
        for step in [Pos::new(1, 0, 0), Pos::new(0, 1, 0), Pos::new(0, 0, 1)] {
            if bounds.contains(bounds.min + step) {
                let (from, to) = (spelt(bounds.min), spelt(bounds.max - step));
                test += &format!(" if blocks {from} {to} {} all", spelt(bounds.min + step));
            }
        }
        self.passes(&test)
    }

    fn read_tags(&self, pos: Pos, build: &Volume, found: &mut Volume) -> Result<()> {
        let reply = self.run(&format!("data get block {}", self.dialect().pos(pos)))?;
        let Some((_, printed)) = reply.split_once("has the following block data: ") else { return Ok(()) };

        if let Ok((tags, _)) = nbt::text::parse_start(printed) {
            contents::add_block_entity(found, pos, tags);
        } else if printed.contains("<...>")
            && let Some(sent) = build.block_entity(pos)
        {
            // The game has shortened a very long list, so there is nothing to compare.
            found.set_block_entity(pos, sent.clone());
        }
        Ok(())
    }
}
