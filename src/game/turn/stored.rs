//! Turning what entities and block entities store: positions, facings, velocities and states.

use super::Turn;
use crate::game::translate::{short, state_tags};
use crate::voxel::positions::{self, is_users_own, point_of, shifted};
use crate::voxel::{BlockEntity, BlockState, Compound, Direction, Entity, Fields, Pos, Tag};

/// Paintings number the four walls; everything else numbers all six sides.
const WALLS: [Direction; 4] = [Direction::South, Direction::West, Direction::North, Direction::East];
const SIDES: [Direction; 6] =
    [Direction::Down, Direction::Up, Direction::North, Direction::South, Direction::West, Direction::East];
/// A structure block's `rotation`, by quarter turns.
const ROTATIONS: [&str; 4] = ["NONE", "CLOCKWISE_90", "CLOCKWISE_180", "COUNTERCLOCKWISE_90"];

impl Turn {
    fn vector(self, [mut x, y, mut z]: [f64; 3]) -> [f64; 3] {
        // Subtracting from zero never gives a negative zero.
        if self.mirror {
            x = 0.0 - x;
        }
        for _ in 0..self.quarters % 4 {
            (x, z) = (0.0 - z, x);
        }
        [x, y, z]
    }

    /// About the middle of the block at the origin, then moved by `shift`.
    fn point(self, [x, y, z]: [f64; 3], shift: Pos) -> [f64; 3] {
        let [x, y, z] = self.vector([x - 0.5, y, z - 0.5]);
        shifted([x + 0.5, y, z + 0.5], shift)
    }

    /// Turned about the block at the origin, then moved by `shift`.
    pub(crate) fn entity(self, entity: &Entity, shift: Pos) -> Entity {
        let mut turned = entity.clone();
        turned.position = self.point(entity.position, shift);
        positions::follow(&mut turned.data, &mut |point| self.point(point, shift));
        self.entity_data(short(&entity.id), &mut turned.data);
        turned.settle();
        turned
    }

    pub(super) fn block_entity(self, entity: &BlockEntity, shift: Pos) -> BlockEntity {
        let mut turned = entity.clone();
        let data = &mut turned.data;
        positions::follow(data, &mut |point| self.point(point, shift));
        self.nested_entities(data);
        match short(&entity.id) {
            "brushable_block" => self.side(data, "hit_direction", &SIDES),
            "decorated_pot" if self.mirror => match data.get_mut("sherds") {
                Some(Tag::List(sherds)) if sherds.len() == 4 => sherds.swap(1, 2),
                Some(Tag::Compound(sides)) => swap(sides, "left", "right"),
                _ => {}
            },
            "jigsaw" => {
                let state = data.text("final_state").and_then(|text| text.parse::<BlockState>().ok());
                data.put_some("final_state", state.map(|state| self.state(&state).to_string()));
            }
            "piston" => {
                self.side(data, "facing", &SIDES);
                self.stored_state(data, "blockState");
            }
            "sculk_catalyst" => {
                for side in data.children_mut("cursors").filter_map(|cursor| cursor.get_mut("facings")) {
                    *side = side
                        .as_list()
                        .unwrap_or_default()
                        .iter()
                        .filter_map(Tag::as_str)
                        .map(|word| self.word(word))
                        .collect();
                }
            }
            "structure_block" => self.structure_block(data),
            _ => {}
        }
        turned
    }

    /// Riders, bees in hives and mobs in spawners.
    fn nested_entities(self, data: &mut Compound) {
        for (key, tag) in data.iter_mut().filter(|(key, tag)| !is_users_own(key, tag) && !key.ends_with("Items")) {
            let holds_entities =
                matches!(key.as_str(), "Passengers" | "SpawnData" | "Entity" | "EntityData" | "entity" | "entity_data");
            for inner in tag.compounds_mut() {
                match inner.text("id").map(|id| short(id).to_owned()) {
                    Some(name) if holds_entities => self.entity_data(&name, inner),
                    _ => self.nested_entities(inner),
                }
            }
        }
    }

