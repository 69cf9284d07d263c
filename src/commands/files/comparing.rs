//! Comparing a file with its saved text or with another file, and going through the differences.

use crate::base::{Progress, Result, counted, fail};
use crate::commands::command::{Command, PaneChange};
use crate::commands::interface;
use crate::commands::outcome::{DONE, Outcome, Plan};
use crate::document::Editing;
use crate::document::diff::{self, DiffExtent, Hunk};
use crate::document::search::Direction;
use crate::text::{LineList, Position};
use crate::workspace::{Axis, BufferId, Comparison, Opening, PaneId, Workspace};
use std::path::PathBuf;

/// Shows the other text in a new pane on the right. Without a path, it is what the file itself holds.
pub fn compare(workspace: &mut Workspace, pane: PaneId, path: Option<PathBuf>) -> Result<Outcome> {
    // In the copy of a saved text, the file itself is meant.
    let earlier =
        workspace.comparison.as_ref().filter(|it| it.copy == Some(workspace.panes[pane].buffer));
    let buffer = workspace
        .buffer(earlier.and_then(|it| workspace.panes.get(it.panes[0])).map_or(pane, |it| it.id));
    let id = buffer.id();
    let path = path.filter(|path| workspace.buffer_at(path).is_none_or(|open| open.id() != id));
    match &path {
        _ if buffer.is_pristine() => fail!("There is nothing to compare yet. Open a file first"),
        None if buffer.disk.known.stamp.is_none() => {
            fail!("{} is not on disk. `compare FILE` compares it with another file", buffer.name())
        }
        Some(path) if !path.exists() && workspace.buffer_at(path).is_none() => {
            fail!("Cannot compare with {}: there is no such file", path.display())
        }
        _ => {}
    }
    end(workspace);
    let pane = workspace.panes.of(id).ok_or("That file has been closed")?;
    workspace.focus(pane);
    // Of two panes, the other one serves. More would leave each too narrow.
    let shown = workspace.panes.shown();
    let displaced = shown.iter().copied().find(|&other| shown.len() == 2 && other != pane);
    match displaced {
        Some(other) => workspace.focus(other),
        None => _ = interface::change_panes(workspace, pane, PaneChange::Split(Axis::SideBySide))?,
    }
    let is_copy = path.is_none();
    let opened = match path {
        Some(path) => workspace.open(&path, Opening::default()),
        None => Ok(open_saved_text(workspace, pane)),
    };
    let other = workspace.panes.focused();
    let mut comparison = Comparison::new([pane, other]);
    comparison.copy = is_copy.then_some(workspace.panes[other].buffer);
    comparison.displaced = displaced;
    workspace.comparison = Some(comparison);
    workspace.focus(pane);
    opened.inspect_err(|_| end(workspace))?;
    let wraps = workspace.panes[pane].viewport.wraps();
    workspace.panes[other].viewport = workspace.panes[other].viewport.with_wrap(wraps);
    let wait = [other, pane].map(|pane| Command::AwaitText(usize::MAX).at(pane));
    Ok(Outcome::Then([&wait[..], &[Command::FirstDifference.at(pane)]].concat()))
}

fn open_saved_text(workspace: &mut Workspace, pane: PaneId) -> PaneId {
    let buffer = workspace.buffer(pane);
    let label = format!(
        "{} ({})",
        buffer.name(),
        if buffer.disk.lost_base.is_some() { "on disk" } else { "saved" }
    );
    let text = buffer.disk.known.text.clone();
    let format = buffer.disk.known.format;
    let mut settings = buffer.settings.clone();
    settings.read_only = true;
    settings.follows = false;
    settings.is_table = Some(buffer.document.table().is_some());
    settings.language =
        settings.language.or(workspace.highlighter.colours(pane).and_then(|it| it.language));
    let copy = workspace.open_unnamed(&label, text, Opening::made_from(buffer));
    workspace.buffer_mut(copy).settings = settings;
    workspace.buffer_mut(copy).document.assume_format(format);
    workspace.apply_settings();
    copy
}

