//! What the mouse does to everything but the text.

use super::{Button, Editor, FindControl, Overlay};
use crate::base::Result;

/// A part of the window that answers to the mouse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Text,
    Gutter,
    MenuTitle(usize),
    Tab(usize),
    CloseTab(usize),
    /// A row of the open menu or picker, or a button of the open question.
    Item(usize),
    HistoryRow(usize),
    /// Enter or Esc, for the open picker or the history panel.
    Accept,
    Dismiss,
    /// This many cells into the picker's field.
    PickerField(usize),
    Find(FindControl),
    Command(&'static str),
    /// The parts of an overlay or panel between its controls.
    Panel,
    Nothing,
}

impl Editor {
    pub(super) fn press_control(&mut self, control: Control, button: Button, clicks: u8) -> Result {
        let is_menu = matches!(self.overlay, Some(Overlay::Menu(_)));
        match (control, button) {
            (Control::Item(_), _) if is_menu => {}
            (Control::Item(index), Button::Left) => return self.choose(Some(index)),
            (Control::PickerField(column), _) => return self.press_field(column, button, clicks),
            (Control::Accept, Button::Left) if self.overlay.is_some() => return self.choose(None),
            (Control::Panel, _) => {}
            (_, _) if matches!(self.overlay, Some(Overlay::Question(_))) => {}
            (Control::MenuTitle(index), Button::Left) if self.open_menu_index() != Some(index) => {
                self.open_menu(index)
            }
            (_, _) if self.overlay.is_some() => self.overlay = None,
            (Control::Tab(index), Button::Left) => self.activate(index),
            (Control::Tab(index) | Control::CloseTab(index), Button::Middle)
            | (Control::CloseTab(index), Button::Left) => self.close_tab(index),
            (Control::HistoryRow(index), Button::Left) => {
                self.select_step(index);
                if clicks == 2 {
                    self.accept_step();
                }
            }
            (Control::Accept, Button::Left) => self.accept_step(),
            (Control::Dismiss, Button::Left) => self.close_history_panel(),
            (Control::Find(control), _) => return self.press_find_control(control, button, clicks),
            (Control::Command(line), Button::Left) => self.schedule([line]),
            _ => {}
        }
        Ok(())
    }

    /// Menus act on release, so that pressing on a title and letting go on an item works too.
    pub(super) fn release_control(&mut self, control: Control) {
        if let (Control::Item(index), Some(Overlay::Menu(_))) = (control, &self.overlay) {
            self.choose(Some(index)).unwrap_or_else(|error| self.warn(&error));
        }
    }

    pub(super) fn hover(&mut self, control: Control) {
        let open = self.open_menu_index();
        match (control, &mut self.overlay) {
            (Control::Item(index), Some(Overlay::Menu(menu))) => menu.list.select(index),
            (Control::MenuTitle(index), _) if open.is_some_and(|open| open != index) => {
                self.open_menu(index)
            }
            _ => {}
        }
    }

    /// Closing a tab behind the active one leaves the active one in front, unless there is a question.
    fn close_tab(&mut self, index: usize) {
        match self.buffers.get(index) {
            Some(buffer)
                if !buffer.is_modified() && buffer.saving.is_none() && !buffer.is_recovering =>
            {
                self.close(index)
            }
            Some(_) => {
                self.activate(index);
                self.schedule(["close"]);
            }
            None => {}
        }
    }
}
