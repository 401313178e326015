//! The command line: arguments, progress and exit codes. Not part of the library's API.

mod assemble;
mod audit;
mod build;
mod catalogue;
mod completions;
mod console;
#[cfg(feature = "server")]
mod demo;
mod figures;
mod learning;
#[cfg(feature = "server")]
mod orders;
mod picture;
mod recipe;
mod volumes;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::base::{ErrorKind, Result};
use console::Console;

/// Generates Minecraft towns, cities, walled settlements and mazes
#[derive(Parser)]
#[command(
    name = "voxwright",
    version,
    after_help = "Example:\n  voxwright build town --terrain river -o town.schem -o town.png"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object on standard output
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    #[cfg(feature = "server")]
    Demo(demo::Arguments),
    Build(Box<build::Arguments>),
    Audit(audit::Arguments),
    Assemble(Box<assemble::Arguments>),
    #[command(flatten)]
    Volumes(Box<volumes::Command>),
    #[command(flatten)]
    Learning(learning::Command),
    List(catalogue::List),
    Init(catalogue::Init),
    Completions(completions::Arguments),
}

impl Command {
    fn run(self, console: &Console) -> Result<()> {
        match self {
            #[cfg(feature = "server")]
            Self::Demo(arguments) => arguments.run(console),
            Self::List(arguments) => arguments.run(console),
            Self::Init(arguments) => arguments.run(console),
            Self::Completions(arguments) => arguments.run(console),
            Self::Build(arguments) => arguments.run(console),
            Self::Assemble(arguments) => arguments.run(console),
            Self::Audit(arguments) => arguments.run(console),
            Self::Volumes(command) => command.run(console),
            Self::Learning(command) => command.run(console),
        }
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    run(std::env::args_os().collect()).into()
}

/// Runs a command line, whose first word is the program's name, and gives the exit code. Wrong usage ends the process.
pub fn run(arguments: Vec<OsString>) -> u8 {
    let arguments = Arguments::parse_from(arguments);
    let console = Console::new(arguments.json);
    match arguments.command.run(&console).and_then(|()| console.finish()) {
        Ok(()) => 0,
        Err(error) => {
            console.fail(&error);
            // 130 is how shells report Ctrl-C.
            if error.kind() == ErrorKind::Cancelled { 130 } else { 1 }
        }
    }
}