/// Gives the second pane's room back, and closes a copy of a saved text.
pub fn end(workspace: &mut Workspace) {
    if let Some(Comparison { panes: [first, second], copy, displaced, .. }) =
        workspace.comparison.take()
    {
        let is_open = |pane: &PaneId| workspace.panes.get(*pane).is_some();
        match displaced.filter(is_open) {
            Some(displaced)
                if workspace.panes.shown() == [first, second]
                    || workspace.panes.shown() == [second, first] =>
            {
                [second, displaced, first].into_iter().for_each(|pane| workspace.focus(pane))
            }
            Some(_) => {}
            None => _ = workspace.panes.close(second),
        }
        let is_untouched = |id: &BufferId| {
            workspace
                .buffers
                .iter()
                .any(|it| it.id() == *id && !it.is_modified() && it.disk.path.is_none())
        };
        if let Some(id) = copy.filter(is_untouched) {
            workspace.close(id);
        }
    }
}

/// The `pane` command. Closing one of two compared panes ends the comparison.
pub fn change_panes(
    workspace: &mut Workspace,
    pane: PaneId,
    change: PaneChange,
) -> Result<Outcome> {
    let was_compared = workspace
        .comparison
        .as_ref()
        .map(|it| it.panes)
        .filter(|it| workspace.compared_with(it[0]).is_some());
    let outcome = interface::change_panes(workspace, pane, change);
    match was_compared.map(|panes| panes.map(|pane| workspace.panes.shown().contains(&pane))) {
        Some([_, false]) => end(workspace),
        Some([false, true]) => workspace.comparison = None,
        _ => {}
    }
    outcome
}

/// A copy of the saved text is out of date once its file has been saved.
pub fn end_if_outdated(workspace: &mut Workspace, saved: BufferId) {
    if involves(workspace, saved)
        && workspace.comparison.as_ref().is_some_and(|it| it.copy.is_some())
    {
        end(workspace);
    }
}

/// Whether the comparison would lose one of its sides with this buffer.
pub fn involves(workspace: &Workspace, buffer: BufferId) -> bool {
    let mut panes = workspace.comparison.iter().flat_map(|it| it.panes);
    panes.any(|pane| workspace.panes.get(pane).is_some_and(|it| it.buffer == buffer))
}

/// Gives `finish` the pane's hunks, and the text that they are against: the compared pane's, or else
/// the saved one.
fn with_hunks(
    workspace: &mut Workspace,
    pane: PaneId,
    finish: impl FnOnce(&mut Workspace, Vec<Hunk>, LineList) -> Result<Outcome> + Send + 'static,
) -> Result<Outcome> {
    let compared = workspace.compared_with(pane);
    let other = match compared {
        Some((other, _)) => workspace.buffer(other).document.text(),
        None => workspace
            .buffer(pane)
            .saved_text()
            .ok_or("This file has not been saved, and is not being compared")?,
    };
    let other = other.clone();
    let cost = diff::worst_cost([workspace.view(pane).text(), &other]);
    let sides = workspace.comparison.as_ref().map(|it| it.panes).filter(|_| compared.is_some());
    if let (Some(comparison), Some(sides), Some((_, hunks))) =
        (&workspace.comparison, sides, compared)
        && comparison.is_up_to_date(sides.map(|side| workspace.buffer(side)))
    {
        let hunks = hunks.to_vec();
        return finish(workspace, hunks, other);
    }
    let find = move |editing: &mut Editing, progress: &Progress| {
        Ok((diff::hunks([editing.document.text(), &other], &DiffExtent::Whole, progress)?, other))
    };
    Plan(pane, "Comparing", cost).run(find, move |workspace, (hunks, other)| {
        let tabs = sides.map(|sides| sides.map(|side| workspace.tab_of(side)));
        if let Some((comparison, tabs)) = workspace.comparison.as_mut().zip(tabs) {
            comparison.accept(pane, hunks.clone(), tabs.map(|tab| &workspace.buffers[tab]));
        }
        finish(workspace, hunks, other)
    })
}

