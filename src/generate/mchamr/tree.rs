//! A recipe and all that it refers to, read and checked before anything is generated.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;

use super::{Filling, Part};
use crate::base::source::Source;
use crate::base::{Result, text};
use crate::game::Blocks;
use crate::generate::{Generator, Layout, Recipe, Request, Size, StreetGrid, hwfc, learned, read_blocks};
use crate::grid::Cell;
use crate::voxel::{Bounds, Pos, Volume};

/// Reading and filling a tree are recursive, so its depth bounds the stack.
const DEEPEST: usize = 64;

/// Library users' own generators, by the names that recipes give them.
pub(crate) type Generators = BTreeMap<String, Arc<dyn Generator>>;

/// The most tiles in one generator's map.
const MOST_TILES: usize = 1 << 24;
/// The most recipes in one tree, which bounds the time to read it.
const MOST_NODES: usize = 1000;

#[derive(Deserialize)]
#[serde(untagged, expecting = "true, false, or the largest box in tiles, such as \"2x2\"")]
enum SizeOrSwitch {
    Switch(bool),
    Size(Size),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SlotKeys {
    recipe: Option<String>,
    part: Option<Part>,
    schematic: Option<String>,
    block: Option<Filling>,
    #[serde(default)]
    set: toml::Table,
    coalesce: Option<SizeOrSwitch>,
    /// `false` leaves the part out.
    reserve: Option<SizeOrSwitch>,
    lined_with: Option<Part>,
}

/// The `[settlement]` table.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Settlement {
    /// Leave the corners of the site wild, behind an uneven edge.
    pub(crate) ragged: bool,
    /// The part that is scattered just outside that edge.
    pub(crate) outskirts: Option<String>,
    pub(crate) name: Option<String>,
    /// Schematics that stand in for some of the houses.
    pub(crate) buildings: Vec<String>,
    /// Files that add kinds of building, rooms and furniture.
    pub(crate) catalogue: Vec<String>,
    /// The recipe of the villages around it, where the site is large enough for a region.
    pub(crate) villages: Option<String>,
    /// `false` leaves the generator's map as it is, and builds only what its own roads reach.
    pub(crate) repair: Option<bool>,
    /// The map is somebody's drawing. It fills the site, and gets no main roads and no reserved tiles.
    pub(crate) as_drawn: bool,
    /// A crypt under the cathedral.
    pub(crate) crypt: bool,
    /// A tower with a maze in it.
    pub(crate) maze_tower: bool,
}

pub(crate) enum Fill {
    Node(Box<Node>),
    Part(Part),
    Schematic(Arc<Volume>),
    Tile(Option<Arc<Filling>>),
}

/// What fills one type of tile.
pub(crate) struct Slot {
    pub(crate) fill: Fill,
    /// The largest box that its tiles merge into.
    pub(crate) cap: Cell,
    /// Tiles set aside for it at the centre, before the generator runs.
    pub(crate) reserve: Option<Size>,
    /// For a road: what stands on the rest of its tile.
    pub(crate) lined_with: Option<Part>,
}

pub(crate) struct Node {
    pub(crate) recipe: Arc<Recipe>,
    pub(crate) settlement: Settlement,
    /// The level builder that makes this node's blocks, for mazes and dungeons.
    pub(crate) builder: Option<String>,
    /// The size when none is given.
    pub(crate) size: Option<Size>,
    /// The blocks in one tile.
    pub(crate) tile: Cell,
    pub(crate) slots: BTreeMap<String, Slot>,
    /// The recipe that `settlement.villages` names.
    pub(crate) villages: Option<Box<Node>>,
    /// The solver behind `generator`, if it is HWFC, whose top level may be drawn for the ground.
    pub(crate) hierarchy: Option<Arc<hwfc::Hwfc>>,
    generator: Arc<dyn Generator>,
}

impl Node {
    pub(crate) fn load(recipe: &Recipe, generators: &Generators) -> Result<Self> {
        Loader { generators, ancestors: Vec::new(), count: 0 }.node(recipe)
    }

    /// Whether anything in this tree fits itself to the ground.
    pub(crate) fn is_settlement(&self) -> bool {
        self.slots.values().any(|slot| match &slot.fill {
            Fill::Node(node) => node.is_settlement(),
            fill => matches!(fill, Fill::Part(part) if *part != Part::Nothing),
        })
    }

