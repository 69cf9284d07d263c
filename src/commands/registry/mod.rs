//! The registry: each command's name, arguments, help, and what it waits for.
//!
//! Keys, menus, the command line, `--batch` and the help page all go by it.

mod syntax;
mod table_syntax;

use super::arguments::Arguments;
use super::command::Command::{self, *};
use super::command::Way;

use crate::base::{Result, fail, nearest};
use crate::document::Motion;
use crate::document::search::Direction::{Backward, Forward};
use crate::history::StepId;
use crate::text::{Delimiter, Shape};
use std::borrow::Cow;

pub struct CommandSpec {
    /// Empty for commands that only a panel, a button or the mouse can give.
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub arguments: &'static str,
    pub help: &'static str,
    pub needs: Needs,
    /// It may continue the pending step. Every other command ends it.
    pub is_typing: bool,
    /// It brings the cursor into view even if that cannot move.
    pub shows_cursor: bool,
    pub writes_file: bool,
    pub keeps_history_panel: bool,
    read: fn(&mut Arguments) -> Result<Command>,
    describes: fn(&Command) -> bool,
}

/// What a command waits for before it runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Needs {
    Nothing,
    /// The text around the cursor and the mark.
    Nearby,
    /// However much has arrived.
    SomeText,
    WholeFile,
    NoSave,
    WholeFileAndNoSave,
}

/// `row!("undo" "[N]" => Undo = Arguments::count, "…")` reads `undo 3` as `Undo(3)`, and
/// `row!("up" => Go(Way::Rows(-1)), "…")` gives a name to one fixed value.
macro_rules! row {
    ($name:literal $arguments:literal => $variant:ident = $read:expr, $help:literal) => {
        CommandSpec { name: $name, arguments: $arguments, help: $help, read: |it| it.read($read).map($variant), ..row!($variant(..)) }
    };
    ($name:literal => $variant:ident $(($($value:tt)*))?, $help:literal) => {
        CommandSpec { name: $name, help: $help, read: |_| Ok($variant $(($($value)*))?), ..row!($variant $(($($value)*))?) }
    };
    ($commands:pat) => {
        CommandSpec { describes: |command| matches!(command, $commands), ..CommandSpec::PLAIN }
    };
}

