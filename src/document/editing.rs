//! Changing a document: applying a change, travelling through the history, and moving the cursor.

use super::change::{Change, CursorAfter, MarkAfter};
use super::ruler::Ruler;
use super::selections::{DocumentView, Selections, carried, mark_after};
use super::state::{Document, Hint};
use crate::base::{Result, fail};
use crate::history::{Context, Entry, Kind, LineChange, PositionMap, Side, StepId, line_edits};
use crate::table::Cause;
use crate::text::{
    ByteOffset, Caret, Carets, Cursor, Edit, EditMap, Edits, Hold, LineNo, LineSet, Mark, Position,
    Region, Shape,
};
use std::ops::Range;
use std::sync::Arc;

/// Spans share text, so repeated pasting could otherwise double a file until its length overflows.
const LONGEST_TEXT: usize = 1 << 44;
/// A jump of up to this many steps takes no time worth saving.
const NEAR: usize = 128;

/// The right to change one document through one pane.
pub struct Editing<'a> {
    pub document: &'a mut Document,
    pub selections: &'a mut Selections,
    /// A map for each entry applied so far. The other panes of the document follow these.
    pub maps: Vec<PositionMap>,
    /// How many tabs block edits have turned into spaces, which looks the same on screen.
    pub cut_tabs: usize,
    pub has_other_panes: bool,
}

/// How things were, for work that may have to be taken back.
pub struct Checkpoint {
    step: StepId,
    /// Inside a macro, the entries of its earlier commands are still pending.
    pending_entries: usize,
    revision: u64,
    side: Side,
    carets: Option<Carets>,
}

impl<'a> Editing<'a> {
    pub fn new(document: &'a mut Document, selections: &'a mut Selections) -> Self {
        Self { document, selections, maps: Vec::new(), cut_tabs: 0, has_other_panes: false }
    }

