//! A tag that is too long for one command is built up in the game's storage, and then copied.

use super::{Dialect, one_line};
use crate::voxel::Tag;

pub(crate) const STORAGE: &str = "storage voxwright:placing";

/// The commands that set `key` of a block or an entity. `None` if they cannot, as for one very long string.
pub(super) fn give(dialect: Dialect, holder: &str, key: &str, tag: &Tag) -> Option<Vec<String>> {
    // The game adds riders only as it makes an entity.
    if key == "Passengers" {
        return None;
    }

    let mut lines = Vec::new();
    build("tag", "set", tag, dialect.longest, &mut lines)?;
    lines.push(one_line(&format!("data modify {holder} {} set from {STORAGE} tag", Tag::from(key))));
    lines.push(format!("data remove {STORAGE} tag"));
    if lines.iter().all(|line| line.len() <= dialect.longest) { Some(lines) } else { None }
}

/// `verb` is `set`, or `append` for the next item of the list at `path`.
fn build(path: &str, verb: &str, tag: &Tag, longest: usize, lines: &mut Vec<String>) -> Option<()> {
    let command =
        |value: &dyn std::fmt::Display| one_line(&format!("data modify {STORAGE} {path} {verb} value {value}"));
    let whole = command(tag);
    if whole.len() <= longest {
        lines.push(whole);
        return Some(());
    }

    let own = if verb == "append" { format!("{path}[-1]") } else { path.to_owned() };
    let (empty, items): (&str, Vec<Tag>) = match tag {
        Tag::Compound(entries) => {
            lines.push(command(&"{}"));
            for (key, tag) in entries {
                // In a path a bare key may not hold a dot.
                build(&format!("{own}.{}", Tag::from(key.as_str())), "set", tag, longest, lines)?;
            }
            return Some(());
        }
        Tag::List(items) => ("[]", items.clone()),
        Tag::ByteArray(values) => ("[B;]", values.iter().copied().map(Tag::Byte).collect()),
        Tag::IntArray(values) => ("[I;]", values.iter().copied().map(Tag::Int).collect()),
        Tag::LongArray(values) => ("[L;]", values.iter().copied().map(Tag::Long).collect()),
        _ => return None,
    };

    lines.push(command(&empty));
    items.iter().try_for_each(|item| build(&own, "append", item, longest, lines))
}
