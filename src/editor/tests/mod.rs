//! The editor with a window's keys and prompts, but no window.

mod accidents;
mod failing_calls;
mod folder;
mod interleaving;
mod keys;
mod panels;
mod reference;
mod searching;
mod secrets;

use super::{Editor, Front, Input};
use crate::text::LineList;

impl Editor {
    /// An editor on one unnamed file. It keeps no journal, so it touches no disk.
    pub fn with_text(text: impl AsRef<[u8]>) -> Self {
        let thread = std::thread::current();
        let mut editor = Self::new(Front::Window, Default::default(), move || thread.unpark());
        editor.settings.journal = false;
        editor.open_unnamed("Test", LineList::from(text.as_ref()), false);
        editor.close(0);
        editor
    }

    /// No other program has a selection.
    pub fn settle(&mut self) -> &mut Self {
        self.run_pending();
        while !self.is_idle() && !self.has_quit {
            if self.requests.drain(..).any(|request| matches!(request, super::Request::Fetch(_))) {
                self.receive_selection(Err("it is empty".into()));
            } else {
                std::thread::park();
            }
            self.run_pending();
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

    fn command(&mut self, line: &str) -> &mut Self {
        self.submit(Input::Command(line.into()));
        self.settle()
    }

    fn content(&self) -> String {
        self.shown_document().text().to_string()
    }

    fn said(&self) -> &str {
        self.message.as_ref().map_or("", |message| &message.text)
    }
}
