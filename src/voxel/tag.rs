//! NBT values, and the block entities and entities that carry them.

use std::collections::BTreeMap;

use uuid::Uuid;

/// Named tags. They are sorted, so the same data always gives the same bytes.
pub type Compound = BTreeMap<String, Tag>;

/// An NBT value.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "each variant is the NBT type of the same name")]
pub enum Tag {
    Byte(i8),
    Short(i16),
    Int(i32),
    Long(i64),
    Float(f32),
    Double(f64),
    String(String),
    ByteArray(Vec<i8>),
    IntArray(Vec<i32>),
    LongArray(Vec<i64>),
    List(Vec<Tag>),
    Compound(Compound),
}

impl Tag {
    /// An integer of any width, since real files do not keep to the specified one.
    pub(crate) fn as_i64(&self) -> Option<i64> {
        match *self {
            Self::Byte(value) => Some(value.into()),
            Self::Short(value) => Some(value.into()),
            Self::Int(value) => Some(value.into()),
            Self::Long(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn as_f64(&self) -> Option<f64> {
        match *self {
            Self::Float(value) => Some(value.into()),
            Self::Double(value) => Some(value),
            _ => self.as_i64().map(|value| value as f64),
        }
    }

    pub(crate) fn as_str(&self) -> Option<&str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    pub(crate) fn as_list(&self) -> Option<&[Tag]> {
        if let Self::List(items) = self { Some(items) } else { None }
    }

    pub(crate) fn as_compound(&self) -> Option<&Compound> {
        if let Self::Compound(entries) = self { Some(entries) } else { None }
    }

    /// An entry of a compound.
    pub(crate) fn get(&self, key: &str) -> Option<&Tag> {
        self.as_compound()?.get(key)
    }
}

impl From<&str> for Tag {
    fn from(text: &str) -> Self {
        Self::String(text.to_owned())
    }
}

/// The extra data of one block, such as a chest's items or a sign's text.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BlockEntity {
    /// Its type, such as `minecraft:chest`.
    pub id: String,
    /// Its tags, without `id`, `x`, `y` and `z`.
    pub data: Compound,
}

impl BlockEntity {
    /// A block entity of type `id`.
    pub fn new(id: impl Into<String>, data: Compound) -> Self {
        Self { id: id.into(), data }
    }
}

/// A mob, item frame or other entity.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entity {
    /// Its type, such as `minecraft:villager`.
    pub id: String,
    /// Where its feet are, in the volume's coordinates.
    pub position: [f64; 3],
    /// Its tags, without `id` and `Pos`.
    pub data: Compound,
}

impl Entity {
    /// An entity of type `id`.
    pub fn new(id: impl Into<String>, position: [f64; 3], data: Compound) -> Self {
        Self { id: id.into(), position, data }
    }

    /// The block that holds its feet.
    pub(crate) fn block(&self) -> super::Pos {
        self.position.map(|value| value.floor() as i32).into()
    }

    pub(crate) fn uuid(&self) -> Option<Uuid> {
        let Tag::IntArray(parts) = self.data.get("UUID")? else { return None };
        (parts.len() == 4)
            .then(|| Uuid::from_u128(parts.iter().fold(0, |all, &part| all << 32 | u128::from(part as u32))))
    }

    pub(crate) fn set_uuid(&mut self, uuid: Uuid) {
        self.data.retain(|key, _| key != "UUIDMost" && key != "UUIDLeast");
        self.data.put(
            "UUID",
            Tag::IntArray(uuid.as_bytes().as_chunks().0.iter().map(|&part| i32::from_be_bytes(part)).collect()),
        );
    }

    /// Makes the block that a frame or painting hangs in agree with its position: files often
    /// keep the coordinates of the world that they were copied from.
    pub(crate) fn rehang(&mut self) {
        let mut anchor = self.position;
        if self.id.to_lowercase().ends_with("painting") {
            // A painting of even size is centred half a block above and beside its own block.
            let facing = self.data.int("facing").or(self.data.int("Facing")).unwrap_or(0);
            let (east, south) = [(0.25, 0.0), (0.0, 0.25), (-0.25, 0.0), (0.0, -0.25)][(facing & 3) as usize];
            anchor = [anchor[0] - east, anchor[1] - 0.25, anchor[2] - south];
        }
        let block = anchor.map(|value| value.floor() as i32);
        if self.data.contains_key("TileX") {
            ["TileX", "TileY", "TileZ"].into_iter().zip(block).for_each(|(key, value)| self.data.put(key, value));
        }
        if self.data.contains_key("block_pos") {
            self.data.put("block_pos", Tag::IntArray(block.to_vec()));
        }
    }
}

/// Lenient access to a compound's entries: real files do not keep to the specified types.
pub(crate) trait Fields {
    fn int(&self, key: &str) -> Option<i32>;
    fn text(&self, key: &str) -> Option<&str>;
    fn child(&self, key: &str) -> Option<&Compound>;
    fn child_mut(&mut self, key: &str) -> Option<&mut Compound>;
    /// A list's items; none if it is missing.
    fn items(&self, key: &str) -> &[Tag];
    /// The compounds in a list.
    fn children(&self, key: &str) -> impl Iterator<Item = &Compound>;
    fn children_mut(&mut self, key: &str) -> impl Iterator<Item = &mut Compound>;
    fn put(&mut self, key: &str, tag: impl Into<Tag>);
    /// Moves an entry to another key, if it is there.
    fn rename(&mut self, old: &str, new: &str);
}

impl Fields for Compound {
    fn int(&self, key: &str) -> Option<i32> {
        self.get(key)?.as_i64()?.try_into().ok()
    }

    fn text(&self, key: &str) -> Option<&str> {
        self.get(key)?.as_str()
    }

    fn child(&self, key: &str) -> Option<&Compound> {
        self.get(key)?.as_compound()
    }

    fn child_mut(&mut self, key: &str) -> Option<&mut Compound> {
        if let Tag::Compound(entries) = self.get_mut(key)? { Some(entries) } else { None }
    }

    fn items(&self, key: &str) -> &[Tag] {
        self.get(key).and_then(Tag::as_list).unwrap_or_default()
    }

    fn children(&self, key: &str) -> impl Iterator<Item = &Compound> {
        self.items(key).iter().filter_map(Tag::as_compound)
    }

    fn children_mut(&mut self, key: &str) -> impl Iterator<Item = &mut Compound> {
        let items = if let Some(Tag::List(items)) = self.get_mut(key) { items.as_mut_slice() } else { &mut [] };
        items.iter_mut().filter_map(|item| if let Tag::Compound(entries) = item { Some(entries) } else { None })
    }

    fn put(&mut self, key: &str, tag: impl Into<Tag>) {
        self.insert(key.to_owned(), tag.into());
    }

    fn rename(&mut self, old: &str, new: &str) {
        if let Some(tag) = self.remove(old) {
            self.put(new, tag);
        }
    }
}

/// A [`Compound`] from `key => value` pairs.
macro_rules! compound {
    ($($key:expr => $value:expr),* $(,)?) => {
        $crate::voxel::Compound::from([$((String::from($key), $crate::voxel::Tag::from($value))),*])
    };
}
pub(crate) use compound;

macro_rules! tag_from {
    ($($variant:ident($type:ty)),*) => {
        $(impl From<$type> for Tag {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        })*
    };
}
tag_from!(Byte(bool), Byte(i8), Short(i16), Int(i32), Long(i64), Float(f32), Double(f64), String(String));
tag_from!(List(Vec<Tag>), Compound(Compound));

impl<T: Into<Tag>> FromIterator<T> for Tag {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}
