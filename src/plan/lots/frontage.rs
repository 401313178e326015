//! Lots along the streets: public buildings first, then dwellings from the centre outwards, each against the last.

use rand::seq::{IndexedRandom, SliceRandom};

use super::apart::{self, Search};
use super::fit::{self, Plot, Sited};
use super::proposal::{self, Proposal};
use crate::base::Result;
use crate::catalogue::{Kind, Purpose, Stands};
use crate::plan::board::{Board, Claim, Surface, Zone};
use crate::plan::districts;
use crate::plan::draft::{Draft, ENOUGH_BUILDINGS, HouseGround};
use crate::plan::draws::Draw;
use crate::plan::features::Origin;
use crate::plan::siting::Extent;
use crate::site::{Point, Rect};
use crate::voxel::{Direction, Pos};

/// The most columns between a street and a doorstep, beyond what the stilts need.
const LONGEST_PATH: i32 = 4;
/// On steeper ground plots are scarce, so even a hut is welcome.
const HARD_SLOPE: f32 = 0.35;
/// The frontages that are tried for one public building.
const MOST_TRIES: usize = 500;

/// A column of a way, and the side on which it has open ground.
#[derive(Clone, Copy)]
struct Frontage {
    way: Point,
    out: Direction,
}

/// Where a lot's middle may be.
#[derive(Clone, Copy, PartialEq)]
enum Allowed {
    /// In the map's house tiles, or on the spare ground of a street tile that has houses behind it.
    AsMapped,
    /// On one element of the map.
    Element(Rect),
    /// On any tile of the map but a garden.
    InTown,
    Near(Point, f32),
}

impl Allowed {
    /// The origin that a lot would have, if it may be there at all. `behind` is the column behind its back wall.
    fn origin(self, board: &Board, middle: Point, behind: Point) -> Option<Origin> {
        let zone = board.zone(middle);
        let is_mapped = zone == Zone::Houses || (zone == Zone::Street && board.zone(behind) == Zone::Houses);
        match self {
            Self::AsMapped | Self::InTown if is_mapped => Some(Origin::Map),
            Self::Element(rect) if rect.grown(1).contains(middle) => Some(Origin::Map),
            Self::InTown if !matches!(zone, Zone::Garden | Zone::Wild) => Some(Origin::Rule),
            Self::Near(heart, radius) if middle.distance(heart) < radius => Some(Origin::Repair),
            _ => None,
        }
    }
}

/// With `repairs`, houses are also put where the maps have none, or where no street reaches.
pub(in crate::plan) fn cut_lots(board: &mut Board, draft: &mut Draft, repairs: bool) -> Result<()> {
    let grounds = std::mem::take(&mut draft.wanted.houses);
    let root = draft.brief.root;
    if grounds.is_empty() && root.hierarchy.is_none() && !root.has_houses() {
        return Ok(());
    }

    let in_town = frontages(board, draft, draft.extent.bounds(1.1, board.area()));
    let addresses = addresses(draft, &in_town);
    site_the_chain(board, draft, &addresses);
    site_public_buildings(board, draft, &addresses);
    site_schematics(board, draft, &addresses);
    for ground in grounds.iter().filter(|ground| ground.is_element) {
        if !build_on_element(board, draft, ground.rect) {
            draft.repairs.lots_dropped += 1;
        }
    }
    // An element with room to spare takes a second house.
    for frontage in &in_town {
        add_dwelling(board, draft, *frontage, Allowed::AsMapped);
    }
    draft.brief.progress.check()?;

    if repairs {
        reach_empty_grounds(board, draft, &grounds);
        make_up_the_numbers(board, draft);
    }
    Ok(())
}

fn build_on_element(board: &mut Board, draft: &mut Draft, rect: Rect) -> bool {
    if board.claim(rect.centre()) == Claim::Lot {
        return true;
    }
    let near = frontages(board, draft, rect.grown(3));
    near.into_iter().any(|frontage| add_dwelling(board, draft, frontage, Allowed::Element(rect)))
}

