//! NBT values.

use std::collections::BTreeMap;

use uuid::Uuid;

use super::Pos;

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
    pub fn as_i64(&self) -> Option<i64> {
        match *self {
            Self::Byte(value) => Some(value.into()),
            Self::Short(value) => Some(value.into()),
            Self::Int(value) => Some(value.into()),
            Self::Long(value) => Some(value),
            _ => None,
        }
    }

    /// A number of any type.
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Self::Float(value) => Some(value.into()),
            Self::Double(value) => Some(value),
            _ => self.as_i64().map(|value| value as f64),
        }
    }

    /// The text of a string.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    /// The items of a list.
    pub fn as_list(&self) -> Option<&[Tag]> {
        if let Self::List(items) = self { Some(items) } else { None }
    }

    /// The entries of a compound.
    pub fn as_compound(&self) -> Option<&Compound> {
        if let Self::Compound(entries) = self { Some(entries) } else { None }
    }

    /// An entry of a compound.
    pub fn get(&self, key: &str) -> Option<&Tag> {
        self.as_compound()?.get(key)
    }

    /// The tag at a path of keys and list indices.
    ///
    /// ```
    /// use voxwright::voxel::Tag;
    ///
    /// let chest = Tag::from(fastnbt::nbt!({ "Items": [{ "id": "minecraft:bread" }] }));
    /// assert_eq!(chest.at(&["Items", "0", "id"]).and_then(Tag::as_str), Some("minecraft:bread"));
    /// ```
    pub fn at(&self, path: &[&str]) -> Option<&Tag> {
        path.iter().try_fold(self, |tag, step| match tag {
            Self::List(items) => items.get(step.parse::<usize>().ok()?),
            _ => tag.get(step),
        })
    }

    pub(crate) fn as_uuid(&self) -> Option<Uuid> {
        let Self::IntArray(parts) = self else { return None };
        let parts = <[i32; 4]>::try_from(&parts[..]).ok()?;
        Uuid::from_slice(parts.map(i32::to_be_bytes).as_flattened()).ok()
    }

    pub(crate) fn of_uuid(uuid: Uuid) -> Self {
        Self::IntArray(uuid.as_bytes().as_chunks().0.iter().map(|&part| i32::from_be_bytes(part)).collect())
    }

    /// The compound that this is, or those in the list that it is.
    pub(crate) fn compounds_mut(&mut self) -> impl Iterator<Item = &mut Compound> {
        let items = match self {
            Self::List(items) => items.as_mut_slice(),
            other => std::slice::from_mut(other),
        };
        items.iter_mut().filter_map(|item| if let Self::Compound(entries) = item { Some(entries) } else { None })
    }

    /// Whether it holds nothing but zeros and empty text, which is what the game assumes for most missing tags.
    pub(crate) fn is_blank(&self) -> bool {
        match self {
            Self::String(text) => text.is_empty(),
            Self::List(items) => items.iter().all(Self::is_blank),
            Self::Compound(entries) => entries.values().all(Self::is_blank),
            Self::ByteArray(values) => values.iter().all(|&value| value == 0),
            Self::IntArray(values) => values.iter().all(|&value| value == 0),
            Self::LongArray(values) => values.iter().all(|&value| value == 0),
            number => number.as_f64() == Some(0.0),
        }
    }

    /// Since 1.21.5 a list of mixed types wraps its items in compounds with an empty key.
    pub(crate) fn unwrapped(self) -> Self {
        match self {
            Self::Compound(mut entries) if entries.len() == 1 => entries.remove("").unwrap_or(Self::Compound(entries)),
            item => item,
        }
    }
}

impl From<&str> for Tag {
    fn from(text: &str) -> Self {
        Self::String(text.to_owned())
    }
}

impl From<Pos> for Tag {
    /// An array of three integers, as the game stores a block's position.
    fn from(pos: Pos) -> Self {
        Self::IntArray(vec![pos.x, pos.y, pos.z])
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
    fn put_some(&mut self, key: &str, tag: Option<impl Into<Tag>>);
    /// Puts a compound, unless it is empty.
    fn put_filled(&mut self, key: &str, entries: Compound);
    /// Each of these removes an entry if it is of that type.
    fn take_int(&mut self, key: &str) -> Option<i32>;
    fn take_text(&mut self, key: &str) -> Option<String>;
    fn take_child(&mut self, key: &str) -> Option<Compound>;
    fn take_items(&mut self, key: &str) -> Option<Vec<Tag>>;
    /// Removes a list, and gives the compounds in it.
    fn take_children(&mut self, key: &str) -> Option<Vec<Compound>>;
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

    fn put_some(&mut self, key: &str, tag: Option<impl Into<Tag>>) {
        if let Some(tag) = tag {
            self.put(key, tag);
        }
    }

    fn put_filled(&mut self, key: &str, entries: Compound) {
        if !entries.is_empty() {
            self.put(key, entries);
        }
    }

    fn take_int(&mut self, key: &str) -> Option<i32> {
        let value = self.int(key)?;
        self.remove(key);
        Some(value)
    }

    fn take_text(&mut self, key: &str) -> Option<String> {
        self.text(key)?;
        if let Tag::String(text) = self.remove(key)? { Some(text) } else { None }
    }

    fn take_child(&mut self, key: &str) -> Option<Compound> {
        self.child(key)?;
        if let Tag::Compound(entries) = self.remove(key)? { Some(entries) } else { None }
    }

    fn take_items(&mut self, key: &str) -> Option<Vec<Tag>> {
        self.get(key)?.as_list()?;
        if let Tag::List(items) = self.remove(key)? { Some(items) } else { None }
    }

    fn take_children(&mut self, key: &str) -> Option<Vec<Compound>> {
        let items = self.take_items(key)?.into_iter();
        Some(items.filter_map(|item| if let Tag::Compound(entries) = item { Some(entries) } else { None }).collect())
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
