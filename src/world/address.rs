//! How a user names a world.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use crate::base::{Error, Result, text};
use crate::format::anvil::Dimension;
use crate::game::Version;

/// A server is `host:port`. Each world has one spelling, so that its undo records are found again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Address {
    Evocraft(String),
    /// With a dimension other than the overworld, which is written as a path.
    Gdmc(String, Option<Dimension>),
    Rcon(Rcon),
    Save(PathBuf),
}

/// `rcon://HOST[:PORT][/DIMENSION][?mc=RELEASE&folder=PATH]`. It never holds the password.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Rcon {
    pub(super) authority: String,
    /// `None` for the overworld.
    pub(super) dimension: Option<Dimension>,
    /// For a server that does not tell its release.
    pub(super) version: Option<Version>,
    /// Where blocks are read from.
    pub(super) folder: Option<PathBuf>,
}

impl Rcon {
    /// No error repeats the address, in case a password was put in it.
    fn parse(text: &str) -> Result<Self> {
        let malformed = || {
            Error::invalid(
                "write the address as rcon://HOST[:25575][/DIMENSION][?mc=RELEASE], \
                 and put the password in the variable VOXWRIGHT_RCON_PASSWORD",
            )
        };
        // The folder comes last, so that its name may hold anything.
        let (text, folder) = match text.split_once("?folder=").or(text.split_once("&folder=")) {
            Some((text, folder)) => (text, Some(PathBuf::from(folder))),
            None => (text, None),
        };
        let (text, version) = match text.split_once("?mc=") {
            Some((text, release)) if !release.contains('&') => (text, Some(release.parse()?)),
            _ => (text, None),
        };
        if text.contains(['@', '?']) {
            return Err(malformed());
        }

        let (authority, path) = text.split_once('/').unwrap_or((text, ""));
        let dimension = match path.trim_matches('/') {
            "" => None,
            name => Some(name.parse::<Dimension>().map_err(|_| malformed())?),
        };
        Ok(Self {
            authority: host_and_port(&authority.to_ascii_lowercase(), 25575).ok_or_else(malformed)?,
            dimension: dimension.filter(|dimension| !dimension.is_overworld()),
            version,
            folder: folder.map(|folder| folder.canonicalize().unwrap_or(folder)),
        })
    }
}

impl fmt::Display for Rcon {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "rcon://{}", self.authority)?;
        if let Some(dimension) = &self.dimension {
            write!(out, "/{}", dimension.id())?;
        }
        if let Some(version) = self.version {
            write!(out, "?mc={version}")?;
        }
        if let Some(folder) = &self.folder {
            write!(out, "{}folder={}", if self.version.is_some() { '&' } else { '?' }, folder.display())?;
        }
        Ok(())
    }
}

impl Address {
    /// Names a server in an error. A save's errors name their own files.
    pub(super) fn blame(&self, error: Error) -> Error {
        if let Self::Save(_) = self { error } else { error.within(self) }
    }

    /// The address of another dimension of a server. A save's is found as it is opened.
    pub(super) fn in_dimension(self, dimension: Option<&Dimension>) -> Result<Self> {
        match (self, dimension) {
            (Self::Gdmc(authority, _), Some(dimension)) if dimension.is_overworld() => Ok(Self::Gdmc(authority, None)),
            (Self::Gdmc(authority, _), Some(dimension)) => Ok(Self::Gdmc(authority, Some(dimension.clone()))),
            (Self::Rcon(rcon), Some(dimension)) if dimension.is_overworld() => {
                Ok(Self::Rcon(Rcon { dimension: None, ..rcon }))
            }
            (Self::Rcon(rcon), Some(dimension)) => Ok(Self::Rcon(Rcon { dimension: Some(dimension.clone()), ..rcon })),
            (own @ Self::Evocraft(_), Some(dimension)) if !dimension.is_overworld() => {
                Err(own.blame(Error::impossible(format!("Evocraft reaches only the overworld, not {dimension}"))))
            }
            (own, _) => Ok(own),
        }
    }

    /// The same for the names that one world goes by.
    pub(super) fn identity(&self) -> String {
        let spelt = match self {
            Self::Gdmc(authority, Some(dimension)) => format!("gdmc://{authority}/{dimension}"),
            Self::Rcon(rcon) => Rcon { version: None, folder: None, ..rcon.clone() }.to_string(),
            other => other.to_string(),
        };
        spelt.replace("://localhost:", "://127.0.0.1:")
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
        if scheme.eq_ignore_ascii_case("rcon") {
            return Rcon::parse(rest).map(Self::Rcon);
        }
        let (rest, path) = rest.split_once('/').map_or((rest, ""), |(rest, path)| (rest, path.trim_matches('/')));
        let is_dimension = scheme.eq_ignore_ascii_case("gdmc")
            && path.parse().is_ok_and(|it: Dimension| it.is_known() || path.contains(':'));

        let authority = |default_port: u16| match host_and_port(&rest.to_ascii_lowercase(), default_port) {
            Some(authority) if path.is_empty() || is_dimension => Ok(authority),
            _ => Err(Error::invalid(format!("`{given}` is not an address; write {scheme}://localhost:{default_port}"))),
        };

        match scheme.to_ascii_lowercase().as_str() {
            "evocraft" => authority(5001).map(Self::Evocraft),
            "gdmc" => Ok(Self::Gdmc(authority(9000)?, path.parse().ok().filter(|it: &Dimension| !it.is_overworld()))),
            _ => Err(text::unknown("protocol", scheme, ["evocraft", "gdmc", "rcon"])),
        }
    }
}

/// `host:port`, if the text is a name or an IP address, with or without a port.
fn host_and_port(text: &str, default_port: u16) -> Option<String> {
    let (host, port) = match text.rsplit_once(':') {
        Some((host, port)) if !port.ends_with(']') => (host, port.parse().ok()?),
        _ => (text, default_port),
    };

    let is_name =
        !host.is_empty() && host.chars().all(|letter| letter.is_ascii_alphanumeric() || ".-_".contains(letter));
    let bracketed = host.strip_prefix('[').and_then(|host| host.strip_suffix(']'));
    let is_v6 = bracketed.is_some_and(|host| host.parse::<std::net::Ipv6Addr>().is_ok());
    if port != 0 && (is_name || is_v6) { Some(format!("{host}:{port}")) } else { None }
}

impl fmt::Display for Address {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Evocraft(authority) => write!(out, "evocraft://{authority}"),
            Self::Gdmc(authority, None) => write!(out, "gdmc://{authority}"),
            Self::Gdmc(authority, Some(dimension)) if dimension.is_known() => {
                write!(out, "gdmc://{authority}/{dimension}")
            }
            // Without its namespace it would not be read back as a dimension.
            Self::Gdmc(authority, Some(dimension)) => write!(out, "gdmc://{authority}/{}", dimension.id()),
            Self::Rcon(rcon) => rcon.fmt(out),
            Self::Save(folder) => folder.display().fmt(out),
        }
    }
}
