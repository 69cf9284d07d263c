//! Handing each input to the panel, gesture or command that it is for, and opening panels.

use super::app::App;
use super::input::{DISMISSED, Input, Pointer, Reply};
use super::mouse::gesture::Gesture;
use super::panels::dialog::Dialog;
use super::panels::field::FieldInput;
use super::panels::find::FindBar;
use super::panels::find::result_list::ResultList;
use super::panels::history_panel::HistoryPanel;
use super::panels::menus::menu_items::BAR;
use super::panels::menus::{Anchor, Menu, Popup};
use super::panels::overlay::{Overlay, Passing};
use super::panels::picker::argument::Argument;
use super::panels::picker::completion::{self, Listing};
use super::panels::picker::file_list::FileList;
use super::panels::picker::{ItemSource, Picker, palette};
use crate::base::Result;
use crate::commands::{Command, Key, KeyName, PickerKind, Prompt, Question, is_help};
use crate::document::search::Direction;
use crate::file::paths;
use crate::text::{Hold, Shape};
use crate::workspace::PaneId;

impl App {
    pub(super) fn interpret(&mut self, input: Input) {
        if let Input::Key(_)
        | Input::Text(_)
        | Input::Command(_)
        | Input::Pointer(Pointer::Press { .. }) = input
        {
            self.workspace.env.message = None;
        }
        self.route(input).unwrap_or_else(|error| self.workspace.env.warn(&error));
    }

    fn route(&mut self, input: Input) -> Result {
        match input {
            Input::Key(key) => self.press_key(key)?,
            Input::Text(text) => self.enter_text(text.into_bytes())?,
            Input::Pointer(pointer) => self.point(pointer)?,
            Input::Command(command) => {
                if let Some(Overlay::Menu(_)) = self.overlay {
                    self.heed_overlay(DISMISSED);
                }
                self.run(command);
            }
            Input::Select(anchor, head) if anchor == head => self.run(Command::Goto(head.into())),
            Input::Select(anchor, head) => {
                self.workspace.edit(self.workspace.panes.focused(), |editing| {
                    editing.document.commit();
                    editing.select(Shape::Text, anchor, head, Hold::Live)
                })
            }
            Input::Scroll(pane, scroll) => match &mut self.history_panel {
                Some(panel) if panel.pane == pane => panel.scroll(scroll),
                _ if self.workspace.panes.get(pane).is_some() => {
                    self.workspace.scroll(pane, scroll);
                    if let Some(gesture) = self.gesture.as_mut()
                        && !self.runner.is_running()
                    {
                        gesture.refresh(&mut self.workspace);
                    }
                }
                _ => {}
            },
            Input::ScrollList(rows) => {
                if let Some(list) = self.front_list() {
                    list.scroll(rows);
                }
            }
            Input::ScrollListTo(row) => {
                if let Some(list) = self.front_list() {
                    list.scroll_to(row);
                }
            }
            Input::Divide(pane, share) => self.workspace.panes.set_share(pane, share),
            Input::Widen { pane, column, width } if self.workspace.panes.get(pane).is_some() => {
                let widths = &mut self.workspace.buffer_mut(pane).document.tracker.widths;
                widths.iter_mut().for_each(|widths| widths.drag(column, width));
            }
            Input::Widen { .. } => {}
            Input::GainedFocus => {
                self.workspace.confirm_journals();
                self.checked = None;
            }
            Input::CloseRequest => {
                self.dismiss_overlay();
                self.runner.schedule([Command::Exit.into()]);
            }
        }
        Ok(())
    }

    /// It is bound to its pane now, since a question may take the keyboard before it runs.
    fn run(&mut self, command: Command) {
        self.saving_as = None;
        self.runner.schedule([command.at(self.workspace.panes.focused())]);
    }

