//! Reading the jigsaw structures of any datapack or mod, as far as assembling them needs.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::BufReader;
use std::path::{Path, PathBuf};

use serde_json::Value;
use zip::ZipArchive;

use super::pack::{EMPTY, Pool};
use super::write::path_of;
use super::{Element, Jigsaw, Pack, Structure};
use crate::base::{Error, Result, files, text};
use crate::format::{limits, nbt, structure};
use crate::game::Version;
use crate::game::translate::{self, full};
use crate::voxel::{Direction, Pos, Volume};

const LONGEST_JSON: u64 = 16 << 20;
/// The template that stands for a tree, a pile of hay or any other of the game's features.
const FEATURE: &str = "a feature";

enum Files {
    Folder(PathBuf),
    Zip(ZipArchive<BufReader<File>>),
}

impl Files {
    fn open(path: &Path) -> Result<Self> {
        if path.is_dir() {
            return Ok(Self::Folder(path.to_owned()));
        }
        let file = File::open(path).map_err(Error::invalid)?;
        let archive = ZipArchive::new(BufReader::new(file));
        archive.map(Self::Zip).map_err(|_| Error::invalid("it is neither a folder, a .zip nor a .jar"))
    }

    /// The paths of its files under `data`.
    fn names(&self) -> Vec<String> {
        let root = match self {
            Self::Zip(archive) => return archive.file_names().map(str::to_owned).collect(),
            Self::Folder(root) => root,
        };

        let mut names = Vec::new();
        let mut waiting = vec!["data".to_owned()];
        while let Some(folder) = waiting.pop() {
            for entry in fs::read_dir(root.join(&folder)).into_iter().flatten().flatten() {
                let name = format!("{folder}/{}", entry.file_name().to_string_lossy());
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) { waiting.push(name) } else { names.push(name) }
            }
        }
        names
    }

    /// `None` if it is not there. A name from a pack cannot lead out of it.
    fn read(&mut self, name: &str, limit: u64) -> Result<Option<Vec<u8>>> {
        match self {
            _ if name.contains("..") => Ok(None),
            Self::Folder(root) if root.join(name).is_file() => files::read(&root.join(name), limit).map(Some),
            Self::Folder(_) => Ok(None),
            Self::Zip(archive) => {
                archive.by_name(name).ok().map(|it| files::read_from(it, name.as_ref(), limit)).transpose()
            }
        }
    }

    fn json(&mut self, registry: &str, id: &str) -> Result<Option<Value>> {
        let name = path_of(registry, id, "json");
        let Some(bytes) = self.read(&name, LONGEST_JSON)? else { return Ok(None) };
        let parsed = text::decode(&bytes).and_then(|text| serde_json::from_str(&text).map_err(Error::invalid));
        parsed.map(Some).map_err(|error| error.within(name))
    }
}

impl Pack {
    /// Reads one structure of a datapack or a mod, zipped or not, with all the pieces that it can reach. With no
    /// `structure` named, it is the first.
    pub fn read(path: impl AsRef<Path>, structure: Option<&str>) -> Result<Self> {
        let path = path.as_ref();
        Files::open(path).and_then(|files| read(files, structure)).map_err(|error| error.within(path.display()))
    }

    fn read_pool(&mut self, id: &str, files: &mut Files) -> Result<()> {
        let Some(json) = files.json("worldgen/template_pool", id)? else {
            self.unread.dropped(format!("the pool {id}, which is not in the pack"), 1);
            return Ok(());
        };

        let mut elements = Vec::new();
        for entry in json["elements"].as_array().into_iter().flatten() {
            let own = &entry["element"];
            let mut element = Element {
                templates: Vec::new(),
                weight: entry["weight"].as_u64().unwrap_or(1).clamp(1, 5000) as u32,
                is_rigid: own["projection"] != "terrain_matching",
                skips_air: own["element_type"].as_str().is_some_and(|kind| kind.contains("legacy")),
            };
            for part in own["elements"].as_array().map_or(std::slice::from_ref(own), Vec::as_slice) {
                element.templates.extend(self.read_part(part, files)?);
            }
            elements.push(element);
        }

        let fallback = full(json["fallback"].as_str().unwrap_or(EMPTY));
        self.pools.insert(id.to_owned(), Pool { elements, fallback });
        Ok(())
    }

    /// The name of an element's template. `None` if it is the empty element.
    fn read_part(&mut self, part: &Value, files: &mut Files) -> Result<Option<String>> {
        let mut stand_in = Volume::default();
        if part.get("feature").is_some() {
            self.unread.dropped("features of the game, such as trees", 1);
            Jigsaw::entrance(Pos::default(), Direction::Down, "minecraft:bottom").put(&mut stand_in);
            self.templates.insert(FEATURE.to_owned(), stand_in);
            return Ok(Some(FEATURE.to_owned()));
        }
        let Some(id) = part["location"].as_str().map(full) else { return Ok(None) };
        if let Some(list) = part["processors"].as_str().filter(|list| full(list) != EMPTY) {
            self.unread.dropped(format!("the processors {list}"), 1);
        }
        if self.templates.contains_key(&id) {
            return Ok(Some(id));
        }

        let mut template = stand_in;
        let mut bytes = files.read(&path_of("structure", &id, "nbt"), limits::FILE_BYTES)?;
        if bytes.is_none() {
            bytes = files.read(&path_of("structures", &id, "nbt"), limits::FILE_BYTES)?;
        }
        match bytes {
            Some(bytes) => template = self.decode(&bytes).map_err(|error| error.within(&id))?,
            None => self.unread.dropped(format!("the template {id}, which is not in the pack"), 1),
        }
        self.templates.insert(id.clone(), template);
        Ok(Some(id))
    }

