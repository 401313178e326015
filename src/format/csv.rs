//! A material list, `.csv`.

use crate::game::Material;
use crate::voxel::Volume;

pub(super) fn write(volume: &Volume) -> Vec<u8> {
    let mut text = String::from("item,count,stacks,shulker_boxes\r\n");
    for Material { item, count, stacks, shulker_boxes } in volume.materials() {
        text += &format!("{},{count},{stacks},{shulker_boxes}\r\n", cell(&item));
    }
    text.into_bytes()
}

/// A name from a user's file must not be read as a formula, a number or several cells.
fn cell(name: &str) -> String {
    let guard = if name.starts_with(|letter: char| letter.is_ascii_alphabetic()) { "" } else { "'" };
    let is_plain = name.chars().all(|letter| letter.is_ascii_alphanumeric() || "_:./-+".contains(letter));
    if is_plain {
        return format!("{guard}{name}");
    }

    // Some spreadsheets split at these even within quotes.
    let name = name.replace(|letter: char| letter.is_control() || letter == ';', " ");
    format!("\"{guard}{}\"", name.replace('"', "\"\""))
}
