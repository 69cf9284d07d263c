//! Making several cursors, and taking them away.

use super::motion::word_around;
use crate::base::{Progress, Result};
use crate::document::change::Change;
use crate::document::ruler::Ruler;
use crate::document::selections::DocumentView;
use crate::document::state::Document;
use crate::document::target::rows::Rows;
use crate::text::{
    ByteOffset, Caret, Carets, CaretsBuilder, Column, Cursor, Fields, Position, Region,
};
use std::ops::{ControlFlow, Range};

/// The cursors as a list, even if there is one. A live block gives one for each row.
pub fn all(view: DocumentView, progress: &Progress) -> Result<Carets> {
    let caret = match (view.carets, view.live_mark().map(|mark| mark.region)) {
        (Some(carets), _) => return Ok(carets.clone()),
        (_, Some(region @ Region::Block { .. })) => return rows_of(view, region, progress),
        (_, Some(Region::Text { anchor, head })) => {
            let cursor = Some(view.cursor_at(view.cursor)).filter(|cursor| cursor.offset == head);
            Caret { cursor: cursor.unwrap_or(head.into()), anchor, goal: None }
        }
        (_, Some(region)) if region.fields().is_some() => view.cursor_at(view.cursor).into(),
        (_, Some(lines)) => Caret::marking(view.bytes_of(lines)),
        (_, None) => view.cursor_at(view.cursor).into(),
    };
    Ok(Carets::from_iter([(caret, true)]))
}

/// Adds a cursor, which becomes the main one.
pub fn add(view: DocumentView, caret: Caret, progress: &Progress) -> Result<Change> {
    Ok(Change::to_carets(all(view, progress)?.with(caret)))
}

/// Removes the cursor or the mark that is at `cursor`, or else adds one there.
pub fn toggle(view: DocumentView, cursor: Cursor, progress: &Progress) -> Result<Change> {
    let carets = all(view, progress)?;
    let is_there = |old: &Caret| old.mark().is_some() || old.cursor.is_below == cursor.is_below;
    let there = carets.within(cursor.offset..cursor.offset).find(is_there);
    Ok(Change::to_carets(there.map_or_else(|| carets.with(cursor.into()), |it| carets.without(it))))
}

/// Adds a cursor on the line above the first, or below the last. `goal` is the main cursor's.
///
/// On a short line it is at the end, and hands its goal on to the next.
pub fn add_beyond(
    view: DocumentView,
    goal: Option<usize>,
    below: bool,
    progress: &Progress,
) -> Result<Change> {
    let carets = all(view, progress)?;
    let outer = if below { carets.last() } else { carets.first() };
    let Position { line, column } = view.position_of(outer.cursor);
    let lone_goal = if view.carets.is_none() { goal } else { None };
    let goal = outer.goal.or(lone_goal).unwrap_or(column.0);
    let ruler = Ruler::new(&view).showing(view.shown);
    let next = if below { ruler.line_below(line) } else { ruler.line_above(line).unwrap_or(line) };
    if next == line || next >= view.end_row() {
        return Ok(Change::nothing());
    }
    let cursor = view.cursor_at(view.snapped(Position::new(next, Column(goal))));
    Ok(Change::to_carets(carets.with(Caret { goal: Some(goal), ..cursor.into() })))
}

/// Gives each line's part of the mark a cursor and a live mark of its own.
pub fn split_mark(view: DocumentView, progress: &Progress) -> Result<Change> {
    Ok(Change::to_carets(match view.marked_carets() {
        Some(carets) => split(view, carets, progress)?,
        None => rows_of(view, view.require_mark()?.region, progress)?,
    }))
}

