//! Commands as values. The registry gives them their names, and says what each one is for.

use super::arguments::column_names::ColumnName;
use super::arguments::{LineNumber, PositionArgument};
use crate::base::Error;
use crate::document::filter::Relation;
use crate::document::operations::column_tools::Counter;
use crate::document::operations::fields::sorting::SortKey;
use crate::document::operations::lines::sort::SortOrder;
use crate::document::search::Direction;
use crate::document::{Clip, Motion, Placement, Transfer};
use crate::file::End;
use crate::file::unsaved::Work;
use crate::history::{Distance, StepId};
use crate::table::Separator;
use crate::text::{ByteOffset, Delimiter, Encoding, Position, Shape};
use crate::workspace::project::folder_search::{Hit, Replacing};
use crate::workspace::settings::Setting;
use crate::workspace::{Axis, BufferId, Opening, PaneId, Phrase, Query, Selection, Substitution};
use std::ops::Range;
use std::path::PathBuf;

#[derive(Clone)]
pub struct Action {
    pub command: Command,
    pub target: Addressee,
}

#[derive(Clone, Copy)]
pub enum Addressee {
    /// The pane that has the keyboard when the action's turn comes. If the action must then wait,
    /// it keeps that pane.
    Focused,
    Pane(PaneId),
    Buffer(BufferId),
}

impl Command {
    pub fn at(self, pane: PaneId) -> Action {
        Action { command: self, target: Addressee::Pane(pane) }
    }

    pub fn on(self, buffer: BufferId) -> Action {
        Action { command: self, target: Addressee::Buffer(buffer) }
    }

    pub fn open_at(path: PathBuf, cursor: Option<Position>) -> Self {
        Self::Edit(Files::Opened(vec![(path, Opening { cursor, ..Opening::default() })]))
    }

    /// The same without regard to indentation or wrapping.
    pub fn plain(self) -> Self {
        match self {
            Self::SmartType(text) => Self::Type(text),
            Self::SmartNewline => Self::Newline,
            Self::SmartBackspace => Self::Erase(Motion::Left),
            Self::Go(way) => Self::Go(way.plain()),
            Self::Select(way) => Self::Select(way.plain()),
            other => other,
        }
    }

    /// The same whatever the window's width: a motion goes by lines, and not by wrapped rows.
    pub(super) fn unwrapped(self) -> Self {
        match self {
            Self::Go(_) | Self::Select(_) => self.plain(),
            other => other,
        }
    }

    /// The text that it types.
    pub(super) fn typed(&self) -> Option<&[u8]> {
        if let Self::Type(text) | Self::SmartType(text) = self { Some(text) } else { None }
    }
}

impl Way {
    pub(super) fn plain(self) -> Self {
        match self {
            Self::RowStart => Self::InText(Motion::Home),
            Self::RowEnd => Self::InText(Motion::End),
            Self::Rows(count) => Self::Lines(count),
            other => other,
        }
    }
}

impl From<Command> for Action {
    fn from(command: Command) -> Self {
        Self { command, target: Addressee::Focused }
    }
}

#[derive(Clone)]
#[rustfmt::skip]
pub enum Command {
    // Moving
    Goto(PositionArgument), Go(Way), GoToStop(Direction), MatchBracket, SmartBracket,
    Select(Way), SelectBlock(Way), Scroll(Scrolling),

    // Marking, copying and pasting
    Mark(Marking), Pin(Shape), Unmark, SelectAll, SelectMark,
    Copy, Delete, Paste(Placement), PastePrimary, CopyHere(Option<PositionArgument>), Move(Option<PositionArgument>),
    /// True if there must be a mark.
    Cut(bool),

    // Several cursors
    AddCursor(NewCursor), AddNext, SkipNext, SelectMatches(Sought), SplitMark, OneCursor,

