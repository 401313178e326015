//! Building recipes into the running world, for `/build` and for the web page.

use std::collections::{BTreeSet, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};

use uuid::Uuid;

use super::lock;
use super::store::{Store, check_inside};
use crate::base::{Error, Progress, Result, text};
use crate::format::Losses;
use crate::game::translate;
use crate::voxel::{BlockId, BlockState, Bounds, Entity, Pos, Volume};

const UNDO_DEPTH: usize = 8;

/// What someone asks to have built.
#[derive(Clone, Debug, Default)]
pub(crate) struct Order {
    pub(crate) recipe: String,
    pub(crate) seed: u64,
    /// As `--size` takes it.
    pub(crate) size: Option<String>,
    pub(crate) style: Option<String>,
    pub(crate) terrain: Option<String>,
}

/// What was built, and what the page shows beside it.
pub(crate) struct Product {
    pub(crate) volume: Volume,
    pub(crate) path: Vec<Pos>,
    pub(crate) steps: Vec<Vec<(Pos, BlockState)>>,
    pub(crate) level: Option<Bounds>,
    pub(crate) biome: String,
}

/// The generators, which the server does not know itself.
pub(crate) trait Builder: Send + Sync {
    /// The recipes that may be ordered. No other name reaches [`Self::build`], so no path does.
    fn recipes(&self) -> Vec<String>;
    /// The styles that may be ordered, likewise.
    fn styles(&self) -> Vec<String>;
    fn build(&self, order: &Order, progress: &dyn Progress) -> Result<Product>;
}

/// Cancels a build once the function says that nobody wants it.
struct Unless<F>(F);

impl<F: Fn() -> bool + Sync> Progress for Unless<F> {
    fn cancelled(&self) -> bool {
        self.0()
    }
}

/// What it takes to undo a build.
struct Record {
    /// The cells that it set.
    shape: Volume,
    /// What had been written in them. The others were the flat world.
    before: Volume,
    added: BTreeSet<Uuid>,
}

pub(super) struct Workshop {
    pub(super) builder: Option<Arc<dyn Builder>>,
    /// Held while a job runs, so that there is one at a time.
    busy: Mutex<()>,
    history: Mutex<VecDeque<Record>>,
}

fn check_offered(kind: &str, name: &str, offered: &[String]) -> Result<()> {
    if offered.iter().any(|known| known == name) {
        return Ok(());
    }
    Err(text::unknown(kind, name, offered.iter().map(String::as_str)))
}

impl Workshop {
    pub(super) fn new(builder: Option<Arc<dyn Builder>>) -> Self {
        Self { builder, busy: Mutex::default(), history: Mutex::default() }
    }

    fn begin(&self) -> Result<MutexGuard<'_, ()>> {
        match self.busy.try_lock() {
            Ok(guard) => Ok(guard),
            Err(TryLockError::Poisoned(poisoned)) => Ok(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => {
                Err(Error::impossible("another build is under way; try again when it is done"))
            }
        }
    }

    /// Generates a build. It may take seconds, so it must not run on the tick or on the runtime.
    pub(super) fn generate(&self, order: &Order, is_unwanted: impl Fn() -> bool + Sync) -> Result<Product> {
        let builder =
            self.builder.as_ref().ok_or_else(|| Error::impossible("this server was started without generators"))?;
        check_offered("recipe", &order.recipe, &builder.recipes())?;
        if let Some(style) = &order.style {
            check_offered("style", style, &builder.styles())?;
        }

        let _busy = self.begin()?;
        let progress: &dyn Progress = &Unless(is_unwanted);
        let product = builder.build(order, progress)?;
        progress.check()?;
        Ok(product)
    }

    /// Writes a build with its lowest corner at `corner`, so that it can be undone.
    pub(super) fn place(&self, store: &Store, build: &Volume, corner: Pos) -> Result<Bounds> {
        let mut build = build.moved_to(corner);
        let bounds = build.bounds().ok_or_else(|| Error::impossible("the build is empty"))?;
        check_inside(bounds)?;
        translate::translate_in_place(&mut build, store.version, &mut Losses::default());

        let mut history = lock(&self.history);
        let mut contents = store.write();
        let before = contents.written().cropped(bounds).select(&build, |_, own| own != BlockId::UNSET);
        let count = contents.written().entities.len();
        let outcome = contents.paste(&build);
        let added = contents.written().entities.iter().skip(count).filter_map(Entity::uuid).collect();
        drop(contents);

        history.push_back(Record { shape: build.shape(), before, added });
        if history.len() > UNDO_DEPTH {
            history.pop_front();
        }
        outcome.map(|()| bounds)
    }

    /// Takes the last build out again.
    pub(super) fn undo(&self, store: &Store) -> Result<()> {
        let _busy = self.begin()?;
        let Record { shape, before, added } =
            lock(&self.history).pop_back().ok_or_else(|| Error::impossible("there is no build to undo"))?;
        let mut contents = store.write();
        contents.remove_entities(&added);
        contents.restore(&shape, &before)
    }
}