    /// Everything but its positions.
    fn entity_data(self, name: &str, data: &mut Compound) {
        self.nested_entities(data);
        let flat_side = data.int("Facing").filter(|side| name.ends_with("item_frame") && *side < 2);
        if flat_side.is_none()
            && let Some(Tag::List(angles)) = data.get_mut("Rotation")
            && let Some(yaw) = angles.first().and_then(Tag::as_f64)
        {
            let turned =
                ((if self.mirror { 0.0 - yaw } else { yaw }) + 90.0 * f64::from(self.quarters)).rem_euclid(360.0);
            angles[0] = if let Tag::Double(_) = angles[0] { Tag::Double(turned) } else { Tag::Float(turned as f32) };
        }

        for key in ["Facing", "facing", "AttachFace", "Dir"] {
            self.side(data, key, if name == "painting" { &WALLS } else { &SIDES });
        }
        // The last two are the corners of Create's glue.
        for key in ["Motion", "power", "direction", "From", "To"] {
            data.put_some(key, data.get(key).and_then(point_of).map(|vector| Tag::from_iter(self.vector(vector))));
        }
        for [x_key, z_key] in [["PushX", "PushZ"], ["TXD", "TZD"]] {
            let Some((x, z)) = data.get(x_key).and_then(Tag::as_f64).zip(data.get(z_key).and_then(Tag::as_f64)) else {
                continue;
            };
            let [x, _, z] = self.vector([x, 0.0, z]);
            data.put(x_key, x);
            data.put(z_key, z);
        }

        self.stored_state(data, "BlockState");
        self.stored_state(data, "inBlockState");
        if name.ends_with("item_frame") {
            self.framed_item(data, flat_side);
        }
        if self.mirror
            && let Some(pose) = data.child_mut("Pose")
        {
            mirror_pose(pose);
        }
    }

    fn side(self, data: &mut Compound, key: &str, numbered: &[Direction]) {
        let Some(&side) = data.int(key).and_then(|number| numbered.get(number as usize)) else { return };
        let number = numbered.iter().position(|other| *other == self.direction(side)).unwrap_or(0);
        data.put(
            key,
            if let Some(Tag::Byte(_)) = data.get(key) { Tag::Byte(number as i8) } else { Tag::Int(number as i32) },
        );
    }

    /// The state keeps the form that it has, since that tells its version.
    fn stored_state(self, data: &mut Compound, key: &str) {
        let Some(tag) = data.get_mut(key) else { return };
        let version = if tag.get("Name").is_some() { 0 } else { i32::MAX };
        let Ok(state) = state_tags::read(tag, version) else { return };
        if self.state(&state) != state {
            *tag = state_tags::write(&self.state(&state), version).into();
        }
    }

    /// On a floor or a ceiling it is the item that turns. A map turns in quarters, anything else in eighths.
    fn framed_item(self, data: &mut Compound, flat_side: Option<i32>) {
        let Some(item) = data.child("Item").and_then(|item| item.text("id")) else { return };
        let steps = if item.ends_with("_map") { 4 } else { 8 };
        let quarters = match flat_side {
            None => 0,
            Some(1) => i32::from(self.quarters),
            Some(_) => -i32::from(self.quarters),
        };
        let old = data.int("ItemRotation").unwrap_or(0) & 7;
        if self.mirror || quarters != 0 {
            let new = (if self.mirror { -old } else { old }) + quarters * steps / 4;
            data.put("ItemRotation", new.rem_euclid(steps) as i8);
        }
    }

    /// The box that a structure block saves turns with it. What it loads is turned as it is placed.
    fn structure_block(self, data: &mut Compound) {
        let read = |keys: [&str; 3]| Pos::from(keys.map(|key| data.int(key).unwrap_or(0)));
        let mut corner = read(["posX", "posY", "posZ"]);
        let mut size = read(["sizeX", "sizeY", "sizeZ"]);

        if data.text("mode") == Some("LOAD") {
            corner = self.pos(corner);
            let own = ROTATIONS.iter().position(|name| Some(*name) == data.text("rotation")).unwrap_or(0) as u8;
            let mirror = match data.text("mirror") {
                Some("FRONT_BACK") => Self::MIRROR_X,
                Some("LEFT_RIGHT") => Self::MIRROR_Z,
                _ => Self::default(),
            };
            let both = mirror.then(Self::quarters(own)).then(self);
            data.put("rotation", ROTATIONS[usize::from(both.quarters)]);
            data.put("mirror", if both.mirror { "FRONT_BACK" } else { "NONE" });
        } else {
            let last = corner + size.highest(Pos::new(1, 1, 1)) - Pos::new(1, 1, 1);
            corner = self.pos(corner).lowest(self.pos(last));
            if self.quarters % 2 == 1 {
                size = Pos::new(size.z, size.y, size.x);
            }
        }
        for (key, value) in [("posX", corner.x), ("posZ", corner.z), ("sizeX", size.x), ("sizeZ", size.z)] {
            data.put(key, value);
        }
    }
}

fn swap(data: &mut Compound, one: &str, other: &str) {
    let (first, second) = (data.remove(one), data.remove(other));
    data.put_some(one, second);
    data.put_some(other, first);
}

/// An armour stand's limbs change sides, and lean the other way.
fn mirror_pose(pose: &mut Compound) {
    swap(pose, "LeftArm", "RightArm");
    swap(pose, "LeftLeg", "RightLeg");
    for angles in pose.values_mut() {
        if let Some([pitch, yaw, roll]) = point_of(angles) {
            *angles = Tag::from_iter([pitch, 0.0 - yaw, 0.0 - roll].map(|angle| angle as f32));
        }
    }
}