#[rustfmt::skip]
pub static GROUPS: [(&str, &[CommandSpec]); 13] = [
    ("Moving", &[
        row!("goto" "L[:C]" => Goto = Arguments::address,
            "Go to a line and column. `L[:C]` alone does the same").motion(),
        row!("top" => Go(Way::InText(Motion::Top)), "Go to the start of the file").motion().nearby(),
        row!("bot" => Go(Way::EndRow), "Go to the end row, below the last line").motion(),
        row!("text-end" => Go(Way::InText(Motion::TextEnd)), "Go to the end of the text").motion(),
        row!("left" => Go(Way::InText(Motion::Left)), "Go left").motion().nearby(),
        row!("right" => Go(Way::InText(Motion::Right)), "Go right").motion().nearby(),
        row!("up" => Go(Way::Rows(-1)), "Go up").motion().nearby(),
        row!("down" => Go(Way::Rows(1)), "Go down").motion().nearby(),
        row!("word-left" => Go(Way::InText(Motion::WordLeft)),
            "Go to the start of the word").motion().nearby(),
        row!("word-right" => Go(Way::InText(Motion::WordRight)),
            "Go to the end of the word").motion().nearby(),
        row!("home" => Go(Way::InText(Motion::Home)),
            "Go to the line's text, or from there to column 1").motion().nearby(),
        row!("end" => Go(Way::InText(Motion::End)), "Go to the end of the line").motion().nearby(),
        row!("smart-home" => Go(Way::RowStart), "Go to the start of a wrapped row, and from there as `home` does").motion().nearby(),
        row!("smart-end" => Go(Way::RowEnd), "Go to the end of a wrapped row, and from there as `end` does").motion().nearby(),
        row!("page-up" => Go(Way::Pages(-1)), "Go up a page").motion().nearby(),
        row!("page-down" => Go(Way::Pages(1)), "Go down a page").motion().nearby(),
        row!("first-line" => Go(Way::FirstLine), "Go to the first line, in this column").motion().nearby(),
        row!("last-line" => Go(Way::LastLine), "Go to the last line, in this column").motion(),
        row!("next-stop" => GoToStop(Forward), "Go to the next tab stop").nearby(),
        row!("previous-stop" => GoToStop(Backward), "Go to the previous tab stop").nearby(),
        row!("match-bracket" => MatchBracket,
            "Go to the bracket that pairs with the one at the cursor"),
        row!("smart-bracket" => SmartBracket, "The same, but skip the brackets in strings and comments"),
        row!("select" "MOTION" => Select = way,
            "Make or extend a live mark by a motion, such as `word-right`").motion(),
        row!("select-block" "MOTION" => SelectBlock = way, "The same for a block").motion(),
        row!("scroll" "up|down|cursor-to-top|cursor-to-bottom" => Scroll = syntax::scrolling,
            "Scroll without moving the cursor").at_once().over_history_panel(),
    ]),
    ("Marking, copying and pasting", &[
        row!("mark" "lines|block|text|fields|column FROM TO" => Mark = table_syntax::mark,
            "Pin a mark, both ends included: `lines L L`, `block L:C L:C`, `text L:C L:C`. `block L:C L` is zero columns wide. In a table also `fields L:COLUMN L:COLUMN` and `column COLUMN [COLUMN]`"),
        row!("pin" "lines|block" => Pin = |it| it.choice(&[("lines", Shape::Lines), ("block", Shape::Block)]),
            "Pin the line or cell at the cursor, or stretch the pinned mark to it").nearby(),
        row!("unmark" => Unmark, "Drop the mark").nearby(),
        row!("select-all" => SelectAll, "Make a live mark of the whole file"),
        row!("select-mark" => SelectMark,
            "Make the mark live, so that typing and pasting replace it"),
        row!("copy" => Copy, "Copy the mark, or the cursor's line"),
        row!("cut" "[mark]" => Cut = syntax::flag("mark"),
            "Cut the mark, or without `mark` the cursor's line if there is none"),
        row!("delete" => Delete, "Delete the mark"),
        row!("paste" "[after|below|lines|block|overlay]" => Paste = syntax::placement,
            "Paste: after the cursor, lines below it, as lines, as a block, or over the cells there"),
        row!("paste-primary" => PastePrimary, "Paste the PRIMARY selection"),
        row!("copy-here" "[L:C]" => CopyHere = syntax::target,
            "Copy the mark to the cursor, where lines go below it, or to a position"),
        row!("move" "[L:C]" => Move = syntax::target,
            "Move the mark there, also from another file"),
    ]),
    ("Several cursors", &[
        row!("add-cursor" "L:C|above|below" => AddCursor = syntax::new_cursor,
            "Add a cursor there, above the first or below the last"),
        row!("add-next" => AddNext, "Mark the word at the cursor; after that, add its next occurrence"),
        row!("skip-next" => SkipNext, "Give up the occurrence that was added last, and add the next"),
        row!("select-matches" "[/TEXT/]" => SelectMatches = syntax::sought,
            "Put a cursor and a live mark on every match of the text, the marked word or the last search"),
        row!("split-mark" => SplitMark, "Put a cursor and a live mark on each line's part of the mark"),
        row!("one-cursor" => OneCursor, "Keep only the main cursor").at_once(),
    ]),
    ("Editing", &[
        row!("type" "TEXT" => Type = Arguments::text,
            "Type text as the keys would, without automatic indentation").typing(),
        row!("newline" => Newline,
            "Split the line and go to the new one, keeping the indentation").nearby(),
        row!("smart-type" "TEXT" => SmartType = Arguments::text,
            "Type text. A closing bracket that starts its line goes to its partner's level").typing(),
        row!("smart-newline" => SmartNewline,
            "As `newline`, but go a level deeper after an opening bracket, and leave no line of blanks").nearby(),
        row!("smart-backspace" => SmartBackspace,
            "As `backspace`, but in leading spaces delete a whole level").typing(),
        row!("tab" => Tab, "Indent marked lines, or else type one level of indentation").typing(),
        row!("literal" => Literal, "Insert the next key as a character").typing(),
        row!("backspace" => Erase(Motion::Left),
            "Delete a live mark, or the character before the cursor").typing(),
        row!("delete-char" => Erase(Motion::Right),
            "Delete a live mark, or the character at the cursor").typing(),
        row!("delete-word-left" => Erase(Motion::WordLeft),
            "Delete to the start of the word").nearby(),
        row!("delete-word-right" => Erase(Motion::WordRight),
            "Delete to the end of the word").nearby(),
        row!("split" => Split, "Split the line; the cursor stays").nearby(),
        row!("join" => Join, "Join the next line to this one, with one space between").nearby(),
        row!("insert-line" => InsertLine, "Insert an empty line below").nearby(),
        row!("open-line" => OpenLine, "Insert a line below, keeping the indentation").nearby(),
        row!("delete-lines" "[A [B]]" => DeleteLines = syntax::deleted_lines,
            "Delete these lines, the marked ones or the cursor's. `A,Bd` does the same"),
        row!("duplicate" => Duplicate, "Repeat the marked lines, or the cursor's"),
        row!("move-up" => MoveLines(Backward), "Move the marked lines, or the cursor's, up"),
        row!("move-down" => MoveLines(Forward), "Move them down"),
        row!("indent" => Indent, "Indent the marked lines, or the cursor's"),
        row!("outdent" => Outdent, "Outdent them"),
        row!("comment" => Comment, "Comment them out, or back in"),
        row!("complete-word" => CompleteWord, "Finish the word before the cursor with one from the open files").nearby(),
        row!("record" => Record, "Start or stop recording a macro").at_once(),
        row!("play" "[N|end]" => Play = syntax::rounds,
            "Play the macro N times or to the end of the file, as one step. It stops at a command that fails"),
    ]),
    ("Column and line tools", &[
        row!("fill" "TEXT" => Fill = Arguments::text, "Replace each row of the mark with the text"),
        row!("prefix" "TEXT" => Prefix = Arguments::text,
            "Insert the text at the left edge of each row"),
        row!("number" "[START [STEP]]" => Number = syntax::counter,
            "Insert a counter at the left edge of each row, keeping leading zeros"),
        row!("sum" => Sum, "Add up the numbers in the mark"),
        row!("sort-lines" "[-n] [-r] [-u] [-f] [-V]" => SortLines = syntax::sort_order,
            "Sort the marked lines, or all, by a block's columns: by number, reversed, unique, ignoring case, digit runs by value"),
        row!("upper" => Upper, "Put the mark, or the word, in upper case"),
        row!("lower" => Lower, "Put it in lower case"),
        row!("shift-left" "[N]" => ShiftLeft = Arguments::count,
            "Move a block, or lines, left over blanks"),
        row!("shift-right" "[N]" => ShiftRight = Arguments::count, "Move them right"),
        row!("filter" "COMMAND" => Filter = |it| it.required("a shell command"),
            "Replace the mark, or the file, with what a shell command makes of it. `!COMMAND` does the same. With no mark, the window offers a new tab instead"),
        row!("format" => Reflow, "Reflow the marked lines, or the paragraph, between the margins"),
        row!("margins" "L R" => Margins = syntax::value,
            "Set the columns that `format` fills").at_once(),
        row!("deblank" => Deblank, "Strip trailing blanks from every line. A table keeps its separators, and the blanks inside quotes"),
        row!("detab" => Detab, "Turn every tab into spaces"),
        row!("tabs" "N…" => Tabs = syntax::tab_stops,
            "One number is the tab width; several are the columns of the stops"),
        row!("mode" "dos|unix" => Mode = |it| it.choice(&[("dos", Delimiter::CrLf), ("unix", Delimiter::Lf)]),
            "Convert every delimiter"),
    ]),
    ("Tables", &[
        row!("next-field" => GoToField(Forward), "Go to the next field. Tab does so in a table").motion().nearby(),
        row!("previous-field" => GoToField(Backward), "Go to the previous field, as Shift+Tab does").motion().nearby(),
        row!("insert-column" "N|before|after [NAME]" => InsertColumn = table_syntax::new_column,
            "Insert an empty column as number N, or beside the cursor's"),
        row!("move-column" "COLUMN N" => MoveColumn = table_syntax::moved_column, "Make a column number N"),
        row!("sort-by" "[COLUMN[:desc]…]" => SortBy = table_syntax::sort_keys,
            "Sort the records by these columns, or by the cursor's. `:number` and `:text` force the kind"),
        row!("stats" "[COLUMN]" => Stats = table_syntax::optional_column,
            "Count a column's values, and add them up if they are numbers"),
        row!("tally" "[COLUMN]" => Tally = table_syntax::optional_column,
            "List in a new file how often each value occurs. Without a table it counts lines or a block's rows"),
        row!("unique" "[COLUMN…]" => Unique = table_syntax::columns,
            "Drop the records that repeat an earlier one in these columns or in all. Without a table it takes lines"),
        row!("convert-table" "SEPARATOR" => ConvertTable = table_syntax::separator,
            "Write the table with another separator"),
        row!("column-width" "N" => ColumnWidth = Arguments::natural, "Draw the cursor's column N cells wide").at_once(),
        row!("check-table" => CheckTable, "Go to the next record that has a wrong quote or a wrong number of fields").motion(),
        row!("table-status" => TableStatus, "Report how the table is read, and its size"),
    ]),
    ("Showing only some lines", &[
        row!("show" "[/TEXT/|COLUMN OP VALUE|all]" => ShowOnly = table_syntax::showing,
            "Show only the lines that match. OP is one of = != < <= > >= ~. `all` ends the filter, and `show` alone runs it again").motion().on_some_text(),
        row!("hide" "/TEXT/|COLUMN OP VALUE" => Hide = table_syntax::condition, "Hide the lines that match").motion().on_some_text(),
        row!("prompt-filter" => PromptFilter, "Put a `show` for the cursor's column in the command line").nearby(),
    ]),
    ("Searching", &[
        row!("find-bar" => FindBar, "Open the find bar").nearby(),
        row!("replace-bar" => ReplaceBar,
            "Open the find bar with a field for the replacement").nearby(),
        row!("find-next" => FindNext(Forward), "Mark the next match of the last search").on_some_text(),
        row!("find-previous" => FindNext(Backward), "Mark the previous match").on_some_text(),
        row!("replace-next" "TEXT" => ReplaceNext = Arguments::phrase,
            "Replace the current match of the last search, and go to the next"),
        row!("replace-all" "TEXT" => ReplaceAll = Arguments::phrase,
            "Replace every match of the last search"),
        row!("locate" "/TEXT/" => Locate = syntax::pattern,
            "Go to the next match. `/TEXT/` alone does the same").also(&["l"]).on_some_text(),
        row!("locate-forward" "TEXT" => LocateForward = Arguments::phrase,
            "Locate forward. `>TEXT` does the same").on_some_text(),
        row!("locate-backward" "TEXT" => LocateBackward = Arguments::phrase,
            "Locate backward. `<TEXT` does the same").on_some_text(),
        row!("find" "TEXT" => LocateLineStart = Arguments::phrase,
            "Locate text that starts in column 1").on_some_text(),
        row!("repeat-locate" => RepeatLocate, "Locate again").on_some_text(),
        row!("change" "/OLD/NEW/ [all|marked]" => Change = syntax::substitution,
            "Change the next match, all, or those in the mark. Any punctuation may separate").also(&["c"]),
        row!("repeat-change" => RepeatChange, "Change again"),
    ]),
    ("Folders", &[
        row!("folder" "[FOLDER]" => Folder = Arguments::path,
            "Work in this folder, or in none: `files` lists its files, and `search-folder` searches them").at_once(),
        row!("folder-bar" => FolderBar, "Open the find bar for a search of the folder").nearby(),
        row!("search-folder" "/TEXT/ [FOLDER]" => SearchFolder = syntax::folder_search,
            "Search every file under the folder. A batch writes `path:line:column:text`").needs(Needs::NoSave),
        row!("next-result" => NextResult(Forward), "Go to the next match of that search").at_once(),
        row!("previous-result" => NextResult(Backward), "Go to the previous one").at_once(),
        row!("replace-in-results" "TEXT" => ReplaceInResults = Arguments::phrase,
            "Open every file that the search has found, and replace its matches. Nothing is saved"),
    ]),
    ("Comparing", &[
        row!("compare" "[FILE]" => Compare = Arguments::path, "Show the file beside its saved text, or beside another file").needs(Needs::WholeFileAndNoSave),
        row!("next-difference" => NextDifference(Forward),
            "Go to the next difference. With no comparison, go to the next change since the last save").motion(),
        row!("previous-difference" => NextDifference(Backward), "Go to the previous one").motion(),
        row!("take-difference" => TakeDifference, "Make the difference at the cursor read as the other side has it"),
        row!("end-compare" => EndCompare, "Close the pane that `compare` has opened").at_once(),
    ]),
    ("History", &[
        row!("undo" "[N]" => Undo = Arguments::count, "Undo N steps. `Nu` does the same").nearby(),
        row!("redo" "[N]" => Redo = Arguments::count, "Redo N steps. `Nr` does the same").nearby(),
        row!("earlier" "[N|10s|5m|2h|1d]" => Earlier = syntax::distance,
            "Go back in order of time, across branches"),
        row!("later" "[N|10s|5m|2h|1d]" => Later = syntax::distance, "Go forward in order of time"),
        row!("history" => History, "Open or close the history panel").over_history_panel(),
        row!("goto-step" "N" => GotoStep = |it| it.natural().map(StepId),
            "Go to a step by its number in the history panel").motion(),
        row!("forget" "[all]" => Forget = syntax::flag("all"),
            "Erase this file's history, or every file's, here and on disk").needs(Needs::WholeFileAndNoSave),
    ]),
    ("Files", &[
        row!("new" => New, "Open an empty file").at_once(),
        row!("edit" "FILE…" => Edit = syntax::files,
            "Open files; wildcards are allowed").also(&["e"]).at_once(),
        row!("view" "FILE…" => View = syntax::files, "Open files read-only").also(&["v"]).at_once(),
        row!("open" => Browse, "Choose a file from a folder listing").at_once(),
        row!("recent" => Recent, "Choose one of the files opened lately").at_once(),
        row!("recover" => Recover,
            "List the unsaved work of earlier runs, to open or drop it").at_once(),
        row!("mend" => Mend,
            "Finish a save that was interrupted and has left the file damaged").needs(Needs::WholeFileAndNoSave),
        row!("insert" "FILE" => Insert = syntax::file, "Insert a file's lines below the cursor's"),
        row!("reload" "[ENCODING]" => Reload = syntax::encoding,
            "Read the file again, as a step that can be undone").needs(Needs::WholeFileAndNoSave),
        row!("encodings" => ChooseEncoding, "Choose among the encodings that the file may have, by a line of each").at_once(),
        row!("check-disk" => CheckDisk,
            "Reload if another program has changed the file, asking if it is modified").needs(Needs::WholeFileAndNoSave),
        row!("save" "[PATH]" => Save = Arguments::path,
            "Save, under a new name if one is given").needs(Needs::WholeFileAndNoSave).writes(),
        row!("save-anyway" "[PATH]" => SaveAnyway = Arguments::path,
            "Save without asking about what it overwrites").needs(Needs::WholeFileAndNoSave).writes(),
        row!("save-all" => SaveAll, "Save every modified file").needs(Needs::NoSave).writes(),
        row!("save-as" => SaveAs, "Choose a name from a folder listing, and save"),
        row!("file" => SaveAndClose, "Save and close").at_once().writes(),
        row!("close" => Close, "Close, asking if modified. Closing the only tab ends the program, if it was started for that file").needs(Needs::NoSave),
        row!("close-others" => CloseOthers, "Close every other file, asking about modified ones").needs(Needs::NoSave),
        row!("close-all" => CloseAll, "Close every file, asking about modified ones").needs(Needs::NoSave),
        row!("reopen" => Reopen, "Open the file that was closed last").at_once(),
        row!("close-unmodified" => CloseUnmodified,
            "Close unless modified, and leave after the last file").needs(Needs::NoSave),
        row!("discard" => Discard, "Close without saving").needs(Needs::NoSave),
        row!("quit" => Quit,
            "Close without saving, and leave after the last file. The window asks first, unless keys are classic").needs(Needs::NoSave),
        row!("abort" => Abort, "Leave with status 1, which makes Git and the like give up. Nothing is saved, and `recover` keeps unsaved work").needs(Needs::NoSave),
        row!("exit" => Exit, "Leave, asking about modified files").needs(Needs::NoSave),
        row!("next-file" => NextFile(Forward), "Show the next file").at_once(),
        row!("previous-file" => NextFile(Backward), "Show the previous file").at_once(),
        row!("next-modified" => NextModified, "Show the next modified file").at_once(),
        row!("switch" "N" => Switch = Arguments::natural, "Show the Nth open file").at_once(),
        row!("files" => ChooseFile, "Choose one of the open files, or of those in the folder or the repository").at_once(),
        row!("move-tab" "N" => MoveTab = Arguments::natural, "Make this file's tab the Nth").at_once(),
        row!("copy-path" => CopyPath, "Copy the file's path").at_once(),
        row!("sort" => SortFiles, "Sort the open files by name").at_once(),
        row!("print" "[A B]" => Print = |it| syntax::span(it, Arguments::line),
            "In a batch, write these lines or all to standard output as UTF-8"),
        row!("status" => Status, "Report the cursor, the file's state and the mark"),
    ]),
    ("The window and settings", &[
        row!("pane" "right|below|next|close|only|grow|shrink" => Pane = syntax::pane,
            "Split this pane, go to the next, close this one or the others, or move its divider").at_once(),
        row!("escape" => Escape, "Close what is open, or else drop extra cursors or a live mark, or else open the command line").at_once(),
        row!("prompt" "[TEXT]" => AskForLine = Arguments::raw,
            "Open the command line with this text in it").at_once(),
        row!("ask" "COMMAND" => AskFor = |it| it.required("a command"), "Ask for a command's argument, and run it").at_once(),
        row!("prompt-path" => PromptPath, "Put the file's path in the command line").at_once(),
        row!("prompt-line" => PromptLine, "Put the cursor's line in the command line").nearby(),
        row!("palette" => Palette, "Find a command or a setting by everyday words").at_once(),
        row!("menu" "[NAME]" => Menu = syntax::value, "Open a menu of the bar, or `line-ends`, `encoding` or `indentation`").at_once(),
        row!("languages" => ChooseLanguage, "Choose the file's language from a list").at_once(),
        row!("context-menu" => ContextMenu, "Open the context menu at the cursor").at_once(),
        row!("help" => Help, "Show every key, command and setting").at_once(),
        row!("set" "NAME [VALUE]" => Set = syntax::assignment, "Change a setting until exit, or show it"),
        row!("keep" "NAME VALUE" => Keep = syntax::lasting_assignment, "Change a setting, and write it to the settings file"),
        row!("toggle" "NAME" => Toggle = syntax::setting, "Switch a setting that has two values. The window keeps a choice of looks or habits, wrapping included, for later runs"),
        row!("settings" => EditSettings, "Edit the settings file. Saving it applies it").at_once(),
        row!("zoom" "in|out|reset" => Zoom = |it| it.choice(&[("in", 1), ("out", -1), ("reset", 0)]),
            "Change the size of the text").at_once().over_history_panel(),
        row!("nothing" => Nothing, "Do nothing, as an empty command line does").at_once(),
    ]),
];

