//! Reports in words.

use serde_json::{Map, Value};

/// A long list is shown as its length.
fn shown(value: &Value) -> String {
    match value {
        Value::Null => "none".to_owned(),
        Value::String(text) => text.clone(),
        Value::Number(number) if number.is_f64() => format!("{:.3}", number.as_f64().unwrap_or_default()),
        Value::Array(items) if (1..=3).contains(&items.len()) && items.iter().all(Value::is_number) => {
            items.iter().map(shown).collect::<Vec<_>>().join(",")
        }
        Value::Array(items) => items.len().to_string(),
        Value::Object(entries) => {
            entries.iter().map(|(name, value)| format!("{name} {value}")).collect::<Vec<_>>().join(", ")
        }
        other => other.to_string(),
    }
}

fn line((name, value): (&String, &Value)) -> String {
    format!("{}: {}\n", name.replace('_', " "), shown(value))
}

/// A JSON object as one `name: value` line for each entry.
pub(super) fn figures(object: &Value) -> String {
    object.as_object().into_iter().flatten().map(line).collect()
}

/// One line of basics, then each other figure.
pub(super) fn describe_build(report: &Map<String, Value>) -> String {
    const BASICS: [&str; 5] = ["name", "recipe", "seed", "size", "blocks"];
    let [name, recipe, seed, size, blocks] = BASICS.map(|key| report.get(key).map(shown).unwrap_or_default());
    let title = if name.is_empty() { recipe } else { format!("{name} ({recipe})") };
    let mut text = format!("built {title} from seed {seed}: {}, {blocks} blocks\n", size.replace(',', "×"));
    let others = report.iter().filter(|(key, _)| !BASICS.contains(&key.as_str()));
    text.extend(others.map(|entry| format!("  {}", line(entry))));
    text
}
