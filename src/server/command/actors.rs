//! Players and entities, as commands see them, and the place from which a command is run.

use uuid::Uuid;

use super::Scene;
use crate::base::{Error, Result};
use crate::format::contents::{entity_of, entity_tag};
use crate::format::nbt;
use crate::game::translate::{short, text};
use crate::server::Shared;
use crate::server::players::{Notice, Player};
use crate::server::store::Contents;
use crate::voxel::{Bounds, Compound, Entity, Fields, Pos, Tag, compound};

/// In the order of their numbers.
pub(super) const GAME_MODES: [&str; 4] = ["survival", "creative", "adventure", "spectator"];

/// Scripts assume that somebody is playing. While nobody is, this player stands in.
const STAND_IN: &str = "Player";
/// What the game gives that name in offline mode.
const STAND_IN_UUID: Uuid = Uuid::from_u128(0xa01e3843_e521_3998_958a_f459800e4d11);
const PLAYER: &str = "minecraft:player";
const EYE_HEIGHT: f64 = 1.62;

#[derive(Clone)]
pub(in crate::server) struct Actor {
    pub(in crate::server) uuid: Uuid,
    pub(in crate::server) name: String,
    pub(super) kind: String,
    pub(super) position: [f64; 3],
    pub(super) rotation: [f32; 2],
}

#[derive(Clone, Default)]
pub(in crate::server) struct Source {
    pub(super) position: [f64; 3],
    /// Yaw and pitch.
    pub(super) rotation: [f32; 2],
    /// Who `@s` is.
    pub(super) actor: Option<Actor>,
    /// Whether `^` and `facing` start from the actor's eyes.
    pub(super) is_at_eyes: bool,
}

impl Source {
    pub(in crate::server) fn at(pos: Pos) -> Self {
        Self { position: <[i32; 3]>::from(pos).map(f64::from), ..Self::default() }
    }

    pub(super) fn anchor(&self) -> [f64; 3] {
        let [x, y, z] = self.position;
        let lift = match &self.actor {
            Some(actor) if self.is_at_eyes => actor.eye_height(),
            _ => 0.0,
        };
        [x, y + lift, z]
    }

    /// The place that `^left ^up ^forward` names.
    pub(super) fn ahead(&self, [left, up, forward]: [f64; 3]) -> [f64; 3] {
        let [(sin_yaw, cos_yaw), (sin_pitch, cos_pitch)] = self.rotation.map(|it| f64::from(it).to_radians().sin_cos());
        let level = forward * cos_pitch + up * sin_pitch;
        let rise = up * cos_pitch - forward * sin_pitch;
        let offset = [left * cos_yaw - level * sin_yaw, rise, left * sin_yaw + level * cos_yaw];
        // A right angle must not end a hair short of a block's edge.
        std::array::from_fn(|axis| self.anchor()[axis] + (offset[axis] * 1e9).round() / 1e9)
    }
}

/// The yaw and pitch with which one looks from one place at another.
pub(super) fn facing(from: [f64; 3], to: [f64; 3]) -> [f32; 2] {
    let [x, y, z] = [0, 1, 2].map(|axis| to[axis] - from[axis]);
    [(-x).atan2(z), (-y).atan2(x.hypot(z))].map(|angle| angle.to_degrees() as f32)
}

pub(super) fn rotation_of(tags: &Compound) -> [f32; 2] {
    [0, 1].map(|index| tags.items("Rotation").get(index).and_then(Tag::as_f64).unwrap_or(0.0) as f32)
}

/// `minecraft:iron_golem` as `Iron Golem`.
pub(super) fn title(id: &str) -> String {
    let capitalised = |word: &str| {
        let mut letters = word.chars();
        letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect::<String>()
    };
    short(id).split('_').map(capitalised).collect::<Vec<_>>().join(" ")
}

pub(super) fn name_of(entity: &Entity, data_version: i32) -> String {
    match entity.data.get("CustomName") {
        Some(name) => text::plain(name, data_version),
        None => title(&entity.id),
    }
}

/// A name for one, and a count for several.
pub(super) fn summary(actors: &[Actor], plural: &str) -> String {
    if let [only] = actors { only.name.clone() } else { format!("{} {plural}", actors.len()) }
}

