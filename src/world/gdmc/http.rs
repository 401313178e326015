//! One request to the mod, and the wait for its reply.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use ureq::http::Request;
use ureq::unversioned::resolver::DefaultResolver;

use super::socket::KeptAlive;
use crate::base::{Error, ErrorKind, Progress, Result};
use crate::world::retry;

pub(super) const REPLY_BYTES: u64 = 256 << 20;
/// How often the wait is shown, and a wish to stop is heard.
const TICK: Duration = Duration::from_secs(1);
/// Paced requests are back before this.
const NOTABLE_WAIT: Duration = Duration::from_secs(3);
/// A status shows only on a terminal, so a wait this long is also a warning.
const LONG_WAIT: Duration = Duration::from_secs(6);

/// The server's word on one block, entity or command. A failure comes with HTTP 200.
#[derive(Deserialize)]
pub(super) struct Outcome {
    #[serde(default)]
    status: i64,
    pub(super) message: Option<String>,
}

impl Outcome {
    pub(super) fn is_done(&self) -> bool {
        self.status > 0
    }

    /// Whether an `execute if` held. A command that only answers is done, too.
    pub(super) fn has_passed(&self) -> bool {
        self.is_done() && self.message.as_deref().is_some_and(|message| message.starts_with("Test passed"))
    }

    pub(super) fn failure(&self) -> Option<&str> {
        if self.status == 0 { self.message.as_deref() } else { None }
    }
}

pub(super) fn bad_reply(what: impl std::fmt::Display) -> Error {
    Error::invalid(format!("the reply is not one of the GDMC interface: {what}"))
}

/// The body of a reply, or else the server's reason for refusing.
pub(super) fn accepted(line: &str, status: u16, reply: Vec<u8>) -> Result<Vec<u8>> {
    if status == 200 {
        return Ok(reply);
    }
    let reason = parse::<Outcome>(&reply).ok().and_then(|outcome| outcome.message).unwrap_or_default();
    let kind = if matches!(status, 408 | 429 | 502..=504) { ErrorKind::Network } else { ErrorKind::Refused };
    let endpoint = line.split('?').next().unwrap_or(line);
    Err(Error::new(kind, format!("{endpoint} gave HTTP {status} {reason}").trim_end()))
}

pub(super) fn parse<T: DeserializeOwned>(reply: &[u8]) -> Result<T> {
    serde_json::from_slice(reply).map_err(bad_reply)
}

pub(super) struct Http {
    agent: ureq::Agent,
    base: String,
    /// Added to every request, unless it is the overworld.
    dimension: Option<String>,
    timeout: Duration,
    has_warned: AtomicBool,
}

impl Http {
    pub(super) fn new(authority: &str, timeout: Duration) -> Self {
        let config = ureq::Agent::config_builder()
            .timeout_global(Some(timeout))
            .timeout_connect(Some(retry::bounded(timeout)))
            .http_status_as_error(false)
            .proxy(None)
            .max_redirects(0);
        let agent = ureq::Agent::with_parts(config.build(), KeptAlive, DefaultResolver::default());
        Self {
            agent,
            base: format!("http://{authority}"),
            dimension: None,
            timeout,
            has_warned: AtomicBool::new(false),
        }
    }

    pub(super) fn in_dimension(self, dimension: Option<String>) -> Self {
        Self { dimension, ..self }
    }

    /// The status and body of any reply. `line` is a method and a path.
    pub(super) fn exchange(&self, line: &str, body: &str, progress: &dyn Progress) -> Result<(u16, Vec<u8>)> {
        let (method, path) = line.split_once(' ').unwrap_or(("GET", line));
        let accept = if path.starts_with("/chunks") { "application/octet-stream" } else { "application/json" };
        let joint = if path.contains('?') { '&' } else { '?' };
        let query = self.dimension.as_ref().map(|name| format!("{joint}dimension={name}")).unwrap_or_default();
        let request =
            Request::builder().method(method).uri(format!("{}{path}{query}", self.base)).header("Accept", accept);
        let body = if matches!(method, "GET" | "OPTIONS") { None } else { Some(body.to_owned()) };

        // The call runs on a thread of its own, so that this one can report the wait, and give it up.
        let agent = self.agent.clone();
        let timeout = self.timeout;
        let (sender, receiver) = mpsc::channel();
        let call = move || sender.send(send(&agent, request, body, timeout)).ok();
        std::thread::Builder::new().spawn(call).map_err(Error::impossible)?;
        self.wait(&receiver, progress)?
    }

    fn wait<T>(&self, reply: &mpsc::Receiver<T>, progress: &dyn Progress) -> Result<T> {
        let start = Instant::now();
        loop {
            match reply.recv_timeout(TICK) {
                Ok(reply) => {
                    if start.elapsed() >= NOTABLE_WAIT {
                        progress.status("");
                    }
                    return Ok(reply);
                }
                Err(RecvTimeoutError::Disconnected) => return Err(Error::impossible("the request was not sent")),
                Err(RecvTimeoutError::Timeout) => progress.check()?,
            }
            let waited = start.elapsed();
            if waited >= NOTABLE_WAIT {
                progress.status(&format!("waiting for the server, {} s", waited.as_secs()));
            }
            if waited >= LONG_WAIT && !self.has_warned.swap(true, Ordering::SeqCst) {
                progress.warn("waiting for the server, which is connected but busy; it may be generating chunks");
            }
        }
    }

    /// The body of a reply that must be HTTP 200.
    pub(super) fn request(&self, line: &str, body: &str, progress: &dyn Progress) -> Result<Vec<u8>> {
        let (status, reply) = self.exchange(line, body, progress)?;
        accepted(line, status, reply)
    }

    /// One outcome for each of the `count` things in the body.
    pub(super) fn outcomes(
        &self,
        line: &str,
        body: &str,
        count: usize,
        progress: &dyn Progress,
    ) -> Result<Vec<Outcome>> {
        let outcomes: Vec<Outcome> = parse(&self.request(line, body, progress)?)?;
        if outcomes.len() == count {
            Ok(outcomes)
        } else {
            Err(bad_reply(format!("{} results for {count} items", outcomes.len())))
        }
    }
}

fn send(
    agent: &ureq::Agent,
    request: ureq::http::request::Builder,
    body: Option<String>,
    timeout: Duration,
) -> Result<(u16, Vec<u8>)> {
    let reply = match body {
        None => agent.run(request.body(()).map_err(Error::invalid)?),
        Some(body) => {
            let request = request.header("Content-Type", "application/json; charset=UTF-8");
            agent.run(request.body(body).map_err(Error::invalid)?)
        }
    };
    let read = reply.and_then(|mut reply| {
        Ok((reply.status().as_u16(), reply.body_mut().with_config().limit(REPLY_BYTES).read_to_vec()?))
    });
    read.map_err(|cause| match cause {
        ureq::Error::Timeout(_) => retry::timed_out(timeout),
        ureq::Error::BodyExceedsLimit(_) => bad_reply(cause),
        _ => retry::unreachable(&cause),
    })
}