    fn press_key(&mut self, key: Key) -> Result {
        if self.is_next_key_literal {
            self.is_next_key_literal = false;
            return self.enter_text(vec![key.control_byte().ok_or("That key has no character")?]);
        }
        if self.cancel_drag() && key.name == KeyName::Escape {
            return Ok(());
        }
        let bound = self.command_of(key);
        let command = bound.as_ref().unwrap_or(&Command::Nothing);
        if let (Some(title), KeyName::Left | KeyName::Right) = (self.open_menu(), key.name) {
            let step = if key.is_forward() { 1 } else { BAR.len() - 1 };
            self.show_menu(Anchor::Title((title + step) % BAR.len()));
            return Ok(());
        }
        let is_in_field = match &self.overlay {
            Some(overlay) => matches!(overlay, Overlay::Picker(_)),
            None => self.find_bar.as_ref().is_some_and(|bar| bar.focus.is_some()),
        };
        if is_in_field && matches!(command, Command::ContextMenu) {
            self.show_menu(Anchor::Cursor(Popup::Field));
            return Ok(());
        }
        match self.overlay.as_ref().map(|overlay| overlay.passing(key, command)) {
            Some(Passing::Through) => {
                self.run(command.clone());
                return Ok(());
            }
            Some(Passing::Closes) => {
                let lists_again = self.is_completing() && key.name == KeyName::Backspace;
                self.dismiss_overlay();
                self.runner.schedule(lists_again.then(|| Command::ListWords.into()));
            }
            Some(Passing::Stops) | None => {}
        }
        let is_taken = match (&mut self.overlay, &mut self.history_panel, &mut self.find_bar) {
            (Some(overlay), ..) => {
                overlay.key(key, command).map(|reply| self.heed_overlay(reply))?
            }
            (_, Some(panel), _) => {
                let reply = panel.key(key, command, &self.workspace);
                self.heed_panel(reply)
            }
            (.., Some(bar)) => bar
                .key(key, command, &self.workspace, &mut self.recalls)
                .map(|reply| self.heed_panel(reply))?,
            _ => false,
        };
        if let Some(command) = bound
            && !is_taken
        {
            self.run(command);
        }
        Ok(())
    }

    /// Any key ends a drag. Returns whether there was one.
    fn cancel_drag(&mut self) -> bool {
        let gesture = self.gesture.take();
        if let Some(carry) = gesture.as_ref().and_then(Gesture::carry) {
            carry.cancel(&mut self.workspace);
        }
        self.tab_drag.take().is_some() || gesture.is_some()
    }

    /// In a table, Tab goes from field to field, unless the user has bound it to something of their own.
    fn command_of(&self, key: Key) -> Option<Command> {
        let is_in_table = key.name == KeyName::Tab && self.front().document.table().is_some();
        match self.keymap.command(key)? {
            Command::Tab | Command::Outdent | Command::GoToStop(_) if is_in_table => {
                Some(Command::GoToField(if key.is_forward() {
                    Direction::Forward
                } else {
                    Direction::Backward
                }))
            }
            command => Some(command.clone()),
        }
    }

    fn enter_text(&mut self, text: Vec<u8>) -> Result {
        self.is_next_key_literal = false;
        self.cancel_drag();
        if self.is_completing() {
            self.dismiss_overlay();
            self.run(Command::ListWords);
        }
        let is_taken = match &mut self.overlay {
            Some(overlay) => {
                overlay.text(&text[..].into()).map(|reply| self.heed_overlay(reply))?
            }
            None => {
                !self.is_text_focused() && self.edit_field(FieldInput::Text(&text[..].into()))?
            }
        };
        if !is_taken {
            self.run(Command::SmartType(text));
        }
        Ok(())
    }

    /// Gives input to the field that has the keyboard. False if there is none.
    pub(super) fn edit_field(&mut self, input: FieldInput) -> Result<bool> {
        match (&mut self.overlay, &mut self.find_bar) {
            (Some(Overlay::Picker(picker)), _) => {
                picker.edit(input).map(|reply| self.heed_overlay(reply))
            }
            (None, Some(bar)) => {
                bar.edit(input, &self.workspace).map(|reply| self.heed_panel(reply))
            }
            _ => Ok(false),
        }
    }

    /// Closes the overlay, and the picker under it if there is one.
    pub(super) fn dismiss_overlay(&mut self) {
        while self.overlay.is_some() {
            self.heed_overlay(DISMISSED);
        }
    }

