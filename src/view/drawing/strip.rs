//! A stretch of one line as tiles, one to a column, ready to be coloured.

use super::lettering::{Lettering, is_contextual};
use crate::layout::{VisibleRow, VisualOrder};
use crate::text::{ByteOffset, Cell, Cells, Column, Line, Look, Tabs, clusters};
use crate::view::fonts::{Figure, FigureCell, Fonts, Glyph, Tile};
use crate::workspace::{Colour, Theme};
use bstr::ByteSlice;
use std::borrow::Cow;
use std::ops::Range;

#[derive(Default)]
pub struct Strip {
    pub tiles: Vec<Tile>,
    /// Where each tile's cluster starts. Tiles past the line's end have none.
    offsets: Vec<ByteOffset>,
    columns: Range<Column>,
    /// The tiles that show something other than the text itself, and so keep their own ink.
    signs: Vec<(usize, Colour)>,
    lettering: Lettering,
}

/// How a strip looks before any colouring.
pub struct Plain<'a> {
    pub paper: Colour,
    pub theme: &'a Theme,
    pub shows_blanks: bool,
}

fn glyphs(figure: Figure, count: usize) -> impl Iterator<Item = Glyph> {
    (0..count).map(move |index| Glyph::new(figure, FigureCell { index, count }))
}

impl Strip {
    /// Lays out the cells that start in `columns`. Returns whether they reach the line's end.
    /// `cells` is a walk along the line that has not passed them.
    pub fn lay_out(
        &mut self,
        line: &Line,
        mut cells: Cells,
        columns: Range<Column>,
        plain: &Plain,
        fonts: &mut Fonts,
    ) -> bool {
        self.tiles.clear();
        self.offsets.clear();
        self.signs.clear();
        self.columns = columns.clone();
        let tile = |glyph| Tile { glyph, ink: plain.theme.text, paper: plain.paper };
        cells.seek_column(columns.start);
        while cells.at.column < columns.end {
            let start = cells.at.offset;
            let ascii = cells.take_plain(if plain.shows_blanks {
                0
            } else {
                columns.end - cells.at.column
            });
            self.tiles.extend(ascii.iter().map(|&byte| tile(Glyph::of(byte.into()))));
            self.offsets.extend((start.0..start.0 + ascii.len()).map(ByteOffset));
            let Some(cell) = cells.next().filter(|cell| cell.start.column < columns.end) else {
                break;
            };
            let first = self.tiles.len();
            if cell.start.column < columns.start {
                self.tiles.resize(cell.end.column - columns.start, tile(Glyph::BLANK));
            } else {
                self.push(
                    &cell,
                    || line.bytes(cell.start.offset..cell.end.offset),
                    tile(Glyph::BLANK),
                );
                self.note_sign(first, cell.look, plain);
            }
            self.offsets.resize(self.tiles.len(), cell.start.offset);
        }
        self.shape(fonts);
        cells.at.offset == line.content_end
            && (columns.start..columns.end).contains(&cells.at.column)
    }

    /// Lays out a text of the interface in the colours of `blank`, ending in an ellipsis if it does not fit.
    pub fn lay_out_label(&mut self, text: &[u8], room: usize, blank: Tile, fonts: &mut Fonts) {
        self.tiles.clear();
        if text.len() <= room && text.iter().all(|byte| (b' '..=b'~').contains(byte)) {
            return self
                .tiles
                .extend(text.iter().map(|&byte| Tile { glyph: Glyph::of(byte.into()), ..blank }));
        }
        let tabs = Tabs::every(1);
        let cells = || clusters(text, Column(0), &tabs);
        let shortened;
        let text = match cells().find(|it| it.end.column.0 > room) {
            Some(_) => {
                let kept = cells().take_while(|it| it.end.column.0 < room).last();
                shortened =
                    [&text[..kept.map_or(0, |it| it.end.offset.0)], "…".as_bytes()].concat();
                &shortened
            }
            None => text,
        };
        for cell in clusters(text, Column(0), &tabs) {
            self.push(&cell, || text[cell.start.offset.0..cell.end.offset.0].into(), blank);
        }
        self.shape(fonts);
        self.reorder(&VisualOrder::of(text, Column(0), &tabs, &[]), 0..self.tiles.len());
    }