static UNNAMED: [CommandSpec; 6] = [
    row!(FilterWholeFile(_) | OpenOutput(_)),
    row!(PastePrimaryAt(_) | Drop(_) | MarkHit(_) | ReplaceAndGoOn(_) | FirstDifference),
    row!(Narrow { .. }).on_some_text(),
    row!(DiscardAndQuit | DiscardAndExit(_) | DiscardAndAbort | KeepAndExit).needs(Needs::NoSave),
    row!(OpenWork(_) | ShowPassages(_) | EraseHistory { .. }).needs(Needs::WholeFileAndNoSave),
    row!(_).at_once(),
];

impl CommandSpec {
    const PLAIN: Self = Self {
        name: "",
        aliases: &[],
        arguments: "",
        help: "",
        needs: Needs::WholeFile,
        is_typing: false,
        shows_cursor: false,
        writes_file: false,
        keeps_history_panel: false,
        read: |_| Ok(Nothing),
        describes: |_| false,
    };

    const fn also(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    const fn needs(self, needs: Needs) -> Self {
        Self { needs, ..self }
    }

    const fn nearby(self) -> Self {
        self.needs(Needs::Nearby)
    }

    const fn on_some_text(self) -> Self {
        self.needs(Needs::SomeText)
    }

    const fn at_once(self) -> Self {
        self.needs(Needs::Nothing)
    }

    const fn typing(self) -> Self {
        Self { is_typing: true, ..self.nearby() }
    }

    const fn motion(self) -> Self {
        Self { shows_cursor: true, ..self }
    }

    const fn writes(self) -> Self {
        Self { writes_file: true, ..self }
    }

    const fn over_history_panel(self) -> Self {
        Self { keeps_history_panel: true, ..self }
    }

    pub fn of(command: &Command) -> &'static Self {
        all()
            .chain(&UNNAMED)
            .find(|row| (row.describes)(command))
            .unwrap_or(&UNNAMED[UNNAMED.len() - 1])
    }