    /// Whether anything in this tree asks for houses.
    pub(crate) fn has_houses(&self) -> bool {
        self.slots.values().any(|slot| match &slot.fill {
            Fill::Node(node) => node.has_houses(),
            fill => matches!(fill, Fill::Part(Part::House)) || slot.lined_with == Some(Part::House),
        })
    }

    /// The tiles that a box of blocks is cut into. A recipe whose size has no height is one layer.
    pub(crate) fn tiles_in(&self, blocks: Cell) -> Cell {
        let [x, y, z] = std::array::from_fn(|axis| (blocks[axis] / self.tile[axis]).max(1));
        [x, if self.size.is_some_and(|size| size.y.is_none()) { 1 } else { y }, z]
    }

    /// Runs the generator, and checks its answer and the names in `[parts]`.
    pub(crate) fn generate(&self, request: &Request) -> Result<Layout> {
        let [x, y, z] = request.size;
        if x.saturating_mul(y).saturating_mul(z) > MOST_TILES {
            return Err(self.recipe.error(format!("{:?} tiles is more than the limit of {MOST_TILES}", request.size)));
        }
        request.progress.check()?;
        let layout = self.generator.generate(&Request { recipe: Some(&self.recipe), ..request.clone() })?;

        let is_known = |tile: &u8| usize::from(*tile) < layout.legend.len();
        if self.builder.is_none() && (layout.grid.size() != request.size || !layout.grid.cells().iter().all(is_known)) {
            let fault = "the generator's map has the wrong size, or a tile that is not in its legend";
            return Err(self.recipe.error(fault));
        }

        for (name, slot) in &self.slots {
            let is_added_by_the_planner = slot.reserve.is_some() || self.settlement.outskirts.as_ref() == Some(name);
            if layout.tile(name).is_none() && !is_added_by_the_planner {
                let tiles = layout.legend.iter().map(|kind| kind.name.as_str());
                return Err(self.recipe.error(format!("in [parts]: {}", text::unknown("tile", name, tiles))));
            }
        }
        Ok(layout)
    }
}

/// The blocks of the tiles from `first` to `last`, when `tiles` share `blocks` evenly.
pub(crate) fn blocks_of(blocks: Bounds, tiles: Cell, [first, last]: [Cell; 2]) -> Bounds {
    let size: [i32; 3] = blocks.size().into();
    let edge = |cell: Cell, past: usize| {
        Pos::from(std::array::from_fn(|axis| ((cell[axis] + past) * size[axis] as usize / tiles[axis]) as i32))
    };
    Bounds::new(blocks.min + edge(first, 0), blocks.min + edge(last, 1) - Pos::new(1, 1, 1))
}

pub(crate) fn cell_of(size: Pos) -> Cell {
    <[i32; 3]>::from(size).map(|side| side as usize)
}

struct Loader<'a> {
    generators: &'a Generators,
    ancestors: Vec<Source>,
    count: usize,
}

