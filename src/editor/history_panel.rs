//! The history panel: the tree of steps as a list, newest first, with a preview of each.

use super::viewport::Viewport;
use super::widgets::List;
use super::{Editor, Key, KeyName};
use crate::base::{Result, counted};
use crate::document::Document;
use crate::history::{Entry, History, Kind, StepId, Timestamp};
use crate::text::{Block, ByteOffset, Hold, LineList, Region};

/// Branches beyond this many side by side share the last lane.
const LANES: u32 = 8;

pub struct HistoryPanel {
    pub rows: Vec<StepRow>,
    pub list: List,
    /// The text at the selected step, with its change marked. The real document is not touched.
    pub preview: Document,
    pub lane_count: u32,
    opened_viewport: Viewport,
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
    let (mut rows, mut in_use) = (Vec::with_capacity(steps.count() + 1), 0u32);
    for id in
        (0..=steps.count()).rev().map(|index| steps.nth(index)).filter(|&id| steps.is_reachable(id))
    {
        let (above, children) = (in_use, awaited.remove(&id).unwrap_or(0));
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
    let (action, lines) = (&context.action, context.lines.removed.max(context.lines.inserted));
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
}

impl Editor {
    pub(super) fn toggle_history_panel(&mut self) -> Result {
        self.require_window()?;
        if self.history_panel.is_some() {
            self.close_history_panel();
            return Ok(());
        }
        self.find_bar = None;
        let (buffer, history) = (self.buffer(), &self.document().history);
        let rows = graph(history);
        let current = rows.iter().position(|row| row.id == history.current()).unwrap_or(0);
        self.history_panel = Some(HistoryPanel {
            list: List::new(rows.len(), 20),
            lane_count: rows.iter().map(|row| row.lane + 1).max().unwrap_or(1),
            rows,
            preview: buffer.document.snapshot(),
            opened_viewport: buffer.viewport.clone(),
        });
        self.select_step(current);
        Ok(())
    }

    pub(super) fn close_history_panel(&mut self) {
        if let Some(panel) = self.history_panel.take() {
            self.buffer_mut().viewport = panel.opened_viewport;
        }
    }

    pub(super) fn select_step(&mut self, row: usize) {
        let (document, Some(panel)) =
            (&self.buffers[self.active].document, &mut self.history_panel)
        else {
            return;
        };
        panel.list.select(row);
        let steps = document.history.steps();
        let mut preview = Document::new(steps.text_at(panel.selected()), document.format());
        preview.style = document.style.clone();
        if let Some(entry) = steps.entries(panel.selected()).next_back() {
            let first = steps.entries(panel.selected()).next().unwrap_or(entry);
            let blocks = [
                first.context.as_ref().map(|context| context.before),
                entry.context.as_ref().map(|context| context.after),
            ];
            // Typing leaves a block of no width, at the right of what it typed.
            let block = match blocks.map(|side| side?.mark?.region.block()) {
                [Some(before), Some(after)] if after.width() == 0 => Some(Block {
                    columns: before.columns.start.min(after.columns.start)..after.columns.end,
                    ..after
                }),
                [Some(cut), None] => Some(Block::at(cut.corner(), cut.rows(), 0)),
                [_, after] => after,
            };
            let mut changed = entry.inserted_range();
            if changed.is_empty() {
                let line = preview.text().line_at(entry.at);
                changed = preview.range_of(&(line..line + 1));
            }
            preview.set_mark(
                block.map_or(Region::text(changed), |block| block.region()),
                Hold::Pasted,
            );
            preview.set_cursor(preview.position_at(entry.at));
        }
        panel.preview = preview;
        self.reveal_cursor();
    }

    pub(super) fn accept_step(&mut self) {
        if let Some(panel) = self.history_panel.take() {
            self.schedule([format!("goto-step {}", panel.selected().0)]);
        }
    }

    /// Returns whether the panel took the key. Any other command closes it first.
    pub(super) fn key_in_history_panel(&mut self, key: Key) -> bool {
        let Some(panel) = &mut self.history_panel else { return false };
        match key.name {
            KeyName::Escape => self.close_history_panel(),
            KeyName::Enter => self.accept_step(),
            _ if panel.list.navigate(key) => {
                panel.list.selected().into_iter().for_each(|row| self.select_step(row))
            }
            _ => return false,
        }
        true
    }
}