    // Editing
    Newline, Tab, Literal, Erase(Motion), Split, Join, InsertLine, OpenLine,
    DeleteLines(Option<LineSpan>), Duplicate, MoveLines(Direction), Indent, Outdent, Comment, Record,
    CompleteWord,
    /// Unlike the rest, it is never dropped because something before it has failed.
    Type(Vec<u8>),
    /// What the keys give. Where they have no more to do, they are the [`Command::plain`] ones.
    SmartType(Vec<u8>), SmartNewline, SmartBackspace,
    /// `None` plays to the end of the file.
    Play(Option<usize>),

    // Column and line tools
    Fill(Vec<u8>), Prefix(Vec<u8>), Number(Counter), Sum, SortLines(SortOrder), Upper, Lower,
    ShiftLeft(usize), ShiftRight(usize), Filter(Vec<u8>), Reflow, Margins(String),
    Deblank, Detab, Tabs(Vec<usize>), Mode(Delimiter),

    // Tables and filters
    GoToField(Direction), InsertColumn((NewColumn, Vec<u8>)), MoveColumn((ColumnName, usize)),
    SortBy(Vec<(Option<ColumnName>, SortKey)>), Stats(Option<ColumnName>), Tally(Option<ColumnName>),
    Unique(Vec<ColumnName>), ConvertTable(Separator), CheckTable, ColumnWidth(usize), TableStatus,
    ShowOnly(Showing), Hide(Condition), PromptFilter,

    // Searching
    FindBar, ReplaceBar, FindNext(Direction), ReplaceNext(Phrase), ReplaceAll(Phrase),
    Locate(Phrase), LocateForward(Phrase), LocateBackward(Phrase), LocateLineStart(Phrase),
    RepeatLocate, Change(Substitution), RepeatChange,

    // Folders and comparing
    Folder(Option<PathBuf>), FolderBar, SearchFolder((Phrase, Option<PathBuf>)), NextResult(Direction), ReplaceInResults(Phrase),
    Compare(Option<PathBuf>), EndCompare, NextDifference(Direction), TakeDifference,

    // History
    Undo(usize), Redo(usize), Earlier(Distance), Later(Distance), History, GotoStep(StepId),
    /// True for every file.
    Forget(bool),

    // Files
    New, Edit(Files), View(Files), Browse, Recent, Recover, Mend, Insert(PathBuf),
    Reload(Option<Encoding>), CheckDisk, ChooseEncoding,
    Save(Option<PathBuf>), SaveAnyway(Option<PathBuf>), SaveAll, SaveAs, SaveAndClose,
    Close, CloseUnmodified, Discard, Quit, Exit, Abort,
    NextFile(Direction), NextModified, Switch(usize), ChooseFile, SortFiles,
    MoveTab(usize), CloseOthers, CloseAll, Reopen, CopyPath,
    Print(Option<LineSpan>), Status,

