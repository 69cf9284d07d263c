//! The lines of a pane that differ from its saved text, or from the pane that it is compared with.

use crate::document::diff::{self, Hunk};
use crate::layout::VisibleRow;
use crate::text::{ByteOffset, LineNo};
use crate::ui::App;
use crate::view::Rect;
use crate::view::drawing::pen::Pen;
use crate::workspace::{Colour, PaneId, Theme};
use std::ops::Range;

#[derive(Default)]
pub struct DifferenceMarks<'a> {
    hunks: &'a [Hunk],
    is_compared: bool,
    /// The lines that only this side has are those that the first pane lacks.
    is_second: bool,
    /// In a comparison, the words that the other side lacks, in order.
    pub words: Vec<Range<ByteOffset>>,
}

impl<'a> DifferenceMarks<'a> {
    pub fn new(app: &'a App, pane: PaneId, rows: &[VisibleRow]) -> Self {
        let workspace = &app.workspace;
        let view = app.shown(pane).0;
        let (other, hunks) = match workspace.compared_with(pane) {
            _ if view.id != workspace.panes[pane].buffer => return Self::default(),
            Some((other, hunks)) => (workspace.view(other), hunks),
            None => {
                return Self { hunks: workspace.panes[pane].changes.hunks(), ..Self::default() };
            }
        };
        let mut lines = Vec::from_iter(rows.iter().map(|row| row.line_no));
        lines.dedup();
        let mut in_view = Vec::from_iter(lines.iter().filter_map(|&line| hunk_of(hunks, line)));
        in_view.dedup();
        let words = in_view
            .into_iter()
            .flat_map(|hunk| diff::words([view.text(), other.text()], hunk, &lines));
        let is_second = workspace.comparison.as_ref().is_some_and(|it| it.panes[1] == pane);
        Self { hunks, is_compared: true, is_second, words: words.collect() }
    }

    fn ink(&self, hunk: &Hunk, theme: &Theme) -> Colour {
        match (hunk.other.is_empty(), self.is_second) {
            (false, _) => theme.warning,
            (true, false) => theme.string,
            (true, true) => theme.error,
        }
    }

    /// A comparison tints the lines that differ.
    pub fn paper(&self, line: LineNo, paper: Colour, theme: &Theme) -> Colour {
        hunk_of(self.hunks, line)
            .filter(|_| self.is_compared)
            .map_or(paper, |hunk| paper.mixed(self.ink(hunk, theme), 26))
    }

    /// A bar beside a line that differs, and a rule where lines are missing. `text` is the rest of the row.
    pub fn draw_signs(&self, pen: &mut Pen, row: &VisibleRow, gutter: Rect, text: Rect) {
        if let Some(hunk) = hunk_of(self.hunks, row.line_no) {
            pen.fill(gutter.left_edge(pen.px(3)), self.ink(hunk, pen.theme));
        }
        let lines = row.line_no..row.line_no;
        if row.is_first && diff::within(self.hunks, &lines).iter().any(|hunk| hunk.own == lines) {
            let ink = if self.is_second { pen.theme.string } else { pen.theme.error };
            pen.fill(gutter.left_edge(pen.px(9)).top_edge(pen.px(3)), ink);
            pen.fill(
                text.top_edge(if self.is_compared { pen.px(1) } else { 0 }),
                ink.mixed(pen.theme.background, 120),
            );
        }
    }
}

fn hunk_of(hunks: &[Hunk], line: LineNo) -> Option<&Hunk> {
    diff::within(hunks, &(line..line)).iter().find(|hunk| hunk.own.contains(&line))
}