    pub fn view(&self) -> DocumentView<'_> {
        DocumentView::new(self.document, self.selections)
    }

    pub fn mark(&self) -> Option<Mark> {
        self.selections.mark(self.document)
    }

    /// Puts the cursor on any cell, even past its line's end. It is then the only one.
    /// From a hidden line it goes on to the next that is shown.
    pub fn set_cursor(&mut self, position: Position) {
        let next_shown =
            |shown: &LineSet| shown.first_from(position.line).unwrap_or(self.document.end_row());
        let position = match self.selections.shown.as_ref().map(next_shown) {
            Some(line) if line > position.line => Position::line_start(line),
            _ => position,
        };
        let document = &mut *self.document;
        let line = position.line;
        let cursor = document.cursor_at(position);
        let position = Position { line: line.min(document.end_row()), ..position };
        document.last_cursor = Some((cursor, position, document.style.tabs.clone()));
        self.selections.set(Selections { live: self.selections.live, ..cursor.into() });
    }

    /// Notes the cell that the mouse was aimed at, when it has just set the cursor.
    pub fn note_click(&mut self, cell: Position) {
        let cursor = self.view().cursor;
        let is_beyond = cell.line == cursor.line
            && cell.column > cursor.column
            && self.selections.cursor.offset == self.document.line(cursor.line).content_end;
        self.selections.clicked_column = is_beyond.then_some(cell.column);
    }

    /// Only a pinned mark outlasts this, and only if no cursor has a mark of its own.
    pub fn set_carets(&mut self, carets: Carets) {
        self.document.held_mark.take_if(|mark| carets.has_marks() || mark.hold != Hold::Pinned);
        self.selections.set(carets);
        self.selections.keep_in_sight(self.document);
    }

    /// Shows only these lines, or with `None` all of them.
    pub fn set_shown(&mut self, shown: Option<LineSet>) {
        self.selections.shown = shown;
        self.selections.keep_in_sight(self.document);
    }

    /// Lets `work` see and change every line, as a save or a reload must.
    pub fn without_filter<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let shown = self.selections.shown.take();
        let known = self.maps.len();
        let value = work(self);
        self.selections.shown = shown;
        self.selections.carry_filter(&self.maps[known..]);
        self.selections.keep_in_sight(self.document);
        value
    }

    pub fn keep_main_cursor(&mut self) {
        self.selections.carets = None;
    }

    /// Moves the cursor as a command does, which drops all but a lasting mark.
    pub fn jump(&mut self, position: Position) {
        self.keep_main_cursor();
        self.drop_brief_mark();
        self.put_mark(self.mark().filter(|mark| !matches!(mark.hold, Hold::Live | Hold::Stranded)));
        self.set_cursor(position);
    }

    pub(super) fn drop_brief_mark(&mut self) {
        let is_brief = self.document.style.brief_pasted_mark;
        self.document.held_mark.take_if(|mark| is_brief && mark.hold == Hold::Pasted);
    }

    /// Makes this the only mark. A live one leaves only the main cursor.
    pub fn put_mark(&mut self, mark: Option<Mark>) {
        self.selections.carets.take_if(|_| mark.is_some_and(|mark| mark.hold == Hold::Live));
        self.selections.unmark();
        self.selections.live = mark.filter(|mark| mark.hold == Hold::Live).map(|mark| mark.region);
        self.document.held_mark = mark.filter(|mark| mark.hold != Hold::Live);
    }

    /// Marks what exists of `region`; nothing, if none of it does.
    pub fn set_mark(&mut self, region: Region, hold: Hold) {
        self.put_mark(self.document.existing(region).map(|region| Mark::new(region, hold)));
    }

    /// Marks from `anchor` to `head`, and puts the cursor at the head.
    pub fn select(&mut self, shape: Shape, anchor: Position, head: Position, hold: Hold) {
        let offset = |position| self.document.offset_at(position);
        let region = match shape {
            Shape::Text => Region::Text { anchor: offset(anchor), head: offset(head) },
            Shape::Lines => Region::Lines { anchor: anchor.line, head: head.line },
            Shape::Block => Region::Block { anchor, head },
            Shape::Fields => {
                let [anchor, head] = [anchor, head].map(|it| self.document.field_at(it));
                Region::Fields { anchor, head }
            }
        };
        self.set_mark(region, hold);
        self.set_cursor(match self.mark().map(|mark| mark.region) {
            Some(Region::Block { head, .. }) => head,
            _ => self.document.snapped(head),
        });
    }

    /// Makes a live text mark, with the cursor at its end.
    pub fn select_range(&mut self, range: Range<ByteOffset>) {
        self.set_cursor(self.document.position_at(range.end));
        self.set_mark(Region::text(range), Hold::Live);
    }

    /// Applies what an operation asks for.
    pub fn run(&mut self, operation: impl FnOnce(DocumentView) -> Result<Change>) -> Result {
        self.apply(operation(self.view())?)
    }

    /// Makes one entry of `change`, and adds it to the pending step.
    pub fn apply(&mut self, mut change: Change) -> Result {
        change.close_open_end(self.document);
        let had_several = self.selections.carets.is_some();
        match (change.edits.take(), change.carets.clone()) {
            (Some(edits), _) => self.record(edits, &change)?,
            (None, Some(carets)) => self.set_carets(carets),
            (None, None) if had_several => {}
            (None, None) => {
                match change.mark_after {
                    MarkAfter::Mark(mark) => self.put_mark(Some(mark)),
                    MarkAfter::Nothing if change.mark_before.is_some() => self.put_mark(None),
                    _ => {}
                }
                self.land(change.cursor);
            }
        }
        if let Some(cursor) = change.cursor_now
            && !had_several
        {
            self.land(cursor);
        }
        self.cut_tabs += change.cut_tabs;
        if !matches!(change.hint, Hint::None) {
            self.document.hint = change.hint;
        }
        Ok(())
    }

    fn record(&mut self, edits: Edits, change: &Change) -> Result {
        self.document.ensure_writable()?;
        if self.document.text().len() + edits.inserted.len() > LONGEST_TEXT {
            fail!("The text would be longer than the limit of 16 TiB");
        }
        let mut entry = Entry::new(
            self.document.text(),
            edits.range.clone(),
            edits.inserted.clone(),
            change.kind,
        );
        ensure_shown(self.selections.shown.as_ref(), self.document, &entry, edits.map.as_ref())?;
        ensure_arrived(self.document, &entry)?;
        let carets = self.selections.carets.take();
        let places = carets.as_ref().filter(|_| change.reorders_lines).map(|carets| {
            let mut ruler = Ruler::new(self.document);
            Vec::from_iter(
                carets.flagged().map(|(it, is_main)| (ruler.position_of(it.cursor), is_main)),
            )
        });
        let open_end = carets
            .as_ref()
            .filter(|_| self.document.has_open_end())
            .map(|_| self.document.text().end());
        let view = self.view();
        let mut before = Side { mark: change.mark_before, ..self.side() };
        let (first, removed) = removed_lines(&view, &entry, change.whole_lines);
        let cursor = view.cursor;
        let end_row = view.end_row();
        let was_on_text =
            matches!(change.cursor, CursorAfter::Stay) && view.snapped(cursor) == cursor;
        let erased_last_line = change.erases_last_line(&view, &edits, &entry.removed);
        let format = change.format.unwrap_or(before.format);

        let document = &mut *self.document;
        document.style.delimiter = document.delimiter();
        document.history.apply(&entry);
        let cause = match change.cursor {
            CursorAfter::Field(_) => Cause::Fields,
            _ if !change.swaps.is_empty() => Cause::Moving,
            // A reload may have changed anything.
            _ if change.format.is_some() => Cause::Unknown,
            _ => Cause::EditUpTo(entry.removed_range().end),
        };
        document.arrive(Some(Side { erased_last_line, format, ..before }), cause);
        let inserted = (removed + document.end_row().0).saturating_sub(end_row.0);
        let lines =
            LineChange::new(first, [removed, inserted], entry.inserted_range(), document.text());

        // Undo and redo must show the change, even one that was made far from the cursor.
        // New lines are near the lines above them, which they may be a copy of.
        let above = if change.kind == Kind::InsertRow { inserted } else { 0 };
        let is_near = |line: LineNo, count: usize| (first - above..=first + count).contains(&line);
        if !is_near(cursor.line, removed) {
            before.cursor = entry.at.into();
        }
        let action = change.action.into();
        let edits = edits.map.map(Arc::new);
        let after = Side { mark: None, ..self.side() };
        let swaps = (!change.swaps.is_empty()).then(|| change.swaps[..].into());
        entry.context = Some(Box::new(Context {
            action,
            lines,
            edits,
            is_inverted: false,
            before,
            after,
            carets: None,
            swaps,
        }));
        let mut map = PositionMap::new(entry);
        self.selections.carry_filter(std::slice::from_ref(&map));
        let left = match change.mark_after {
            MarkAfter::Nothing => None,
            MarkAfter::Mark(mark) => Some(mark),
            MarkAfter::TakenMark => change.mark_before.and_then(|mark| {
                Some(Mark { region: self.document.existing(carried(mark.region, &map)?)?, ..mark })
            }),
        };
        self.put_existing_mark(left.or(mark_after(self.mark(), &map)));
        match (change.cursor, self.selections.live) {
            (CursorAfter::Stay, Some(Region::Text { head, .. })) => {
                self.land(CursorAfter::Offset(head))
            }
            (CursorAfter::Stay, _) => {
                self.set_cursor(Position { line: line_after(cursor.line, lines), ..cursor })
            }
            (landing, _) => self.land(landing),
        }
        let landed = self.view().cursor;
        let cursor = if is_near(landed.line, inserted) {
            self.selections.cursor
        } else {
            map.entry.at.into()
        };
        if was_on_text && self.selections.live.and_then(Region::block).is_none() {
            self.set_cursor(self.document.snapped(landed));
        }
        let carets = carets.map(|before| {
            let ruler = || Ruler::new(self.document);
            let after = match (&change.carets, places) {
                (Some(landed), _) => landed.clone(),
                (_, Some(places)) => {
                    let mut ruler = ruler();
                    let mut cursor_at = |place| {
                        let place = ruler.snapped(place);
                        Caret::from(ruler.cursor_at(place))
                    };
                    places.into_iter().map(|(place, is_main)| (cursor_at(place), is_main)).collect()
                }
                _ => ruler().on_boundaries(&map.carets(&before, open_end)),
            };
            self.set_carets(after.clone());
            [before, after]
        });
        if let Some(context) = &mut map.entry.context {
            (context.after, context.carets) = (Side { cursor, mark: left, ..after }, carets);
        }
        self.document.history.record_applied(map.entry.clone());
        self.maps.push(map);
        Ok(())
    }

    fn land(&mut self, landing: CursorAfter) {
        let document = &*self.document;
        match (landing, self.selections.live) {
            (CursorAfter::At(position), _)
            | (CursorAfter::BlockHead, Some(Region::Block { head: position, .. })) => {
                self.set_cursor(position)
            }
            (CursorAfter::Offset(offset), _) => self.set_cursor(document.position_at(offset)),
            (CursorAfter::Field(place), _) => self.set_cursor(document.position_of_field(place)),
            (CursorAfter::BeforeEnd(line, bytes), _) => {
                let line = document.line(line);
                self.land(CursorAfter::Offset((line.content_end - bytes).max(line.start)))
            }
            (CursorAfter::Stay | CursorAfter::BlockHead, _) => {}
        }
    }

    fn put_existing_mark(&mut self, mark: Option<Mark>) {
        self.put_mark(
            mark.and_then(|mark| {
                Some(Mark { region: self.document.existing(mark.region)?, ..mark })
            }),
        );
    }

    fn side(&self) -> Side {
        let Document { erased_last_line, format, .. } = *self.document;
        Side { cursor: self.selections.cursor, mark: self.mark(), erased_last_line, format }
    }

    /// Undoes and redoes until the text is at `target`. False if it is there already.
    pub fn go_to(&mut self, target: StepId) -> Result<bool> {
        self.document.ensure_writable()?;
        self.document.typing = None;
        self.document.history.end_step();
        // Carrying takes time for each entry. With nothing to carry, a far jump needs only the last.
        let history = &self.document.history;
        let carries = self.has_other_panes
            || self.mark().is_some()
            || self.selections.shown.is_some()
            || history.route(target, NEAR).is_some();
        let mut entries = history.route(target, usize::MAX).into_iter().flatten();
        let route =
            if carries { entries.by_ref().collect() } else { Vec::from_iter(entries.next_back()) };
        drop(entries);
        let changed = route.last().map_or(Cursor::default(), |entry| entry.at.into());
        if !self.document.history.go_to(target) {
            return Ok(false);
        }
        let context = route.last().and_then(|entry| entry.context.as_ref());
        let side = context.map(|it| it.after);
        let carets = context.and_then(|it| it.carets.clone());
        let known = self.maps.len();
        self.maps.extend(route.into_iter().map(PositionMap::new));
        let mark = self.maps[known..].iter().fold(self.mark().map(stranded_if_live), mark_after);
        self.document.arrive(side, Cause::Unknown);
        self.selections.set(side.map_or(changed, |side| side.cursor));
        self.selections.carry_filter(&self.maps[known..]);
        self.selections.keep_in_sight(self.document);
        self.put_existing_mark(mark);
        // The cursor has left the mark, so keys must not replace or delete it from afar.
        if side.is_none_or(|side| side.mark != mark)
            && let Some(mark) = self.view().erasable_mark()
        {
            self.put_mark(Some(Mark { hold: Hold::Stranded, ..mark }));
        }
        if let Some([_, after]) = carets {
            self.set_carets(after);
        }
        Ok(true)
    }

    /// Runs `work` as one step, and leaves no trace of it if it fails.
    pub(super) fn atomically(&mut self, work: impl FnOnce(&mut Self) -> Result) -> Result {
        self.document.commit();
        let before = self.checkpoint();
        work(self).inspect_err(|_| self.roll_back(&before))
    }

    pub fn checkpoint(&self) -> Checkpoint {
        let history = &self.document.history;
        let revision = self.document.revision;
        let pending_entries = history.steps().pending().len();
        let side = self.side();
        let carets = self.selections.carets.clone();
        Checkpoint { step: history.current(), pending_entries, revision, side, carets }
    }

    pub fn roll_back(&mut self, to: &Checkpoint) {
        // A save or an undo on the way may have ended the step.
        let has_left_step = self.document.history.current() != to.step;
        if self.document.revision == to.revision
            || (has_left_step && self.go_to(to.step) != Ok(true))
        {
            return;
        }
        let history = &mut self.document.history;
        let undone = history.steps().pending().skip(to.pending_entries).rev();
        let known = self.maps.len();
        self.maps.extend(undone.map(|entry| PositionMap::new(entry.inverted())));
        self.selections.carry_filter(&self.maps[known..]);
        history.discard_pending_after(to.pending_entries);
        self.document.arrive(Some(to.side), Cause::Unknown);
        self.selections.set(to.side.cursor);
        self.cut_tabs = 0;
        self.put_mark(to.side.mark);
        if let Some(carets) = &to.carets {
            self.set_carets(carets.clone());
        }
    }
}

