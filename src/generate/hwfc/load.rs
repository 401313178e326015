//! Examples and elements, read from text grids, pictures or schematics into one legend.

use std::cmp::Reverse;

use super::larger::Larger;
use super::model::{Boundary, Element, End, Level, Mark, Model, TileRule, Within};
use super::patterns::{Patterns, Sample};
use super::picture;
use super::settings::{Count, ElementKeys, Examples, LevelKeys, Mode, PatternSize, Settings, Sides};
use crate::base::{Error, Result, text};
use crate::game::{Blocks, Colour, Turn, paint};
use crate::generate::{Recipe, TileKind, read_blocks};
use crate::grid::{Cell, CharGrid, Grid, Tile};
use crate::voxel::{BlockState, Bounds, Pos};

/// In an element's text: a cell for lower levels to fill, and one that is not part of it.
const UNFILLED: char = '?';
const ABSENT: char = '*';
const LARGEST_EXAMPLE: u64 = 1 << 22;

impl Model {
    pub(super) fn load(recipe: &Recipe) -> Result<Self> {
        let settings: Settings = recipe.settings()?;
        let mut reader = Reader { recipe, settings: &settings, tiles: Vec::new(), elements: 0 };
        for (&symbol, keys) in &settings.tiles {
            let mut block = None;
            if keys.turns {
                let no_block = |error| recipe.error(format!("tile `{symbol}` turns, so it is a block: {error}"));
                block = Some(Blocks::DEFAULT.parse(&keys.name).map_err(no_block)?);
            }
            let tile = usize::from(reader.add(TileKind::new(&keys.name, symbol), block)?);
            (reader.tiles[tile].only, reader.tiles[tile].crosses) = (keys.only, keys.crosses);
        }

        let names = match &settings.example {
            Examples::One(name) => std::slice::from_ref(name),
            Examples::Many(names) => names,
        };
        let mut examples = Vec::new();
        for name in names {
            let example = reader.file(name, false)?;
            examples.extend(reader.orientations(&example)?);
        }

        let levels = (0..settings.level.len()).map(|depth| reader.level(depth)).collect::<Result<Vec<_>>>()?;
        for name in settings.count.keys().chain(settings.share.keys()) {
            if levels.iter().all(|level| level.name != *name) {
                return Err(recipe.error(text::unknown("level", name, levels.iter().map(|level| level.name.as_str()))));
            }
        }

        let start = settings.start.as_ref().map(|name| reader.file(name, true)).transpose()?;

        for (index, keys) in settings.tiles.values().enumerate() {
            reader.tiles[index].reads_as = reader.named(&keys.reads_as)?.unwrap_or(index as Tile);
        }
        reader.mark_turned_markers();
        let boundary = reader.boundary()?;
        let blocked_as = reader.named(&settings.blocked_as)?;
        let keep_connected = reader.named(&settings.keep_connected)?;
        let tiles = reader.tiles;

        let (size, larger_sizes) = pattern_sizes(&settings, &examples).map_err(|error| recipe.error(error))?;
        let seen = |grid: &Grid<Mark>| grid.map(|mark| mark.tile().map(|tile| tiles[usize::from(tile)].reads_as));
        let shapes = levels.iter().flat_map(|level| &level.elements).flat_map(|element| &element.shapes);
        // Where elements are placed whole, the patterns should not scatter pieces of them about.
        let is_counted = settings.mode != Mode::Hwfc;
        let sources =
            examples.iter().map(|it| Sample { tiles: seen(it), periodic: settings.periodic_input, is_counted: true });
        let of_elements = shapes.map(|it| Sample { tiles: seen(it), periodic: false, is_counted });
        let sources: Vec<Sample> = sources.chain(of_elements).collect();

        let (max_weight, named) =
            (settings.max_weight.unwrap_or(u32::MAX), |error: Error| error.within(recipe.source()));
        let patterns = Patterns::extract(&sources, size, tiles.len(), max_weight).map_err(named)?;
        let larger = larger_sizes.into_iter().map(|size| Larger::extract(&sources, size, &patterns, max_weight));
        let larger = larger.collect::<Result<_>>().map_err(named)?;
        Ok(Self { mode: settings.mode, tiles, patterns, larger, start, levels, boundary, blocked_as, keep_connected })
    }
}

