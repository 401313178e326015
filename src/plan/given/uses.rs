//! What a drawn building or lot is for, and the size that it can then have.

use std::sync::Arc;

use crate::base::{Result, text};
use crate::catalogue::{Form, Kind, Stands};
use crate::plan::board::MOST_EARTHWORK;
use crate::plan::brief::Brief;
use crate::plan::features::Content;
use crate::plan::file::{Drawn, Subject};
use crate::plan::lots::proposal::Proposal;

/// What the feature's `use` names, if it has one.
pub(super) fn named(brief: &Brief, drawn: &Drawn) -> Result<Option<Content>> {
    let Some(name) = drawn.text("use") else { return Ok(None) };
    let kinds = brief.catalogue.all_kinds();
    let Ok(kind) = brief.catalogue.kind(&name) else {
        return Err(drawn.error(text::unknown("use", &name, kinds.map(|kind| kind.name.as_str()))));
    };

    // Of a kind's schematics it is the one that it names, or else the largest that its outline could hold.
    let (mut each, room) = (Content::each_of(kind), drawn.extent());
    let is_named = |content: &Content| content.custom.as_ref().map(|it| &it.name) == drawn.text("schematic").as_ref();
    let fits = |content: &Content| {
        let [width, depth] = least_size(content, drawn.subject);
        width.min(depth) <= room.width().min(room.depth()) && width.max(depth) <= room.width().max(room.depth())
    };
    let index = each.iter().position(is_named).or_else(|| each.iter().position(fits));
    Ok(Some(each.swap_remove(index.unwrap_or(0))))
}

/// For a lot that names no use: the landmarks, largest first, and then all other buildings.
pub(super) fn landmarks(brief: &Brief) -> Vec<Content> {
    let is_in_town = |kind: &&Arc<Kind>| matches!(kind.stands, Stands::Square | Stands::Height | Stands::Street);
    let mut kinds: Vec<&Arc<Kind>> =
        brief.catalogue.kinds.iter().filter(|kind| !kind.is_yard()).filter(is_in_town).collect();
    kinds.retain(|kind| kind.chance > 0.0);
    kinds.sort_by_key(|kind| {
        (kind.stands == Stands::Street, kind.is_dwelling(), -kind.width[0].saturating_mul(kind.depth[0]))
    });
    kinds.into_iter().flat_map(Content::each_of).collect()
}

/// The largest size that fits in `room`, along the front and from front to back. A `building` fills its outline, if
/// its form can be drawn so. On a `lot` it keeps to the sizes of its kind.
pub(super) fn size_within(content: &Content, room: [i32; 2], subject: Subject) -> Option<[i32; 2]> {
    if let Some(size) = content.custom.as_ref().map(|custom| custom.plot()) {
        return if size[0] <= room[0] && size[1] <= room[1] { Some(size) } else { None };
    }

    let kind = &content.kind;
    let [least, most] = if subject == Subject::Lot {
        [[kind.width[0], kind.depth[0]], [kind.width[1], kind.depth[1]]]
    } else {
        kind.drawable()
    };
    let (mut width, mut depth) = (room[0].min(most[0]), room[1].min(most[1]));
    if kind.form.is_square() {
        width = width.min(depth);
    }
    if kind.form.has_middle_door() && width % 2 == 0 {
        width -= 1;
    }
    if kind.form.is_square() {
        depth = width;
    }
    if width >= least[0] && depth >= least[1] { Some([width, depth]) } else { None }
}

/// The least size that [`size_within`] gives.
pub(super) fn least_size(content: &Content, subject: Subject) -> [i32; 2] {
    match &content.custom {
        Some(custom) => custom.plot(),
        None if subject == Subject::Lot => [content.kind.width[0], content.kind.depth[0]],
        None => content.kind.drawable()[0],
    }
}

/// A building of this size, with what else the feature states. It stands wherever it is drawn, even over water.
pub(super) fn proposal(brief: &Brief, drawn: &Drawn, content: &Content, size: [i32; 2]) -> Result<Proposal> {
    let mut proposal = Proposal {
        content: content.clone(),
        size,
        storeys: drawn.get("storeys")?.unwrap_or(1),
        is_in_a_row: true,
        is_round: false,
        margin: 0,
        earthwork: MOST_EARTHWORK,
        stilts: 0,
        may_stand_in_water: true,
    };
    if content.custom.is_some() {
        return Ok(proposal);
    }

    let kind = &content.kind;
    let may_be_round = kind.form == Form::House && size[0] == size[1] && [7, 9, 11].contains(&size[0]);
    proposal.is_round = may_be_round && drawn.flag("round")?;
    proposal.storeys = if proposal.is_round { 1 } else { proposal.storeys.clamp(kind.storeys[0], kind.storeys[1]) };
    if kind.form == Form::House {
        proposal.stilts = brief.styles[0].shapes.stilts.into();
    }
    Ok(proposal)
}
