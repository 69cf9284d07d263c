//! What a window tells the interface, and what a panel answers.

pub mod queue;

use crate::commands::{Action, Command, Key, Modifiers};
use crate::layout::{Point, Scroll};
use crate::text::Position;
use crate::workspace::PaneId;

#[derive(Clone)]
pub enum Input {
    Key(Key),
    /// Printable text from the keyboard or an input method.
    Text(String),
    Pointer(Pointer),
    Command(Command),
    /// Puts the cursor at the second place, with a live mark from the first.
    Select(Position, Position),
    Scroll(PaneId, Scroll),
    /// Scrolls the list in front by this many rows, or to this row.
    ScrollList(isize),
    ScrollListTo(usize),
    /// Moves the divider before this pane, to leave this share of the room on its near side.
    Divide(PaneId, f32),
    /// Gives a column of this pane's table this many cells.
    Widen {
        pane: PaneId,
        column: usize,
        width: usize,
    },
    GainedFocus,
    /// The window manager asks the editor to leave.
    CloseRequest,
}

#[derive(Clone, Copy)]
pub enum Pointer {
    Press {
        button: Button,
        clicks: u8,
        place: Place,
    },
    Move(Place),
    /// The pointer is still being held at the edge of the text, or on a tab.
    Linger(Place),
    Release {
        button: Button,
        place: Place,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Button {
    Left,
    Middle,
    Right,
}

/// Where the pointer is, and which keys are held.
#[derive(Clone, Copy)]
pub struct Place {
    pub control: Control,
    pub pixel: (i32, i32),
    pub modifiers: Modifiers,
    /// False over the bars, and over another window.
    pub is_in_pane: bool,
    /// In the pane under it, or the nearest.
    pub under: PanePoint,
    /// In the pane where the button went down, however far outside that it now is.
    pub held: PanePoint,
}

#[derive(Clone, Copy)]
pub struct PanePoint {
    pub pane: PaneId,
    pub point: Point,
}

/// A part of the window that answers to the mouse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Text,
    Gutter,
    /// A table's header row.
    Header,
    /// In the status line: how the table is read, and the button that ends a filter.
    TableStatus,
    ShowAll,
    Fact(Fact),
    PaneTitle,
    ClosePane(PaneId),
    MenuTitle(usize),
    Tab(usize),
    CloseTab(usize),
    NewFile,
    /// The empty part of the row of tabs.
    TabBar,
    ChooseFile,
    Recover,
    /// A row of the open menu or picker, or a button of the open question.
    Item(usize),
    HistoryRow(usize),
    /// Enter or Esc, for the open picker or the history panel.
    Accept,
    Dismiss,
    /// This many cells into the picker's field.
    PickerField(usize),
    Find(FindControl),
    /// The parts of an overlay or panel between its controls.
    Panel,
    Nothing,
}

/// What the status line tells of a file, and a click changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    Position,
    LineEnds,
    Encoding,
    Indentation,
    Language,
}

impl Control {
    /// How many cells into a field it is.
    pub fn field_column(self) -> Option<usize> {
        match self {
            Self::PickerField(column)
            | Self::Find(FindControl::FindField(column) | FindControl::ReplaceField(column)) => {
                Some(column)
            }
            _ => None,
        }
    }

    /// For a button that shows only a sign.
    pub fn spoken_name(self) -> Option<&'static str> {
        Some(match self {
            Self::ClosePane(_) => "Close pane",
            Self::CloseTab(_) => "Close tab",
            Self::NewFile => "New file",
            Self::Find(FindControl::Previous) => "Previous match",
            Self::Find(FindControl::Next) => "Next match",
            Self::Find(FindControl::Close) => "Close the find bar",
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FindControl {
    /// This many cells into the field.
    FindField(usize),
    ReplaceField(usize),
    MatchCase,
    WholeWord,
    Regex,
    InMark,
    Filter,
    Previous,
    Next,
    SelectAll,
    Replace,
    ReplaceAll,
    SearchFolder,
    /// A row of the folder's results.
    Result(usize),
    Close,
}

/// A panel's answer to input: whether it stays open, and the actions to run.
pub enum Reply {
    /// The input is not for this panel.
    Pass,
    Stay(Vec<Action>),
    Close(Vec<Action>),
}

pub const TAKEN: Reply = Reply::Stay(Vec::new());
pub const DISMISSED: Reply = Reply::Close(Vec::new());

impl Reply {
    pub fn run(command: Command) -> Self {
        Self::Stay(vec![command.into()])
    }

    /// Adds an action, if the panel stays open.
    pub fn and(mut self, command: Option<Command>) -> Self {
        if let Self::Stay(actions) = &mut self {
            actions.extend(command.map(Action::from));
        }
        self
    }
}
