//! The history panel: the tree of steps as a list, newest first, with a preview of each.

use super::list::List;
use crate::base::counted;
use crate::commands::{Command, Key, KeyName, Scrolling};
use crate::document::{Document, DocumentView, Editing, Selections};
use crate::history::{Entry, History, Kind, StepId, Timestamp};
use crate::layout::{Layout, Scroll, Size, Viewport};
use crate::table::Cause;
use crate::text::{Block, ByteOffset, Caret, Carets, Edits, Hold, LineList, Position, Region};
use crate::ui::input::{Control, DISMISSED, Reply, TAKEN};
use crate::workspace::{PaneId, Workspace};

/// Branches beyond this many side by side share the last lane.
const LANES: u32 = 8;
/// A step with more edits is marked from its first to its last, so that selecting it stays instant.
const MOST_MARKED_EDITS: usize = 100_000;

pub struct HistoryPanel {
    pub rows: Vec<StepRow>,
    pub list: List,
    /// The text at the selected step, with its change marked. The real document is not touched.
    pub preview: Document,
    selections: Selections,
    pub viewport: Viewport,
    /// The pane that shows the preview.
    pub pane: PaneId,
    pub lane_count: u32,
}

/// One step, and the lines of the graph that pass it. Lanes are sets of bits.
#[derive(Clone, Copy)]
pub struct StepRow {
    pub id: StepId,
    pub lane: u32,
    /// The lanes that come in at the top of the row, and those of them that end in this step.
    pub above: u32,
    pub children: u32,
    /// The lanes that go out at the bottom, and the one that leads to this step's parent.
    pub below: u32,
    pub parent_lane: Option<u32>,
}

fn graph(history: &History) -> Vec<StepRow> {
    let steps = history.steps();
    // For each step that is still to come, the lanes that lead down to it.
    let mut awaited = foldhash::HashMap::<StepId, u32>::default();
    let mut rows = Vec::with_capacity(steps.count() + 1);
    let mut in_use = 0u32;
    for id in
        (0..=steps.count()).rev().map(|index| steps.nth(index)).filter(|&id| steps.is_reachable(id))
    {
        let above = in_use;
        let children = awaited.remove(&id).unwrap_or(0);
        let lane = if children == 0 {
            in_use.trailing_ones().min(LANES - 1)
        } else {
            children.trailing_zeros()
        };
        let parent_lane = steps.parent(id).map(|parent| {
            let lanes = awaited.entry(parent).or_default();
            let parent_lane = lane.min(lanes.trailing_zeros());
            *lanes |= 1 << parent_lane;
            parent_lane
        });
        in_use = (in_use & !children) | parent_lane.map_or(0, |lane| 1 << lane);
        rows.push(StepRow { id, lane, above, children, below: in_use, parent_lane });
    }
    rows
}

/// A short text on one line, for showing REM and INS.
pub fn excerpt(span: &LineList, longest: usize) -> String {
    let bytes = span.bytes(ByteOffset(0)..ByteOffset(longest * 4));
    let text =
        String::from_utf8_lossy(&bytes).replace("\r\n", "\n").replace('\n', "↵").replace('\t', "→");
    let shown: String = text.chars().take(longest).collect();
    if shown.len() < text.len() || bytes.len() < span.len() { shown + "…" } else { shown }
}

