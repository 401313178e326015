//! A culture's names and sentences: lists of choices, in which `{braces}` stand for another list or for a fact.

use std::collections::BTreeMap;

use rand::Rng;

use super::lines::at_path;
use crate::base::seed::Stream;
use crate::base::{Error, Result, text};

/// What the builder may know when it asks for words. docs/cultures.md says which list gets which.
const FACTS: &str = "place living reason wood stone ore founder years year landmark name keeper street building kind \
    trade side towards number x y z born died victim friend goods count people families kin given family village";
/// Lists that name each other more deeply than this, or come to more letters, give nothing.
const DEEPEST: usize = 8;
const LONGEST: usize = 2000;
/// No more of one list's choices are tried, so that lists of lists cannot take for ever.
const MOST_TRIES: usize = 600;

#[derive(Clone, Debug)]
enum Fact {
    /// It is written as it is.
    Text(String),
    /// A name from the catalogue or the game, which `[terms]` may translate.
    Id(String),
}

/// What is true where words are asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Facts(BTreeMap<&'static str, Fact>);

impl Facts {
    pub(crate) fn with(&self, key: &'static str, value: impl ToString) -> Self {
        self.and(key, Fact::Text(value.to_string()))
    }

    pub(crate) fn with_id(&self, key: &'static str, id: &str) -> Self {
        self.and(key, Fact::Id(id.to_owned()))
    }

    fn and(&self, key: &'static str, fact: Fact) -> Self {
        debug_assert!(is_a_fact(key), "{key}");
        let mut facts = self.clone();
        facts.0.insert(key, fact);
        facts
    }
}

fn is_a_fact(name: &str) -> bool {
    FACTS.split_whitespace().any(|fact| fact == name)
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Words {
    /// By their dotted names, such as `stories.inn`.
    lists: BTreeMap<String, Vec<String>>,
    pub(super) terms: BTreeMap<String, String>,
}

/// One asking for words.
struct Speech<'a> {
    words: &'a Words,
    facts: &'a Facts,
    random: &'a mut Stream,
    tries: usize,
}

impl Speech<'_> {
    /// Any choice whose facts are all known.
    fn choose(&mut self, list: &str, depth: usize) -> Option<String> {
        let choices = self.words.lists.get(list).filter(|choices| !choices.is_empty())?;
        let first = self.random.random_range(0..choices.len() as u32) as usize;
        choices[first..].iter().chain(&choices[..first]).find_map(|choice| self.fill(choice, depth + 1))
    }

    fn fill(&mut self, template: &str, depth: usize) -> Option<String> {
        self.tries += 1;
        if depth > DEEPEST || self.tries > MOST_TRIES {
            return None;
        }

        let (mut said, mut rest) = (String::new(), template);
        while let Some((before, slot, after)) = next_slot(rest) {
            said += before;
            said += &self.slot(slot, depth)?;
            rest = after;
        }
        said += rest;
        if said.len() > LONGEST.max(2 * template.len()) { None } else { Some(said) }
    }

    fn slot(&mut self, slot: &str, depth: usize) -> Option<String> {
        let name = slot.to_lowercase();
        let said = if let Some((table, key)) = name.split_once(':').filter(|(_, key)| is_a_fact(key)) {
            let (Fact::Text(value) | Fact::Id(value)) = self.facts.0.get(key)?;
            self.choose(&format!("{table}.{value}"), depth)?
        } else {
            match self.facts.0.get(name.as_str()) {
                Some(Fact::Text(text)) => text.clone(),
                Some(Fact::Id(id)) => self.words.term(id),
                None if self.words.has(&name) || is_a_fact(&name) => self.choose(&name, depth)?,
                // A kind's own story may have braces that mean nothing to us.
                None => return Some(format!("{{{slot}}}")),
            }
        };
        Some(if slot.starts_with(char::is_uppercase) { with_a_capital(&said) } else { said })
    }
}

/// What is before, in and after the first pair of braces.
fn next_slot(text: &str) -> Option<(&str, &str, &str)> {
    let (before, rest) = text.split_once('{')?;
    let (slot, after) = rest.split_once('}')?;
    Some((before, slot, after))
}

fn with_a_capital(word: &str) -> String {
    word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect()
}

impl Words {
    pub(crate) fn has(&self, list: &str) -> bool {
        self.lists.get(list).is_some_and(|choices| !choices.is_empty())
    }

    /// One of a list's choices. `None` if there is no such list, or each choice needs a fact that is not known.
    pub(crate) fn say(&self, list: &str, facts: &Facts, random: &mut Stream) -> Option<String> {
        Speech { words: self, facts, random, tries: 0 }.choose(&list.to_lowercase(), 0)
    }

    pub(crate) fn fill(&self, template: &str, facts: &Facts, random: &mut Stream) -> Option<String> {
        Speech { words: self, facts, random, tries: 0 }.fill(template, 0)
    }

