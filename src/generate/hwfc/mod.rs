//! Hierarchical wave function collapse (Beukman et al., 2023), in two or three dimensions.
//! Large elements are placed level by level, then an example's patterns fill the rest.
//!
//! `load` reads a recipe's `settings` and examples (text, a schematic or a `picture`) into a `model`, whose `patterns`
//! are the examples' windows. A `wave` holds the patterns that each place may still take. In each attempt `hierarchy`
//! stamps the elements into it, and `solve` collapses what is left, with `larger` patterns where there are several
//! sizes. A failed attempt is followed by another, until the budget of work is spent.

mod hierarchy;
mod larger;
mod load;
mod model;
mod patterns;
mod picture;
mod settings;
mod solve;
mod wave;

use serde_json::json;

use super::{Generator, Layout, Recipe, Request};
use crate::base::{Error, ErrorKind, Result, seed};
use crate::grid::Grid;
use hierarchy::Placer;
use larger::Larger;
use model::{End, Model, Within};
use settings::Mode;
use wave::Wave;

pub(crate) struct Hwfc {
    model: Model,
    recipe: Recipe,
}

/// A finished level, and how it came about.
pub(crate) struct Solution {
    pub(crate) layout: Layout,
    /// One for each pattern, and then for each element.
    #[cfg_attr(not(feature = "train"), expect(dead_code, reason = "only the experiments read it"))]
    pub(crate) actions: Vec<Action>,
}

/// How often a pattern or an element was chosen.
#[cfg_attr(not(feature = "train"), expect(dead_code, reason = "only the experiments read it"))]
pub(crate) struct Action {
    pub(crate) times: u32,
    pub(crate) tiles: usize,
    /// An element's level of the hierarchy.
    pub(crate) level: Option<usize>,
}

/// How many elements one level is to have.
pub(crate) struct Count<'a> {
    pub(crate) level: &'a str,
    pub(crate) fewest: usize,
    pub(crate) most: usize,
    /// The count holds for each element of the level above.
    pub(crate) in_each: bool,
}

impl Hwfc {
    const ATTEMPTS: u32 = 90;

    pub(crate) fn load(recipe: &Recipe) -> Result<Self> {
        Ok(Self { model: Model::load(recipe)?, recipe: recipe.clone() })
    }

    /// The hierarchy's elements in every allowed orientation, with their levels. `None` is a cell
    /// that the element leaves open.
    #[cfg(feature = "train")]
    pub(crate) fn elements(&self) -> Vec<(usize, Grid<Option<crate::grid::Tile>>)> {
        let levels = self.model.levels.iter().enumerate();
        let shapes = levels.flat_map(|(depth, level)| {
            level.elements.iter().flat_map(move |it| it.shapes.iter().map(move |shape| (depth, shape)))
        });
        shapes.map(|(depth, shape)| (depth, shape.map(|mark| mark.tile()))).collect()
    }

    /// How many rings the planner is to draw for the top level: the fewest and the most.
    pub(crate) fn rings(&self) -> Option<[u32; 2]> {
        match self.model.levels.first().filter(|level| level.is_drawn)?.end {
            End::Count { fewest, most } => Some([fewest, most]),
            End::Share(_) => None,
        }
    }