fn go_to(workspace: &mut Workspace, pane: PaneId, hunk: &Hunk) {
    if let Some((other, _)) = workspace.compared_with(pane) {
        workspace.edit(other, |editing| editing.jump(Position::line_start(hunk.other.start)));
    }
    workspace.edit(pane, |editing| editing.jump(Position::line_start(hunk.own.start)));
    // Both sides of it are shown whole, as far as they fit below its start.
    let layout = workspace.layout(pane);
    let rows = workspace.panes[pane].viewport.size.rows;
    let len = (hunk.own.end - hunk.own.start).max(hunk.other.end - hunk.other.start);
    let in_view = layout.lines_in_view();
    if hunk.own.start < in_view.start || hunk.own.start + len + 1 >= in_view.end {
        let above = (rows.saturating_sub(len) / 2).max(rows / 8);
        workspace.set_viewport(pane, layout.aligning(Position::line_start(hunk.own.start), above));
    }
    workspace.reveal_cursor(pane);
}

/// Goes to the first difference, unless the cursor is at one, and says how many there are.
pub fn first(workspace: &mut Workspace, pane: PaneId) -> Result<Outcome> {
    with_hunks(workspace, pane, move |workspace, hunks, other| {
        let view = workspace.view(pane);
        let verdict = match hunks.len() {
            0 if view.text().crlfs() != other.crlfs() => "Only the line ends differ".into(),
            0 => "There are no differences".into(),
            count => counted(count, "difference"),
        };
        match hunks.iter().find(|it| it.is_at(view.cursor.line)).or(hunks.first()) {
            Some(hunk) => go_to(workspace, pane, hunk),
            None => workspace.reveal_cursor(pane),
        }
        workspace.answer(&verdict);
        DONE
    })
}

/// It goes round the ends of the file.
pub fn next(workspace: &mut Workspace, pane: PaneId, direction: Direction) -> Result<Outcome> {
    with_hunks(workspace, pane, move |workspace, hunks, _| {
        let view = workspace.view(pane);
        let is_shown = |hunk: &&Hunk| view.shown.is_none_or(|shown| shown.contains(hunk.own.start));
        let hunks = Vec::from_iter(hunks.iter().filter(is_shown));
        let line = view.cursor.line;
        let index = match direction {
            _ if hunks.is_empty() => fail!("There are no differences"),
            Direction::Forward => hunks.partition_point(|it| it.own.start <= line),
            Direction::Backward => {
                hunks.partition_point(|it| it.own.start < line) + hunks.len() - 1
            }
        } % hunks.len();
        go_to(workspace, pane, hunks[index]);
        workspace.env.say(format!("Difference {} of {}", index + 1, hunks.len()));
        DONE
    })
}

/// Makes the difference at the cursor read as the other side has it. In a pane that is read-only, it
/// gives the other side its own lines instead.
pub fn take(workspace: &mut Workspace, pane: PaneId) -> Result<Outcome> {
    with_hunks(workspace, pane, move |workspace, hunks, other_text| {
        let view = workspace.view(pane);
        let hunk = hunks
            .into_iter()
            .find(|it| it.is_at(view.cursor.line))
            .ok_or("There is no difference at the cursor")?;
        let (target, hunk, source) = match workspace.compared_with(pane) {
            Some((other, _)) if view.read_only => (other, hunk.flipped(), view.text().clone()),
            _ => (pane, hunk, other_text),
        };
        Plan(target, "Taking over", source.len())
            .apply(move |view, _| Ok(diff::take_over(view, &source, &hunk)))
    })
}
