//! RCON, with the game's own limits and quirks, so that a client which works here works there.

use std::sync::Arc;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use super::Shared;
use super::command::{self, Source};
use super::net::Activity;
use crate::voxel::Pos;
use crate::world::rcon::connection::{LONGEST_COMMAND, REPLY_UNITS, kind, packet};

/// The length, the id and the type.
const HEAD: usize = 12;
const REFUSED: i32 = -1;
/// Where commands are run, as the game runs them at the world's spawn.
const SPAWN: Pos = Pos::new(0, 4, 0);

struct Request {
    id: i32,
    kind: i32,
    text: String,
}

/// `None` unless the bytes of one read are exactly one packet.
fn parse(bytes: &[u8]) -> Option<Request> {
    let (head, rest) = bytes.split_at_checked(HEAD)?;
    let &[length, id, kind] = head.as_chunks().0 else { return None };
    if i32::from_le_bytes(length) as usize != bytes.len() - 4 {
        return None;
    }

    let text = String::from_utf8_lossy(rest.split(|byte| *byte == 0).next()?).into_owned();
    Some(Request { id: i32::from_le_bytes(id), kind: i32::from_le_bytes(kind), text })
}

/// Takes as long wherever the first difference is.
fn is_password(given: &str, password: &str) -> bool {
    let differences = given.bytes().zip(password.bytes()).fold(0, |any, (own, theirs)| any | (own ^ theirs));
    differences == 0 && given.len() == password.len()
}

fn reply(id: i32, text: &str) -> Vec<u8> {
    let units: Vec<u16> = text.encode_utf16().collect();
    if units.is_empty() {
        return packet(id, kind::REPLY, "");
    }
    units.chunks(REPLY_UNITS).flat_map(|part| packet(id, kind::REPLY, &String::from_utf16_lossy(part))).collect()
}

fn run(line: &str, shared: &Shared) -> String {
    match command::run_alone(line.trim().trim_start_matches('/'), &Source::at(SPAWN), shared) {
        Ok(done) => done.message.unwrap_or_default(),
        Err(error) => error.to_string(),
    }
}

/// Serves one connection. Anything malformed closes it without a word.
pub(super) async fn serve(mut stream: TcpStream, activity: Activity, password: Arc<str>, shared: Arc<Shared>) {
    let mut is_logged_in = false;
    let mut buffer = [0; HEAD + LONGEST_COMMAND + 2];
    while let Ok(length) = stream.read(&mut buffer).await
        && let Some(Request { id, kind, text }) = parse(&buffer[..length])
    {
        let answer = match kind {
            kind::LOGIN => {
                is_logged_in = is_password(&text, &password);
                packet(if is_logged_in { id } else { REFUSED }, kind::COMMAND, "")
            }
            kind::COMMAND if is_logged_in => {
                activity.note();
                let shared = shared.clone();
                let Ok(said) = tokio::task::spawn_blocking(move || run(&text, &shared)).await else { return };
                reply(id, &said)
            }
            kind::COMMAND => packet(REFUSED, kind::COMMAND, ""),
            other => reply(id, &format!("Unknown request {other:x}")),
        };
        if stream.write_all(&answer).await.is_err() {
            return;
        }
    }
}
