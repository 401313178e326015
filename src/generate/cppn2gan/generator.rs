//! The `cppn2gan` generator, and its model: a GAN with an archive of genomes.

use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use super::domain::{Domain, SCREEN};
use super::dungeon::{Dungeon, LEGEND, LOCKED_DOOR, PITCH, Rooms, VOID};
use super::encoding::Encoding;
use super::gan::Gan;
use super::{crypt, platform};
use crate::base::source::Source;
use crate::base::{Error, Result, seed};
use crate::generate::archive::{CellChoice, EliteMap};
use crate::generate::limits::check_size;
use crate::generate::model::{NetworkKind, Stamp, model_source};
use crate::generate::{Generator, Layout, Recipe, Request, Size, TileKind};
use crate::grid::platformer::{Platformer, TILES};
use crate::grid::{Cell, CharGrid, Grid, Tile};
use crate::learn::elites::{Archive, Elite};
use crate::learn::tensors::TensorFile;

pub(super) const FORMAT: &str = "voxwright-cppn2gan";
const MOST_TILES: usize = 1 << 22;
/// With no `cell`, the best of this many elites is built.
const CANDIDATES: usize = 12;
/// A platform level only has to be solvable, which is quick to tell, so more are tried.
const PLATFORM_CANDIDATES: usize = 4 * CANDIDATES;
/// The best dungeon has the most rooms times one more than its locks, of which this many count.
const LOCKS_COUNTED: usize = 3;
/// The most rooms or screens in a level that an archive is evolved on.
pub(super) const MOST_SEGMENTS: usize = 1024;

/// What a random stream decides.
enum Draw {
    Elites = 0,
    Keys = 1,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum EncodingKind {
    #[default]
    Cppn,
    Direct,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Settings {
    model: Option<String>,
    cell: Option<CellChoice>,

    #[serde(rename = "train_seed")]
    _train_seed: Option<u64>,
    pub(super) domain: Domain,
    pub(super) data: Option<String>,
    pub(super) network: NetworkKind,
    pub(super) learning_rate: Option<f32>,
    pub(super) hidden: Option<Vec<usize>>,
    pub(super) gan_steps: Option<usize>,
    pub(super) encoding: EncodingKind,
    pub(super) segments: Option<Size>,
    pub(super) evaluations: Option<usize>,
}

/// The file's appendix holds the cell, fitness and encoding of each elite.
#[derive(Serialize, Deserialize)]
pub(super) struct Header {
    #[serde(flatten)]
    pub(super) stamp: Stamp,
    pub(super) domain: Domain,
    /// The columns and rows of the levels that the archive was evolved on.
    pub(super) segments: [usize; 2],
    #[serde(default, skip_serializing_if = "NetworkKind::is_dense")]
    pub(super) network: NetworkKind,
}

/// The map of an archive that was evolved on levels of this many columns and rows.
pub(super) fn map<G>(domain: Domain, [columns, rows]: [usize; 2], archive: &Archive<G>) -> EliteMap {
    let axes = match domain {
        Domain::Dungeon => [("water (tenths)", 10), ("wall (tenths)", 10), ("rooms", columns * rows + 1)],
        Domain::Platform => [("decoration", 10), ("coverage", 10), ("leniency", 10)],
    };
    EliteMap::new(&axes, archive)
}

pub(crate) struct Cppn2Gan {
    gan: Gan,
    segments: [usize; 2],
    archive: Archive<Encoding>,
    cell: Option<Vec<usize>>,
}

impl Cppn2Gan {
    pub(crate) fn load(recipe: &Recipe) -> Result<Self> {
        let settings: Settings = recipe.settings()?;
        let mut generator = Self::read(&model_source(recipe, settings.model.as_deref())?)?;
        if let Some(choice) = settings.cell {
            generator.cell = Some(choice.find(&generator.archive).map_err(|error| recipe.error(error))?.cell.clone());
        }
        Ok(generator)
    }

    fn read(source: &Source) -> Result<Self> {
        let bytes = source.bytes()?;
        let parse = || {
            let mut file = TensorFile::parse(&bytes)?;
            let Header { domain, segments, network, .. } =
                Stamp::parse_up_to(FORMAT, NetworkKind::LATEST_VERSION, &file.header)?;
            check_size([segments[0], 1, segments[1]], MOST_SEGMENTS)?;
            let gan = Gan::take(&mut file, domain, network)?;
            let elites: Vec<([usize; 3], f64, Encoding)> = serde_json::from_str(&file.appendix)
                .map_err(|cause| Error::invalid(format!("the archive is damaged: {cause}")))?;
            let elite = |(cell, fitness, genome): ([usize; 3], f64, Encoding)| {
                genome.check(domain).map(|()| Elite { cell: cell.to_vec(), fitness, genome })
            };
            let archive = elites.into_iter().map(elite).collect::<Result<_>>()?;
            Ok(Self { gan, segments, archive, cell: None })
        };
        parse().map_err(|error: Error| error.within(source))
    }

    pub(crate) fn map(&self) -> EliteMap {
        map(self.gan.domain, self.segments, &self.archive)
    }

    /// The chosen elite, or else all of them in the seed's order, those that could be solved first.
    fn candidates(&self, seed: u64) -> Vec<&Elite<Encoding>> {
        let mut elites: Vec<_> = self
            .archive
            .elites()
            .iter()
            .filter(|elite| self.cell.as_ref().is_none_or(|cell| *cell == elite.cell))
            .collect();
        elites.shuffle(&mut seed::stream(seed, &[Draw::Elites as i64]));
        elites.sort_by_key(|elite| elite.fitness <= 0.0);
        elites
    }

    fn dungeon<'a>(&'a self, size @ [width, _, depth]: Cell, seed: u64) -> Result<Layout> {
        let shape = [(width - 1) / PITCH[0], (depth - 1) / PITCH[1]];
        if shape.contains(&0) {
            let [across, along] = PITCH;
            return Err(Error::impossible(format!(
                "{width}x{depth} tiles hold no room: each takes {across}x{along}, and the outer wall one more, \
                 so 4 by 3 rooms need a size of {}x{}",
                4 * across + 1,
                3 * along + 1
            )));
        }

        // A CPPN is sampled afresh at each size, so which elite is best depends on the size.
        let playable = |elite: &'a Elite<Encoding>| {
            let sparse = Dungeon::new(&self.gan, &elite.genome, shape, Rooms::AsEvolved);
            let evolved = if sparse.rooms.is_empty() {
                Dungeon::new(&self.gan, &elite.genome, shape, Rooms::All)
            } else {
                sparse
            };
            let mut mended = evolved.clone();
            let outcome = crypt::make_playable(&mut mended, &mut seed::stream(seed, &[Draw::Keys as i64]));
            (elite, evolved, mended, outcome)
        };
        let locks = |dungeon: &Dungeon| dungeon.tiles.cells().iter().filter(|&&tile| tile == LOCKED_DOOR).count();
        let built = self.candidates(seed).into_iter().take(CANDIDATES).map(playable);
        let best = built.max_by_key(|(_, _, mended, _)| mended.rooms.len() * (1 + locks(mended).min(LOCKS_COUNTED)));
        let (elite, evolved, dungeon, (repairs, way)) = best.ok_or_else(|| Error::invalid("the archive is empty"))?;

        let tiles = &dungeon.tiles;
        let grid = Grid::from_fn(size, |[x, _, z]| tiles.shifted([x, 0, z], [0; 3]).map_or(VOID, |cell| tiles[cell]));
        let mut layout = Layout::new(grid, LEGEND.iter().map(|&(name, symbol)| TileKind::new(name, symbol)).collect());

        layout.note("cell", elite.cell.clone());
        layout.note("rooms", dungeon.rooms.len());
        layout.note("locks", locks(&dungeon));
        layout.note("path_length", way.len());
        layout.note("solvable_as_evolved", evolved.solve().is_some());
        layout.note("repaired_tiles", repairs.tiles_cleared);
        layout.note("keys_moved", repairs.keys_moved);
        layout.note("locks_walled_up", repairs.locks_walled_up);
        layout.path = way;
        Ok(layout)
    }

