//! Turning an operation into an entry, and following entries with the cursor and the mark.

use super::{Document, mark, position_in};
use crate::base::{Result, fail};
use crate::history::{Context, Entry, History, InLine, Kind, LineChange, Side, StepId, Travel};
use crate::text::{
    ByteOffset, Delimiter, Format, Hold, LineList, LineNo, Mark, Position, Region, Rewriter,
};
use std::ops::Range;

/// Spans share text, so repeated pasting could otherwise double a file until its length overflows.
const LONGEST_TEXT: usize = 1 << 44;

/// What an operation wants done.
pub(super) struct Change {
    pub action: &'static str,
    pub kind: Kind,
    pub range: Range<ByteOffset>,
    pub inserted: LineList,
    /// It removes and inserts whole lines, and leaves their neighbours' text alone.
    pub whole_lines: bool,
    /// Whether the last line is to lack a delimiter, where the bytes alone would not tell.
    pub leaves_open_end: Option<bool>,
    pub takes: Option<Mark>,
    pub leaves: Leaves,
    pub cursor: Landing,
    pub format: Option<Format>,
    /// How many tabs it turns into spaces because a block's edge cuts them.
    pub cut_tabs: usize,
}

pub(super) enum Leaves {
    Nothing,
    Mark(Mark),
    /// The mark it took, now on the new text.
    TakenMark,
}

pub(super) enum Landing {
    /// The cursor keeps to its line.
    Stay,
    At(Position),
    /// A place in the new text.
    Offset(ByteOffset),
}

impl Change {
    pub fn new(
        action: &'static str,
        kind: Kind,
        range: Range<ByteOffset>,
        inserted: LineList,
    ) -> Self {
        let (takes, leaves, cursor) = (None, Leaves::Nothing, Landing::Stay);
        Self {
            action,
            kind,
            range,
            inserted,
            whole_lines: false,
            leaves_open_end: None,
            takes,
            leaves,
            cursor,
            format: None,
            cut_tabs: 0,
        }
    }
}

impl Document {
    /// Makes one entry of `change`, and adds it to the pending step.
    pub(super) fn change(&mut self, change: Change) -> Result {
        self.ensure_writable()?;
        if self.text().len() + change.inserted.len() > LONGEST_TEXT {
            fail!("The text would be longer than the limit of 16 TiB");
        }
        let mut entry =
            Entry::new(self.text(), change.range.clone(), change.inserted.clone(), change.kind);
        let mut after = self.text().clone();
        entry.apply(&mut after);

        let erased_last_line = self.erases_last_line(&change, &after);
        let lines =
            self.line_change(&change, &entry, after.line_count() + usize::from(erased_last_line));
        let leaves = match change.leaves {
            Leaves::Nothing => None,
            Leaves::Mark(mark) => Some(mark),
            Leaves::TakenMark => change.takes.and_then(|mark| mark::carried(mark, &entry, lines)),
        };
        let cursor = match (
            &change.cursor,
            leaves.or(self.mark.and_then(|mark| mark::carried(mark, &entry, lines))),
        ) {
            (Landing::At(position), _) => *position,
            (Landing::Offset(offset), _) => position_in(&after, *offset, &self.style.tabs),
            (Landing::Stay, Some(Mark { region: Region::Text { head, .. }, hold: Hold::Live })) => {
                position_in(&after, head, &self.style.tabs)
            }
            (Landing::Stay, _) => {
                Position { line: line_after(self.cursor.line, lines), ..self.cursor }
            }
        };
        // Undo and redo must show the change, even one that was made far from the cursor.
        let at_change = |cursor: Position, count: usize| match (lines.first..=lines.first + count)
            .contains(&cursor.line)
        {
            true => cursor,
            false => self.position_at(entry.at),
        };
        let (cursor_before, cursor_after) =
            (at_change(self.cursor, lines.removed), at_change(cursor, lines.inserted));
        entry.context = Some(Box::new(Context {
            action: change.action.into(),
            lines,
            before: Side {
                cursor: cursor_before,
                in_line: Some(self.in_line(self.text(), cursor_before)),
                mark: change.takes,
                erased_last_line: self.erased_last_line,
                format: self.format,
            },
            after: Side {
                cursor: cursor_after,
                in_line: Some(self.in_line(&after, cursor_after)),
                mark: leaves,
                erased_last_line,
                format: change.format.unwrap_or(self.format),
            },
        }));

        let was_on_text =
            matches!(change.cursor, Landing::Stay) && self.snapped(self.cursor) == self.cursor;
        self.style.delimiter = self.delimiter();
        self.mark = mark::following(self.mark, &entry, &after);
        let side = entry.context.as_ref().map(|context| context.after);
        self.history.record(entry);
        self.arrive(side);
        self.cut_tabs += change.cut_tabs;
        self.set_cursor(if was_on_text && self.live_block().is_none() {
            self.snapped(cursor)
        } else {
            cursor
        });
        Ok(())
    }

