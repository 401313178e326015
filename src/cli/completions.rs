//! `voxwright completions`.

use clap::CommandFactory;
use clap_complete::Shell;
use serde_json::json;

use super::Console;
use crate::base::Result;

/// Print a script that makes a shell complete commands and options
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(voxwright completions bash)")]
pub(super) struct Arguments {
    shell: Shell,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut super::Arguments::command(), "voxwright", &mut script);
        let script = String::from_utf8_lossy(&script);
        console.report(&json!({ "script": script }), &script);
        Ok(())
    }
}
