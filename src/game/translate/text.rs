//! Text on signs, in books and in names: JSON in a string before 1.21.5, NBT since.

use serde_json::{Map, Value, json};

use super::{Losses, commands, since};
use crate::voxel::Tag;

const FLAGS: [&str; 6] = ["bold", "italic", "underlined", "strikethrough", "obfuscated", "interpret"];

/// 1.16 brought colours by number, and fonts.
const RGB_COLOURS: i32 = 2566;
/// 1.21.9 brought sprites and heads within text.
const OBJECTS: i32 = 4554;
/// 1.21.6 let a click open a dialog.
const DIALOGS: i32 = 4435;

/// Stored text, as another version holds it.
pub(super) fn carry(tag: &mut Tag, from: i32, to: i32, losses: &mut Losses) {
    let mut value = parse(tag, from);
    let before = value.clone();
    fit(&mut value, from, to, losses);
    // Old releases took malformed JSON for plain text; later ones refuse it.
    let is_malformed =
        from < since::NBT_TEXT && value.is_string() && !tag.as_str().is_some_and(|it| it.starts_with('"'));
    if (from >= since::NBT_TEXT) != (to >= since::NBT_TEXT) || is_malformed || value != before {
        *tag = store(value, to);
    }
}

/// Takes out what the target cannot show, and lists what is not translated.
fn fit(value: &mut Value, from: i32, to: i32, losses: &mut Losses) {
    let fields = match value {
        Value::Array(parts) => {
            for part in parts {
                fit(part, from, to, losses);
            }
            return;
        }
        Value::Object(fields) => fields,
        _ => return,
    };

    if to < RGB_COLOURS && fields.get("color").and_then(Value::as_str).is_some_and(|colour| colour.starts_with('#')) {
        fields.remove("color");
        losses.dropped("numbered colours of text", 1);
    }
    if to < OBJECTS && (fields.contains_key("sprite") || fields.contains_key("player")) {
        fields.retain(|key, _| key == "extra");
        fields.insert("text".into(), "".into());
        losses.dropped("pictures in text", 1);
    }
    for flag in FLAGS {
        if let Some(Ok(set)) = fields.get(flag).and_then(Value::as_str).map(str::parse::<bool>) {
            fields.insert(flag.into(), set.into());
        }
    }

    for key in ["clickEvent", "click_event", "hoverEvent", "hover_event"] {
        let Some(event) = fields.get(key) else { continue };
        let crosses = |change: i32| (from >= change) != (to >= change);
        let is_kept = match event["action"].as_str() {
            Some("show_item" | "show_entity") => !crosses(since::NBT_TEXT) && !crosses(since::COMPONENTS),
            Some("show_dialog" | "custom") => to >= DIALOGS,
            Some("run_command") => {
                let command = event["command"].as_str().or(event["value"].as_str()).unwrap_or_default();
                commands::check_command(command, from, to, losses);
                true
            }
            _ => true,
        };
        if !is_kept {
            losses.dropped(format!("`{}` in text", event["action"].as_str().unwrap_or_default()), 1);
            fields.remove(key);
        }
    }

    for key in ["extra", "with"] {
        if let Some(parts) = fields.get_mut(key) {
            fit(parts, from, to, losses);
        }
    }
}

/// The characters of stored text, for a place that holds no more. Any style is listed as lost.
pub(super) fn flatten(tag: &Tag, data_version: i32, losses: &mut Losses) -> String {
    fn is_styled(value: &Value) -> bool {
        match value {
            Value::Array(parts) => parts.iter().any(is_styled),
            Value::Object(fields) => fields
                .iter()
                .any(|(key, part)| if key == "extra" { is_styled(part) } else { key != "text" && part != false }),
            _ => false,
        }
    }
    if is_styled(&parse(tag, data_version)) {
        losses.dropped("the style of text", 1);
    }
    plain(tag, data_version)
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
            Value::Array(parts) => {
                for part in parts {
                    gather(part, out);
                }
            }
            Value::Object(fields) => {
                let own = fields.get("text").or(fields.get("fallback")).or(fields.get("translate"));
                for part in own.into_iter().chain(fields.get("extra")) {
                    gather(part, out);
                }
            }
            Value::Null => {}
            other => out.push_str(&other.to_string()),
        }
    }
    let mut out = String::new();
    gather(&parse(tag, data_version), &mut out);
    out
}

/// Whether two tags are spellings of one text.
pub(crate) fn is_same(one: &Tag, other: &Tag, data_version: i32) -> bool {
    tag_of(&parse(one, data_version)) == tag_of(&parse(other, data_version))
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
    rename_events(&mut value, data_version);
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
fn rename_events(value: &mut Value, data_version: i32) {
    let modern = data_version >= since::NBT_TEXT;
    let fields = match value {
        Value::Array(parts) => {
            for part in parts {
                rename_events(part, data_version);
            }
            return;
        }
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
            Some("show_text") if !modern && data_version < RGB_COLOURS => continue,
            Some("show_text") => ("contents", "value"),
            _ => continue,
        };
        if let Some(key) = rename(event, old, new)
            && new == "page"
            && let Some(page) = event.get_mut(&key)
        {
            // A page's number was text.
            *page = match page.as_str() {
                Some(text) => text.parse().unwrap_or(1).into(),
                None => page.to_string().into(),
            };
        }
    }
    for part in fields.values_mut() {
        rename_events(part, data_version);
    }
}