    /// Acts on the overlay's reply. Returns whether it has taken the input.
    pub(super) fn heed_overlay(&mut self, reply: Reply) -> bool {
        let Reply::Close(actions) = reply else { return self.heed_panel(reply) };
        match self.overlay.take() {
            Some(menu) if menu.popup() == Some(Popup::Field) => {
                self.overlay = self.covered.take().map(Overlay::Picker);
                let edited = actions
                    .iter()
                    .try_for_each(|it| self.edit_field(FieldInput::Command(&it.command)).map(drop));
                edited.unwrap_or_else(|error| self.workspace.env.warn(&error));
                return true;
            }
            Some(Overlay::Picker(picker)) if !actions.is_empty() => match picker.kind {
                PickerKind::CommandLine => self.recalls.commands.add(picker.field.text()),
                PickerKind::SaveAs => self.saving_as = Some((picker.pane, picker.field.text())),
                _ => {}
            },
            _ => {}
        }
        self.find_bar.iter_mut().filter(|_| !actions.is_empty()).for_each(|bar| bar.focus = None);
        self.runner.resume(actions);
        true
    }

    /// The same for the find bar or the history panel, of which only one is open.
    pub(super) fn heed_panel(&mut self, reply: Reply) -> bool {
        if let Reply::Close(_) = reply {
            (self.find_bar, self.history_panel) = (None, None);
        }
        let (Reply::Stay(actions) | Reply::Close(actions)) = reply else { return false };
        self.runner.schedule(actions);
        true
    }

    /// Does what a command has asked of the interface.
    pub(super) fn open(&mut self, pane: PaneId, prompt: Prompt) {
        match prompt {
            Prompt::Question(question) => self.ask(question),
            Prompt::Picker(kind, text) => {
                self.show_picker(Picker::new(kind, pane, &text, self.source_of(kind)))
            }
            Prompt::Unsaved(works) => self.show_picker(Picker::new(
                PickerKind::Unsaved,
                pane,
                b"",
                ItemSource::Choices(completion::unsaved(works)),
            )),
            Prompt::Argument(start) => match Argument::new(start, &self.workspace, pane) {
                Ok(it) => self.show_picker(Picker::new(
                    it.kind,
                    pane,
                    &it.offered.clone(),
                    ItemSource::Argument(it),
                )),
                Err(error) => self.workspace.env.warn(&error),
            },
            Prompt::Menu(name) => match Anchor::named(&name) {
                Ok(anchor) => self.show_menu(anchor),
                Err(error) => self.workspace.env.warn(&error),
            },
            Prompt::ContextMenu => self.show_menu(Anchor::Cursor(Popup::Context(None))),
            Prompt::Words { words, typed } => {
                self.show(Overlay::Menu(Menu::of_words(words, typed)))
            }
            Prompt::FindBar { replaces } => self.show_find_bar(replaces, None),
            Prompt::FolderBar { shows_results } => {
                let searched = self
                    .workspace
                    .results
                    .as_ref()
                    .filter(|_| shows_results)
                    .map(|it| it.root.clone());
                let shown =
                    self.find_bar.as_ref().and_then(|bar| Some(bar.folder.as_ref()?.root.clone()));
                let root = searched.or(shown).unwrap_or_else(|| self.workspace.usual_folder(pane));
                self.show_find_bar(
                    true,
                    Some(ResultList::new(root, shows_results, &self.workspace)),
                )
            }
            Prompt::History if self.history_panel.take().is_some() => {}
            Prompt::History => {
                (self.find_bar, self.history_panel) =
                    (None, Some(HistoryPanel::new(&self.workspace, pane)))
            }
            Prompt::Escape if self.find_bar.take().is_some() => {}
            Prompt::Escape => {
                let view = self.workspace.view(pane);
                self.runner.schedule([match view.carets {
                    _ if is_help(self.workspace.buffer(pane)) => Command::Close,
                    Some(_) => Command::OneCursor,
                    None if view.live_mark().is_some() => Command::Unmark,
                    None => Command::AskForLine(Vec::new()),
                }
                .at(pane)])
            }
            Prompt::LiteralKey => {
                self.is_next_key_literal = true;
                self.workspace.env.say("Press the key to insert");
            }
            Prompt::Pasted(text) => {
                _ = self
                    .edit_field(FieldInput::Text(&text))
                    .map_err(|error| self.workspace.env.warn(&error))
            }
            Prompt::Listing(folder, names)
                if let Some(Overlay::Picker(picker)) = &mut self.overlay =>
            {
                let reply = picker.receive(Listing { folder, names });
                self.heed_overlay(reply);
            }
            Prompt::Listing(..) => {}
        }
    }