/// Marks the word at each cursor that has no mark.
pub fn mark_words(view: DocumentView, progress: &Progress) -> Result<Carets> {
    let mut ruler = Ruler::new(&view);
    let mut marked = |caret: Caret| {
        let is_free = caret.mark().is_none() && !caret.cursor.is_below;
        let word = is_free.then(|| word_around(&mut ruler, caret.cursor.offset, true));
        word.filter(|word| !word.is_empty()).map_or(caret, Caret::marking)
    };
    let carets = all(view, progress)?;
    let carets =
        Carets::from_unsorted(carets.flagged().map(|(it, main)| (marked(it), main)).collect());
    carets.main().mark().and(Some(carets)).ok_or("There is no word at the cursor".into())
}

/// The row that the cursor is in stays the main one. A row that ends before a block gets a cursor in
/// the block's column.
fn rows_of(view: DocumentView, region: Region, progress: &Progress) -> Result<Carets> {
    if let Some(fields) = region.fields() {
        return values_of(view, &fields, progress);
    }
    let Region::Block { anchor, head } = region else {
        let whole = Caret::marking(view.bytes_of(region));
        let is_backward = view.head_of(region) < view.anchor_of(region);
        let whole =
            if is_backward { Caret::marking(whole.cursor.offset..whole.anchor) } else { whole };
        return split(view, &Carets::from_iter([(whole, true)]), progress);
    };
    let rows = Rows::of(view, region);
    let mut carets = CaretsBuilder::default();
    let main = view.line(head.line).start;
    rows.each(&view, progress, |_, line, division| {
        let Range { start, end } = division.inner.clone();
        let mut caret =
            Caret::marking(if head.column < anchor.column { end..start } else { start..end });
        caret.cursor.cells = division.shortfall;
        carets.push(caret, line.start == main);
        Ok(())
    })?;
    Ok(carets.finish())
}

/// A mark on each value, inside any quotes.
fn values_of(view: DocumentView, fields: &Fields, progress: &Progress) -> Result<Carets> {
    let reader = view.reader()?;
    let mut carets = CaretsBuilder::default();
    reader.each(reader.lines_of(fields), progress, |record| {
        for column in fields.columns.start..fields.columns.end.min(record.len()) {
            carets.push(Caret::marking(record.value_range(column)), false);
        }
        Ok(ControlFlow::Continue(()))
    })?;
    (!carets.is_empty()).then(|| carets.finish()).ok_or("The mark holds no fields".into())
}

/// Each mark as its rows, without their delimiters. A cursor that has no mark stays as it is.
pub(in crate::document) fn split(
    view: DocumentView,
    carets: &Carets,
    progress: &Progress,
) -> Result<Carets> {
    let mut ruler = Ruler::new(&view);
    let mut rows = CaretsBuilder::default();
    for (caret, is_main) in carets.flagged() {
        let Range { start, end } = caret.range();
        if start == end {
            rows.push(caret, is_main);
            continue;
        }
        let first = ruler.line_at(start);
        let last = ruler.line_at(end - 1);
        let main_line = if caret.cursor.offset == start { first } else { last };
        for number in (0..=last - first).map(|index| first + index) {
            if view.shown.is_some_and(|shown| !shown.contains(number)) {
                continue;
            }
            progress.tick(number.0, ruler.end_row.0)?;
            let content = ruler.line(number).content();
            let within = |offset: ByteOffset| offset.clamp(content.start, content.end);
            rows.push(caret.moved_to(within(start)..within(end)), is_main && number == main_line);
        }
    }
    Ok(rows.finish())
}

/// The first cursor of each line, without its mark.
pub(in crate::document) fn first_of_each_line(document: &Document, carets: &Carets) -> Carets {
    let mut ruler = Ruler::new(document);
    let mut first = None;
    let mut first_of_line = |cursor: Cursor| {
        let line = (ruler.line_at(cursor.offset), cursor.is_below);
        first.take_if(|(earlier, _)| *earlier != line);
        first.get_or_insert((line, cursor)).1
    };
    carets.flagged().map(|(caret, is_main)| (first_of_line(caret.cursor).into(), is_main)).collect()
}
