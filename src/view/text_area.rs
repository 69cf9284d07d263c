//! The text, its line numbers, and the cursor.

use super::Rect;
use super::fonts::{CellSize, FontSize};
use super::highlights::Highlights;
use super::pen::Pen;
use super::scrollbar::Scrolls;
use super::strip::Plain;
use crate::document::Document;
use crate::editor::{Control, Editor, VisibleRow};
use crate::text::{Column, Line, Position, Region, Shape};

/// Where the cells of the text are.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Grid {
    /// All that scrolls: the gutter and the text, from the top of the first row.
    pub area: Rect,
    /// The left edge of the first column.
    pub left: i32,
    pub cell: CellSize,
    pub rows: i32,
    pub columns: i32,
}

impl Grid {
    fn row(self, index: usize) -> Rect {
        Rect {
            y: self.area.y + index as i32 * self.cell.height,
            height: self.cell.height,
            ..self.area
        }
    }

    /// Where `width` columns from `column` are in a row. Far ends are brought in to just outside.
    fn cells(self, index: usize, row: &VisibleRow, column: Column, width: usize) -> Rect {
        let x_of = |column: Column| {
            let within = (column + 1 - row.columns.start).min(self.columns as usize + 4);
            self.left + (within as i32 - 1) * self.cell.width
        };
        Rect { x: x_of(column), width: x_of(column + width) - x_of(column), ..self.row(index) }
    }

    fn locate(self, rows: &[VisibleRow], position: Position, width: usize) -> Option<Rect> {
        let index = rows.iter().position(|row| {
            row.line_no == position.line && row.columns.contains(&position.column)
        })?;
        Some(self.cells(index, &rows[index], position.column, width))
    }
}

pub fn draw(pen: &mut Pen, editor: &mut Editor, whole: Rect) -> Grid {
    let (cell, mut area) = (pen.fonts.cell(FontSize::Text), whole);
    let vertical_track = area.cut_right(pen.scrollbar_width());
    area.cut_top(pen.px(4));
    let digits = editor.shown_document().end_row().0.max(100).ilog10() as i32 + 1;
    let gutter = if editor.settings.line_numbers { (digits + 2) * cell.width } else { cell.width };
    let left = area.x + gutter + cell.width / 2;
    let rows = ((area.height - pen.scrollbar_width() * 3 / 4) / cell.height).max(1);
    let grid =
        Grid { area, left, cell, rows, columns: ((area.right() - left) / cell.width).max(1) };
    editor.resize(grid.rows as usize, grid.columns as usize);

    pen.control(whole, Control::Text);
    pen.control(whole.left_edge(gutter), Control::Gutter);
    let (document, viewport) = (editor.shown_document(), &editor.buffer().viewport);
    let rows = viewport.rows(document);
    let window = std::mem::replace(&mut pen.clip, area);
    draw_rows(pen, editor, grid, &rows);
    pen.clip.cut_left(gutter);
    draw_cursor(pen, editor, grid, &rows);
    draw_landing(pen, editor, grid, &rows);
    if editor.buffer().is_pristine() && editor.history_panel.is_none() {
        draw_hints(pen, editor, area);
    }
    let horizontal_track = pen.clip.bottom_edge(pen.scrollbar_width());
    pen.clip = window;
    pen.scrollbar(vertical_track, Scrolls::Rows, viewport.vertical_extent(document));
    let extent = viewport.horizontal_extent(document, &rows);
    if extent.1 < 1.0 {
        pen.fill(area.bottom_edge(horizontal_track.height - pen.px(1)), pen.theme.background);
    }
    pen.scrollbar(horizontal_track, Scrolls::Columns, extent);
    grid
}

fn draw_rows(pen: &mut Pen, editor: &Editor, grid: Grid, rows: &[VisibleRow]) {
    let (theme, document, settings) = (pen.theme, editor.shown_document(), &editor.settings);
    let highlights = Highlights::new(editor, theme, rows, grid.columns as usize);
    let (cursor, end_row) = (document.cursor(), document.end_row());
    let mut number = itoa::Buffer::new();
    for (index, row) in rows.iter().enumerate() {
        pen.scene.begin_layer();
        let is_current = row.line_no == cursor.line;
        let is_lit = is_current
            && row.columns.end > cursor.column
            && (row.is_first || row.columns.start <= cursor.column)
            && document.live_mark().is_none();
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
                end_sign(&row.line, document, settings.whitespace),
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

fn draw_cursor(pen: &mut Pen, editor: &Editor, grid: Grid, rows: &[VisibleRow]) {
    let document = editor.shown_document();
    if let Some(block) =
        document.mark.and_then(|mark| mark.region.block()).filter(|block| block.width() == 0)
    {
        let colour = if document.live_mark().is_some() { pen.theme.cursor } else { pen.theme.dim };
        for (index, row) in rows.iter().enumerate() {
            if block.lines.contains(&row.line_no) && row.columns.contains(&block.columns.start) {
                pen.fill(
                    grid.cells(index, row, block.columns.start, 1).left_edge(pen.px(1)),
                    colour,
                );
            }
        }
    }
    let cursor = document.cursor();
    let line = rows.iter().find(|row| row.line_no == cursor.line).map(|row| &row.line);
    let under = line.and_then(|line| line.cells_from(cursor.column, &document.style.tabs).next());
    let width = under
        .filter(|cell| !cell.is_blank() && cell.start.column == cursor.column)
        .map_or(1, |cell| cell.width());
    match grid.locate(rows, cursor, width) {
        Some(cell) if editor.is_text_focused() => pen.caret(cell, editor.settings.overwrite),
        Some(cell) if document.live_mark().is_none() => pen.outline(cell, pen.theme.faint),
        _ => {}
    }
    pen.scene.begin_layer();
}

/// Shows where a mark that is being dragged would go.
fn draw_landing(pen: &mut Pen, editor: &Editor, grid: Grid, rows: &[VisibleRow]) {
    let Some((landing, mark)) = editor.landing().zip(editor.document().mark) else { return };
    let (accent, thickness) = (pen.theme.accent, pen.px(2));
    let row_of = |line| rows.iter().position(|row| row.line_no == line);
    match (mark.region.shape(), Region::block(mark.region)) {
        (_, Some(block)) => {
            let lines = landing.line..landing.line + block.rows();
            let Some(first) = rows
                .iter()
                .position(|row| lines.contains(&row.line_no) && row.columns.end > landing.column)
            else {
                return;
            };
            let height = (lines.end - rows[first].line_no).min(grid.rows as usize + 2) as i32
                * grid.cell.height;
            let top_row = grid.cells(first, &rows[first], landing.column, block.width());
            pen.outline(Rect { height, width: top_row.width.max(thickness), ..top_row }, accent);
        }
        (Shape::Lines, _) => row_of(landing.line)
            .into_iter()
            .for_each(|index| pen.fill(grid.row(index).top_edge(thickness), accent)),
        _ => grid
            .locate(rows, landing, 1)
            .into_iter()
            .for_each(|cell| pen.fill(cell.left_edge(thickness), accent)),
    }
}

fn draw_hints(pen: &mut Pen, editor: &Editor, area: Rect) {
    let key = |line| editor.keymap.label(line);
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
