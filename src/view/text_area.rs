//! One pane's text, its line numbers, and its cursor.

use super::Rect;
use super::fonts::{CellSize, FontSize};
use super::highlights::Highlights;
use super::pen::Pen;
use super::slider::Slides;
use super::strip::Plain;
use crate::document::{Document, Ruler};
use crate::layout::{Layout, Point, Size, VisibleRow};
use crate::text::{Column, Line, LineNo, Position, Shape};
use crate::ui::{App, Control};
use crate::workspace::PaneId;
use std::ops::Range;

/// Where the cells of the text are.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Grid {
    pub pane: PaneId,
    /// The whole pane, with its title and scrollbars.
    pub frame: Rect,
    /// All that scrolls: the gutter and the text, from the top of the first row.
    pub area: Rect,
    /// The left edge of the first column.
    pub left: i32,
    pub cell: CellSize,
    pub rows: i32,
    pub columns: i32,
}

impl Grid {
    pub fn size(self) -> Size {
        Size { rows: self.rows as usize, columns: self.columns as usize }
    }

    pub fn point(self, (x, y): (i32, i32)) -> Point {
        let row = (y - self.area.y).div_euclid(self.cell.height.max(1)) as isize;
        Point { row, x: (x - self.left) as f32 / self.cell.width.max(1) as f32 }
    }

    fn row(self, index: usize) -> Rect {
        Rect {
            y: self.area.y + index as i32 * self.cell.height,
            height: self.cell.height,
            ..self.area
        }
    }

    /// Where some columns of some lines are, row by row. Far ends are brought in to just outside.
    fn locate(
        self,
        rows: &[VisibleRow],
        lines: Range<LineNo>,
        columns: Range<Column>,
    ) -> impl Iterator<Item = Rect> {
        let x_of = move |cell: usize| {
            self.left + cell.min(self.columns as usize + 3) as i32 * self.cell.width
        };
        rows.iter().enumerate().filter_map(move |(index, row)| {
            let cells = row.cells(columns.clone()).filter(|_| lines.contains(&row.line_no))?;
            Some(Rect {
                x: x_of(cells.start),
                width: x_of(cells.end) - x_of(cells.start),
                ..self.row(index)
            })
        })
    }

    /// Where `width` cells from a position are.
    fn cell(
        self,
        rows: &[VisibleRow],
        Position { line, column }: Position,
        width: usize,
    ) -> Option<Rect> {
        self.locate(rows, line..line + 1, column..column + width).next()
    }
}

/// Draws in `whole`, which is `frame` without its title.
pub fn draw(pen: &mut Pen, app: &App, pane: PaneId, frame: Rect, whole: Rect) -> Grid {
    let ((at, viewport), cell, mut area) = (app.shown(pane), pen.fonts.cell(FontSize::Text), whole);
    let vertical_track = area.cut_right(pen.scrollbar_width());
    area.cut_top(pen.px(4));
    let digits = at.end_row().0.max(100).ilog10() as i32 + 1;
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
    let layout = Layout::new(&at, viewport);
    let rows = layout.rows();
    let window = std::mem::replace(&mut pen.clip, area);
    draw_rows(pen, app, grid, &rows);
    pen.clip.cut_left(gutter);
    draw_further_cursors(pen, app, grid, &rows);
    draw_cursor(pen, app, grid, &rows);
    draw_landing(pen, app, grid, &rows);
    if app.workspace.buffer(pane).is_pristine() && app.history_panel.is_none() && frame == whole {
        draw_hints(pen, app, area);
    }
    let horizontal_track = pen.clip.bottom_edge(pen.scrollbar_width());
    pen.clip = window;
    pen.scrollbar(vertical_track, Slides::Rows(pane), layout.vertical_extent());
    let extent = layout.horizontal_extent(&rows, at.cursor);
    if extent.1 < 1.0 {
        pen.fill(area.bottom_edge(horizontal_track.height - pen.px(1)), pen.theme.background);
    }
    pen.scrollbar(horizontal_track, Slides::Columns(pane), extent);
    grid
}