/// The smallest size, and the others from the largest down.
fn pattern_sizes(settings: &Settings, examples: &[Grid<Mark>]) -> Result<(Cell, Vec<Cell>)> {
    let is_flat = |axis: usize| examples.iter().all(|example| example.size()[axis] == 1);
    let cube = |n: usize| -> Cell { std::array::from_fn(|axis| if is_flat(axis) && n > 0 { 1 } else { n }) };
    let mut sizes = match settings.n.as_ref().unwrap_or(&PatternSize::All(3)) {
        PatternSize::All(n) => vec![cube(*n)],
        PatternSize::Each(size) => vec![*size],
        PatternSize::Two(both) => both.map(cube).to_vec(),
        PatternSize::Several(sizes) => sizes.clone(),
    };
    sizes.sort_by_key(|size| (Reverse(size.iter().copied().fold(1, usize::saturating_mul)), *size));
    sizes.dedup();

    let smallest = sizes.pop().ok_or_else(|| Error::invalid("`n` lists no size"))?;
    if sizes.iter().any(|size| (0..3).any(|axis| size[axis] < smallest[axis])) {
        return Err(Error::invalid("the smallest size in `n` must fit inside each of the others"));
    }
    Ok((smallest, sizes))
}

struct Reader<'a> {
    recipe: &'a Recipe,
    settings: &'a Settings,
    tiles: Vec<TileRule>,
    elements: usize,
}

