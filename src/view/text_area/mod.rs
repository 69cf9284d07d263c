//! One pane's text, its line numbers, and its cursor.

mod differences;
mod highlights;
mod table;

use super::Rect;
use super::drawing::grid::{CaretArea, Grid};
use super::drawing::pen::Pen;
use super::drawing::slider::Slides;
use super::drawing::strip::Plain;
use super::fonts::FontSize;
use crate::document::{Document, Ruler};
use crate::layout::{Layout, VisibleRow};
use crate::text::{ByteOffset, Hold, Line, Position, Shape, Spot};
use crate::ui::{App, Control};
use crate::workspace::PaneId;
use highlights::Highlights;
use std::ops::Range;
use table::TableView;

/// Draws in `whole`, which is `frame` without its title.
pub fn draw(pen: &mut Pen, app: &App, pane: PaneId, frame: Rect, whole: Rect) -> Grid {
    let (view, viewport) = app.shown(pane);
    let cell = pen.fonts.cell(FontSize::Text);
    let mut area = whole;
    let vertical_track = area.cut_right(pen.scrollbar_width());
    area.cut_top(pen.px(4));
    let digits = view.end_row().0.max(100).ilog10() as i32 + 1;
    let gutter = if app.workspace.env.settings.line_numbers {
        (digits + 2) * cell.width
    } else {
        cell.width
    };
    let left = area.x + gutter + cell.width / 2;
    let rows = ((area.height - pen.scrollbar_width() * 3 / 4) / cell.height).max(1);
    let grid = Grid {
        pane,
        frame,
        area,
        left,
        cell,
        rows,
        columns: ((area.right() - left) / cell.width).max(1),
    };

    pen.control(whole, Control::Text);
    pen.control(whole.left_edge(gutter), Control::Gutter);
    let layout = Layout::new(view, viewport);
    let rows = layout.rows();
    let window = std::mem::replace(&mut pen.clip, area);
    let highlights = Highlights::new(app, pane, pen.theme, &rows, grid.columns as usize);
    let table = TableView {
        grid,
        boxes: &layout.boxes(),
        known_columns: view.tracker.widths.as_ref().map_or(0, |widths| widths.columns().len()),
        highlights: &highlights,
        tabs: &view.style.tabs,
        shows_blanks: app.workspace.env.settings.whitespace,
    };
    draw_rows(pen, app, &table, &rows);
    if let Some(narration) = pen.narration.as_deref_mut() {
        narration.tell_pane(app, grid, &rows);
    }
    pen.clip.cut_left(gutter);
    table.draw_over(pen, &rows, app.is_text_focused() && pane == app.workspace.panes.focused());
    pen.scene.begin_layer();
    draw_signs(pen, app, grid, &rows);
    draw_further_cursors(pen, app, grid, &rows);
    draw_cursor(pen, app, grid, &rows);
    draw_landing(pen, app, &table, &rows);
    if app.workspace.buffer(pane).is_pristine() && app.history_panel.is_none() && frame == whole {
        draw_hints(pen, app, area);
    }
    let horizontal_track = pen.clip.bottom_edge(pen.scrollbar_width());
    pen.clip = window;
    pen.scrollbar(vertical_track, Slides::Rows(pane), layout.vertical_extent());
    let extent = layout.horizontal_extent(&rows);
    if extent.1 < 1.0 {
        pen.fill(area.bottom_edge(horizontal_track.height - pen.px(1)), pen.theme.background);
    }
    pen.scrollbar(horizontal_track, Slides::Columns(pane), extent);
    grid
}

