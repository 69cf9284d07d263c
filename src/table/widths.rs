//! How wide each column is drawn.
//!
//! Widths come from samples of the file and not from the rows in view, so scrolling never changes
//! them. An edit can widen a column, and only a new header narrows one.

use super::numbers::is_number;
use super::reader::Reader;
use crate::text::{Column, LineNo, Tabs, width_of};
use bstr::ByteSlice;
use std::sync::Arc;

const NARROWEST: usize = 3;
const WIDEST: usize = 36;
const WIDEST_DRAGGED: usize = 1000;
/// A sample is at most this many lines, and about this many bytes.
const SAMPLE: (usize, usize) = (300, 48 << 10);
/// A record that is longer is not aligned.
pub const LONGEST_ALIGNED: usize = 256 << 10;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ColumnLook {
    pub width: usize,
    /// Most of its values are numbers, so they are drawn at its right.
    pub is_numeric: bool,
    pub name: Vec<u8>,
    is_dragged: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Widths(Arc<Vec<ColumnLook>>);

impl Widths {
    pub fn columns(&self) -> &[ColumnLook] {
        &self.0
    }

    /// Starts afresh, but a column that was dragged keeps its width wherever its name now is.
    pub(super) fn measure(&mut self, reader: Reader) {
        let names = reader.names();
        let look = |(index, name): (usize, Vec<u8>)| {
            let is_same = |(old_index, old): &(usize, &ColumnLook)| {
                old.name == name && (!name.is_empty() || *old_index == index)
            };
            let dragged = self.0.iter().enumerate().filter(|(_, old)| old.is_dragged).find(is_same);
            let width = shown_width(&name).clamp(NARROWEST, WIDEST);
            dragged
                .map_or(ColumnLook { width, name, ..ColumnLook::default() }, |(_, old)| old.clone())
        };
        let names =
            names.into_iter().chain(std::iter::repeat(Vec::new())).take(reader.table.fields);
        self.0 = Arc::new(names.enumerate().map(look).collect());
        self.widen_for_samples(reader);
    }

    /// By the start, the middle and the end of the table.
    pub(super) fn widen_for_samples(&mut self, reader: Reader) {
        let body = reader.body();
        let middle = body.start + (body.end - body.start) / 2;
        let last = body.end - 8;
        // Numbers less other values, for each column.
        let mut balances = Vec::new();
        self.widen(reader, body.start, SAMPLE.0, &mut balances);
        if body.end - body.start > 8 {
            self.widen(reader, middle, SAMPLE.0, &mut balances);
            self.widen(reader, last, 8, &mut balances);
        }
        let columns = Arc::make_mut(&mut self.0).iter_mut();
        columns.zip(balances).for_each(|(column, balance)| column.is_numeric = balance > 0);
    }

    pub(super) fn widen_for_line(&mut self, reader: Reader, line: LineNo) {
        self.widen(reader, line, 1, &mut Vec::new());
    }

    /// The columns that have been given a width, and that width.
    pub fn dragged(&self) -> impl Iterator<Item = (usize, usize)> {
        self.0
            .iter()
            .enumerate()
            .filter(|(_, it)| it.is_dragged)
            .map(|(column, it)| (column, it.width))
    }

    pub fn drag(&mut self, column: usize, width: usize) {
        if let Some(look) = Arc::make_mut(&mut self.0).get_mut(column) {
            (look.width, look.is_dragged) = (width.clamp(1, WIDEST_DRAGGED), true);
        }
    }

    fn widen(&mut self, reader: Reader, first: LineNo, count: usize, balances: &mut Vec<isize>) {
        let text = reader.text;
        let within_reach = text.line_at(text.line_start(first) + SAMPLE.1) + 1;
        let lines = first..(first + count).min(within_reach);
        let part = reader.covering(&lines);
        if part.end - part.start > 2 * LONGEST_ALIGNED {
            return;
        }
        let columns = Arc::make_mut(&mut self.0);
        reader.read(part, lines, |chunk| {
            while let Some(record) = chunk.next_even_if_flawed() {
                let narrowest = ColumnLook { width: NARROWEST, ..ColumnLook::default() };
                columns.resize(columns.len().max(record.len()), narrowest);
                balances.resize(columns.len(), 0);
                for (index, look) in columns.iter_mut().enumerate().take(record.len()) {
                    let shown = &record.value(index);
                    if !look.is_dragged && look.width < WIDEST {
                        look.width = shown_width(shown).clamp(look.width, WIDEST);
                    }
                    if !shown.is_empty() && count > 1 {
                        balances[index] += if is_number(shown) { 1 } else { -1 };
                    }
                }
            }
        });
    }
}

fn shown_width(text: &[u8]) -> usize {
    let width = |line: &[u8]| match line.iter().all(|byte| (b' '..=b'~').contains(byte)) {
        true => line.len(),
        false => width_of(&line[..line.len().min(8 * WIDEST)], Column(0), &Tabs::every(4)),
    };
    text.lines().map(width).max().unwrap_or(0)
}
