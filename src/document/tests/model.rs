//! Random operations against a naive model: a vector of lines, each a vector of characters.

use crate::base::Progress;
use crate::document::operations::typing;
use crate::document::{Clip, Motion, Placement};
use crate::text::{Block, Column, Hold, LineNo, Position, Region};
use fastrand::Rng;
use std::ops::Range;

/// It stands for the byte 0xFF.
const BAD: char = '¿';
type Row = Vec<char>;

fn bytes(row: &[char]) -> Vec<u8> {
    row.iter()
        .flat_map(
            |&character| {
                if character == BAD { vec![0xff] } else { character.to_string().into_bytes() }
            },
        )
        .collect()
}

fn width(character: char, column: usize) -> usize {
    match character {
        '\t' => 8 - column % 8,
        '日' => 2,
        _ => 1,
    }
}

fn end_of(row: &[char], start: usize) -> usize {
    row.iter().fold(start, |column, &character| column + width(character, column))
}

/// The characters left of `columns`, inside them, and right of them.
fn divide(row: &[char], columns: Range<usize>) -> [Row; 3] {
    let mut parts = [Row::new(), Row::new(), Row::new()];
    let mut column = 0;
    let part_of =
        |column: usize| usize::from(column >= columns.start) + usize::from(column >= columns.end);
    for &character in row {
        let cells = column..column + width(character, column);
        if character == '\t' && part_of(cells.start) != part_of(cells.end - 1) {
            cells.clone().for_each(|cell| parts[part_of(cell)].push(' '));
        } else {
            parts[part_of(column)].push(character);
        }
        column = cells.end;
    }
    parts
}

fn blanks(count: usize) -> Row {
    vec![' '; count]
}

struct Model {
    lines: Vec<Row>,
    has_open_end: bool,
    delimiter: &'static str,
}

impl Model {
    fn bytes(&self) -> Vec<u8> {
        let mut all: Vec<u8> = self
            .lines
            .iter()
            .flat_map(|line| [bytes(line), self.delimiter.into()].concat())
            .collect();
        all.truncate(all.len() - if self.has_open_end { self.delimiter.len() } else { 0 });
        all
    }

    fn position(&self, (line, index): (usize, usize)) -> Position {
        Position::new(
            LineNo(line),
            Column(self.lines.get(line).map_or(0, |row| end_of(&row[..index], 0))),
        )
    }

    fn insert_lines(&mut self, at: usize, lines: Vec<Row>) {
        self.has_open_end &= at < self.lines.len();
        self.lines.splice(at..at, lines);
    }

    fn remove_lines(&mut self, lines: Range<usize>) -> Vec<Row> {
        self.has_open_end &= lines.end < self.lines.len();
        self.lines.drain(lines).collect()
    }

    /// Puts `rows` between two places. Splitting or joining the last line gives it a delimiter.
    fn splice(&mut self, from: (usize, usize), to: (usize, usize), mut rows: Vec<Row>) {
        self.has_open_end &= to.0 + 1 < self.lines.len() || (from.0 == to.0 && rows.len() == 1);
        rows[0].splice(..0, self.lines[from.0][..from.1].to_vec());
        rows.last_mut().unwrap().extend(&self.lines[to.0][to.1..]);
        self.lines.splice(from.0..=to.0, rows);
    }

    fn cut_block(&mut self, lines: Range<usize>, columns: Range<usize>) -> Vec<Row> {
        let cut = |line: &mut Row| {
            let [left, inside, right] = divide(line, columns.clone());
            *line = [left, right].concat();
            inside
        };
        self.lines[lines].iter_mut().map(cut).collect()
    }

