//! `world`.

use std::fmt::{Debug, Display};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use serde::Serialize;
use voxwright::format::Losses;
use voxwright::site::Site;
use voxwright::voxel::{Bounds, Pos, Volume};
use voxwright::world::{Difference, PlaceOptions, Placed, Pulled, UndoOptions, Undone, World};
use voxwright::{Progress, Result, Version};

implement!(Difference: Send + Sync + Clone + Debug + PartialEq + Eq + Serialize);
const _: fn(Difference) -> Pos = |it| it.at;
const _: fn(Difference) -> String = |it| it.expected;
const _: fn(Difference) -> String = |it| it.found;

implement!(PlaceOptions: Send + Sync + Clone + Debug + Default);
const _: fn(PlaceOptions, Pos) -> PlaceOptions = PlaceOptions::at;
const _: fn(PlaceOptions, bool) -> PlaceOptions = PlaceOptions::verify;
const _: fn(PlaceOptions, bool) -> PlaceOptions = PlaceOptions::dry_run;
const _: fn(PlaceOptions, bool) -> PlaceOptions = PlaceOptions::no_undo;
const _: fn(PlaceOptions, bool) -> PlaceOptions = PlaceOptions::strict;

fn _place_options_undo_folder(it: PlaceOptions, folder: impl Into<PathBuf>) -> PlaceOptions {
    PlaceOptions::undo_folder(it, folder)
}

implement!(Placed: Send + Sync + Clone + Debug + Serialize);
const _: fn(Placed) -> Bounds = |it| it.bounds;
const _: fn(Placed) -> u64 = |it| it.blocks;
const _: fn(Placed) -> u64 = |it| it.cells;
const _: fn(Placed) -> usize = |it| it.block_entities;
const _: fn(Placed) -> usize = |it| it.entities;
const _: fn(Placed) -> Losses = |it| it.losses;
const _: fn(Placed) -> Losses = |it| it.refused;
const _: fn(Placed) -> bool = |it| it.resumed;
const _: fn(Placed) -> Option<u64> = |it| it.different;
const _: fn(Placed) -> Vec<Difference> = |it| it.differences;
const _: fn(&Volume, &mut World, &PlaceOptions, &dyn Progress) -> Result<Placed> = voxwright::world::place;

implement!(UndoOptions: Send + Sync + Clone + Debug + Default);

fn _undo_options_undo_folder(it: UndoOptions, folder: impl Into<PathBuf>) -> UndoOptions {
    UndoOptions::undo_folder(it, folder)
}

const _: fn(UndoOptions, Duration) -> UndoOptions = UndoOptions::timeout;
const _: fn(UndoOptions, bool) -> UndoOptions = UndoOptions::forget_entities;

implement!(Undone: Send + Sync + Clone + Debug + Serialize);
const _: fn(Undone) -> String = |it| it.world;
const _: fn(Undone) -> Option<Bounds> = |it| it.bounds;
const _: fn(Undone) -> u64 = |it| it.cells;
const _: fn(Option<&mut World>, &UndoOptions, &dyn Progress) -> Result<Undone> = voxwright::world::undo;

implement!(World: Send + Display + Debug);
const _: fn(&World, Option<Bounds>) -> Result<Bounds> = World::box_or_build_area;
const _: fn(&World, Option<Bounds>, &dyn Progress) -> Result<Site> = World::survey;
const _: fn(&World) -> Version = World::version;
const _: fn(&World) -> RangeInclusive<i32> = World::heights;
const _: fn(&World) -> Result<Option<Bounds>> = World::build_area;
const _: fn(&World, Pos) -> Result<Option<String>> = World::biome;
const _: fn(&World, Bounds, &dyn Progress) -> Result<Pulled> = World::read;

implement!(Pulled: Send + Sync + Clone + Debug);
const _: fn(Pulled) -> Volume = |it| it.volume;
const _: fn(Pulled) -> Losses = |it| it.losses;
const _: fn(&str) -> Result<World> = voxwright::world::open;
const _: fn(&str, Duration) -> Result<World> = voxwright::world::open_with_timeout;
const _: fn(&str, &str) -> Result<World> = voxwright::world::open_dimension;
