//! What waits in the agenda, and what the buttons of a question stand for.

use super::Editor;
use super::commands::Needs;
use super::files::Scope;
use crate::base::Result;
use crate::document::DocumentId;
use crate::file::unsaved::Work;

#[derive(Clone)]
pub enum Action {
    /// A command line.
    Line(Vec<u8>),
    /// Text from the keyboard. Unlike the rest, it is never dropped because something else failed.
    Type(Vec<u8>),
    /// Brings a file to the front, so that the actions which follow cannot land on another.
    Show(DocumentId),
    /// Closes the file without saving, and leaves if it was the last.
    Quit,
    /// Leaves without saving, if no files but these are modified.
    DiscardAndExit(Vec<DocumentId>),
    KeepAndExit,
    AskAboutWork(Work),
    OpenWork(Work),
    EraseWork(Vec<Work>),
    /// Opens the work's passages, unless it has been replayed on this file.
    ShowPassages(DocumentId, Work),
    Forget(Scope),
}

impl From<&str> for Action {
    fn from(line: &str) -> Self {
        Self::Line(line.into())
    }
}

impl From<String> for Action {
    fn from(line: String) -> Self {
        Self::Line(line.into())
    }
}

impl From<Vec<u8>> for Action {
    fn from(line: Vec<u8>) -> Self {
        Self::Line(line)
    }
}

impl Action {
    pub(super) fn needs(&self) -> Needs {
        match self {
            Self::Quit | Self::DiscardAndExit(_) | Self::KeepAndExit => Needs::NoSave,
            Self::OpenWork(_) | Self::ShowPassages(..) | Self::Forget(_) => {
                Needs::WholeFileAndNoSave
            }
            _ => Needs::Nothing,
        }
    }
}

impl Editor {
    /// Carries out an action that is not a command of the table.
    pub(super) fn carry_out(&mut self, action: Action) -> Result {
        match action {
            Action::Line(_) | Action::Type(_) => {}
            Action::Show(id) if id == self.document().id => {}
            Action::Show(id) => {
                self.activate(self.index_of(id).ok_or("That file has been closed")?)
            }
            Action::Quit => self.quit(),
            Action::DiscardAndExit(files) => self.discard_and_exit(&files)?,
            Action::KeepAndExit => self.keep_and_exit()?,
            Action::AskAboutWork(work) => self.ask_about_work(work)?,
            Action::OpenWork(work) => self.open_work(work)?,
            Action::EraseWork(works) => self.erase_work(&works)?,
            Action::ShowPassages(id, work) => {
                let is_replayed =
                    self.index_of(id).is_some_and(|index| self.buffers[index].is_modified());
                if !is_replayed {
                    self.open(&work.rescue()?, true, None)?
                }
            }
            Action::Forget(scope) => self.forget(scope)?,
        }
        Ok(())
    }
}
