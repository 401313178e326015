//! Turns plans into blocks.

pub(crate) mod level;
