//! What each X event means.

use super::desktop::handover::Handover;
use super::keyboard::{self, Typed};
use super::session::EventLoop;
use crate::base::Result;
use crate::commands::Command;
use crate::ui::{Button, Input};
use crate::view::{MouseAction, Rect};
use accesskit::{Action, ActionData, ActionRequest};
use x11rb::connection::SequenceNumber;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ButtonPressEvent, ClientMessageEvent, ConnectionExt, KeyButMask, KeyPressEvent, NotifyDetail,
    NotifyMode,
};

fn button(number: u8) -> Option<Button> {
    [Button::Left, Button::Middle, Button::Right].get(usize::from(number).checked_sub(1)?).copied()
}

fn press_action(press: &ButtonPressEvent) -> Option<MouseAction> {
    Some(match press.detail {
        4 => MouseAction::Wheel(0.0, -1.0),
        5 => MouseAction::Wheel(0.0, 1.0),
        6 => MouseAction::Wheel(-1.0, 0.0),
        7 => MouseAction::Wheel(1.0, 0.0),
        number => MouseAction::Press(button(number)?, press.time),
    })
}

/// A key event gets only its name: which key it was would be the user's text.
fn describe(event: &Event) -> String {
    match event {
        Event::ButtonPress(press) => {
            format!("ButtonPress {} at {},{}", press.detail, press.event_x, press.event_y)
        }
        Event::ButtonRelease(release) => {
            format!("ButtonRelease {} at {},{}", release.detail, release.event_x, release.event_y)
        }
        Event::MotionNotify(motion) => {
            format!("MotionNotify at {},{}", motion.event_x, motion.event_y)
        }
        _ => format!("{event:?}").split('(').next().unwrap_or_default().into(),
    }
}