fn describe_entry(entry: &Entry) -> String {
    let Some(context) = &entry.context else { return "change".into() };

    let spans = [&entry.removed, &entry.inserted];
    // The context also counts the line after a span that ends in a delimiter.
    let (action, lines) = match spans.iter().any(|span| span.is_unterminated()) {
        true => (&context.action, context.lines.removed.max(context.lines.inserted)),
        false => (&context.action, spans[0].line_count().max(spans[1].line_count())),
    };
    if action == "move lines" {
        // Its entry also holds the line that they have passed over.
        return if context.carets.is_some() {
            action.to_string()
        } else {
            format!("move {}", counted(lines.saturating_sub(1), "line"))
        };
    }
    if let Some([cursors, _]) = &context.carets
        && let Some(edits) = entry.edits()
    {
        let what = match Edits::repeated_text(&entry.inserted, edits) {
            Some(text) if entry.kind == Kind::Insert => {
                format!("{action} “{}”", excerpt(&text, 14))
            }
            _ => action.to_string(),
        };
        return format!("{what} at {}", counted(cursors.len(), "cursor"));
    }
    let block = [context.after.mark, context.before.mark]
        .into_iter()
        .flatten()
        .filter_map(|mark| mark.region.block())
        .max_by_key(|block| block.width());
    let text = if entry.inserted.is_empty() { &entry.removed } else { &entry.inserted };
    match (block, entry.kind) {
        (Some(block), _) if block.width() == 0 => {
            format!("{action} in {}", counted(block.rows(), "row"))
        }
        (Some(block), _) => format!("{action} block {} × {}", block.rows(), block.width()),
        (None, Kind::Newline | Kind::Join | Kind::InsertRow | Kind::DeleteRow) if lines <= 2 => {
            action.to_string()
        }
        _ if lines > 1 || (text.newlines() > 0 && entry.kind != Kind::Insert) => {
            format!("{} {}", action.trim_end_matches(" lines"), counted(lines, "line"))
        }
        _ if text.is_empty() => action.to_string(),
        _ => format!("{action} “{}”", excerpt(text, 14).trim_end_matches('↵')),
    }
}

impl HistoryPanel {
    /// What a step did, such as `cut block 12 × 4`.
    pub fn describe(history: &History, id: StepId) -> String {
        let entries = history.steps().entries(id);
        let action = |entry: &Entry| entry.context.as_ref().map(|context| context.action.clone());
        match (entries.clone().next(), entries.len()) {
            (None, _) => "original text".into(),
            (Some(first), count)
                if count <= 2 || entries.take(100).all(|entry| action(entry) == action(first)) =>
            {
                describe_entry(first)
            }
            (_, count) => counted(count, "change"),
        }
    }

    /// A step's first REM and last INS.
    pub fn spans(history: &History, id: StepId) -> [String; 2] {
        let mut entries = history.steps().entries(id);
        let spans = [
            entries.clone().next().map(|entry| &entry.removed),
            entries.next_back().map(|entry| &entry.inserted),
        ];
        spans.map(|span| span.map(|span| excerpt(span, 80)).unwrap_or_default())
    }

    /// `now`, `5m`, `2h`, `3d`.
    pub fn age(history: &History, id: StepId) -> String {
        match Timestamp::now().0.saturating_sub(history.steps().time(id).0) {
            _ if id == history.steps().origin() => String::new(),
            0..60 => "now".into(),
            seconds @ 60..3600 => format!("{}m", seconds / 60),
            seconds @ 3600..86_400 => format!("{}h", seconds / 3600),
            seconds => format!("{}d", seconds / 86_400),
        }
    }

    pub fn selected(&self) -> StepId {
        self.rows[self.list.selected().unwrap_or(0)].id
    }

    pub fn new(workspace: &Workspace, pane: PaneId) -> Self {
        let document = &workspace.buffer(pane).document;
        let rows = graph(&document.history);
        let current = rows.iter().position(|row| row.id == document.history.current()).unwrap_or(0);
        let mut panel = Self {
            list: List::new(rows.len(), 20),
            lane_count: rows.iter().map(|row| row.lane + 1).max().unwrap_or(1),
            rows,
            preview: document.snapshot(),
            selections: Selections::default(),
            viewport: workspace.panes[pane].viewport,
            pane,
        };
        panel.list.select(current);
        panel.show_step(workspace);
        panel
    }

