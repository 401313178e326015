//! What a right click does: doors, gates and trapdoors open, and a lectern's book is read. In a world that runs,
//! levers, buttons and diodes are worked, and otherwise what the player holds is placed.

use std::borrow::Cow;

use valence::entity::entity::Flags;
use valence::interact_block::InteractBlockEvent;
use valence::prelude::*;
use valence::protocol::packets::play::{OpenWrittenBookS2c, ScreenHandlerSlotUpdateS2c};
use valence::protocol::{VarInt, WritePacket};

use super::hands::{Hotbars, Placing, within_reach};
use super::{Hub, valence_tags};
use crate::format::Losses;
use crate::game::Version;
use crate::game::translate::{Carrier, short, text};
use crate::server::store::Contents;
use crate::voxel::{self, Fields, Pos, Tag};

const OFF_HAND_SLOT: i16 = 45;

pub(super) fn use_blocks(
    hub: Res<Hub>,
    mut clicks: EventReader<InteractBlockEvent>,
    hotbars: Res<Hotbars>,
    mut players: Query<(&mut Client, &Position, &Look, &Flags)>,
    mut layers: Query<&mut ChunkLayer>,
) {
    for click in clicks.iter().filter(|click| click.hand == Hand::Main) {
        let (Ok((mut client, position, look, flags)), Ok(mut layer)) =
            (players.get_mut(click.client), layers.get_single_mut())
        else {
            continue;
        };
        let Some(pos) = within_reach(position, click.position) else { continue };

        let mut contents = hub.0.store.write();
        let is_high = click.cursor_pos.y > 0.5;
        let held = if contents.physics().is_some() { hotbars.held(click.client) } else { None };
        let placing = held.map(|item| Placing { item, clicked: pos, face: side_of(click.face), is_high, look: *look });
        let is_used = !(flags.sneaking() && placing.is_some())
            && (swings(contents.block(pos))
                || book_at(&contents, pos).is_some()
                || contents.run(|world| world.operate(pos)) == Some(true));
        if !is_used {
            if let Some(placing) = placing {
                placing.carry_out(&mut contents);
            }
            continue;
        }

        if let Some(book) = book_at(&contents, pos) {
            // The client opens only a book that it holds, so it holds this one for a moment.
            let hold = |stack| ScreenHandlerSlotUpdateS2c {
                window_id: 0,
                state_id: VarInt(0),
                slot_idx: OFF_HAND_SLOT,
                slot_data: Cow::Owned(stack),
            };
            client.write_packet(&hold(Some(ItemStack::new(ItemKind::WrittenBook, 1, Some(book)))));
            client.write_packet(&OpenWrittenBookS2c { hand: Hand::Off });
            client.write_packet(&hold(None));
        }
        // Shown in this very tick, or the client would undo the swing that it has already drawn.
        for (Pos { x, y, z }, is_open) in swing(&mut contents, pos) {
            if let Some(state) = layer.block([x, y, z]).map(|block| block.state) {
                layer.set_block([x, y, z], state.set(PropName::Open, PropValue::from_bool(is_open)));
            }
        }
    }
}

fn side_of(face: Direction) -> voxel::Direction {
    match face {
        Direction::Down => voxel::Direction::Down,
        Direction::Up => voxel::Direction::Up,
        Direction::North => voxel::Direction::North,
        Direction::South => voxel::Direction::South,
        Direction::West => voxel::Direction::West,
        Direction::East => voxel::Direction::East,
    }
}

fn swings(state: &voxel::BlockState) -> bool {
    let name = state.short_name();
    (name.ends_with("door") || name.ends_with("_gate")) && !name.starts_with("iron_")
}

/// Opens or closes what is at `pos`, and gives the cells that changed.
fn swing(contents: &mut Contents, pos: Pos) -> Vec<(Pos, bool)> {
    let clicked = contents.block(pos).clone();
    if !swings(&clicked) {
        return Vec::new();
    }

    let mut cells = vec![pos];
    if clicked.has("half", "lower") {
        cells.push(pos.up(1));
    } else if clicked.has("half", "upper") {
        cells.push(pos.up(-1));
    }

    let is_open = !clicked.has("open", "true");
    let mut changed = Vec::new();
    for pos in cells {
        let state = contents.block(pos).with("open", &is_open.to_string());
        if state.name() == clicked.name() {
            let id = contents.intern(&state);
            if contents.set_cells(&[(pos, id)]).is_ok() {
                changed.push((pos, is_open));
            }
        }
    }
    changed
}

/// The tags of the book on a lectern, as a signed book of 1.20.1.
fn book_at(contents: &Contents, pos: Pos) -> Option<Compound> {
    let written = contents.written();
    let version = Version::SERVER.data_version();
    let mut lectern = written.block_entities.get(&pos).filter(|entity| entity.data.contains_key("Book"))?.clone();
    Carrier { from: written.data_version, to: version, losses: &mut Losses::default() }.block_entity(&mut lectern);
    let book = lectern.data.child("Book")?;
    let mut tags = book.child("tag")?.clone();
    if book.text("id").map(short) == Some("writable_book") {
        let pages = tags.items("pages").iter().map(|page| text::literal(page.as_str().unwrap_or_default(), version));
        tags.put("pages", Tag::from_iter(pages));
    }
    for key in ["title", "author"] {
        tags.entry(key.to_owned()).or_insert("".into());
    }
    valence_tags(&tags).ok()
}
