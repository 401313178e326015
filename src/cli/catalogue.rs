//! `voxwright list` and `voxwright init`: the built-in files, and copies of them to edit.

use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::json;

use super::Console;
use crate::base::source::Source;
use crate::base::{Error, Result, files, text};
use crate::catalogue::Catalogue;

#[derive(Serialize)]
struct Entry {
    name: &'static str,
    description: String,
}

fn entries(kind: &str) -> Vec<Entry> {
    let entry = |(name, source): (&'static str, Source)| {
        let table: toml::Table = source.text().and_then(|it| text::parse_toml(&it)).unwrap_or_default();
        let description = table.get("description").and_then(|it| it.as_str()).unwrap_or_default().to_owned();
        Entry { name, description }
    };
    Source::shipped(kind).into_iter().map(entry).collect()
}

/// List the built-in recipes, styles and examples
#[derive(clap::Args)]
#[command(after_help = "Example:\n  voxwright list")]
pub(super) struct List {}

impl List {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let (recipes, styles, level_styles) = (entries("recipe"), entries("style"), entries("level-style"));
        let names = |kind| Source::shipped(kind).into_iter().map(|(name, _)| name).collect::<Vec<_>>();
        let table = |entries: &[Entry]| {
            entries.iter().map(|it| format!("  {:<20} {}\n", it.name, it.description)).collect::<String>()
        };
        let (examples, models) = (names("example"), names("model"));
        let (catalogues, built_in) = (entries("catalogue"), Catalogue::load(&[])?);
        let kinds: Vec<&str> = built_in.kinds.iter().map(|kind| kind.name.as_str()).collect();
        let livelihoods: Vec<&str> = built_in.livelihoods.iter().map(|it| it.name.as_str()).collect();
        let text = format!(
            "Recipes:\n{}\nStyles for settlements:\n{}\nStyles for mazes and dungeons:\n{}\nCatalogues:\n{}\nKinds of building: {}\nLivelihoods: {}\nExamples for HWFC: {}\nModels: {}",
            table(&recipes),
            table(&styles),
            table(&level_styles),
            table(&catalogues),
            kinds.join(", "),
            livelihoods.join(", "),
            examples.join(", "),
            models.join(", "),
        );
        let object = json!({ "recipes": recipes, "styles": styles, "level_styles": level_styles, "catalogues": catalogues, "kinds": kinds, "livelihoods": livelihoods, "examples": examples, "models": models });
        console.report(&object, text);
        Ok(())
    }
}

/// Write a copy of a built-in recipe, style, catalogue or example, to edit, or Evocraft's protocol
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  voxwright init town\n  voxwright init timber -o my-style.toml\n  voxwright init evocraft"
)]
pub(super) struct Init {
    /// A name from `voxwright list`, or `evocraft`
    recipe: String,
    /// Where to write it [default: NAME.toml]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// What to copy, where two kinds share a name
    #[arg(long, value_parser = KINDS)]
    kind: Option<String>,
}

const KINDS: [&str; 5] = ["recipe", "style", "level-style", "example", "catalogue"];

impl Init {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        if self.kind.is_none() && self.recipe.trim().eq_ignore_ascii_case("evocraft") {
            return write_protocol(self.output.as_deref(), console);
        }

        let kinds = KINDS.into_iter().filter(|kind| self.kind.as_deref().is_none_or(|wanted| wanted == *kind));
        let all: Vec<_> = kinds
            .flat_map(|kind| Source::shipped(kind).into_iter().map(move |(name, source)| (kind, name, source)))
            .collect();
        let found = all.iter().find(|(_, name, _)| name.eq_ignore_ascii_case(self.recipe.trim()));
        let (kind, name, source) = found
            .ok_or_else(|| text::unknown("recipe", &self.recipe, all.iter().map(|it| it.1).chain(["evocraft"])))?;
        let path =
            self.output.unwrap_or_else(|| format!("{name}.{}", if *kind == "example" { "txt" } else { "toml" }).into());
        write_new(&path, &source.bytes()?)?;
        let file = path.display();
        let usage = match *kind {
            "recipe" => format!("{file}"),
            "style" => format!("town --style {file}"),
            "level-style" => format!("maze --style {file}"),
            "catalogue" => format!("town --set \"settlement.catalogue=['{file}']\""),
            _ => format!("wfc --set example={file}"),
        };
        let text = format!("wrote {file}\nEdit it, then: voxwright build {usage} -o build.png");
        console.report(&json!({ "file": path.to_string_lossy(), "kind": kind }), text);
        Ok(())
    }
}

fn write_new(path: &Path, bytes: &[u8]) -> Result<()> {
    if path.exists() {
        return Err(Error::io(path, "it is there already; remove it, or choose another name with -o"));
    }
    files::replace(path, bytes)
}

fn write_protocol(output: Option<&Path>, console: &Console) -> Result<()> {
    // Scripts import `minecraft_pb2`, which takes its name from this file.
    let path = output.unwrap_or(Path::new("minecraft.proto"));
    write_new(path, include_bytes!("../../proto/evocraft.proto"))?;

    let name = path.file_name().unwrap_or_default().display();
    let compile = format!("python -m grpc_tools.protoc -I. --python_out=. --grpc_python_out=. {name}");
    let text =
        format!("wrote {}\nFor Python's stubs, install grpcio-tools and run beside it: {compile}", path.display());
    console.report(&json!({ "file": path.to_string_lossy(), "kind": "protocol" }), text);
    Ok(())
}
