//! `--edu`: the edU line editor, on the same line list and history as the window.

mod known_lines;
mod reader;

use super::output::Output;
use crate::base::{Result, counted, fail};
use crate::history::History;
use crate::text::{ByteOffset, LineList, LineNo};
use reader::{EduCommand, ScriptReader};
use std::io::{BufWriter, Write};
use std::ops::Range;
use std::sync::mpsc;

/// Scripts jump about far more than people do, so snapshots are taken often.
const SNAPSHOT_SPACING: u32 = 3;
const BATCHES_AHEAD: usize = 16;

struct EduSession {
    history: History,
    output: BufWriter<Output>,
    /// How many steps are done, how many will be once the waiting undos and redos are carried
    /// out, and how many there are. A series of jumps thus costs one.
    done: usize,
    wanted: usize,
    total: usize,
}

pub fn run() -> Result {
    let (sender, batches) = mpsc::sync_channel(BATCHES_AHEAD);
    std::thread::Builder::new().name("reader".into()).spawn(move || ScriptReader::run(sender))?;
    let mut history = History::new(LineList::new());
    history.set_snapshot_spacing(SNAPSHOT_SPACING);
    let output = BufWriter::with_capacity(64 << 10, Output::default());
    // Freeing every step takes longer than leaving does.
    let mut session =
        std::mem::ManuallyDrop::new(EduSession { history, output, done: 0, wanted: 0, total: 0 });
    for batch in batches {
        let outcome = batch.into_iter().try_for_each(|(line, command)| {
            command
                .and_then(|command| session.obey(command))
                .map_err(|error| error.during(format!("Input line {line}")))
        });
        session.output.flush()?;
        if outcome.is_err() || !session.is_heard() {
            return outcome;
        }
    }
    Ok(())
}

impl EduSession {
    fn obey(&mut self, command: EduCommand) -> Result {
        match command {
            EduCommand::Change { first, last, lines } => return self.change(first, last, lines),
            EduCommand::Print { first, last } => return self.print(first, last),
            EduCommand::Undo(count) => self.wanted = self.wanted.saturating_sub(count),
            EduCommand::Redo(count) => {
                self.wanted = self.wanted.saturating_add(count).min(self.total)
            }
        }
        Ok(())
    }

    /// Carries out the waiting undos and redos, and finds those of the lines that exist.
    fn bytes_of(&mut self, first: usize, last: usize) -> Range<ByteOffset> {
        if self.wanted < self.done {
            self.history.undo_many(self.done - self.wanted);
        } else if self.wanted > self.done {
            self.history.redo_many(self.wanted - self.done);
        }
        self.done = self.wanted;
        let text = self.history.text();
        text.line_start(LineNo(first) - 1)..text.line_start(LineNo(last))
    }

    fn change(&mut self, first: usize, last: usize, lines: LineList) -> Result {
        let range = self.bytes_of(first, last);
        let existing = self.history.text().newlines();
        if !lines.is_empty() && !(1..=existing + 1).contains(&first) {
            fail!("`c` cannot start at line {first} of a text of {}", counted(existing, "line"));
        }
        self.history.replace(range, lines);
        self.done += 1;
        (self.wanted, self.total) = (self.done, self.done);
        Ok(())
    }

    fn print(&mut self, first: usize, last: usize) -> Result {
        self.print_dots(usize::from(first == 0))?;
        let range = self.bytes_of(first, last);
        let text = self.history.text();
        text.runs(range).chunks().try_for_each(|bytes| self.output.write_all(bytes))?;
        self.print_dots(last.saturating_sub(text.newlines().max(first.saturating_sub(1))))
    }

    fn print_dots(&mut self, mut count: usize) -> Result {
        static DOTS: [[u8; 2]; 512] = [*b".\n"; 512];
        while count > 0 && self.is_heard() {
            let dots = &DOTS[..count.min(DOTS.len())];
            self.output.write_all(dots.as_flattened())?;
            count -= dots.len();
        }
        Ok(())
    }

    fn is_heard(&self) -> bool {
        !self.output.get_ref().is_closed
    }
}