impl EventLoop<'_> {
    pub fn take_event(&mut self, event: Event, sequence: SequenceNumber) -> Result {
        log::trace!("event {}", describe(&event));
        let is_real_focus = |mode, detail| {
            mode != NotifyMode::GRAB
                && mode != NotifyMode::UNGRAB
                && detail != NotifyDetail::POINTER
        };
        if self.preferences.follow(self.link, &self.atoms, &event)? {
            self.follow_preferences();
        }
        if matches!(event, Event::KeyPress(_) | Event::KeyRelease(_)) && self.app.is_carrying_mark()
        {
            self.follow_modifiers()?;
        }
        match event {
            Event::KeyPress(key) | Event::KeyRelease(key)
                if let Some(method) = &self.input_method =>
            {
                method.forward(key)
            }
            Event::KeyPress(key) => self.press_key(&key),
            Event::XkbMapNotify(_) | Event::XkbNewKeyboardNotify(_) | Event::MappingNotify(_) => {
                self.keyboard.refresh(self.link)?
            }

            Event::ButtonPress(press)
                if (4..=7).contains(&press.detail) && self.touchpad.has_scrolled_at(press.time) => {
            }
            Event::ButtonPress(press) if let Some(action) = press_action(&press) => {
                self.time = press.time;
                self.restart_blinking();
                self.use_mouse(action, (press.event_x, press.event_y), press.state)?;
            }
            Event::ButtonRelease(release) if let Some(button) = button(release.detail) => {
                self.time = release.time;
                // While a button is down, only the core's events come.
                self.touchpad.forget_positions();
                self.use_mouse(
                    MouseAction::Release(button),
                    (release.event_x, release.event_y),
                    release.state,
                )?;
            }
            Event::MotionNotify(motion) => {
                self.use_mouse(MouseAction::Move, (motion.event_x, motion.event_y), motion.state)?
            }
            Event::XinputMotion(motion) => {
                let action = self
                    .touchpad
                    .scrolling(&motion)
                    .map_or(MouseAction::Move, |(right, down)| MouseAction::Wheel(right, down));
                let pixel = ((motion.event_x >> 16) as i16, (motion.event_y >> 16) as i16);
                self.use_mouse(action, pixel, (motion.mods.effective as u16).into())?
            }
            Event::XinputDeviceChanged(change) => {
                self.touchpad.describe(change.deviceid, &change.classes)
            }
            Event::LeaveNotify(_) => {
                self.touchpad.forget_positions();
                self.view.mouse.lose_pointer();
                self.touch();
            }
            Event::EnterNotify(entry) => {
                self.view.mouse.regain_pointer();
                // Without a window manager, the keyboard follows the pointer and no FocusIn comes.
                if entry.mode == NotifyMode::NORMAL && entry.same_screen_focus & 1 == 1 {
                    self.set_focus(true)
                }
            }
            Event::FocusIn(focus) if is_real_focus(focus.mode, focus.detail) => {
                self.set_focus(true)
            }
            Event::FocusOut(focus) if is_real_focus(focus.mode, focus.detail) => {
                self.set_focus(false)
            }

            Event::Expose(expose) if sequence >= self.first_frame => {
                self.view.expose(Rect::new(
                    expose.x.into(),
                    expose.y.into(),
                    expose.width.into(),
                    expose.height.into(),
                ));
                self.needs_painting = true;
            }
            Event::ConfigureNotify(change) if change.window == self.window.id => {
                let side = |length: u16| i32::from(length).clamp(1, i16::MAX.into());
                self.view.window = Rect::new(0, 0, side(change.width), side(change.height));
                self.app.workspace.session.window = Some((change.width, change.height));
                self.origin = None;
                self.touch();
            }

            Event::DestroyNotify(gone) if gone.window == self.window.id => {
                return Err("The window was destroyed".into());
            }
            Event::ClientMessage(message) => self.take_message(message)?,

            Event::SelectionNotify(_) | Event::PropertyNotify(_) => self.selections.forward(&event),
            Event::SelectionRequest(request) => self.selections.answer(self.link, request)?,
            Event::SelectionClear(clear) => {
                self.catch_up()?;
                if let Some(selection) = self.selections.lose(clear, sequence) {
                    self.app.workspace.clipboard.owned[selection as usize] = None
                }
            }
            Event::Error(error) => {
                log::warn!(
                    "the X server refused {}: {:?}",
                    error.request_name.unwrap_or("a request"),
                    error.error_kind
                );
            }
            _ => {}
        }
        Ok(())
    }

    /// Takes what has come back from the input method.
    pub fn take_typed(&mut self) {
        for typed in
            self.input_method.as_ref().map(|method| method.take_typed()).unwrap_or_default()
        {
            match typed {
                Typed::Key(key) => self.press_key(&key),
                Typed::Text(text) => self.submit(Input::Text(text)),
                Typed::Lost(error) => self.submit(Input::Command(Command::Fail(error))),
            }
        }
    }

    /// Does what a screen reader asks: it presses a control as the mouse would, or marks text.
    pub fn take_spoken_requests(&mut self) -> Result {
        while let Some(ActionRequest { action, target_node, data, .. }) = self.screen_reader.poll()
        {
            let Some(narration) = &self.view.narration else { continue };
            // The request has no time of its own, and that of the last key may be long past.
            self.time = x11rb::CURRENT_TIME;
            match (action, data) {
                (Action::Click, _) if let Some(pixel) = narration.pixel_of(target_node) => {
                    self.view.mouse.forget_clicks();
                    for step in
                        [MouseAction::Press(Button::Left, 0), MouseAction::Release(Button::Left)]
                    {
                        self.use_mouse(step, pixel, KeyButMask::default())?;
                    }
                }
                (_, Some(ActionData::SetTextSelection(to)))
                    if let Some(position) = narration.position_of(to.focus) =>
                {
                    let anchor = narration.position_of(to.anchor).unwrap_or(position);
                    self.submit(Input::Select(anchor, position))
                }
                _ => {}
            }
        }
        if std::mem::replace(&mut self.view.is_narrated, self.screen_reader.listens)
            != self.view.is_narrated
        {
            self.touch();
        }
        Ok(())
    }

    fn press_key(&mut self, key: &KeyPressEvent) {
        self.time = key.time;
        if let Some(input) =
            self.keyboard.translate(key, |key| self.app.keymap.command(key).is_some())
        {
            self.view.mouse.forget_clicks();
            self.submit(input);
        }
    }

    /// Ctrl makes a copy of a dragged mark, which must show even if the pointer does not move. A key's
    /// event has only the modifiers from before it, so the server is asked.
    fn follow_modifiers(&mut self) -> Result {
        let Some((x, y)) = self.view.mouse.pixel else { return Ok(()) };
        let state = self.link.connection.query_pointer(self.window.id)?.reply()?.mask;
        self.use_mouse(MouseAction::Move, (x as i16, y as i16), state)
    }

    fn submit(&mut self, input: Input) {
        self.app.submit(input);
        self.restart_blinking();
        self.touch();
    }

    fn use_mouse(&mut self, action: MouseAction, (x, y): (i16, i16), state: KeyButMask) -> Result {
        // A button is aimed at what the input before it has made of the window.
        if !matches!(action, MouseAction::Move) {
            self.catch_up()?;
            self.compose();
        }
        let input = self.view.mouse.take(
            self.app,
            action,
            (x.into(), y.into()),
            keyboard::modifiers(state),
        );
        if let Some(input) = input {
            self.app.submit(input);
        }
        self.touch();
        Ok(())
    }

    fn set_focus(&mut self, has_focus: bool) {
        self.has_focus = has_focus;
        if let Some(method) = &self.input_method {
            method.set_focus(has_focus);
        }
        if has_focus {
            self.app.submit(Input::GainedFocus);
            self.screen_reader.enquire();
        }
        self.restart_blinking();
        self.touch();
    }

    fn take_message(&mut self, message: ClientMessageEvent) -> Result {
        let atoms = self.atoms;
        let [protocol, ..] = message.data.as_data32();
        if message.type_ == atoms._REMINS_FILES {
            let handover = Handover::receive(self.link, &atoms, message.data.as_data32()[0])?;
            handover
                .into_iter()
                .flat_map(Handover::commands)
                .for_each(|it| self.submit(Input::Command(it)));
            return Ok(());
        } else if message.type_ != atoms.WM_PROTOCOLS {
            return self.selections.take_drag_message(self.link, &message);
        }
        if protocol == atoms.WM_DELETE_WINDOW {
            self.submit(Input::CloseRequest);
        } else if protocol == atoms._NET_WM_PING && message.window == self.window.id {
            self.catch_up()?;
            self.keep_up();
            self.pings.push(message);
        }
        Ok(())
    }
}