/// A map's ground for houses that no street passes gets one house, and a path to it.
fn reach_empty_grounds(board: &mut Board, draft: &mut Draft, grounds: &[HouseGround]) {
    for ground in grounds {
        let middle = ground.rect.centre();
        let is_empty = ground.rect.grown(-2).points().all(|point| board.claim(point) == Claim::Free);
        if is_empty && (!ground.is_element || board.ring(middle) > 0) && draft.extent.reach(middle) < 0.8 {
            add_house_apart(board, draft, middle, 3.0, Origin::Map);
        }
    }
}

/// On hard ground the maps give too few houses, so more are sited wherever they fit, nearest first.
fn make_up_the_numbers(board: &mut Board, draft: &mut Draft) {
    let before = draft.features.lots.len();
    let wanted = (ENOUGH_BUILDINGS + 4).min(draft.size() * 2 / 3).max(1);
    let walled = draft.features.walls.iter().filter_map(|wall| Rect::enclosing(wall.course.iter().copied()));
    let mut hearts = vec![draft.charter.seat.centre];
    hearts.extend(walled.map(Rect::centre));

    for heart in hearts {
        let ring = board.ring(heart);
        let is_short = |draft: &Draft| draft.features.lots.len() < wanted || draft.counts.wants_more(ring);
        for radius in [20.0, 32.0, 48.0, 70.0, 100.0] {
            while is_short(draft) {
                for frontage in frontages(board, draft, heart.around(radius as i32)) {
                    if is_short(draft) {
                        add_dwelling(board, draft, frontage, Allowed::Near(heart, radius));
                    }
                }
                if !is_short(draft) || !add_house_apart(board, draft, heart, radius, Origin::Repair) {
                    break;
                }
            }
        }
    }
    draft.repairs.lots_added += draft.features.lots.len() - before;
}

fn add_house_apart(board: &mut Board, draft: &mut Draft, near: Point, radius: f32, origin: Origin) -> bool {
    let Some(dwelling) = proposal::dwellings(draft, near).pop() else { return false };
    let mut proposals: Vec<Proposal> =
        Proposal { margin: 0, is_in_a_row: false, ..dwelling }.shrinking().step_by(2).collect();
    if origin == Origin::Repair {
        proposals.extend(proposal::least_dwelling(draft, near));
    }

    let nearness = |_: &Board, _: &Extent, plot: Plot| Some(-0.3 * plot.footprint.centre().distance(near));
    let search = Search { near, radius, merit: &nearness, origin };
    let is_built = proposals.iter().any(|proposal| apart::site(board, draft, proposal, search));
    if is_built {
        draft.repairs.streets_joined += 1;
    }
    is_built
}

/// The frontages in an area, from the centre outwards.
fn frontages(board: &Board, draft: &Draft, area: Rect) -> Vec<Frontage> {
    let mut frontages = Vec::new();
    for way in area.clipped(board.area()).points() {
        if board.is_thoroughfare(way) && board.claim(way) != Claim::Way(Surface::Pier) {
            let sides = Direction::HORIZONTAL.into_iter().filter(|out| board.claim(way.step(*out, 1)) == Claim::Free);
            frontages.extend(sides.map(|out| Frontage { way, out }));
        }
    }
    frontages.sort_by_cached_key(|it| (8.0 * it.way.distance(draft.charter.seat.centre)) as i32);
    frontages
}

/// The frontages that are in town, each with what its district is for.
fn addresses(draft: &Draft, frontages: &[Frontage]) -> Vec<(Frontage, Purpose)> {
    let districts = &draft.features.districts;
    let in_town = frontages.iter().filter(|it| draft.extent.reach(it.way) <= 1.0);
    in_town.map(|it| (*it, districts[districts::index_at(districts, it.way)].purpose)).collect()
}

fn suited(addresses: &[(Frontage, Purpose)], kind: &Kind) -> Vec<Frontage> {
    addresses.iter().filter(|(_, purpose)| kind.districts.contains(purpose)).map(|(frontage, _)| *frontage).collect()
}

