//! Plots for buildings. A `proposal` is a building in search of one, and `fit` says whether the ground takes it.
//! `frontage` cuts plots along the streets, where the maps ask for houses. `apart` sites those that choose their
//! ground first, and leads a way there; `grounds` says which ground each would choose, and `waterworks` lays
//! the bridge or the mole that one may need.

pub(super) mod apart;
pub(super) mod fit;
pub(super) mod frontage;
pub(super) mod grounds;
pub(super) mod proposal;
mod waterworks;