    pub fn usage(&self) -> String {
        format!("{} {}", self.name, self.arguments).trim_end().to_owned()
    }

    pub fn needs_arguments(&self) -> bool {
        !self.arguments.is_empty() && !self.arguments.starts_with('[')
    }
}

/// A motion's name, for `select`.
fn way(arguments: &mut Arguments) -> Result<Way> {
    let way = |row: &CommandSpec| match (row.read)(&mut Arguments { rest: b"", ..*arguments }) {
        Ok(Go(way)) => Some((row.name, way)),
        _ => None,
    };
    let ways: Vec<_> =
        GROUPS[0].1.iter().filter(|row| row.arguments.is_empty()).filter_map(way).collect();
    arguments.choice(&ways)
}

pub fn all() -> impl Iterator<Item = &'static CommandSpec> + Clone {
    GROUPS.iter().flat_map(|(_, commands)| commands.iter())
}

pub fn named(name: &str) -> Result<&'static CommandSpec> {
    let spellings =
        |command: &'static CommandSpec| command.aliases.iter().copied().chain([command.name]);
    match all()
        .find(|command| spellings(command).any(|spelling| spelling.eq_ignore_ascii_case(name)))
    {
        Some(command) => Ok(command),
        None => fail!(
            "Unknown command `{name}`. Did you mean `{}`?",
            nearest(name, all().flat_map(spellings).filter(|spelling| spelling.len() > 1))
        ),
    }
}

