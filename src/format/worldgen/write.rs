//! A pack's files, for one release.

use std::path::Path;

use rayon::prelude::*;
use serde_json::{Value, json};
use twox_hash::XxHash32;

use super::loot::Loot;
use super::pack::Pool;
use super::{Pack, Settings, Structure};
use crate::base::{Error, Result, files};
use crate::format::folder::{self, AddFile, Purpose};
use crate::format::nbt::Writer;
use crate::format::{Format, WriteOptions, datapack, structure};
use crate::game::Version;
use crate::game::translate::{self, Losses, since};
use crate::voxel::Volume;

const FOLDER: Purpose = Purpose { name: "worldgen pack", ..datapack::FOLDER };
/// Ours keep this many chunks away from the game's own villages.
const FROM_VILLAGES: u32 = 8;

/// Each file's path and bytes.
type Files = Vec<(String, Vec<u8>)>;

impl Pack {
    /// Writes a `.zip`, or else a folder, for a release from 1.20 on. Its `data` also goes into a mod's resources.
    pub fn write(&self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<Losses> {
        let path = path.as_ref();
        let named = |error: Error| error.within(path.display());
        if Format::of_path(path).is_ok_and(|format| format == Format::Datapack) {
            let (bytes, losses) = self.zipped(options).map_err(named)?;
            files::replace(path, &bytes)?;
            return Ok(losses);
        }

        let (files, losses) = self.files(options).map_err(named)?;
        folder::replace(path, FOLDER, |add| add_all(&files, add))?;
        Ok(losses)
    }

    pub(in crate::format) fn zipped(&self, options: &WriteOptions) -> Result<(Vec<u8>, Losses)> {
        let (files, losses) = self.files(options)?;
        Ok((folder::zip("", |add| add_all(&files, add))?, losses))
    }

    fn files(&self, options: &WriteOptions) -> Result<(Files, Losses)> {
        let settings = self.settings.as_ref().ok_or_else(|| Error::impossible("a pack that was read is only shown"))?;
        let own = self.templates.values().map(Volume::version).max();
        let version = options.version.or(own.filter(|own| own.data_version() >= since::TWO_SIDED_SIGNS));
        let version = version.unwrap_or_default();
        if version.data_version() < since::TWO_SIDED_SIGNS {
            return Err(Error::impossible(format!("a worldgen pack needs Minecraft 1.20 or later, not {version}")));
        }

        let mut losses = Losses::default();
        let mut files = self.template_files(settings, version, &mut losses)?;
        options.allow(&losses)?;

        let description = format!("Made by voxwright. /locate structure {}", self.structures().join(", "));
        files.push(("pack.mcmeta".to_owned(), datapack::mcmeta(&description, version.data_version()).into_bytes()));
        for (id, pool) in &self.pools {
            files.push(json_file("worldgen/template_pool", id, &pool_json(pool)));
        }
        for (id, structure) in &self.structures {
            let tag = id.replace(':', ":has_structure/");
            files.push(json_file("worldgen/structure", id, &structure_json(structure, &tag, version)));
            files.push(json_file("tags/worldgen/biome", &tag, &optional_tag(&structure.biomes)));
        }

        files.push(json_file("worldgen/structure_set", &settings.id("structures"), &self.set_json(settings)));
        if self.has_villages {
            // So that `/locate structure #village` finds them, and the game treats them as its own.
            files.push(json_file(
                "tags/worldgen/structure",
                "minecraft:village",
                &json!({ "values": self.structures() }),
            ));
        }
        Ok((files, losses))
    }

    /// The templates, and the loot tables of their chests.
    fn template_files(&self, settings: &Settings, version: Version, losses: &mut Losses) -> Result<Files> {
        let plural = if version.data_version() < since::SINGULAR_FOLDERS { "s" } else { "" };
        let mut loot = Loot::default();
        let mut templates = Vec::new();
        for (id, template) in &self.templates {
            let mut template = translate::translate(template, version, losses).into_owned();
            template.unset_voids();
            losses.drop_biomes(&mut template);
            losses.dropped("scheduled ticks", template.ticks.len() as u64);
            if self.has_villages {
                loot.take_from(&mut template, settings);
            }
            templates.push((path_of(&format!("structure{plural}"), id, "nbt"), template));
        }

        let encode = |(path, template): (String, Volume)| Ok((path, structure::write(&template, Writer::gzipped(""))?));
        let mut files: Files = templates.into_par_iter().map(encode).collect::<Result<_>>()?;
        for (name, table) in loot.tables(version.data_version()) {
            files.push(json_file(&format!("loot_table{plural}"), &settings.id(&name), &table));
        }
        Ok(files)
    }

    /// In each square of chunks the game picks a spot, and the first structure whose biome is there.
    fn set_json(&self, settings: &Settings) -> Value {
        let salt = XxHash32::oneshot(0, settings.id("").as_bytes()) >> 1;
        let placement = json!({
            "type": "minecraft:random_spread", "spacing": settings.spacing, "separation": settings.spacing / 3,
            "salt": salt, "exclusion_zone": { "other_set": "minecraft:villages", "chunk_count": FROM_VILLAGES },
        });
        let structures: Vec<Value> = self.structures.keys().map(|id| json!({ "structure": id, "weight": 1 })).collect();
        json!({ "structures": structures, "placement": placement })
    }
}

fn add_all(files: &Files, add: AddFile) -> Result<()> {
    files.iter().try_for_each(|(path, bytes)| add(path, bytes))
}

pub(super) fn path_of(registry: &str, id: &str, extension: &str) -> String {
    let (namespace, name) = id.split_once(':').unwrap_or(("minecraft", id));
    format!("data/{namespace}/{registry}/{name}.{extension}")
}

fn json_file(registry: &str, id: &str, value: &Value) -> (String, Vec<u8>) {
    (path_of(registry, id, "json"), format!("{value:#}\n").into_bytes())
}

/// A biome that the release or the installed mods lack must not keep the pack from loading.
fn optional_tag(ids: &[String]) -> Value {
    json!({ "values": ids.iter().map(|id| json!({ "id": id, "required": false })).collect::<Vec<_>>() })
}

fn pool_json(pool: &Pool) -> Value {
    let mut elements = Vec::new();
    for element in &pool.elements {
        let projection = if element.is_rigid { "rigid" } else { "terrain_matching" };
        let own = json!({
            "element_type": "minecraft:single_pool_element", "location": element.templates[0],
            "processors": "minecraft:empty", "projection": projection,
        });
        elements.push(json!({ "weight": element.weight, "element": own }));
    }
    json!({ "fallback": pool.fallback, "elements": elements })
}

fn structure_json(structure: &Structure, biome_tag: &str, version: Version) -> Value {
    let mut json = json!({
        "type": "minecraft:jigsaw", "biomes": format!("#{biome_tag}"), "step": "surface_structures", "spawn_overrides": {},
        "start_pool": structure.start_pool, "size": structure.depth, "max_distance_from_center": structure.reach,
        "start_height": { "absolute": structure.start_height }, "project_start_to_heightmap": "WORLD_SURFACE_WG",
        "terrain_adaptation": if structure.levels_the_ground { "beard_thin" } else { "none" },
        "use_expansion_hack": structure.expands,
    });
    if let Some(name) = &structure.start_jigsaw {
        json["start_jigsaw_name"] = name.as_str().into();
    }
    if version.data_version() >= since::SINGULAR_FOLDERS {
        json["liquid_settings"] = "ignore_waterlogging".into();
    }
    json
}
