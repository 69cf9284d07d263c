//! What each command does: an operation of `document/`, or a call to its handler.

use super::command::Command::{self, *};
use super::editing::{
    self, cursors, fields, filters, history, marks, motions, search, shell, tables,
};
use super::files::{
    self, closing, comparing, excerpts, folders, recoverable, reloading, saving, tabs,
};
use super::interface;
use super::outcome::{DONE, Outcome, PickerKind, Plan, Prompt};
use crate::base::{Progress, Result};
use crate::document::operations::code::{comments, indenting};
use crate::document::operations::lines::{line_tools, trimming};
use crate::document::operations::prose::reflow;
use crate::document::operations::{case, column_tools, typing};
use crate::document::search::Direction::{Backward, Forward};
use crate::document::selecting::cursors::split_mark;
use crate::document::selecting::mark;
use crate::document::{Placement, Transfer};
use crate::text::{Case, Hold, LineList, Region, Shape};
use crate::workspace::settings::Setting;
use crate::workspace::{Offer, Opening, PaneId, Selection, Workspace};
use std::os::unix::ffi::OsStrExt;

#[rustfmt::skip]
pub fn perform(workspace: &mut Workspace, pane: PaneId, command: Command) -> Result<Outcome> {
    let view = workspace.view(pane);
let buffer = workspace.buffer(pane);
    let path = buffer.disk.path.as_deref();
let indents = workspace.env.settings.auto_indent;
    let on_lines = |label| Plan(pane, label, view.cost_of_marks());
    let on_file = |label| Plan(pane, label, view.text().len());
    let direction = search::usual_direction(workspace);
    let is_key = matches!(command, SmartType(_) | SmartNewline | SmartBackspace);
    let command = if is_key && !editing::is_smart(workspace, view) { command.plain() } else { command };
    if let Some(outcome) = fields::perform(view, pane, &command) {
        return outcome;
    }
    match command {
        Goto(address) => motions::goto(workspace, pane, address.position(&view)),
        Go(way) => motions::travel(workspace, pane, way, None),
        GoToStop(direction) => motions::go_to_stop(view, pane, direction),
        MatchBracket => motions::match_bracket(view, pane, false),
        SmartBracket => motions::match_bracket(view, pane, true),
        Select(way) => motions::travel(workspace, pane, way, Some(Shape::Text)),
        SelectBlock(way) => motions::travel(workspace, pane, way, Some(Shape::Block)),
        Scroll(scrolling) => motions::scroll(workspace, pane, scrolling),

        Mark(marking) => tables::mark(workspace, pane, marking),
        Pin(shape) => { workspace.edit(pane, |it| mark::pin(it, shape)); DONE }
        Unmark => { workspace.drop_marks(); DONE }
        SelectAll => { workspace.edit(pane, |it| it.set_mark(Region::text(it.document.text().all()), Hold::Live)); DONE }
        SelectMark => workspace.edit(pane, mark::make_live).and(DONE),
        Copy => marks::take(workspace, pane, marks::source(workspace, pane), Transfer::Copy),
        Cut(false) => marks::take(workspace, pane, marks::source(workspace, pane), Transfer::Move),
        Cut(true) => marks::cut_mark(workspace, pane),
        Delete => marks::delete(workspace, pane),
        Paste(placement) => marks::paste(view, pane, Selection::Clipboard, placement),
        PastePrimary => marks::paste(view, pane, Selection::Primary, Placement::AtCursor),
        PastePrimaryAt(address) => marks::paste_primary_at(view, pane, address.position(&view)),
        CopyHere(to) => marks::carry(workspace, pane, to.map(|it| it.position(&view)), Transfer::Copy),
        Move(to) => marks::carry(workspace, pane, to.map(|it| it.position(&view)), Transfer::Move),
        Drop(drop) => marks::drop_mark(workspace, pane, drop),

        AddCursor(place) => cursors::add(workspace, pane, place),
        AddNext => cursors::add_next(workspace, pane, false),
        SkipNext => cursors::add_next(workspace, pane, true),
        SelectMatches(sought) => cursors::select_matches(workspace, pane, sought),
        SplitMark => on_lines("Splitting").apply(split_mark),
        OneCursor => { workspace.edit(pane, |it| it.keep_main_cursor()); DONE }

        Type(text) => editing::type_text(workspace, pane, text),
        Newline => editing::keystroke(view, pane).edit(move |it, progress| typing::newline(it, indents, progress)),
        SmartType(text) => editing::smart_type(workspace, pane, text),
        SmartNewline => editing::keystroke(view, pane).edit(indenting::newline),
        SmartBackspace => editing::keystroke(view, pane).edit(indenting::backspace),
        CompleteWord => editing::complete_word(workspace, pane, true),
        ListWords => editing::complete_word(workspace, pane, false),
        Tab => editing::tab(workspace, pane),
        Erase(motion) => editing::erase(view, pane, motion),
        Split => editing::at_cursor(view, pane, typing::split),
        Join => editing::at_cursor(view, pane, typing::join),
        InsertLine => editing::at_cursor(view, pane, |view, progress| typing::insert_line(view, false, progress)),
        OpenLine => editing::at_cursor(view, pane, move |view, progress| typing::insert_line(view, indents, progress)),
        DeleteLines(span) => editing::delete_lines(view, pane, span),
        Duplicate => Plan(pane, "Duplicating", view.cost_of_carets()).apply(line_tools::duplicate),
        MoveLines(way) => on_lines("Moving").apply(move |view, progress| line_tools::move_lines(view, way == Forward, progress)),
        Indent => on_lines("Indenting").apply(line_tools::indent),
        Outdent => on_lines("Outdenting").apply(line_tools::outdent),
        Comment => {
            let signs = buffer.language().comment_signs();
            on_lines("Commenting").edit(move |it, progress| comments::toggle_comment(it, signs, progress))
        }

        Fill(text) => on_lines("Filling").apply(move |view, progress| column_tools::fill(view, &text, progress)),
        Prefix(text) => on_lines("Prefixing").apply(move |view, progress| column_tools::prefix(view, &text, progress)),
        Number(counter) => on_lines("Numbering").apply(move |view, progress| column_tools::number(view, counter, progress)),
        Sum => editing::sum(on_lines("Adding")),
        SortLines(order) => editing::sort(view, pane, order),
        Upper => on_lines("Converting").apply(|view, progress| case::change_case(view, Case::Upper, progress)),
        Lower => on_lines("Converting").apply(|view, progress| case::change_case(view, Case::Lower, progress)),
        ShiftLeft(count) => editing::shift(on_lines("Shifting"), count, -1),
        ShiftRight(count) => editing::shift(on_lines("Shifting"), count, 1),
        Filter(line) => shell::filter(workspace, pane, line),
        FilterWholeFile(line) => shell::replace_with_output(view, pane, line),
        OpenOutput(line) => shell::open_output(pane, line),
        Reflow => {
            // Whether a line is inside a fence depends on text above the mark.
            let margins = buffer.settings.margins.clone();
let markup = buffer.language().markup();
            on_file("Reflowing").apply(move |view, progress| reflow::reflow(view, margins, markup, progress))
        }
        Margins(value) => interface::set(workspace, pane, Setting::named("margins")?, &value),
        Deblank => on_file("Stripping").apply(trimming::deblank),
        Detab => on_file("Expanding").apply(line_tools::detab),
        Tabs(numbers) => interface::set_tabs(workspace, pane, &numbers),
        Mode(delimiter) => on_file("Converting").edit(move |it, progress| line_tools::convert_delimiters(it, delimiter, progress)),

        GoToField(direction) => tables::go_to_field(view, pane, direction),
        InsertColumn(column) => tables::insert_column(view, pane, column),
        MoveColumn(column) => tables::move_column(view, pane, column),
        SortBy(keys) => tables::sort_by(view, pane, keys),
        Stats(column) => tables::stats(view, pane, column),
        Tally(column) => tables::tally(view, pane, column),
        Unique(columns) => tables::unique(view, pane, &columns),
        ConvertTable(separator) => tables::convert(view, pane, separator),
        ColumnWidth(width) => tables::set_width(workspace, pane, width),
        CheckTable => tables::check(view, pane),
        TableStatus => tables::status(view, pane),
        ShowOnly(showing) => filters::show(workspace, pane, showing),
        Hide(condition) => filters::add_rule(workspace, pane, false, condition),
        Narrow { query, replaces } => filters::narrow(workspace, pane, query, replaces),
        PromptFilter => filters::prompt(view),

        FindNext(direction) => search::mark_next(workspace, pane, direction, None),
        ReplaceNext(new) => search::mark_next(workspace, pane, Forward, Some(new)),
        ReplaceAll(new) => search::replace_all(workspace, pane, &new),
        Locate(text) => search::locate(workspace, pane, &text, direction, false),
        LocateForward(text) => search::locate(workspace, pane, &text, Forward, false),
        LocateBackward(text) => search::locate(workspace, pane, &text, Backward, false),
        LocateLineStart(text) => search::locate(workspace, pane, &text, direction, true),
        RepeatLocate => search::locate_again(workspace, pane, direction),
        Change(change) => search::change(workspace, pane, change),
        RepeatChange => {
            let last = workspace.searches.last_change.clone().ok_or("There is no change to repeat")?;
            search::change(workspace, pane, last)
        }
        SearchOn { from, direction, marks } => search::search_on(workspace, pane, from, direction, marks),
        Seek(query) => search::seek(workspace, pane, query),
        ShowMatch { found: Some(range), .. } => { search::show_match(workspace, pane, range, true); DONE }
        ShowMatch { found: None, .. } => { workspace.panes[pane].selections.unmark(); workspace.searches.leave_match(); DONE }

        Folder(folder) => folders::work_in(workspace, folder),
        ChooseFile => folders::choose_file(workspace, pane),
        OpenBest { root, typed, cursor } => folders::open_best(pane, root, typed, cursor),
        SearchFolder((text, folder)) => folders::search_typed(workspace, pane, &text, folder),
        SearchUnder(root, query) => folders::start_search(workspace, query, &root),
        NextResult(direction) => folders::next_result(workspace, direction),
        ShowResult(index) => folders::show_result(workspace, index),
        MarkHit(hit) => folders::mark_hit(workspace, pane, &hit),
        ReplaceInResults(new) => folders::replace_in_results(workspace, pane, &new),
        AskToReplace(new) => folders::ask_to_replace(workspace, pane, new),
        ReplaceAndGoOn(replacing) => folders::replace_and_go_on(workspace, pane, replacing),

        Compare(path) => comparing::compare(workspace, pane, path),
        EndCompare => { comparing::end(workspace); DONE }
        FirstDifference => comparing::first(workspace, pane),
        NextDifference(direction) => comparing::next(workspace, pane, direction),
        TakeDifference => comparing::take(workspace, pane),

        Undo(count) => history::travel(workspace, pane, "Nothing to undo", |it| it.undo_target(count)),
        Redo(count) => history::travel(workspace, pane, "Nothing to redo", |it| it.redo_target(count)),
        Earlier(distance) => history::travel(workspace, pane, "This is the earliest state", |it| it.earlier_target(distance)),
        Later(distance) => history::travel(workspace, pane, "This is the latest state", |it| it.later_target(distance)),
        GotoStep(step) => history::goto_step(workspace, pane, step),

        New => { workspace.open_unnamed("Untitled", LineList::new(), Opening::default()); DONE }
        Edit(names) => files::open(workspace, names, false),
        View(names) => files::open(workspace, names, true),
        Browse => files::browse(workspace, pane, PickerKind::Open),
        ListFolder(folder) => files::list_folder(pane, folder),
        Insert(path) => files::insert(workspace, pane, &path),
        NextFile(Forward) => tabs::switch_by(workspace, pane, 1),
        NextFile(Backward) => tabs::switch_by(workspace, pane, workspace.buffers.len() - 1),
        NextModified => tabs::next_modified(workspace, pane),
        Switch(number) => tabs::switch(workspace, number),
        SortFiles => { workspace.buffers.sort_by_cached_key(|it| (it.name().to_lowercase(), it.disk.path.clone())); DONE }
        MoveTab(number) => tabs::move_to(workspace, pane, number),
        ShowInstead(buffer) => tabs::show_in(workspace, pane, buffer),
        CloseOthers => closing::close_all(workspace, pane, true),
        CloseAll => closing::close_all(workspace, pane, false),
        Reopen => tabs::reopen(workspace),
        CopyPath => tabs::copy_path(workspace, pane),
        Print(span) => files::print(workspace, pane, span),
        Status => files::status(workspace, pane),

        Reload(encoding) => reloading::reload(workspace, pane, encoding, true),
        CheckDisk => reloading::reload(workspace, pane, None, false),
        ViewEnd(end) => excerpts::view(workspace, pane, end),
        Mend => reloading::mend(workspace, pane),
        Save(path) => saving::save(workspace, pane, path, false),
        SaveAnyway(path) => saving::save(workspace, pane, path, true),
        MakeFolder(folder) => saving::make_folder(&folder),
        SaveAll => Ok(Outcome::Then(saving::save_all(workspace, pane))),
        SaveAs => files::browse(workspace, pane, PickerKind::SaveAs),
        SaveAndClose => Ok(Outcome::Then(vec![Save(None).at(pane), CloseUnmodified.at(pane)])),

        Close => closing::close(workspace, pane, false),
        CloseTab => closing::close_tab(workspace, pane),
        CloseUnmodified => closing::close_unmodified(workspace, pane),
        Discard => closing::discard(workspace, pane, false),
        DiscardAndQuit => closing::discard(workspace, pane, true),
        Quit => closing::quit(workspace, pane),
        Exit => closing::exit(workspace, pane, &[]),
        DiscardAndExit(files) => closing::exit(workspace, pane, &files),
        Abort => closing::abort(workspace, pane),
        DiscardAndAbort => closing::discard_and_abort(workspace),
        KeepAndExit => closing::keep_and_exit(workspace, pane),

        Recover => recoverable::list(workspace, pane),
        AskAboutWork(work) => recoverable::ask_about(buffer.id(), work),
        OpenWork(work) => recoverable::open(workspace, pane, work),
        ShowPassages(_) if buffer.is_modified() => DONE,
        ShowPassages(work) => recoverable::show_passages(workspace, &work),
        EraseWork(works) => recoverable::erase(workspace, pane, &works),
        Forget(of_all) => recoverable::forget(workspace, pane, of_all),
        EraseHistory { of_all } => recoverable::erase_history(workspace, pane, of_all),

        Pane(change) => comparing::change_panes(workspace, pane, change),
        Show => { workspace.focus(pane); DONE }
        Help => interface::show_help(workspace),
        Set((setting, value)) if value.is_empty() => interface::show_setting(workspace, pane, setting),
        Set((setting, value)) => interface::set(workspace, pane, setting, &value),
        Keep((setting, value)) => interface::keep(workspace, pane, setting, &value),
        Toggle(setting) => interface::toggle(workspace, pane, setting),
        EditSettings => interface::edit_settings(workspace),
        Zoom(step) => interface::zoom(workspace, step),

        Literal => Prompt::LiteralKey.show(),
        FindBar => Prompt::FindBar { replaces: false }.show(),
        ReplaceBar => Prompt::FindBar { replaces: true }.show(),
        History => Prompt::History.show(),
        Escape => Prompt::Escape.show(),
        Menu(name) => Prompt::Menu(name).show(),
        ContextMenu => Prompt::ContextMenu.show(),
        Recent => Prompt::Picker(PickerKind::Recent, Vec::new()).show(),
        ChooseEncoding => Prompt::Picker(PickerKind::Encoding, Vec::new()).show(),
        ChooseLanguage => Prompt::Picker(PickerKind::Language, Vec::new()).show(),
        AskFor(start) => Prompt::Argument(start).show(),
        FolderBar => Prompt::FolderBar { shows_results: false }.show(),
        Palette => Prompt::Picker(PickerKind::Palette, Vec::new()).show(),
        AskForLine(text) => Prompt::Picker(PickerKind::CommandLine, text).show(),
        PromptPath => {
            let path = std::path::absolute(path.ok_or("This file has no name")?)?;
            Prompt::Picker(PickerKind::CommandLine, path.as_os_str().as_bytes().into()).show()
        }
        PromptLine => {
            let line = view.line(view.cursor.line);
            Prompt::Picker(PickerKind::CommandLine, line.bytes(line.start..line.content_end.min(line.start + 4096)).into()).show()
        }
        CopyFromField(clip) => { workspace.own(Selection::Clipboard, Offer::Copied(*clip)); DONE }
        PasteInField(selection) => {
            Ok(Outcome::Fetch(selection, Box::new(|offer| Prompt::Pasted(offer.clip(&Progress::default())?.text).show())))
        }

        Fail(error) => Err(error),
        // The macro and the waiting actions are the runner's own.
        Record | Play(_) | DropTheRest | AwaitText(_) | Nothing => DONE,
    }
}