    fn platform(&self, size @ [width, _, rows]: Cell, seed: u64) -> Result<Layout> {
        if rows != SCREEN[1] {
            return Err(Error::impossible(format!(
                "a platform level has {} rows, as in {width}x{}",
                SCREEN[1], SCREEN[1]
            )));
        }

        let draw = |elite: &Elite<Encoding>| {
            let whole = platform::complete(platform::sketch(&self.gan, &elite.genome, width.div_ceil(SCREEN[0])));
            CharGrid::from_fn([width, 1, rows], |cell| whole[cell])
        };
        let candidates = self.candidates(seed);
        let solved =
            candidates.iter().take(PLATFORM_CANDIDATES).position(|elite| Platformer(&draw(elite)).solve().is_some());
        let elite = candidates.get(solved.unwrap_or(0)).ok_or_else(|| Error::invalid("the archive is empty"))?;

        let level = draw(elite);
        let tile = |[x, _, row]: Cell| TILES.iter().position(|tile| tile.0 == level[[x, 0, row]]).unwrap_or(0) as Tile;
        let legend = TILES.iter().map(|&(symbol, name)| TileKind::new(name, symbol)).collect();
        let mut layout = Layout::new(Grid::from_fn(size, tile), legend);
        layout.note("cell", elite.cell.clone());
        layout.note("solvable", solved.is_some());
        layout.note("resamples", solved.unwrap_or(0));
        Ok(layout)
    }
}

impl Generator for Cppn2Gan {
    fn generate(&self, request: &Request) -> Result<Layout> {
        check_size(request.size, MOST_TILES)?;
        match self.gan.domain {
            Domain::Dungeon => self.dungeon(request.size, request.seed),
            Domain::Platform => self.platform(request.size, request.seed),
        }
    }
}
