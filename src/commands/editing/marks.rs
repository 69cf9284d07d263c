//! Copying, cutting, pasting and moving what is marked.

use crate::base::{Progress, Result, fail};
use crate::commands::command::MarkDrop;
use crate::commands::outcome::{DONE, Outcome, Plan};
use crate::document::operations::clipboard::transfer;
use crate::document::operations::fields::columns;
use crate::document::target::describing::describe;
use crate::document::{BlockDrop, DocumentView, Editing, Placement, Transfer};
use crate::text::{Hold, Position, Shape};
use crate::workspace::settings::KeyStyle;
use crate::workspace::{Offer, PaneId, Selection, Workspace};

/// The pane that `copy`, `cut` and `delete` act on. With desktop keys, people expect that to be the one
/// in front of them. Scripts and Eskesen's keys reach for the mark wherever it is.
pub fn source(workspace: &Workspace, pane: PaneId) -> PaneId {
    let is_desktop = workspace.env.is_window() && workspace.env.settings.keys != KeyStyle::Classic;
    if is_desktop { pane } else { pane_with_pinned_mark(workspace, pane) }
}

/// It is `pane` itself, unless another file has a pinned mark.
fn pane_with_pinned_mark(workspace: &Workspace, pane: PaneId) -> PaneId {
    let is_pinned =
        |&owner: &PaneId| workspace.view(owner).mark.is_some_and(|mark| mark.hold == Hold::Pinned);
    workspace.mark_owner(pane).filter(is_pinned).unwrap_or(pane)
}

pub fn cut_mark(workspace: &Workspace, pane: PaneId) -> Result<Outcome> {
    let source = pane_with_pinned_mark(workspace, pane);
    if !workspace.view(pane).has_marks() {
        workspace.view(source).require_mark()?;
    }
    take(workspace, pane, source, Transfer::Move)
}

