//! Every public item of commit 9bb4c52, with its types spelt out. There is a file for each public module, listed from
//! that commit's rustdoc, and `calls` runs what is new since release 0.1.
//!
//! Never edit these files. If one stops compiling or passing, the change that did that breaks users' code.

#![allow(clippy::type_complexity, reason = "a signature is pinned by spelling it out")]

/// Compiles only if the type has all of the traits.
macro_rules! implement {
    ($type:ty: $($bounds:tt)*) => {
        const _: () = {
            const fn check<T: ?Sized + $($bounds)*>() {}
            check::<$type>();
        };
    };
}

mod audit;
mod calls;
mod format;
mod generate;
mod grid;
mod plan;
mod root;
#[cfg(feature = "server")]
mod server;
mod site;
mod view;
mod voxel;
mod world;
