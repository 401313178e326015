//! The figures of a build. They are typed here, and become JSON last.

use serde_json::{Map, Value, json};

use crate::construct::{Building, PlacedLevel, Summary};
use crate::generate::Layout;
use crate::voxel::{Bounds, Pos, Volume};

#[derive(Clone, Debug)]
pub(super) struct Report {
    pub(super) recipe: String,
    pub(super) seed: u64,
    pub(super) size: Option<Pos>,
    pub(super) blocks: u64,
    pub(super) subject: Subject,
}

/// What was built, with the figures that only such a build has.
#[derive(Clone, Debug)]
pub(super) enum Subject {
    /// A map or a level with no ground. Its generator's figures are all that there is to tell.
    Map,
    Settlement(Box<Summary>),
    Building {
        building: Building,
        props_left_out: Vec<String>,
    },
    LevelOnGround {
        level: PlacedLevel,
        biome: String,
        redraws: i64,
        steps_skipped: usize,
    },
}

impl Report {
    pub(super) fn new(recipe: String, seed: u64, volume: &Volume, subject: Subject) -> Self {
        Self { recipe, seed, size: volume.bounds().map(Bounds::size), blocks: volume.block_count(), subject }
    }

    /// For the build after a turn, which has `moved` each of its blocks and given it this `size`.
    pub(super) fn turned(self, moved: impl Fn(Pos) -> Pos + Copy, size: Option<Pos>) -> Self {
        let subject = match self.subject {
            Subject::Map => Subject::Map,
            Subject::Settlement(summary) => Subject::Settlement(Box::new(summary.moved(moved))),
            Subject::Building { building, props_left_out } => {
                Subject::Building { building: building.moved(moved), props_left_out }
            }
            Subject::LevelOnGround { level, biome, redraws, steps_skipped } => {
                Subject::LevelOnGround { level: level.moved(moved), biome, redraws, steps_skipped }
            }
        };
        Self { subject, size, ..self }
    }

    /// With the figures of the generator that made `layout`, where they do not take the name of one of ours.
    pub(super) fn to_json(&self, layout: &Layout) -> Map<String, Value> {
        let mut json = self.subject.to_json();
        for (key, value) in &layout.report {
            json.entry(key).or_insert_with(|| value.clone());
        }
        json.extend(entries(
            json!({ "recipe": self.recipe, "seed": self.seed, "size": self.size, "blocks": self.blocks }),
        ));
        json
    }
}

impl Subject {
    fn to_json(&self) -> Map<String, Value> {
        match self {
            Self::Map => Map::new(),
            Self::Settlement(summary) => entries(json!(summary)),
            Self::Building { building, props_left_out } => {
                let mut json = entries(json!(building));
                json.retain(|key, _| key != "lot" && key != "district");
                json.insert("props_left_out".into(), json!(props_left_out));
                json
            }
            Self::LevelOnGround { level, biome, redraws, steps_skipped } => entries(
                json!({ "biome": biome, "redraws": redraws, "steps_skipped": steps_skipped, "levels": [level] }),
            ),
        }
    }
}

fn entries(object: Value) -> Map<String, Value> {
    match object {
        Value::Object(entries) => entries,
        _ => Map::new(),
    }
}
