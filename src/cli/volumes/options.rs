//! The options for writing and placing that several commands share.

use std::fmt::Write;
use std::path::Path;
use std::time::Duration;

use serde_json::{Value, json};

use super::worldgen::WorldgenOptions;
use crate::base::{Error, ErrorKind, Progress, Result, files};
use crate::cli::Console;
use crate::cli::console::Aside;
use crate::cli::picture::PictureOptions;
use crate::format::anvil::Dimension;
use crate::format::worldgen::{Pack, Settings};
use crate::format::{self, Format, Function, Losses, Namespace, WriteOptions, Written};
use crate::game::{Replacement, Turn, Version, translate};
use crate::voxel::{Pos, Volume};
use crate::world::{self, World};

const DIFFERENCES_SHOWN: usize = 20;

/// What one step has to say, in both forms.
pub(in crate::cli) struct Report {
    pub(in crate::cli) json: Value,
    /// Whole lines.
    pub(in crate::cli) text: String,
    /// Set if the step ran to its end but the command must still fail, once this has been shown.
    pub(in crate::cli) failure: Option<Error>,
}

impl Report {
    pub(in crate::cli) fn show(self, console: &Console) -> Result<()> {
        console.report(&self.json, self.text);
        match self.failure {
            Some(failure) => Err(failure),
            None => Ok(()),
        }
    }
}

#[derive(clap::Args, Clone, Default)]
pub(in crate::cli) struct OutputOptions {
    /// The Minecraft release to write for, from 1.13 on (1.12.2 for .schematic)
    #[arg(long, value_name = "VERSION")]
    pub(in crate::cli) mc: Option<Version>,
    /// The format, whatever the extension: schem, schem-v2, schem-v3, litematic, nbt, snbt, schematic,
    /// mcstructure, mcworld, mcpack, mcfunction, vox, glb, csv, datapack, worldgen or save
    #[arg(long, value_name = "NAME")]
    pub(in crate::cli) format: Option<Format>,
    /// The namespace of a pack's names; a datapack's function is then NAME:build [default: names of its own within `voxwright`]
    #[arg(long, value_name = "NAME")]
    namespace: Option<Namespace>,
    #[command(flatten)]
    pub(in crate::cli) change: ChangeOptions,
    #[command(flatten)]
    pub(in crate::cli) picture: PictureOptions,
    #[command(flatten)]
    worldgen: WorldgenOptions,
}

#[derive(clap::Args, Clone, Default)]
pub(in crate::cli) struct ChangeOptions {
    /// Fail rather than substitute or leave out anything
    #[arg(long)]
    pub(in crate::cli) strict: bool,
    /// Turn clockwise, seen from above: 90, 180 or 270
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, value_parser = quarters)]
    rotate: Option<u8>,
    /// Mirror before turning: x swaps east and west, z swaps north and south
    #[arg(long, value_name = "AXIS", value_parser = ["x", "z"], ignore_case = true)]
    mirror: Option<String>,
    /// Put one block in the place of another, or one family: oak=cherry, red=blue, 'cobblestone*=andesite*'. States
    /// are kept. It may be repeated
    #[arg(long, value_name = "FROM=TO")]
    pub(in crate::cli) replace: Vec<Replacement>,
}

fn quarters(text: &str) -> Result<u8> {
    let degrees = text.parse::<i32>().ok().filter(|degrees| degrees % 90 == 0);
    degrees.map(|degrees| (degrees / 90).rem_euclid(4) as u8).ok_or_else(|| Error::invalid("give 90, 180 or 270"))
}

impl ChangeOptions {
    pub(in crate::cli) fn as_turn(&self) -> Turn {
        let mirror = match &self.mirror {
            None => Turn::default(),
            Some(axis) if axis.eq_ignore_ascii_case("z") => Turn::MIRROR_Z,
            Some(_) => Turn::MIRROR_X,
        };
        mirror.then(Turn::quarters(self.rotate.unwrap_or(0)))
    }

    /// The volume after `--replace`, `--mirror` and `--rotate`, on its way to the release `target`. What may have been
    /// turned wrongly joins `losses`.
    pub(super) fn apply(
        &self,
        mut volume: Volume,
        target: Option<Version>,
        losses: &mut Losses,
        progress: &dyn Progress,
    ) -> Result<Volume> {
        // An old file may be given blocks that only the target has.
        if !self.replace.is_empty()
            && let Some(newer) = target.filter(|target| target.data_version() > volume.data_version())
        {
            translate::translate_in_place(&mut volume, newer, losses);
        }
        self.replace_in(&mut volume, progress)?;

        let turn = self.as_turn();
        losses.extend(&turn.doubts(&volume));
        Ok(if turn == Turn::default() { volume } else { turn.volume(&volume) })
    }