/// Operations keep to the lines that are shown. This refuses whatever cannot, such as a join across a gap.
fn ensure_shown(
    shown: Option<&LineSet>,
    document: &Document,
    entry: &Entry,
    map: Option<&EditMap>,
) -> Result {
    let (Some(shown), text) = (shown, document.text()) else { return Ok(()) };
    let whole = Edit { old: 0..entry.removed.len(), new: 0..entry.inserted.len() };
    let edits = map.into_iter().flat_map(EditMap::edits).chain(map.is_none().then_some(whole));
    for edit in line_edits(entry, edits, text.line_at(entry.at), text.is_line_start(entry.at)) {
        let lines = edit.old.start..edit.old.end.min(document.end_row());
        if !shown.holds_all(&lines) {
            let hidden = shown.stretches(lines.clone()).next().filter(|it| it.start == lines.start);
            let hidden = hidden.map_or(lines.start, |it| it.end);
            fail!("That would change line {hidden}, which is hidden. `show all` ends the filter");
        }
    }
    Ok(())
}

/// Text that arrives is added at the very end, whatever has been put there. So while a file grows, no
/// entry may touch a last line that has only half arrived, or take the delimiter off a whole one.
fn ensure_arrived(document: &Document, entry: &Entry) -> Result {
    if !document.is_growing {
        return Ok(());
    }
    let text = document.text();
    let tail_start = text.line_start(text.line_at(text.end()));
    let end = entry.removed_range().end;
    let ends_a_line = match entry.inserted.is_empty() {
        true => text.is_line_start(entry.at),
        false => !entry.inserted.is_unterminated(),
    };
    let changes_no_text = entry.removed.is_empty() && entry.inserted.is_empty();
    if changes_no_text || end < tail_start || (end == tail_start && ends_a_line) {
        return Ok(());
    }
    if text.is_unterminated() {
        fail!("The last line is still arriving. Wait for it, or stop with `set follow off`");
    }
    fail!("The last line needs its line end, since more may arrive. `set follow off` stops that")
}

fn stranded_if_live(mark: Mark) -> Mark {
    if mark.hold == Hold::Live { Mark { hold: Hold::Stranded, ..mark } } else { mark }
}

/// The first line that an entry is about to touch, and how many it touches.
fn removed_lines(document: &Document, entry: &Entry, whole_lines: bool) -> (LineNo, usize) {
    let text = document.text();
    let removed = &entry.removed;
    let line = text.line_at(entry.at);
    match whole_lines {
        true => (line + usize::from(!text.is_line_start(entry.at)), removed.line_count()),
        false => (line, (removed.newlines() + 1).min(document.end_row() - line)),
    }
}

fn line_after(line: LineNo, change: LineChange) -> LineNo {
    if line >= change.first + change.removed {
        line + change.inserted - change.removed
    } else {
        line.min(change.first + change.inserted.saturating_sub(1))
    }
}
