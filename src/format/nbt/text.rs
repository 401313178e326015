//! NBT as text (SNBT), as commands and the GDMC interface write it.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::str::FromStr;

use crate::base::{Error, Result};
use crate::voxel::{Compound, Tag};

/// Far deeper than any block or entity goes, and shallow enough for a small stack.
const NESTING: usize = 128;

impl fmt::Display for Tag {
    /// As the game prints it.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        print_tag(self, &mut text);
        out.write_str(&text)
    }
}

impl FromStr for Tag {
    type Err = Error;

    /// Reads a tag as commands write it, such as `{Items: [{Slot: 0b, id: "minecraft:bread"}]}`.
    fn from_str(text: &str) -> Result<Self> {
        let mut parser = Parser { rest: text };
        let tag = parser.tag(0)?;
        if parser.rest.trim().is_empty() { Ok(tag) } else { Err(parser.expected("the end")) }
    }
}

/// A compound as the game prints it.
pub(crate) fn print(entries: &Compound) -> String {
    let mut out = String::new();
    print_compound(entries, &mut out);
    out
}

fn print_compound(entries: &Compound, out: &mut String) {
    out.push('{');
    for (index, (key, tag)) in entries.iter().enumerate() {
        if index > 0 {
            out.push(',');
        }
        out.push_str(&print_key(key));
        out.push(':');
        print_tag(tag, out);
    }
    out.push('}');
}

/// A key, in quotes if it needs them.
pub(crate) fn print_key(key: &str) -> Cow<'_, str> {
    if !key.is_empty() && key.chars().all(is_bare) {
        return key.into();
    }
    let mut quoted = String::new();
    print_string(key, &mut quoted);
    quoted.into()
}

fn print_string(text: &str, out: &mut String) {
    out.extend(["\"", &text.replace('\\', "\\\\").replace('"', "\\\""), "\""]);
}

fn print_tag(tag: &Tag, out: &mut String) {
    fn joined<T: ToString>(values: &[T], suffix: &str) -> String {
        values.iter().map(|value| value.to_string() + suffix).collect::<Vec<_>>().join(",")
    }
    let _ = match tag {
        Tag::Byte(value) => write!(out, "{value}b"),
        Tag::Short(value) => write!(out, "{value}s"),
        Tag::Int(value) => write!(out, "{value}"),
        Tag::Long(value) => write!(out, "{value}L"),
        Tag::Float(value) => write!(out, "{value:?}f"),
        Tag::Double(value) => write!(out, "{value:?}d"),
        Tag::ByteArray(values) => write!(out, "[B;{}]", joined(values, "B")),
        Tag::IntArray(values) => write!(out, "[I;{}]", joined(values, "")),
        Tag::LongArray(values) => write!(out, "[L;{}]", joined(values, "L")),
        Tag::String(text) => return print_string(text, out),
        Tag::Compound(entries) => return print_compound(entries, out),
        Tag::List(items) => {
            out.push('[');
            for (index, item) in items.iter().enumerate() {
                if index > 0 {
                    out.push(',');
                }
                print_tag(item, out);
            }
            write!(out, "]")
        }
    };
}

/// Reads a text that is one compound.
pub(crate) fn parse(text: &str) -> Result<Compound> {
    match parse_start(text)? {
        (entries, rest) if rest.trim().is_empty() => Ok(entries),
        (_, rest) => Err(Parser { rest }.expected("the end")),
    }
}

/// Reads the compound that a text begins with, and gives what follows it.
pub(crate) fn parse_start(text: &str) -> Result<(Compound, &str)> {
    let mut parser = Parser { rest: text };
    if !parser.take("{") {
        return Err(parser.expected("`{`"));
    }
    Ok((parser.compound(0)?, parser.rest))
}

fn is_bare(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || "_-.+".contains(letter)
}

