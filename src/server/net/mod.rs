//! Sockets and HTTP, with the limits that keep a careless or hostile peer from stopping the server.
//!
//! `accept` takes each port's connections. This file serves HTTP or gRPC on them, after `guard` has turned away other
//! sites' pages, and counts the replies that are `unread`. Requests take `turns`, which wait for room among those.

mod accept;
mod guard;
mod turns;
mod unread;

use std::convert::Infallible;
use std::net::TcpListener;
use std::sync::Arc;
use std::time::Duration;

pub(super) use accept::{Activity, accept};
use axum::Router;
pub(super) use guard::{Audience, failure, unfinished};
use hyper::body::{Body, Incoming};
use hyper::server::conn::{http1, http2};
use hyper::service::{Service, service_fn};
use hyper::{Request, Response};
use hyper_util::rt::{TokioExecutor, TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
pub(super) use turns::Caller;
use turns::Turns;
pub(super) use unread::{Holds, Unread};

/// For a request's head to arrive, and for a peer to answer a ping.
const PATIENCE: Duration = Duration::from_secs(20);
/// A script's connection that has had no request under way for this long is closed.
const LONGEST_SILENCE: Duration = Duration::from_secs(90);
const GRPC_CALLS_AT_ONCE: usize = 64;

/// Among a gRPC request's extensions. Only so many requests may be in memory, which this counts until it is dropped.
#[derive(Clone)]
pub(super) struct InMemory {
    _place: Option<Arc<OwnedSemaphorePermit>>,
}

pub(super) async fn serve_http(
    listener: TcpListener,
    router: Router,
    audience: Audience,
    is_exposed: bool,
    unread: Arc<Unread>,
) {
    let turns = Turns::new(unread.clone());
    accept(listener, move |stream, activity| {
        let router = TowerToHyperService::new(router.clone());
        let watched = activity.clone();
        let (turns, unread) = (turns.clone(), unread.clone());
        let service = service_fn(move |mut request: Request<Incoming>| {
            let (router, unread, activity) = (router.clone(), unread.clone(), activity.clone());
            let caller = Caller::new(&turns);

            async move {
                activity.note();
                request.extensions_mut().insert(caller.clone());
                let response = match guard::refusal(&request, audience, is_exposed) {
                    Some(refusal) => refusal,
                    None => activity.during(router.call(request)).await?,
                };
                activity.note();

                let bytes = match response.extensions().get() {
                    Some(&Holds(bytes)) => bytes,
                    None => response.body().size_hint().lower() as usize,
                };
                let response = response.map(|body| unread.count(body, bytes, &activity));
                drop(caller);
                Ok::<_, Infallible>(response)
            }
        });
        async move {
            let mut builder = http1::Builder::new();
            let connection = builder
                .timer(TokioTimer::new())
                .header_read_timeout(PATIENCE)
                .serve_connection(TokioIo::new(stream), service);
            tokio::select! {
                _ = connection => {}
                // A page keeps one reply open for as long as it is shown.
                () = watched.silent_for(LONGEST_SILENCE), if audience == Audience::Scripts => {}
            }
        }
    })
    .await;
}

pub(super) async fn serve_grpc<S>(listener: TcpListener, service: S, unread: Arc<Unread>)
where
    S: tonic::codegen::Service<Request<Incoming>, Response = Response<tonic::body::Body>, Error = Infallible>,
    S: Clone + Send + Sync + 'static,
    S::Future: Send,
{
    let turns = Turns::new(unread.clone());
    let calls = Arc::new(Semaphore::new(GRPC_CALLS_AT_ONCE));
    accept(listener, move |stream, activity| {
        let service = TowerToHyperService::new(service.clone());
        let calls = calls.clone();
        let (turns, unread) = (turns.clone(), unread.clone());
        let service = service_fn(move |mut request: Request<Incoming>| {
            let (service, unread, calls, activity) = (service.clone(), unread.clone(), calls.clone(), activity.clone());
            let caller = Caller::new(&turns);
            async move {
                activity.note();
                let place = calls.acquire_owned().await.ok();
                request.extensions_mut().insert(InMemory { _place: place.map(Arc::new) });
                request.extensions_mut().insert(caller.clone());
                let response = match tokio::time::timeout(PATIENCE, service.call(request)).await {
                    Ok(Ok(response)) => response,
                    Err(_) => tonic::Status::deadline_exceeded("the request took too long").into_http(),
                };

                let (head, body) = response.into_parts();
                let body = unread.count_message(body, &activity).await?;
                drop(caller);
                Ok::<_, tonic::Status>(Response::from_parts(head, body))
            }
        });
        async move {
            let mut builder = http2::Builder::new(TokioExecutor::new());
            // One connection may make only half of the calls, so that it cannot starve the others.
            builder
                .timer(TokioTimer::new())
                .max_concurrent_streams(GRPC_CALLS_AT_ONCE as u32 / 2)
                .max_frame_size(1 << 18);
            builder
                .initial_connection_window_size(2 << 20)
                .keep_alive_interval(LONGEST_SILENCE)
                .keep_alive_timeout(PATIENCE);
            let _ = builder.serve_connection(TokioIo::new(stream), service).await;
        }
    })
    .await;
}