impl Reader<'_> {
    fn add(&mut self, kind: TileKind, block: Option<BlockState>) -> Result<Tile> {
        let tile = Tile::try_from(self.tiles.len())
            .map_err(|_| self.recipe.error("the examples have more than 256 kinds of tile; simplify them"))?;
        self.tiles.push(TileRule { kind, reads_as: tile, only: None, crosses: false, block });
        Ok(tile)
    }

    /// The tile with this name or symbol.
    fn named(&self, name: &Option<String>) -> Result<Option<Tile>> {
        let Some(name) = name else { return Ok(None) };
        let is_it = |rule: &TileRule| {
            rule.kind.name == *name
                || name.chars().eq([rule.kind.symbol])
                || rule.block.as_ref().is_some_and(|block| block.short_name() == name)
        };
        match self.tiles.iter().position(is_it) {
            Some(tile) => Ok(Some(tile as Tile)),
            None => {
                Err(self.recipe.error(text::unknown("tile", name, self.tiles.iter().map(|it| it.kind.name.as_str()))))
            }
        }
    }

    fn boundary(&self) -> Result<Boundary> {
        let keys = &self.settings.boundary;
        let names = match &keys.sides {
            Some(Sides::One(name)) => std::slice::from_ref(name),
            Some(Sides::Layers(names)) => names,
            None => &[],
        };
        let sides = names.iter().map(|name| match self.named(&Some(name.clone())) {
            Err(_) if name.chars().eq([UNFILLED]) => Ok(None),
            named => named,
        });
        Ok(Boundary {
            sides: sides.collect::<Result<_>>()?,
            bottom: self.named(&keys.bottom)?,
            top: self.named(&keys.top)?,
        })
    }

    /// A marker that turns is a marker whichever way it faces.
    fn mark_turned_markers(&mut self) {
        let (declared, turned) = self.tiles.split_at_mut(self.settings.tiles.len());
        for (_, marker) in declared.iter().enumerate().filter(|(tile, rule)| usize::from(rule.reads_as) != *tile) {
            let name = marker.block.as_ref().map(BlockState::name);
            for rule in
                turned.iter_mut().filter(|rule| name.is_some() && rule.block.as_ref().map(BlockState::name) == name)
            {
                (rule.reads_as, rule.crosses) = (marker.reads_as, marker.crosses);
            }
        }
    }

    /// A symbol that no tile has yet: one of `wished` if it can be.
    fn free_symbol(&self, wished: &str) -> char {
        let mut symbols = wished.chars().chain('0'..='~').chain('À'..='ȳ');
        symbols.find(|symbol| self.tiles.iter().all(|rule| rule.kind.symbol != *symbol)).unwrap_or(UNFILLED)
    }

    fn colour_tile(&mut self, colour: Colour) -> Result<Tile> {
        match self.tiles.iter().position(|rule| paint::parse(&rule.kind.name) == Some(colour)) {
            Some(tile) => Ok(tile as Tile),
            None => self.add(TileKind::new(paint::spell(colour), self.free_symbol(".#o")), None),
        }
    }

    /// In an element, a clear pixel is left for lower levels.
    fn picture(&mut self, bytes: &[u8], is_element: bool) -> Result<Grid<Mark>> {
        let colours = picture::colours(bytes, LARGEST_EXAMPLE)?;
        let mut marks = Grid::new(colours.size(), Mark::Unfilled);
        for (mark, &colour) in marks.cells_mut().iter_mut().zip(colours.cells()) {
            if !is_element || colour[3] > 0 {
                *mark = Mark::Tile(self.colour_tile(colour)?);
            }
        }
        Ok(marks)
    }

    fn block_tile(&mut self, block: &BlockState) -> Result<Tile> {
        if let Some(tile) = self.tiles.iter().position(|rule| rule.block.as_ref() == Some(block)) {
            return Ok(tile as Tile);
        }
        let symbol = self.free_symbol(if block.is_air() { "." } else { block.short_name() });
        // A name with its namespace is built as it is. A text grid's fences and panes are joined up.
        let is_from_text = self.settings.tiles.values().any(|keys| keys.turns);
        let name = match block.as_str().strip_prefix("minecraft:") {
            Some(short) if is_from_text => short,
            _ => block.as_str(),
        };
        self.add(TileKind::new(name, symbol), Some(block.clone()))
    }

    fn text(&mut self, text: &str, is_element: bool) -> Result<Grid<Mark>> {
        let symbols = CharGrid::parse(text)?;
        let mut marks = Grid::new(symbols.size(), Mark::Absent);
        for (mark, &symbol) in marks.cells_mut().iter_mut().zip(symbols.cells()) {
            *mark = match (symbol, self.tiles.iter().position(|rule| rule.kind.symbol == symbol)) {
                (_, Some(tile)) => Mark::Tile(tile as Tile),
                (UNFILLED, _) if is_element => Mark::Unfilled,
                (ABSENT, _) if is_element => Mark::Absent,
                _ => Mark::Tile(self.add(TileKind::new(symbol, symbol), None)?),
            };
        }
        Ok(marks)
    }

    fn file(&mut self, name: &str, is_element: bool) -> Result<Grid<Mark>> {
        let source = self.recipe.find("example", name)?;
        let bytes = source.bytes()?;
        let is_schematic =
            matches!(bytes[..], [0x1F, 0x8B, ..] | [0x0A, 0, 0 | 9, 1..=31 | b'S', ..] | [b'V', b'O', b'X', b' ', ..]);
        let marks = match is_schematic {
            true => self.schematic(&bytes),
            false if bytes.starts_with(picture::SIGNATURE) => self.picture(&bytes, is_element),
            false => text::decode(&bytes).and_then(|text| self.text(&text, is_element)),
        };
        marks.map_err(|error| error.within(source))
    }

    fn schematic(&mut self, bytes: &[u8]) -> Result<Grid<Mark>> {
        let volume = read_blocks(bytes)?;
        let bounds = volume.bounds().ok_or_else(|| Error::invalid("the schematic has no blocks"))?;
        if bounds.cells() > LARGEST_EXAMPLE {
            return Err(Error::too_large(format!("an example may have at most {LARGEST_EXAMPLE} cells")));
        }
        let mut marks = Grid::new(<[i32; 3]>::from(bounds.size()).map(|side| side as usize), Mark::Unfilled);
        for (mark, pos) in marks.cells_mut().iter_mut().zip(bounds.positions()) {
            if let Some(block) = volume.get(pos).filter(|block| block.short_name() != "structure_void") {
                *mark = Mark::Tile(self.block_tile(block)?);
            }
        }
        Ok(marks)
    }

    /// The grid itself, then its rotations and mirror images where the recipe allows them.
    fn orientations(&mut self, grid: &Grid<Mark>) -> Result<Vec<Grid<Mark>>> {
        let pos = |cell: [usize; 3]| Pos::from(cell.map(|it| it as i32));
        let cell = |pos: Pos| <[i32; 3]>::from(pos).map(|it| it as usize);
        let mut all = Vec::new();
        let mirrors: &[bool] = if self.settings.mirrors { &[false, true] } else { &[false] };
        let rotations = if self.settings.rotations { 4 } else { 1 };
        for &mirror in mirrors {
            for turn in (0..rotations).map(|quarters| Turn { mirror, quarters }) {
                let mut tiles = Vec::new();
                for tile in 0..self.tiles.len() {
                    let is_used = grid.cells().contains(&Mark::Tile(tile as Tile));
                    tiles.push(match &self.tiles[tile].block {
                        Some(block) if is_used => self.block_tile(&turn.state(block))?,
                        _ => tile as Tile,
                    });
                }

                let bounds = turn.bounds(Bounds::sized(Pos::default(), pos(grid.size())));
                let mut turned = Grid::new(cell(bounds.size()), Mark::Absent);
                for place in grid.places() {
                    let mark = grid[place].tile().map_or(grid[place], |tile| Mark::Tile(tiles[usize::from(tile)]));
                    turned[cell(turn.pos(pos(place)) - bounds.min)] = mark;
                }
                all.push(turned);
            }
        }
        Ok(all)
    }

    fn level(&mut self, depth: usize) -> Result<Level> {
        let (recipe, settings) = (self.recipe, self.settings);
        let LevelKeys { name, within, in_each, centred, joined, drawn, element } = &settings.level[depth];
        let fault = |message: &dyn std::fmt::Display| recipe.error(format!("level `{name}`: {message}"));
        let above = || settings.level[..depth].iter().map(|level| level.name.as_str());

        let within = match within.as_deref() {
            Some("anywhere") => Within::Anywhere,
            Some("outside") => Within::Outside,
            Some(parent) => Within::Level(
                above()
                    .position(|known| known == parent)
                    .ok_or_else(|| fault(&text::unknown("place", parent, above().chain(["anywhere", "outside"]))))?,
            ),
            None if depth == 0 => Within::Anywhere,
            None => Within::Level(0),
        };

        let end = match (settings.share.get(name), settings.count.get(name)) {
            (Some(&share), _) if (0.0..=1.0).contains(&share) => End::Share(share),
            (Some(_), _) => return Err(fault(&"its share must be from 0 to 1")),
            (None, Some(&Count::Exactly(count))) => End::Count { fewest: count, most: count },
            (None, Some(&Count::Between([a, b]))) => End::Count { fewest: a.min(b), most: a.max(b) },
            (None, None) => return Err(fault(&"give it a number in [count] or a fraction in [share]")),
        };
        if *drawn && (depth > 0 || !element.is_empty() || matches!(end, End::Share(_))) {
            return Err(fault(&"only the first level can be `drawn`, and then it has a count and no elements"));
        }

        let elements = (1..).zip(element).map(|(index, keys)| self.element(keys, format!("{name} {index}")));
        let elements = elements.collect::<Result<_>>()?;
        Ok(Level {
            name: name.clone(),
            within,
            end,
            in_each: *in_each,
            centred: *centred,
            joined: *joined,
            is_drawn: *drawn,
            elements,
        })
    }

    fn element(&mut self, keys: &ElementKeys, numbered: String) -> Result<Element> {
        let name = keys.name.clone().or(keys.file.clone()).unwrap_or(numbered);
        let recipe = self.recipe;
        let fault = |message: &dyn std::fmt::Display| recipe.error(format!("element `{name}`: {message}"));
        let marks = match (&keys.file, &keys.grid) {
            (Some(file), None) => self.file(file, true)?,
            (None, Some(text)) => self.text(text, true).map_err(|error| fault(&error))?,
            _ => return Err(fault(&"give either `file` or `grid`")),
        };
        let weight = keys.weight.unwrap_or(1.0);
        if !(1e-6..=1e6).contains(&weight) || marks.cells().iter().all(|mark| *mark == Mark::Absent) {
            return Err(fault(&"it needs at least one tile, and a weight above 0"));
        }
        let mut shapes = Vec::new();
        for shape in self.orientations(&marks)? {
            if !shapes.contains(&shape) {
                shapes.push(shape);
            }
        }
        self.elements += 1;
        Ok(Element { name, number: self.elements - 1, shapes, max: keys.max.unwrap_or(u32::MAX), weight })
    }
}
