//! A stretch of one line as tiles, one to a column, ready to be coloured.

use super::fonts::{Figure, Fonts, Glyph, Part, Tile};
use crate::text::{ByteOffset, Cell, Cells, Column, Line, Look};
use crate::workspace::{Colour, Theme};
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
}

/// How a strip looks before any colouring.
pub struct Plain<'a> {
    pub paper: Colour,
    pub theme: &'a Theme,
    pub shows_blanks: bool,
}

/// The glyphs of a cell, one for each of its columns.
pub fn glyphs<'a>(
    cell: &Cell,
    bytes: impl FnOnce() -> Cow<'a, [u8]>,
    fonts: &mut Fonts,
) -> impl Iterator<Item = Glyph> {
    let figure = match cell.look {
        Look::Char(character) => Figure::Char(character),
        Look::Cluster => fonts.cluster(&bytes()),
        Look::Invisible(character) => Figure::Code(character.into()),
        Look::BadByte(byte) => Figure::Code(byte.into()),
        Look::Tab => Figure::Char(' '),
    };
    let is_halved = cell.width() == 2 && cell.look != Look::Tab;
    (0..cell.width()).map(move |index| match index {
        _ if !is_halved => Glyph::new(figure, Part::Whole),
        0 => Glyph::new(figure, Part::LeftHalf),
        _ => Glyph::new(figure, Part::RightHalf),
    })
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
                self.tiles.extend(
                    glyphs(&cell, || line.bytes(cell.start.offset..cell.end.offset), fonts)
                        .map(tile),
                );
                self.note_sign(first, cell.look, plain);
            }
            self.offsets.resize(self.tiles.len(), cell.start.offset);
        }
        cells.at.offset == line.content_end
            && (columns.start..columns.end).contains(&cells.at.column)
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
