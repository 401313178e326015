//! Long work runs on threads of its own, while the thread that called waits without the GIL.
//!
//! That thread watches for Ctrl-C and runs every callback, so a user's function needs no locks and may itself call
//! voxwright. Each call has its own pool: a shared one would deadlock such a callback, and would not survive a fork.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use voxwright::{Error, ErrorKind, Progress, Result};

use crate::convert::OrRaise;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// Tags nest 512 deep, and are read by recursion.
const STACK_BYTES: usize = 8 << 20;

type Callback = Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>;

enum Message {
    Call(Callback),
    Done,
}

/// The work's line to the Python thread that is waiting for it.
#[derive(Clone)]
pub(crate) struct Caller {
    messages: Sender<Message>,
    stopped: Arc<AtomicBool>,
}

impl Caller {
    /// Waits for a function to run on the calling thread. If it raises, the work is stopped and `run` raises the same.
    pub(crate) fn call<T: Send + 'static>(
        &self,
        function: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> Result<T> {
        let (answer, answered) = channel();
        self.post(Box::new(move |py| function(py).map(|value| drop(answer.send(value)))));
        answered.recv().map_err(|_| Error::new(ErrorKind::Cancelled, "interrupted"))
    }

    fn post(&self, callback: Callback) {
        // Nobody listens after a second Ctrl-C.
        let _ = self.messages.send(Message::Call(callback));
    }
}

impl Progress for Caller {
    fn warn(&self, text: &str) {
        let text = text.to_owned();
        self.post(Box::new(move |py| py.import("voxwright.errors")?.call_method1("warn", (text,)).map(drop)));
    }

    fn cancelled(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }
}

/// The first Ctrl-C stops the work at its next safe point. A second leaves it to stop by itself.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Caller) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let (finish, finished) = channel();
    attend(py, Box::new(move |caller| drop(finish.send(catch_unwind(AssertUnwindSafe(|| work(caller)))))))?;
    let outcome = finished.recv().map_err(|_| PyRuntimeError::new_err("the work ended with no result"))?;
    outcome.unwrap_or_else(|panic| resume_unwind(panic)).or_raise()
}

/// Call this before short work on the calling thread that may use rayon. A fork leaves its global pool with no threads.
pub(crate) fn survive_a_fork() {
    static POOL_OWNER: OnceLock<u32> = OnceLock::new();
    let process = std::process::id();
    if *POOL_OWNER.get_or_init(|| process) != process && rayon::current_thread_index().is_none() {
        // A pool of this thread alone starts no other, and serves it from now on.
        std::mem::forget(rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build());
    }
}

/// Runs short work on the calling thread, without the GIL.
pub(crate) fn detach<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> T {
    survive_a_fork();
    py.detach(work)
}

fn attend(py: Python<'_>, work: Box<dyn FnOnce(&Caller) + Send>) -> PyResult<()> {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|cause| PyRuntimeError::new_err(format!("cannot start threads: {cause}")))?;
    let ((messages, inbox), stopped) = (channel(), Arc::new(AtomicBool::new(false)));
    let caller = Caller { messages, stopped: stopped.clone() };
    pool.spawn(move || {
        work(&caller);
        let _ = caller.messages.send(Message::Done);
    });
    py.detach(move || {
        let Err(raised) = serve(&inbox, true) else { return Ok(()) };
        stopped.store(true, Ordering::Relaxed);
        serve(&inbox, false).and(Err(raised))
    })
}

/// Returns when the work is done, or as soon as a callback or a signal's handler raises.
fn serve(inbox: &Receiver<Message>, runs_callbacks: bool) -> PyResult<()> {
    loop {
        match inbox.recv_timeout(SIGNAL_INTERVAL) {
            Ok(Message::Done) => return Ok(()),
            Ok(Message::Call(callback)) if runs_callbacks => Python::attach(callback)?,
            _ => Python::attach(|py| py.check_signals())?,
        }
    }
}