impl Loader<'_> {
    fn node(&mut self, recipe: &Recipe) -> Result<Node> {
        let identity = recipe.source().identity();
        if let Some(first) = self.ancestors.iter().position(|ancestor| *ancestor == identity) {
            let chain: Vec<String> = self.ancestors[first..].iter().chain([&identity]).map(Source::stem).collect();
            return Err(recipe.error(format!("the recipe includes itself: {}", chain.join(" → "))));
        }
        self.count += 1;
        if self.count > MOST_NODES || self.ancestors.len() > DEEPEST {
            return Err(recipe.error(format!("the tree has more than {MOST_NODES} recipes, or is over {DEEPEST} deep")));
        }

        let is_hwfc = recipe.generator()? == "hwfc" && !self.generators.contains_key("hwfc");
        let hierarchy = if is_hwfc { Some(Arc::new(hwfc::Hwfc::load(recipe)?)) } else { None };
        let generator = match &hierarchy {
            Some(solver) => solver.clone(),
            None => self.generator(recipe)?,
        };

        self.ancestors.push(identity);
        let slots = self.slots(recipe)?;
        let mut settlement: Settlement = recipe.get("settlement")?.unwrap_or_default();
        // Whoever turns the generator's repair off wants its own map.
        settlement.repair = settlement.repair.or(recipe.get("repair")?);
        let villages = match settlement.villages.as_deref().filter(|name| !name.is_empty()) {
            Some(name) => Some(Box::new(self.node(&Recipe::read(recipe.find("recipe", name)?)?)?)),
            None => None,
        };
        self.ancestors.pop();

        if let Some(name) = settlement.outskirts.as_ref().filter(|name| !slots.contains_key(*name)) {
            return Err(recipe.error(text::unknown("outskirts part", name, slots.keys().map(String::as_str))));
        }
        Ok(Node {
            recipe: Arc::new(recipe.clone()),
            settlement,
            builder: recipe.get("builder")?,
            size: recipe.get("size")?,
            tile: recipe.get::<Size>("tile_size")?.map_or([1; 3], |size| size.or_height(1)),
            slots,
            villages,
            hierarchy,
            generator,
        })
    }

    fn generator(&self, recipe: &Recipe) -> Result<Arc<dyn Generator>> {
        let name = recipe.generator()?;
        match name.as_str() {
            name if self.generators.contains_key(name) => Ok(self.generators[name].clone()),
            "grid" => Ok(Arc::new(StreetGrid)),
            name if learned::NAMES.contains(&name) => learned::load(recipe).map(Arc::from),
            name => {
                let own = self.generators.keys().map(String::as_str);
                let known = own.chain(["hwfc", "grid"]).chain(learned::NAMES.iter().copied());
                Err(recipe.error(text::unknown("generator", name, known)))
            }
        }
    }

    fn slots(&mut self, recipe: &Recipe) -> Result<BTreeMap<String, Slot>> {
        let coalesce = recipe.get("coalesce")?.unwrap_or(true);
        let parts: BTreeMap<String, SlotKeys> = recipe.get("parts")?.unwrap_or_default();
        let mut slots = BTreeMap::new();
        for (name, keys) in parts {
            let is_left_out = matches!(keys.reserve, Some(SizeOrSwitch::Switch(false)));
            if !is_left_out {
                let slot = self.slot(recipe, &name, keys, coalesce)?;
                slots.insert(name, slot);
            }
        }
        Ok(slots)
    }

    fn slot(&mut self, recipe: &Recipe, name: &str, keys: SlotKeys, coalesce: bool) -> Result<Slot> {
        let fault = |message: &dyn std::fmt::Display| recipe.error(format!("[parts.{name}]: {message}"));
        if !keys.set.is_empty() && keys.recipe.is_none() {
            return Err(fault(&"`set` changes the settings of a `recipe`, and there is none"));
        }

        let fill = match (keys.recipe, keys.part, keys.schematic, keys.block) {
            (Some(child), None, None, None) => {
                let mut child = Recipe::read(recipe.find("recipe", &child)?)?;
                child.merge(keys.set);
                Fill::Node(Box::new(self.node(&child)?))
            }
            // A file or a block given by `--set` replaces the recipe's own part.
            (None, _, Some(file), None) => Fill::Schematic(Arc::new(read_schematic(recipe, &file)?)),
            (None, _, None, Some(filling)) => {
                for block in filling.blocks() {
                    Blocks::DEFAULT.parse(block).map_err(|error| fault(&error))?;
                }
                Fill::Tile(Some(Arc::new(filling)))
            }
            (None, Some(part), None, None) => Fill::Part(part),
            (None, None, None, None) => Fill::Tile(None),
            _ => return Err(fault(&"give one of `recipe`, `part`, `schematic` and `block`")),
        };

        let cap = match keys.coalesce {
            _ if !coalesce => [1; 3],
            Some(SizeOrSwitch::Size(size)) => size.or_height(usize::MAX),
            Some(SizeOrSwitch::Switch(false)) => [1; 3],
            None if matches!(fill, Fill::Schematic(_)) => [1; 3],
            _ => [usize::MAX; 3],
        };
        let reserve = match keys.reserve {
            Some(SizeOrSwitch::Size(size)) => Some(size),
            Some(SizeOrSwitch::Switch(_)) => return Err(fault(&"`reserve` is a size such as 3x3, or false")),
            None => None,
        };
        Ok(Slot { fill, cap, reserve, lined_with: keys.lined_with })
    }
}

/// A schematic that a recipe names, in the version that builds are made in, with its corner at the origin.
fn read_schematic(recipe: &Recipe, name: &str) -> Result<Volume> {
    let source = recipe.find("schematic", name)?;
    let volume = read_blocks(&source.bytes()?).map_err(|error| error.within(&source))?;
    match volume.bounds() {
        Some(_) => Ok(volume.moved_to(Pos::default())),
        None => Err(recipe.error(format!("{source} has no blocks"))),
    }
}
