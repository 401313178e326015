//! A place's great work, the marks of its past, and what is said of it once it is planned.

use super::board::Board;
use super::draft::Draft;
use super::features::{Lot, Origin, Place};
use super::lots::{grounds, proposal};
use crate::catalogue::Stands;

/// Works are sought for this many livelihoods, best first.
const MOST_TRIED: usize = 5;

/// The place lives by the best livelihood whose great work the ground takes.
pub(super) fn site_the_work(board: &mut Board, draft: &mut Draft) {
    let tried = if draft.charter.is_village { 0 } else { draft.character.livelihoods.len().min(MOST_TRIED) };
    for rank in 0..tried {
        if let Some(work) = find_work(board, draft, rank) {
            draft.character.work = Some(work);
            return settle(board, draft, rank);
        }
    }
    settle(board, draft, 0);
}

/// The index of the lot of a livelihood's work, which may be there already.
fn find_work(board: &mut Board, draft: &mut Draft, rank: usize) -> Option<usize> {
    let catalogue = &draft.brief.catalogue;
    for name in draft.character.livelihoods[rank].works.clone() {
        let Some(kind) = catalogue.built_as(&name) else { continue };
        let built = |draft: &Draft| draft.features.lots.iter().position(|lot| lot.kind() == kind.name);
        if built(draft).is_some() || (draft.size() >= kind.from && grounds::site(board, draft, kind, 0)) {
            return built(draft);
        }
    }
    None
}

/// Settles a place's character, and sites what that calls for before the streets take the ground.
pub(super) fn settle(board: &mut Board, draft: &mut Draft, rank: usize) {
    if draft.character.is_settled {
        return;
    }
    let (catalogue, houses) = (&draft.brief.catalogue, draft.size());
    draft.character.settle(catalogue, rank, houses);

    for kind in &catalogue.kinds {
        let is_early = matches!(kind.stands, Stands::Square | Stands::Height | Stands::Ring | Stands::Threat);
        let has_had_its_turn = matches!(kind.stands, Stands::Square | Stands::Height);
        if is_early && (draft.character.calls_for(kind) > 0 || !has_had_its_turn) {
            for number in 0..proposal::due(draft, kind) {
                grounds::site(board, draft, kind, number);
            }
        }
    }
}

/// The place as it has turned out. An event that left no mark is forgotten.
pub(super) fn describe(draft: &Draft) -> Place {
    let (character, seat, lots) = (&draft.character, draft.charter.seat, &draft.features.lots);
    let is_built = |name: &String| {
        draft.brief.catalogue.built_as(name).is_some_and(|kind| lots.iter().any(|lot| lot.kind() == kind.name))
    };
    let events = character.events.iter().filter(|event| event.leaves.first().is_some_and(is_built));

    let height = |lot: &&Lot| lot.content.kind.height(lot.storeys, lot.size());
    let tallest = lots.iter().filter(|lot| !lot.is_yard()).max_by_key(height);
    Place {
        lives_by: character.livelihood().map(|livelihood| livelihood.name.clone()),
        landmark: character.work.map(|index| &lots[index]).or(tallest).map(|lot| lot.kind().to_owned()),
        events: events.map(|event| event.name.clone()).collect(),
        on_stilts: seat.on_stilts,
        ..Place::new(seat.centre, seat.reason, Origin::Rule, character.seed)
    }
}
