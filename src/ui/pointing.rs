//! Handing each press, move and release of the mouse to what it is aimed at.

use super::app::App;
use super::input::{Button, Control, Fact, PanePoint, Place, Pointer, Reply, TAKEN};
use super::mouse::gesture::{AfterRelease, Gesture};
use super::mouse::tab_drag::TabDrag;
use super::panels::field::FieldInput;
use super::panels::menus::{Anchor, Popup};
use super::panels::overlay::Overlay;
use crate::base::Result;
use crate::commands::{Command, PaneChange, Showing};
use crate::text::Shape;

impl App {
    pub(super) fn point(&mut self, pointer: Pointer) -> Result {
        let workspace = &mut self.workspace;
        match (pointer, &mut self.gesture, &mut self.overlay) {
            (Pointer::Press { button, clicks, place }, None, _) => {
                self.press_button(button, clicks, place)?
            }
            (Pointer::Move(place), ..) if let Some(drag) = &mut self.tab_drag => {
                drag.follow(workspace, place)
            }
            (Pointer::Release { place, .. }, ..) if let Some(mut drag) = self.tab_drag.take() => {
                drag.follow(workspace, place);
                self.runner.schedule(drag.release());
            }
            (Pointer::Move(place) | Pointer::Release { place, .. }, ..)
                if self.is_dragging_in_field =>
            {
                self.is_dragging_in_field = matches!(pointer, Pointer::Move(_));
                if let Some(column) = place.control.field_column() {
                    self.edit_field(FieldInput::Extend(column))?;
                }
            }
            (Pointer::Move(place), Some(gesture), _) => gesture.drag(workspace, place),
            (Pointer::Linger(place), Some(gesture), _) => gesture.linger(workspace, place),
            (Pointer::Release { button, place }, gesture @ Some(_), _) => {
                match gesture
                    .take_if(|it| it.button == button)
                    .map(|it| it.release(workspace, place))
                {
                    Some(AfterRelease::Run(actions)) => self.runner.schedule(actions),
                    Some(AfterRelease::Menu(pixel, popup)) => {
                        self.show_menu(Anchor::Pixel(pixel, popup))
                    }
                    None => {}
                }
            }
            (Pointer::Move(place), _, Some(Overlay::Menu(menu))) => {
                match (place.control, menu.anchor) {
                    (Control::Item(index), _) => menu.list.select(index),
                    (Control::MenuTitle(index), Anchor::Title(open)) if index != open => {
                        self.show_menu(Anchor::Title(index))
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

    fn press_button(&mut self, button: Button, clicks: u8, place: Place) -> Result {
        let is_covered = matches!(self.overlay, Some(Overlay::Menu(_) | Overlay::Dialog(_)));
        let is_own_field =
            matches!(place.control, Control::PickerField(_)) || self.overlay.is_none();
        match place.control.field_column().filter(|_| !is_covered && is_own_field) {
            Some(column) if place.modifiers.shift && !self.is_text_focused() => {
                self.is_dragging_in_field = true;
                self.edit_field(FieldInput::Extend(column))?;
            }
            column => {
                self.press_control(button, clicks, place)?;
                self.is_dragging_in_field =
                    column.is_some() && button == Button::Left && clicks == 1;
                if column.is_some() && button == Button::Right {
                    self.show_menu(Anchor::Pixel(place.pixel, Popup::Field));
                }
            }
        }
        Ok(())
    }

    fn press_control(&mut self, button: Button, clicks: u8, place: Place) -> Result {
        let workspace = &self.workspace;
        let pane = place.under.pane;
        let tab = |index: usize| workspace.buffers.get(index).map(|buffer| buffer.id());
        let is_asking = matches!(self.overlay, Some(Overlay::Dialog(_)));
        let reply = match (place.control, button) {
            (Control::MenuTitle(index), Button::Left)
                if !is_asking && self.open_menu() != Some(index) =>
            {
                self.dismiss_overlay();
                self.show_menu(Anchor::Title(index));
                TAKEN
            }
            (control, _) if let Some(overlay) = &mut self.overlay => {
                let reply = overlay.press(control, button, clicks)?;
                if self.heed_overlay(reply) {
                    return Ok(());
                }
                self.dismiss_overlay();
                return self.press_control(button, clicks, place);
            }
            (Control::Text | Control::Gutter | Control::Header, _)
                if self.history_panel.is_none() && workspace.panes.get(pane).is_some() =>
            {
                self.press_text(button, clicks, place)
            }
            (Control::ClosePane(pane), Button::Left) => {
                Reply::Stay(vec![Command::Pane(PaneChange::Close).at(pane)])
            }
            (Control::PaneTitle, _) => Reply::Stay(vec![Command::Show.at(pane)]),
            (Control::Tab(index), Button::Left) => {
                self.tab_drag = tab(index).map(|id| TabDrag::new(workspace, id));
                Reply::run(Command::Switch(index + 1))
            }
            (Control::Tab(index) | Control::CloseTab(index), Button::Right) => {
                let pane = tab(index).and_then(|id| workspace.panes.of(id));
                pane.map_or(TAKEN, |pane| self.pop_up(place, Popup::Tab(pane)))
            }
            (Control::TabBar, Button::Left) if clicks == 2 => Reply::run(Command::New),
            (Control::Tab(index) | Control::CloseTab(index), Button::Middle)
            | (Control::CloseTab(index), Button::Left) => {
                Reply::Stay(tab(index).map(|id| Command::CloseTab.on(id)).into_iter().collect())
            }
            (Control::NewFile, Button::Left) => Reply::run(Command::New),
            (Control::ChooseFile, Button::Left) => Reply::run(Command::ChooseFile),
            (Control::Fact(fact), _) => match fact {
                Fact::Position => Reply::run(Command::AskFor(b"goto".into())),
                Fact::Language => Reply::run(Command::ChooseLanguage),
                Fact::Encoding if self.front().disk.known.guessed => {
                    Reply::run(Command::ChooseEncoding)
                }
                Fact::Encoding => self.pop_up(place, Popup::Encoding),
                Fact::LineEnds => self.pop_up(place, Popup::LineEnds),
                Fact::Indentation => self.pop_up(place, Popup::Indentation),
            },
            (Control::TableStatus, _) => self.pop_up(place, Popup::Dialect),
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

    fn pop_up(&mut self, place: Place, popup: Popup) -> Reply {
        self.show_menu(Anchor::Pixel(place.pixel, popup));
        TAKEN
    }

    fn press_text(&mut self, button: Button, clicks: u8, place: Place) -> Reply {
        let workspace = &mut self.workspace;
        let PanePoint { pane, point } = place.under;
        if let Some(bar) = &mut self.find_bar {
            bar.focus = None;
        }
        self.saving_as = None;
        workspace.offer_primary();
        workspace.focus(pane);
        workspace.buffer_mut(pane).document.commit();
        workspace.panes[pane].wanted = None;
        if button == Button::Middle {
            return Reply::run(Command::PastePrimaryAt(
                workspace.layout(pane).edge_at(point, Shape::Text).into(),
            ));
        }
        self.gesture = Some(Gesture::press(workspace, button, clicks, place));
        TAKEN
    }
}
