//! The Evocraft client. It keeps to what the real server survives: the three block methods, corners
//! in order, heights checked beforehand, small messages, and a deadline on every call.

use std::ops::RangeInclusive;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use tokio::runtime::Runtime;
use tonic::transport::{Channel, Endpoint};
use tonic::{Code, Request, Response, Status};

use super::wire::minecraft_service_client::MinecraftServiceClient;
use super::wire::{BlockType, Cube, FillCubeRequest};
use super::{Blocks, HEIGHTS, Placement, types};
use crate::base::{Error, ErrorKind, Progress, Result};
use crate::format::Losses;
use crate::game::Version;
use crate::voxel::{BlockId, BlockState, Bounds, Pos, Volume};
use crate::world::batches::{self, Batch};
use crate::world::retry::{self, Caller};
use crate::world::{Backend, Pulled};

/// A block takes at most 34 bytes, so these stay well under gRPC's 4 MiB.
const BATCH_CELLS: usize = 25_000;
const READ_TILE: Pos = Pos::new(32, 64, 32);
/// The real server answers once a tick, so only calls in flight together make it fast.
const IN_FLIGHT: usize = 16;

pub(in crate::world) struct Client {
    runtime: Option<Runtime>,
    endpoint: Endpoint,
    /// Dropped after a failure, since a stalled connection would stall the retries too.
    channel: Mutex<Option<Channel>>,
    timeout: Duration,
    caller: Caller,
}

impl Drop for Client {
    fn drop(&mut self) {
        // Waiting for the runtime would panic in a caller that is itself asynchronous.
        if let Some(runtime) = self.runtime.take() {
            runtime.shutdown_background();
        }
    }
}

impl Client {
    pub(in crate::world) fn connect(authority: &str, timeout: Duration) -> Result<Self> {
        // The plugin never answers some calls, so each needs a deadline.
        let timeout = retry::bounded(timeout);
        let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build();
        let endpoint = Endpoint::from_shared(format!("http://{authority}")).map_err(Error::invalid)?;
        let client = Self {
            runtime: Some(runtime.map_err(Error::impossible)?),
            endpoint: endpoint.connect_timeout(timeout).max_frame_size(1 << 20),
            channel: Mutex::new(None),
            timeout,
            caller: Caller::new(timeout, IN_FLIGHT),
        };
        Caller::FIRST.once(|| client.read_tile(Bounds::new(Pos::default(), Pos::default())))?;
        Ok(client)
    }

