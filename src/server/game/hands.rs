//! In a world that runs, players break blocks and place what they hold.

use rustc_hash::FxHashMap;
use valence::action::{DiggingEvent, DiggingState};
use valence::event_loop::PacketEvent;
use valence::prelude::*;
use valence::protocol::packets::play::{CreativeInventoryActionC2s, UpdateSelectedSlotC2s};
use valence::protocol::{Decode, Packet};

use super::Hub;
use crate::game::translate::carry_state;
use crate::game::{Blocks, Version};
use crate::server::edit;
use crate::server::store::Contents;
use crate::voxel::{self, Direction as Side, Pos};

/// Further than a player in creative mode can reach.
const REACH: f64 = 10.0;
const FIRST_HOTBAR_SLOT: i16 = 36;

#[derive(Default)]
struct Hotbar {
    items: [Option<ItemKind>; 9],
    selected: usize,
}

#[derive(Default, Resource)]
pub(super) struct Hotbars(FxHashMap<Entity, Hotbar>);

impl Hotbars {
    pub(super) fn held(&self, player: Entity) -> Option<ItemKind> {
        let hotbar = self.0.get(&player)?;
        *hotbar.items.get(hotbar.selected)?
    }
}

/// A block that a player has clicked, unless it is too far away.
pub(super) fn within_reach(player: &Position, BlockPos { x, y, z }: BlockPos) -> Option<Pos> {
    if player.0.distance([x, y, z].map(f64::from).into()) <= REACH { Some(Pos::new(x, y, z)) } else { None }
}

/// A slot and what has been put in it. The item's tags are not read, since they may nest without end.
fn filled_slot(packet: &PacketEvent) -> Option<(i16, Option<ItemKind>)> {
    if packet.id != CreativeInventoryActionC2s::ID {
        return None;
    }
    let rest = &mut &packet.data[..];
    let slot = i16::decode(rest).ok()?;
    Some((slot, Option::<ItemKind>::decode(rest).ok()?))
}

/// In creative mode the client fills its own inventory, and only reports it.
pub(super) fn follow_hotbars(
    mut hotbars: ResMut<Hotbars>,
    mut packets: EventReader<PacketEvent>,
    players: Query<(), With<Client>>,
) {
    hotbars.0.retain(|player, _| players.contains(*player));
    for packet in packets.iter() {
        if let Some(UpdateSelectedSlotC2s { slot }) = packet.decode() {
            hotbars.0.entry(packet.client).or_default().selected = slot.into();
        } else if let Some((slot, held)) = filled_slot(packet) {
            let hotbar = hotbars.0.entry(packet.client).or_default();
            if let Some(item) = hotbar.items.get_mut(slot.wrapping_sub(FIRST_HOTBAR_SLOT) as usize) {
                *item = held;
            }
        }
    }
}

pub(super) fn break_blocks(hub: Res<Hub>, mut blows: EventReader<DiggingEvent>, players: Query<&Position>) {
    for blow in blows.iter().filter(|blow| blow.state == DiggingState::Start) {
        let Some(pos) = players.get(blow.client).ok().and_then(|player| within_reach(player, blow.position)) else {
            continue;
        };
        let mut contents = hub.0.store.write();
        if contents.physics().is_some() {
            put(&mut contents, pos, &voxel::BlockState::air());
        }
    }
}

/// A right click with something in the hand.
pub(super) struct Placing {
    pub(super) item: ItemKind,
    pub(super) clicked: Pos,
    pub(super) face: Side,
    /// Whether the click was on the upper half of the block.
    pub(super) is_high: bool,
    pub(super) look: Look,
}

impl Placing {
    pub(super) fn carry_out(&self, contents: &mut Contents) {
        let cells = [self.clicked, self.clicked.step(self.face)];
        let free = contents.run(|world| cells.into_iter().find(|pos| world.is_free(*pos))).flatten();
        let (Some(pos), Some(state)) = (free, self.state()) else { return };

        let version = contents.written().version();
        let state = carry_state(&state, Version::SERVER.data_version(), version).state;
        let other_half = edit::other_half(pos, &state).map(|(at, _)| at);
        if other_half.is_none_or(|at| contents.run(|world| world.is_free(at)) == Some(true)) {
            put(contents, pos, &state);
        }
    }

    /// The block, turned as the game would turn it.
    fn state(&self) -> Option<voxel::BlockState> {
        let is_on_a_wall = Side::HORIZONTAL.contains(&self.face);
        let item = self.item.to_str();
        let name = match item {
            "redstone" => "redstone_wire".to_owned(),
            "water_bucket" | "lava_bucket" => item.replace("_bucket", ""),
            _ if is_on_a_wall && item.ends_with("torch") => item.replace("torch", "wall_torch"),
            _ if is_on_a_wall && item.ends_with("_sign") && !item.contains("hanging") => {
                item.replace("sign", "wall_sign")
            }
            _ => item.to_owned(),
        };
        let definition = Blocks(Version::SERVER).get(&name)?;

        let ahead = Side::South.turned((self.look.yaw / 90.0).round().rem_euclid(4.0) as u8);
        let gaze = match self.look.pitch {
            ..-45.0 => Side::Up,
            45.0.. => Side::Down,
            _ => ahead,
        };
        let is_mounted = definition.values("face").is_some();
        let facing = match name.as_str() {
            "observer" => gaze,
            "piston" | "sticky_piston" | "dispenser" | "dropper" | "barrel" => gaze.opposite(),
            "hopper" => self.face.opposite(),
            _ if is_on_a_wall
                && (is_mounted || name.contains("wall_") || name == "ladder" || name.ends_with("trapdoor")) =>
            {
                self.face
            }
            _ if is_mounted || ["_stairs", "_door", "_gate", "_bed"].iter().any(|end| name.ends_with(end)) => ahead,
            _ => ahead.opposite(),
        };

        let (mount, half) = match self.face {
            Side::Up => ("floor", "bottom"),
            Side::Down => ("ceiling", "top"),
            _ => ("wall", if self.is_high { "top" } else { "bottom" }),
        };
        let wanted = [
            ("facing", facing.name()),
            ("face", mount),
            ("half", half),
            ("type", half),
            ("axis", self.face.axis()),
            ("persistent", "true"),
        ];
        // What the block does not have is left out, and what it cannot be takes its default.
        Some(definition.nearest(&voxel::BlockState::from_parts(&name, wanted)))
    }
}

/// Sets a block as a player does. Beyond the world's heights or its room, nothing happens.
fn put(contents: &mut Contents, pos: Pos, state: &voxel::BlockState) {
    let id = contents.intern(state);
    let entity = edit::block_entity(contents, state, None);
    let mut updates = edit::Updates::default();
    if updates.set(contents, pos, id, entity).unwrap_or(false) {
        updates.add_other_half(contents, pos);
    }
    updates.send(contents);
}
