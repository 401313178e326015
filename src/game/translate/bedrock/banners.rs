//! A banner's patterns, on a block or on an item.

use crate::game::translate::{DYES, Losses, banner_codes, dye_number, full, short};
use crate::voxel::{Compound, Fields, Tag, compound};

fn converted(layers: &[Compound], losses: &mut Losses, convert: impl Fn(&Compound) -> Option<Compound>) -> Tag {
    let kept: Vec<Compound> = layers.iter().filter_map(convert).collect();
    losses.dropped("banner patterns", (layers.len() - kept.len()) as u64);
    Tag::from_iter(kept)
}

/// Bedrock counts a banner's colours from black.
pub(super) fn patterns_from_java(layers: &[Compound], losses: &mut Losses) -> Tag {
    converted(layers, losses, |layer| {
        let (code, _) = banner_codes().find(|(_, name)| Some(*name) == layer.text("pattern").map(short))?;
        let dye = dye_number(layer.text("color")?)?;
        Some(compound! { "Pattern" => code, "Color" => 15 - dye })
    })
}

pub(super) fn patterns_to_java(layers: &[Compound], losses: &mut Losses) -> Tag {
    converted(layers, losses, |layer| {
        let (_, name) = banner_codes().find(|(code, _)| Some(*code) == layer.text("Pattern"))?;
        Some(compound! { "pattern" => full(name), "color" => DYES[15 - layer.int("Color")? as usize % 16] })
    })
}