    fn decode(&mut self, bytes: &[u8]) -> Result<Volume> {
        let root = structure::parse(bytes, limits::UNPACKED_BYTES)?;
        // The game takes a template of no size, which places nothing.
        if nbt::triple(root.get("size")).is_some_and(|size| size.x.min(size.y).min(size.z) == 0) {
            return Ok(Volume::default());
        }

        let mut template = structure::read(&root)?.volume;
        translate::translate_in_place(&mut template, Version::DEFAULT, &mut self.unread);
        Ok(template)
    }
}

fn read(mut files: Files, wanted: Option<&str>) -> Result<Pack> {
    let (id, json) = find_structure(&mut files, wanted)?;
    let structure = structure_of(&json).map_err(|error| error.within(&id))?;

    let mut pack = Pack::default();
    if json.get("pool_aliases").and_then(Value::as_array).is_some_and(|aliases| !aliases.is_empty()) {
        pack.unread.dropped("pool aliases", 1);
    }

    let mut seen = BTreeSet::from([EMPTY.to_owned()]);
    let mut waiting = vec![structure.start_pool.clone()];
    while let Some(id) = waiting.pop() {
        if !seen.insert(id.clone()) {
            continue;
        }
        pack.read_pool(&id, &mut files)?;
        let Some(pool) = pack.pools.get(&id) else { continue };
        waiting.push(pool.fallback.clone());
        for template in pool.elements.iter().filter_map(|element| element.templates.first()) {
            waiting.extend(Jigsaw::all_in(&pack.templates[template]).into_iter().map(|jigsaw| jigsaw.pool));
        }
    }

    let mut biomes = json["biomes"].clone();
    if let Some(tag) = biomes.as_str().and_then(|name| name.strip_prefix('#')) {
        biomes = files.json("tags/worldgen/biome", tag)?.unwrap_or_default()["values"].take();
    }
    let entries = biomes.as_array().map_or(std::slice::from_ref(&biomes), Vec::as_slice);
    let biomes =
        entries.iter().filter_map(|entry| entry.as_str().or(entry["id"].as_str())).map(str::to_owned).collect();
    pack.structures.insert(id, Structure { biomes, ..structure });
    Ok(pack)
}

/// It may be named without its namespace.
fn find_structure(files: &mut Files, wanted: Option<&str>) -> Result<(String, Value)> {
    let id_of = |name: &String| {
        let (namespace, rest) = name.strip_prefix("data/")?.split_once('/')?;
        Some(format!("{namespace}:{}", rest.strip_prefix("worldgen/structure/")?.strip_suffix(".json")?))
    };
    let ids: BTreeSet<String> = files.names().iter().filter_map(id_of).collect();

    let found = match wanted {
        _ if ids.is_empty() => return Err(Error::invalid("it has nothing in data/*/worldgen/structure")),
        None => ids.first(),
        Some(name) => ids.iter().find(|id| *id == name || id.ends_with(&format!(":{name}"))),
    };
    let id =
        found.ok_or_else(|| text::unknown("structure", wanted.unwrap_or_default(), ids.iter().map(String::as_str)))?;
    Ok((id.clone(), files.json("worldgen/structure", id)?.unwrap_or_default()))
}

fn structure_of(json: &Value) -> Result<Structure> {
    let start_pool = json["start_pool"].as_str().ok_or_else(|| Error::invalid("it is no jigsaw structure"))?;
    let height = &json["start_height"];
    let height =
        [height, &height["value"], &height["min_inclusive"]].into_iter().find_map(|it| it["absolute"].as_i64());
    let reach = &json["max_distance_from_center"];

    Ok(Structure {
        biomes: Vec::new(),
        start_pool: full(start_pool),
        start_jigsaw: json["start_jigsaw_name"].as_str().map(full),
        depth: json["size"].as_u64().unwrap_or(1).min(20) as u32,
        reach: reach.as_i64().or(reach["horizontal"].as_i64()).unwrap_or(80).clamp(1, 128) as i32,
        start_height: height.unwrap_or(0).clamp(-512, 512) as i32,
        starts_on_the_ground: json.get("project_start_to_heightmap").is_some(),
        levels_the_ground: json["terrain_adaptation"].as_str().is_some_and(|kind| kind.starts_with("beard")),
        expands: json["use_expansion_hack"] == true,
    })
}
