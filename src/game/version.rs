//! The Java Edition releases that the block tables cover.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use crate::base::text::pairs;
use crate::base::{Error, Result};
use crate::voxel::Volume;

/// A Java Edition release, such as 1.21.11. Later releases compare greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version {
    data_version: i32,
    name: &'static str,
}

static RELEASES: LazyLock<Vec<Version>> = LazyLock::new(|| {
    let rows = pairs(include_str!("data/versions.tsv"));
    rows.filter_map(|(name, number)| Some(Version { data_version: number.parse().ok()?, name })).collect()
});

impl Version {
    /// The last release with numbered blocks, and the one that Evocraft runs on.
    pub(crate) const LEGACY: Self = Self { data_version: 1343, name: "1.12.2" };
    /// The release that the embedded server speaks.
    #[cfg(any(test, feature = "server"))]
    pub(crate) const SERVER: Self = Self { data_version: 3465, name: "1.20.1" };
    /// The release that builds are made in, and written for unless another is chosen.
    pub(crate) const DEFAULT: Self = Self { data_version: 4671, name: "1.21.11" };

    /// Every release, oldest first.
    pub(crate) fn all() -> &'static [Self] {
        &RELEASES
    }

    pub(crate) fn newest() -> Self {
        Self::of(i32::MAX)
    }

    /// The last release at or before a data version; 1.12.2 for anything older.
    pub(crate) fn of(data_version: i32) -> Self {
        RELEASES.iter().rfind(|release| release.data_version <= data_version).copied().unwrap_or(Self::LEGACY)
    }

    /// The release that a data version is, or that a snapshot leads up to; the newest for anything later.
    pub(crate) fn following(data_version: i32) -> Self {
        RELEASES.iter().find(|release| release.data_version >= data_version).copied().unwrap_or_else(Self::newest)
    }

    /// The format that a data pack for a data version states.
    pub(crate) fn pack_format(data_version: i32) -> u32 {
        let rows = pairs(include_str!("data/pack-formats.tsv"));
        let mut reached = rows.filter(|(first, _)| first.parse().is_ok_and(|first: i32| first <= data_version));
        reached.next_back().and_then(|(_, format)| format.parse().ok()).unwrap_or(0)
    }

    /// Fails for a data version beyond our tables, whose data may have changed shape in ways that we cannot know.
    pub(crate) fn check_known(data_version: i32) -> Result<()> {
        let newest = Self::newest();
        if data_version <= newest.data_version {
            return Ok(());
        }
        Err(Error::impossible(format!(
            "data version {data_version} is newer than Minecraft {newest} ({}), the last that this voxwright knows",
            newest.data_version
        )))
    }

    /// The number that files of this release carry.
    pub const fn data_version(self) -> i32 {
        self.data_version
    }
}

impl Default for Version {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Volume {
    /// The release that the blocks belong to: the last one at or before the data version.
    pub fn version(&self) -> Version {
        Version::of(self.data_version)
    }
}

/// An empty volume for the default release.
impl Default for Volume {
    fn default() -> Self {
        Self::new(Version::DEFAULT.data_version())
    }
}

impl FromStr for Version {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim();
        let spellings = [name, name.trim_end_matches(".0")];
        if let Some(release) = RELEASES.iter().find(|release| spellings.contains(&release.name)) {
            return Ok(*release);
        }
        Err(Error::invalid(format!(
            "unknown Minecraft version `{name}`; give a Java release from {} to {}",
            Self::LEGACY,
            Self::newest()
        )))
    }
}

impl fmt::Display for Version {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name)
    }
}
