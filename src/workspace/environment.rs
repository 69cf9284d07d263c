//! What every buffer shares.

use super::jobs::Jobs;
use super::settings::Settings;
use crate::base::Error;
use crate::file::StateFolder;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Front {
    Window,
    /// Nobody can be asked, and nothing is read or written but what the commands name.
    Batch,
}

pub struct Message {
    pub text: String,
    pub is_error: bool,
}

pub struct Environment {
    pub front: Front,
    pub state: StateFolder,
    pub settings: Settings,
    /// Where the settings are read from, and lasting choices go. Only a window has one.
    pub settings_file: Option<std::path::PathBuf>,
    pub jobs: Jobs,
    pub message: Option<Message>,
}

impl Environment {
    pub fn is_window(&self) -> bool {
        self.front == Front::Window
    }

    pub fn keeps_journals(&self) -> bool {
        self.is_window() && self.settings.journal && !self.state.is_read_only()
    }

    pub fn say(&mut self, text: impl Into<String>) {
        // An error stays until the user's next action has cleared it.
        if !self.message.as_ref().is_some_and(|message| message.is_error) {
            self.message = Some(Message { text: text.into(), is_error: false });
        }
    }

    /// Adds a sentence to what has been said.
    pub fn say_also(&mut self, text: &str) {
        let said = self.message.as_ref().map(|message| format!("{}. ", message.text));
        self.say(said.unwrap_or_default() + text);
    }

    pub fn warn(&mut self, error: &Error) {
        self.message =
            Some(Message { text: error.to_string(), is_error: *error != Error::Cancelled });
    }
}