    /// Keys that were typed before a question could be seen are no answer to it. They wait, and then
    /// go where they were meant to.
    pub(super) fn ask(&mut self, question: Question) {
        let Some(pane) = self.workspace.panes.of(question.about) else {
            return self.runner.resume(Vec::new());
        };
        if self.queue.is_typed_ahead || (question.is_sudden && !self.queue.is_answer_next()) {
            self.queue.hold(self.workspace.panes.focused());
        }
        self.workspace.focus(pane);
        self.show(Overlay::Dialog(Dialog::new(question)));
    }

    fn source_of(&self, kind: PickerKind) -> ItemSource {
        let choices = || completion::choices(kind, &self.workspace, &self.keymap);
        match kind {
            PickerKind::CommandLine => {
                ItemSource::CommandLine(choices(), self.recalls.commands.clone())
            }
            PickerKind::Palette => {
                ItemSource::Palette(palette::entries(&self.workspace, &self.keymap, &self.runner))
            }
            PickerKind::Files => ItemSource::Files(FileList::new(&self.workspace)),
            _ => ItemSource::Choices(choices()),
        }
    }

    /// For a Save As that has ended. It does nothing if that has gone well.
    pub(super) fn offer_save_as_again(&mut self, pane: PaneId, path: &[u8]) {
        let Some(buffer) = self.workspace.panes.get(pane).map(|_| self.workspace.buffer(pane))
        else {
            return;
        };
        let is_named_so = self
            .workspace
            .buffer_at(&paths::from_typed(path))
            .is_some_and(|it| it.id() == buffer.id());
        let complaint =
            self.workspace.env.message.take_if(|it| it.is_error && !is_named_so).map(|it| it.text);
        if !is_named_so {
            let picker =
                Picker::new(PickerKind::SaveAs, pane, path, ItemSource::Choices(Vec::new()));
            if complaint.is_some() {
                self.queue.hold(pane);
            }
            self.show_picker(Picker { complaint, ..picker });
        }
    }

    fn show_find_bar(&mut self, replaces: bool, folder: Option<ResultList>) {
        if let Some(last) = &self.workspace.searches.last {
            self.recalls.searches.add(last.text.clone());
        }
        let (bar, reply) = FindBar::open(&self.workspace, replaces, folder, self.find_bar.take());
        self.find_bar = Some(bar);
        self.heed_panel(reply);
    }

    fn show_picker(&mut self, mut picker: Picker) {
        let listing = picker.refill();
        self.saving_as = None;
        self.workspace.focus(picker.pane);
        self.show(Overlay::Picker(picker.into()));
        self.runner.schedule(listing.map(Into::into));
    }

    pub(super) fn show_menu(&mut self, anchor: Anchor) {
        if let Some(Overlay::Picker(picker)) = self.overlay.take() {
            self.covered = Some(picker);
        }
        self.show(Overlay::Menu(Menu::new(anchor, &self.workspace, &self.keymap, &self.runner)));
    }

    fn show(&mut self, overlay: Overlay) {
        self.runner.suspend(&mut self.workspace);
        self.covered.take_if(|_| overlay.popup() != Some(Popup::Field));
        (self.overlay, self.gesture, self.tab_drag) = (Some(overlay), None, None);
    }

    /// Which title of the menu bar is open.
    pub fn open_menu(&self) -> Option<usize> {
        match self.overlay {
            Some(Overlay::Menu(Menu { anchor: Anchor::Title(index), .. })) => Some(index),
            _ => None,
        }
    }
}
