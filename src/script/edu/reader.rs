//! Reading a script into commands, on a thread of its own.

use super::known_lines::KnownLines;
use crate::base::{Error, Result, counted, fail, memory};
use crate::text::LineList;
use bstr::ByteSlice;
use std::io::{self, ErrorKind, Read};
use std::ops::Range;
use std::sync::mpsc::SyncSender;

/// Lines are as the script numbers them: from 1, with both ends included.
pub enum EduCommand {
    /// A deletion is a change to no lines.
    Change {
        first: usize,
        last: usize,
        lines: LineList,
    },
    Print {
        first: usize,
        last: usize,
    },
    Undo(usize),
    Redo(usize),
}

/// The commands that one read has brought, each with the number of its input line.
pub type NumberedCommands = Vec<(usize, Result<EduCommand>)>;

pub struct ScriptReader {
    input: Vec<u8>,
    unread: Range<usize>,
    has_ended: bool,
    line_number: usize,
    batch: NumberedCommands,
    batches: SyncSender<NumberedCommands>,
}

fn number(digits: &[u8]) -> Option<usize> {
    let push = |number: usize, &digit: &u8| {
        Some(number.saturating_mul(10).saturating_add(char::from(digit).to_digit(10)? as usize))
    };
    digits.iter().try_fold(0, push).filter(|_| !digits.is_empty())
}

fn range(numbers: &[u8]) -> Option<(usize, usize)> {
    let (first, last) = numbers.split_at(numbers.iter().position(|&byte| byte == b',')?);
    number(first).zip(number(&last[1..])).filter(|(first, last)| first <= last)
}

impl ScriptReader {
    /// Reads to `q`, to the end of the input or to the first mistake.
    pub fn run(batches: SyncSender<NumberedCommands>) {
        let mut reader = Self {
            input: vec![0; 128 << 10],
            unread: 0..0,
            has_ended: false,
            line_number: 0,
            batch: Vec::new(),
            batches,
        };
        // Freeing it takes longer than leaving does.
        let mut known = std::mem::ManuallyDrop::new(KnownLines::default());
        if let Err(error) = reader.read_commands(&mut known) {
            reader.batch.push((reader.line_number, Err(error)));
        }
        reader.batches.send(reader.batch).ok();
    }

    fn read_commands(&mut self, known: &mut KnownLines) -> Result {
        loop {
            let line_number = self.line_number + 1;
            let command = match self.read_line()?.map_or(&b"q"[..], <[u8]>::trim_ascii) {
                b"q" => return Ok(()),
                [numbers @ .., b'c'] if let Some((first, last)) = range(numbers) => {
                    EduCommand::Change {
                        first,
                        last,
                        lines: self.read_block((last - first).saturating_add(1), known)?,
                    }
                }
                [numbers @ .., b'd'] if let Some((first, last)) = range(numbers) => {
                    EduCommand::Change { first, last, lines: LineList::new() }
                }
                [numbers @ .., b'p'] if let Some((first, last)) = range(numbers) => {
                    EduCommand::Print { first, last }
                }
                [digits @ .., b'u'] if let Some(count) = number(digits) => EduCommand::Undo(count),
                [digits @ .., b'r'] if let Some(count) = number(digits) => EduCommand::Redo(count),
                line => fail!(
                    "`{}` is not one of A,Bc A,Bd A,Bp Nu Nr and q, with A at most B",
                    line[..line.len().min(40)].as_bstr()
                ),
            };
            self.batch.push((line_number, Ok(command)));
        }
    }

    fn read_block(&mut self, count: usize, known: &mut KnownLines) -> Result<LineList> {
        let command_line = self.line_number;
        let malformed = || {
            Error::Failed(format!(
                "the `c` on line {command_line} needs {} and then `.`",
                counted(count, "line")
            ))
        };
        for _ in 0..count {
            known.push(self.read_line()?.ok_or_else(malformed)?);
        }
        match self.read_line()? {
            Some(b".\n" | b".\r\n") => Ok(known.take_block()),
            _ => Err(malformed()),
        }
    }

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

    /// The commands so far are sent first, since whoever typed them may be waiting for an answer.
    fn refill(&mut self) -> Result {
        if !self.batch.is_empty() {
            self.batches.send(std::mem::take(&mut self.batch)).map_err(|_| Error::Cancelled)?;
        }
        let kept = self.unread.len();
        if self.unread.start > 0 {
            self.input.copy_within(self.unread.clone(), 0);
        }
        if kept == self.input.len() {
            memory::ensure_room(kept.saturating_mul(6), "a longer line")?;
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
}
