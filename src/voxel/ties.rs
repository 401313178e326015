//! What ties a volume to the world around it. No file keeps this.

/// A dimension of a world, at whose coordinates a volume lies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Home {
    /// With its namespace.
    pub(crate) dimension: String,
    /// Of the release that the world runs.
    pub(crate) data_version: i32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ties {
    /// Where it was read. It stays while the volume is not moved.
    pub(crate) home: Option<Home>,
    /// Whether it was made to fit the ground where it lies. A mere copy is there to be put elsewhere.
    pub(crate) is_fitted: bool,
    /// Whether its unset cells stand for a world that must stay, and not just for the space around a build.
    pub(crate) spares_the_world: bool,
}

impl Ties {
    /// The place that it was made to fit, if that is in a world.
    pub(crate) fn fitted_to(&self) -> Option<&Home> {
        if self.is_fitted { self.home.as_ref() } else { None }
    }
}
