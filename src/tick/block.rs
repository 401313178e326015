//! What the rules need to know of one block state.

use std::sync::{LazyLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use crate::game::translate::block_entity_of;
use crate::game::{Body, Cuboid, blast_resistance, falls, holds_water, support};
use crate::voxel::{BlockState, Direction};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Kind {
    // These five never answer an update.
    Air,
    Plain,
    Slime,
    RedstoneBlock,
    /// A block that is being pushed or pulled.
    Moving,
    /// It only needs its support.
    Attached,
    /// A pressure plate or the like. It gives the power that it has, which never changes.
    Sensor,
    Piston,
    Head,
    Dust,
    Torch,
    Repeater,
    Comparator,
    Observer,
    Lamp,
    Lever,
    Button,
    Door,
    /// A fence gate or a trapdoor.
    Gate,
    Bed,
    Water,
    Lava,
    Falling,
    Tnt,
}

/// What a piston does to a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Push {
    Moves,
    /// Glazed terracotta, which sticks to nothing.
    Slides,
    Breaks,
    Stays,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Block {
    pub(super) kind: Kind,
    pub(super) facing: Direction,
    /// The side that it hangs on or stands on.
    pub(super) support: Option<Direction>,
    /// Powered, lit or extended.
    pub(super) is_on: bool,
    /// A fluid's level, the power of dust or a sensor, a repeater's delay, or the ticks for which a button stays in.
    pub(super) level: u8,
    pub(super) is_sticky: bool,
    pub(super) push: Push,
    /// Whether power passes through it.
    pub(super) conducts: bool,
    /// Whether dust and repeaters can stand on it.
    pub(super) has_firm_top: bool,
    pub(super) stops_fluid: bool,
    /// Water, or a block in water.
    pub(super) is_wet: bool,
    /// Whether a comparator can read it.
    pub(super) is_gauged: bool,
    pub(super) has_tags: bool,
    pub(super) is_unsimulated: bool,
    pub(super) resistance: f32,
    pub(super) boxes: &'static [Cuboid],
}

/// Whole cubes that pass no power.
const CLEAR: &str = "glass glowstone sea_lantern leaves tnt beacon piston frosted_ice";
/// Besides what has no body, or needs a support.
const FRAGILE: &str = "leaves bed pumpkin jack_o_lantern melon shulker_box dragon_egg flower_pot skull head chorus_plant \
    chorus_flower bamboo scaffolding moss_block decorated_pot sea_pickle";
const FIXED: &str = "obsidian bedrock barrier anvil portal end_portal_frame end_gateway note_block piston_head \
    moving_piston grindstone respawn_anchor reinforced_deepslate light";
/// They have a body, but water washes them away.
const WASHED_AWAY: &str = "carpet snow repeater comparator flower_pot skull head end_rod lily_pad cocoa chorus_plant \
    chorus_flower";
/// They have none, but stop water.
const WATERTIGHT: &str =
    "sign banner pressure_plate sugar_cane portal end_gateway structure_void fence_gate moving_piston";
const SENSORS: &str = "pressure_plate daylight_detector tripwire_hook detector_rail trapped_chest";
const GAUGED: &str = "chest furnace smoker barrel hopper dispenser dropper shulker_box brewing_stand cake cauldron \
    composter end_portal_frame";
/// They would act in the game, and do not here.
const UNSIMULATED: &str = "dispenser dropper hopper note_block powered_rail activator_rail tripwire fire command_block \
    sponge crafter target sculk_sensor copper_bulb honey_block lightning_rod";

/// Whether a name ends in one of these words.
fn is_among(name: &str, words: &str) -> bool {
    let is_whole_word = |rest: &str| rest.is_empty() || rest.ends_with('_');
    words.split_ascii_whitespace().any(|word| name.strip_suffix(word).is_some_and(is_whole_word))
}

pub(crate) fn is_unsimulated(state: &BlockState) -> bool {
    is_among(state.short_name(), UNSIMULATED) || is_among(state.short_name(), SENSORS)
}

/// Whether it may move, flow or carry power in a world that runs.
#[cfg(feature = "server")]
pub(crate) fn is_mechanism(state: &BlockState) -> bool {
    use Kind::*;
    matches!(kind_of(state), Piston | Dust | Torch | Repeater | Comparator | Observer | Water | Lava | Falling | Tnt)
}

/// Whether it falls or flows.
pub(crate) fn comes_down(state: &BlockState) -> bool {
    matches!(kind_of(state), Kind::Water | Kind::Lava | Kind::Falling | Kind::Tnt)
}

fn kind_of(state: &BlockState) -> Kind {
    match state.short_name() {
        _ if state.is_air() => Kind::Air,
        name if name.contains(':') => Kind::Plain,
        "slime_block" => Kind::Slime,
        "redstone_block" => Kind::RedstoneBlock,
        "piston" | "sticky_piston" => Kind::Piston,
        "piston_head" => Kind::Head,
        "moving_piston" => Kind::Moving,
        "redstone_wire" => Kind::Dust,
        "redstone_torch" | "redstone_wall_torch" => Kind::Torch,
        "repeater" => Kind::Repeater,
        "comparator" => Kind::Comparator,
        "observer" => Kind::Observer,
        "redstone_lamp" => Kind::Lamp,
        "lever" => Kind::Lever,
        "water" => Kind::Water,
        "lava" => Kind::Lava,
        "tnt" => Kind::Tnt,
        name if name.ends_with("_button") => Kind::Button,
        name if name.ends_with("_door") => Kind::Door,
        name if name.ends_with("_trapdoor") || name.ends_with("_fence_gate") => Kind::Gate,
        name if name.ends_with("_bed") => Kind::Bed,
        name if is_among(name, SENSORS) => Kind::Sensor,
        _ if falls(state) => Kind::Falling,
        _ if support(state).is_some() => Kind::Attached,
        _ => Kind::Plain,
    }
}

fn push_of(state: &BlockState, kind: Kind, body: Body) -> Push {
    let name = state.short_name();
    if kind == Kind::Air || is_among(name, "carpet rail") {
        Push::Moves
    } else if is_among(name, FIXED) || (kind == Kind::Piston && state.has("extended", "true")) {
        Push::Stays
    } else if name.ends_with("glazed_terracotta") {
        Push::Slides
    } else if is_among(name, FRAGILE) || name.starts_with("potted_") || kind == Kind::Comparator {
        Push::Breaks
    } else if block_entity_of(state).is_some() {
        Push::Stays
    } else if support(state).is_some() || (body.boxes.is_empty() && kind != Kind::Gate) {
        Push::Breaks
    } else {
        Push::Moves
    }
}

fn level_of(state: &BlockState, kind: Kind) -> u8 {
    let number = |key: &str| state.property(key).and_then(|value| value.parse::<u8>().ok());
    match kind {
        Kind::Water | Kind::Lava => number("level").unwrap_or(0).min(15),
        Kind::Sensor if state.has("powered", "true") => 15,
        Kind::Dust | Kind::Sensor => number("power").unwrap_or(0).min(15),
        Kind::Repeater => 2 * number("delay").unwrap_or(1).clamp(1, 4),
        Kind::Button if state.short_name().ends_with("stone_button") => 20,
        Kind::Button => 30,
        _ => 0,
    }
}

impl Block {
    /// Adds the states of a palette that `known` does not have yet.
    pub(super) fn learn(known: &mut Vec<Self>, palette: &[BlockState]) {
        /// More than the game has. Only mods' blocks could fill it.
        const MOST_REMEMBERED: usize = 1 << 16;
        // A small machine takes less time to run than its blocks take to work out.
        static REMEMBERED: LazyLock<RwLock<FxHashMap<BlockState, Block>>> = LazyLock::new(RwLock::default);

        for state in &palette[known.len()..] {
            let remembered = REMEMBERED.read().unwrap_or_else(PoisonError::into_inner).get(state).copied();
            let block = remembered.unwrap_or_else(|| Self::of(state));
            if remembered.is_none() {
                let mut all = REMEMBERED.write().unwrap_or_else(PoisonError::into_inner);
                if all.len() < MOST_REMEMBERED {
                    all.insert(state.clone(), block);
                }
            }
            known.push(block);
        }
    }

    fn of(state: &BlockState) -> Self {
        let name = state.short_name();
        let kind = kind_of(state);
        let body = Body::of(state);

        let is_clear = is_among(name, CLEAR) || name == "ice";
        let is_cube = body.is_full_cube() || matches!(name, "soul_sand" | "mud");
        let is_source = matches!(kind, Kind::RedstoneBlock | Kind::Observer);
        let is_washed_away = is_among(name, WASHED_AWAY) || name.starts_with("potted_");
        let is_fluid = matches!(kind, Kind::Water | Kind::Lava);
        let is_on = match kind {
            Kind::Piston => state.has("extended", "true"),
            Kind::Torch => !state.has("lit", "false"),
            Kind::Lamp => state.has("lit", "true"),
            _ => state.has("powered", "true"),
        };
        let has_firm_top = match kind {
            Kind::Piston | Kind::Head => body.covers(Direction::Up),
            Kind::Gate => false,
            _ => name == "hopper" || (!is_clear && (is_cube || body.covers(Direction::Up))),
        };
        let stops_fluid = (!body.boxes.is_empty() && !is_washed_away)
            || is_among(name, WATERTIGHT)
            || kind == Kind::Head
            || (holds_water(state) && !is_fluid);

        Self {
            kind,
            facing: state.facing().unwrap_or(if kind == Kind::Observer { Direction::South } else { Direction::North }),
            support: if kind == Kind::Plain { None } else { support(state) },
            is_on,
            level: level_of(state, kind),
            is_sticky: name == "sticky_piston" || state.has("type", "sticky"),
            push: push_of(state, kind, body),
            conducts: is_cube && !is_clear && !is_source,
            has_firm_top,
            stops_fluid,
            is_wet: holds_water(state),
            is_gauged: is_among(name, GAUGED) && name != "ender_chest",
            has_tags: block_entity_of(state).is_some() || name.contains(':'),
            is_unsimulated: is_unsimulated(state),
            resistance: blast_resistance(state),
            boxes: body.boxes,
        }
    }

    #[inline]
    pub(super) fn is_inert(&self) -> bool {
        matches!(self.kind, Kind::Air | Kind::Plain | Kind::Slime | Kind::RedstoneBlock | Kind::Moving)
    }

    pub(super) fn is_fluid(&self) -> bool {
        matches!(self.kind, Kind::Water | Kind::Lava)
    }

    pub(super) fn is_diode(&self) -> bool {
        matches!(self.kind, Kind::Repeater | Kind::Comparator)
    }

    /// Whether it is a kind of block that gives power, on or not.
    pub(super) fn is_source(&self) -> bool {
        use Kind::*;
        matches!(self.kind, RedstoneBlock | Dust | Torch | Repeater | Comparator | Observer | Lever | Button | Sensor)
    }
}
