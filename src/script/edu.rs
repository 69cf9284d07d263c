//! `--edu`: the edU line editor, on the same line list and history as the window.

use super::output::Output;
use crate::base::{Error, Result, counted, fail, memory};
use crate::history::History;
use crate::text::store::{self, Text};
use crate::text::{Builder, ByteOffset, LineList, LineNo};
use bstr::ByteSlice;
use hashbrown::HashTable;
use std::hash::BuildHasher;
use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::ops::Range;

const BUFFER: usize = 128 << 10;
/// Scripts jump about far more than people do, so snapshots are taken often.
const SNAPSHOT_SPACING: u32 = 4;

/// Lines are as the script numbers them: from 1, with both ends included.
enum Command {
    Change(usize, usize),
    Delete(usize, usize),
    Print(usize, usize),
    Undo(usize),
    Redo(usize),
    Quit,
}

fn parse(line: &[u8]) -> Option<Command> {
    let number = |digits: &[u8]| {
        let push = |number: usize, &digit: &u8| {
            let digit = char::from(digit).to_digit(10)?;
            Some(number.saturating_mul(10).saturating_add(digit as usize))
        };
        digits.iter().try_fold(0, push).filter(|_| !digits.is_empty())
    };
    let (letter, numbers) = line.split_last()?;
    let range = |make: fn(usize, usize) -> Command| {
        let (first, last) = numbers.split_once_str(",")?;
        let (first, last) = (number(first)?, number(last)?);
        (first <= last).then(|| make(first, last))
    };
    match letter {
        b'c' => range(Command::Change),
        b'd' => range(Command::Delete),
        b'p' => range(Command::Print),
        b'u' => number(numbers).map(Command::Undo),
        b'r' => number(numbers).map(Command::Redo),
        b'q' if numbers.is_empty() => Some(Command::Quit),
        _ => None,
    }
}

/// Standard input and output. Answers are sent before each wait for more input.
struct Dialogue {
    input: Vec<u8>,
    unread: Range<usize>,
    has_ended: bool,
    line_number: usize,
    output: BufWriter<Output>,
}

impl Dialogue {
    /// The next line, always with a newline at its end.
    fn read_line(&mut self) -> Result<Option<&[u8]>> {
        let mut searched = 0;
        loop {
            let Range { start, end } = self.unread;
            if let Some(newline) = memchr::memchr(b'\n', &self.input[start + searched..end]) {
                self.unread.start += searched + newline + 1;
                self.line_number += 1;
                return Ok(Some(&self.input[start..self.unread.start]));
            }
            if self.has_ended {
                return Ok(None);
            }
            searched = end - start;
            self.refill()?;
        }
    }