    fn paste_block(&mut self, first: usize, column: usize, rows: &[Row], block_width: usize) {
        for (line, row) in (first..).zip(rows) {
            if line == self.lines.len() {
                self.insert_lines(line, vec![Row::new()]);
            }
            let [left, _, right] = divide(&self.lines[line], column..column);
            let start = end_of(&left, 0).max(column);
            let last_start = self.lines[line].split_last().map(|(_, before)| end_of(before, 0));
            let after = if last_start < Some(column) {
                0
            } else {
                (column + block_width).saturating_sub(end_of(row, start))
            };
            if !row.is_empty() || after > 0 {
                let before = start - end_of(&left, 0);
                self.lines[line] =
                    [left, blanks(before), row.clone(), blanks(after), right].concat();
            }
        }
    }
}

struct Trial {
    random: Rng,
    model: Model,
    document: super::Sheet,
}

impl Trial {
    fn row(&mut self) -> Row {
        let len = self.random.usize(0..9);
        (0..len)
            .map(|_| self.random.choice(['a', 'b', 'c', ' ', '\t', '日', 'é', BAD]).unwrap())
            .collect()
    }

    fn place(&mut self) -> (usize, usize) {
        let line = self.random.usize(0..self.model.lines.len());
        (line, self.random.usize(0..=self.model.lines[line].len()))
    }

    fn lines(&mut self) -> Range<usize> {
        let first = self.random.usize(0..self.model.lines.len());
        first..self.model.lines.len().min(first + self.random.usize(1..4))
    }

    fn cut(&mut self, region: Region) -> Clip {
        self.document.set_mark(region, Hold::Live);
        self.document.cut(&Progress::default()).unwrap()
    }

    fn paste(&mut self, clip: &Clip, line: usize, column: usize) {
        self.document.edit().jump(Position::new(LineNo(line), Column(column)));
        self.document.paste(clip, Placement::AtCursor, &Progress::default()).unwrap();
    }

