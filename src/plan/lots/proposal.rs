//! What building to try on a spot: its kind, its size, and how it treats its neighbours and the ground.

use std::sync::Arc;

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::base::seed::{self, Stream};
use crate::catalogue::{Custom, Form, Kind, Stands};
use crate::plan::board::MOST_EARTHWORK;
use crate::plan::districts;
use crate::plan::draft::Draft;
use crate::plan::draws::Draw;
use crate::plan::features::Content;
use crate::site::Point;

/// Where the bustle is greater, houses stand wall to wall. A town of 50 houses has that out to 0.7 of its radius.
const TERRACED_FROM: f32 = 0.42;
/// A schematic with more ground than this is built once, and is no house for every street.
const LARGEST_REPEATED: i32 = 320;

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
        match &self.content.custom {
            Some(custom) => vec![custom.door],
            None if self.content.kind.form.has_middle_door() || self.is_round || width <= 5 => vec![width / 2],
            None => vec![2, width - 3, width / 2],
        }
    }

    pub(in crate::plan) fn height(&self) -> i32 {
        match &self.content.custom {
            Some(custom) => custom.size.y,
            None => self.content.kind.height(self.storeys, self.size),
        }
    }

    /// As one of its kind's schematics.
    pub(super) fn as_custom(&self, custom: &Arc<Custom>) -> Self {
        let content = Content { kind: self.content.kind.clone(), custom: Some(custom.clone()) };
        Self { content, size: custom.plot(), is_round: false, stilts: 0, ..self.clone() }
    }

    /// The same kind of building, nearer to its least size. `None` if it has that already.
    fn smaller(&self) -> Option<Self> {
        let kind = &self.content.kind;
        if let Some(own) = &self.content.custom {
            let mut smaller = kind.customs.iter().skip_while(|custom| !Arc::ptr_eq(custom, own)).skip(1);
            return smaller.next().map(|custom| self.as_custom(custom));
        }

        let least = if self.is_round { [7, 7] } else { [kind.width[0], kind.depth[0]] };
        let size: [i32; 2] =
            std::array::from_fn(|axis| (self.size[axis] - 2 * (1 + self.size[axis] / 16)).max(least[axis]));
        if size != self.size {
            return Some(Self { size, ..self.clone() });
        }
        if self.storeys > kind.storeys[0] {
            // A tall building comes down by stages.
            let storeys = if self.storeys > 8 { self.storeys * 2 / 3 } else { 0 };
            return Some(Self { storeys: storeys.max(kind.storeys[0]), ..self.clone() });
        }
        None
    }

    pub(in crate::plan) fn shrinking(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), Self::smaller)
    }

    /// Whether a recipe's count of houses includes it. Keeps have a count of their own, and yards none.
    pub(super) fn is_counted(&self) -> bool {
        !self.content.kind.is_yard() && self.content.kind.stands != Stands::Keep
    }
}

/// A building of this kind for a spot near `point`: taller and tighter the nearer the centre of a larger place.
pub(in crate::plan) fn of_kind(draft: &Draft, kind: &Arc<Kind>, point: Point, random: &mut Stream) -> Proposal {
    let reach = draft.extent.reach(point).min(1.0);
    let bustle = (1.15 - reach) * (0.6 + draft.size() as f32 / 130.0).min(1.5);
    let shapes = &draft.style().shapes;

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
    let proposal = Proposal {
        content: Content { kind: kind.clone(), custom: None },
        size,
        storeys,
        is_in_a_row: kind.attached && is_terraced && shapes.rows && !is_round,
        is_round,
        margin,
        earthwork: if kind.is_yard() && kind.stands != Stands::Rock && kind.form != Form::Rampart {
            2
        } else {
            MOST_EARTHWORK
        },
        stilts: if kind.form == Form::House { shapes.stilts.into() } else { 0 },
        may_stand_in_water: draft.charter.seat.on_stilts && !kind.is_yard(),
    };

    // A public building tries its largest schematic first, and a dwelling any.
    let custom = if kind.is_dwelling() { kind.customs.choose(random) } else { kind.customs.first() };
    custom.map_or_else(|| proposal.clone(), |custom| proposal.as_custom(custom))
}

/// The next dwellings to try on a spot. They stay the same until one is built, so that a row closes up.
///
/// A schematic has but one size, so another dwelling follows it for the lots that it does not fit.
pub(super) fn dwellings(draft: &Draft, point: Point) -> Vec<Proposal> {
    let random = &mut Draw::Dwelling.stream(draft.charter.seed, &[draft.features.lots.len()]);
    let districts = &draft.features.districts;
    let purpose = districts[districts::index_at(districts, point)].purpose;
    let reach = draft.extent.reach(point).min(1.0);
    let suits = |kind: &&Arc<Kind>| {
        kind.is_dwelling()
            && kind.districts.contains(&purpose)
            && draft.size() >= kind.from
            && (kind.reach[0]..=kind.reach[1]).contains(&reach)
            && (kind.customs.is_empty() || kind.width[0].saturating_mul(kind.depth[0]) <= LARGEST_REPEATED)
            && draft.character.happens_to_have(kind, draft.size())
    };
    let mut kinds: Vec<&Arc<Kind>> = draft.brief.catalogue.kinds.iter().filter(suits).collect();

    let mut proposals = Vec::new();
    while let Ok(kind) = kinds.choose_weighted(random, |kind| kind.weight) {
        proposals.push(of_kind(draft, kind, point, random));
        if kind.customs.is_empty() {
            return proposals;
        }
        kinds.retain(|kind| kind.customs.is_empty());
    }
    proposals.extend(least_dwelling(draft, point));
    proposals
}

/// The smallest dwelling of all.
pub(super) fn least_dwelling(draft: &Draft, point: Point) -> Option<Proposal> {
    let dwellings = draft.brief.catalogue.kinds.iter().filter(|kind| kind.is_dwelling());
    let kind = dwellings.min_by_key(|kind| (kind.storeys[0], kind.width[0].saturating_mul(kind.depth[0])))?;
    let least = of_kind(draft, kind, point, &mut seed::stream(draft.charter.seed, &point.key())).shrinking().last()?;
    Some(Proposal { margin: least.margin.min(1), ..least })
}

/// How many more of a public kind a place of this size is to have. Those that the user drew count.
pub(in crate::plan) fn due(draft: &Draft, kind: &Kind) -> usize {
    let size = draft.size();
    let is_of_its_size = size >= kind.from && kind.until.is_none_or(|until| size < until);
    let mut usual = 0;
    if !kind.is_dwelling() && is_of_its_size && draft.character.happens_to_have(kind, draft.size()) {
        usual = 1 + kind.every.map_or(0, |every| (size - kind.from) / every.max(1));
    }

    let built = draft.features.lots.iter().filter(|lot| lot.kind() == kind.name).count();
    usual.max(draft.character.calls_for(kind)).saturating_sub(built)
}