struct Parser<'a> {
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn expected(&self, what: &str) -> Error {
        Error::invalid(format!(
            "malformed SNBT: expected {what} at `{}`",
            self.rest.chars().take(30).collect::<String>()
        ))
    }

    fn take(&mut self, mark: &str) -> bool {
        self.rest = self.rest.trim_start();
        let Some(rest) = self.rest.strip_prefix(mark) else { return false };
        self.rest = rest;
        true
    }

    /// Calls `item` for each thing between commas, up to `end`.
    fn separated(&mut self, end: &str, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        while !self.take(end) {
            item(self)?;
            if !self.take(",") && !self.rest.starts_with(end) {
                return Err(self.expected(&format!("`,` or `{end}`")));
            }
        }
        Ok(())
    }

    fn compound(&mut self, depth: usize) -> Result<Compound> {
        let mut entries = Compound::new();
        self.separated("}", |parser| {
            let key = match parser.quoted()? {
                Some(key) => key,
                None => parser.word()?.to_owned(),
            };
            if !parser.take(":") {
                return Err(parser.expected("`:`"));
            }
            entries.insert(key, parser.tag(depth + 1)?);
            Ok(())
        })?;
        Ok(entries)
    }

    fn list(&mut self, depth: usize) -> Result<Vec<Tag>> {
        let mut items = Vec::new();
        self.separated("]", |parser| parser.tag(depth + 1).map(|item| items.push(item)))?;
        Ok(items)
    }

    fn array<T: TryFrom<i64>>(&mut self, depth: usize) -> Result<Vec<T>> {
        let values = self.list(depth)?.iter().map(|item| item.as_i64()?.try_into().ok()).collect::<Option<_>>();
        values.ok_or_else(|| self.expected("only integers that fit the array"))
    }

    fn tag(&mut self, depth: usize) -> Result<Tag> {
        if depth > NESTING {
            Err(Error::too_large(format!("SNBT is nested deeper than the limit of {NESTING}")))
        } else if self.take("{") {
            self.compound(depth).map(Tag::Compound)
        } else if self.take("[B;") {
            self.array(depth).map(Tag::ByteArray)
        } else if self.take("[I;") {
            self.array(depth).map(Tag::IntArray)
        } else if self.take("[L;") {
            self.array(depth).map(Tag::LongArray)
        } else if self.take("[") {
            self.list(depth).map(Tag::List)
        } else if let Some(text) = self.quoted()? {
            Ok(Tag::String(text))
        } else {
            self.word().map(|word| number(word).unwrap_or_else(|| word.into()))
        }
    }

    fn word(&mut self) -> Result<&'a str> {
        let (word, rest) = self.rest.split_at(self.rest.find(|letter| !is_bare(letter)).unwrap_or(self.rest.len()));
        self.rest = rest;
        if word.is_empty() { Err(self.expected("a value")) } else { Ok(word) }
    }

    fn quoted(&mut self) -> Result<Option<String>> {
        let Some((text, rest)) = unquote(self.rest.trim_start()).transpose()? else { return Ok(None) };
        self.rest = rest;
        Ok(Some(text))
    }
}

/// If `text` begins with either kind of quote: the string, and what follows it.
pub(crate) fn unquote(text: &str) -> Option<Result<(String, &str)>> {
    let mut letters = text.chars();
    let quote = letters.next().filter(|letter| matches!(letter, '"' | '\''))?;
    match read_quoted(&mut letters, quote) {
        Some(string) => Some(Ok((string, letters.as_str()))),
        None => Some(Err(Error::invalid("a quoted text does not end, or has a bad escape"))),
    }
}

/// Reads up to the closing `quote`, and undoes the escapes.
fn read_quoted(letters: &mut std::str::Chars, quote: char) -> Option<String> {
    let mut text = String::new();
    // A letter beyond U+FFFF may be escaped as the two halves of its UTF-16 form.
    let mut high_half = None;
    loop {
        let letter = letters.next()?;
        if letter == quote {
            return Some(text);
        }
        if letter != '\\' {
            text.push(letter);
            continue;
        }

        let digit_count = match letters.next()? {
            'x' => 2,
            'u' => 4,
            'U' => 8,
            mark => {
                text.push(unescaped(mark));
                continue;
            }
        };
        let digits: String = letters.by_ref().take(digit_count).collect();
        match (u32::from_str_radix(&digits, 16).ok()?, high_half.take()) {
            (high @ 0xD800..0xDC00, _) => high_half = Some(high),
            (low @ 0xDC00..0xE000, Some(high)) => {
                text.push(char::from_u32(0x10000 + ((high & 0x3FF) << 10 | low & 0x3FF))?)
            }
            (code, _) => text.push(char::from_u32(code)?),
        }
    }
}

fn unescaped(mark: char) -> char {
    match mark {
        'n' => '\n',
        't' => '\t',
        'r' => '\r',
        'b' => '\u{8}',
        'f' => '\u{C}',
        's' => ' ',
        other => other,
    }
}

fn number(word: &str) -> Option<Tag> {
    match word {
        "true" | "false" => return Some((word == "true").into()),
        _ if !word.trim_start_matches(['-', '+', '.']).starts_with(|letter: char| letter.is_ascii_digit()) => {
            return None;
        }
        _ => {}
    }
    let (digits, suffix) = word.split_at(word.len() - 1);
    match suffix {
        "b" | "B" => digits.parse().ok().map(Tag::Byte),
        "s" | "S" => digits.parse().ok().map(Tag::Short),
        "l" | "L" => digits.parse().ok().map(Tag::Long),
        "f" | "F" => digits.parse().ok().map(Tag::Float),
        "d" | "D" => digits.parse().ok().map(Tag::Double),
        _ if word.contains('.') => word.parse().ok().map(Tag::Double),
        _ => word.parse().ok().map(Tag::Int),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_printed_reads_back() {
        let text =
            r#"{ a : 1b, "b c": [I; 1, -2], d: ['x"y\\', 1st], e: {f: 1.5, g: 1e3f, h: true,}, i: 3000000000L }"#;
        let printed = print(&parse(text).unwrap());
        assert_eq!(printed, r#"{a:1b,"b c":[I;1,-2],d:["x\"y\\","1st"],e:{f:1.5d,g:1000.0f,h:1b},i:3000000000L}"#);
        assert_eq!(parse(&printed).unwrap(), parse(text).unwrap());
    }

    #[test]
    fn malformed_text_is_refused() {
        for text in ["", "{", "{a}", "{a:}", "{a:'b}", "{a:[B;300]}", "{} x", "{a:1 b:2}", &"{a:".repeat(100_000)] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