    pub(in crate::cli) fn replace_in(&self, volume: &mut Volume, progress: &dyn Progress) -> Result<()> {
        if self.replace.is_empty() {
            return Ok(());
        }

        let replaced = volume.apply(&self.replace).map_err(|error| error.within("--replace"))?;
        for (replacement, cells) in self.replace.iter().zip(replaced.cells) {
            if cells == 0 {
                progress.warn(&format!("--replace {replacement} found nothing to replace"));
            }
        }
        if !replaced.unmatched.is_empty() {
            let names = Vec::from_iter(replaced.unmatched).join(", ");
            progress.warn(&format!("--replace left these, since the new family has none: {names}"));
        }
        Ok(())
    }

    /// Under `--strict`, fails for what was lost in reading.
    pub(super) fn allow(&self, losses: &Losses) -> Result<()> {
        if self.strict { losses.forbid() } else { Ok(()) }
    }
}

pub(in crate::cli) fn listed(heading: &str, losses: &Losses) -> String {
    if losses.is_empty() { String::new() } else { format!("{heading}:\n{}", losses.digest()) }
}

/// The line that tells how to use a datapack.
fn directions(function: &Function) -> String {
    let place = match &function.place {
        Some((dimension, corner)) => format!("at {corner} in {dimension}, wherever it is run"),
        None => "where you stand".to_owned(),
    };
    let caution = if function.needs_a_witness { "; all of the site must be in view" } else { "" };
    format!("run `/function {}` to place it with its lowest corner {place}{caution}\n", function.id)
}

impl OutputOptions {
    /// Fails at once for a name whose format cannot be told, or a file that is read-only, before any long work.
    pub(in crate::cli) fn check(&self, path: &Path) -> Result<()> {
        if !self.picture.handles(path) && self.format.is_none() {
            Format::of_path(path)?;
        }
        self.picture.picture()?;
        if path.is_file() {
            files::check_writable(path)?;
        }
        Ok(())
    }

    fn for_the_library(&self) -> WriteOptions {
        WriteOptions { version: self.mc, format: self.format, strict: self.change.strict, namespace: self.namespace }
    }

    pub(in crate::cli) fn worldgen_settings(&self, path: &Path) -> Result<Settings> {
        self.worldgen.settings(self.namespace, path)
    }

    pub(in crate::cli) fn write_pack(&self, pack: &Pack, path: &Path, earlier: &Losses) -> Result<Report> {
        let mut losses = pack.write(path, &self.for_the_library())?;
        losses.extend(earlier);

        let (file, structures, pieces) = (path.to_string_lossy(), pack.structures(), pack.template_count());
        let plural = if pieces == 1 { "" } else { "s" };
        let mut text = format!("wrote {file}: {pieces} piece{plural} for {}\n", structures.join(", "));
        text += &format!("add it to a new world's data packs; `voxwright assemble {file} -o look.png` shows one now\n");
        text += &listed("changed on the way", &losses);
        let json = json!({ "file": file, "structures": structures, "pieces": pieces, "losses": losses });
        Ok(Report { json, text, failure: None })
    }

    /// Changes a volume that was read with these `losses`, and writes it.
    pub(in crate::cli) fn change_and_write(
        &self,
        volume: Volume,
        mut losses: Losses,
        path: &Path,
        progress: &dyn Progress,
    ) -> Result<Report> {
        let volume = self.change.apply(volume, self.mc, &mut losses, progress)?;
        self.write(&volume, path, &losses)
    }

    /// Writes a volume that has been changed already. `earlier` is what was lost in getting it.
    pub(in crate::cli) fn write(&self, volume: &Volume, path: &Path, earlier: &Losses) -> Result<Report> {
        self.change.allow(earlier)?;
        if self.format == Some(Format::Worldgen) && !self.picture.handles(path) {
            return self.write_pack(&Pack::of_volume(volume, &self.worldgen_settings(path)?)?, path, earlier);
        }

        let Written { mut losses, function, directions: how } = if self.picture.handles(path) {
            let losses = self.picture.lacking(volume, self.change.strict)?;
            self.picture.write(volume, Default::default(), path, &Aside)?;
            Written { losses, ..Written::default() }
        } else {
            format::write_and_tell(volume, path, &self.for_the_library())?
        };
        losses.extend(earlier);

        let size = volume.bounds().map(|bounds| bounds.size()).unwrap_or_default();
        let blocks = volume.block_count();
        let mut text = format!("wrote {}: {}×{}×{}, {blocks} blocks\n", path.display(), size.x, size.y, size.z);
        let mut json = json!({ "file": path.to_string_lossy(), "size": size, "blocks": blocks, "losses": losses });
        if let Some(function) = function {
            text += &directions(&function);
            json["function"] = function.id.into();
            if let Some((dimension, corner)) = function.place {
                json["dimension"] = dimension.into();
                json["at"] = json!(corner);
            }
        }
        if let Some(how) = how {
            text += &format!("{how}\n");
            json["directions"] = how.into();
        }
        text += &listed("changed on the way", &losses);
        Ok(Report { json, text, failure: None })
    }
}

