//! Sockets and HTTP, with the limits that keep a careless or hostile peer from stopping the server.
//!
//! `accept` takes each port's connections. This file serves HTTP or gRPC on them, after `guard` has turned away other
//! sites' pages, and with the bodies in memory counted by `metered`.

mod accept;
mod guard;
mod metered;

use std::convert::Infallible;
use std::net::TcpListener;
use std::sync::Arc;
use std::time::Duration;

pub(super) use accept::{Activity, accept};
use axum::Router;
use axum::body::Body;
pub(super) use guard::{Audience, failure, unfinished};
use hyper::server::conn::{http1, http2};
use hyper::service::{Service, service_fn};
use hyper::{Request, Response};
use hyper_util::rt::{TokioExecutor, TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use metered::Budget;
use tokio::sync::Semaphore;

/// For a request's head to arrive, and for a peer to answer a ping.
const PATIENCE: Duration = Duration::from_secs(20);
/// A script's connection that has had no request under way for this long is closed.
const LONGEST_SILENCE: Duration = Duration::from_secs(90);
const GRPC_CALLS_AT_ONCE: usize = 64;

pub(super) async fn serve_http(listener: TcpListener, router: Router, audience: Audience, is_exposed: bool) {
    let budget = Budget::new();
    accept(listener, move |stream, activity| {
        let (router, budget, watched) = (TowerToHyperService::new(router.clone()), budget.clone(), activity.clone());
        let service = service_fn(move |request: Request<hyper::body::Incoming>| {
            let (router, budget, activity) = (router.clone(), budget.clone(), activity.clone());
            async move {
                activity.note();
                let response = match guard::refusal(&request, audience, is_exposed) {
                    Some(refusal) => refusal,
                    None => activity.during(router.call(request.map(|body| Body::new(budget.meter(body))))).await?,
                };
                activity.note();
                Ok::<_, Infallible>(response.map(|body| budget.meter(body)))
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

pub(super) async fn serve_grpc<S>(listener: TcpListener, service: S)
where
    S: tonic::codegen::Service<
            Request<hyper::body::Incoming>,
            Response = Response<tonic::body::Body>,
            Error = Infallible,
        >,
    S: Clone + Send + Sync + 'static,
    S::Future: Send,
{
    let (budget, calls) = (Budget::new(), Arc::new(Semaphore::new(GRPC_CALLS_AT_ONCE)));
    accept(listener, move |stream, activity| {
        let (service, budget, calls) = (TowerToHyperService::new(service.clone()), budget.clone(), calls.clone());
        let service = service_fn(move |request| {
            let (service, budget, calls, activity) = (service.clone(), budget.clone(), calls.clone(), activity.clone());
            async move {
                activity.note();
                let _turn = calls.acquire().await;
                let response = match tokio::time::timeout(PATIENCE, service.call(request)).await {
                    Ok(response) => response?,
                    Err(_) => tonic::Status::deadline_exceeded("the request took too long").into_http(),
                };
                let (head, body) = response.into_parts();
                Ok::<_, Infallible>(Response::from_parts(head, budget.meter(body).primed().await))
            }
        });
        async move {
            let mut builder = http2::Builder::new(TokioExecutor::new());
            // One connection may take only half of the turns, so that it cannot starve the others.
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
