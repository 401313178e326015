//! Shows the store's entities, standing still, each with the usual look of its kind.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use valence::entity::marker::MarkerEntityBundle;
use valence::prelude::*;

use super::Hub;
use crate::game::translate::short;
use crate::voxel::{Fields, Tag};

/// A client cannot make these from their kind alone.
const NOT_SHOWN: [&str; 7] =
    ["player", "painting", "item_frame", "glow_item_frame", "item", "falling_block", "fishing_bobber"];

static KINDS: LazyLock<BTreeMap<&str, EntityKind>> = LazyLock::new(|| {
    let named =
        (0..256).map(EntityKind::new).filter_map(|kind| Some((kind.translation_key()?.rsplit('.').next()?, kind)));
    named.filter(|(name, _)| !NOT_SHOWN.contains(name)).collect()
});

#[derive(Default)]
pub(super) struct Shown {
    revision: u64,
    entities: BTreeMap<Uuid, (Entity, [f64; 3])>,
}

pub(super) fn show(
    mut commands: Commands,
    hub: Res<Hub>,
    mut shown: Local<Shown>,
    layers: Query<Entity, With<ChunkLayer>>,
) {
    let (Ok(layer), Some(contents)) = (layers.get_single(), hub.0.store.try_read()) else { return };
    if shown.revision == contents.entities_revision {
        return;
    }
    shown.revision = contents.entities_revision;

    let mut old = std::mem::take(&mut shown.entities);
    for entity in contents.written().entities() {
        let (Some(uuid), Some(&kind)) = (entity.uuid(), KINDS.get(short(&entity.id))) else { continue };
        let yaw = entity.data.items("Rotation").first().and_then(Tag::as_f64).unwrap_or(0.0) as f32;
        let spawned = match old.get(&uuid) {
            Some(&(spawned, position)) if position == entity.position => {
                old.remove(&uuid);
                spawned
            }
            _ => {
                let bundle = MarkerEntityBundle {
                    kind,
                    layer: EntityLayerId(layer),
                    position: Position::new(entity.position),
                    look: Look::new(yaw, 0.0),
                    head_yaw: HeadYaw(yaw),
                    ..Default::default()
                };
                commands.spawn(bundle).id()
            }
        };
        shown.entities.insert(uuid, (spawned, entity.position));
    }
    for (gone, _) in old.into_values() {
        commands.entity(gone).insert(Despawned);
    }
}
