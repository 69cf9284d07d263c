//! `--batch`: the editor's commands, one after another, with nobody to ask.

use super::output::Output;
use crate::base::{Error, Progress, Result};
use crate::editor::{Editor, Front, Input, Request, commands};
use crate::file::{StateFolder, write_encoded};
use bstr::ByteSlice;
use std::path::Path;

/// A command line, and where it came from if that is a script.
pub struct Step {
    line: Vec<u8>,
    origin: Option<String>,
}

impl Step {
    pub fn given(line: Vec<u8>) -> Self {
        Self { line, origin: None }
    }

    /// The lines of a script, but for blank ones and comments. `-` is standard input.
    pub fn from_script(path: &Path) -> Result<Vec<Self>> {
        let script = std::fs::read(if path == "-" { Path::new("/dev/stdin") } else { path })
            .map_err(|error| {
                Error::from(error).during(format!("Cannot read {}", path.display()))
            })?;
        let lines = script.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&script).lines().enumerate();
        let commands = lines.filter(|(_, line)| !matches!(line.trim_ascii(), [] | [b'#', ..]));
        let step = |(index, line): (usize, &[u8])| Self {
            line: line.to_vec(),
            origin: Some(format!("{}, line {}", path.display(), index + 1)),
        };
        Ok(commands.map(step).collect())
    }

    fn saves(&self) -> bool {
        commands::parse(&self.line).is_ok_and(|(command, _)| {
            ["save", "save-anyway", "save-all", "file"].contains(&command.name)
        })
    }

    fn blame(&self, error: Error) -> Error {
        self.origin.iter().fold(error, Error::during)
    }
}

/// Runs `steps` on what `open` opens, and stops at the first that fails.
pub fn run(state: StateFolder, open: impl FnOnce(&mut Editor) -> Result, steps: &[Step]) -> Result {
    let thread = std::thread::current();
    let mut editor = Editor::new(Front::Batch, state, move || thread.unpark());
    let mut output = Output::default();
    open(&mut editor)?;
    settle(&mut editor, &mut output)?;
    let misspelt =
        steps.iter().find_map(|step| Some(step.blame(commands::parse(&step.line).err()?)));
    for step in steps {
        // A script that is bound to fail later must not get as far as writing.
        if let Some(error) = misspelt.as_ref().filter(|_| step.saves()) {
            return Err(error.clone());
        }
        editor.submit(Input::Command(step.line.clone()));
        settle(&mut editor, &mut output).map_err(|error| step.blame(error))?;
        if editor.has_quit {
            break;
        }
    }
    // Freeing a large tree takes longer than leaving does.
    std::mem::forget(editor);
    Ok(())
}

fn settle(editor: &mut Editor, output: &mut Output) -> Result {
    editor.run_pending();
    while !editor.is_idle() && !editor.has_quit {
        std::thread::park();
        editor.run_pending();
    }
    for request in editor.requests.drain(..) {
        if let Request::Print(text, format) = request {
            write_encoded(&text, format, &Progress::default(), output)
                .map_err(|error| error.during("Cannot write to standard output"))?;
        }
    }
    match editor.message.take() {
        Some(message) if message.is_error => Err(Error::Failed(message.text)),
        _ => Ok(()),
    }
}
