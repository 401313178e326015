//! Plots for buildings. A `proposal` is a building in search of one, and `fit` says whether the ground takes it.
//! `frontage` cuts plots along the streets, where the maps ask for houses. `apart` sites those that choose their
//! ground first, and leads a way there.

pub(super) mod apart;
pub(super) mod fit;
pub(super) mod frontage;
pub(super) mod proposal;