    /// What these people call a kind, a trade, a wood or an item.
    pub(crate) fn term(&self, id: &str) -> String {
        let id = id.strip_prefix("minecraft:").unwrap_or(id);
        self.terms.get(id).cloned().unwrap_or_else(|| id.replace('_', " "))
    }

    /// The term as it stands on a sign. One of the culture's own keeps its letters, but for the first.
    pub(crate) fn title(&self, id: &str) -> String {
        match self.terms.get(id) {
            Some(term) => with_a_capital(term),
            None => self.term(id).split(' ').map(with_a_capital).collect::<Vec<_>>().join(" "),
        }
    }

    /// Takes in a file's `[words]`. Returns the paths of its lists.
    pub(super) fn add(&mut self, table: &toml::Table, text: &str) -> Result<Vec<Vec<String>>> {
        let mut paths = Vec::new();
        let mut waiting: Vec<(Vec<String>, &toml::Value)> =
            table.iter().map(|(key, value)| (vec![key.clone()], value)).collect();
        while let Some((path, value)) = waiting.pop() {
            if let Some(inner) = value.as_table() {
                waiting
                    .extend(inner.iter().map(|(key, value)| ([&path[..], std::slice::from_ref(key)].concat(), value)));
                continue;
            }
            let Some(choices) = choices_of(value) else {
                let rule = "must be a list of texts, or one text with `|` between the choices";
                return Err(at_words(Error::invalid(format!("`{}` {rule}", path.join("."))), text, &path, ""));
            };
            self.lists.insert(path.join(".").to_lowercase(), choices);
            paths.push(path);
        }
        Ok(paths)
    }

    /// Forgets a list, or a whole table of them. Returns whether there was any.
    pub(super) fn remove(&mut self, name: &str) -> bool {
        let (before, table) = (self.lists.len(), format!("{name}."));
        self.lists.retain(|known, _| known != name && !known.starts_with(&table));
        self.lists.len() < before
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.lists.keys().map(String::as_str)
    }

    /// Fails if a choice of the list at `path` has braces that stand for nothing.
    pub(super) fn check(&self, path: &[String], text: &str) -> Result<()> {
        for choice in self.lists.get(&path.join(".").to_lowercase()).into_iter().flatten() {
            let mut rest = choice.as_str();
            while let Some((_, slot, after)) = next_slot(rest) {
                self.check_slot(&slot.to_lowercase()).map_err(|error| at_words(error, text, path, choice))?;
                rest = after;
            }
            if rest.contains('{') {
                return Err(at_words(Error::invalid(format!("`{choice}` has a `{{` and no `}}`")), text, path, choice));
            }
        }
        Ok(())
    }

    fn check_slot(&self, slot: &str) -> Result<()> {
        let Some((table, fact)) = slot.split_once(':') else {
            if is_a_fact(slot) || self.lists.contains_key(slot) {
                return Ok(());
            }
            return Err(text::unknown("list or fact", slot, self.names().chain(FACTS.split_whitespace())));
        };
        if !is_a_fact(fact) {
            return Err(text::unknown("fact", fact, FACTS.split_whitespace()));
        }
        let tables = self.names().filter_map(|name| name.rsplit_once('.')).map(|(table, _)| table);
        let tables: Vec<&str> = tables.collect();
        if tables.contains(&table) { Ok(()) } else { Err(text::unknown("table of lists", table, tables)) }
    }
}

fn choices_of(value: &toml::Value) -> Option<Vec<String>> {
    match value {
        toml::Value::String(text) => Some(text.split('|').map(|choice| choice.trim().to_owned()).collect()),
        toml::Value::Array(items) => items.iter().map(|item| item.as_str().map(str::to_owned)).collect(),
        _ => None,
    }
}

fn at_words(error: Error, text: &str, path: &[String], choice: &str) -> Error {
    let steps: Vec<&str> = ["words"].into_iter().chain(path.iter().map(String::as_str)).chain([choice]).collect();
    at_path(error, text, &steps)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::seed;

    fn say(lists: &str, facts: &Facts) -> Option<String> {
        let mut words = Words::default();
        words.add(&text::parse_toml(lists).unwrap(), lists).unwrap();
        words.say("line", facts, &mut seed::stream(1, &[]))
    }

    #[test]
    fn a_choice_is_taken_only_if_its_facts_are_known() {
        let lists = "line = 'by {street} | {Wood}{ending:reason}'\nending.ford = 'wade'";
        let facts = Facts::default().with_id("wood", "dark_oak").with_id("reason", "ford");
        assert_eq!(say(lists, &facts).unwrap(), "Dark oakwade");
        assert_eq!(say(lists, &Facts::default()), None);
    }

    #[test]
    fn a_fact_is_never_read_as_a_template() {
        assert_eq!(say("line = '{place}'", &Facts::default().with("place", "{line}")).unwrap(), "{line}");
    }

    #[test]
    fn lists_that_never_end_give_nothing() {
        assert_eq!(say("line = '{line}{line}|{line}!'", &Facts::default()), None);
    }
}
