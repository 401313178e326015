//! Any server with RCON, as a world. It takes commands, and has none that reads blocks.
//!
//! A `connection` carries the commands of `format::commands`. `loan` loads chunks and hushes the chat for a while, and
//! puts both back. `entities` finds and removes them by UUID, and `reading` gets blocks from the server's folder, or
//! else tests them one box at a time.

pub(crate) mod connection;
mod entities;
mod loan;
mod reading;

use std::ops::RangeInclusive;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::address::Rcon;
use super::retry::{self, Caller};
use super::{Backend, Pulled, Reach, Search};
use crate::base::{Error, ErrorKind, Progress, Result};
use crate::format::Losses;
use crate::format::anvil::{Dimension, HEIGHTS};
use crate::format::commands::{self, Dialect, Step};
use crate::game::Version;
use crate::game::translate::since;
use crate::voxel::{Bounds, Entity, Pos, Volume};
use connection::{Connection, LONGEST_COMMAND};

/// Generating chunks or saving a world holds a server up for long.
const SLOW_COMMAND: Duration = Duration::from_secs(120);
/// How the replies begin that mean that a block or a tag now is as it was asked for.
const ACCEPTED: [&str; 7] = [
    "Changed the block",
    "Successfully filled",
    "Could not set the block",
    "No blocks were filled",
    "Modified ",
    "Nothing changed",
    "Summoned new",
];

pub(super) struct Client {
    address: Rcon,
    password: String,
    /// There is only one, since the game shares one buffer among the replies to all. `None` after a failure.
    connection: Mutex<Option<Connection>>,
    timeout: Duration,
    caller: Caller,
    version: Version,
    heights: RangeInclusive<i32>,
}

impl Client {
    pub(super) fn connect(address: &Rcon, timeout: Duration) -> Result<Self> {
        let password = connection::password()?;
        let limit = retry::bounded(timeout);
        let connection = Caller::FIRST.once(|| Connection::open(&address.authority, &password, limit))?;
        let mut client = Self {
            address: address.clone(),
            password,
            connection: Mutex::new(Some(connection)),
            timeout: limit,
            caller: Caller::new(limit, 1),
            version: Version::DEFAULT,
            heights: HEIGHTS,
        };

        let save = client.save()?;
        let stated = address.version.or(release_in(&client.ask("version")?));
        client.version = stated.or(save.as_ref().map(|save| save.version())).ok_or_else(|| {
            Error::invalid("this server does not tell its release; add it to the address, as in ?mc=1.20.1")
        })?;
        if client.version.data_version() < since::PADDED_WORDS {
            return Err(Error::impossible(format!("placing over RCON needs 1.16 or later, not {}", client.version)));
        }

        let is_low = client.version.data_version() < since::TALL_WORLDS;
        if let Some(save) = save {
            client.heights = save.heights;
        } else if is_low || address.dimension.as_ref().is_some_and(Dimension::is_nether_or_end) {
            client.heights = 0..=255;
        }
        Ok(client)
    }

    /// Runs commands one after another. If the connection fails, all of them are run again.
    fn run_all(&self, commands: &[String]) -> Result<Vec<String>> {
        self.caller.once(|| {
            let mut kept = self.connection.lock().unwrap_or_else(PoisonError::into_inner);
            let mut connection = match kept.take() {
                Some(connection) => connection,
                None => Connection::open(&self.address.authority, &self.password, self.timeout)?,
            };

            let mut replies = Vec::new();
            for command in commands {
                let is_slow = command.starts_with("save-all") || command.contains("forceload add");
                connection.set_timeout(if is_slow { self.timeout.max(SLOW_COMMAND) } else { self.timeout })?;
                replies.push(connection.run(command)?);
            }
            *kept = Some(connection);
            Ok(replies)
        })
    }

    /// Runs a command that concerns the whole server.
    fn ask(&self, command: &str) -> Result<String> {
        Ok(self.run_all(&[command.to_owned()])?.concat())
    }

    /// Runs a command in the world's dimension.
    fn run(&self, command: &str) -> Result<String> {
        self.ask(&(self.prefix() + command))
    }

    fn passes(&self, test: &str) -> Result<bool> {
        Ok(self.run(&format!("execute if {test}"))?.starts_with("Test passed"))
    }

    fn prefix(&self) -> String {
        match &self.address.dimension {
            Some(dimension) => format!("execute in {} run ", dimension.id()),
            None => String::new(),
        }
    }

    fn dialect(&self) -> Dialect {
        let longest = LONGEST_COMMAND.saturating_sub(self.prefix().len());
        Dialect { data_version: self.version.data_version(), origin: None, longest }
    }

    /// Runs the commands for one thing, and gives the server's reason if it rejects any.
    fn send(&self, commands: Vec<String>) -> Result<Option<String>> {
        let commands: Vec<String> = commands.into_iter().map(|command| self.prefix() + &command).collect();
        let mut replies = self.run_all(&commands)?.into_iter();
        let refusal = replies.find(|reply| !ACCEPTED.iter().any(|start| reply.starts_with(start)));
        // The game goes on to quote the command, which would make each reason unlike the others.
        Ok(refusal.map(|reply| reply.split("...").next().unwrap_or_default().chars().take(100).collect()))
    }

