//! The line of a file on which a wrong value stands, once the file has been read into plain types.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::base::{Error, text};

/// Puts before an error the line that `path` leads to, or that of the last step that the file has.
///
/// A step is a key of a table, a text in a list, or the `name` of a table in a list: `["kind", "inn", "ground", "bar"]`.
pub(super) fn at_path(error: Error, text: &str, path: &[&str]) -> Error {
    let Ok(file) = DeTable::parse(text) else { return error };
    let file = Spanned::new(file.span(), DeValue::Table(file.into_inner()));

    let mut value = &file;
    for step in path {
        let Some(inner) = child(value.get_ref(), step) else { break };
        value = inner;
    }
    text::at_line_of(error, text, value)
}

fn child<'a, 'text>(value: &'a DeValue<'text>, step: &str) -> Option<&'a Spanned<DeValue<'text>>> {
    match value {
        DeValue::Table(table) => table.iter().find(|(key, _)| key.get_ref() == step).map(|(_, value)| value),
        DeValue::Array(items) => items.iter().find(|item| {
            let name = child(item.get_ref(), "name").unwrap_or(item);
            name.get_ref().as_str() == Some(step)
        }),
        _ => None,
    }
}
