//! A player's connection: handshake, status and offline login, then packets to and from the tick.
//! valence's own network plugin would listen on every interface and cannot pick a free port.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use bytes::BytesMut;
use serde_json::json;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::net::tcp::{OwnedReadHalf, OwnedWriteHalf};
use tokio::sync::mpsc::error::TryRecvError;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc, oneshot};
use valence::client::{ClientBundleArgs, ClientConnection, ReceivedPacket};
use valence::protocol::anyhow::{self, Context, bail, ensure};
use valence::protocol::decode::PacketFrame;
use valence::protocol::packets::handshaking::HandshakeC2s;
use valence::protocol::packets::handshaking::handshake_c2s::HandshakeNextState;
use valence::protocol::packets::login::{LoginDisconnectS2c, LoginHelloC2s, LoginSuccessS2c};
use valence::protocol::packets::play;
use valence::protocol::packets::status::{QueryPingC2s, QueryPongS2c, QueryRequestC2s, QueryResponseS2c};
use valence::protocol::{Encode, Packet, PacketDecoder, PacketEncoder};
use valence::text::IntoText;
use valence::{MINECRAFT_VERSION, PROTOCOL_VERSION};

use crate::server::Shared;
use crate::server::net::Activity;
use crate::server::players::MOST_PLAYERS;
use crate::voxel::Pos;

const LOGIN_TIME: Duration = Duration::from_secs(10);
/// Nothing that the server acts on is nearly as long.
const LONGEST_PACKET: usize = 64 << 10;
const WAITING_PACKETS: usize = 128;
/// A player who leaves this much unread is disconnected.
const UNREAD_BYTES: usize = 96 << 20;
/// So is one who is more than this behind, when all who are have used up their shared allowance.
const OWN_BYTES: usize = 4 << 20;
const SHARED_BYTES: usize = 128 << 20;
/// Any other packet is dropped before valence sees it.
const HEEDED: [i32; 16] = [
    play::KeepAliveC2s::ID,
    play::TeleportConfirmC2s::ID,
    play::PositionAndOnGroundC2s::ID,
    play::FullC2s::ID,
    play::LookAndOnGroundC2s::ID,
    play::OnGroundOnlyC2s::ID,
    play::ClientCommandC2s::ID,
    play::CommandExecutionC2s::ID,
    play::ChatMessageC2s::ID,
    play::PlayerInteractBlockC2s::ID,
    play::PlayerInteractItemC2s::ID,
    play::PlayerActionC2s::ID,
    play::UpdatePlayerAbilitiesC2s::ID,
    play::HandSwingC2s::ID,
    play::CreativeInventoryActionC2s::ID,
    play::UpdateSelectedSlotC2s::ID,
];

#[derive(Clone)]
pub(in crate::server) struct Admission {
    shared: Arc<Shared>,
    seats: Arc<Semaphore>,
    allowance: Arc<Semaphore>,
    arrivals: SyncSender<ClientBundleArgs>,
}

/// The way in, and the tick's end of it.
pub(in crate::server) fn admission(shared: Arc<Shared>) -> (Admission, Receiver<ClientBundleArgs>) {
    let (arrivals, receiver) = sync_channel(MOST_PLAYERS);
    let seats = Arc::new(Semaphore::new(MOST_PLAYERS));
    let allowance = Arc::new(Semaphore::new(SHARED_BYTES));
    (Admission { shared, seats, allowance, arrivals }, receiver)
}

struct Incoming {
    socket: OwnedReadHalf,
    decoder: PacketDecoder,
}

impl Incoming {
    async fn next(&mut self) -> anyhow::Result<PacketFrame> {
        let mut buffer = [0; 4096];
        let mut length = 0;
        loop {
            if let Some(frame) = self.decoder.try_next_packet()? {
                return Ok(frame);
            }
            let count = self.socket.read(&mut buffer).await?;
            length += count;
            ensure!(count > 0 && length <= LONGEST_PACKET, "the connection closed, or a packet is too long");
            self.decoder.queue_slice(&buffer[..count]);
        }
    }
}

async fn send(socket: &mut OwnedWriteHalf, packet: &(impl Packet + Encode)) -> anyhow::Result<()> {
    let mut encoder = PacketEncoder::new();
    encoder.append_packet(packet)?;
    Ok(socket.write_all(&encoder.take()).await?)
}

/// The same for the same name, as on any offline server.
fn uuid_of(name: &str) -> uuid::Uuid {
    let halves = [0, 1].map(|seed| twox_hash::XxHash64::oneshot(seed, name.as_bytes()).to_be_bytes());
    uuid::Builder::from_custom_bytes(std::array::from_fn(|at| halves[at / 8][at % 8])).into_uuid()
}

impl Admission {
    pub(in crate::server) async fn admit(self, stream: TcpStream, activity: Activity) {
        // Whatever goes wrong with one connection only ends it.
        let _ = self.serve(stream, activity).await;
    }

