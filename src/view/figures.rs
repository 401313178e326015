//! Villagers, animals and boats, each as a few cuboids. Other entities are not drawn.

use crate::game::{Colour, Cuboid, colour};
use crate::voxel::{BlockState, Bounds, Entity, Pos, Tag, Volume};

/// Cuboids in sixteenths of a block. They are drawn facing north, around the middle of the feet.
type Shape = Vec<(Cuboid, Colour)>;

pub(super) struct Figure {
    pub(super) block: Pos,
    /// From the block's lowest corner.
    pub(super) parts: Shape,
}

struct Beast {
    names: &'static str,
    /// Width, length and height.
    body: [i8; 3],
    legs: i8,
    coat: u32,
    face: u32,
}

const BEASTS: [Beast; 10] = [
    Beast { names: "cow mooshroom", body: [12, 18, 10], legs: 10, coat: 0x4d3827, face: 0xe6e0d6 },
    Beast { names: "sheep", body: [12, 16, 10], legs: 8, coat: 0xecebe4, face: 0xb59c86 },
    Beast { names: "pig", body: [10, 16, 8], legs: 5, coat: 0xe9a09b, face: 0xd9807e },
    Beast { names: "goat", body: [8, 14, 9], legs: 8, coat: 0xded8c8, face: 0xbfb7a2 },
    Beast { names: "horse donkey mule", body: [10, 22, 10], legs: 13, coat: 0x7d4f2a, face: 0x4a2e19 },
    Beast { names: "llama trader_llama camel", body: [10, 18, 10], legs: 14, coat: 0xd2b784, face: 0xbfa06a },
    Beast { names: "wolf", body: [6, 12, 6], legs: 6, coat: 0xc9c5c0, face: 0xa39b94 },
    Beast { names: "cat ocelot fox", body: [4, 10, 4], legs: 4, coat: 0xd78b3c, face: 0xf0dcc0 },
    Beast { names: "rabbit", body: [4, 6, 4], legs: 1, coat: 0x9a7d5a, face: 0xb89c78 },
    Beast { names: "chicken", body: [6, 6, 6], legs: 4, coat: 0xf4f2ec, face: 0xd94a32 },
];
/// A villager's trade picks one.
const ROBES: [u32; 6] = [0x7a5638, 0x4f6d8f, 0x8c3f3a, 0x5d7d46, 0xcfc6ae, 0x6c4a80];
const SKIN: u32 = 0xc4936f;
const DARK: u32 = 0x33281f;

fn rgb(hex: u32) -> Colour {
    (hex << 8 | 0xFF).to_be_bytes()
}

impl Figure {
    /// The figures in a box, and those that stand on its top layer.
    pub(super) fn all_in(volume: &Volume, bounds: Bounds) -> impl Iterator<Item = Self> {
        let stage = Bounds::new(bounds.min, bounds.max.up(1));
        volume.entities().iter().filter(move |entity| stage.contains(entity.block())).filter_map(Self::of)
    }

    fn of(entity: &Entity) -> Option<Self> {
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
            if is_young {
                *cuboid = cuboid.map(|side| side / 2);
            }
            *cuboid = std::array::from_fn(|it| cuboid[it] + within[it % 3]);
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
        _ => BEASTS.iter().find(|beast| beast.names.split(' ').any(|own| own == name)).map(beast),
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

fn beast(&Beast { body: [width, length, height], legs, coat, face, .. }: &Beast) -> Shape {
    let (coat, face) = (rgb(coat), rgb(face));
    let (x, z) = (width / 2, length / 2);
    let back = legs + height;
    let head = (width / 3).max(2);
    let leg = (width / 4).max(1);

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