    /// Adds a tile for each of a cell's columns.
    fn push<'a>(&mut self, cell: &Cell, bytes: impl FnOnce() -> Cow<'a, [u8]>, blank: Tile) {
        let tiles = self.tiles.len()..self.tiles.len() + cell.width();
        let figure = match cell.look {
            Look::Char(character) if !is_contextual(character) => Figure::Char(character),
            Look::Invisible(character) => Figure::Code(character.into()),
            Look::BadByte(byte) => Figure::Byte(byte.into()),
            Look::Tab => return self.tiles.resize(tiles.end, blank),
            Look::Char(_) | Look::Cluster => {
                self.tiles.resize(tiles.end, blank);
                return self.lettering.add(&bytes().to_str_lossy(), tiles);
            }
        };
        self.tiles.extend(glyphs(figure, tiles.len()).map(|glyph| Tile { glyph, ..blank }));
    }

    /// Fills in the tiles that had to wait for their neighbours.
    fn shape(&mut self, fonts: &mut Fonts) {
        self.lettering.drain(|text, tiles| {
            let glyphs = glyphs(fonts.figure(text), tiles.len());
            self.tiles[tiles].iter_mut().zip(glyphs).for_each(|(tile, glyph)| tile.glyph = glyph);
        });
    }

    /// Lays out what a pane of this width shows of a row, still in the file's order.
    pub fn lay_out_row(
        &mut self,
        row: &VisibleRow,
        width: usize,
        tabs: &Tabs,
        plain: &Plain,
        fonts: &mut Fonts,
    ) -> bool {
        self.lay_out(&row.line, row.line.cells(tabs), row.columns_in_view(width), plain, fonts)
    }

    /// Drops the tiles of some columns. No colouring can follow.
    pub fn leave_out(&mut self, columns: &[Column]) {
        let mut all = (self.columns.start.0..).map(Column);
        self.tiles.retain(|_| all.next().is_some_and(|column| !columns.contains(&column)));
    }

    /// Leaves the tiles of `places`, from left to right. It must hold all their cells, and none before
    /// them. No colouring can follow.
    pub fn reorder(&mut self, order: &VisualOrder, places: Range<usize>) {
        if !order.is_plain() {
            let first = order.cells_in(places.clone()).start;
            let tiles = std::mem::take(&mut self.tiles);
            self.tiles.extend(places.map(|place| order.cell_in(place)).map_while(|cell| {
                let tile = *tiles.get(cell - first)?;
                Some(if order.is_reversed(cell) {
                    Tile { glyph: tile.glyph.turned(), ..tile }
                } else {
                    tile
                })
            }));
        }
    }

    fn note_sign(&mut self, index: usize, look: Look, plain: &Plain) {
        let (sign, ink) = match look {
            Look::Tab if plain.shows_blanks => (Some('→'), plain.theme.faint),
            Look::Char(' ') if plain.shows_blanks => (Some('·'), plain.theme.faint),
            Look::Char('\u{a0}') if plain.shows_blanks => (Some('°'), plain.theme.warning),
            Look::Invisible(_) => (None, plain.theme.warning),
            Look::BadByte(_) => (None, plain.theme.error),
            _ => return,
        };
        let tile = &mut self.tiles[index];
        (tile.glyph, tile.ink) = (sign.map_or(tile.glyph, Glyph::of), ink);
        self.signs.push((index, ink));
    }

    /// Adds a tile for the delimiter, so that a mark can be seen to include it.
    pub fn end_line(&mut self, line: &Line, sign: char, plain: &Plain) {
        self.signs.push((self.tiles.len(), plain.theme.faint));
        self.tiles.push(Tile {
            glyph: Glyph::of(sign),
            ink: plain.theme.faint,
            paper: plain.paper,
        });
        self.offsets.push(line.content_end);
    }

    pub fn bytes(&self) -> Range<ByteOffset> {
        self.offsets
            .first()
            .zip(self.offsets.last())
            .map_or(Range::default(), |(&first, &last)| first..last + 1)
    }

    fn tiles_of(&mut self, bytes: Range<ByteOffset>) -> &mut [Tile] {
        let [start, end] = [bytes.start, bytes.end]
            .map(|edge| self.offsets.partition_point(|&offset| offset < edge));
        &mut self.tiles[start..end.max(start)]
    }

    /// Inks the text from each offset up to the next. They are in order.
    pub fn ink(&mut self, changes: &[(ByteOffset, Colour)]) {
        let bytes = self.bytes();
        let first = changes.partition_point(|&(at, _)| at <= bytes.start).saturating_sub(1);
        for pair in changes[first..].windows(2).take_while(|pair| pair[0].0 < bytes.end) {
            self.tiles_of(pair[0].0..pair[1].0).iter_mut().for_each(|tile| tile.ink = pair[0].1);
        }
        self.signs.iter().for_each(|&(index, ink)| self.tiles[index].ink = ink);
    }

    pub fn highlight(&mut self, bytes: Range<ByteOffset>, paper: Colour, plain: &Plain) {
        repaper(self.tiles_of(bytes), paper, plain);
    }

    /// Highlights columns, even past the line's end.
    pub fn highlight_columns(&mut self, columns: Range<Column>, paper: Colour, plain: &Plain) {
        let room = (self.columns.end - self.columns.start).max(self.tiles.len());
        let [start, end] =
            [columns.start, columns.end].map(|edge| (edge - self.columns.start).min(room));
        if end > self.tiles.len() {
            self.tiles.resize(
                end,
                Tile { glyph: Glyph::BLANK, ink: plain.theme.text, paper: plain.paper },
            );
        }
        repaper(&mut self.tiles[start..end], paper, plain);
    }
}

/// The ink moves towards that of plain text, or a comment would be lost in a highlight.
fn repaper(tiles: &mut [Tile], paper: Colour, plain: &Plain) {
    tiles
        .iter_mut()
        .for_each(|tile| (tile.ink, tile.paper) = (tile.ink.mixed(plain.theme.text, 110), paper));
}
