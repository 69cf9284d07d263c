//! Copying, cutting, pasting and moving what is marked.

use super::outcome::{DONE, Outcome, Plan};
use crate::base::{Progress, Result, fail};
use crate::document::{Editing, Placement, Subject, clip, paste};
use crate::text::{Carets, Hold, Position, Shape};
use crate::workspace::{Offer, PaneId, Selection, Workspace};

/// The cost of visiting each cursor. One alone has none.
pub fn cost_of_carets(at: Subject) -> usize {
    at.carets.map_or(0, |carets| carets.len() * 128)
}

/// The cost of work on every marked line. Work on the cursor's line alone has none.
pub fn cost_of_lines(at: Subject) -> usize {
    let marked = match at.carets.filter(|carets| carets.has_marks()) {
        Some(carets) => Some(carets.first().range().start..carets.last().range().end),
        None => at.mark.map(|mark| at.bytes_of(mark.region)),
    };
    marked.map_or(0, |bytes| bytes.end - bytes.start) + cost_of_carets(at)
}

/// The cost of work that visits every row of a block, or every cursor, and is instant for other marks.
pub fn cost_of_block(at: Subject) -> usize {
    let block = at.mark.and_then(|mark| mark.region.block());
    block.map_or(cost_of_carets(at), |it| cost_of_lines(at).saturating_mul(4).max(it.rows() * 64))
}

/// The pane that `copy`, `cut` and `delete` act on. Only a pinned mark counts in another file.
pub fn source(workspace: &Workspace, pane: PaneId) -> PaneId {
    let is_pinned = |&owner: &PaneId| {
        workspace.subject(owner).mark.is_some_and(|mark| mark.hold == Hold::Pinned)
    };
    workspace.mark_owner(pane).filter(is_pinned).unwrap_or(pane)
}

pub fn take(workspace: &Workspace, pane: PaneId, cuts: bool) -> Result<Outcome> {
    let source = source(workspace, pane);
    let from = if source == pane {
        String::new()
    } else {
        format!(" from {}", workspace.buffer(source).name())
    };
    let (label, done) = if cuts { ("Cutting", "Cut") } else { ("Copying", "Copied") };
    let take = move |editing: &mut Editing, progress: &Progress| {
        let at = editing.subject();
        let what = match at.acting_carets() {
            Some(carets) => format!("at {} cursors", carets.len()),
            None => at.describe(at.mark_or_line()?.region),
        };
        Ok((
            what,
            if cuts { clip::cut(editing, progress)? } else { clip::copy_chosen(at, progress)? },
        ))
    };
    Plan(source, label, cost_of_block(workspace.subject(source))).run(
        take,
        move |workspace, (what, clip)| {
            workspace.env.say(format!("{done} {what}{from}"));
            workspace.own(Selection::Clipboard, Offer::Copied(clip));
            DONE
        },
    )
}

pub fn delete(workspace: &Workspace, pane: PaneId) -> Result<Outcome> {
    let source = source(workspace, pane);
    Plan(source, "Deleting", cost_of_block(workspace.subject(source))).apply(clip::delete_mark)
}

pub fn paste(
    at: Subject,
    pane: PaneId,
    selection: Selection,
    placement: Placement,
) -> Result<Outcome> {
    at.ensure_writable()?;
    let cost = cost_of_block(at);
    let paste = move |offer: Offer| {
        Plan(pane, "Pasting", offer.cost().saturating_add(cost)).edit(move |editing, progress| {
            paste::paste(editing, &offer.clip(progress)?, placement, progress)
        })
    };
    Ok(Outcome::Fetch(selection, Box::new(paste)))
}

/// A middle click. A block goes to the very cell, and anything else to the nearest text.
pub fn paste_primary_at(at: Subject, pane: PaneId, cell: Position) -> Result<Outcome> {
    at.ensure_writable()?;
    let paste = move |offer: Offer| {
        Plan(pane, "Pasting", offer.cost()).edit(move |editing, progress| {
            let clip = offer.clip(progress)?;
            editing.jump(if clip.shape == Shape::Block {
                cell
            } else {
                editing.document.snapped(cell)
            });
            paste::paste(editing, &clip, Placement::AtCursor, progress)
        })
    };
    Ok(Outcome::Fetch(Selection::Primary, Box::new(paste)))
}

/// Copies or moves the mark, from whichever pane has it, to a place in this one.
pub fn carry(
    workspace: &mut Workspace,
    pane: PaneId,
    target: Option<Position>,
    moves: bool,
) -> Result<Outcome> {
    let Some(owner) = workspace.mark_owner(pane) else { fail!("There is no mark") };
    let (from, to) = (workspace.subject(owner), workspace.subject(pane));
    if from.carets.is_some_and(Carets::has_marks) {
        fail!("Several marks cannot be moved as one. Cut and paste them");
    }
    let (mark, cost) = (from.require_mark()?, cost_of_block(from));
    let below = Position::line_start(to.cursor.line + 1);
    let mut target =
        target.unwrap_or(if mark.region.shape() == Shape::Lines { below } else { to.cursor });
    target.line = target.line.min(to.end_row());
    to.ensure_writable()?;
    if moves && from.id == to.id {
        workspace.edit(pane, |editing| {
            editing.keep_main_cursor();
            editing.put_mark(Some(mark));
        });
        return Plan(pane, "Moving", cost)
            .edit(move |editing, progress| paste::move_mark(editing, target, progress));
    }
    if moves && from.read_only {
        fail!(
            "{} is read-only, so its text can only be copied. Ctrl with a drag does that",
            workspace.buffer(owner).name()
        );
    }
    // The copy lands before the original goes, so cancelling halfway loses nothing.
    let remove_original = move |_: &mut Workspace, ()| match moves {
        true => Plan(owner, "Moving", cost).apply(move |at, progress| {
            clip::delete_mark(Subject { mark: Some(mark), ..at }, progress)
        }),
        false => DONE,
    };
    let original = from.snapshot();
    let land = move |editing: &mut Editing, progress: &Progress| {
        paste::drop_clip(editing, &clip::copy(&original, mark.region, progress)?, target, progress)
    };
    Plan(pane, "Pasting", cost).run(land, remove_original)
}
