//! `/build`, `/undo` and `/tp`.

use std::sync::Arc;
use std::thread::JoinHandle;

use valence::event_loop::PacketEvent;
use valence::prelude::*;
use valence::protocol::packets::play::command_tree_s2c::{Node, NodeData, Parser};
use valence::protocol::packets::play::{CommandExecutionC2s, CommandTreeS2c};
use valence::protocol::{VarInt, WritePacket};

use super::Hub;
use crate::base::{Error, ErrorKind, Result as Outcome};
use crate::server::Shared;
use crate::server::command::coordinate;
use crate::server::players::Notice;
use crate::server::workshop::Order;
use crate::voxel::Pos;
use crate::voxel::positions::block_at;

/// Sends the commands' grammar, from which the client completes them.
pub(super) fn offer(client: &mut Client, shared: &Shared) {
    let recipes = shared.workshop.builder.as_ref().map(|builder| builder.recipes()).unwrap_or_default();
    let mut nodes = Vec::new();
    let mut add = |data, executable, children| {
        nodes.push(Node { children, data, executable, redirect_node: None });
        VarInt(nodes.len() as i32 - 1)
    };
    let argument = |name, parser| NodeData::Argument { name, parser, suggestion: None };

    let seed = add(argument("seed", Parser::Long { min: Some(0), max: None }), true, vec![]);
    let named = recipes.iter().map(|name| add(NodeData::Literal { name }, true, vec![seed])).collect();
    let build = add(NodeData::Literal { name: "build" }, false, named);
    let force = add(NodeData::Literal { name: "force" }, true, vec![]);
    let undo = add(NodeData::Literal { name: "undo" }, true, vec![force]);
    let targets = [argument("position", Parser::Vec3), argument("player", Parser::GameProfile)]
        .map(|data| add(data, true, vec![]));
    let teleport = add(NodeData::Literal { name: "tp" }, false, targets.to_vec());
    let root_index = add(NodeData::Root, false, vec![build, undo, teleport]);
    client.write_packet(&CommandTreeS2c { commands: nodes, root_index });
}

/// Work that would stall the tick runs on a thread, one job at a time.
#[derive(Default)]
pub(super) struct Job(Option<JoinHandle<()>>);

impl Job {
    fn start(
        &mut self,
        shared: &Arc<Shared>,
        player: Uuid,
        work: impl FnOnce(&Shared) -> Outcome<String> + Send + 'static,
    ) -> Outcome<()> {
        if self.0.as_ref().is_some_and(|job| !job.is_finished()) {
            return Err(Error::impossible("another build is under way; try again when it is done"));
        }
        let shared = shared.clone();
        let report = move || {
            shared.players.tell(Some(player), Notice::Say(work(&shared).unwrap_or_else(|error| error.to_string())))
        };
        self.0 = Some(std::thread::Builder::new().spawn(report).map_err(Error::impossible)?);
        Ok(())
    }
}

pub(super) fn run_typed(
    hub: Res<Hub>,
    mut job: Local<Job>,
    mut packets: EventReader<PacketEvent>,
    players: Query<(&UniqueId, &Position)>,
) {
    let shared = &hub.0;

    for packet in packets.iter() {
        let (Some(CommandExecutionC2s { command, .. }), Ok((uuid, position))) =
            (packet.decode(), players.get(packet.client))
        else {
            continue;
        };

        let here = position.0.to_array();
        let say = |text: String| shared.players.tell(Some(uuid.0), Notice::Say(text));
        let go = |to| shared.players.tell(Some(uuid.0), Notice::Teleport(to));
        let outcome = match command.split_whitespace().collect::<Vec<_>>()[..] {
            ["build", recipe, ref seed @ ..] if seed.len() < 2 => {
                let seed = seed.first().map_or(Ok(rand::random::<u32>().into()), |seed| seed.parse());
                seed.map_err(|_| Error::invalid("the seed is a whole number")).and_then(|seed| {
                    let order = Order { recipe: recipe.to_owned(), seed, ..Order::default() };
                    job.start(shared, uuid.0, move |shared| build(shared, &order, block_at(here)))
                })
            }
            ["undo"] => job.start(shared, uuid.0, |shared| undo(shared, false)),
            ["undo", "force"] => job.start(shared, uuid.0, |shared| undo(shared, true)),
            ["tp", x, y, z] => {
                match [(x, here[0]), (y, here[1]), (z, here[2])].map(|(word, origin)| coordinate(word, origin)) {
                    [Ok(x), Ok(y), Ok(z)] => {
                        go([x, y, z]);
                        Ok(())
                    }
                    _ => Err(Error::invalid("write /tp X Y Z, with coordinates in the world")),
                }
            }
            ["tp", name] => {
                let found = shared.players.list().into_iter().find(|player| player.name.eq_ignore_ascii_case(name));
                found.map(|player| go(player.position)).ok_or_else(|| Error::invalid("nobody here has that name"))
            }
            _ => Err(Error::invalid("the commands are /build RECIPE [seed], /undo, /tp X Y Z and /tp PLAYER")),
        };
        if let Err(error) = outcome {
            say(error.to_string().chars().take(500).collect());
        }
    }
}

fn undo(shared: &Shared, is_forced: bool) -> Outcome<String> {
    match shared.workshop.undo(&shared.store, is_forced) {
        Err(error) if error.kind() == ErrorKind::Refused => Ok(format!("{error} /undo force goes ahead.")),
        outcome => outcome.map(|()| "Undone.".to_owned()),
    }
}

/// Builds just south-east of the player, on the ground.
fn build(shared: &Shared, order: &Order, player: Pos) -> Outcome<String> {
    let product = shared.workshop.generate(order, || shared.is_stopping())?;
    let (x, z) = (player.x + 2, player.z + 2);
    let corner = Pos::new(x, shared.store.read().top(x, z), z);
    let bounds = shared.workshop.place(&shared.store, order, &product, corner)?;
    Ok(format!("Built {} with seed {} at {bounds}. /undo takes it away.", order.recipe, order.seed))
}
