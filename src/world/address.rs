//! How a user names a world.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use crate::base::{Error, Result, text};

/// A server is `host:port`. Each world has one spelling, so that its undo records are found again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Address {
    Evocraft(String),
    Gdmc(String),
    Save(PathBuf),
}

impl Address {
    /// Names a server in an error. A save's errors name their own files.
    pub(super) fn blame(&self, error: Error) -> Error {
        if let Self::Save(_) = self { error } else { error.within(self) }
    }

    /// The same for the names that one world goes by.
    pub(super) fn identity(&self) -> String {
        self.to_string().replace("://localhost:", "://127.0.0.1:")
    }
}

impl FromStr for Address {
    type Err = Error;

    fn from_str(given: &str) -> Result<Self> {
        let Some((scheme, rest)) = given.trim().split_once("://") else {
            let path = PathBuf::from(given);
            if !path.exists() && given.rsplit_once(':').is_some_and(|(_, port)| port.parse::<u16>().is_ok()) {
                return Err(Error::invalid(format!(
                    "`{given}` needs a protocol: evocraft://{given} or gdmc://{given}"
                )));
            }
            return Ok(Self::Save(path.canonicalize().unwrap_or(path)));
        };
        let authority = |default_port: u16| {
            let rest = rest.trim_end_matches('/').to_ascii_lowercase();
            let (host, port) = match rest.rsplit_once(':').filter(|(_, port)| !port.ends_with(']')) {
                Some((host, port)) => (host, port.parse().ok().filter(|&port| port != 0)),
                None => (rest.as_str(), Some(default_port)),
            };
            let is_name =
                !host.is_empty() && host.chars().all(|letter| letter.is_ascii_alphanumeric() || ".-_".contains(letter));
            let is_v6 = host
                .strip_prefix('[')
                .and_then(|host| host.strip_suffix(']')?.parse::<std::net::Ipv6Addr>().ok())
                .is_some();
            let port = port.filter(|_| is_name || is_v6);
            port.map(|port| format!("{host}:{port}")).ok_or_else(|| {
                Error::invalid(format!("`{given}` is not an address; write {scheme}://localhost:{default_port}"))
            })
        };
        match scheme.to_ascii_lowercase().as_str() {
            "evocraft" => authority(5001).map(Self::Evocraft),
            "gdmc" => authority(9000).map(Self::Gdmc),
            _ => Err(text::unknown("protocol", scheme, ["evocraft", "gdmc"])),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Evocraft(authority) => write!(out, "evocraft://{authority}"),
            Self::Gdmc(authority) => write!(out, "gdmc://{authority}"),
            Self::Save(folder) => folder.display().fmt(out),
        }
    }
}
