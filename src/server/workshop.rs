//! Building recipes into the running world, for `/build` and for the web page.

use std::collections::{BTreeSet, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};

use serde::Serialize;
use uuid::Uuid;

use super::lock;
use super::store::{Store, check_inside};
use crate::base::{Error, ErrorKind, Progress, Result, text};
use crate::format::Losses;
use crate::game::translate;
use crate::view::page::Entrance;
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

/// What a recipe takes.
#[derive(Clone, Serialize)]
pub(crate) struct Offer {
    pub(crate) name: String,
    pub(crate) styles: Vec<String>,
    /// Its usual size; `None` if it takes no other.
    pub(crate) size: Option<String>,
    pub(crate) largest: String,
    pub(crate) ground: bool,
}

/// What was built, and what the page shows beside it.
pub(crate) struct Product {
    pub(crate) volume: Volume,
    pub(crate) path: Vec<Pos>,
    pub(crate) steps: Vec<Vec<(Pos, BlockState)>>,
    pub(crate) level: Option<Bounds>,
    pub(crate) biome: String,
    pub(crate) entrances: Vec<Entrance>,
}

/// The generators, which the server does not know itself.
pub(crate) trait Builder: Send + Sync {
    /// The recipes that may be ordered. No other name reaches [`Self::build`], so no path does.
    fn recipes(&self) -> Vec<String>;
    /// What each of them takes. No other style reaches [`Self::build`] either.
    fn offers(&self) -> Vec<Offer>;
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
    order: Order,
    entrances: Vec<Entrance>,
    /// The cells that it set.
    placed: Volume,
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
            let offer = builder.offers().into_iter().find(|offer| offer.name == order.recipe);
            check_offered("style", style, &offer.map(|offer| offer.styles).unwrap_or_default())?;
        }

        let _busy = self.begin()?;
        let progress: &dyn Progress = &Unless(is_unwanted);
        let product = builder.build(order, progress)?;
        progress.check()?;
        Ok(product)
    }

    /// Writes a build with its lowest corner at `corner`, so that it can be undone.
    pub(super) fn place(&self, store: &Store, order: &Order, product: &Product, corner: Pos) -> Result<Bounds> {
        let mut build = product.volume.moved_to(corner);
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

        let by = corner - product.volume.bounds().unwrap_or(bounds).min;
        let entrances = product.entrances.iter().map(|entrance| entrance.moved(by)).collect();
        history.push_back(Record { order: order.clone(), entrances, placed: build.packed(), before, added });
        if history.len() > UNDO_DEPTH {
            history.pop_front();
        }
        outcome.map(|()| bounds)
    }

    /// What has been built and can still be undone, the latest last.
    pub(super) fn orders(&self) -> Vec<Order> {
        lock(&self.history).iter().map(|record| record.order.clone()).collect()
    }

    pub(super) fn entrances(&self) -> Vec<Entrance> {
        lock(&self.history).iter().flat_map(|record| record.entrances.clone()).collect()
    }

    /// Takes the last build out again. Unless `is_forced`, it refuses to take later work along.
    pub(super) fn undo(&self, store: &Store, is_forced: bool) -> Result<()> {
        let _busy = self.begin()?;
        let mut history = lock(&self.history);
        let mut contents = store.write();
        let record = history.back().ok_or_else(|| Error::impossible("there is no build to undo"))?;

        // A door that was opened, or water that has moved on, is no loss.
        let is_later = |(pos, placed): &(Pos, &BlockState)| {
            let now = contents.block(*pos);
            now.name() != placed.name() && !now.is_air() && !matches!(now.short_name(), "water" | "lava")
        };
        let mut later = record.placed.blocks().filter(is_later).map(|(pos, _)| pos);
        if !is_forced && let Some(first) = later.next() {
            let count = later.count() + 1;
            let message =
                format!("Nothing was undone: it would overwrite {count} later changes, such as that at {first}.");
            return Err(Error::new(ErrorKind::Refused, message));
        }
        drop(later);

        contents.remove_entities(&record.added);
        let outcome = contents.restore(&record.placed, &record.before);
        history.pop_back();
        outcome
    }
}
