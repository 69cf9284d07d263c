//! What a handler leaves for the runner or the interface to do.

use super::command::Action;
use crate::base::{Progress, Result};
use crate::document::{Change, DocumentView, Editing};
use crate::file::unsaved::Work;
use crate::text::LineList;
use crate::workspace::{BufferId, Offer, PaneId, Selection, Workspace};

/// The cost of work that waits for something outside, however small it is.
pub const SLOW: usize = usize::MAX;

pub enum Outcome {
    Done,
    /// These run next. If one fails, the rest are dropped.
    Then(Vec<Action>),
    Task(Task),
    /// Goes on once the selection's text is there.
    Fetch(Selection, Box<dyn FnOnce(Offer) -> Result<Outcome>>),
    Prompt(Prompt),
}

pub const DONE: Result<Outcome> = Ok(Outcome::Done);

/// Work on a document that the user waits for. The runner gives it a thread if it is large.
pub struct Task {
    pub pane: PaneId,
    pub label: &'static str,
    /// About how many bytes it will read.
    pub cost: usize,
    pub run: Box<PlannedWork>,
}

type PlannedWork = dyn FnOnce(&mut Editing, &Progress) -> Result<Finish> + Send;
/// The end of a task, back on the editor's thread.
pub type Finish = Box<dyn FnOnce(&mut Workspace) -> Result<Outcome> + Send>;

/// Where a task works, what the progress bar calls it, and its cost.
pub struct Plan(pub PaneId, pub &'static str, pub usize);

impl Plan {
    pub fn run<T: Send + 'static>(
        self,
        work: impl FnOnce(&mut Editing, &Progress) -> Result<T> + Send + 'static,
        finish: impl FnOnce(&mut Workspace, T) -> Result<Outcome> + Send + 'static,
    ) -> Result<Outcome> {
        let run = Box::new(|editing: &mut Editing, progress: &Progress| {
            let value = work(editing, progress)?;
            Ok(Box::new(|workspace: &mut Workspace| finish(workspace, value)) as Finish)
        });
        Ok(Outcome::Task(Task { pane: self.0, label: self.1, cost: self.2, run }))
    }

    pub fn edit(
        self,
        work: impl FnOnce(&mut Editing, &Progress) -> Result + Send + 'static,
    ) -> Result<Outcome> {
        self.run(work, |_, ()| DONE)
    }

    pub fn apply(
        self,
        operation: impl FnOnce(DocumentView, &Progress) -> Result<Change> + Send + 'static,
    ) -> Result<Outcome> {
        self.edit(|editing, progress| editing.run(|view| operation(view, progress)))
    }
}

/// What only the interface can do. A batch fails instead.
pub enum Prompt {
    Question(Question),
    Picker(PickerKind, Vec<u8>),
    Unsaved(Vec<Work>),
    /// The menu of this name, or else the first.
    Menu(String),
    ContextMenu,
    /// The words that could finish the one whose first bytes have been `typed`.
    Words {
        words: Vec<String>,
        typed: usize,
    },
    /// Asks for the rest of a command line.
    Argument(Vec<u8>),
    FolderBar {
        shows_results: bool,
    },
    FindBar {
        replaces: bool,
    },
    History,
    Escape,
    LiteralKey,
    /// For the field that has the keyboard.
    Pasted(LineList),
    /// For the open picker: a folder as it was typed, and its names. Folders end in a slash.
    Listing(Vec<u8>, Vec<Vec<u8>>),
}

impl Prompt {
    pub fn show(self) -> Result<Outcome> {
        Ok(Outcome::Prompt(self))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PickerKind {
    CommandLine,
    Palette,
    Open,
    SaveAs,
    Recent,
    Files,
    Unsaved,
    Encoding,
    Language,
    /// The rest of a command line, which may be the path of a file or of a folder.
    Argument,
    FileArgument,
    FolderArgument,
}

pub struct Question {
    pub about: BufferId,
    pub title: String,
    pub detail: String,
    /// Each button's label and actions. One with none drops the actions that were waiting.
    pub choices: Vec<(&'static str, Vec<Action>)>,
    /// It may come up in the midst of typing. So letters do not answer it, and Enter takes the
    /// last, harmless choice.
    pub is_sudden: bool,
    /// What a batch says after the title.
    pub advice: &'static str,
    /// The choice that loses work, which a stray letter must not take.
    pub risky: Option<usize>,
}

impl Question {
    pub fn expected(about: BufferId, title: String, detail: &str) -> Self {
        Self {
            about,
            title,
            detail: detail.into(),
            choices: Vec::new(),
            is_sudden: false,
            advice: "",
            risky: None,
        }
    }

    pub fn sudden(about: BufferId, title: String, detail: &str) -> Self {
        Self { is_sudden: true, ..Self::expected(about, title, detail) }
    }

    pub fn choice(mut self, label: &'static str, actions: impl Into<Vec<Action>>) -> Self {
        self.choices.push((label, actions.into()));
        self
    }

    pub fn risky_choice(self, label: &'static str, actions: impl Into<Vec<Action>>) -> Self {
        Self { risky: Some(self.choices.len()), ..self }.choice(label, actions)
    }

    pub fn advising(self, advice: &'static str) -> Self {
        Self { advice, ..self }
    }

    pub fn ask(self) -> Result<Outcome> {
        Prompt::Question(self).show()
    }
}

/// One to a line, as many as fit in a question.
pub fn listed(names: impl ExactSizeIterator<Item = String>) -> String {
    let shown = if names.len() > 10 { 9 } else { 10 };
    let rest = (names.len() > shown).then(|| format!("and {} more", names.len() - shown));
    names.take(shown).chain(rest).collect::<Vec<_>>().join("\n")
}
