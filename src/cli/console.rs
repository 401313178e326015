//! The terminal: results on standard output, progress and warnings on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};

use crate::base::{Error, Progress, Result, Unfinished};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub(super) struct Console {
    json: bool,
    reported: AtomicBool,
    /// Why the result could not be printed.
    unprinted: OnceLock<io::Error>,
    bar: ProgressBar,
}

impl Console {
    /// The first Ctrl-C asks the work to stop at a safe point; the second ends the process.
    pub(super) fn new(json: bool) -> Self {
        // Without a handler Ctrl-C simply ends the process, which is also safe.
        let _ = ctrlc::set_handler(|| {
            if INTERRUPTED.swap(true, Ordering::SeqCst) {
                Unfinished::abandon_all();
                std::process::exit(130);
            }
        });
        Self { json, reported: AtomicBool::new(false), unprinted: OnceLock::new(), bar: ProgressBar::no_length() }
    }

    /// Prints the command's result, once: `object` under `--json`, else `text`.
    pub(super) fn report(&self, object: &Value, text: impl Display) {
        self.bar.finish_and_clear();
        self.reported.store(true, Ordering::SeqCst);
        let shown = if self.json { object.to_string() } else { printable(text) };
        // A closed pipe means that the reader has what it wanted.
        if let Err(cause) = writeln!(io::stdout(), "{}", shown.trim_end())
            && cause.kind() != io::ErrorKind::BrokenPipe
        {
            let _ = self.unprinted.set(cause);
        }
    }

    /// Fails if the result did not reach standard output, as on a full disk.
    pub(super) fn finish(&self) -> Result<()> {
        self.unprinted.get().map_or(Ok(()), |cause| Err(Error::io("standard output".as_ref(), cause)))
    }

    /// Tells the user something on standard error.
    pub(super) fn note(&self, text: impl Display) {
        self.bar.suspend(|| drop(writeln!(io::stderr(), "{}", printable(text))));
    }

    pub(super) fn fail(&self, error: &Error) {
        self.bar.finish_and_clear();
        self.note(format_args!("error: {error}"));
        if self.json && !self.reported.load(Ordering::SeqCst) {
            self.report(&json!({ "error": error.to_string() }), "");
        }
    }
}

/// Names in users' files must not reach the terminal as escape sequences.
fn printable(text: impl Display) -> String {
    text.to_string().replace(|symbol: char| symbol.is_control() && !matches!(symbol, '\n' | '\t'), "\u{FFFD}")
}

impl Progress for Console {
    fn stage(&self, name: &str, total: u64) {
        let template = if total == 0 { "{prefix} {msg}" } else { "{prefix} [{bar:30}] {pos}/{len} ({eta}) {msg}" };
        if let Ok(style) = ProgressStyle::with_template(template) {
            self.bar.set_style(style.progress_chars("=> "));
        }
        self.bar.reset();
        self.bar.set_length(total);
        self.bar.set_prefix(name.to_owned());
        self.bar.set_message("");
    }

    fn advance(&self, steps: u64) {
        self.bar.inc(steps);
    }

    fn status(&self, text: &str) {
        self.bar.set_message(printable(text));
    }

    fn warn(&self, text: &str) {
        self.note(format_args!("warning: {text}"));
    }

    fn cancelled(&self) -> bool {
        INTERRUPTED.load(Ordering::SeqCst)
    }
}

/// For work that has no console at hand, and may run beside other work: it warns, and stops at Ctrl-C.
pub(super) struct Aside;

impl Progress for Aside {
    fn warn(&self, text: &str) {
        let _ = writeln!(io::stderr(), "warning: {}", printable(text));
    }

    fn cancelled(&self) -> bool {
        INTERRUPTED.load(Ordering::SeqCst)
    }
}