    /// Returns the operation's name.
    fn operate(&mut self) -> &'static str {
        let progress = &Progress::default();
        let count = self.model.lines.len();
        if count < 2 || self.random.u8(..12) == 0 {
            let row = [
                vec!['x'],
                self.row().into_iter().filter(|&character| !character.is_whitespace()).collect(),
            ]
            .concat();
            self.document.edit().jump(Position::line_start(LineNo(count)));
            self.document.type_text(&bytes(&row), false, progress).unwrap();
            self.model.insert_lines(count, vec![row]);
            return "type on the end row";
        }
        let here @ (line, index) = self.place();
        self.document.edit().jump(self.model.position(here));
        match self.random.u8(..10) {
            0 => {
                let row = self.row();
                self.document.type_text(&bytes(&row), false, progress).unwrap();
                self.model.splice(here, here, vec![row]);
                "type"
            }
            1 => {
                self.document.run(typing::split).unwrap();
                self.model.splice(here, here, vec![Row::new(); 2]);
                "split"
            }
            2 if line + 1 < count => {
                self.document.run(typing::join).unwrap();
                let upper = &self.model.lines[line];
                let lower = &self.model.lines[line + 1];
                let end = upper
                    .iter()
                    .rposition(|character| !character.is_whitespace())
                    .map_or(0, |last| last + 1);
                let start = lower.iter().take_while(|character| character.is_whitespace()).count();
                let space = blanks(usize::from(end > 0 && start < lower.len()));
                self.model.splice((line, end), (line + 1, start), vec![space]);
                "join"
            }
            3 if here != (0, 0) => {
                typing::erase(&mut self.document.edit(), Motion::Left, progress).unwrap();
                let before = if index > 0 {
                    (line, index - 1)
                } else {
                    (line - 1, self.model.lines[line - 1].len())
                };
                self.model.splice(before, here, vec![Row::new()]);
                "backspace"
            }
            4 => {
                self.document
                    .run(|view, progress| typing::insert_line(view, false, progress))
                    .unwrap();
                self.model.insert_lines(line + 1, vec![Row::new()]);
                "insert a line"
            }
            5 => {
                let lines = self.lines();
                self.document.delete_lines(LineNo(lines.start)..LineNo(lines.end)).unwrap();
                self.model.remove_lines(lines);
                "delete lines"
            }
            6 => self.move_lines(),
            7 => self.move_text(here),
            _ => self.move_block(),
        }
    }

    fn move_lines(&mut self) -> &'static str {
        let lines = self.lines();
        let had_open_end = self.model.has_open_end;
        let clip = self.cut(Region::lines(LineNo(lines.start)..LineNo(lines.end)));
        let rows = self.model.remove_lines(lines.clone());
        assert_eq!(self.document.text().to_vec(), self.model.bytes());
        let at = self.random.usize(0..=self.model.lines.len());
        let is_put_back =
            at == lines.start && at == self.model.lines.len() && !rows[rows.len() - 1].is_empty();
        self.paste(&clip, at, 0);
        self.model.insert_lines(at, rows);
        self.model.has_open_end |= had_open_end && is_put_back;
        "cut and paste lines"
    }

    /// Both ends have text before them on their lines, since whole lines go by the rules for lines.
    fn move_text(&mut self, one: (usize, usize)) -> &'static str {
        let other = self.place();
        let from = one.min(other);
        let to = one.max(other);
        if from == to || from.1 == 0 || to.1 == 0 {
            return "nothing";
        }
        let [start, end] =
            [from, to].map(|place| self.document.offset_at(self.model.position(place)));
        let clip = self.cut(Region::text(start..end));
        let mut rows = self.model.lines[from.0..=to.0].to_vec();
        rows[to.0 - from.0].truncate(to.1);
        rows[0].drain(..from.1);
        self.model.splice(from, to, vec![Row::new()]);
        assert_eq!(self.document.text().to_vec(), self.model.bytes());
        let target = self.place();
        self.paste(&clip, target.0, self.model.position(target).column.0);
        self.model.splice(target, target, rows);
        "cut and paste text"
    }

    fn move_block(&mut self) -> &'static str {
        let lines = self.lines();
        let left = self.random.usize(0..14);
        let width = self.random.usize(1..9);
        let corner = Position::new(LineNo(lines.start), Column(left));
        let clip = self.cut(Block::at(corner, lines.len(), width).region());
        let rows = self.model.cut_block(lines, left..left + width);
        assert_eq!(
            clip.text.to_vec(),
            rows.iter().flat_map(|row| [bytes(row), b"\n".into()].concat()).collect::<Vec<_>>()
        );
        assert_eq!(self.document.text().to_vec(), self.model.bytes());
        let line = self.random.usize(0..=self.model.lines.len());
        let column = self.random.usize(0..18);
        self.paste(&clip, line, column);
        self.model.paste_block(line, column, &rows, width);
        "cut and paste a block"
    }
}

#[test]
fn any_operations_give_the_models_bytes_and_undo_and_redo_restore_every_state() {
    for seed in 0..1500 {
        let model = Model {
            lines: Vec::new(),
            has_open_end: seed % 2 == 0,
            delimiter: if seed % 3 == 0 { "\r\n" } else { "\n" },
        };
        let mut trial =
            Trial { random: Rng::with_seed(seed), model, document: super::document("") };
        trial.model.lines = (0..4).map(|_| [trial.row(), vec!['z']].concat()).collect();
        trial.document = super::document(trial.model.bytes());
        let mut states = vec![(trial.document.history.current(), trial.model.bytes())];
        for _ in 0..40 {
            let before = trial.document.text().to_string();
            let operation = trial.operate();
            trial.document.commit();
            let actual = trial.document.text().to_vec();
            let expected = trial.model.bytes();
            assert_eq!(
                bstr::BStr::new(&actual),
                bstr::BStr::new(&expected),
                "seed {seed}: {operation} on {before:?}"
            );
            assert_eq!(
                trial.document.end_row().0,
                trial.model.lines.len(),
                "seed {seed}: {operation} on {before:?}"
            );
            trial.document.text().assert_invariants();
            states.push((trial.document.history.current(), expected));
        }
        for (step, bytes) in states.iter().rev().chain(&states) {
            trial.document.edit().go_to(*step).unwrap();
            assert_eq!(trial.document.text().to_vec(), *bytes, "seed {seed}");
        }
    }
}