/// The links of a livelihood's chain stand in order, on the way from its great work to the centre.
fn site_the_chain(board: &mut Board, draft: &mut Draft, addresses: &[(Frontage, Purpose)]) {
    let (centre, chain) = (draft.charter.seat.centre, draft.character.chain.clone());
    let start = draft.character.work.map_or(centre, |index| draft.features.lots[index].doorstep);
    let mut options: Vec<Frontage> = addresses.iter().map(|(frontage, _)| *frontage).collect();

    for (number, name) in chain.iter().enumerate() {
        let Some(kind) = draft.brief.catalogue.built_as(name) else { continue };
        if kind.stands == Stands::Street && proposal::due(draft, kind) > 0 {
            let share = (number as f32 + 0.7) / chain.len() as f32;
            let target = start.radial(start.angle_to(centre), share * start.distance(centre));
            let random = &mut Draw::Livelihood.stream(draft.charter.seed, &[number]);
            site_near(board, draft, proposal::of_kind(draft, kind, target, random), &mut options, target);
        }
    }
}

/// The first of each kind is as near the centre as its districts allow; the others are scattered over them.
fn site_public_buildings(board: &mut Board, draft: &mut Draft, addresses: &[(Frontage, Purpose)]) {
    let kinds = draft.brief.catalogue.kinds.iter().enumerate();
    for (index, kind) in kinds.filter(|(_, kind)| kind.stands == Stands::Street) {
        let due = proposal::due(draft, kind);
        if due == 0 {
            continue;
        }
        let mut options = suited(addresses, kind);
        let home = draft.features.districts.iter().find(|it| kind.districts.first() == Some(&it.purpose));
        let heart = home.map(|district| district.heart);

        for number in 0..due {
            let random = &mut Draw::PublicBuildings.stream(draft.charter.seed, &[index, number]);
            let target = match heart {
                Some(heart) if number == 0 => Some(heart),
                _ => options.choose(random).map(|it| it.way),
            };
            let Some(target) = target else { break };
            site_near(board, draft, proposal::of_kind(draft, kind, target, random), &mut options, target);
        }
    }
}

/// Each of the user's dwellings is built once before the ordinary ones take the lots, as far as the place is large enough.
fn site_schematics(board: &mut Board, draft: &mut Draft, addresses: &[(Frontage, Purpose)]) {
    let dwellings = draft.brief.catalogue.kinds.iter().filter(|kind| kind.is_dwelling());
    let customs = dwellings.flat_map(|kind| kind.customs.iter().map(move |custom| (kind, custom)));
    for (number, (kind, custom)) in customs.take(draft.size().max(1)).enumerate() {
        let random = &mut Draw::Schematics.stream(draft.charter.seed, &[number]);
        let mut options = suited(addresses, kind);
        options.shuffle(random);
        let Some(first) = options.first() else { continue };

        let proposal = proposal::of_kind(draft, kind, first.way, random).as_custom(custom);
        if !try_fronts(board, draft, &options, &[Proposal { margin: 0, ..proposal }]) {
            draft.left_out.push(custom.name.clone());
        }
    }
}

fn site_near(board: &mut Board, draft: &mut Draft, largest: Proposal, options: &mut [Frontage], target: Point) {
    options.sort_by_cached_key(|it| (4.0 * it.way.distance(target)) as i32);
    let smallest = largest.clone().shrinking().skip(1).last();
    let tries: Vec<Proposal> = [Some(largest), smallest].into_iter().flatten().collect();
    try_fronts(board, draft, &options[..options.len().min(MOST_TRIES)], &tries);
}

/// Builds the first of the `tries` that fits on the first frontage that takes one. The map's own ground comes first.
fn try_fronts(board: &mut Board, draft: &mut Draft, frontages: &[Frontage], tries: &[Proposal]) -> bool {
    for allowed in [Allowed::AsMapped, Allowed::InTown] {
        for frontage in frontages {
            if tries.iter().any(|proposal| try_front(board, draft, *frontage, proposal, allowed)) {
                return true;
            }
        }
    }
    false
}