    fn call<M, T: Send + 'static, F>(
        &self,
        message: M,
        method: impl FnOnce(MinecraftServiceClient<Channel>, Request<M>) -> F,
    ) -> Result<T>
    where
        F: Future<Output = Result<Response<T>, Status>> + Send + 'static,
    {
        let runtime = self.runtime.as_ref().ok_or_else(|| Error::impossible("the client is closed"))?;
        let channel = || self.channel.lock().unwrap_or_else(PoisonError::into_inner);
        let timeout = self.timeout;
        let mut request = Request::new(message);
        request.set_timeout(timeout);

        let _entered = runtime.enter();
        let shared = channel().get_or_insert_with(|| self.endpoint.connect_lazy()).clone();
        let reply = method(MinecraftServiceClient::new(shared), request);
        let (sender, receiver) = std::sync::mpsc::channel();
        runtime.spawn(async move { sender.send(tokio::time::timeout(timeout, reply).await).ok() });

        let failure = match receiver.recv() {
            Ok(Ok(Ok(reply))) => return Ok(reply.into_inner()),
            Ok(Ok(Err(status))) => match status.code() {
                Code::DeadlineExceeded => retry::timed_out(timeout),
                Code::Cancelled if status.message().contains("Timeout") => retry::timed_out(timeout),
                Code::Unavailable | Code::Unknown | Code::Cancelled | Code::Internal | Code::Aborted => {
                    match std::error::Error::source(&status) {
                        Some(cause) => retry::unreachable(cause),
                        None => Error::new(ErrorKind::Network, format!("the call failed: {}", status.message())),
                    }
                }
                code => {
                    return Err(Error::new(
                        ErrorKind::Refused,
                        format!("the server refused ({code:?}): {}", status.message()),
                    ));
                }
            },
            _ => retry::timed_out(timeout),
        };
        *channel() = None;
        Err(failure)
    }

    fn read_tile(&self, tile: Bounds) -> Result<Volume> {
        let reply =
            self.call(Cube::from(tile), |mut client, request| async move { client.read_cube(request).await })?;

        let mut volume = Volume::default();
        let size = tile.size();
        let mut ids = vec![BlockId::UNSET; types::count()];
        let mut grid = vec![BlockId::UNSET; tile.cells() as usize];
        for block in &reply.0 {
            if !tile.contains(block.pos) {
                continue;
            }
            let Some(id) = ids.get_mut(block.kind as usize) else { continue };
            if *id == BlockId::UNSET {
                *id = types::default_state(block.kind).map_or(BlockId::UNSET, |state| volume.intern(state));
            }
            let Pos { x, y, z } = block.pos - tile.min;
            grid[((y * size.z + z) * size.x + x) as usize] = *id;
        }

        if grid.contains(&BlockId::UNSET) {
            return Err(Error::invalid(format!(
                "the reply for {tile} lacks blocks, or has types that Evocraft does not"
            )));
        }
        let mut rows = grid.chunks(size.x as usize);
        volume.fill_rows(tile, |row| {
            if let Some(read) = rows.next() {
                row.copy_from_slice(read);
            }
            Ok(())
        })?;
        Ok(volume)
    }
}

fn type_number(state: &BlockState) -> i32 {
    types::exact_type(state).unwrap_or(BlockType::Air as i32)
}

impl Backend for Client {
    fn version(&self) -> Version {
        Version::DEFAULT
    }

    fn heights(&self) -> RangeInclusive<i32> {
        HEIGHTS
    }

    fn adapt(&self, volume: &mut Volume, losses: &mut Losses) {
        super::stand_ins::adapt(volume, losses);
    }

    fn as_read(&self, state: &BlockState) -> BlockState {
        types::default_state(type_number(state)).unwrap_or(state).clone()
    }

    fn is_vague(&self, state: &BlockState) -> bool {
        types::is_vague(state)
    }

    fn read(&self, bounds: Bounds, wanted: &dyn Fn(Bounds) -> bool, progress: &dyn Progress) -> Result<Pulled> {
        let tiles = bounds.tiles(READ_TILE).filter(|tile| wanted(*tile));
        let volume =
            batches::gather(tiles, self.version().data_version(), self.caller, progress, |tile| self.read_tile(tile))?;
        Ok(Pulled { volume, losses: Losses::default() })
    }

    fn write(&mut self, volume: &Volume, _refused: &mut Losses, progress: &dyn Progress) -> Result<()> {
        let kinds: Vec<_> =
            volume.palette().iter().map(|state| (type_number(state), types::orientation_of(state))).collect();
        let can_fill = |state: &BlockState| self.as_read(state) == *state;
        let send = |batch: &Batch| match batch {
            Batch::Fill(bounds, id) => {
                let fill = FillCubeRequest { cube: Some((*bounds).into()), r#type: kinds[id.index()].0 };
                self.call(fill, |mut client, request| async move { client.fill_cube(request).await })
            }
            Batch::Cells(cells) => {
                let blocks = cells.iter().map(|&(pos, id)| Placement {
                    pos,
                    kind: kinds[id.index()].0,
                    orientation: kinds[id.index()].1,
                });
                self.call(
                    Blocks(blocks.collect()),
                    |mut client, request| async move { client.spawn_blocks(request).await },
                )
            }
        };
        let counted = |batch: &Batch| send(batch).inspect(|()| progress.advance(batch.cells()));
        batches::send(volume, BATCH_CELLS, can_fill, self.caller, progress, counted).map(drop)
    }
}
