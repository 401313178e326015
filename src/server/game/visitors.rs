//! Players: where they arrive, and the news between them and the other endpoints.

use valence::abilities::PlayerAbilitiesFlags;
use valence::message::ChatMessageEvent;
use valence::prelude::*;
use valence::protocol::packets::play::HealthUpdateS2c;
use valence::protocol::{VarInt, WritePacket};

use super::{Hub, commands};
use crate::server::players::{LONGEST_CHAT, Notice, Player};
use crate::server::store::Contents;
use crate::voxel::{Bounds, Pos};

const LEAST_VIEW: i32 = 8;
/// The most that a client draws.
const MOST_VIEW: i32 = 32;

/// Just north of what has been built, above the ground there, facing it.
fn arrival(contents: &Contents) -> DVec3 {
    let Some(Bounds { min, max }) = contents.built else { return DVec3::new(0.5, contents.top(0, 0).into(), 0.5) };
    let (x, z) = (min.x.midpoint(max.x), min.z - 4);
    let overlook = (0..8).map(|inward| contents.top(x, z + inward)).max().unwrap_or(0) + 2;
    DVec3::new(f64::from(x) + 0.5, overlook.into(), f64::from(z) + 0.5)
}

/// Far enough to see all that has been built from its edge.
fn view_distance(contents: &Contents) -> u8 {
    let size = contents.built.map_or(Pos::default(), Bounds::size);
    ((f64::from(size.x).hypot(size.z.into()) / 16.0) as i32 + 2).clamp(LEAST_VIEW, MOST_VIEW) as u8
}

type Newcomer<'a> = (
    &'a mut Client,
    (&'a mut EntityLayerId, &'a mut VisibleChunkLayer, &'a mut VisibleEntityLayers),
    (&'a mut Position, &'a mut RespawnPosition, &'a mut ViewDistance),
    (&'a mut GameMode, &'a mut PlayerAbilitiesFlags),
);

pub(super) fn welcome(
    hub: Res<Hub>,
    layers: Query<Entity, With<ChunkLayer>>,
    mut newcomers: Query<Newcomer, Added<Client>>,
) {
    let Ok(layer) = layers.get_single() else { return };
    for (
        mut client,
        (mut own, mut chunks, mut entities),
        (mut position, mut respawn, mut view),
        (mut mode, mut abilities),
    ) in &mut newcomers
    {
        own.0 = layer;
        chunks.0 = layer;
        entities.0.insert(layer);

        let contents = hub.0.store.read();
        position.set(arrival(&contents));
        respawn.pos = BlockPos::from_pos(position.0);
        view.set(view_distance(&contents));
        *mode = GameMode::Creative;
        abilities.set_flying(true);

        client.write_packet(&HealthUpdateS2c { health: 20.0, food: VarInt(20), food_saturation: 5.0 });
        commands::offer(&mut client, &hub.0);
        client.send_chat_message("Welcome to voxwright. Try /build RECIPE [seed], /undo and /tp.");
    }
}

type Visitor<'a> = (&'a mut Client, &'a Username, &'a UniqueId, &'a mut Position, &'a Look, &'a mut ViewDistance);

pub(super) fn exchange_news(hub: Res<Hub>, mut chat: EventReader<ChatMessageEvent>, mut visitors: Query<Visitor>) {
    for message in chat.iter() {
        if let Ok((_, name, ..)) = visitors.get(message.client) {
            hub.0.players.tell(
                None,
                Notice::Say(format!("<{}> {}", name.0, message.message.chars().take(LONGEST_CHAT).collect::<String>())),
            );
        }
    }

    let notices = hub.0.players.take_notices();
    let mut present = Vec::new();
    let wanted_view = hub.0.store.try_read().map(|contents| view_distance(&contents));
    for (mut client, name, uuid, mut position, look, mut view) in &mut visitors {
        for (_, notice) in notices.iter().filter(|(to, _)| to.is_none_or(|to| to == uuid.0)) {
            match notice {
                Notice::Say(text) => client.send_chat_message(text.clone()),
                Notice::Teleport(to) => position.set(*to),
            }
        }
        if let Some(wanted) = wanted_view.filter(|&wanted| wanted != view.get()) {
            view.set(wanted);
        }
        present.push(Player {
            name: name.0.clone(),
            uuid: uuid.0,
            position: position.0.to_array(),
            rotation: [look.yaw, look.pitch],
        });
    }
    hub.0.players.update(present);
}
