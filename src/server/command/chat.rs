//! Commands that only show or say something. Players in the game get the text in their chat, without its style.

use super::actors::{self, summary};
use super::reader::Reader;
use super::syntax::expected;
use super::{Actor, Done, Scene};
use crate::base::Result;
use crate::game::translate::{since, text};
use crate::server::players::{LONGEST_CHAT, MOST_PLAYERS, Notice};

const LONGEST_TEXT: usize = 4096;

fn spoken(line: &Reader) -> String {
    let speaker = line.source.actor.as_ref().map_or("GDMC", |actor| &actor.name);
    format!("[{speaker}] {}", line.rest.chars().take(LONGEST_CHAT).collect::<String>())
}

fn tell(players: &[Actor], text: &str, scene: &Scene) {
    for player in players {
        scene.shared.players.tell(Some(player.uuid), Notice::Say(text.chars().take(LONGEST_TEXT).collect()));
    }
}

/// A text component, in JSON or SNBT.
fn read_text(line: &mut Reader) -> Result<String> {
    let component = line.tag()?;
    line.end()?;
    Ok(text::plain(&component, since::NBT_TEXT))
}

pub(super) fn say(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    scene.shared.players.tell(None, Notice::Say(spoken(line)));
    Ok(Done::saying(spoken(line)))
}

pub(super) fn whisper(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    tell(&line.players(scene)?, &spoken(line), scene);
    Ok(Done::saying(spoken(line)))
}

pub(super) fn tell_raw(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    tell(&line.players(scene)?, &read_text(line)?, scene);
    Ok(Done::default())
}

pub(super) fn title(line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let players = line.players(scene)?;
    let part = line.one_of(&["title", "subtitle", "actionbar", "times", "clear", "reset"])?;
    if matches!(part, "times" | "clear" | "reset") {
        return Ok(Done::default());
    }
    tell(&players, &read_text(line)?, scene);
    Ok(Done::saying(format!("Showing new {part} for {}", summary(&players, "players"))))
}

pub(super) fn list(_line: &mut Reader, scene: &mut Scene) -> Result<Done> {
    let names: Vec<String> = actors::players(scene.shared, scene.contents).into_iter().map(|it| it.name).collect();
    Ok(Done::saying(format!(
        "There are {} of a max of {MOST_PLAYERS} players online: {}",
        names.len(),
        names.join(", ")
    )))
}

/// Particles and sounds leave nothing behind.
pub(super) fn ignore_effect(line: &mut Reader, _scene: &mut Scene) -> Result<Done> {
    if line.is_done() { Err(expected("a name", "")) } else { Ok(Done::default()) }
}