fn draw_rows(pen: &mut Pen, app: &App, table: &TableView, rows: &[VisibleRow]) {
    let TableView { grid, highlights, .. } = *table;
    let theme = pen.theme;
    let document = app.shown(grid.pane).0;
    let settings = &app.workspace.env.settings;
    let cursor = document.cursor;
    let end_row = document.end_row();
    let mut number = itoa::Buffer::new();
    for (index, row) in rows.iter().enumerate() {
        pen.scene.begin_layer();
        let is_current = row.line_no == cursor.line;
        let is_lit = is_current
            && row.columns.end > cursor.column
            && (row.is_first || row.columns.start <= cursor.column)
            && document.live_mark().is_none()
            && document.carets.is_none()
            && grid.pane == app.workspace.panes.focused();
        let paper = if is_lit { theme.current_line } else { theme.background };
        let paper = highlights.differences.paper(row.line_no, paper, theme);
        let mut area = grid.row(index);
        if paper != theme.background {
            pen.fill(area, paper);
        }
        let mut gutter = area.cut_left(grid.left - area.x);
        highlights.differences.draw_signs(pen, row, gutter, area);
        if row.follows_gap {
            let rule = Rect { width: gutter.width - grid.cell.width, ..gutter.top_edge(pen.px(1)) };
            pen.fill(rule, theme.accent.mixed(paper, 130));
        }
        if row.line_no == end_row {
            break;
        }
        let is_faulty = row.aligned.as_ref().is_some_and(|it| it.is_faulty);
        if is_faulty {
            pen.write(
                FontSize::Text,
                gutter.right_edge(grid.cell.width * 5 / 4),
                "!",
                theme.error,
                paper,
            );
        }
        if settings.line_numbers && row.is_first && !app.previews_end(grid.pane) {
            let number = number.format(row.line_no.0 + 1);
            gutter.cut_right(grid.cell.width * 3 / 2);
            let ink = if is_faulty {
                theme.error
            } else if is_current {
                theme.dim
            } else {
                theme.faint
            };
            pen.write(
                FontSize::Text,
                gutter.right_edge(number.len() as i32 * grid.cell.width),
                number,
                ink,
                paper,
            );
        }
        if let Some(aligned) = &row.aligned {
            table.draw_row(pen, index, row, aligned, paper);
            continue;
        }
        let plain = Plain { paper, theme, shows_blanks: settings.whitespace };
        let width = grid.columns as usize + 1;
        if pen.strip.lay_out_row(row, width, table.tabs, &plain, pen.fonts) {
            pen.strip.end_line(
                &row.line,
                end_sign(&row.line, &document, settings.whitespace),
                &plain,
            );
        }
        highlights.apply(pen.strip, row, &plain);
        pen.strip.reorder(&row.order, row.places_in_view(width));
        pen.put_strip(FontSize::Text, area, paper);
    }
    // Every frame has as many layers as there are rows, so that those after them stay paired.
    let drawn =
        rows.iter().position(|row| row.line_no == end_row).map_or(rows.len(), |last| last + 1);
    (drawn..grid.rows as usize + 2).for_each(|_| pen.scene.begin_layer());
}

fn end_sign(line: &Line, document: &Document, shows_blanks: bool) -> char {
    match line.end - line.content_end {
        0 => '⊘',
        _ if !shows_blanks => ' ',
        1 if !document.format().bare_cr => '¬',
        _ => '↵',
    }
}

/// What colour alone would tell: a mark that is not live is underlined, and the current match is framed.
fn draw_signs(pen: &mut Pen, app: &App, grid: Grid, rows: &[VisibleRow]) {
    let view = app.shown(grid.pane).0;
    let areas = |bytes: Range<ByteOffset>| {
        let in_row = |(index, row): (usize, &VisibleRow)| {
            let column = |offset: ByteOffset| {
                let mut cells = row.line.cells(&view.style.tabs);
                cells.seek(Spot { offset, column: row.columns_in_view(grid.columns as usize).end });
                cells.at.column
            };
            let columns =
                column(bytes.start.max(row.line.start))..column(bytes.end.max(row.line.start));
            let cells = row.cells(columns).filter(|it| !it.is_empty())?;
            let [left, right] = [cells.start, cells.end].map(|it| grid.x_of(it as isize));
            Some(Rect { x: left, width: right - left, ..grid.row(index) })
        };
        Vec::from_iter(
            rows.iter()
                .enumerate()
                .filter(|(_, row)| row.line.start < bytes.end && bytes.start < row.line.end)
                .filter_map(in_row),
        )
    };
    if let Some(mark) = view.mark.filter(|mark| mark.hold != Hold::Live) {
        let marked = match (mark.region.block(), mark.region.fields()) {
            (Some(block), _) => grid.locate(rows, block.lines, block.columns).collect(),
            (_, Some(_)) => Vec::new(),
            _ => areas(view.bytes_of(mark.region)),
        };
        let ink = pen.theme.held_mark.mixed(pen.theme.text, 110);
        marked.into_iter().for_each(|area| pen.fill(area.bottom_edge(pen.px(1)), ink));
    }
    if view.carets.is_none()
        && let Some(found) = app.workspace.searches.current_match(view)
    {
        for area in areas(found) {
            pen.outline(area, pen.theme.warning);
        }
    }
    pen.scene.begin_layer();
}

fn draw_cursor(pen: &mut Pen, app: &App, grid: Grid, rows: &[VisibleRow]) {
    let view = app.shown(grid.pane).0;
    let workspace = &app.workspace;
    if let Some(block) =
        view.mark.and_then(|mark| mark.region.block()).filter(|block| block.width() == 0)
    {
        let colour = if view.live_mark().is_some() { pen.theme.cursor } else { pen.theme.dim };
        for edge in grid.locate(rows, block.lines, block.columns) {
            pen.fill(Rect { width: pen.px(1), ..edge }, colour);
        }
    }
    draw_block_corner(pen, app, grid, rows);
    let line = rows.iter().find(|row| row.line_no == view.cursor.line).map(|row| &row.line);
    let under = line.and_then(|line| line.cells_from(view.cursor.column, &view.style.tabs).next());
    let width = under
        .filter(|cell| !cell.is_blank() && cell.start.column == view.cursor.column)
        .map_or(1, |cell| cell.width().max(1));
    match grid.caret(rows, view.cursor, width) {
        Some(cell)
            if (app.is_text_focused() || app.is_completing())
                && grid.pane == workspace.panes.focused() =>
        {
            pen.caret(cell, workspace.env.settings.overwrite)
        }
        Some(cell) if view.live_mark().is_none() => pen.outline(cell.character, pen.theme.faint),
        _ => {}
    }
    pen.scene.begin_layer();
}