    pub fn view(&self) -> DocumentView<'_> {
        DocumentView::new(&self.preview, &self.selections)
    }

    fn layout(&self) -> Layout<'_> {
        Layout::new(self.view(), self.viewport)
    }

    pub fn scroll(&mut self, scroll: Scroll) {
        self.viewport = self.layout().scrolled(scroll);
    }

    pub fn resize(&mut self, size: Size) {
        self.viewport.size = size;
        self.viewport = self.layout().revealing(self.view().cursor);
    }

    fn show_step(&mut self, workspace: &Workspace) {
        let document = &workspace.buffer(self.pane).document;
        let top = self.layout().top_line();
        let steps = document.history.steps();
        let step = self.selected();
        (self.preview, self.selections) =
            (Document::new(steps.text_at(step), document.format()), Selections::default());
        (self.preview.style, self.preview.tracker) =
            (document.style.clone(), document.tracker.clone());
        self.preview.tracker.follow(self.preview.history.text(), Cause::Unknown);
        if let Some((first, last)) = steps.entries(step).next().zip(steps.entries(step).next_back())
        {
            let changed = changed_region(&self.preview, first, last);
            let cursor = self.preview.position_at(last.at);
            let mut editing = Editing::new(&mut self.preview, &mut self.selections);
            match separate_edits(last) {
                Some(edits) if changed.block().is_none() => editing.set_carets(edits),
                _ => {
                    editing.set_mark(changed, Hold::Pasted);
                    editing.set_cursor(cursor);
                }
            }
        }
        self.viewport = self.layout().aligning(Position::line_start(top), 0);
        self.resize(self.viewport.size);
    }

    /// Any command that it passes on closes it.
    pub fn key(&mut self, key: Key, command: &Command, workspace: &Workspace) -> Reply {
        match (key.name, command) {
            (KeyName::Escape, _) => return DISMISSED,
            (KeyName::Enter, _) => return self.press(Control::Accept, 1, workspace),
            (_, &Command::Scroll(Scrolling::Rows(rows))) => self.scroll(Scroll::Rows(rows)),
            _ if self.list.navigate(key) => self.show_step(workspace),
            _ => return Reply::Pass,
        }
        TAKEN
    }

    pub fn press(&mut self, control: Control, clicks: u8, workspace: &Workspace) -> Reply {
        if let Control::HistoryRow(row) = control {
            self.list.select(row);
            self.show_step(workspace);
        }
        match (control, clicks) {
            (Control::Accept, _) | (Control::HistoryRow(_), 2) => {
                Reply::Close(vec![Command::GotoStep(self.selected()).at(self.pane)])
            }
            (Control::Dismiss, _) => DISMISSED,
            _ => TAKEN,
        }
    }
}

/// A mark on each edit of an entry that has several, since the text between them has not changed.
fn separate_edits(entry: &Entry) -> Option<Carets> {
    let edits = entry.edits()?.edits().take(MOST_MARKED_EDITS).enumerate();
    let marks = edits.map(|(index, edit)| {
        (Caret::marking(entry.at + edit.new.start..entry.at + edit.new.end), index == 0)
    });
    let marks = Vec::from_iter(marks);
    (2..MOST_MARKED_EDITS).contains(&marks.len()).then(|| marks.into_iter().collect())
}

/// What to highlight for a step with these first and last entries, in the text after it.
fn changed_region(document: &Document, first: &Entry, last: &Entry) -> Region {
    let sides =
        [first.context.as_ref().map(|it| it.before), last.context.as_ref().map(|it| it.after)];
    match sides.map(|side| side?.mark?.region.block()) {
        // Typing leaves a block of no width, at the right of what it typed.
        [Some(before), Some(after)] if after.width() == 0 => Block {
            columns: before.columns.start.min(after.columns.start)..after.columns.end,
            ..after
        }
        .region(),
        [_, Some(after)] => after.region(),
        [Some(cut), None] => Block::at(cut.corner(), cut.rows(), 0).region(),
        _ if last.inserted.is_empty() => {
            let line = document.text().line_at(last.at);
            Region::text(document.range_of(&(line..line + 1)))
        }
        _ => Region::text(last.inserted_range()),
    }
}
