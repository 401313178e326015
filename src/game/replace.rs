//! Putting one block, or one family of blocks, in the place of another.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use super::translate::{DYES, block_entity_of};
use super::{Blocks, Version};
use crate::base::{Error, Result};
use crate::voxel::{BlockState, Volume};

/// What may stand before a family's name.
const PREFIXES: [&str; 3] = ["", "stripped_", "potted_"];
/// What follows the name of a wood or a stone. Those on one line are spellings of the same part.
const PARTS: [&[&str]; 19] = [
    &["_planks", "s", "", "_block"],
    &["_log", "_stem", "_block"],
    &["_wood", "_hyphae", "_block"],
    &["_leaves"],
    &["_sapling", "_propagule", "_fungus"],
    &["_stairs"],
    &["_slab"],
    &["_wall"],
    &["_fence"],
    &["_fence_gate"],
    &["_door"],
    &["_trapdoor"],
    &["_button"],
    &["_pressure_plate"],
    &["_sign"],
    &["_wall_sign"],
    &["_hanging_sign"],
    &["_wall_hanging_sign"],
    &["_shelf"],
];
/// What follows the name of a colour.
const DYED_PARTS: &str = "_wool _carpet _bed _banner _wall_banner _candle _candle_cake _concrete _concrete_powder \
    _terracotta _glazed_terracotta _stained_glass _stained_glass_pane _shulker_box";

/// `FROM=TO`: a block such as `oak_stairs[half=top]=stone_stairs`, or a family such as `oak=cherry` or `red=blue`.
/// A name that is also a block's stands for its family when it ends in `*`.
///
/// ```
/// use voxwright::voxel::{Pos, Volume};
///
/// let mut steps = Volume::default();
/// steps.set(Pos::default(), &"oak_stairs[facing=east]".parse()?);
/// steps.apply(&["oak=cherry".parse()?])?;
/// let block = steps.get(Pos::default()).unwrap();
/// assert_eq!((block.name(), block.property("facing")), ("minecraft:cherry_stairs", Some("east")));
/// # Ok::<(), voxwright::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Replacement {
    from: BlockState,
    to: BlockState,
    is_starred: bool,
}

/// What [`Volume::apply`] did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Replaced {
    /// How many cells each replacement changed, in the order given.
    pub cells: Vec<u64>,
    /// The members of a family that stayed, because the other family has no such block.
    pub unmatched: BTreeSet<String>,
}

impl FromStr for Replacement {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        // Properties have an `=` too.
        let after_properties = match (text.find('['), text.find('=')) {
            (Some(open), Some(equals)) if open < equals => text.find(']').unwrap_or(0),
            _ => 0,
        };
        let Some(equals) = text[after_properties..].find('=') else {
            return Err(Error::invalid("write it as FROM=TO, such as oak=cherry or stone=deepslate"));
        };

        let (from, to) = (&text[..after_properties + equals], &text[after_properties + equals + 1..]);
        let side = |text: &str| text.replace("_*", "").replace('*', "").parse();
        Ok(Self { from: side(from)?, to: side(to)?, is_starred: text.contains('*') })
    }
}

impl fmt::Display for Replacement {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let star = if self.is_starred { "*" } else { "" };
        let [from, to] = [&self.from, &self.to].map(|side| side.as_str().trim_start_matches("minecraft:"));
        write!(out, "{from}{star}={to}{star}")
    }
}

/// A block that a replacement takes away, and what it puts there.
struct Swap {
    from: BlockState,
    /// `None` if the other family lacks the part.
    to: Option<BlockState>,
}

fn is_modded(name: &str) -> bool {
    name.contains(':')
}

/// The name of a family's member. A prefix goes after a mod's namespace.
fn member(family: &str, prefix: &str, part: &str) -> String {
    match family.split_once(':') {
        Some((namespace, name)) => format!("{namespace}:{prefix}{name}{part}"),
        None => format!("{prefix}{family}{part}"),
    }
}

impl Replacement {
    fn swaps(&self, blocks: Blocks) -> Result<Vec<Swap>> {
        let is_family = |side: &BlockState| {
            let name = side.short_name();
            !is_modded(name) && blocks.get(name).is_none() && has_members(name, blocks)
        };
        if self.is_starred || is_family(&self.from) || is_family(&self.to) {
            return self.family_swaps(blocks);
        }

        for side in [&self.from, &self.to] {
            blocks.parse(side.as_str())?;
        }
        Ok(vec![Swap { from: self.from.clone(), to: Some(self.to.clone()) }])
    }

