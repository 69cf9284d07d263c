//! Handing each input to the panel, gesture or command that it is for, and opening panels.

use super::app::App;
use super::completion::{self, Listing};
use super::dialog::Dialog;
use super::field::FieldInput;
use super::find_bar::FindBar;
use super::gesture::{Ending, Gesture};
use super::history_panel::HistoryPanel;
use super::input::{Button, Control, DISMISSED, Input, Place, Pointer, Reply, Spot, TAKEN};
use super::menus::{Anchor, BAR, Menu, Popup};
use super::overlay::Overlay;
use super::picker::Picker;
use crate::base::Result;
use crate::commands::{
    Command, Key, KeyName, Modifiers, PaneChange, PickerKind, Prompt, Question, Showing,
};
use crate::document::search::Direction;
use crate::text::{Hold, LineList, Position, Shape};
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
                self.overlay.take_if(|overlay| matches!(overlay, Overlay::Menu(_)));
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
                    if let Some(gesture) =
                        self.gesture.as_mut().filter(|_| !self.runner.is_running())
                    {
                        gesture.refresh(&mut self.workspace);
                    }
                }
                _ => {}
            },
            Input::ScrollList(rows) => {
                self.front_list().into_iter().for_each(|list| list.scroll(rows))
            }
            Input::ScrollListTo(row) => {
                self.front_list().into_iter().for_each(|list| list.scroll_to(row))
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
                self.heed_overlay(DISMISSED);
                self.runner.schedule([Command::Exit.into()]);
            }
        }
        Ok(())
    }

    /// It is bound to its pane now, since a question may take the keyboard before it runs.
    fn run(&mut self, command: Command) {
        self.runner.schedule([command.at(self.workspace.panes.focused())]);
    }

    fn press_key(&mut self, key: Key) -> Result {
        if self.is_next_key_literal {
            self.is_next_key_literal = false;
            return self.enter_text(vec![key.control_byte().ok_or("That key has no character")?]);
        }
        if self.gesture.take().is_some() && key.name == KeyName::Escape {
            return Ok(());
        }
        let bound = self.command_of(key);
        let command = bound.as_ref().unwrap_or(&Command::Nothing);
        if let (Some(title), KeyName::Left | KeyName::Right) = (self.open_menu(), key.name) {
            self.show_menu(
                Anchor::Title(
                    (title + if key.is_forward() { 1 } else { BAR.len() - 1 }) % BAR.len(),
                ),
                None,
            );
            return Ok(());
        }
        let is_taken = match (&mut self.overlay, &mut self.history_panel, &mut self.find_bar) {
            (Some(Overlay::Menu(_) | Overlay::Picker(_)), ..)
                if matches!(command, Command::Exit) =>
            {
                !self.heed_overlay(DISMISSED)
            }
            (Some(overlay), ..) => {
                overlay.key(key, command).map(|reply| self.heed_overlay(reply))?
            }
            (_, Some(panel), _) => {
                let reply = panel.key(key, command, &self.workspace);
                self.heed_panel(reply)
            }
            (.., Some(bar)) => {
                bar.key(key, command, &self.workspace).map(|reply| self.heed_panel(reply))?
            }
            _ => false,
        };
        if let Some(command) = bound.filter(|_| !is_taken) {
            self.run(command);
        }
        Ok(())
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
        (self.is_next_key_literal, self.gesture) = (false, None);
        if self.is_text_focused() || !self.enter_in_panel(&text[..].into())? {
            self.run(Command::SmartType(text));
        }
        Ok(())
    }

    fn enter_in_panel(&mut self, text: &LineList) -> Result<bool> {
        match (&mut self.overlay, &mut self.find_bar) {
            (Some(overlay), _) => overlay.text(text).map(|reply| self.heed_overlay(reply)),
            (_, Some(bar)) => bar
                .edit(FieldInput::Text(text), &self.workspace)
                .map(|reply| self.heed_panel(reply)),
            _ => Ok(false),
        }
    }

    fn point(&mut self, pointer: Pointer) -> Result {
        let workspace = &mut self.workspace;
        match (pointer, &mut self.gesture, &mut self.overlay) {
            (Pointer::Press { button, clicks, modifiers, place }, None, _) => {
                self.press_button(button, clicks, modifiers, place)?
            }
            (Pointer::Move(place), Some(gesture), _) => gesture.drag(workspace, place),
            (Pointer::Linger(place), Some(gesture), _) => gesture.linger(workspace, place),
            (Pointer::Release { button, modifiers, place }, gesture @ Some(_), _) => {
                match gesture
                    .take_if(|it| it.button == button)
                    .map(|it| it.release(workspace, modifiers, place))
                {
                    Some(Ending::Run(actions)) => self.runner.schedule(actions),
                    Some(Ending::Menu(pixel, items, paste_at)) => {
                        self.show_menu(Anchor::Pixel(pixel, items), paste_at)
                    }
                    None => {}
                }
            }
            (Pointer::Move(place), _, Some(Overlay::Menu(menu))) => {
                match (place.control, menu.anchor) {
                    (Control::Item(index), _) => menu.list.select(index),
                    (Control::MenuTitle(index), Anchor::Title(open)) if index != open => {
                        self.show_menu(Anchor::Title(index), None)
                    }
                    _ => {}
                }
            }
            (
                Pointer::Release { place: Place { control: Control::Item(index), .. }, .. },
                _,
                Some(Overlay::Menu(menu)),
            ) => {
                let reply = menu.choose(Some(index));
                self.heed_overlay(reply);
            }
            _ => {}
        }
        Ok(())
    }

    fn press_button(
        &mut self,
        button: Button,
        clicks: u8,
        modifiers: Modifiers,
        place: Place,
    ) -> Result {
        let (workspace, pane) = (&self.workspace, place.under.pane);
        let tab = |index: usize| workspace.buffers.get(index).map(|buffer| buffer.id());
        let is_asking = matches!(self.overlay, Some(Overlay::Dialog(_)));
        let reply = match (place.control, button) {
            (Control::MenuTitle(index), Button::Left)
                if !is_asking && self.open_menu() != Some(index) =>
            {
                self.heed_overlay(DISMISSED);
                self.show_menu(Anchor::Title(index), None);
                TAKEN
            }
            (control, _) if let Some(overlay) = &mut self.overlay => {
                return overlay
                    .press(control, button, clicks)
                    .map(|reply| _ = self.heed_overlay(reply));
            }
            (Control::Text | Control::Gutter | Control::Header, _)
                if self.history_panel.is_none() && workspace.panes.get(pane).is_some() =>
            {
                self.press_text(button, clicks, modifiers, place)
            }
            (Control::ClosePane(pane), Button::Left) => {
                Reply::Stay(vec![Command::Pane(PaneChange::Close).at(pane)])
            }
            (Control::PaneTitle, _) => Reply::Stay(vec![Command::Show.at(pane)]),
            (Control::Tab(index), Button::Left) => Reply::run(Command::Switch(index + 1)),
            (Control::Tab(index) | Control::CloseTab(index), Button::Middle)
            | (Control::CloseTab(index), Button::Left) => {
                Reply::Stay(tab(index).map(|id| Command::CloseTab.on(id)).into_iter().collect())
            }
            (Control::NewFile, Button::Left) => Reply::run(Command::New),
            (Control::ChooseFile, Button::Left) => Reply::run(Command::ChooseFile),
            (Control::ChooseEncoding, Button::Left) => Reply::run(Command::ChooseEncoding),
            (Control::TableStatus, _) => {
                self.show_menu(Anchor::Pixel(place.pixel, Popup::Dialect), None);
                TAKEN
            }
            (Control::ShowAll, Button::Left) => Reply::run(Command::ShowOnly(Showing::All)),
            (Control::Recover, Button::Left) => Reply::run(Command::Recover),
            (Control::Find(control), _) if let Some(bar) = &mut self.find_bar => {
                bar.press(control, button, clicks, workspace)?
            }
            (control, Button::Left) if let Some(panel) = &mut self.history_panel => {
                panel.press(control, clicks, workspace)
            }
            _ => TAKEN,
        };
        self.heed_panel(reply);
        Ok(())
    }

    fn press_text(
        &mut self,
        button: Button,
        clicks: u8,
        modifiers: Modifiers,
        place: Place,
    ) -> Reply {
        let (workspace, Spot { pane, point }) = (&mut self.workspace, place.under);
        self.find_bar.iter_mut().for_each(|bar| bar.focus = None);
        workspace.offer_primary();
        workspace.focus(pane);
        workspace.buffer_mut(pane).document.commit();
        workspace.panes[pane].wanted = None;
        if button == Button::Middle {
            return Reply::run(Command::PastePrimaryAt(
                workspace.layout(pane).edge_at(point, Shape::Text).into(),
            ));
        }
        self.gesture = Some(Gesture::press(workspace, button, clicks, modifiers, place));
        TAKEN
    }

    /// Acts on the overlay's reply. Returns whether it has taken the input.
    pub(super) fn heed_overlay(&mut self, reply: Reply) -> bool {
        let Reply::Close(actions) = reply else { return self.heed_panel(reply) };
        if let Some(Overlay::Picker(picker)) = self.overlay.take()
            && picker.kind == PickerKind::CommandLine
            && !actions.is_empty()
        {
            let line = picker.field.text();
            self.command_lines.retain(|old| *old != line);
            self.command_lines.extend((!line.is_empty()).then_some(line));
        }
        self.find_bar.iter_mut().filter(|_| !actions.is_empty()).for_each(|bar| bar.focus = None);
        self.runner.resume(actions);
        true
    }

    /// The same for the find bar or the history panel, of which only one is open.
    fn heed_panel(&mut self, reply: Reply) -> bool {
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
            Prompt::Picker(kind, text) => self.show_picker(
                kind,
                pane,
                &text,
                completion::choices(kind, &self.workspace, &self.keymap),
            ),
            Prompt::Unsaved(works) => {
                self.show_picker(PickerKind::Unsaved, pane, b"", completion::unsaved(works))
            }
            Prompt::Menu => self.show_menu(Anchor::Title(0), None),
            Prompt::ContextMenu => self.show_menu(Anchor::Cursor, None),
            Prompt::FindBar { replaces } => {
                let (bar, reply) = FindBar::open(&self.workspace, replaces, self.find_bar.take());
                self.find_bar = Some(bar);
                self.heed_panel(reply);
            }
            Prompt::History if self.history_panel.take().is_some() => {}
            Prompt::History => {
                (self.find_bar, self.history_panel) =
                    (None, Some(HistoryPanel::new(&self.workspace, pane)))
            }
            Prompt::Escape if self.find_bar.take().is_some() => {}
            Prompt::Escape if self.workspace.subject(pane).carets.is_some() => {
                self.runner.schedule([Command::OneCursor.at(pane)])
            }
            Prompt::Escape => self.open(pane, Prompt::Picker(PickerKind::CommandLine, Vec::new())),
            Prompt::LiteralKey => {
                self.is_next_key_literal = true;
                self.workspace.env.say("Press the key to insert");
            }
            Prompt::Pasted(text) => {
                _ = self.enter_in_panel(&text).map_err(|error| self.workspace.env.warn(&error))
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

    fn show_picker(
        &mut self,
        kind: PickerKind,
        pane: PaneId,
        text: &[u8],
        choices: Vec<completion::Item>,
    ) {
        let mut picker = Picker::new(kind, pane, text, choices, self.command_lines.clone());
        let listing = picker.refill();
        self.workspace.focus(pane);
        self.show(Overlay::Picker(picker.into()));
        self.runner.schedule(listing.map(Into::into));
    }

    fn show_menu(&mut self, anchor: Anchor, paste_at: Option<Position>) {
        self.show(Overlay::Menu(Menu::new(
            anchor,
            paste_at,
            &self.workspace,
            &self.keymap,
            &self.runner,
        )));
    }

    fn show(&mut self, overlay: Overlay) {
        self.runner.suspend(&mut self.workspace);
        (self.overlay, self.gesture) = (Some(overlay), None);
    }

    /// Which title of the menu bar is open.
    pub fn open_menu(&self) -> Option<usize> {
        match self.overlay {
            Some(Overlay::Menu(Menu { anchor: Anchor::Title(index), .. })) => Some(index),
            _ => None,
        }
    }
}
