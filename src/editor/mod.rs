//! The whole editor but for its window: open files, commands, keys, prompts and menus.
//!
//! A front end feeds it [`Input`], calls [`Editor::run_pending`], carries out its [`Request`]s and
//! shows its state. Nothing here knows of pixels or of X.

mod action;
mod buffer;
mod clipboard;
pub mod commands;
mod comment_signs;
mod completion;
mod config;
mod controls;
mod conventions;
mod dispatch;
mod files;
mod find_bar;
mod help;
mod history_panel;
mod key;
mod keymap;
mod macros;
pub mod menus;
mod overlay;
mod pointer;
mod search;
pub mod settings;
mod syntax;
#[cfg(test)]
mod tests;
mod theme;
mod viewport;
pub mod widgets;
mod work;
mod wrap;

use action::Action;
pub use buffer::Buffer;
pub use clipboard::{Offer, Selection};
pub use controls::Control;
pub use dispatch::{Input, NOTICEABLE};
pub use find_bar::{FindBar, FindControl};
pub use history_panel::{HistoryPanel, StepRow};
pub use key::{Key, KeyName, Modifiers};
pub use overlay::{Overlay, Picker, PickerKind, Question};
pub use pointer::{Button, Place, Pointer};
pub use syntax::Token;
pub use theme::{Colour, Theme};
pub use viewport::{Scroll, VisibleRow};
pub use work::Mailbox;

use crate::base::{Error, Result};
use crate::document::Document;
use crate::file::StateFolder;
use crate::text::{Format, LineList};
use settings::Settings;
use std::thread::JoinHandle;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Front {
    Window,
    /// Nobody can be asked, and nothing is read or written but what the commands name.
    Batch,
}

/// What only the front end can do.
pub enum Request {
    Own(Selection, Offer),
    /// Answered by [`Editor::receive_selection`].
    Fetch(Selection),
    Print(LineList, Format),
}

pub struct Message {
    pub text: String,
    pub is_error: bool,
}

pub struct Editor {
    /// Never empty.
    pub buffers: Vec<Buffer>,
    pub active: usize,
    pub settings: Settings,
    pub keymap: keymap::Keymap,
    pub message: Option<Message>,
    pub overlay: Option<Overlay>,
    pub find_bar: Option<FindBar>,
    pub history_panel: Option<HistoryPanel>,
    pub requests: Vec<Request>,
    pub has_quit: bool,
    /// Unsaved work that earlier runs have left, and that is not open.
    pub leftovers: files::Leftovers,
    front: Front,
    state: StateFolder,
    typeahead: Option<files::Typeahead>,
    agenda: dispatch::Agenda,
    macros: macros::Macros,
    workers: work::Workers,
    selections: clipboard::Selections,
    search: search::Search,
    gesture: Option<pointer::Gesture>,
    highlighter: syntax::Highlighter,
    command_history: Vec<Vec<u8>>,
    /// Threads that are still writing about closed files.
    farewells: Vec<JoinHandle<Result>>,
}

impl Editor {
    /// An editor with one empty file. `wake` is called from any thread when there is mail.
    pub fn new(front: Front, state: StateFolder, wake: impl Fn() + Send + Sync + 'static) -> Self {
        let settings = Settings { is_window: front == Front::Window, ..Settings::default() };
        Self {
            buffers: vec![Buffer::empty(&settings)],
            active: 0,
            keymap: keymap::Keymap::new(&settings),
            settings,
            message: None,
            overlay: None,
            find_bar: None,
            history_panel: None,
            requests: Vec::new(),
            has_quit: false,
            leftovers: Default::default(),
            front,
            state,
            typeahead: None,
            agenda: Default::default(),
            macros: Default::default(),
            workers: work::Workers::new(wake),
            selections: Default::default(),
            search: Default::default(),
            gesture: None,
            highlighter: Default::default(),
            command_history: Vec::new(),
            farewells: Vec::new(),
        }
    }

    pub fn buffer(&self) -> &Buffer {
        &self.buffers[self.active]
    }

    pub fn buffer_mut(&mut self) -> &mut Buffer {
        &mut self.buffers[self.active]
    }

    pub fn document(&self) -> &Document {
        &self.buffer().document
    }

    pub fn document_mut(&mut self) -> &mut Document {
        &mut self.buffer_mut().document
    }

    /// The active document, or the state of it that the history panel has selected.
    pub fn shown_document(&self) -> &Document {
        self.history_panel.as_ref().map_or(self.document(), |panel| &panel.preview)
    }

    pub fn is_text_focused(&self) -> bool {
        self.overlay.is_none()
            && self.history_panel.is_none()
            && self.find_bar.as_ref().is_none_or(|bar| bar.focus.is_none())
    }

    pub fn title(&self) -> String {
        format!(
            "{}{} - remins",
            if self.buffer().is_modified() { "*" } else { "" },
            self.buffer().name()
        )
    }

    /// Upkeep that the front end runs after it has painted, so that no keystroke waits for it.
    pub fn after_frame(&mut self) {
        self.flush_journals();
        self.survey_leftovers();
        self.offer_primary();
        self.request_colours();
    }

    pub fn say(&mut self, text: impl Into<String>) {
        // An error stays until the user's next action has cleared it.
        if !self.message.as_ref().is_some_and(|message| message.is_error) {
            self.message = Some(Message { text: text.into(), is_error: false });
        }
    }

    fn say_also(&mut self, text: &str) {
        let said = self.message.as_ref().map(|message| format!("{}. ", message.text));
        self.say(said.unwrap_or_default() + text);
    }

    pub fn warn(&mut self, error: &Error) {
        self.message =
            Some(Message { text: error.to_string(), is_error: *error != Error::Cancelled });
    }

    /// The result of a command that exists to tell something: printed in a batch, else shown.
    fn answer(&mut self, text: &str) {
        match self.front {
            Front::Batch => self
                .requests
                .push(Request::Print(format!("{text}\n").as_str().into(), Format::default())),
            Front::Window => self.say(text.replace('\n', "  ")),
        }
    }
}
