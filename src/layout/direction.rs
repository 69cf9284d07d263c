//! The order in which cells are drawn, where some of their text runs from right to left.
//!
//! A *cell* is counted in the file's order, and a *place* from left to right. Cells only change places
//! with one another, so a line is as wide as ever.
//!
//! ```text
//! cell    0 1 2 3 4 5 6      capitals stand for Hebrew letters
//! file    a b   X Y Z .
//! drawn   a b   Z Y X .      cell 3 is in place 5, and a cursor before it is on edge 6
//! ```
//!
//! The Unicode algorithm orders each *phrase* alone. A tab or two blanks end one, so columns never swap.
//! Embeddings, overrides and isolates are drawn as boxes and not obeyed, so they cannot disguise code.

use crate::text::{Column, Line, Look, Tabs, clusters};
use std::ops::Range;
use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo, bidi_class};

/// A longer row is ordered in pieces of this many cells, so that the work is bounded.
pub(super) const PIECE: usize = 2048;

/// Cells that are not in any of its runs are in their own places.
#[derive(Default)]
pub struct VisualOrder(Vec<DirectionRun>);

/// Cells that are drawn side by side.
#[derive(Clone, Copy)]
struct DirectionRun {
    cell: usize,
    place: usize,
    len: usize,
    is_reversed: bool,
}

/// A cluster, by the character that decides its direction.
struct Letter {
    character: char,
    cells: Range<usize>,
}

impl VisualOrder {
    /// For a row that has these columns of a line. It covers at least the first [`PIECE`] of `wanted`.
    pub fn of_row(line: &Line, row: Range<Column>, wanted: Range<Column>, tabs: &Tabs) -> Self {
        let mut order = Self::default();
        if line.content_len() <= PIECE && line.is_ascii() {
            return order;
        }
        let first = row.start + (wanted.start - row.start) / PIECE * PIECE;
        for start in [first, first + PIECE].into_iter().filter(|&it| it < wanted.end.min(row.end)) {
            let mut cells = line.cells_from(start, tabs);
            // A wide character may begin in the piece before.
            if cells.at.column < start {
                cells.next();
            }
            let from = cells.at;
            cells.seek_column((start + PIECE).min(row.end));
            order.0.extend(
                Self::of(&line.bytes(from.offset..cells.at.offset), from.column, tabs, &[]).0,
            );
        }
        order
    }

    /// For a short text that starts at `column`. The columns `left_out` are not counted as cells.
    pub fn of(text: &[u8], column: Column, tabs: &Tabs, left_out: &[Column]) -> Self {
        let mut order = Self::default();
        if !encoding_rs::mem::is_utf8_bidi(text) {
            return order;
        }
        let drawn = clusters(text, column, tabs).filter(|it| !left_out.contains(&it.start.column));
        let letters = Vec::from_iter(drawn.map(|cluster| {
            let character = match cluster.look {
                Look::Tab => '\t',
                Look::Char(it) | Look::Invisible(it @ ('\u{61c}' | '\u{200e}' | '\u{200f}')) => it,
                Look::Cluster => {
                    bstr::decode_utf8(&text[cluster.start.offset.0..]).0.unwrap_or('?')
                }
                Look::Invisible(_) | Look::BadByte(_) => '?',
            };
            let cell =
                cluster.start.column.0 - left_out.partition_point(|&it| it < cluster.start.column);
            Letter { character, cells: cell..cell + cluster.width() }
        }));
        let is_blank =
            |index: usize| letters.get(index).is_some_and(|it| matches!(it.character, ' ' | '\t'));
        // Some people put two blanks between sentences.
        let ends_sentence = |blank: usize| {
            let around = letters
                .get(blank.wrapping_sub(1)..)
                .unwrap_or_default()
                .iter()
                .map(|it| it.character)
                .take(4);
            matches!(Vec::from_iter(around)[..], ['.' | '!' | '?' | '؟', ' ', ' ', next] if next.is_alphabetic())
        };
        let is_gap = |&index: &usize| match letters[index].character {
            ' ' if ends_sentence(index) || ends_sentence(index.wrapping_sub(1)) => false,
            ' ' => index == 0 || is_blank(index - 1) || is_blank(index + 1),
            other => other == '\t',
        };
        let mut start = 0;
        for end in (0..letters.len()).filter(is_gap).chain([letters.len()]) {
            order.add_phrase(&letters[std::mem::replace(&mut start, end + 1)..end]);
        }
        order
    }