    /// Makes one change of a rewriter's replacements, which keep the mark. False if there were none.
    pub(super) fn rewrite(
        &mut self,
        action: &'static str,
        edit: impl FnOnce(&Self, &mut Rewriter) -> Result,
    ) -> Result<bool> {
        self.ensure_writable()?;
        let mut rewriter = Rewriter::new(self.text());
        self.mark.iter().for_each(|mark| rewriter.follow(self.extent_of(mark.region)));
        edit(self, &mut rewriter)?;
        let followed = rewriter.followed();
        let Some((range, inserted)) = rewriter.finish() else { return Ok(false) };
        let moved = self.mark.zip(followed).and_then(|(mark, extent)| {
            let mut after = self.text().clone();
            after.replace(range.clone(), &inserted);
            mark::moved_to(mark, extent, &after)
        });
        let change = self.change_under_mark(action, range, inserted);
        let leaves = moved.filter(|_| change.takes.is_some()).map_or(Leaves::Nothing, Leaves::Mark);
        let cursor = match moved {
            Some(Mark { region: Region::Text { head, .. }, hold: Hold::Live }) => {
                Landing::Offset(head)
            }
            _ => Landing::Stay,
        };
        self.change(Change { leaves, cursor, ..change })?;
        self.mark = moved;
        Ok(true)
    }

    /// A change after which the mark is still on its text, and is so again after undo and redo.
    pub(super) fn change_under_mark(
        &self,
        action: &'static str,
        range: Range<ByteOffset>,
        inserted: LineList,
    ) -> Change {
        let takes = self.mark.filter(|mark| {
            let marked = self.range_of(&self.lines_of(mark.region));
            marked.start <= range.start && range.end <= marked.end
        });
        Change {
            takes,
            leaves: Leaves::TakenMark,
            ..Change::new(action, Kind::Replace, range, inserted)
        }
    }

    /// Runs `work` as one step, and leaves no trace of it if it fails.
    pub(super) fn atomically(&mut self, work: impl FnOnce(&mut Self) -> Result) -> Result {
        self.commit();
        let before = self.checkpoint();
        work(self).inspect_err(|_| self.roll_back(&before))
    }

    /// Ends the pending step.
    pub fn commit(&mut self) {
        self.typing = None;
        self.history.commit();
    }

    /// Undoes and redoes until the text is at `target`. False if it is there already.
    pub fn go_to(&mut self, target: StepId) -> Result<bool> {
        self.ensure_writable()?;
        self.typing = None;
        // The cursor is about to leave a live mark, and typing must not replace it from afar.
        let mut mark = self.mark.map(|mark| {
            if mark.hold == Hold::Live { Mark { hold: Hold::Stranded, ..mark } } else { mark }
        });
        let mut side = None;
        let moved = self.history.go_to(target, |travel| match travel {
            Travel::Leapt => mark = None,
            Travel::Applied(entry, text) => {
                mark = mark::following(mark, entry, text);
                side = entry.context.as_ref().map(|context| context.after);
            }
        });
        if moved {
            self.arrive(side.map(|side| self.under_present_tabs(side)));
            let is_detached = side.is_none_or(|side| side.mark != mark);
            self.mark = mark.map(|mark| {
                if is_detached && self.is_erased_by_keys(mark) {
                    Mark { hold: Hold::Stranded, ..mark }
                } else {
                    mark
                }
            });
        }
        Ok(moved)
    }

    /// Takes over a history that was rebuilt from a journal.
    pub fn adopt(&mut self, history: History, side: Option<Side>) {
        self.history = history;
        self.mark = None;
        self.arrive(side.map(|side| self.under_present_tabs(side)));
    }

    /// Puts `inserted` in the place of `range` exactly, as when the file is read again.
    pub fn replace_exactly(
        &mut self,
        action: &'static str,
        range: Range<ByteOffset>,
        inserted: LineList,
        format: Format,
    ) -> Result {
        self.change(Change {
            format: Some(format),
            ..Change::new(action, Kind::Replace, range, inserted)
        })
    }

