//! `format`.

use std::fmt::{Debug, Display};
use std::path::Path;
use std::str::FromStr;

use serde::Serialize;
use voxwright::format::{Format, Loaded, Loss, Losses, WriteOptions};
use voxwright::voxel::Volume;
use voxwright::{Error, Result, Version};

implement!(Format: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + FromStr<Err = Error> + Display);
const _: [Format; 12] = [
    Format::Schem,
    Format::SchemV2,
    Format::SchemV3,
    Format::Litematic,
    Format::Structure,
    Format::Legacy,
    Format::McStructure,
    Format::Vox,
    Format::Glb,
    Format::Datapack,
    Format::Save,
    Format::Snbt,
];

implement!(Loss<'static>: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Serialize);
const _: fn(Loss<'static>) -> &'static str = |it| it.what;
const _: fn(Loss<'static>) -> Option<&'static str> = |it| it.became;
const _: fn(Loss<'static>) -> u64 = |it| it.count;

implement!(Losses: Send + Sync + Clone + Debug + Default + PartialEq + Eq + Display + Serialize);
const _: fn(&Losses) -> bool = Losses::is_empty;

fn _losses_iter(it: &Losses) -> impl Iterator<Item = Loss<'_>> {
    Losses::iter(it)
}

implement!(Loaded: Send + Sync + Clone + Debug);
const _: fn(Loaded) -> Volume = |it| it.volume;
const _: fn(Loaded) -> Format = |it| it.format;
const _: fn(Loaded) -> Option<i32> = |it| it.revision;
const _: fn(Loaded) -> Losses = |it| it.losses;

implement!(WriteOptions: Send + Sync + Clone + Copy + Debug + Default);
const _: fn(WriteOptions, Version) -> WriteOptions = WriteOptions::version;
const _: fn(WriteOptions, Format) -> WriteOptions = WriteOptions::format;
const _: fn(WriteOptions, bool) -> WriteOptions = WriteOptions::strict;

fn _read(path: impl AsRef<Path>) -> Result<Volume> {
    voxwright::format::read(path)
}

fn _load(path: impl AsRef<Path>) -> Result<Loaded> {
    voxwright::format::load(path)
}

const _: fn(&[u8]) -> Result<Loaded> = voxwright::format::decode;

fn _write(volume: &Volume, path: impl AsRef<Path>, options: &WriteOptions) -> Result<Losses> {
    voxwright::format::write(volume, path, options)
}

const _: fn(&Volume, Format, &WriteOptions) -> Result<(Vec<u8>, Losses)> = voxwright::format::encode;
