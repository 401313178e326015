//! What building to try on a spot: its kind, its size, and how it treats its neighbours and the ground.

use std::sync::Arc;

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::base::seed::{self, Stream};
use crate::catalogue::{Form, Kind, Stands};
use crate::plan::board::MOST_EARTHWORK;
use crate::plan::districts;
use crate::plan::draft::Draft;
use crate::plan::draws::Draw;
use crate::plan::features::Content;
use crate::site::Point;

/// Where the bustle is greater, houses stand wall to wall. A town of 50 houses has that out to 0.7 of its radius.
const TERRACED_FROM: f32 = 0.42;
/// One dwelling in this many is one of the user's schematics.
const CUSTOM_ONE_IN: u32 = 4;

/// A building in search of a plot.
#[derive(Clone)]
pub(in crate::plan) struct Proposal {
    pub(in crate::plan) content: Content,
    /// Along the front, and from front to back.
    pub(in crate::plan) size: [i32; 2],
    pub(in crate::plan) storeys: i32,
    /// It may stand against its neighbours.
    pub(in crate::plan) is_in_a_row: bool,
    pub(in crate::plan) is_round: bool,
    /// The open columns that it keeps between its eaves and the next building's.
    pub(in crate::plan) margin: i32,
    /// How far its floor may be from the ground.
    pub(in crate::plan) earthwork: i32,
    /// How far its floor is to be above the ground.
    pub(in crate::plan) stilts: i32,
    pub(in crate::plan) may_stand_in_water: bool,
}

impl Proposal {
    /// The places along the front where the door may be.
    pub(in crate::plan) fn doors(&self) -> Vec<i32> {
        let width = self.size[0];
        match &self.content {
            Content::Custom(custom) => vec![custom.door],
            Content::Kind(kind) if kind.form.has_middle_door() || self.is_round || width <= 5 => vec![width / 2],
            Content::Kind(_) => vec![2, width - 3, width / 2],
        }
    }

    pub(in crate::plan) fn height(&self) -> i32 {
        match &self.content {
            Content::Custom(custom) => custom.size.y,
            Content::Kind(kind) => kind.height(self.storeys, self.size),
        }
    }

    /// The same building, nearer to its least size. `None` if it has that already.
    fn smaller(&self) -> Option<Self> {
        let Content::Kind(kind) = &self.content else { return None };
        let least = if self.is_round { [7, 7] } else { [kind.width[0], kind.depth[0]] };
        let size: [i32; 2] =
            std::array::from_fn(|axis| (self.size[axis] - 2 * (1 + self.size[axis] / 16)).max(least[axis]));
        if size != self.size {
            return Some(Self { size, ..self.clone() });
        }
        if self.storeys > kind.storeys[0] {
            return Some(Self { storeys: kind.storeys[0], ..self.clone() });
        }
        None
    }

    pub(in crate::plan) fn shrinking(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), Self::smaller)
    }

    pub(super) fn is_a_dwelling(&self) -> bool {
        !matches!(&self.content, Content::Kind(kind) if !kind.is_dwelling())
    }

    /// Whether a recipe's count of houses includes it. Keeps have a count of their own, and yards none.
    pub(super) fn is_counted(&self) -> bool {
        !matches!(&self.content, Content::Kind(kind) if kind.is_yard() || kind.stands == Stands::Keep)
    }
}

/// A building of this kind for a spot near `point`: taller and tighter the nearer the centre of a larger place.
pub(super) fn of_kind(draft: &Draft, kind: &Arc<Kind>, point: Point, random: &mut Stream) -> Proposal {
    let reach = draft.extent.reach(point).min(1.0);
    let bustle = (1.15 - reach) * (0.6 + draft.size() as f32 / 130.0).min(1.5);
    let shapes = draft.brief.shapes_at(point);

    // In steps of two, so that an odd width stays odd.
    let mut side = |[least, most]: [i32; 2]| least + 2 * random.random_range(0..=(most - least) / 2);
    let mut size = [side(kind.width), side(kind.depth)];
    let is_round = kind.form == Form::House && kind.is_dwelling() && random.random_bool(shapes.round.into());
    if is_round {
        size = [size[0].max(size[1]).clamp(7, 11) | 1; 2];
    } else if kind.form.is_square() {
        size = [size[0].min(size[1]); 2];
    }

    let [fewest, most] = kind.storeys;
    let ambition = (bustle * random.random_range(0.45..1.1)).min(0.99);
    let storeys = if is_round { 1 } else { fewest + ((most - fewest + 1) as f32 * ambition) as i32 };

    let is_terraced = bustle > TERRACED_FROM;
    let margin = if is_terraced {
        0
    } else if reach < 0.8 {
        1
    } else {
        random.random_range(1..=3)
    };
    Proposal {
        content: Content::Kind(kind.clone()),
        size,
        storeys,
        is_in_a_row: kind.attached && is_terraced && shapes.rows && !is_round,
        is_round,
        margin,
        earthwork: if kind.is_yard() && kind.stands != Stands::Rock { 2 } else { MOST_EARTHWORK },
        stilts: if kind.form == Form::House { shapes.stilts.into() } else { 0 },
        may_stand_in_water: draft.charter.seat.on_stilts && !kind.is_yard(),
    }
}

/// The next dwelling for a spot. It stays the same until one is built, so that a row closes up.
pub(super) fn dwelling(draft: &Draft, point: Point) -> Option<Proposal> {
    let random = &mut Draw::Dwelling.stream(draft.charter.seed, &[draft.features.lots.len()]);
    let districts = &draft.features.districts;
    let purpose = districts[districts::index_at(districts, point)].purpose;
    let reach = draft.extent.reach(point).min(1.0);
    let suits = |kind: &&Arc<Kind>| {
        kind.is_dwelling()
            && kind.districts.contains(&purpose)
            && draft.size() >= kind.from
            && (kind.reach[0]..=kind.reach[1]).contains(&reach)
    };
    let kinds: Vec<&Arc<Kind>> = draft.brief.catalogue.kinds.iter().filter(suits).collect();
    let Ok(kind) = kinds.choose_weighted(random, |kind| kind.weight) else { return least_dwelling(draft, point) };

    let proposal = of_kind(draft, kind, point, random);
    if let Some(custom) = draft.brief.customs.choose(random)
        && random.random_ratio(1, CUSTOM_ONE_IN)
    {
        let (content, size) = (Content::Custom(custom.clone()), [custom.size.x, custom.size.z]);
        return Some(Proposal { content, size, is_in_a_row: false, stilts: 0, ..proposal });
    }
    Some(proposal)
}

/// The smallest dwelling of all.
pub(super) fn least_dwelling(draft: &Draft, point: Point) -> Option<Proposal> {
    let dwellings = draft.brief.catalogue.kinds.iter().filter(|kind| kind.is_dwelling());
    let kind = dwellings.min_by_key(|kind| (kind.storeys[0], kind.width[0] * kind.depth[0]))?;
    let least = of_kind(draft, kind, point, &mut seed::stream(draft.charter.seed, &point.key())).shrinking().last()?;
    Some(Proposal { margin: least.margin.min(1), ..least })
}

/// How many more of a public kind a place of this size is to have. Those that the user drew count.
pub(super) fn due(draft: &Draft, kind: &Kind) -> usize {
    let size = draft.size();
    if kind.is_dwelling() || size < kind.from || kind.until.is_some_and(|until| size >= until) {
        return 0;
    }
    let further = kind.every.map_or(0, |every| (size - kind.from) / every.max(1));
    let built = draft.features.lots.iter().filter(|lot| lot.kind() == kind.name).count();
    (1 + further).saturating_sub(built)
}