fn draw_rows(pen: &mut Pen, app: &App, grid: Grid, rows: &[VisibleRow]) {
    let (theme, document, settings) =
        (pen.theme, app.shown(grid.pane).0, &app.workspace.env.settings);
    let highlights = Highlights::new(app, grid.pane, theme, rows, grid.columns as usize);
    let (cursor, end_row) = (document.cursor, document.end_row());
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
        let mut area = grid.row(index);
        if is_lit {
            pen.fill(area, paper);
        }
        let mut gutter = area.cut_left(grid.left - area.x);
        if row.line_no == end_row {
            break;
        }
        if settings.line_numbers && row.is_first {
            let number = number.format(row.line_no.0 + 1);
            gutter.cut_right(grid.cell.width * 3 / 2);
            let ink = if is_current { theme.dim } else { theme.faint };
            pen.write(
                FontSize::Text,
                gutter.right_edge(number.len() as i32 * grid.cell.width),
                number,
                ink,
                paper,
            );
        }
        let plain = Plain { paper, theme, shows_blanks: settings.whitespace };
        let columns =
            row.columns.start..row.columns.end.min(row.columns.start + grid.columns as usize + 1);
        if pen.strip.lay_out(&row.line, columns, &document.style.tabs, &plain, pen.fonts) {
            pen.strip.end_line(
                &row.line,
                end_sign(&row.line, &document, settings.whitespace),
                &plain,
            );
        }
        highlights.apply(pen.strip, row, &plain);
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

fn draw_cursor(pen: &mut Pen, app: &App, grid: Grid, rows: &[VisibleRow]) {
    let (at, workspace) = (app.shown(grid.pane).0, &app.workspace);
    if let Some(block) =
        at.mark.and_then(|mark| mark.region.block()).filter(|block| block.width() == 0)
    {
        let colour = if at.live_mark().is_some() { pen.theme.cursor } else { pen.theme.dim };
        for edge in grid.locate(rows, block.lines, block.columns) {
            pen.fill(Rect { width: pen.px(1), ..edge }, colour);
        }
    }
    let line = rows.iter().find(|row| row.line_no == at.cursor.line).map(|row| &row.line);
    let under = line.and_then(|line| line.cells_from(at.cursor.column, &at.style.tabs).next());
    let width = under
        .filter(|cell| !cell.is_blank() && cell.start.column == at.cursor.column)
        .map_or(1, |cell| cell.width().max(1));
    match grid.cell(rows, at.cursor, width) {
        Some(cell) if app.is_text_focused() && grid.pane == workspace.panes.focused() => {
            pen.caret(cell, workspace.env.settings.overwrite)
        }
        Some(cell) if at.live_mark().is_none() => pen.outline(cell, pen.theme.faint),
        _ => {}
    }
    pen.scene.begin_layer();
}

/// Draws all cursors but the main one. They do not blink, which tells them from it.
fn draw_further_cursors(pen: &mut Pen, app: &App, grid: Grid, rows: &[VisibleRow]) {
    let (at, workspace) = (app.shown(grid.pane).0, &app.workspace);
    let Some(carets) = at.carets else { return };
    let is_focused = grid.pane == workspace.panes.focused();
    let colour =
        if is_focused && app.is_text_focused() { pen.theme.cursor } else { pen.theme.faint };
    let (mut ruler, mut shown) = (Ruler::new(&at), 0);
    for (index, row) in rows.iter().enumerate() {
        let columns =
            row.columns.start..row.columns.end.min(row.columns.start + grid.columns as usize);
        let [start, end] =
            [columns.start, columns.end].map(|it| ruler.offset_at(Position::new(row.line_no, it)));
        for caret in
            carets.within(start..end).filter(|it| (start..=end).contains(&it.cursor.offset))
        {
            let Position { line, column } = ruler.position_of(caret.cursor);
            if line != row.line_no || !columns.contains(&column) {
                continue;
            }
            shown += usize::from(index < grid.rows as usize);
            let x = grid.left + (column - columns.start) as i32 * grid.cell.width;
            let cell = Rect { x, width: grid.cell.width, ..grid.row(index) };
            if caret != carets.main() {
                pen.fill(pen.caret_bar(cell, workspace.env.settings.overwrite), colour);
            }
        }
    }
    if is_focused {
        pen.cursors_off_screen = carets.len().saturating_sub(shown);
    }
}

/// Shows where a mark that is being dragged would go.
fn draw_landing(pen: &mut Pen, app: &App, grid: Grid, rows: &[VisibleRow]) {
    let Some(landing) =
        app.gesture.as_ref().and_then(|it| it.landing()).filter(|it| it.pane == grid.pane)
    else {
        return;
    };
    let (at, accent, thickness) = (landing.at, pen.theme.accent, pen.px(2));
    match (landing.carried.shape(), landing.carried.block()) {
        (_, Some(block)) => {
            // Lines that will be added below the last one are outlined too.
            let (last, height) = (rows[rows.len() - 1].line_no, grid.cell.height);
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
            index
                .into_iter()
                .for_each(|index| pen.fill(grid.row(index).top_edge(thickness), accent));
        }
        _ => grid
            .cell(rows, at, 1)
            .into_iter()
            .for_each(|cell| pen.fill(cell.left_edge(thickness), accent)),
    }
}

fn draw_hints(pen: &mut Pen, app: &App, area: Rect) {
    let key = |line| app.keymap.label(line);
    let hints = [
        ("Open a file", key("open")),
        ("Mark a column block", "Right drag".into()),
        ("Find any command", key("palette")),
        ("Keys and commands", key("help")),
    ];
    let (theme, height) = (pen.theme, pen.row_height());
    let mut list = area.centre(36 * pen.cell().width, hints.len() as i32 * height);
    for (action, key) in hints {
        let mut row = list.cut_top(height);
        pen.trail(&mut row, &key, theme.dim, theme.background);
        pen.label(row, action, theme.faint, theme.background);
    }
}