fn add_dwelling(board: &mut Board, draft: &mut Draft, frontage: Frontage, allowed: Allowed) -> bool {
    if board.claim(frontage.way.step(frontage.out, 1)) != Claim::Free {
        return false;
    }
    let mut tries = proposal::dwellings(draft, frontage.way).into_iter().flat_map(Proposal::shrinking);
    if tries.any(|proposal| try_front(board, draft, frontage, &proposal, allowed)) {
        return true;
    }

    // Where the ground is kind, a gap that only a hut would fit is better left as a yard.
    if allowed == Allowed::AsMapped && board.column(frontage.way).slope <= HARD_SLOPE {
        return false;
    }
    let least = proposal::least_dwelling(draft, frontage.way);
    least.is_some_and(|proposal| try_front(board, draft, frontage, &proposal, allowed))
}

/// One way to put a building on a frontage.
struct Placing {
    demerit: i32,
    sited: Sited,
    origin: Origin,
}

fn try_front(board: &mut Board, draft: &mut Draft, frontage: Frontage, proposal: &Proposal, allowed: Allowed) -> bool {
    let Some(Placing { sited, origin, .. }) = best_placing(board, draft, frontage, proposal, allowed) else {
        return false;
    };
    sited.plot.claim(board, proposal, sited.floor);
    for pos in &sited.path {
        board.pave(*pos, Surface::Path);
    }
    fit::add_lot(board, draft, proposal, sited, origin);
    true
}

/// As near the street as it can be, with a path that climbs to its floor.
fn best_placing(
    board: &Board,
    draft: &Draft,
    frontage: Frontage,
    proposal: &Proposal,
    allowed: Allowed,
) -> Option<Placing> {
    let Frontage { way, out } = frontage;
    let (road, doors) = (board.spots[way].y, proposal.doors());
    let mut best: Option<Placing> = None;
    for setback in 1..=1 + proposal.stilts + LONGEST_PATH {
        let doorstep = way.step(out, setback);
        if board.claim(doorstep) != Claim::Free || best.as_ref().is_some_and(|it| it.demerit <= setback) {
            break;
        }
        for &door in &doors {
            let plot = Plot::behind(doorstep, out.opposite(), proposal.size, door);
            let middle = plot.footprint.centre();
            let Some(origin) = allowed.origin(board, middle, doorstep.step(out, proposal.size[1] + 1)) else {
                continue;
            };
            if !fit::has_room_for(board, draft, proposal, middle) {
                continue;
            }
            let Some(floors) = plot.floors(board, proposal) else { continue };

            // The doorstep is level with the path's end, or one above it.
            let (lowest, highest) = (floors.lowest.max(road - setback + 1), floors.highest.min(road + setback));
            if lowest > highest {
                continue;
            }
            let floor = floors.best.clamp(lowest, highest);
            let demerit = setback + (floor - floors.best).abs() * if proposal.stilts > 0 { 3 } else { 1 };
            if best.as_ref().is_none_or(|it| demerit < it.demerit)
                && let Some(path) = path_up(board, frontage, setback, floor)
            {
                best = Some(Placing { demerit, sited: Sited { plot, floor, path }, origin });
            }
        }
    }
    best
}

/// The blocks between a street and a doorstep, if the ground allows them.
fn path_up(board: &Board, Frontage { way, out }: Frontage, setback: i32, floor: i32) -> Option<Vec<Pos>> {
    let road = board.spots[way].y;
    let mut path = Vec::new();
    for from_road in 1..setback {
        let (point, y) = (way.step(out, from_road), floor.clamp(road - from_road, road + from_road));
        if !board.way_heights(point, false)?.contains(&y) {
            return None;
        }
        path.push(point.at(y));
    }
    Some(path)
}
