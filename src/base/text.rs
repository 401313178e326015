//! Text as people save it, and help when they misspell a name.

use serde::de::DeserializeOwned;

use super::{Error, Result};

/// Likeness is the sum of two measures that each run from 0 to 1. Below this, a suggestion would mislead.
const LEAST_LIKENESS: f64 = 1.15;

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, to text with `\n` line ends.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => decode_utf32(rest, u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, rest @ ..] => decode_utf32(rest, u32::from_be_bytes)?,
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => decode_utf16(bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => decode_utf16(bytes, u16::from_be_bytes)?,
        _ => std::str::from_utf8(bytes).map(str::to_owned).map_err(|cause| {
            let line = 1 + bytes[..cause.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
            Error::invalid(format!("line {line} is not valid UTF-8; save the file as UTF-8"))
        })?,
    };
    // Control-Z is the end-of-file mark of old Windows tools.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, rest) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect();
    match text {
        Ok(text) if rest.is_empty() => Ok(text),
        _ => Err(Error::invalid("not valid UTF-16; save the file as UTF-8")),
    }
}

fn decode_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String> {
    let (quads, rest) = bytes.as_chunks();
    let text: Option<String> = quads.iter().map(|&quad| char::from_u32(unit(quad))).collect();
    match text {
        Some(text) if rest.is_empty() => Ok(text),
        _ => Err(Error::invalid("not valid UTF-32; save the file as UTF-8")),
    }
}

/// The rows of a built-in table, each split at its first tab.
pub(crate) fn pairs(table: &'static str) -> impl DoubleEndedIterator<Item = (&'static str, &'static str)> {
    table.lines().filter_map(|line| line.split_once('\t'))
}

/// The known name that looks most like `name`, if any is close.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name: String = name.to_lowercase().chars().take(100).collect();
    let likeness =
        |other: &str| strsim::normalized_damerau_levenshtein(&name, other) + strsim::jaro_winkler(&name, other);
    known
        .into_iter()
        .map(|other| (likeness(other), other))
        .filter(|(score, _)| *score > LEAST_LIKENESS)
        .max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(a.1)))
        .map(|(_, other)| other)
}

/// An error for an unknown `what` (a block, a recipe) that suggests the nearest name or lists a few.
pub(crate) fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    const LISTED: usize = 40;
    let known: Vec<&str> = known.into_iter().collect();
    let hint = match nearest(name, known.iter().copied()) {
        Some(other) => format!("; did you mean `{other}`?"),
        None if (1..=LISTED).contains(&known.len()) => format!("; choose from {}", known.join(", ")),
        None => String::new(),
    };
    Error::invalid(format!("unknown {what} `{name}`{hint}"))
}

/// Fails for a file of one of our own formats that a later release wrote. A file that states no version is of the first.
pub(crate) fn check_version(kind: &str, version: Option<u32>, newest: u32) -> Result<()> {
    if let Some(version) = version
        && !(1..=newest).contains(&version)
    {
        return Err(Error::invalid(format!(
            "{kind} version {version} is not known; this voxwright reads version {newest}"
        )));
    }
    Ok(())
}

/// Parses TOML. An error gives the line and, for a misspelt key, the nearest right one.
pub(crate) fn parse_toml<T: DeserializeOwned>(text: &str) -> Result<T> {
    toml::from_str(text).map_err(|cause| {
        let mut error = explain_toml(cause.message());
        let Some(before) = cause.span().and_then(|span| text.get(..span.start)) else { return error };

        let index = before.matches('\n').count();
        if let Some(fault) = text.lines().nth(index).and_then(pasting_fault) {
            error = Error::invalid(fault);
        }
        error.within(format!("line {}", index + 1))
    })
}

/// Puts before an error the line of `text` on which a value stands.
pub(crate) fn at_line_of<T>(error: Error, text: &str, value: &toml::Spanned<T>) -> Error {
    let before = text.get(..value.span().start).unwrap_or_default();
    error.within(format!("line {}", 1 + before.matches('\n').count()))
}

/// What copying from a web page leaves in a line, and the eye does not see as wrong.
fn pasting_fault(line: &str) -> Option<&'static str> {
    let before_any_text = line.split(['"', '\'', '#']).next().unwrap_or(line);
    if line.trim_start().starts_with("```") {
        return Some("this is a Markdown fence; remove it");
    }
    if before_any_text.contains('\u{A0}') {
        return Some("this line has a no-break space; type an ordinary one");
    }
    None
}

/// Turns serde's "unknown field `a`, expected one of `b`, `c`" into a suggestion.
pub(crate) fn explain_toml(message: &str) -> Error {
    let first_line = message.lines().next().unwrap_or_default();
    let mut quoted = first_line.split('`').skip(1).step_by(2);
    match (first_line.split(" `").next(), quoted.next()) {
        (Some("unknown field"), Some(name)) => unknown("key", name, quoted),
        (Some("unknown variant"), Some(name)) => unknown("value", name, quoted),
        _ => Error::invalid(message.trim().replace('\n', " ")),
    }
}

/// Breaks text for a sign or a book at spaces and line ends into lines of at most `width` characters.
pub(crate) fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut line = String::new();
        for word in paragraph.split_whitespace() {
            // The section sign starts a formatting code.
            let letters: Vec<char> = word.chars().filter(|it| *it != '§' && !it.is_control()).collect();
            for piece in letters.chunks(width) {
                if !line.is_empty() && line.chars().count() + 1 + piece.len() > width {
                    lines.push(std::mem::take(&mut line));
                }
                if !line.is_empty() {
                    line.push(' ');
                }
                line.extend(piece);
            }
        }
        lines.push(line);
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_at_spaces_and_inside_long_words() {
        assert_eq!(wrap("ab cd efghijk\n§4x", 5), ["ab cd", "efghi", "jk", "4x"]);
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let wide = |unit: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
        for bytes in [
            "\u{FEFF}a = 'é'\r\nb".as_bytes().to_vec(),
            wide(u16::to_le_bytes, "\u{FEFF}a = 'é'\r\nb"),
            wide(u16::to_be_bytes, "\u{FEFF}a = 'é'\rb"),
            wide(u16::to_le_bytes, "a = 'é'\nb"),
        ] {
            assert_eq!(decode(&bytes).unwrap(), "a = 'é'\nb");
        }
    }

    #[test]
    fn a_code_page_is_refused_with_its_line() {
        assert!(decode(b"a\nb\xE9\n").unwrap_err().to_string().starts_with("line 2"));
    }

    #[test]
    fn what_pasting_leaves_behind_is_named() {
        let message = |text: &str| parse_toml::<toml::Table>(text).unwrap_err().to_string();
        assert_eq!(message("```toml\na = 1\n```"), "line 1: this is a Markdown fence; remove it");
        assert_eq!(message("a = 1\nb\u{A0}= 2"), "line 2: this line has a no-break space; type an ordinary one");
    }

    #[test]
    fn a_misspelt_key_gets_its_line_and_a_suggestion() {
        #[derive(Debug, serde::Deserialize, serde::Serialize)]
        #[serde(deny_unknown_fields)]
        struct Settings {
            passes: u8,
        }
        let error = parse_toml::<Settings>("\npases = 1").unwrap_err();
        assert_eq!(error.to_string(), "line 2: unknown key `pases`; did you mean `passes`?");
    }
}
