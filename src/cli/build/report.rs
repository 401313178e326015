//! A build's report in words.

use std::fmt::Write;

use serde_json::{Map, Value};

/// One line of basics, then each simple figure.
pub(in crate::cli) fn describe(report: &Map<String, Value>) -> String {
    let word = |key: &str| {
        report.get(key).map(|value| value.as_str().map_or_else(|| value.to_string(), str::to_owned)).unwrap_or_default()
    };
    let size = word("size").trim_matches(['[', ']']).replace(',', "×");
    let title =
        if report.contains_key("name") { format!("{} ({})", word("name"), word("recipe")) } else { word("recipe") };
    let mut text = format!("built {title} from seed {}: {size}, {} blocks\n", word("seed"), word("blocks"));
    for (key, value) in
        report.iter().filter(|(key, _)| !["name", "recipe", "seed", "size", "blocks"].contains(&key.as_str()))
    {
        let shown = match value {
            Value::Array(items) if items.iter().all(Value::is_number) && items.len() <= 3 => {
                word(key).trim_matches(['[', ']']).to_owned()
            }
            Value::Array(items) => items.len().to_string(),
            Value::Object(entries) => {
                entries.iter().map(|(name, value)| format!("{name} {value}")).collect::<Vec<_>>().join(", ")
            }
            Value::Number(number) if number.is_f64() => format!("{:.3}", number.as_f64().unwrap_or_default()),
            _ => word(key),
        };
        let _ = writeln!(text, "  {}: {shown}", key.replace('_', " "));
    }
    text
}