    /// Changes how the text will be written, as a step that can be undone.
    pub fn set_format(&mut self, format: Format) -> Result {
        if format == self.format {
            return Ok(());
        }
        let here = self.offset_at(self.cursor);
        self.replace_exactly("convert", here..here, LineList::new(), format)
    }

    /// `text` with this file's delimiter at every line end.
    pub(super) fn conformed(&self, text: &LineList) -> LineList {
        with_delimiter(text, self.delimiter())
    }

    pub fn ensure_writable(&self) -> Result {
        if self.read_only {
            fail!("This file is open read-only. `set read-only off` allows changes");
        }
        Ok(())
    }

    fn in_line(&self, text: &LineList, cursor: Position) -> InLine {
        let line = text.line(cursor.line);
        let spot = line.spot_at(cursor.column, &self.style.tabs);
        InLine { bytes: spot.offset - line.start, cells: cursor.column - spot.column }
    }

    /// `side` with its cursor on the same character, though the tab stops may have changed since.
    fn under_present_tabs(&self, mut side: Side) -> Side {
        let (line, tabs) = (self.line(side.cursor.line), &self.style.tabs);
        side.cursor.column = match side.in_line {
            // A block is made of columns, and the cursor stays at its corner.
            _ if side.mark.is_some_and(|mark| mark.region.block().is_some()) => side.cursor.column,
            Some(InLine { bytes, cells }) => {
                let start = line.spot_of(line.start + bytes, tabs).column;
                let cell = line.cells_from(start, tabs).next();
                start + cell.map_or(cells, |cell| cells.min(cell.width() - 1))
            }
            // A journal has only the column. Past the line's end, it would make typing pad.
            None => side.cursor.column.min(line.width(tabs)),
        };
        side
    }

    fn arrive(&mut self, side: Option<Side>) {
        if let Some(side) = side {
            (self.cursor, self.erased_last_line, self.format) =
                (side.cursor, side.erased_last_line, side.format);
        }
        self.erased_last_line &= !self.text().is_unterminated();
        self.set_cursor(self.cursor);
        self.cut_open_end = false;
        self.revision += 1;
    }

    /// An empty line without a delimiter has no bytes, so only this flag tells it from the end row.
    fn erases_last_line(&self, change: &Change, after: &LineList) -> bool {
        if change.range.end < self.text().end() {
            return self.erased_last_line;
        }
        let same_lines = after.newlines() == self.text().newlines() && !change.whole_lines;
        change.leaves_open_end.unwrap_or(self.has_open_end() && same_lines)
            && !after.is_unterminated()
    }

    fn line_change(&self, change: &Change, entry: &Entry, lines_after: usize) -> LineChange {
        let line = self.text().line_at(entry.at);
        let (first, removed) = match change.whole_lines {
            true => (
                line + usize::from(!self.text().is_line_start(entry.at)),
                entry.removed.line_count(),
            ),
            false => (line, (entry.removed.newlines() + 1).min(self.end_row() - line)),
        };
        LineChange {
            first,
            removed,
            inserted: (removed + lines_after).saturating_sub(self.end_row().0),
        }
    }
}

fn line_after(line: LineNo, change: LineChange) -> LineNo {
    if line >= change.first + change.removed {
        line + change.inserted - change.removed
    } else {
        line.min(change.first + change.inserted.saturating_sub(1))
    }
}

/// Takes the delimiter off the last of some whole lines, unless that line would go with it.
pub(super) fn open_last_line(lines: &mut LineList) {
    let last = lines.line(lines.line_at(lines.end() - 1));
    if last.content_len() > 0 {
        lines.replace(last.content_end..last.end, &LineList::new());
    }
}

pub(super) fn with_delimiter(text: &LineList, delimiter: Delimiter) -> LineList {
    let wanted_crlfs = if delimiter == Delimiter::CrLf { text.newlines() } else { 0 };
    let mut converted = text.clone();
    if text.crlfs() != wanted_crlfs {
        let mut rewriter = Rewriter::new(text);
        for line in text.lines_from(LineNo(0)) {
            if line.has_delimiter() && line.end - line.content_end != delimiter.span().len() {
                rewriter.replace(line.content_end..line.end).push_list(delimiter.span());
            }
        }
        if let Some((range, inserted)) = rewriter.finish() {
            converted.replace(range, &inserted);
        }
    }
    converted
}