    /// A phrase as a whole goes from right to left if its first word does, and also its last or most of
    /// them. So a sentence ends on the left, but `"שם" => name,` stays a line of code.
    fn add_phrase(&mut self, letters: &[Letter]) {
        let goes_left = |letter: &Letter| match bidi_class(letter.character) {
            BidiClass::R | BidiClass::AL => Some(true),
            BidiClass::L => Some(false),
            _ => None,
        };
        let words = letters.chunk_by(|one, next| goes_left(one) == goes_left(next));
        let words = Vec::from_iter(words.filter_map(|word| goes_left(&word[0])));
        let leftward = words.iter().filter(|&&it| it).count();
        if leftward == 0 {
            return;
        }
        let is_leftward = words[0] && (words[words.len() - 1] || 2 * leftward > words.len());
        let text = String::from_iter(letters.iter().map(|it| it.character));
        let paragraph = ParagraphBidiInfo::new(
            &text,
            Some(if is_leftward { Level::rtl() } else { Level::ltr() }),
        );
        let levels = paragraph.reordered_levels_per_char(0..text.len());
        let mut place = letters[0].cells.start;
        let drawn = ParagraphBidiInfo::reorder_visual(&levels);
        for run in drawn
            .chunk_by(|&left, &right| levels[left] == levels[right] && left.abs_diff(right) == 1)
        {
            let left = &letters[run[0]].cells;
            let right = &letters[run[run.len() - 1]].cells;
            let cell = left.start.min(right.start);
            let level = levels[run[0]];
            let len = left.end.max(right.end) - cell;
            self.0.extend((level.number() > 0).then_some(DirectionRun {
                cell,
                place,
                len,
                is_reversed: level.is_rtl(),
            }));
            place += len;
        }
    }

