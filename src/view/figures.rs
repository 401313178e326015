//! Villagers, animals and boats, each as a few cuboids. Other entities are not drawn.

use crate::game::{Colour, Cuboid, colour};
use crate::voxel::{BlockState, Entity, Pos, Tag};

/// Cuboids in sixteenths of a block. They are drawn facing north, around the middle of the feet.
type Shape = Vec<(Cuboid, Colour)>;

pub(super) struct Figure {
    pub(super) block: Pos,
    /// From the block's lowest corner.
    pub(super) parts: Shape,
}

/// The names, the width, length and height of the body, the length of the legs, and the coat and face.
const BEASTS: [(&str, [i8; 3], i8, [u32; 2]); 10] = [
    ("cow mooshroom", [12, 18, 10], 10, [0x4d3827, 0xe6e0d6]),
    ("sheep", [12, 16, 10], 8, [0xecebe4, 0xb59c86]),
    ("pig", [10, 16, 8], 5, [0xe9a09b, 0xd9807e]),
    ("goat", [8, 14, 9], 8, [0xded8c8, 0xbfb7a2]),
    ("horse donkey mule", [10, 22, 10], 13, [0x7d4f2a, 0x4a2e19]),
    ("llama trader_llama camel", [10, 18, 10], 14, [0xd2b784, 0xbfa06a]),
    ("wolf", [6, 12, 6], 6, [0xc9c5c0, 0xa39b94]),
    ("cat ocelot fox", [4, 10, 4], 4, [0xd78b3c, 0xf0dcc0]),
    ("rabbit", [4, 6, 4], 1, [0x9a7d5a, 0xb89c78]),
    ("chicken", [6, 6, 6], 4, [0xf4f2ec, 0xd94a32]),
];
/// A villager's trade picks one.
const ROBES: [u32; 6] = [0x7a5638, 0x4f6d8f, 0x8c3f3a, 0x5d7d46, 0xcfc6ae, 0x6c4a80];
const SKIN: u32 = 0xc4936f;
const DARK: u32 = 0x33281f;

fn rgb(hex: u32) -> Colour {
    (hex << 8 | 0xFF).to_be_bytes()
}

impl Figure {
    pub(super) fn of(entity: &Entity) -> Option<Self> {
        let number = |tag: Option<&Tag>| tag.and_then(Tag::as_f64).unwrap_or(0.0);
        let yaw = number(entity.data.get("Rotation").and_then(Tag::as_list).and_then(<[Tag]>::first));
        let turns = (yaw / 90.0 + 2.0).round().rem_euclid(4.0) as usize;
        let is_young = entity.data.get("Age").and_then(Tag::as_i64).is_some_and(|age| age < 0);
        let within = entity.position.map(|along| (along.rem_euclid(1.0) * 16.0) as i8);
        let mut parts = shape(entity)?;
        for (cuboid, _) in &mut parts {
            for _ in 0..turns {
                let [x0, y0, z0, x1, y1, z1] = *cuboid;
                *cuboid = [-z1, y0, x0, -z0, y1, x1];
            }
            *cuboid = std::array::from_fn(|it| if is_young { cuboid[it] / 2 } else { cuboid[it] } + within[it % 3]);
        }
        Some(Self { block: entity.block(), parts })
    }
}

fn shape(entity: &Entity) -> Option<Shape> {
    let name = entity.id.strip_prefix("minecraft:").unwrap_or(&entity.id);
    match name {
        "villager" | "wandering_trader" => {
            let trade = entity.data.get("VillagerData").and_then(|data| data.get("profession")?.as_str());
            let robe = trade.unwrap_or(name).bytes().map(usize::from).sum::<usize>() % ROBES.len();
            Some(person(rgb(ROBES[robe]), rgb(SKIN)))
        }
        "iron_golem" => {
            let larger = |(cuboid, colour): (Cuboid, Colour)| (cuboid.map(|side| side * 3 / 2), colour);
            Some(person(rgb(0xcfc8bd), rgb(0xbdb4a6)).into_iter().map(larger).collect())
        }
        "boat" => Some(boat("oak")),
        _ if name.ends_with("_boat") || name.ends_with("_raft") => Some(boat(name)),
        _ => {
            let (_, body, legs, colours) = BEASTS.iter().find(|beast| beast.0.split(' ').any(|own| own == name))?;
            Some(beast(*body, *legs, colours.map(rgb)))
        }
    }
}

fn person(robe: Colour, skin: Colour) -> Shape {
    vec![
        ([-3, 0, -2, 3, 4, 2], rgb(DARK)),
        ([-4, 4, -3, 4, 22, 3], robe),
        ([-6, 14, -5, 6, 19, 1], robe),
        ([-2, 15, -6, 2, 18, -5], skin),
        ([-3, 22, -3, 3, 29, 3], skin),
        ([-4, 28, -4, 4, 30, 4], rgb(DARK)),
        ([-2, 26, -4, -1, 27, -3], rgb(DARK)),
        ([1, 26, -4, 2, 27, -3], rgb(DARK)),
    ]
}

fn beast([width, length, height]: [i8; 3], legs: i8, [coat, face]: [Colour; 2]) -> Shape {
    let (x, z, back, head, leg) = (width / 2, length / 2, legs + height, (width / 3).max(2), (width / 4).max(1));
    let mut parts = vec![
        ([-x, legs, -z, x, back, z], coat),
        ([-head, back - head, -z - head - 1, head, back + head, -z + 1], coat),
        ([1 - head, back - head, -z - head - 3, head - 1, back, -z - head - 1], face),
    ];
    for [x, z] in [[-x, -z], [x - leg, -z], [-x, z - leg], [x - leg, z - leg]] {
        parts.push(([x, 0, z, x + leg, legs, z + leg], face));
    }
    parts
}

fn boat(name: &str) -> Shape {
    let wood = colour(&BlockState::named(&format!("{}_planks", name.split('_').next().unwrap_or(name))));
    let hull = [
        [-7, 0, -12, 7, 3, 12],
        [-9, 2, -12, -7, 9, 12],
        [7, 2, -12, 9, 9, 12],
        [-7, 2, -15, 7, 10, -12],
        [-7, 2, 12, 7, 9, 14],
        [-7, 5, 0, 7, 7, 4],
    ];
    hull.map(|cuboid| (cuboid, wood)).to_vec()
}