/// Copies or cuts from `source`, for a user who is in `pane`.
pub fn take(
    workspace: &Workspace,
    pane: PaneId,
    source: PaneId,
    transfer: Transfer,
) -> Result<Outcome> {
    let cuts = transfer == Transfer::Move;
    if workspace.env.is_window() && workspace.view(source).has_empty_block() {
        fail!("The block is no columns wide, so the clipboard is left as it was");
    }
    let from = if source == pane {
        String::new()
    } else {
        format!(" from {}", workspace.buffer(source).name())
    };
    let (label, done) = if cuts { ("Cutting", "Cut") } else { ("Copying", "Copied") };
    let take = move |editing: &mut Editing, progress: &Progress| {
        let view = editing.view();
        let what = match view.acting_carets() {
            Some(carets) => format!("at {} cursors", carets.len()),
            None => describe(view, view.mark_or_line()?.region),
        };
        Ok((
            what,
            if cuts { transfer::cut(editing, progress)? } else { transfer::copy(view, progress)? },
        ))
    };
    Plan(source, label, workspace.view(source).cost_of_rows()).run(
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
    Plan(source, "Deleting", workspace.view(source).cost_of_rows()).apply(transfer::delete)
}

pub fn paste(
    view: DocumentView,
    pane: PaneId,
    selection: Selection,
    placement: Placement,
) -> Result<Outcome> {
    view.ensure_writable()?;
    // A column may be pasted into every record.
    let cost = if view.table().is_some() { view.text().len() } else { view.cost_of_rows() };
    let paste = move |offer: Offer| {
        Plan(pane, "Pasting", offer.cost().saturating_add(cost)).edit(move |editing, progress| {
            transfer::paste(editing, &offer.clip(progress)?, placement, progress)
        })
    };
    Ok(Outcome::Fetch(selection, Box::new(paste)))
}

/// A middle click. A block goes to the very cell, and anything else to the nearest text.
pub fn paste_primary_at(view: DocumentView, pane: PaneId, cell: Position) -> Result<Outcome> {
    view.ensure_writable()?;
    let paste = move |offer: Offer| {
        Plan(pane, "Pasting", offer.cost()).edit(move |editing, progress| {
            let clip = offer.clip(progress)?;
            editing.jump(if matches!(clip.shape, Shape::Block | Shape::Fields) {
                cell
            } else {
                editing.document.snapped(cell)
            });
            transfer::paste(editing, &clip, Placement::AtCursor, progress)
        })
    };
    Ok(Outcome::Fetch(Selection::Primary, Box::new(paste)))
}

/// Copies or moves the mark, from whichever pane has it, to a place in this one.
pub fn carry(
    workspace: &mut Workspace,
    pane: PaneId,
    target: Option<Position>,
    transfer: Transfer,
) -> Result<Outcome> {
    let Some(source) = workspace.mark_owner(pane) else { fail!("There is no mark") };
    let view = workspace.view(pane);
    let to = match (target, workspace.view(source).mark.map(|mark| mark.region.shape())) {
        (Some(target), _) => target,
        (_, Some(Shape::Lines)) => Position::line_start(view.cursor.line + 1),
        (_, Some(Shape::Block)) => workspace.panes[pane].selections.block_corner(&view),
        _ => view.cursor,
    };
    carry_from(workspace, source, pane, to, transfer, Means::Command)
}

/// How a mark is being taken elsewhere.
#[derive(Clone, Copy, PartialEq)]
enum Means {
    Command,
    Drag,
}

/// Ends a drag. Unlike `move`, it puts a block just where it has been shown.
pub fn drop_mark(workspace: &mut Workspace, pane: PaneId, drop: MarkDrop) -> Result<Outcome> {
    let MarkDrop { source, to, transfer } = drop;
    if workspace.panes.get(source).is_none() {
        fail!("The pane that the mark was dragged from has been closed");
    }
    let from = workspace.view(source);
    let destination = workspace.view(pane);
    let region = from.require_mark()?.region;
    if transfer == Transfer::Copy || from.id != destination.id {
        return carry_from(workspace, source, pane, to, transfer, Means::Drag);
    }
    if region.shape() == Shape::Block {
        let plan = Plan(pane, "Moving", from.cost_of_rows());
        let [from, destination] = [from.freeze(), destination.freeze()];
        return plan.edit(move |editing, progress| {
            match BlockDrop::new(from.view(), destination.view(), to, transfer) {
                Some(drop) => drop.move_within(editing, progress),
                None => Ok(()),
            }
        });
    }
    if from.shown != destination.shown
        && (from.is_interrupted(region) || destination.is_interrupted(region))
    {
        fail!("The two panes hide different lines of the mark. Cut it and paste it instead");
    }
    carry_from(workspace, source, pane, to, transfer, Means::Drag)
}

fn carry_from(
    workspace: &mut Workspace,
    owner: PaneId,
    pane: PaneId,
    mut target: Position,
    transfer: Transfer,
    means: Means,
) -> Result<Outcome> {
    let moves = transfer == Transfer::Move;
    let from = workspace.view(owner);
    let to = workspace.view(pane);
    if from.marked_carets().is_some() {
        fail!("Several marks cannot be moved as one. Cut and paste them");
    }
    let mark = from.require_mark()?;
    let cost = from.cost_of_rows();
    target.line = target.line.min(to.end_row());
    to.ensure_writable()?;
    if moves && from.id == to.id {
        workspace.edit(pane, |editing| {
            editing.keep_main_cursor();
            editing.put_mark(Some(mark));
        });
        return Plan(pane, "Moving", cost)
            .edit(move |editing, progress| transfer::move_mark(editing, target, progress));
    }
    if moves && from.read_only {
        fail!(
            "{} is read-only, so its text can only be copied. Ctrl with a drag does that",
            workspace.buffer(owner).name()
        );
    }
    if moves && from.marked_fields().is_some_and(|it| it.lines.is_none()) {
        let has_header = |view: DocumentView| view.table().is_some_and(|table| table.has_header());
        columns::whole_table(from)?;
        if has_header(from) && !has_header(to) && !to.text().is_empty() {
            fail!("That file has no header for the column's name. `copy-here` copies the values");
        }
    }
    // The copy lands before the original goes, so cancelling halfway loses nothing.
    let remove_original = move |_: &mut Workspace, ()| match moves {
        true => Plan(owner, "Moving", cost).apply(move |view, progress| {
            transfer::delete(DocumentView { mark: Some(mark), ..view }, progress)
        }),
        false => DONE,
    };
    let original = from.freeze();
    let destination = to.freeze();
    let land = move |editing: &mut Editing, progress: &Progress| {
        let from = original.view();
        match BlockDrop::new(from, destination.view(), target, transfer) {
            Some(drop) if means == Means::Drag => drop.put_copy(editing, progress),
            _ => transfer::drop_clip(editing, &transfer::copy(from, progress)?, target, progress),
        }
    };
    Plan(pane, "Pasting", cost).run(land, remove_original)
}
