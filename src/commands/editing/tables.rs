//! The commands for a table's columns and records.

use super::motions::jump_each;
use crate::base::{Progress, Result, counted};
use crate::commands::arguments::LineNumber;
use crate::commands::arguments::column_names::ColumnName;
use crate::commands::command::{Marking, NewColumn};
use crate::commands::outcome::{DONE, Outcome, Plan};
use crate::document::aggregate::{self, Stats, Values};
use crate::document::operations::fields::columns;
use crate::document::operations::fields::sorting::{self, SortKey};
use crate::document::operations::fields::walking::{self, Fault, Validation};
use crate::document::search::Direction;
use crate::document::selecting::mark;
use crate::document::{DocumentView, Editing};
use crate::table::{Flaw, HeaderChoice, Notation, Numbers, Separator};
use crate::text::{ByteOffset, FieldPlace, LineNo, Region};
use crate::workspace::{Opening, PaneId, Workspace};
use std::ops::Range;

fn plan(at: DocumentView, pane: PaneId, label: &'static str) -> Plan {
    Plan(pane, label, at.text().len())
}

/// The marked columns, or else the cursor's.
fn chosen_columns(at: DocumentView) -> Range<usize> {
    let at_cursor = at.field_at(at.cursor).column;
    at.marked_fields().map_or(at_cursor..at_cursor + 1, |fields| fields.columns)
}

pub fn mark(workspace: &mut Workspace, pane: PaneId, marking: Marking) -> Result<Outcome> {
    let at = workspace.subject(pane);
    let region = match marking {
        Marking::Between(shape, from, to) => {
            let (from, to) = (from.position(&at), (to.line.line(&at), to.column));
            return workspace.edit(pane, |it| mark::pin_between(it, shape, from, to)).and(DONE);
        }
        Marking::Columns(names) => match names.first().zip(names.last()) {
            Some((first, last)) => {
                Region::Columns { anchor: first.index(at)?, head: last.index(at)? }
            }
            None => at.reader().map(|_| Region::columns(chosen_columns(at)))?,
        },
        Marking::Fields(ends) => {
            let place = |(line, name): (LineNumber, ColumnName)| {
                name.index(at).map(|column| FieldPlace { line: line.line(&at), column })
            };
            let [anchor, head] = ends.map(place);
            Region::Fields { anchor: anchor?, head: head? }
        }
    };
    workspace.edit(pane, |editing| mark::pin_region(editing, region)).and(DONE)
}

pub fn go_to_field(at: DocumentView, pane: PaneId, direction: Direction) -> Result<Outcome> {
    let (forward, plan) =
        (direction == Direction::Forward, Plan(pane, "Moving", 16 * at.cost_of_carets()));
    match walking::add_field(at)?.filter(|_| forward) {
        Some(change) => plan.edit(|editing, _| editing.apply(change)),
        None => jump_each(plan, move |site, _| Ok(walking::neighbour(site, forward))),
    }
}

pub fn insert_column(
    at: DocumentView,
    pane: PaneId,
    (place, name): (NewColumn, Vec<u8>),
) -> Result<Outcome> {
    let column = match place {
        NewColumn::Number(number) => number - 1,
        NewColumn::Before => chosen_columns(at).start,
        NewColumn::After => chosen_columns(at).end.min(at.reader()?.table.fields),
    };
    plan(at, pane, "Inserting")
        .apply(move |at, progress| columns::insert(at, column, &name, progress))
}

pub fn move_column(
    at: DocumentView,
    pane: PaneId,
    (name, number): (ColumnName, usize),
) -> Result<Outcome> {
    let column = name.index(at)?;
    plan(at, pane, "Moving")
        .apply(move |at, progress| columns::shift(at, column..column + 1, number - 1, progress))
}

pub fn convert(at: DocumentView, pane: PaneId, separator: Separator) -> Result<Outcome> {
    let convert = move |editing: &mut Editing, progress: &Progress| {
        columns::convert(editing, separator, progress)
    };
    plan(at, pane, "Converting").run(convert, move |workspace, is_converted| {
        // A separator that was set would be wrong now, and the new one wrong after an undo.
        workspace.buffer_mut(pane).settings.separator.take_if(|_| is_converted);
        DONE
    })
}

/// Says how numbers were read, where every one could be read two ways.
pub fn note_guess(workspace: &mut Workspace, guess: Option<Notation>) {
    let Some(notation) = guess else { return };
    let example = if notation == Notation::Point {
        "1,200 is 1200 and 1.200 is 1.2"
    } else {
        "1.200 is 1200 and 1,200 is 1.2"
    };
    workspace.note(format!("The numbers were read with a decimal {notation}: {example}"));
}

pub fn sort_by(
    at: DocumentView,
    pane: PaneId,
    keys: Vec<(Option<ColumnName>, SortKey)>,
) -> Result<Outcome> {
    let index = |name: Option<ColumnName>| {
        name.map_or_else(|| Ok(chosen_columns(at).start), |it| it.index(at))
    };
    let keys: Vec<_> =
        keys.into_iter().map(|(name, key)| Ok((index(name)?, key))).collect::<Result<_>>()?;
    let sort = move |editing: &mut Editing, progress: &Progress| {
        let (change, guess) = sorting::sort_by(editing.subject(), &keys, progress)?;
        editing.apply(change).map(|()| guess)
    };
    plan(at, pane, "Sorting").run(sort, |workspace, guess| {
        note_guess(workspace, guess);
        DONE
    })
}

