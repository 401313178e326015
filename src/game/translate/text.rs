//! Text on signs, in books and in names: JSON in a string before 1.21.5, NBT since.

use serde_json::{Map, Value, json};

use super::since;
use crate::voxel::Tag;

const FLAGS: [&str; 6] = ["bold", "italic", "underlined", "strikethrough", "obfuscated", "interpret"];

/// Stored text, as a version with NBT text or one without holds it.
pub(super) fn carry(tag: &mut Tag, from: i32, to: i32) {
    if (from >= since::NBT_TEXT) != (to >= since::NBT_TEXT) || from < since::FLATTENING {
        *tag = store(parse(tag, from), to);
    }
}

/// Text that shows exactly these characters.
pub(crate) fn literal(text: &str, data_version: i32) -> Tag {
    store(text.into(), data_version)
}

/// The characters of stored text, without their style.
pub(crate) fn plain(tag: &Tag, data_version: i32) -> String {
    fn gather(value: &Value, out: &mut String) {
        match value {
            Value::String(text) => out.push_str(text),
            Value::Array(parts) => parts.iter().for_each(|part| gather(part, out)),
            Value::Object(fields) => {
                let own = fields.get("text").or(fields.get("fallback")).or(fields.get("translate"));
                own.into_iter().chain(fields.get("extra")).for_each(|part| gather(part, out));
            }
            Value::Null => {}
            other => out.push_str(&other.to_string()),
        }
    }
    let mut out = String::new();
    gather(&parse(tag, data_version), &mut out);
    out
}

fn parse(tag: &Tag, data_version: i32) -> Value {
    match tag {
        // Before 1.8 the string was the text itself, and the game still falls back to that.
        Tag::String(text) if data_version < since::NBT_TEXT => match serde_json::from_str(text) {
            Ok(Value::Null) => "".into(),
            Ok(value @ (Value::String(_) | Value::Array(_) | Value::Object(_))) => value,
            _ => text.as_str().into(),
        },
        _ => json_of(tag),
    }
}

fn store(mut value: Value, data_version: i32) -> Tag {
    rename_events(&mut value, data_version >= since::NBT_TEXT);
    match value {
        _ if data_version >= since::NBT_TEXT => tag_of(&value),
        Value::String(text) => json!({ "text": text }).to_string().into(),
        _ => value.to_string().into(),
    }
}

fn json_of(tag: &Tag) -> Value {
    match tag {
        Tag::String(text) => text.as_str().into(),
        Tag::List(items) => items.iter().map(json_of).collect(),
        Tag::IntArray(values) => values.as_slice().into(),
        Tag::Compound(entries) => Value::Object(
            entries
                .iter()
                .map(|(key, tag)| match tag.as_i64() {
                    Some(flag) if FLAGS.contains(&key.as_str()) => (key.clone(), (flag != 0).into()),
                    _ => (key.clone(), json_of(tag)),
                })
                .collect(),
        ),
        number => number.as_i64().map(Value::from).or(number.as_f64().map(Value::from)).unwrap_or_default(),
    }
}

fn tag_of(value: &Value) -> Tag {
    match value {
        Value::Null => "".into(),
        Value::Bool(flag) => (*flag).into(),
        Value::Number(number) => match number.as_i64().and_then(|whole| i32::try_from(whole).ok()) {
            Some(whole) => whole.into(),
            None => number.as_f64().unwrap_or_default().into(),
        },
        Value::String(text) => text.as_str().into(),
        Value::Array(items) => items.iter().map(tag_of).collect(),
        Value::Object(fields) => match fields.get("text") {
            Some(Value::String(text)) if fields.len() == 1 => text.as_str().into(),
            _ => Tag::Compound(fields.iter().map(|(key, value)| (key.clone(), tag_of(value))).collect()),
        },
    }
}

/// 1.21.5 also renamed click and hover events, and the field that holds each one's argument.
fn rename_events(value: &mut Value, modern: bool) {
    let fields = match value {
        Value::Array(parts) => return parts.iter_mut().for_each(|part| rename_events(part, modern)),
        Value::Object(fields) => fields,
        _ => return,
    };
    let rename = |fields: &mut Map<String, Value>, old: &str, new: &str| {
        let (from, to) = if modern { (old, new) } else { (new, old) };
        let moved = fields.remove(from)?;
        fields.insert(to.to_owned(), moved);
        Some(to.to_owned())
    };
    for (old, new) in [("clickEvent", "click_event"), ("hoverEvent", "hover_event")] {
        let Some(Value::Object(event)) = rename(fields, old, new).and_then(|key| fields.get_mut(&key)) else {
            continue;
        };
        let (old, new) = match event.get("action").and_then(Value::as_str) {
            Some("run_command" | "suggest_command") => ("value", "command"),
            Some("open_url") => ("value", "url"),
            Some("change_page") => ("value", "page"),
            Some("show_text") => ("contents", "value"),
            _ => continue,
        };
        if let Some(page) = rename(event, old, new).filter(|_| new == "page").and_then(|key| event.get_mut(&key)) {
            *page = page.as_str().map_or_else(|| page.to_string().into(), |text| text.parse().unwrap_or(1).into());
        }
    }
    fields.values_mut().for_each(|part| rename_events(part, modern));
}