/// A faint bar shows where a copied block would be pasted, if that is past the cursor.
fn draw_block_corner(pen: &mut Pen, app: &App, grid: Grid, rows: &[VisibleRow]) {
    let selections = &app.workspace.panes[grid.pane].selections;
    let has_block = app.workspace.clipboard.own_clip().is_some_and(|it| it.shape == Shape::Block);
    if has_block && selections.clicked_column.is_some() && app.landing().is_none() {
        let corner = selections.block_corner(&app.workspace.buffer(grid.pane).document);
        if let Some(cell) = grid.caret(rows, corner, 1) {
            pen.fill(cell.bar(pen.px(1)), pen.theme.faint);
        }
    }
}

/// Draws all cursors but the main one. They do not blink, which tells them from it.
fn draw_further_cursors(pen: &mut Pen, app: &App, grid: Grid, rows: &[VisibleRow]) {
    let view = app.shown(grid.pane).0;
    let workspace = &app.workspace;
    let Some(carets) = view.carets else { return };
    let is_focused = grid.pane == workspace.panes.focused();
    let colour =
        if is_focused && app.is_text_focused() { pen.theme.cursor } else { pen.theme.faint };
    let mut ruler = Ruler::new(&view);
    let mut shown = 0;
    for (index, row) in rows.iter().enumerate() {
        let columns = row.columns_in_view(grid.columns as usize);
        let [start, end] =
            [columns.start, columns.end].map(|it| ruler.offset_at(Position::new(row.line_no, it)));
        for caret in
            carets.within(start..end).filter(|it| (start..=end).contains(&it.cursor.offset))
        {
            let Position { line, column } = ruler.position_of(caret.cursor);
            let is_in_view = line == row.line_no
                && row.edge(column).is_some_and(|it| it < grid.columns as usize);
            let cell =
                CaretArea::in_row(row, column, 1, grid.row(index), |cell| grid.x_of(cell as isize));
            let Some(cell) = cell.filter(|_| is_in_view) else { continue };
            shown += usize::from(index < grid.rows as usize);
            if caret != carets.main() {
                pen.fill(pen.caret_bar(cell, workspace.env.settings.overwrite), colour);
            }
        }
    }
    if is_focused {
        pen.cursors_off_screen = carets.len().saturating_sub(shown);
    }
}

/// Shows where a mark that is being dragged would go, or the context menu would paste.
fn draw_landing(pen: &mut Pen, app: &App, table: &TableView, rows: &[VisibleRow]) {
    let grid = table.grid;
    let Some(landing) = app.landing().filter(|it| it.pane == grid.pane) else {
        return;
    };
    let at = landing.at;
    let accent = pen.theme.accent;
    let thickness = pen.px(2);
    match (landing.carried.shape(), landing.carried.block()) {
        _ if let Some(corner) = landing.field => {
            table.draw_landing(pen, rows, corner, landing.carried)
        }
        (_, Some(block)) => {
            // Lines that will be added below the last one are outlined too.
            let last = rows[rows.len() - 1].line_no;
            let height = grid.cell.height;
            let added =
                (at.line + block.rows() - (last + 1)).min(grid.rows as usize) as i32 * height;
            let mut boxes: Vec<Rect> = Vec::new();
            for part in grid.locate(
                rows,
                at.line..at.line + block.rows(),
                at.column..at.column + block.width(),
            ) {
                let below = if part.y == grid.row(rows.len() - 1).y { added } else { 0 };
                match boxes.last_mut() {
                    Some(open) if (open.x, open.bottom()) == (part.x, part.y) => {
                        open.height += height + below
                    }
                    _ => boxes.push(Rect {
                        width: part.width.max(thickness),
                        height: height + below,
                        ..part
                    }),
                }
            }
            boxes.into_iter().for_each(|area| pen.outline(area, accent));
        }
        (Shape::Lines, _) => {
            let index = rows.iter().position(|row| row.line_no == at.line && row.is_first);
            if let Some(index) = index {
                pen.fill(grid.row(index).top_edge(thickness), accent);
            }
        }
        _ => {
            if let Some(cell) = grid.caret(rows, at, 1) {
                pen.fill(cell.bar(thickness), accent);
            }
        }
    }
}

fn draw_hints(pen: &mut Pen, app: &App, area: Rect) {
    let key = |line| app.keymap.label(line);
    let hints = [
        match app.workspace.project.folder {
            Some(_) => ("Go to a file of the folder", key("files")),
            None => ("Open a file", key("open")),
        },
        ("Mark a column block", "Right drag".into()),
        ("Find any command", key("palette")),
        ("Keys and commands", key("help")),
    ];
    let theme = pen.theme;
    let height = pen.row_height();
    let mut list = area.centre(36 * pen.cell().width, hints.len() as i32 * height);
    for (action, key) in hints {
        let mut row = list.cut_top(height);
        pen.trail(&mut row, &key, theme.dim, theme.background);
        pen.label(row, action, theme.faint, theme.background);
    }
}