    // The window and settings
    Pane(PaneChange), Escape, AskForLine(Vec<u8>), PromptPath, PromptLine, Palette,
    AskFor(Vec<u8>), ChooseLanguage, Menu(String), ContextMenu, Help, EditSettings, Zoom(i32), Nothing,
    Set((&'static Setting, String)), Keep((&'static Setting, String)), Toggle(&'static Setting),

    // The rest have no name. Panels, buttons and the mouse give them.
    /// Gives its target the keyboard.
    Show,
    /// Shows this buffer where its target is.
    ShowInstead(BufferId),
    /// Drops the actions that are waiting, as a failure does.
    DropTheRest,
    /// What a line that could not be parsed comes to.
    Fail(Error),
    /// Does nothing, but only once more than this many bytes of the file have arrived, or all.
    AwaitText(usize),
    /// Goes on with the last search, in text that has arrived since. It may mark the match.
    SearchOn { from: ByteOffset, direction: Direction, marks: bool },
    ViewEnd(End),
    CloseTab,
    MakeFolder(PathBuf),
    /// Opens the file under `root` that best matches what was typed.
    OpenBest { root: PathBuf, typed: String, cursor: Option<Position> },
    SearchUnder(PathBuf, Query),
    ShowResult(usize),
    MarkHit(Hit),
    AskToReplace(Phrase),
    ReplaceAndGoOn(Box<Replacing>),
    FirstDifference,
    /// As `complete-word`, but it only ever lists.
    ListWords,
    DiscardAndQuit,
    /// Leaves without saving, if no files but these are modified.
    DiscardAndExit(Vec<BufferId>),
    DiscardAndAbort,
    KeepAndExit,
    AskAboutWork(Box<Work>),
    OpenWork(Box<Work>),
    EraseWork(Vec<Work>),
    /// Opens the work's passages, unless it has been replayed on the target.
    ShowPassages(Box<Work>),
    EraseHistory { of_all: bool },
    /// Makes this the last search, and its options the settings.
    Seek(Query),
    /// Filters by the find bar's search, or with none ceases to. It may replace the bar's last rule.
    Narrow { query: Option<Query>, replaces: bool },
    /// What typing in the find bar has led to.
    ShowMatch { found: Option<Range<ByteOffset>>, is_first: bool },
    /// Puts the cursor on this very cell, even past its line's end, and pastes PRIMARY there.
    PastePrimaryAt(PositionArgument),
    Drop(MarkDrop),
    /// The two answers to a `filter` with nothing marked.
    FilterWholeFile(Vec<u8>), OpenOutput(Vec<u8>),
    CopyFromField(Box<Clip>),
    PasteInField(Selection),
    /// The folder as it was typed in a picker.
    ListFolder(Vec<u8>),
}

/// The end of a drag of the mark.
#[derive(Clone, Copy, PartialEq)]
pub struct MarkDrop {
    pub source: PaneId,
    /// For a block, this is where its corner will be once its gap has closed.
    pub to: Position,
    pub transfer: Transfer,
}

/// From one line to another, both included.
pub type LineSpan = (LineNumber, LineNumber);

#[derive(Clone, Copy)]
pub enum Way {
    InText(Motion),
    /// To the edge of a wrapped row, and from there to that of the line.
    RowStart,
    RowEnd,
    Rows(isize),
    /// Unlike rows, these take no notice of wrapping.
    Lines(isize),
    Pages(isize),
    FirstLine,
    LastLine,
    EndRow,
}

#[derive(Clone)]
pub enum Marking {
    Between(Shape, PositionArgument, PositionArgument),
    /// With none, it is the cursor's column.
    Columns(Vec<ColumnName>),
    Fields([(LineNumber, ColumnName); 2]),
}

#[derive(Clone, Copy)]
pub enum NewColumn {
    /// Counted from one.
    Number(usize),
    Before,
    After,
}

#[derive(Clone)]
pub enum Showing {
    All,
    /// Runs the same rules again.
    Again,
    Only(Condition),
}

#[derive(Clone)]
pub enum Condition {
    Text(Phrase),
    Field(ColumnName, Relation, Vec<u8>),
}

#[derive(Clone, Copy)]
pub enum NewCursor {
    At(PositionArgument),
    Above,
    Below,
}

/// What `select-matches` looks for.
#[derive(Clone)]
pub enum Sought {
    Text(Phrase),
    LastSearch,
    /// The marked text, or else the last search, or else the word at the cursor.
    Implied,
}

#[derive(Clone, Copy)]
pub enum Scrolling {
    Rows(isize),
    CursorToTop,
    CursorToBottom,
}

#[derive(Clone, Copy)]
pub enum PaneChange {
    Split(Axis),
    Next,
    Close,
    Only,
    /// By this share of the room that it has with its neighbour.
    Grow(f32),
}

#[derive(Clone)]
pub enum Files {
    /// Words that may hold wildcards.
    Typed(Vec<u8>),
    Exactly(Vec<PathBuf>),
    /// Each in its own way.
    Opened(Vec<(PathBuf, Opening)>),
}