#[derive(clap::Args, Clone)]
pub(in crate::cli) struct WorldOptions {
    /// The world's dimension: overworld, nether, end, or a data pack's NAMESPACE:NAME
    #[arg(long, value_name = "NAME")]
    dimension: Option<Dimension>,
    /// How long a server may take over one call. Calls are retried for twice as long
    /// [default: 6, but a GDMC server is waited for while its connection lives]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The folder of an rcon:// server, from which its blocks are read for --on, pull and undo
    #[arg(long, value_name = "DIR")]
    server_folder: Option<String>,
}

fn seconds(text: &str) -> Result<Duration> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or_else(|| Error::invalid("give a number of seconds above 0"))
}

impl WorldOptions {
    pub(in crate::cli) fn open(&self, address: &str) -> Result<World> {
        let mut address = address.to_owned();
        if let Some(folder) = &self.server_folder
            && address.trim().to_ascii_lowercase().starts_with("rcon://")
        {
            address += &format!("{}folder={folder}", if address.contains('?') { '&' } else { '?' });
        }
        world::open_in(&address, self.dimension.as_ref(), self.timeout)
    }

    pub(super) fn timeout(&self) -> Option<Duration> {
        self.timeout
    }
}

#[derive(clap::Args, Clone)]
pub(in crate::cli) struct PlaceOptions {
    /// Where the build's lowest corner goes
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true)]
    pub(in crate::cli) at: Option<Pos>,
    /// Read the build back, and list what differs
    #[arg(long)]
    verify: bool,
    /// Only tell the bounds, counts and substitutions
    #[arg(long)]
    pub(in crate::cli) dry_run: bool,
    /// Do not record what is overwritten
    #[arg(long)]
    no_undo: bool,
    #[command(flatten)]
    pub(in crate::cli) world: WorldOptions,
    #[arg(skip)]
    only_reserve: bool,
}

impl PlaceOptions {
    /// For the first stage of a placement, which only makes the undo record.
    pub(in crate::cli) fn reserving(&self) -> Self {
        Self { only_reserve: true, verify: false, dry_run: self.no_undo, ..self.clone() }
    }

    /// For a stage between the first and the last.
    pub(in crate::cli) fn without_undo(&self) -> Self {
        Self { no_undo: true, verify: false, ..self.clone() }
    }

    /// Places at `--at`, or else at the volume's own coordinates.
    pub(in crate::cli) fn place(
        &self,
        volume: &Volume,
        world: &mut World,
        strict: bool,
        console: &Console,
    ) -> Result<Report> {
        let placed = world::place(volume, world, &self.for_the_library(strict), console)?;
        Ok(self.describe(&placed, world))
    }

    pub(in crate::cli) fn for_the_library(&self, strict: bool) -> world::PlaceOptions {
        let options = world::PlaceOptions::default()
            .verify(self.verify)
            .dry_run(self.dry_run)
            .no_undo(self.no_undo)
            .only_reserve(self.only_reserve)
            .strict(strict);
        match self.at {
            Some(corner) => options.at(corner),
            None => options,
        }
    }

    pub(in crate::cli) fn describe(&self, placed: &world::Placed, world: &World) -> Report {
        let verb = if self.dry_run {
            "would place"
        } else if placed.resumed {
            "finished placing"
        } else {
            "placed"
        };
        let mut text = format!(
            "{verb} {} blocks, {} block entities and {} entities at {} in {world}\n",
            placed.blocks, placed.block_entities, placed.entities, placed.bounds
        );
        text +=
            &(listed("changed to fit this world", &placed.losses) + &listed("rejected by the server", &placed.refused));
        if let Some(different) = placed.different {
            let _ = writeln!(text, "read back {} cells: {different} differences", placed.cells);
        }
        for difference in placed.differences.iter().take(DIFFERENCES_SHOWN) {
            let _ = writeln!(text, "  {}: expected {}, found {}", difference.at, difference.expected, difference.found);
        }

        let failure = match (placed.refused.iter().map(|loss| loss.count).sum::<u64>(), placed.different.unwrap_or(0)) {
            (0, 0) => None,
            (0, different) => Some(format!("{world}: {different} things differ from the build")),
            (refused, _) => Some(format!("{world}: the server rejected {refused} things")),
        };
        let mut json = json!(placed);
        json["world"] = world.to_string().into();
        json["dry_run"] = self.dry_run.into();
        Report { json, text, failure: failure.map(|message| Error::new(ErrorKind::Refused, message)) }
    }
}
