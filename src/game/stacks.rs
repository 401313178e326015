//! How many of an item fit in one slot.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::translate::short;
use crate::base::text::pairs;

pub(crate) fn stack_size(item: &str) -> i32 {
    static SIZES: LazyLock<FxHashMap<&str, &str>> =
        LazyLock::new(|| pairs(include_str!("data/stack-sizes.tsv")).collect());
    SIZES.get(short(item)).and_then(|size| size.parse().ok()).unwrap_or(64)
}
