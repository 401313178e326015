//! The Evocraft client, against the strict double and the embedded server.

use std::time::Duration;

use voxwright::voxel::{Pos, Volume};
use voxwright::world::{self, PlaceOptions};
use voxwright::{ErrorKind, Silent};

use crate::evocraft_double::{AIR, Double};
use crate::support::*;
use crate::wire::{connect, server};

const FENCE_GATE: i32 = 80;
const SPRUCE_STAIRS: i32 = 210;
const EAST: i32 = 3;

fn options() -> PlaceOptions {
    PlaceOptions::default().no_undo(true).verify(true)
}

#[test]
fn supports_come_first_and_fluids_last() {
    let double = Double::start();
    let placed = world::place(&yard(), &mut connect("evocraft", double.address), &options(), &Silent).unwrap();
    assert_eq!(placed.different, Some(0));
    let state = double.state.lock().unwrap();
    for (first, then) in
        [([17, 0, 5], [17, 1, 5]), ([17, 0, 7], [17, 1, 7]), ([17, 1, 7], [17, 2, 7]), ([4, 2, 6], [3, 2, 6])]
    {
        assert!(state.cell(first).order < state.cell(then).order, "{first:?} before {then:?}");
    }
    assert_eq!(yard().blocks().map(|(pos, _)| state.cell(pos.into()).order).max(), Some(state.cell([17, 0, 9]).order));
    assert_eq!([state.cell([0, 1, 2]).kind, state.cell([0, 2, 2]).kind], [FENCE_GATE, AIR]);
    assert_eq!([state.cell([17, 1, 2]).kind, state.cell([17, 1, 2]).orientation], [SPRUCE_STAIRS, EAST]);
    assert!(state.calls["fillCube"] >= 1 && state.calls.len() == 3, "{:?}", state.calls);
    assert!(placed.losses.to_string().contains("oak_door became oak_fence_gate (1)"), "{}", placed.losses);
}

#[test]
fn a_large_build_at_negative_coordinates_stays_under_4_mib() {
    let (double, mut volume) = (Double::start(), row("1.21.11", &[]));
    let states = [state("yellow_glazed_terracotta[facing=east]"), state("stone")];
    for pos in bounds("0,0,0:63,63,47").positions() {
        volume.set(pos, &states[(pos.x + pos.y + pos.z) as usize % 2]);
    }
    let placed = world::place(
        &volume,
        &mut connect("evocraft", double.address),
        &options().at(Pos::new(-900_000, 192, -900_000)),
        &Silent,
    );
    assert_eq!(placed.unwrap().different, Some(0));
}

#[test]
fn a_bad_height_is_refused_before_anything_is_sent() {
    let double = Double::start();
    for y in [-1, 251] {
        let error =
            world::place(&yard(), &mut connect("evocraft", double.address), &options().at(Pos::new(0, y, 0)), &Silent)
                .unwrap_err();
        assert!(error.to_string().contains("y = 0 to 255"), "{error}");
    }
    assert_eq!(double.state.lock().unwrap().calls.keys().collect::<Vec<_>>(), ["readCube"]);
}

#[test]
fn a_silent_or_absent_server_is_a_network_error_with_its_address() {
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    for scheme in ["evocraft", "gdmc"] {
        let address = format!("{scheme}://{}", silent.local_addr().unwrap());
        let error = world::open_with_timeout(&address, Duration::from_millis(200)).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Network && error.to_string().starts_with(&format!("{address}: no reply")),
            "{error}"
        );
    }
}

fn as_held(volume: &Volume) -> Volume {
    let server = server();
    let placed = world::place(
        volume,
        &mut connect("evocraft", server.addresses().evocraft),
        &options().at(Pos::new(0, 10, 0)),
        &Silent,
    );
    server.read(placed.unwrap().bounds).unwrap().moved_to(Pos::default())
}

#[test]
fn stand_ins_keep_shape_and_colour() {
    for (modern, held) in [
        ("cobblestone_stairs[facing=west]", "cobblestone_stairs"),
        ("mossy_stone_brick_wall", "cobblestone_wall"),
        ("spruce_door[half=lower]", "spruce_fence_gate"),
        ("iron_door[half=lower]", "oak_fence_gate"),
        ("birch_slab[type=bottom]", "oak_slab"),
        ("oak_slab[type=top]", "oak_planks"),
        ("lantern[hanging=false]", "torch"),
        ("cherry_leaves", "oak_leaves"),
        ("barrel", "chest"),
        ("blue_stained_glass_pane", "glass_pane"),
        ("mod:machine", "stone"),
    ] {
        let found = as_held(&row("1.21.11", &[modern]));
        assert!(found.get(Pos::default()).unwrap().name().ends_with(held), "{modern}: {:?}", blocks(&found));
    }
}

#[test]
fn fences_that_evocraft_places_join_up() {
    let held = as_held(&row("1.21.11", &["oak_fence", "oak_fence"]));
    assert_eq!(held.get(Pos::default()).unwrap().property("east"), Some("true"));
}
