//! Accepting connections. When there are too many the idlest is closed, so idle sockets cannot lock others out.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Notify;
use tokio::task::AbortHandle;

use crate::server::lock;

/// For each port. Four times this stays under the usual limit of 1,024 open files.
const MOST_CONNECTIONS: usize = 128;

/// Whether a connection has ever done anything, and when it last did or else opened.
#[derive(Clone)]
pub(in crate::server) struct Activity {
    last: Arc<Mutex<(bool, Instant)>>,
    closing: Arc<Notify>,
}

impl Activity {
    pub(in crate::server) fn note(&self) {
        *lock(&self.last) = (true, Instant::now());
    }

    /// Ends the connection, whatever it is doing.
    pub(super) fn close(&self) {
        self.closing.notify_one();
    }

    /// A request that waits its turn or is being worked on keeps its connection from counting as idle.
    pub(super) async fn during<T>(&self, work: impl Future<Output = T>) -> T {
        let mut work = std::pin::pin!(work);
        loop {
            match tokio::time::timeout(Duration::from_secs(10), &mut work).await {
                Ok(outcome) => return outcome,
                Err(_) => self.note(),
            }
        }
    }

    fn last(&self) -> (bool, Instant) {
        *lock(&self.last)
    }

    pub(super) async fn silent_for(&self, period: Duration) {
        while let Some(rest) = period.checked_sub(self.last().1.elapsed()) {
            tokio::time::sleep(rest).await;
        }
    }
}

pub(in crate::server) async fn accept<F>(listener: std::net::TcpListener, serve: impl Fn(TcpStream, Activity) -> F)
where
    F: Future<Output = ()> + Send + 'static,
{
    let Ok(listener) = listener.set_nonblocking(true).and_then(|()| TcpListener::from_std(listener)) else { return };
    let mut open: Vec<(Activity, AbortHandle)> = Vec::new();
    loop {
        let accepted = listener.accept().await;
        open.retain(|(_, task)| !task.is_finished());
        // A failure to accept mostly means that the process is out of files.
        if (open.len() >= MOST_CONNECTIONS || accepted.is_err())
            && let Some(idlest) = (0..open.len()).min_by_key(|&index| open[index].0.last())
        {
            open.swap_remove(idlest).1.abort();
        }

        match accepted {
            Ok((stream, _)) => {
                let _ = stream.set_nodelay(true);
                let activity =
                    Activity { last: Arc::new(Mutex::new((false, Instant::now()))), closing: Arc::default() };
                let serving = serve(stream, activity.clone());
                let closing = activity.closing.clone();
                let task = tokio::spawn(async move {
                    tokio::select! {
                        () = serving => {}
                        () = closing.notified() => {}
                    }
                });
                open.push((activity, task.abort_handle()));
            }
            Err(_) => tokio::time::sleep(Duration::from_millis(20)).await,
        }
    }
}