    async fn serve(self, stream: TcpStream, activity: Activity) -> anyhow::Result<()> {
        let ip = stream.peer_addr()?.ip();
        let (socket, mut out) = stream.into_split();
        let mut incoming = Incoming { socket, decoder: PacketDecoder::new() };
        let (username, _seat) = tokio::time::timeout(LOGIN_TIME, self.log_in(&mut incoming, &mut out)).await??;
        activity.note();

        let (heard, received) = mpsc::channel(WAITING_PACKETS);
        let (sent, mut to_write) = mpsc::unbounded_channel();
        let (_held, dropped) = oneshot::channel::<()>();
        let unread = Arc::new(Semaphore::new(UNREAD_BYTES));
        let conn = Box::new(Connection { received, sent, unread, allowance: self.allowance.clone(), _held });
        let arrival = ClientBundleArgs {
            uuid: uuid_of(&username),
            username,
            ip,
            properties: Vec::new(),
            conn,
            enc: PacketEncoder::new(),
        };
        self.arrivals.try_send(arrival).ok().context("the tick has stopped")?;

        let read = async {
            loop {
                let frame = incoming.next().await?;
                activity.note();
                if is_heeded(&frame)? {
                    heard
                        .send(ReceivedPacket { timestamp: Instant::now(), id: frame.id, body: frame.body.freeze() })
                        .await?;
                }
            }
        };
        let write = async {
            while let Some((bytes, _shares)) = to_write.recv().await {
                out.write_all(&bytes).await?;
            }
            Ok(())
        };
        tokio::select! {
            ended = read => ended,
            ended = write => ended,
            // The tick has let the player go, and a write may be stuck for good.
            _ = dropped => Ok(()),
        }
    }

    /// Ends in an error for anyone who is not to play.
    async fn log_in(
        &self,
        incoming: &mut Incoming,
        out: &mut OwnedWriteHalf,
    ) -> anyhow::Result<(String, OwnedSemaphorePermit)> {
        let frame = incoming.next().await?;
        let handshake: HandshakeC2s = frame.decode()?;
        let frame = incoming.next().await?;

        if handshake.next_state == HandshakeNextState::Status {
            frame.decode::<QueryRequestC2s>()?;
            let status = json!({
                "version": { "name": MINECRAFT_VERSION, "protocol": PROTOCOL_VERSION },
                "players": { "max": MOST_PLAYERS, "online": MOST_PLAYERS - self.seats.available_permits() },
                "description": { "text": format!("voxwright (join with Minecraft {MINECRAFT_VERSION})") },
            });
            send(out, &QueryResponseS2c { json: &status.to_string() }).await?;
            let QueryPingC2s { payload } = incoming.next().await?.decode()?;
            send(out, &QueryPongS2c { payload }).await?;
            bail!("only the status was asked for");
        }

        let refusal = if handshake.protocol_version.0 == PROTOCOL_VERSION {
            let username = frame.decode::<LoginHelloC2s>()?.username;
            let is_name = (1..=16).contains(&username.len()) && username.bytes().all(|byte| byte.is_ascii_graphic());
            match self.seats.clone().try_acquire_owned() {
                _ if !is_name => "That is not a player's name.".to_owned(),
                _ if self.shared.players.list().iter().any(|player| player.name == username) => {
                    format!("{username} is here already.")
                }
                Err(_) => "The server is full.".to_owned(),
                Ok(seat) => {
                    send(out, &LoginSuccessS2c { uuid: uuid_of(username), username, properties: Cow::Borrowed(&[]) })
                        .await?;
                    return Ok((username.to_owned(), seat));
                }
            }
        } else {
            format!(
                "This server needs Minecraft {MINECRAFT_VERSION}. Pick that version under Installations in the launcher."
            )
        };
        send(out, &LoginDisconnectS2c { reason: refusal.into_cow_text() }).await?;
        bail!("refused")
    }
}

/// Fails for a move to where no world is, which valence would not survive.
fn is_heeded(frame: &PacketFrame) -> anyhow::Result<bool> {
    let position = match frame.id {
        play::PositionAndOnGroundC2s::ID => frame.decode::<play::PositionAndOnGroundC2s>()?.position,
        play::FullC2s::ID => frame.decode::<play::FullC2s>()?.position,
        id => return Ok(HEEDED.contains(&id)),
    };
    ensure!(position.to_array().iter().all(|value| value.abs() <= f64::from(Pos::LIMIT)), "outside the world");
    Ok(true)
}

/// The tick's end of a connection.
struct Connection {
    received: mpsc::Receiver<ReceivedPacket>,
    sent: mpsc::UnboundedSender<(BytesMut, Vec<OwnedSemaphorePermit>)>,
    /// Bounds `sent`, in bytes.
    unread: Arc<Semaphore>,
    /// Bounds all the players' together.
    allowance: Arc<Semaphore>,
    _held: oneshot::Sender<()>,
}

impl ClientConnection for Connection {
    fn try_send(&mut self, bytes: BytesMut) -> anyhow::Result<()> {
        let length = bytes.len().try_into()?;
        let mut shares = vec![self.unread.clone().try_acquire_many_owned(length)?];
        if UNREAD_BYTES - self.unread.available_permits() > OWN_BYTES {
            shares.push(self.allowance.clone().try_acquire_many_owned(length)?);
        }
        self.sent.send((bytes, shares)).ok().context("the connection closed")
    }

    fn try_recv(&mut self) -> anyhow::Result<Option<ReceivedPacket>> {
        match self.received.try_recv() {
            Ok(packet) => Ok(Some(packet)),
            Err(TryRecvError::Empty) => Ok(None),
            Err(TryRecvError::Disconnected) => bail!("the connection closed"),
        }
    }

    /// A closed channel counts as one, or valence would miss the disconnect.
    fn len(&self) -> usize {
        if self.received.is_closed() { self.received.len() + 1 } else { self.received.len() }
    }
}
