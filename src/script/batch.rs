//! `--batch`: the editor's commands, one after another, with nobody to ask.

use super::output::Output;
use crate::base::{Error, Progress, Result};
use crate::commands::{Runner, registry};
use crate::file::{StateFolder, write_encoded};
use crate::workspace::{BufferState, Front, Request, Workspace};
use bstr::ByteSlice;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

/// A command line, and where it came from if that is a script.
pub struct ScriptLine {
    line: Vec<u8>,
    origin: Option<String>,
}

impl ScriptLine {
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
        registry::split(&self.line).is_ok_and(|(row, _)| row.writes_file)
    }

    fn blame(&self, error: Error) -> Error {
        self.origin.iter().fold(error, Error::during)
    }
}

/// Runs `steps` on what `open` opens, and stops at the first that fails.
pub fn run(
    state: StateFolder,
    open: impl FnOnce(&mut Workspace) -> Result,
    steps: &[ScriptLine],
) -> Result {
    let thread = std::thread::current();
    let mut workspace = Workspace::new(Front::Batch, state, Arc::new(move || thread.unpark()));
    let mut runner = Runner::default();
    let mut output = Output::default();
    open(&mut workspace)?;
    settle(&mut runner, &mut workspace, &mut output)?;
    let misspelt =
        steps.iter().find_map(|step| Some(step.blame(registry::split(&step.line).err()?)));
    for step in steps {
        // A script that is bound to fail later must not get as far as writing.
        if let Some(error) = misspelt.as_ref()
            && step.saves()
        {
            return Err(error.clone());
        }
        runner.schedule([registry::parse(&step.line).map_err(|error| step.blame(error))?.into()]);
        settle(&mut runner, &mut workspace, &mut output).map_err(|error| step.blame(error))?;
        if workspace.has_quit {
            break;
        }
    }
    // Freeing a large tree takes longer than leaving does.
    std::mem::forget(workspace);
    Ok(())
}

/// Runs until nothing is left to do.
fn settle(runner: &mut Runner, workspace: &mut Workspace, output: &mut Output) -> Result {
    while !workspace.has_quit {
        let has_news = runner.poll(workspace, false);
        match runner.next(workspace) {
            Some((pane, command)) => runner.run(workspace, pane, command),
            None if has_news => {}
            None if runner.has_caught_up()
                && workspace
                    .buffers
                    .iter()
                    .all(|it| matches!(it.state, BufferState::Ready | BufferState::Dormant(_))) =>
            {
                break;
            }
            None => std::thread::park(),
        }
    }
    for request in workspace.requests.drain(..) {
        match request {
            Request::Print(text, format) => {
                write_encoded(&text, format, &Progress::default(), output)
                    .map_err(|error| error.during("Cannot write to standard output"))?
            }
            Request::Note(text) => drop(writeln!(std::io::stderr(), "{text}")),
            Request::Own(..) | Request::Fetch(_) => {}
        }
    }
    match workspace.env.message.take() {
        Some(message) if message.is_error => Err(Error::Failed(message.text)),
        _ => Ok(()),
    }
}