fn values(at: DocumentView, name: Option<ColumnName>) -> Result<Values> {
    Ok(Values::chosen(at, name.map(|name| name.index(at)).transpose()?))
}

pub fn stats(at: DocumentView, pane: PaneId, name: Option<ColumnName>) -> Result<Outcome> {
    let values = values(at, name)?;
    let count = move |editing: &mut Editing, progress: &Progress| {
        aggregate::stats(editing.subject(), &values, progress)
    };
    plan(at, pane, "Counting").run(
        count,
        |workspace, Stats { count, empty, distinct, numbers, stray }| {
            let mut facts = format!("count={count}\nempty={empty}\ndistinct={distinct}");
            if let Some(Numbers {
                sum,
                extremes: Some([min, max]),
                count,
                notation,
                is_guess,
                ..
            }) = numbers
            {
                let [sum, mean] = [sum, sum.map(|it| it.divided_by(count))]
                    .map(|it| it.map_or("too long".into(), |it| it.to_string()));
                facts += &format!("\nsum={sum}\nmin={min}\nmax={max}\nmean={mean}");
                facts += &if is_guess { format!("\ndecimal={notation}") } else { String::new() };
            }
            workspace.answer(&facts);
            if let Some(line) = stray {
                workspace.note(format!(
                    "There is no sum, since line {line} has a value that is not a number"
                ));
            }
            DONE
        },
    )
}

pub fn tally(at: DocumentView, pane: PaneId, name: Option<ColumnName>) -> Result<Outcome> {
    let values = values(at, name)?;
    let count = move |editing: &mut Editing, progress: &Progress| {
        aggregate::tally(editing.subject(), &values, progress)
    };
    plan(at, pane, "Counting").run(count, move |workspace, lines| {
        let pane =
            workspace.open_unnamed("Tally", lines, Opening::made_from(workspace.buffer(pane)));
        let settings = &mut workspace.buffer_mut(pane).settings;
        (settings.is_table, settings.separator, settings.header) =
            (Some(true), Some(Separator::TAB), HeaderChoice::Off);
        workspace.panes[pane].viewport = workspace.panes[pane].viewport.with_wrap(false);
        workspace.apply_settings();
        DONE
    })
}

pub fn unique(at: DocumentView, pane: PaneId, names: &[ColumnName]) -> Result<Outcome> {
    let columns: Vec<usize> = names.iter().map(|name| name.index(at)).collect::<Result<_>>()?;
    let noun = if at.table().is_some() { "repeated record" } else { "repeated line" };
    let drop_repeats = move |editing: &mut Editing, progress: &Progress| {
        let (change, dropped) = aggregate::unique(editing.subject(), &columns, progress)?;
        editing.apply(change).map(|()| dropped)
    };
    plan(at, pane, "Comparing").run(drop_repeats, move |workspace, dropped| {
        workspace.note(format!("Dropped {}", counted(dropped, noun)));
        DONE
    })
}

fn count_records(
    at: DocumentView,
    pane: PaneId,
    from: LineNo,
    finish: impl FnOnce(&mut Workspace, Validation) -> Result<Outcome> + Send + 'static,
) -> Result<Outcome> {
    plan(at, pane, "Checking")
        .run(move |editing, progress| walking::census(editing.subject(), from, progress), finish)
}

/// At the very start of the file, no fault has been passed yet. So the cursor is never put there.
pub fn check(at: DocumentView, pane: PaneId) -> Result<Outcome> {
    let (expected, from) =
        (at.reader()?.table.fields, at.cursor.line + usize::from(at.offset() > ByteOffset(0)));
    count_records(
        at,
        pane,
        from,
        move |workspace, Validation { faults, first_fault, next_fault, .. }| {
            let Some(Fault { at, flaw, fields }) = next_fault.or(first_fault) else {
                workspace.note("Every record is sound".into());
                return DONE;
            };
            let position = workspace.subject(pane).position_at(at.max(ByteOffset(1)));
            workspace.edit(pane, |editing| editing.jump(position));
            let what = match flaw {
                Some(Flaw::Unclosed(_)) => "a quote that is not closed".into(),
                Some(Flaw::Stray(_)) => "text after a closing quote".into(),
                None => format!("{} where the table has {expected}", counted(fields, "field")),
            };
            workspace.note(format!(
                "Line {} has {what} ({} in all)",
                position.line,
                counted(faults, "faulty record")
            ));
            DONE
        },
    )
}

pub fn status(at: DocumentView, pane: PaneId) -> Result<Outcome> {
    let table = at.reader()?.table;
    count_records(
        at,
        pane,
        LineNo(0),
        move |workspace, Validation { records, first_unclosed, .. }| {
            let quote = if table.dialect.quote == b'"' { "double" } else { "single" };
            let header = if table.has_header() { table.first.to_string() } else { "none".into() };
            let (separator, fields) = (table.dialect.separator, table.fields);
            workspace.answer(&format!("separator={separator}\nquote={quote}\nheader={header}\nfields={fields}\nrecords={records}"));
            if let Some(opening) = first_unclosed {
                let line = workspace.subject(pane).text().line_at(opening);
                workspace.note(format!("A quote opens in line {line} and is not closed"));
            }
            DONE
        },
    )
}

pub fn set_width(workspace: &mut Workspace, pane: PaneId, width: usize) -> Result<Outcome> {
    let at = workspace.subject(pane);
    let column = at.reader().map(|_| at.field_at(at.cursor).column)?;
    let widths = &mut workspace.buffer_mut(pane).document.tracker.widths;
    widths.iter_mut().for_each(|widths| widths.drag(column, width));
    DONE
}
