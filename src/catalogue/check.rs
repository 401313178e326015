//! The rules that a catalogue's files must keep. Each fault gets its line.

use super::culture::{Catalogue, WORKPLACE};
use super::file::File;
use super::kind::{Feature, Form, Kind, LONGEST_SIDE, MAZE_SIDE, Stands};
use super::lines::at_path;
use crate::base::{Error, Result, text};

/// A culture cannot do without these lists of words.
const NEEDED_WORDS: [&str; 2] = ["place", "given"];

/// The names of one sort of thing.
struct Known<'a> {
    sort: &'a str,
    names: Vec<&'a str>,
    /// The file that is being checked.
    text: &'a str,
}

impl Known<'_> {
    /// Fails for the first unknown name in an entry's `lists`, each given with its key.
    fn check(&self, entry: &[&str], lists: &[(&str, &[String])]) -> Result<()> {
        for &(key, names) in lists {
            let may_have_the_workplace = matches!(key, "walls" | "middle" | "rich");
            for name in names {
                if !(self.names.contains(&name.as_str()) || may_have_the_workplace && name == WORKPLACE) {
                    let error = text::unknown(self.sort, name, self.names.iter().copied());
                    return Err(at_path(error, self.text, &[entry, &[key, name]].concat()));
                }
            }
        }
        Ok(())
    }
}

/// Checks what one file names against the whole catalogue. `lists` are the paths of its lists of words.
pub(super) fn file(catalogue: &Catalogue, file: &File, lists: &[Vec<String>], text: &str) -> Result<()> {
    let props = Known { sort: "prop", names: catalogue.props.keys().map(String::as_str).collect(), text };
    let rooms = Known { sort: "room", names: catalogue.rooms.keys().map(String::as_str).collect(), text };
    let trades = Known { sort: "trade", names: catalogue.trades.keys().map(String::as_str).collect(), text };

    for (name, room) in &file.room {
        let lists = [
            ("focus", room.focus.as_slice()),
            ("rows", room.rows.as_slice()),
            ("walls", &room.walls),
            ("middle", &room.middle),
            ("rich", &room.rich),
        ];
        props.check(&["room", name], &lists)?;
    }
    for (name, trade) in &file.trade {
        props.check(&["trade", name.get_ref()], &[("workplace", std::slice::from_ref(trade.workplace.get_ref()))])?;
    }
    props.check(&["habits"], &file.habits.props())?;

    for kind in &file.kind {
        let entry = ["kind", &kind.name];
        let lists = [
            ("ground", kind.ground.as_slice()),
            ("upper", kind.upper.as_slice()),
            ("attic", kind.attic.as_slice()),
            ("cellar", kind.cellar.as_slice()),
        ];
        rooms.check(&entry, &lists)?;
        props.check(&entry, &[("outside", &kind.outside)])?;
        trades.check(&entry, &[("trades", &kind.trades)])?;
        rules(kind, text)?;
    }

    ways_of_life(catalogue, file, [&props, &trades])?;
    lists.iter().try_for_each(|path| catalogue.words.check(path, text))
}

fn ways_of_life(catalogue: &Catalogue, file: &File, [props, trades]: [&Known; 2]) -> Result<()> {
    let text = props.text;
    let kinds = Known { sort: "kind of building", names: catalogue.all_kinds().map(|it| &*it.name).collect(), text };
    let livelihoods =
        Known { sort: "livelihood", names: catalogue.livelihoods.iter().map(|it| &*it.name).collect(), text };

    for livelihood in &file.livelihood {
        let entry = ["livelihood", &livelihood.name];
        kinds.check(&entry, &[("works", &livelihood.works), ("chain", &livelihood.chain)])?;
        props.check(&entry, &[("trail", &livelihood.trail), ("rows", livelihood.rows.as_slice())])?;
        trades.check(&entry, &[("trades", &livelihood.trades)])?;
        number(entry, "weight", livelihood.weight, 1e6, text)?;
        number(entry, "wealth", livelihood.wealth, 1.0, text)?;
    }
    for event in &file.event {
        let entry = ["event", &event.name];
        kinds.check(&entry, &[("leaves", &event.leaves)])?;
        livelihoods.check(&entry, &[("lives_by", &event.lives_by)])?;
        number(entry, "chance", event.chance, 1.0, text)?;
        number(entry, "when", event.when, 1.0, text)?;
        if event.leaves.is_empty() {
            return Err(fault(entry, "leaves", "must name a kind, since only what can be seen is told of", text));
        }
    }
    Ok(())
}

pub(super) fn whole(catalogue: &Catalogue) -> Result<()> {
    if catalogue.all_kinds().next().is_none() {
        return Err(Error::invalid("the culture has no kind of building; write a [[kind]], or include a catalogue"));
    }
    match NEEDED_WORDS.into_iter().find(|list| !catalogue.words.has(list)) {
        Some(list) => Err(Error::invalid(format!(
            "the culture has no `{list}` under [words]; write that list, or say include = [\"english\"]"
        ))),
        None => Ok(()),
    }
}

fn fault([table, name]: [&str; 2], key: &str, rule: &str, text: &str) -> Error {
    at_path(Error::invalid(format!("{table} `{name}`: `{key}` {rule}")), text, &[table, name, key])
}

fn number(entry: [&str; 2], key: &str, value: f32, most: f32, text: &str) -> Result<()> {
    if (0.0..=most).contains(&value) {
        Ok(())
    } else {
        Err(fault(entry, key, &format!("must be from 0 to {most}"), text))
    }
}

/// Fails if a kind cannot be drawn or placed as it is written.
fn rules(kind: &Kind, text: &str) -> Result<()> {
    let entry = ["kind", &kind.name];
    if kind.customs.is_empty() {
        sizes(kind, text)?;
    } else if kind.has(Feature::Maze) || kind.has(Feature::Catacombs) {
        return Err(fault(entry, "features", "may have no level in a schematic; say features = []", text));
    }

    number(entry, "chance", kind.chance, 1.0, text)?;
    if !(0.0..=1e6).contains(&kind.weight) || (kind.is_dwelling() && kind.is_yard()) {
        return Err(fault(entry, "weight", "must be from 0 to a million, and 0 for a yard", text));
    }
    if kind.stands == Stands::Street && kind.districts.is_empty() {
        return Err(fault(entry, "districts", "must name where it may stand, as in districts = [\"centre\"]", text));
    }
    Ok(())
}

fn sizes(kind: &Kind, text: &str) -> Result<()> {
    let fault = |key: &str, rule: &str| Err(fault(["kind", &kind.name], key, rule, text));
    let check_range = |key: &str, [low, high]: [i32; 2], least: i32, most: i32| {
        if low < least || high < low || high > most {
            return fault(key, &format!("must be [least, most], from {least} to {most} for this form"));
        }
        Ok(())
    };

    let [width, depth] = kind.form.least_size();
    check_range("width", kind.width, width, LONGEST_SIDE)?;
    check_range("depth", kind.depth, depth, LONGEST_SIDE)?;
    check_range("storeys", kind.storeys, 1, kind.form.most_storeys())?;

    if kind.form.has_middle_door() && kind.width[0] % 2 == 0 {
        return fault("width", "must start at an odd number, since this form has its door in the middle");
    }
    if kind.form.is_square() && kind.width != kind.depth {
        return fault("depth", "must equal `width` for this form");
    }
    if kind.has(Feature::Maze) && (kind.form != Form::Tower || kind.width[0] < MAZE_SIDE) {
        return fault("features", &format!("may have `maze` only in a tower at least {MAZE_SIDE} wide"));
    }
    Ok(())
}
