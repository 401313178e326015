//! `voxwright audit`.

use std::path::PathBuf;

use serde_json::json;

use super::Console;
use crate::audit::{audit, audit_as_a_villager, audit_except};
use crate::base::{Error, Result};
use crate::format;

/// Check a schematic as a player would: doors, beds, light, roofs, and blocks that would not stay
#[derive(clap::Args)]
#[command(after_help = "Exits with 1 if there are findings.\n\nExample:\n  voxwright audit town.schem")]
pub(super) struct Arguments {
    /// A schematic in any format
    file: PathBuf,
    /// The same box before the build; its own faults are left out
    #[arg(long, value_name = "GROUND")]
    except: Option<PathBuf>,
    /// Also find the beds and workstations that a villager cannot walk to
    #[arg(long)]
    villagers: bool,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let volume = format::read(&self.file)?;
        let ground = self.except.as_ref().map(format::read).transpose()?;
        let check = || {
            let mut findings = match &ground {
                Some(ground) => audit_except(&volume, ground)?,
                None => audit(&volume)?,
            };
            if self.villagers {
                findings.extend(audit_as_a_villager(&volume, ground.as_ref())?);
            }
            Ok(findings)
        };
        let findings = check().map_err(|error: Error| error.within(self.file.display()))?;
        let lines: Vec<String> = findings.iter().map(ToString::to_string).collect();
        console.report(
            &json!({ "findings": findings }),
            if lines.is_empty() { "No findings.".into() } else { lines.join("\n") },
        );
        match findings.len() {
            0 => Ok(()),
            1 => Err(Error::invalid("1 finding").within(self.file.display())),
            count => Err(Error::invalid(format!("{count} findings")).within(self.file.display())),
        }
    }
}
