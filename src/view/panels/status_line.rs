//! The status line.

use crate::base::{counted, cut_short, grouped};
use crate::document::DocumentView;
use crate::document::filter::Rule;
use crate::document::target::describing::describe;
use crate::table::{LONGEST_ALIGNED, Reader};
use crate::text::{Hold, LineNo, Shape};
use crate::ui::{App, Control, Fact};
use crate::view::Rect;
use crate::view::drawing::pen::{Pen, wrapped};
use crate::workspace::languages::grammars::PLAIN_TEXT;
use crate::workspace::{Colour, Theme};
use accesskit::Role;
use bstr::ByteSlice;
use std::ops::Range;

/// What a click changes, from right to left.
fn choices(app: &App, theme: &Theme) -> [(String, Colour, Fact); 4] {
    let pane = app.workspace.panes.focused();
    let buffer = app.front();
    let document = app.shown(pane).0;
    let is_guess = buffer.disk.known.guessed;
    let detected = app.workspace.highlighter.colours(pane).and_then(|it| it.language);
    let is_known = app.workspace.env.settings.syntax && document.table().is_none();
    let language = buffer.settings.language.or(detected).unwrap_or(if is_known {
        PLAIN_TEXT
    } else {
        "Language"
    });
    let indentation = match document.style.indent_spaces {
        Some(count) => format!("Spaces: {count}"),
        None => format!("Tabs: {}", document.style.tabs.interval()),
    };
    [
        match document.line_ends() {
            "mixed" => ("mixed line ends".into(), theme.warning, Fact::LineEnds),
            other => (other.to_uppercase(), theme.dim, Fact::LineEnds),
        },
        match is_guess {
            true => (format!("{} (guess)", document.format()), theme.warning, Fact::Encoding),
            false => (document.format().to_string(), theme.dim, Fact::Encoding),
        },
        (indentation, theme.dim, Fact::Indentation),
        (shortened(language, 20), theme.dim, Fact::Language),
    ]
}

/// What is known of the file, from right to left. In a narrow window the last go first.
fn facts(
    app: &App,
    theme: &Theme,
    cursors_off_screen: usize,
) -> Vec<(String, Colour, Option<Fact>)> {
    let workspace = &app.workspace;
    let pane = app.workspace.panes.focused();
    let disk = &app.front().disk;
    let document = app.shown(pane).0;
    let cursor = document.cursor;
    let notice = |is_so: bool, text: &str| is_so.then(|| (text.to_owned(), theme.warning));

    let alarm = |is_so: bool, text: &str| is_so.then(|| (text.to_owned(), theme.error));
    let place = if app.previews_end(pane) {
        "End of the file".into()
    } else {
        format!("Ln {}, Col {}", cursor.line, cursor.column)
    };
    let facts = [
        alarm(disk.is_partly_read(), "only partly read"),
        notice(workspace.is_journal_late(), "last changes not yet safe"),
        app.front().is_live().then(|| {
            match workspace.layout(pane).lines_in_view().end < document.end_row()
                && document.shown.is_none()
            {
                true => (
                    format!("following; {} shows the end", app.keymap.label("text-end")),
                    theme.warning,
                ),
                false => ("following".into(), theme.accent),
            }
        }),
        notice(
            app.front().settings.follows && app.front().is_whole() && !app.front().is_live(),
            "not following",
        ),
        column_at_cursor(document).map(|name| (name, theme.text)),
        alarm(disk.damage.is_some(), "damaged on disk"),
        alarm(workspace.buffers.iter().any(|it| it.journal.trouble.is_some()), "journal failing"),
        notice(disk.is_deleted, "deleted"),
        (disk.is_private() || workspace.env.state.is_read_only())
            .then(|| ("private".into(), theme.dim)),
        document.carets.map(|carets| match (grouped(carets.len()), cursors_off_screen) {
            (count, 0) => (format!("{count} cursors"), theme.accent),
            (count, hidden) => {
                (format!("{count} cursors, {} off screen", grouped(hidden)), theme.warning)
            }
        }),
        (document.mark.filter(|_| document.acting_carets().is_none()))
            .map(|mark| (describe(document, mark.region), theme.accent)),
        app.mark_sum
            .text
            .clone()
            .filter(|_| app.history_panel.is_none())
            .map(|sum| (sum, theme.accent)),
        notice(app.runner.macros.is_recording(), "recording"),
        notice(workspace.env.settings.overwrite, "overwrite"),
        notice(document.read_only || disk.is_write_protected, "read-only"),
    ];
    let notices = facts.into_iter().flatten().map(|(text, ink)| (text, ink, None));
    // A table has neither indentation nor a language.
    let choices =
        choices(app, theme).into_iter().take(if document.table().is_some() { 2 } else { 4 });
    let place = (format!("{place:>14}"), theme.dim, Some(Fact::Position));
    [place]
        .into_iter()
        .chain(notices)
        .chain(choices.map(|(text, ink, fact)| (text, ink, Some(fact))))
        .collect()
}