    /// The count of the first level that places this marker.
    pub(crate) fn count_of(&self, marker: &str) -> Option<Count<'_>> {
        let tile = self.model.tiles.iter().position(|rule| rule.kind.name == marker)? as crate::grid::Tile;
        let places_it = |level: &&model::Level| {
            level.elements.iter().any(|element| element.shapes[0].cells().iter().any(|mark| mark.tile() == Some(tile)))
        };
        let level = self.model.levels.iter().find(places_it)?;
        let End::Count { fewest, most } = level.end else { return None };
        Some(Count { level: &level.name, fewest: fewest as usize, most: most as usize, in_each: level.in_each })
    }

    /// About how many tiles the lowest counts cover: within an element of the top level, and outside them all.
    pub(crate) fn tiles_promised(&self) -> [f32; 2] {
        let (mut inside, mut outside) = (0.0, 0.0);
        for level in &self.model.levels {
            match level.within {
                Within::Level(0) => inside += level.cells_promised(),
                Within::Level(_) => {}
                Within::Outside | Within::Anywhere => outside += level.cells_promised(),
            }
        }
        [inside, outside]
    }

    pub(crate) fn solve(&self, request: &Request) -> Result<Solution> {
        self.attempt_until_solved(request).map_err(|error| error.within(self.recipe.source()))
    }

    fn attempt_until_solved(&self, request: &Request) -> Result<Solution> {
        let mut start = Wave::new(&self.model.patterns, request.size, self.model.bottom_as_seen())?;
        hierarchy::seed_fixed_tiles(&self.model, &mut start, request)?;

        let mut failure = Error::impossible("no level was found");
        let (mut budget, mut has_tried_packing) = (start.budget(), false);
        for attempt in 0..Self::ATTEMPTS {
            let random = seed::stream(request.seed, &[attempt.into()]);
            let mut placer = Placer::new(&self.model, start.clone(), request, random);
            let outcome = match self.model.mode {
                Mode::Hwfc => placer.place_levels(attempt),
                Mode::Wfc | Mode::Mwfc => Ok(()),
            };
            match outcome.and_then(|()| solve::collapse(&mut placer, budget)) {
                Ok(choices) => return Ok(self.solution(placer, choices, attempt)),
                Err(error) if error.kind() == ErrorKind::Impossible => failure = error,
                Err(error) => return Err(error),
            }

            if placer.is_far_short && !has_tried_packing {
                has_tried_packing = true;
                self.check_counts_can_be_packed(&start, request)?;
            }
            match budget.checked_sub(placer.wave.work - start.work) {
                Some(left) => budget = left,
                None => break,
            }
        }
        Err(failure)
    }

    /// Fails if even the tightest attempts fall far short of a count, which saves making all those before them.
    fn check_counts_can_be_packed(&self, start: &Wave, request: &Request) -> Result<()> {
        let mut outcome = Ok(());
        // The two differ in the top level's elements, of which a drawn one has none.
        let attempts = if self.rings().is_some() { 1 } else { 2 };
        for attempt in hierarchy::TIGHTEST_ATTEMPTS.into_iter().take(attempts) {
            let random = seed::stream(request.seed, &[attempt.into()]);
            let mut placer = Placer::new(&self.model, start.clone(), request, random);
            outcome = placer.place_levels(attempt);
            request.progress.check()?;
            if !placer.is_far_short {
                return Ok(());
            }
        }
        outcome
    }

    fn solution(&self, placer: Placer, choices: Vec<u32>, restarts: u32) -> Solution {
        let grid =
            Grid::from_fn(placer.stamps.size(), |cell| placer.stamps[cell].unwrap_or_else(|| placer.wave.tile(cell)));
        let mut layout = Layout::new(grid, self.model.tiles.iter().map(|tile| tile.kind.clone()).collect());
        layout.report.insert("patterns".into(), json!(self.model.patterns.count()));
        if !self.model.larger.is_empty() {
            layout.note("larger_patterns", self.model.larger.iter().map(Larger::count).sum::<usize>());
        }
        layout.report.insert("restarts".into(), json!(restarts));
        for (depth, level) in self.model.levels.iter().enumerate() {
            let count = placer.placements.iter().filter(|placed| placed.level == depth).count();
            layout.report.insert(level.name.clone(), json!(count));
        }
        layout.order = Some(Grid::from_fn(placer.stamps.size(), |cell| placer.decided[placer.wave.window_of(cell).0]));
        layout.owners = Some(placer.owners);
        let tiles: usize = self.model.patterns.size.iter().product();
        let mut actions: Vec<_> = choices.into_iter().map(|times| Action { times, tiles, level: None }).collect();
        for (depth, level) in self.model.levels.iter().enumerate() {
            actions.extend(level.elements.iter().map(|element| Action {
                times: placer.uses[element.number],
                tiles: element.shapes[0].cells().len(),
                level: Some(depth),
            }));
        }
        Solution { layout, actions }
    }
}

impl Generator for Hwfc {
    fn generate(&self, request: &Request) -> Result<Layout> {
        let failure = match self.solve(request) {
            Ok(solution) => return Ok(solution.layout),
            Err(failure) => failure,
        };
        let may_loosen = !self.model.levels.is_empty() && !self.recipe.keys().contains_key("n");
        if failure.kind() != ErrorKind::Impossible || !may_loosen {
            return Err(failure);
        }

        // An element with a thin rim has windows of 3 that no example shows. The paper's way is both sizes at once.
        let mut looser = self.recipe.clone();
        looser.set("n", "[2, 3]")?;
        let solution = Self::load(&looser)?.solve(request)?;
        request.progress.warn("patterns of 3 alone could not fill the map, so it was solved with n = [2, 3]");
        Ok(solution.layout)
    }
}
