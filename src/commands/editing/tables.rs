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

fn plan(view: DocumentView, pane: PaneId, label: &'static str) -> Plan {
    Plan(pane, label, view.text().len())
}

/// The marked columns, or else the cursor's.
fn chosen_columns(view: DocumentView) -> Range<usize> {
    let at_cursor = view.field_at(view.cursor).column;
    view.marked_fields().map_or(at_cursor..at_cursor + 1, |fields| fields.columns)
}

pub fn mark(workspace: &mut Workspace, pane: PaneId, marking: Marking) -> Result<Outcome> {
    let view = workspace.view(pane);
    let region = match marking {
        Marking::Between(shape, from, to) => {
            let from = from.position(&view);
            let to = (to.line.line(&view), to.column);
            return workspace.edit(pane, |it| mark::pin_between(it, shape, from, to)).and(DONE);
        }
        Marking::Columns(names) => match names.first().zip(names.last()) {
            Some((first, last)) => {
                Region::Columns { anchor: first.index(view)?, head: last.index(view)? }
            }
            None => view.reader().map(|_| Region::columns(chosen_columns(view)))?,
        },
        Marking::Fields(ends) => {
            let place = |(line, name): (LineNumber, ColumnName)| {
                name.index(view).map(|column| FieldPlace { line: line.line(&view), column })
            };
            let [anchor, head] = ends.map(place);
            Region::Fields { anchor: anchor?, head: head? }
        }
    };
    workspace.edit(pane, |editing| mark::pin_region(editing, region)).and(DONE)
}

pub fn go_to_field(view: DocumentView, pane: PaneId, direction: Direction) -> Result<Outcome> {
    let forward = direction == Direction::Forward;
    let plan = Plan(pane, "Moving", 16 * view.cost_of_carets());
    match walking::add_field(view)? {
        Some(change) if forward => plan.edit(|editing, _| editing.apply(change)),
        _ => jump_each(plan, move |site, _| Ok(walking::neighbour(site, forward))),
    }
}

pub fn insert_column(
    view: DocumentView,
    pane: PaneId,
    (place, name): (NewColumn, Vec<u8>),
) -> Result<Outcome> {
    let column = match place {
        NewColumn::Number(number) => number - 1,
        NewColumn::Before => chosen_columns(view).start,
        NewColumn::After => chosen_columns(view).end.min(view.reader()?.table.fields),
    };
    plan(view, pane, "Inserting")
        .apply(move |view, progress| columns::insert(view, column, &name, progress))
}

pub fn move_column(
    view: DocumentView,
    pane: PaneId,
    (name, number): (ColumnName, usize),
) -> Result<Outcome> {
    let column = name.index(view)?;
    plan(view, pane, "Moving")
        .apply(move |view, progress| columns::shift(view, column..column + 1, number - 1, progress))
}

pub fn convert(view: DocumentView, pane: PaneId, separator: Separator) -> Result<Outcome> {
    let convert = move |editing: &mut Editing, progress: &Progress| {
        columns::convert(editing, separator, progress)
    };
    plan(view, pane, "Converting").run(convert, move |workspace, is_converted| {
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
    view: DocumentView,
    pane: PaneId,
    keys: Vec<(Option<ColumnName>, SortKey)>,
) -> Result<Outcome> {
    let index = |name: Option<ColumnName>| {
        name.map_or_else(|| Ok(chosen_columns(view).start), |it| it.index(view))
    };
    let keys: Vec<_> =
        keys.into_iter().map(|(name, key)| Ok((index(name)?, key))).collect::<Result<_>>()?;
    let sort = move |editing: &mut Editing, progress: &Progress| {
        let (change, guess) = sorting::sort_by(editing.view(), &keys, progress)?;
        editing.apply(change).map(|()| guess)
    };
    plan(view, pane, "Sorting").run(sort, |workspace, guess| {
        note_guess(workspace, guess);
        DONE
    })
}

fn values(view: DocumentView, name: Option<ColumnName>) -> Result<Values> {
    Ok(Values::chosen(view, name.map(|name| name.index(view)).transpose()?))
}

pub fn stats(view: DocumentView, pane: PaneId, name: Option<ColumnName>) -> Result<Outcome> {
    let values = values(view, name)?;
    let count = move |editing: &mut Editing, progress: &Progress| {
        aggregate::stats(editing.view(), &values, progress)
    };
    plan(view, pane, "Counting").run(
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

pub fn tally(view: DocumentView, pane: PaneId, name: Option<ColumnName>) -> Result<Outcome> {
    let values = values(view, name)?;
    let count = move |editing: &mut Editing, progress: &Progress| {
        aggregate::tally(editing.view(), &values, progress)
    };
    plan(view, pane, "Counting").run(count, move |workspace, lines| {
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

pub fn unique(view: DocumentView, pane: PaneId, names: &[ColumnName]) -> Result<Outcome> {
    let columns: Vec<usize> = names.iter().map(|name| name.index(view)).collect::<Result<_>>()?;
    let noun = if view.table().is_some() { "repeated record" } else { "repeated line" };
    let drop_repeats = move |editing: &mut Editing, progress: &Progress| {
        let (change, dropped) = aggregate::unique(editing.view(), &columns, progress)?;
        editing.apply(change).map(|()| dropped)
    };
    plan(view, pane, "Comparing").run(drop_repeats, move |workspace, dropped| {
        workspace.note(format!("Dropped {}", counted(dropped, noun)));
        DONE
    })
}

fn count_records(
    view: DocumentView,
    pane: PaneId,
    from: LineNo,
    finish: impl FnOnce(&mut Workspace, Validation) -> Result<Outcome> + Send + 'static,
) -> Result<Outcome> {
    plan(view, pane, "Checking")
        .run(move |editing, progress| walking::validation(editing.view(), from, progress), finish)
}

/// At the very start of the file, no fault has been passed yet. So the cursor is never put there.
pub fn check(view: DocumentView, pane: PaneId) -> Result<Outcome> {
    let expected = view.reader()?.table.fields;
    let from = view.cursor.line + usize::from(view.offset() > ByteOffset(0));
    count_records(
        view,
        pane,
        from,
        move |workspace, Validation { faults, first_fault, next_fault, .. }| {
            let Some(Fault { at, flaw, fields }) = next_fault.or(first_fault) else {
                workspace.note("Every record is sound".into());
                return DONE;
            };
            let position = workspace.view(pane).position_at(at.max(ByteOffset(1)));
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

pub fn status(view: DocumentView, pane: PaneId) -> Result<Outcome> {
    let table = view.reader()?.table;
    count_records(
        view,
        pane,
        LineNo(0),
        move |workspace, Validation { records, first_unclosed, .. }| {
            let quote = if table.dialect.quote == b'"' { "double" } else { "single" };
            let header = if table.has_header() { table.first.to_string() } else { "none".into() };
            let separator = table.dialect.separator;
            let fields = table.fields;
            workspace.answer(&format!("separator={separator}\nquote={quote}\nheader={header}\nfields={fields}\nrecords={records}"));
            if let Some(opening) = first_unclosed {
                let line = workspace.view(pane).text().line_at(opening);
                workspace.note(format!("A quote opens in line {line} and is not closed"));
            }
            DONE
        },
    )
}

pub fn set_width(workspace: &mut Workspace, pane: PaneId, width: usize) -> Result<Outcome> {
    let view = workspace.view(pane);
    let column = view.reader().map(|_| view.field_at(view.cursor).column)?;
    let widths = &mut workspace.buffer_mut(pane).document.tracker.widths;
    widths.iter_mut().for_each(|widths| widths.drag(column, width));
    DONE
}