    fn refill(&mut self) -> Result {
        self.output.flush()?;
        let kept = self.unread.len();
        if self.unread.start > 0 {
            self.input.copy_within(self.unread.clone(), 0);
        }
        if kept == self.input.len() {
            memory::ensure_room(kept.saturating_mul(3), "a longer line")?;
            self.input.resize(kept * 2, 0);
        }
        self.unread = 0..kept;
        match io::stdin().read(&mut self.input[kept..]) {
            Ok(0) => {
                self.has_ended = true;
                self.input[kept] = b'\n';
                self.unread.end += usize::from(kept > 0);
            }
            Ok(count) => self.unread.end += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }

    fn is_heard(&self) -> bool {
        !self.output.get_ref().is_closed
    }

    fn print_dots(&mut self, mut count: usize) -> Result {
        const DOTS: [[u8; 2]; 512] = [*b".\n"; 512];
        while count > 0 && self.is_heard() {
            let dots = &DOTS[..count.min(DOTS.len())];
            self.output.write_all(dots.as_flattened())?;
            count -= dots.len();
        }
        Ok(())
    }
}

/// Every line that has been entered, so that entering it again stores nothing.
#[derive(Default)]
struct KnownLines {
    /// Each line with its hash, which spares reading the text when the table grows.
    lines: Vec<(Text, u64)>,
    indices: HashTable<u32>,
    hasher: foldhash::fast::RandomState,
}

impl KnownLines {
    fn store(&mut self, line: &[u8]) -> Text {
        let (hash, lines) = (self.hasher.hash_one(line), &mut self.lines);
        let is_same = |&index: &u32| lines[index as usize].0.bytes() == line;
        if let Some(&index) = self.indices.find(hash, is_same) {
            return lines[index as usize].0;
        }
        let text = store::append(line);
        if let Ok(index) = lines.len().try_into() {
            lines.push((text, hash));
            self.indices.insert_unique(hash, index, |&index| lines[index as usize].1);
        }
        text
    }
}

struct Session {
    dialogue: Dialogue,
    history: History,
    known: KnownLines,
    /// How many steps are done, how many will be once the waiting undos and redos are carried
    /// out, and how many there are. A series of jumps thus costs one.
    done: usize,
    wanted: usize,
    total: usize,
}

pub fn run() -> Result {
    let mut history = History::new(LineList::new());
    history.set_snapshot_spacing(SNAPSHOT_SPACING);
    let dialogue = Dialogue {
        input: vec![0; BUFFER],
        unread: 0..0,
        has_ended: false,
        line_number: 0,
        output: BufWriter::with_capacity(BUFFER, Output::default()),
    };
    let known = KnownLines::default();
    // Freeing every step takes longer than leaving does.
    let mut session = std::mem::ManuallyDrop::new(Session {
        dialogue,
        history,
        known,
        done: 0,
        wanted: 0,
        total: 0,
    });
    let outcome = session.converse();
    session.dialogue.output.flush()?;
    outcome.map_err(|error| error.during(format!("Input line {}", session.dialogue.line_number)))
}

impl Session {
    fn converse(&mut self) -> Result {
        while self.dialogue.is_heard()
            && let Some(line) = self.dialogue.read_line()?.map(<[u8]>::trim_ascii)
        {
            let command = parse(line).ok_or_else(|| {
                Error::Failed(format!(
                    "`{}` is not one of A,Bc A,Bd A,Bp Nu Nr and q, with A at most B",
                    line[..line.len().min(40)].as_bstr()
                ))
            })?;
            match command {
                Command::Change(first, last) => self.change(first, last)?,
                Command::Delete(first, last) => self.replace(first, last, LineList::new()),
                Command::Print(first, last) => self.print(first, last)?,
                Command::Undo(count) => self.wanted = self.wanted.saturating_sub(count),
                Command::Redo(count) => {
                    self.wanted = self.wanted.saturating_add(count).min(self.total)
                }
                Command::Quit => break,
            }
        }
        Ok(())
    }

    /// The text, once the waiting undos and redos have been carried out.
    fn text(&mut self) -> &LineList {
        if self.wanted < self.done {
            self.history.undo_many(self.done - self.wanted);
        } else if self.wanted > self.done {
            self.history.redo_many(self.wanted - self.done);
        }
        self.done = self.wanted;
        self.history.text()
    }

    fn bytes_of(&mut self, first: usize, last: usize) -> Range<ByteOffset> {
        let text = self.text();
        text.line_start(LineNo(first) - 1)..text.line_start(LineNo(last))
    }

    fn replace(&mut self, first: usize, last: usize, lines: LineList) {
        let range = self.bytes_of(first, last);
        self.history.replace(range, lines);
        self.done += 1;
        (self.wanted, self.total) = (self.done, self.done);
    }

    fn change(&mut self, first: usize, last: usize) -> Result {
        let (existing, command_line) = (self.text().newlines(), self.dialogue.line_number);
        if !(1..=existing + 1).contains(&first) {
            fail!("`c` cannot start at line {first} of a text of {}", counted(existing, "line"));
        }
        let count = last - first + 1;
        let malformed = || {
            let lines = counted(count, "line");
            Error::Failed(format!("the `c` on line {command_line} needs {lines} and then `.`"))
        };
        let mut lines = Builder::default();
        for _ in 0..count {
            lines.push_text(self.known.store(self.dialogue.read_line()?.ok_or_else(malformed)?));
        }
        if !matches!(self.dialogue.read_line()?, Some(b".\n" | b".\r\n")) {
            return Err(malformed());
        }
        self.replace(first, last, lines.finish());
        Ok(())
    }

    fn print(&mut self, first: usize, last: usize) -> Result {
        let range = self.bytes_of(first, last);
        let text = self.history.text();
        self.dialogue.print_dots(usize::from(first == 0))?;
        text.runs(range).chunks().try_for_each(|bytes| self.dialogue.output.write_all(bytes))?;
        self.dialogue.print_dots(last.saturating_sub(text.newlines().max(first.saturating_sub(1))))
    }
}