    /// Whether every cell is in its own place.
    pub fn is_plain(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_reversed(&self, cell: usize) -> bool {
        self.run_of(cell).is_some_and(|run| run.is_reversed)
    }

    fn run_of(&self, cell: usize) -> Option<&DirectionRun> {
        self.0.iter().find(|run| (run.cell..run.cell + run.len).contains(&cell))
    }

    /// From the leftmost place of some cells to their rightmost.
    pub fn places_of(&self, cells: Range<usize>) -> Range<usize> {
        self.across(cells, |run| (run.cell, run.place))
    }

    /// From the first of the cells in some places to the last.
    pub fn cells_in(&self, places: Range<usize>) -> Range<usize> {
        self.across(places, |run| (run.place, run.cell))
    }

    pub fn cell_in(&self, place: usize) -> usize {
        self.cells_in(place..place.saturating_add(1)).start
    }

    /// `starts` gives where a run starts on the side that `range` is on, and where on the other.
    fn across(
        &self,
        range: Range<usize>,
        starts: fn(&DirectionRun) -> (usize, usize),
    ) -> Range<usize> {
        let mut moved = Range { start: usize::MAX, end: 0 };
        let mut stays = range.clone();
        for run in &self.0 {
            let (from, to) = starts(run);
            let part = range.start.max(from)..range.end.min(from + run.len);
            if !part.is_empty() {
                let start = to
                    + if run.is_reversed { from + run.len - part.end } else { part.start - from };
                moved = moved.start.min(start)..moved.end.max(start + part.len());
                stays.start = if part.start == range.start { usize::MAX } else { stays.start };
                stays.end = if part.end == range.end { 0 } else { stays.end };
            }
        }
        moved.start.min(stays.start)..moved.end.max(stays.end)
    }

    /// The edge on which a cursor before `cell` is drawn. Between two directions it keeps to the text
    /// that goes left, and so follows the typing of it.
    pub fn edge_of(&self, cell: usize) -> usize {
        let next = self.places_of(cell..cell.saturating_add(1));
        let previous = self.places_of(cell.saturating_sub(1)..cell);
        match (self.run_of(cell), cell.checked_sub(1).and_then(|it| self.run_of(it))) {
            (Some(run), _) if run.is_reversed => next.end,
            (_, Some(run)) if run.is_reversed => previous.start,
            (_, Some(_)) => previous.end,
            _ => next.start,
        }
    }

    /// The cell before which a cursor must be, to be drawn on an edge.
    pub fn cell_at_edge(&self, edge: usize) -> usize {
        let right = self.cell_in(edge);
        let left = self.cell_in(edge.saturating_sub(1));
        let beside = [
            right + usize::from(self.is_reversed(right)),
            left + usize::from(!self.is_reversed(left)),
        ];
        beside.into_iter().find(|&cell| self.edge_of(cell) == edge).unwrap_or(beside[0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Capitals stand for Hebrew letters.
    fn order_of(text: &str) -> VisualOrder {
        let hebrew = |it: char| {
            if it.is_ascii_uppercase() {
                char::from_u32(it as u32 - 65 + 0x5d0).unwrap()
            } else {
                it
            }
        };
        VisualOrder::of(
            String::from_iter(text.chars().map(hebrew)).as_bytes(),
            Column(0),
            &Tabs::every(1),
            &[],
        )
    }

    const CASES: [(&str, &str); 11] = [
        ("AB CD-one.", ".one-DC BA"),
        ("AB.  CD.", ".DC  .BA"),
        ("ab XYZ.", "ab ZYX."),
        ("AB CD.", ".DC BA"),
        ("AB 12 CD", "DC 12 BA"),
        ("AB one two CD!", "!DC one two BA"),
        ("  AB CD  EF\tGH", "  DC BA  FE\tHG"),
        ("'AB' => name,", "'BA' => name,"),
        ("x = AB 12;", "x = 12 BA;"),
        ("a \u{202e}bc\u{202c} XY", "a \u{202e}bc\u{202c} YX"),
        ("12 AB", "BA 12"),
    ];

    #[test]
    fn phrases_are_ordered_alone_and_overrides_are_not_obeyed() {
        for (text, drawn) in CASES {
            let order = order_of(text);
            let cells = Vec::from_iter(text.chars());
            assert_eq!(
                String::from_iter((0..cells.len()).map(|place| cells[order.cell_in(place)])),
                drawn
            );
        }
    }

    #[test]
    fn a_range_reaches_just_as_far_as_its_cells_do() {
        for (text, _) in CASES {
            let order = order_of(text);
            let len = text.chars().count() + 1;
            for range in (0..len).flat_map(|start| (start + 1..=len).map(move |end| start..end)) {
                let places = (0..len).filter(|&place| range.contains(&order.cell_in(place)));
                assert_eq!(
                    order.places_of(range.clone()),
                    places.clone().min().unwrap()..places.max().unwrap() + 1,
                    "{text} {range:?}"
                );
            }
        }
    }

    #[test]
    fn a_click_on_the_cursor_leaves_it_where_it_is_drawn() {
        for (text, _) in CASES {
            let order = order_of(text);
            for edge in (0..=text.chars().count()).map(|cell| order.edge_of(cell)) {
                assert_eq!(order.edge_of(order.cell_at_edge(edge)), edge, "{text}");
            }
        }
        assert_eq!([3, 4, 6].map(|cell| order_of("ab XYZ.").edge_of(cell)), [6, 5, 3]);
    }
}