    fn family_swaps(&self, blocks: Blocks) -> Result<Vec<Swap>> {
        let (from, to) = (self.from.short_name(), self.to.short_name());
        for family in [from, to] {
            if !is_modded(family) && !has_members(family, blocks) {
                return Err(Error::invalid(format!(
                    "`{family}` is no family of blocks in {}, as oak, stone_brick and red are",
                    blocks.0
                )));
            }
        }

        let mut swaps = Vec::new();
        for prefix in PREFIXES {
            for spellings in parts_of(from) {
                let known = |family: &str| {
                    let mut names = spellings.iter().map(|part| member(family, prefix, part));
                    names.find(|name| blocks.get(name).is_some())
                };
                for part in &spellings {
                    // Nothing is known of a mod's names, so each spelling is taken as it comes.
                    let old = member(from, prefix, part);
                    if !is_modded(from) && known(from).as_ref() != Some(&old) {
                        continue;
                    }
                    let new = if is_modded(to) { Some(member(to, prefix, part)) } else { known(to) };
                    swaps.push(Swap { from: self.from.renamed(&old), to: new.map(|name| self.to.renamed(&name)) });
                }
            }
        }
        Ok(swaps)
    }
}

fn parts_of(family: &str) -> Vec<Vec<&'static str>> {
    if DYES.contains(&family) {
        return DYED_PARTS.split(' ').map(|part| vec![part]).collect();
    }
    PARTS.iter().map(|spellings| spellings.to_vec()).collect()
}

/// A name with only a plural, such as `oak_plank`, is a slip and not a family.
fn has_members(family: &str, blocks: Blocks) -> bool {
    let mut parts = parts_of(family).into_iter().flatten().filter(|part| part.starts_with('_'));
    parts.any(|part| blocks.get(&member(family, "", part)).is_some())
}

impl Swap {
    fn takes(&self, state: &BlockState) -> bool {
        state.name() == self.from.name() && self.from.properties().all(|(key, value)| state.has(key, value))
    }
}

/// The block `to`, with those properties of `old` that it has and that `to` does not set.
fn restyled(old: &BlockState, to: &BlockState, blocks: Blocks) -> BlockState {
    let merged = BlockState::from_parts(to.name(), old.properties().chain(to.properties()));
    match blocks.get(to.short_name()) {
        Some(definition) => definition.nearest(&merged),
        None => merged,
    }
}

impl Volume {
    /// Makes the replacements all at once, so that two can swap blocks; the first that fits a block counts. States
    /// stay as far as the new block has them, and so does a block entity of the same kind, such as a sign's text.
    pub fn apply(&mut self, replacements: &[Replacement]) -> Result<Replaced> {
        let blocks = Blocks(Version::following(self.data_version));
        let mut swaps = Vec::new();
        for (index, replacement) in replacements.iter().enumerate() {
            let own = replacement.swaps(blocks).map_err(|error| error.within(replacement))?;
            swaps.extend(own.into_iter().map(|swap| (index, swap)));
        }

        let mut replaced = Replaced { cells: vec![0; replacements.len()], unmatched: BTreeSet::new() };
        let mut change = |state: &BlockState, count: u64| {
            let Some((index, swap)) = swaps.iter().find(|(_, swap)| swap.takes(state)) else { return state.clone() };
            let Some(to) = &swap.to else {
                replaced.unmatched.insert(state.short_name().to_owned());
                return state.clone();
            };
            replaced.cells[*index] += count;
            restyled(state, to, blocks)
        };

        let before = self.packed();
        self.map_counted(&mut change);
        for palette in &mut self.palettes {
            palette.map_states(|state| change(state, 0));
        }
        self.drop_what_was_replaced(&before);
        Ok(replaced)
    }

    /// Removes the block entities and ticks that the new blocks cannot have.
    fn drop_what_was_replaced(&mut self, before: &Volume) {
        for &pos in before.block_entities.keys() {
            let (Some(old), Some(new)) = (before.get(pos), self.get(pos)) else { continue };
            let is_of_a_kind = block_entity_of(old).is_some() && block_entity_of(old) == block_entity_of(new);
            if old.name() != new.name() && !is_of_a_kind {
                self.block_entities.remove(&pos);
            }
        }

        let mut ticks = std::mem::take(&mut self.ticks);
        ticks.retain(|tick| before.get(tick.pos).map(BlockState::name) == self.get(tick.pos).map(BlockState::name));
        self.ticks = ticks;
    }
}
