//! Tiles that are named for a colour, such as `#d04020`, and the blocks that stand in for them.

use super::colour::{Colour, colour_named};
use super::translate::DYES;
use crate::voxel::BlockState;

/// `#rrggbb`, followed by the opacity if it is not full.
pub(crate) fn spell(colour: Colour) -> String {
    let [red, green, blue, opacity] = colour;
    if opacity == u8::MAX {
        format!("#{red:02x}{green:02x}{blue:02x}")
    } else {
        format!("#{red:02x}{green:02x}{blue:02x}{opacity:02x}")
    }
}

pub(crate) fn parse(name: &str) -> Option<Colour> {
    let digits = name.strip_prefix('#').filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
    let number = u32::from_str_radix(digits, 16).ok()?;
    match digits.len() {
        6 => Some((number << 8 | 0xFF).to_be_bytes()),
        8 => Some(number.to_be_bytes()),
        _ => None,
    }
}

/// The nearest concrete or terracotta; air for a colour that is wholly clear.
pub(crate) fn block(wanted: Colour) -> BlockState {
    if wanted[3] == 0 {
        return BlockState::air();
    }
    let names = ["concrete", "terracotta"].into_iter().flat_map(|kind| DYES.map(|dye| format!("{dye}_{kind}")));
    let distance = |name: &String| -> u32 {
        colour_named(name).into_iter().zip(wanted).map(|(own, wanted)| u32::from(own.abs_diff(wanted)).pow(2)).sum()
    };
    BlockState::named(&names.min_by_key(distance).unwrap_or_default())
}