/// It announces a message, the table's column, and a mark or cursors that the text's own selection
/// cannot tell of.
fn narrate(pen: &mut Pen, app: &App, area: Rect, facts: &[(String, Colour, Option<Fact>)]) {
    pen.tell(area, Role::Status, "Status", |_| {});
    pen.begin_group();
    let all = Vec::from_iter(facts.iter().map(|(fact, ..)| fact.trim())).join(", ");
    pen.tell(area, Role::Label, "", |node| node.set_value(all));
    let view = app.shown(app.workspace.panes.focused()).0;
    let in_view = app.workspace.layout(app.workspace.panes.focused()).lines_in_view();
    let is_in_view =
        |lines: Range<LineNo>| in_view.start <= lines.start && lines.end <= in_view.end;
    let mark = view.mark.filter(|it| {
        it.hold != Hold::Live
            || it.region.shape() != Shape::Text
            || !is_in_view(view.lines_of(it.region))
    });
    let news = [
        column_at_cursor(view),
        mark.map(|mark| describe(view, mark.region)),
        view.carets.map(|carets| counted(carets.len(), "cursor")),
        app.workspace.env.message.as_ref().map(|message| message.text.clone()),
    ];
    news.iter().flatten().for_each(|it| pen.announce(area, it));
    pen.end_group();
}

/// The name of the table's column that the cursor is in, or else its number.
fn column_at_cursor(view: DocumentView) -> Option<String> {
    let reader = Reader::new(view.text(), view.table()?, None).for_drawing();
    let is_short = view.line(view.cursor.line).content_len() <= LONGEST_ALIGNED;
    let column = is_short.then(|| {
        reader.with_record(view.cursor.line, |record| record.column_at(view.offset()))
    })??;
    let look = view.tracker.widths.as_ref()?.columns().get(column);
    let name =
        look.map(|look| shortened(&look.name.to_str_lossy(), 24)).filter(|name| !name.is_empty());
    Some(name.map_or(format!("Column {}", column + 1), |name| format!("{}: {name}", column + 1)))
}

fn shortened(text: &str, most: usize) -> String {
    cut_short(text.chars().map(|it| if it.is_control() { ' ' } else { it }), most)
}

/// How many lines a filter shows, and by what.
fn filter_summary(app: &App) -> Option<String> {
    let pane = app.workspace.panes.focused();
    let shown = app.shown(pane).0.shown?;
    let label = |rule: &Rule| format!("{}{}", if rule.shows { "" } else { "not " }, rule.label);
    let rules = Vec::from_iter(app.workspace.panes[pane].rules.iter().map(label)).join(", ");
    Some(format!(
        "{} of {} lines: {}",
        grouped(shown.count()),
        grouped(shown.end().0),
        shortened(&rules, 32)
    ))
}

/// A button leaves room for a message.
fn widest_button(pen: &Pen, row: Rect) -> i32 {
    (row.width - 16 * pen.cell().width).max(row.width / 3)
}

/// A button cut off the right of `row`, and shortened if need be.
fn trailing_button(pen: &mut Pen, row: &mut Rect, text: &str, control: Control, ink: Colour) {
    let room = widest_button(pen, *row);
    let button = row.cut_right(pen.button_width(text).min(room)).inset(0, pen.px(2));
    pen.button(button, text, control, (ink, pen.theme.bar));
    row.cut_right(pen.cell().width);
}

