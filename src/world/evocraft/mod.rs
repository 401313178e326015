//! Evocraft's gRPC protocol: its messages, its 254 block types, and the client.
//!
//! `wire` is generated from the protocol, but for the one message that `blocks` codes by hand. `types` maps the block
//! types to today's states, and `stand_ins` fits a build to those before `client` sends it. The embedded server answers
//! with the same `wire`, `blocks` and `types`.

mod blocks;
mod client;
mod stand_ins;
pub(crate) mod types;

pub(crate) use blocks::{Blocks, Placement};
pub(super) use client::Client;

use crate::voxel::{Bounds, Pos};

#[allow(clippy::all, dead_code, unnameable_types, reason = "generated from proto/evocraft.proto")]
pub(crate) mod wire {
    include!(concat!(env!("OUT_DIR"), "/dk.itu.real.ooe.rs"));
}

/// Minecraft 1.12's heights. The real server never replies to a block outside them.
pub(crate) const HEIGHTS: std::ops::RangeInclusive<i32> = 0..=255;

impl From<Pos> for wire::Point {
    fn from(Pos { x, y, z }: Pos) -> Self {
        Self { x, y, z }
    }
}

impl From<wire::Point> for Pos {
    fn from(wire::Point { x, y, z }: wire::Point) -> Self {
        Self { x, y, z }
    }
}

impl From<Bounds> for wire::Cube {
    fn from(bounds: Bounds) -> Self {
        Self { min: Some(bounds.min.into()), max: Some(bounds.max.into()) }
    }
}

#[cfg(test)]
mod tests {
    use prost::Message;

    use super::wire::{BlockType, Cube, FillCubeRequest, Orientation};
    use super::*;

    fn check<M: Message + Default + PartialEq + std::fmt::Debug>(message: &M, hex: &str) {
        let bytes: Vec<u8> =
            (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect();
        assert_eq!(message.encode_to_vec(), bytes);
        assert_eq!(message.encoded_len(), bytes.len());
        assert_eq!(&M::decode(&bytes[..]).unwrap(), message);
    }

    /// The bytes are those of Evocraft's own Python client.
    #[test]
    fn messages_are_encoded_as_the_stock_client_does() {
        let block = |pos: [i32; 3], kind: BlockType, facing: Orientation| Placement {
            pos: pos.into(),
            kind: kind as i32,
            orientation: facing as i32,
        };
        check(
            &Blocks(vec![
                block([1, 5, -2], BlockType::Piston, Orientation::South),
                block([-300, 255, 70000], BlockType::OakStairs, Orientation::East),
            ]),
            "0a160a0f0801100518feffffffffffffffff01109d0118020a190a1208d4fdffffffffffffff0110ff0118f0a2041095011803",
        );
        check(&Blocks(vec![block([0; 3], BlockType::AcaciaDoor, Orientation::North)]), "0a020a00");
        let cube = |min: [i32; 3], max: [i32; 3]| Cube::from(Bounds::new(min.into(), max.into()));
        check(
            &FillCubeRequest { cube: Some(cube([-10, 4, -10], [10, 14, 10])), r#type: BlockType::Air as i32 },
            "0a220a1808f6ffffffffffffffff01100418f6ffffffffffffffff011206080a100e180a1005",
        );
        check(&cube([0; 3], [10; 3]), "0a001206080a100a180a");
    }
}
