//! A table's rows, its header, and the rules between its columns.

use super::highlights::Highlights;
use crate::layout::{Aligned, ColumnBox, FieldOnLine, VisibleRow};
use crate::text::{FieldPlace, Region, Tabs};
use crate::ui::Control;
use crate::view::Rect;
use crate::view::drawing::grid::Grid;
use crate::view::drawing::pen::{MouseTarget, Pen};
use crate::view::drawing::slider::{Slider, Slides, WIDEST};
use crate::view::drawing::strip::Plain;
use crate::view::fonts::{FontSize, Glyph, Tile};
use crate::workspace::Colour;
use std::ops::Range;

pub struct TableView<'a> {
    pub grid: Grid,
    /// The columns in view, as far as the table has any.
    pub boxes: &'a [ColumnBox],
    pub known_columns: usize,
    pub highlights: &'a Highlights<'a>,
    pub tabs: &'a Tabs,
    pub shows_blanks: bool,
}

impl TableView<'_> {
    fn in_row(&self, index: usize, cells: Range<isize>) -> Rect {
        let [left, right] = [cells.start, cells.end].map(|x| self.grid.x_of(x));
        Rect { x: left, width: right - left, ..self.grid.row(index) }
    }

    fn boxes(&self) -> impl Iterator<Item = &ColumnBox> {
        self.boxes.iter().take_while(|it| it.column < self.known_columns)
    }

    fn paper_of(
        &self,
        pen: &Pen,
        row: &VisibleRow,
        aligned: &Aligned,
        column: usize,
        ground: Colour,
    ) -> Colour {
        let bytes =
            aligned.slots.iter().find(|slot| slot.place.column == column).map(|slot| &slot.bytes);
        let paper = self.highlights.paper_of(row, &aligned.record, column, bytes).unwrap_or(ground);
        paper.mixed(pen.theme.text, if aligned.is_header { 22 } else { 0 } + 7 * (column % 2) as u8)
    }

    /// All of a row is one strip of tiles, so that a key repaints only those that change.
    pub fn draw_row(
        &self,
        pen: &mut Pen,
        index: usize,
        row: &VisibleRow,
        aligned: &Aligned,
        ground: Colour,
    ) {
        let width = self.grid.columns as isize + 1;
        let ink = pen.theme.text;
        let blank = |paper| Tile { glyph: Glyph::BLANK, ink, paper };
        let mut tiles = vec![blank(ground); width as usize];
        let is_used = |it: &&ColumnBox| {
            it.column < self.known_columns
                || aligned.slots.iter().any(|slot| slot.place.column == it.column)
        };
        for place in self.boxes.iter().filter(is_used) {
            let paper = self.paper_of(pen, row, aligned, place.column, ground);
            let shown = place.shown_from.min(width)..place.whole.end.min(width);
            tiles[shown.start as usize..shown.end as usize].fill(blank(paper));
            if let Some(slot) =
                aligned.slots.iter().find(|slot| slot.place.column == place.column && !slot.is_open)
            {
                self.put_text(pen, (row, aligned), slot, paper, &mut tiles, shown);
            }
        }
        pen.strip.tiles = tiles;
        pen.put_strip(FontSize::Text, self.in_row(index, 0..width), ground);
    }

    /// Puts a field's text into those of a row's `tiles` that are `shown`.
    fn put_text(
        &self,
        pen: &mut Pen,
        (row, aligned): (&VisibleRow, &Aligned),
        slot: &FieldOnLine,
        paper: Colour,
        tiles: &mut [Tile],
        shown: Range<isize>,
    ) {
        let theme = pen.theme;
        let x = slot.x.max(shown.start);
        let plain = Plain { paper, theme, shows_blanks: self.shows_blanks };
        let places = slot.places_in(&shown);
        pen.strip.lay_out(
            &row.line,
            row.line.cells_after(slot.start, self.tabs),
            slot.columns_in(places.clone()),
            &plain,
            pen.fonts,
        );
        if aligned.is_header {
            pen.strip
                .tiles
                .iter_mut()
                .for_each(|tile| tile.ink = theme.function.mixed(theme.text, 90));
        }
        self.highlights.apply(pen.strip, row, &plain);
        pen.strip.leave_out(&slot.escapes);
        pen.strip.reorder(&slot.order, places.clone());
        let text = pen.strip.tiles.iter().take(places.len());
        tiles.iter_mut().skip(x as usize).zip(text).for_each(|(tile, text)| *tile = *text);
        if slot.x < shown.start && !slot.is_open && !slot.drawn.is_empty() && !shown.is_empty() {
            tiles[shown.start as usize] = Tile { glyph: Glyph::of('…'), ink: theme.dim, paper };
        }
        // The padding after the text has room for a sign that there is more.
        let sign_x = slot.x_after();
        if (slot.is_cut || slot.is_continued) && shown.contains(&sign_x) {
            let glyph = Glyph::of(if slot.is_cut { '…' } else { '↵' });
            tiles[sign_x as usize] = Tile { glyph, ink: theme.dim, paper };
        }
    }

    /// Draws the rules, and over them the field that is open. It also makes the header answer to the mouse.
    pub fn draw_over(&self, pen: &mut Pen, rows: &[VisibleRow], has_keyboard: bool) {
        let theme = pen.theme;
        let grid = self.grid;
        let is_aligned = |row: &VisibleRow| row.aligned.is_some();
        let Some((first, last)) =
            rows.iter().position(is_aligned).zip(rows.iter().rposition(is_aligned))
        else {
            return;
        };
        let top = grid.row(first);
        let rule = theme.background.mixed(theme.border, 170);
        let height = grid.row(last).bottom() - top.y;
        for place in self.boxes() {
            pen.fill(
                Rect::new(grid.x_of(place.whole.end) - pen.px(1), top.y, pen.px(1), height),
                rule,
            );
        }
        if rows[first].aligned.as_ref().is_some_and(|it| it.is_header) {
            let header = self.in_row(first, 0..self.boxes().last().map_or(0, |it| it.whole.end));
            pen.fill(header.bottom_edge(pen.px(1)), theme.faint);
            pen.control(header.intersection(grid.area), Control::Header);
        }
        for place in self.boxes().filter(|it| it.whole.end <= grid.columns as isize) {
            let edge = grid.x_of(place.whole.end);
            let reach = pen.px(3);
            let slider = Slider {
                slides: Slides::Width(grid.pane, place.column),
                start: grid.left + (place.whole.start as i32 + 2) * grid.cell.width - reach,
                travel: WIDEST * grid.cell.width,
                thumb_start: edge - reach,
                thumb_len: 2 * reach,
            };
            pen.targets.push((
                Rect { x: edge - reach, width: 2 * reach, ..top },
                MouseTarget::Slider(slider),
            ));
        }
        pen.scene.begin_layer();
        for (index, row) in rows.iter().enumerate() {
            let open = row
                .aligned
                .as_ref()
                .and_then(|it| Some((it, it.slots.iter().find(|slot| slot.is_open)?)));
            let Some((aligned, slot)) = open else { continue };
            let shown = slot.place.shown_from..slot.place.whole.end.min(grid.columns as isize + 1);
            if shown.is_empty() {
                continue;
            }
            let paper = self.highlights.paper_of(
                row,
                &aligned.record,
                slot.place.column,
                Some(&slot.bytes),
            );
            let paper = paper.unwrap_or(theme.background);
            let area = self.in_row(index, shown.clone());
            let mut tiles =
                vec![Tile { glyph: Glyph::BLANK, ink: theme.text, paper }; shown.end as usize];
            self.put_text(pen, (row, aligned), slot, paper, &mut tiles, shown.clone());
            pen.strip.tiles = tiles.split_off(shown.start as usize);
            pen.fill(area, paper);
            pen.put_strip(FontSize::Text, area, paper);
            pen.outline(
                area,
                if has_keyboard { theme.accent.mixed(theme.background, 70) } else { theme.faint },
            );
        }
    }

    /// Shows where fields that are being dragged would go: between two columns, or over other fields.
    pub fn draw_landing(
        &self,
        pen: &mut Pen,
        rows: &[VisibleRow],
        corner: FieldPlace,
        carried: Region,
    ) {
        let Some(fields) = carried.fields() else { return };
        let edge_before = |column: usize| {
            let passed = self.boxes.iter().take_while(|it| it.column < column).last();
            passed.map_or(0, |it| it.whole.end)
        };
        let left = edge_before(corner.column);
        let accent = pen.theme.accent;
        let Some(lines) = fields.lines else {
            let x = self.grid.x_of(left) - pen.px(1);
            return pen.fill(Rect { x, width: pen.px(3), ..self.grid.area }, accent);
        };
        let is_covered = |row: &VisibleRow| {
            (corner.line..corner.line + (lines.end - lines.start)).contains(&row.line_no)
        };
        if let Some((first, last)) =
            rows.iter().position(is_covered).zip(rows.iter().rposition(is_covered))
        {
            let cells = left..edge_before(corner.column + fields.columns.len());
            pen.outline(self.in_row(first, cells.clone()).union(self.in_row(last, cells)), accent);
        }
    }
}