/// Returns a message that is too long for the line.
pub fn draw<'a>(
    pen: &mut Pen,
    app: &'a App,
    area: Rect,
    shows_progress: bool,
) -> Option<(&'a str, Colour)> {
    let theme = pen.theme;
    let buffer = app.front();
    let mut row = area.inset(pen.px(12), 0);
    pen.fill(area, theme.bar);
    let mut message =
        app.workspace.env.message.as_ref().map(|message| {
            (&*message.text, if message.is_error { theme.error } else { theme.text })
        });
    if let Some(summary) = filter_summary(app) {
        let columns = (widest_button(pen, row) - pen.button_width("… ×")) / pen.cell().width;
        let summary = shortened(&summary, columns.max(0) as usize);
        trailing_button(pen, &mut row, &format!("{summary} ×"), Control::ShowAll, theme.warning);
    }
    let dialect = match buffer.document.table() {
        Some(table) => {
            Some(format!("Table: {}", shortened(&table.dialect.separator.to_string(), 9)))
        }
        None => buffer.document.tracker.has_table_name().then(|| "Not a table".into()),
    };
    if let Some(dialect) = dialect {
        trailing_button(pen, &mut row, &dialect, Control::TableStatus, theme.dim);
    }
    let facts = facts(app, theme, pen.cursors_off_screen);
    if pen.narration.is_some() {
        narrate(pen, app, area, &facts);
    }
    if let Some(count @ 1..) = app.workspace.recoverable.count {
        let text = format!("{count} to recover");
        trailing_button(pen, &mut row, &text, Control::Recover, theme.warning);
    }
    for (text, ink, fact) in facts {
        if pen.width_of(&text) + row.width.min(16 * pen.cell().width) <= row.width {
            let area = row.right_edge(pen.width_of(text.trim_start())).inset(-pen.px(6), pen.px(2));
            let control = fact.map(Control::Fact).inspect(|&control| pen.control(area, control));
            let paper = if control == Some(pen.hovered) { theme.hover } else { theme.bar };
            pen.round(area, paper, 4);
            pen.trail(&mut row, &text, ink, paper);
        }
    }
    pen.scene.begin_layer();
    if let Some((label, fraction)) = app.activity()
        && shows_progress
    {
        pen.lead(&mut row, label, theme.text, theme.bar);
        let track = row.cut_left(pen.px(140)).centre(pen.px(140), pen.px(6));
        pen.round(track, theme.border, 3);
        pen.round(track.left_edge((track.width as f32 * fraction) as i32), theme.accent, 3);
        row.cut_left(2 * pen.cell().width);
        pen.label(row, if app.has_caught_up() { "" } else { "Esc cancels" }, theme.dim, theme.bar);
    } else if let Some((text, ink)) =
        message.take_if(|(text, _)| pen.width_of(text) + 2 * pen.cell().width <= row.width)
    {
        if ink == theme.error {
            pen.label(row.cut_left(2 * pen.cell().width), "✗", ink, theme.bar);
        }
        pen.label(row, text, ink, theme.bar);
    } else {
        let modified = if buffer.is_modified() { "modified" } else { "" };
        let path = buffer.disk.path.as_ref().map(|path| path.to_string_lossy().into_owned());
        let name = path
            .filter(|path| pen.width_of(path) + 10 * pen.cell().width <= row.width)
            .unwrap_or_else(|| buffer.name());
        let mut room_for_name = row;
        room_for_name.cut_right(pen.width_of(modified) + pen.cell().width);
        let width = pen.width_of(&name).min(room_for_name.width);
        pen.label(row.cut_left(width), &name, theme.dim, theme.bar);
        row.cut_left((row.width - pen.width_of(modified)).clamp(0, 2 * pen.cell().width));
        pen.label(row, modified, theme.warning, theme.bar);
    }
    message
}

/// Shows a long message whole, at the bottom of `area`. A click goes through it.
pub fn draw_long_message(pen: &mut Pen, area: Rect, (text, ink): (&str, Colour)) {
    let cell = pen.cell();
    let area = area.inset(pen.px(12), pen.px(12));
    let margin = pen.px(12);
    let rows = wrapped(text, ((area.width - 2 * margin) / cell.width).max(0) as usize);
    let width = rows.iter().map(|row| pen.width_of(row)).max().unwrap_or(0);
    let panel = area
        .bottom_edge(rows.len().min(8) as i32 * cell.height + margin + pen.px(4))
        .left_edge(width + 2 * margin);
    pen.panel(panel);
    let mut inside = panel.inset(margin, pen.px(8));
    for row in rows.iter().take(8) {
        pen.label(inside.cut_top(cell.height), row, ink, pen.theme.panel);
    }
}
