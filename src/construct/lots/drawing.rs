//! The one way from a brief to a building with its people, whether it stands in a settlement or alone.

use crate::base::{Result, seed};
use crate::catalogue::Style;
use crate::construct::building::{self, BuildingBrief, Drawn, Outside};
use crate::construct::draws::Draw;
use crate::construct::level::{self, PlacedLevel};
use crate::construct::people::{Census, Household};
use crate::plan::level::DrawnLevel;
use crate::plan::{Content, Plan};
use crate::site::Point;
use crate::voxel::Volume;

/// A building in its own coordinates, with what lives or lies in it.
pub(super) struct Drawing {
    pub(super) drawn: Drawn,
    pub(super) residents: Vec<String>,
    pub(super) maze: Option<PlacedLevel>,
}

/// What a building is told of its surroundings.
pub(super) struct Ground<'a> {
    pub(super) outside: &'a (dyn Fn(Point) -> Outside + Sync),
    pub(super) is_snowy: bool,
    pub(super) may_have_a_cellar: bool,
}

impl Drawing {
    /// Blocks that were made elsewhere, into which nobody moves.
    pub(super) fn of_blocks(volume: Volume, door: Point) -> Self {
        Self { drawn: Drawn { volume, door, ..Drawn::default() }, residents: Vec::new(), maze: None }
    }

    pub(super) fn of_brief(brief: &BuildingBrief, household: &Household, maze: Option<&DrawnLevel>) -> Result<Self> {
        if let Some(maze) = maze {
            let (tower, maze) = level::tower(brief, maze)?;
            return Ok(Self { maze: Some(maze), ..Self::of_blocks(tower, Point::new(brief.door, 0)) });
        }

        let mut drawn = building::draw(brief);
        let residents = household.move_in(&mut drawn, brief.catalogue, &brief.style.villagers, brief.seed);
        Ok(Self { drawn, residents, maze: None })
    }

    pub(super) fn of_lot(plan: &Plan, index: usize, census: &Census, style: &Style, ground: Ground) -> Result<Self> {
        let lot = &plan.lots()[index];
        let kind = match &lot.content {
            Content::Kind(kind) => kind,
            Content::Custom(custom) => return Ok(Self::of_blocks(custom.volume.clone(), lot.door())),
        };

        let household = &census.households[index];
        let brief = BuildingBrief {
            style,
            catalogue: &plan.catalogue,
            kind,
            size: lot.size(),
            door: lot.door().x,
            storeys: lot.storeys,
            headroom: lot.headroom,
            is_round: lot.is_round,
            is_in_a_row: !lot.shared.is_empty(),
            is_snowy: ground.is_snowy,
            may_have_a_cellar: ground.may_have_a_cellar,
            trade: household.trade.as_deref(),
            title: &household.title,
            epitaphs: &census.epitaphs,
            seed: lot.seed,
            quarter_seed: seed::derive(plan.seed, &[Draw::Quarter as i64, lot.district as i64]),
            outside: ground.outside,
        };
        Self::of_brief(&brief, household, plan.levels.mazes.get(&index))
    }
}