/// Those in the game, or else the stand-in: where it was sent, or on the ground in the middle of the build area.
pub(super) fn players(shared: &Shared, contents: &Contents) -> Vec<Actor> {
    let actor =
        |Player { name, uuid, position, rotation }| Actor { uuid, name, kind: PLAYER.into(), position, rotation };
    let present = shared.players.list();
    if !present.is_empty() {
        return present.into_iter().map(actor).collect();
    }

    let kept = contents.level().players.get(STAND_IN);
    let position = kept.and_then(|tags| nbt::position_of(tags.get("Pos"))).unwrap_or_else(|| {
        let middle = |Bounds { min, max }| (min.x.midpoint(max.x), min.z.midpoint(max.z));
        let (x, z) = contents.build_area.or(contents.home).map_or((0, 0), middle);
        [f64::from(x) + 0.5, contents.top(x, z).into(), f64::from(z) + 0.5]
    });
    let rotation = kept.map(rotation_of).unwrap_or_default();
    vec![actor(Player { name: STAND_IN.into(), uuid: STAND_IN_UUID, position, rotation })]
}

impl Actor {
    pub(in crate::server) fn of(entity: &Entity, data_version: i32) -> Self {
        Self {
            uuid: entity.uuid().unwrap_or_default(),
            name: name_of(entity, data_version),
            kind: entity.id.clone(),
            position: entity.position,
            rotation: rotation_of(&entity.data),
        }
    }

    pub(in crate::server) fn is_player(&self) -> bool {
        self.kind == PLAYER
    }

    pub(super) fn eye_height(&self) -> f64 {
        if self.is_player() { EYE_HEIGHT } else { 0.85 * crate::server::tables::entity_size(&self.kind).1 }
    }

    pub(super) fn as_player(&self, contents: &Contents) -> Entity {
        let mut tags = compound! {
            "Dimension" => "minecraft:overworld", "Health" => 20f32, "foodLevel" => 20, "XpLevel" => 0,
            "playerGameType" => 1, "OnGround" => true, "Motion" => Tag::from_iter([0f64; 3]),
            "Inventory" => Vec::new(), "EnderItems" => Vec::new(), "SelectedItemSlot" => 0,
        };
        tags.extend(contents.level().players.get(&self.name).cloned().unwrap_or_default());
        tags.put("Rotation", Tag::from_iter(self.rotation));
        let mut entity = Entity::new(PLAYER, self.position, tags);
        entity.set_uuid(self.uuid);
        entity
    }

    /// All its tags, as the game would save them.
    pub(in crate::server) fn tags(&self, contents: &Contents) -> Result<Compound> {
        if self.is_player() {
            let mut tags = entity_tag(&self.as_player(contents), Pos::default());
            tags.remove("id");
            return Ok(tags);
        }
        let entity = contents.entity(self.uuid).ok_or_else(|| Error::impossible("No entity was found"))?;
        Ok(entity_tag(entity, Pos::default()))
    }

    /// Replaces its tags, but for its kind and UUID. A player is moved only by [`Self::teleport`].
    pub(in crate::server) fn set_tags(&self, mut tags: Compound, contents: &mut Contents) -> Result<()> {
        if self.is_player() {
            let kept = contents.level().players.get(&self.name).and_then(|kept| kept.get("Pos")).cloned();
            tags.remove("Pos");
            tags.put_some("Pos", kept);
            contents.make_room_for(&tags)?;
            contents.level_mut().players.insert(self.name.clone(), tags);
            return Ok(());
        }
        tags.put("id", self.kind.as_str());
        let mut entity = entity_of(tags, Pos::default()).ok_or_else(|| Error::invalid("`Pos` is not a position"))?;
        entity.set_uuid(self.uuid);
        contents.replace_entity(entity)
    }

    pub(super) fn teleport(&self, position: [f64; 3], rotation: [f32; 2], scene: &mut Scene) -> Result<()> {
        let mut moved = compound! { "Pos" => Tag::from_iter(position), "Rotation" => Tag::from_iter(rotation) };
        if !self.is_player() {
            let mut tags = self.tags(scene.contents)?;
            tags.append(&mut moved);
            return self.set_tags(tags, scene.contents);
        }
        if scene.shared.players.list().is_empty() {
            scene.contents.level_mut().players.entry(self.name.clone()).or_default().append(&mut moved);
        } else {
            scene.shared.players.tell(Some(self.uuid), Notice::Teleport(position));
        }
        Ok(())
    }
}
