//! Conversions between [`Tag`] and fastnbt's `Value`, through which serde reaches a build's tags.

use fastnbt::{ByteArray, IntArray, LongArray, Value};

use super::Tag;

/// A list of mixed types becomes a list of compounds with an empty key, as in the game's files.
impl From<Tag> for Value {
    fn from(tag: Tag) -> Self {
        match tag {
            Tag::Byte(value) => Self::Byte(value),
            Tag::Short(value) => Self::Short(value),
            Tag::Int(value) => Self::Int(value),
            Tag::Long(value) => Self::Long(value),
            Tag::Float(value) => Self::Float(value),
            Tag::Double(value) => Self::Double(value),
            Tag::String(text) => Self::String(text),
            Tag::ByteArray(values) => Self::ByteArray(ByteArray::new(values)),
            Tag::IntArray(values) => Self::IntArray(IntArray::new(values)),
            Tag::LongArray(values) => Self::LongArray(LongArray::new(values)),
            Tag::Compound(entries) => Self::Compound(entries.into_iter().map(|(key, tag)| (key, tag.into())).collect()),
            Tag::List(items) => {
                let is_mixed =
                    items.iter().any(|item| std::mem::discriminant(item) != std::mem::discriminant(&items[0]));
                let wrapped = |item: Tag| match item {
                    Tag::Compound(_) => item.into(),
                    _ if is_mixed => Self::Compound([(String::new(), item.into())].into()),
                    _ => item.into(),
                };
                Self::List(items.into_iter().map(wrapped).collect())
            }
        }
    }
}

impl From<Value> for Tag {
    fn from(value: Value) -> Self {
        match value {
            Value::Byte(value) => Self::Byte(value),
            Value::Short(value) => Self::Short(value),
            Value::Int(value) => Self::Int(value),
            Value::Long(value) => Self::Long(value),
            Value::Float(value) => Self::Float(value),
            Value::Double(value) => Self::Double(value),
            Value::String(text) => Self::String(text),
            Value::ByteArray(values) => Self::ByteArray(values.into_inner()),
            Value::IntArray(values) => Self::IntArray(values.into_inner()),
            Value::LongArray(values) => Self::LongArray(values.into_inner()),
            Value::Compound(entries) => {
                Self::Compound(entries.into_iter().map(|(key, value)| (key, value.into())).collect())
            }
            Value::List(items) => items.into_iter().map(|item| Self::from(item).unwrapped()).collect(),
        }
    }
}