/// A command line's row and arguments, with the short spellings written out.
pub fn split(line: &[u8]) -> Result<(&'static CommandSpec, Cow<'_, [u8]>)> {
    let line = line.trim_ascii_start();
    let (name, arguments): (Cow<str>, Cow<[u8]>) = match line {
        [] => ("nothing".into(), line.into()),
        [b'!', rest @ ..] => ("filter".into(), rest.into()),
        [b'/', ..] => ("locate".into(), line.into()),
        [b'>', rest @ ..] => ("locate-forward".into(), rest.into()),
        [b'<', rest @ ..] => ("locate-backward".into(), rest.into()),
        [b'0'..=b'9' | b'$', ..] => match line.trim_ascii_end() {
            [range @ .., b'd' | b'D'] => (
                "delete-lines".into(),
                range.iter().map(|&byte| if byte == b',' { b' ' } else { byte }).collect(),
            ),
            [count @ .., b'u' | b'U'] => ("undo".into(), count.into()),
            [count @ .., b'r' | b'R'] => ("redo".into(), count.into()),
            position => ("goto".into(), position.into()),
        },
        _ => {
            // `c/old/new/` needs no space, and its separator may be a hyphen.
            let is_short_search = matches!(line, [b'c' | b'C' | b'l' | b'L', next, ..] if next.is_ascii_punctuation());
            let len = if is_short_search {
                1
            } else {
                line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len())
            };
            (
                String::from_utf8_lossy(&line[..len]),
                line.get(len + usize::from(!is_short_search)..).unwrap_or_default().into(),
            )
        }
    };
    let command = named(&name)?;
    if command.arguments.is_empty() && !arguments.trim_ascii().is_empty() {
        fail!(
            "`{}` takes no arguments, but was given `{}`",
            command.name,
            String::from_utf8_lossy(arguments.trim_ascii())
        );
    }
    Ok((command, arguments))
}

pub fn parse(line: &[u8]) -> Result<Command> {
    let (row, rest) = split(line)?;
    let mut arguments = Arguments { name: row.name, syntax: row.arguments, rest: &rest };
    let command = (row.read)(&mut arguments)?;
    arguments.end().map(|()| command)
}