    fn send_steps(&self, volume: &Volume, steps: &[Step], refused: &mut Losses, progress: &dyn Progress) -> Result<()> {
        for &step in steps {
            progress.check()?;
            // What cannot be spelt has been listed before.
            if let Some(reason) = self.send(self.dialect().blocks(volume, step, &mut Losses::default()))? {
                let name = volume.palette()[step.id.index()].short_name();
                refused.dropped(format!("{name}: {reason}"), step.bounds.cells());
            }
            progress.advance(step.bounds.cells());
        }
        Ok(())
    }
}

/// The release in the reply to `version`, which the game has since 1.21.6, and Paper in a form of its own.
fn release_in(reply: &str) -> Option<Version> {
    let after = |mark: &str| {
        let rest = reply.split_once(mark)?.1;
        rest.split(|letter: char| !letter.is_ascii_digit() && letter != '.').next()
    };
    if let Some(data_version) = after("data = ").and_then(|number| number.parse().ok()) {
        return Some(Version::following(data_version));
    }
    ["MC: ", "API version ", " version "].into_iter().find_map(|mark| after(mark)?.trim_end_matches('.').parse().ok())
}

impl Backend for Client {
    fn version(&self) -> Version {
        self.version
    }

    fn heights(&self) -> RangeInclusive<i32> {
        self.heights.clone()
    }

    fn dimension(&self) -> Option<&Dimension> {
        self.address.dimension.as_ref()
    }

    fn biome(&self, pos: Pos) -> Result<Option<String>> {
        self.save()?.map_or(Ok(None), |save| save.biome(pos))
    }

    fn biomes(&self, bounds: Bounds) -> Result<Option<Volume>> {
        self.save()?.map(|save| save.read_biomes(bounds)).transpose()
    }

    fn check_readable(&self) -> Result<()> {
        if self.address.folder.is_some() {
            return Ok(());
        }
        let advice = "give the server's folder with --server-folder, or only place, with --no-undo";
        Err(Error::new(ErrorKind::Impossible, format!("RCON cannot read blocks; {advice}")))
    }

    fn further_losses(&self, volume: &Volume) -> Result<Losses> {
        let mut losses = Losses::default();
        for step in commands::steps(volume) {
            self.dialect().blocks(volume, step, &mut losses);
        }
        for entity in &volume.entities {
            self.dialect().entity(entity, &mut losses);
        }
        Ok(losses)
    }

    /// Has the server generate the chunks, so that the undo record has their blocks.
    fn prepare(&mut self, volume: &Volume) -> Result<()> {
        if self.address.folder.is_none() {
            return Ok(());
        }
        self.visit(&commands::steps(volume), |step| step.bounds, &crate::base::Silent, |_| Ok(()))
    }

    fn read(&self, bounds: Bounds, wanted: &dyn Fn(Bounds) -> bool, progress: &dyn Progress) -> Result<Pulled> {
        self.read_folder(bounds, wanted, progress)
    }

    fn test(&self, build: &Volume, progress: &dyn Progress) -> Result<Option<Volume>> {
        if self.address.folder.is_some() { Ok(None) } else { self.test_blocks(build, progress).map(Some) }
    }

    fn write(&mut self, volume: &Volume, refused: &mut Losses, progress: &dyn Progress) -> Result<()> {
        let steps = commands::steps(volume);
        // A torch may hang on a wall in the next area.
        let (early, late) = steps.split_at(steps.partition_point(|step| !step.is_late));
        for steps in [early, late] {
            self.visit(steps, |step| step.bounds, progress, |steps| self.send_steps(volume, steps, refused, progress))?;
        }
        Ok(())
    }

    fn replace_entities(&mut self, entities: &[Entity], refused: &mut Losses) -> Result<()> {
        self.put_entities(entities, refused)
    }

    fn find_entities(&self, entities: &[Entity], _reach: Reach, progress: &dyn Progress) -> Result<Search> {
        Ok(Search { found: self.search(entities, progress)?, unreached: Vec::new() })
    }

    fn remove_entities(&mut self, entities: &[Entity], progress: &dyn Progress) -> Result<Vec<Entity>> {
        self.delete_entities(entities, progress)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_release_is_found_in_the_games_and_in_papers_words() {
        for (reply, release) in [
            ("Server version info:id = 1.21.8name = 1.21.8data = 4440series = main", Some("1.21.8")),
            ("This server is running Paper version git-Paper-196 (MC: 1.20.1) (Implementing", Some("1.20.1")),
            ("This server is running Paper version 1.21.4-232-ver/1.21.4@12d8fe0", Some("1.21.4")),
            ("Unknown or incomplete command, see below for errorversion<--[HERE]", None),
        ] {
            assert_eq!(release_in(reply).map(|found| found.to_string()).as_deref(), release, "{reply}");
        }
    }
}
