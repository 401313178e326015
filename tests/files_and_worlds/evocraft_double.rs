//! A strict double of the real Evocraft server. It answers once a tick, never answers a bad height
//! or an unknown type in a fill, takes 4 MiB a message, ignores corners out of order, and has no entity methods.

use std::collections::HashMap;
use std::convert::Infallible;
use std::net::SocketAddr;
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use hyper_util::rt::{TokioExecutor, TokioIo};
use tonic::{Request, Response, Status};

pub const AIR: i32 = 5;
const TYPES: i32 = 254;
const MESSAGE_BYTES: usize = 4 << 20;

#[derive(Clone, Copy, PartialEq, prost::Message)]
pub struct Point {
    #[prost(int32, tag = "1")]
    x: i32,
    #[prost(int32, tag = "2")]
    y: i32,
    #[prost(int32, tag = "3")]
    z: i32,
}

#[derive(Clone, PartialEq, prost::Message)]
struct Block {
    #[prost(message, required, tag = "1")]
    position: Point,
    #[prost(int32, tag = "2")]
    kind: i32,
    #[prost(int32, tag = "3")]
    orientation: i32,
}

#[derive(Clone, PartialEq, prost::Message)]
struct Blocks {
    #[prost(message, repeated, tag = "1")]
    blocks: Vec<Block>,
}

#[derive(Clone, PartialEq, prost::Message)]
struct Cube {
    #[prost(message, required, tag = "1")]
    min: Point,
    #[prost(message, required, tag = "2")]
    max: Point,
}

#[derive(Clone, PartialEq, prost::Message)]
struct Fill {
    #[prost(message, required, tag = "1")]
    cube: Cube,
    #[prost(int32, tag = "2")]
    kind: i32,
}

impl Cube {
    fn points(self) -> impl Iterator<Item = Point> {
        let Self { min, max } = self;
        (min.x..=max.x)
            .flat_map(move |x| (min.y..=max.y).flat_map(move |y| (min.z..=max.z).map(move |z| Point { x, y, z })))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub kind: i32,
    pub orientation: i32,
    /// How many blocks were placed before it.
    pub order: u32,
}

#[derive(Default)]
pub struct State {
    columns: rustc_hash::FxHashMap<(i32, i32), Vec<Cell>>,
    placed: u32,
    pub calls: HashMap<String, u32>,
}

impl State {
    const EMPTY: Cell = Cell { kind: AIR, orientation: 0, order: 0 };

    pub fn cell(&self, [x, y, z]: [i32; 3]) -> Cell {
        self.columns.get(&(x, z)).and_then(|column| column.get(y as usize)).copied().unwrap_or(Self::EMPTY)
    }

    /// `None` is a call that never replies.
    fn set(&mut self, Point { x, y, z }: Point, kind: i32, orientation: i32) -> Option<()> {
        let (column, y) = (self.columns.entry((x, z)).or_default(), usize::from(u8::try_from(y).ok()?));
        column.resize(column.len().max(y + 1), Self::EMPTY);
        self.placed += 1;
        column[y] = Cell { kind, orientation, order: self.placed };
        Some(())
    }

    fn spawn(&mut self, request: Blocks) -> Option<()> {
        let mut known = request.blocks.into_iter().filter(|block| (0..TYPES).contains(&block.kind));
        known.try_for_each(|block| self.set(block.position, block.kind, block.orientation))
    }

    fn fill(&mut self, request: Fill) -> Option<()> {
        (0..TYPES)
            .contains(&request.kind)
            .then(|| request.cube.points().try_for_each(|point| self.set(point, request.kind, 0)))?
    }

    fn read(&mut self, cube: Cube) -> Option<Blocks> {
        let block = |at: Point| {
            u8::try_from(at.y).ok().map(|_| Block {
                position: at,
                kind: self.cell([at.x, at.y, at.z]).kind,
                orientation: 0,
            })
        };
        Some(Blocks { blocks: cube.points().map(block).collect::<Option<_>>()? })
    }
}

type Job = Box<dyn FnOnce(&mut State) + Send>;

struct Method<M, R>(Arc<Mutex<Vec<Job>>>, fn(&mut State, M) -> Option<R>);

impl<M: Send + 'static, R: Send + 'static> tonic::server::UnaryService<M> for Method<M, R> {
    type Response = R;
    type Future = Pin<Box<dyn Future<Output = Result<Response<R>, Status>> + Send>>;

    fn call(&mut self, request: Request<M>) -> Self::Future {
        let ((sender, receiver), work) = (tokio::sync::oneshot::channel(), self.1);
        self.0.lock().unwrap().push(Box::new(move |state| drop(sender.send(work(state, request.into_inner())))));
        Box::pin(async {
            match receiver.await {
                Ok(Some(reply)) => Ok(Response::new(reply)),
                _ => std::future::pending().await,
            }
        })
    }
}

async fn answer<M, R>(
    method: Method<M, R>,
    request: hyper::Request<hyper::body::Incoming>,
) -> hyper::Response<tonic::body::Body>
where
    M: prost::Message + Default + 'static,
    R: prost::Message + 'static,
{
    let grpc = tonic::server::Grpc::new(tonic_prost::ProstCodec::default());
    grpc.max_decoding_message_size(MESSAGE_BYTES).max_encoding_message_size(MESSAGE_BYTES).unary(method, request).await
}

pub struct Double {
    pub address: SocketAddr,
    pub state: Arc<Mutex<State>>,
    _runtime: tokio::runtime::Runtime,
}

impl Double {
    pub fn start() -> Self {
        let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build().unwrap();
        let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
        let (address, state, queue) =
            (listener.local_addr().unwrap(), Arc::<Mutex<State>>::default(), Arc::<Mutex<Vec<Job>>>::default());
        let (ticked, jobs) = (state.clone(), queue.clone());
        runtime.spawn(async move {
            let mut ticks = tokio::time::interval(Duration::from_millis(50));
            ticks.set_missed_tick_behavior(tokio::time::MissedTickBehavior::Delay);
            loop {
                ticks.tick().await;
                // Calls in flight together may be run in any order, so take the worst.
                let jobs = std::mem::take(&mut *jobs.lock().unwrap());
                for job in jobs.into_iter().rev() {
                    job(&mut ticked.lock().unwrap());
                }
            }
        });
        let counted = state.clone();
        let service = hyper::service::service_fn(move |request: hyper::Request<_>| {
            let (queue, name) = (queue.clone(), request.uri().path().replace("/dk.itu.real.ooe.MinecraftService/", ""));
            *counted.lock().unwrap().calls.entry(name.clone()).or_default() += 1;
            async move {
                Ok::<_, Infallible>(match name.as_str() {
                    "spawnBlocks" => answer(Method(queue, State::spawn), request).await,
                    "fillCube" => answer(Method(queue, State::fill), request).await,
                    "readCube" => answer(Method(queue, State::read), request).await,
                    _ => Status::unimplemented(name).into_http(),
                })
            }
        });
        runtime.spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                stream.set_nodelay(true).unwrap();
                let builder = hyper::server::conn::http2::Builder::new(TokioExecutor::new());
                tokio::spawn(builder.serve_connection(TokioIo::new(stream), service.clone()));
            }
        });
        Self { address, state, _runtime: runtime }
    }
}
