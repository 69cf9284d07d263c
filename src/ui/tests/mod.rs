//! The editor with a window's keys and prompts, but no window.

mod accidents;
mod backlog;
mod cursors;
mod direction;
mod dragging;
mod failing_calls;
mod filters;
mod finding;
mod folder;
mod growing;
mod indenting;
mod interleaving;
mod keys;
mod panels;
mod panes;
mod projects;
mod reference;
mod searching;
mod secrets;
mod sessions;
mod shell;
mod tables;

use super::{App, Input};
use crate::commands::{Command, registry};
use crate::document::DocumentView;
use crate::file::StateFolder;
use crate::workspace::{BufferState, Front, Opening, Request, Workspace};
use std::sync::Arc;

impl App {
    fn with_state(state: StateFolder) -> Self {
        let thread = std::thread::current();
        Self::new(Workspace::new(Front::Window, state, Arc::new(move || thread.unpark())))
    }

    /// An editor on one unnamed file. It keeps no journal, so it touches no disk.
    pub fn with_text(text: impl AsRef<[u8]>) -> Self {
        let mut app = Self::with_state(StateFolder::default());
        let empty = app.front().id();
        let workspace = &mut app.workspace;
        workspace.env.settings.journal = false;
        workspace.open_unnamed("Test", text.as_ref().into(), Opening::default());
        workspace.close(empty);
        app
    }

    fn is_idle(&self) -> bool {
        self.has_caught_up()
            && self
                .workspace
                .buffers
                .iter()
                .all(|buffer| matches!(buffer.state, BufferState::Ready | BufferState::Dormant(_)))
    }

    /// No other program has a selection.
    pub fn settle(&mut self) -> &mut Self {
        while self.run_pending() || !(self.is_idle() || self.workspace.has_quit) {
            if self.workspace.requests.drain(..).any(|request| matches!(request, Request::Fetch(_)))
            {
                self.runner.receive_selection(&mut self.workspace, Err("it is empty".into()));
            } else if !self.is_idle() {
                std::thread::park_timeout(std::time::Duration::from_millis(1));
            }
        }
        self.after_frame();
        self
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        keys.split(' ').for_each(|key| self.submit(Input::Key(key.parse().unwrap())));
        self.settle()
    }

    fn write(&mut self, text: &str) -> &mut Self {
        text.chars().for_each(|character| self.submit(Input::Text(character.into())));
        self.settle()
    }

    pub fn submit_line(&mut self, line: impl AsRef<str>) {
        self.submit(Input::Command(
            registry::parse(line.as_ref().as_bytes()).unwrap_or_else(Command::Fail),
        ));
    }

    /// Passes the whole file through a shell command, with no question.
    fn submit_filter(&mut self, command: impl AsRef<str>) {
        self.submit(Input::Command(Command::FilterWholeFile(command.as_ref().into())));
    }

    fn command(&mut self, line: &str) -> &mut Self {
        self.submit_line(line);
        self.settle()
    }

    fn view(&self) -> DocumentView<'_> {
        self.shown(self.workspace.panes.focused()).0
    }

    fn content(&self) -> String {
        self.view().text().to_string()
    }

    fn said(&self) -> &str {
        self.workspace.env.message.as_ref().map_or("", |message| &message.text)
    }
}
