//! What holds a block in place.

use super::Body;
use super::body::current_name;
use crate::voxel::{BlockState, Direction};

fn ends_with_any(name: &str, endings: &str) -> bool {
    let is_whole_word = |rest: &str| rest.is_empty() || rest.ends_with('_');
    endings.split_ascii_whitespace().any(|ending| name.strip_suffix(ending).is_some_and(is_whole_word))
}

/// Plants that need soil beneath them.
const ROOTED: &str = "sapling short_grass tall_grass fern dandelion poppy orchid allium bluet tulip daisy cornflower \
    valley rose torchflower sunflower lilac peony bush azalea petals wildflowers eyeblossom pitcher_plant";
const CROPS: &str = "wheat carrots potatoes beetroots melon_stem pumpkin_stem crop";
const STANDING: &str = "torch door sign banner carpet pressure_plate rail snow redstone_wire repeater comparator \
    cactus sugar_cane dry_grass mushroom fungus seagrass kelp kelp_plant lily_pad candle cake nether_wart litter";

/// The side on which lies the block that this one hangs on or stands on. Without it, it drops.
pub(crate) fn support(state: &BlockState) -> Option<Direction> {
    let name = current_name(state);
    let behind = state.facing().map(Direction::opposite);
    match name {
        _ if name.starts_with("potted_") || name.ends_with("wall_hanging_sign") || name == "grindstone" => None,
        _ if ends_with_any(name, "wall_torch wall_sign wall_banner wall_fan ladder hook bud cluster") => behind,
        _ if ends_with_any(name, "button lever bell") => {
            match state.property("face").or(state.property("attachment")) {
                Some("floor") => Some(Direction::Down),
                Some("ceiling") => Some(Direction::Up),
                _ if name == "bell" => state.facing(),
                _ => behind,
            }
        }
        "cocoa" => state.facing(),
        _ if state.has("hanging", "true") || ends_with_any(name, "hanging_sign hanging_roots blossom") => {
            Some(Direction::Up)
        }
        "sea_lantern" | "jack_o_lantern" => None,
        _ if [ROOTED, CROPS, STANDING, "lantern"].iter().any(|list| ends_with_any(name, list)) => Some(Direction::Down),
        _ => None,
    }
}

/// Whether `state` stays where it is, with `base` on the side that [`support`] gives.
pub(crate) fn holds(base: &BlockState, state: &BlockState) -> bool {
    let Some(side) = support(state) else { return true };
    let name = current_name(state);
    let ground = current_name(base);
    let body = Body::of(base);
    let is_soil =
        ends_with_any(ground, "dirt grass_block podzol mycelium farmland moss_block mud muddy_mangrove_roots");
    let is_sand = ends_with_any(ground, "sand");
    match name {
        _ if state.has("half", "upper") => ground == name,
        "dead_bush" | "short_dry_grass" | "tall_dry_grass" => is_soil || is_sand || ground.ends_with("terracotta"),
        _ if ends_with_any(name, ROOTED) => is_soil,
        _ if ends_with_any(name, CROPS) => ground == "farmland",
        "cactus" => is_sand || ground == name,
        "sugar_cane" => is_soil || is_sand || ground == name,
        "lily_pad" => matches!(ground, "water" | "ice"),
        "kelp" | "kelp_plant" => ground == "kelp_plant" || body.covers(Direction::Up),
        _ if name.ends_with("carpet") => !base.is_air(),
        _ if ends_with_any(name, "sign banner cake") => !body.boxes.is_empty() || ends_with_any(ground, "sign banner"),
        // These need only the middle of the face, so a fence post or a chain will do.
        _ if matches!(side, Direction::Up | Direction::Down)
            && ends_with_any(name, "torch lantern candle pressure_plate bell") =>
        {
            // Stairs make up the middle from several boxes, so each quarter of it is looked for.
            let bears = |(x, z): (i8, i8)| {
                body.boxes.iter().any(|&[x0, y0, z0, x1, y1, z1]| {
                    let touches = if side == Direction::Down { y1 >= 16 } else { y0 <= 0 };
                    touches && (x0..x1).contains(&x) && (z0..z1).contains(&z)
                })
            };
            !ground.ends_with("_leaves") && [(7, 7), (7, 8), (8, 7), (8, 8)].into_iter().all(bears)
        }
        _ => body.covers(side.opposite()),
    }
}

/// Whether it falls when nothing is beneath it.
pub(crate) fn falls(state: &BlockState) -> bool {
    let name = state.short_name();
    name != "soul_sand" && ends_with_any(name, "sand gravel concrete_powder anvil dragon_egg")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_need_the_right_base() {
        for (base, state, held) in [
            ("oak_fence", "lantern", true),
            ("oak_slab[type=bottom]", "lantern", false),
            ("oak_slab[type=bottom]", "lantern[hanging=true]", true),
            ("oak_stairs[half=top]", "lantern", true),
            ("oak_stairs[half=bottom]", "lantern", false),
            ("stone", "poppy", false),
            ("dirt", "wheat", false),
            ("glass_pane", "wall_torch[facing=east]", false),
            ("dirt_path", "oak_door[half=lower]", false),
            ("air", "oak_trapdoor", true),
        ] {
            assert_eq!(holds(&base.parse().unwrap(), &state.parse().unwrap()), held, "{state} on {base}");
        }
    }
}
