//! The event loop: sleep, take every event that has come, run the commands, paint once.

use super::alarms::{Alarm, Alarms};
use super::atoms::Atoms;
use super::connection::{Wake, WakeSocket, XConnection};
use super::desktop::handover;
use super::desktop::preferences::Preferences;
use super::desktop::screen_reader::ScreenReader;
use super::desktop::startup::Startup;
use super::keyboard::{InputMethod, Keyboard};
use super::screen::Screen;
use super::screen::pixel_format::PixelFormat;
use super::selections::{Delivery, XSelections};
use super::touchpad::Touchpad;
use super::window::Window;
use crate::base::Result;
use crate::commands::{Command, Files};
use crate::ui::{App, Input};
use crate::view::{Blink, View};
use crate::workspace::Request;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use x11rb::connection::{Connection, SequenceNumber};
use x11rb::protocol::xproto::{
    ClientMessageEvent, ConnectionExt, EventMask, InputFocus, Timestamp,
};

/// The cursor comes to rest after this many changes, so that an idle editor never wakes.
const BLINKS: u8 = 8;

pub struct EventLoop<'a> {
    pub link: &'a XConnection,
    pub app: &'a mut App,
    pub view: View,
    pub atoms: Atoms,
    pub window: Window,
    screen: Screen<'a>,
    format: PixelFormat,
    pub keyboard: Keyboard,
    pub input_method: Option<InputMethod>,
    pub selections: XSelections,
    pub preferences: Preferences,
    pub touchpad: Touchpad,
    pub screen_reader: ScreenReader,
    /// Where the window is on the screen, if that has been asked since it moved.
    pub origin: Option<(i16, i16)>,
    pub has_focus: bool,
    /// The time of the latest key or button.
    pub time: Timestamp,
    /// The editor may have changed since the view last looked.
    pub is_stale: bool,
    pub needs_painting: bool,
    /// The first frame is painted unasked, so exposures from before this request need nothing.
    pub first_frame: SequenceNumber,
    /// Answered after the next frame, so that the answer means all before it has been shown.
    pub pings: Vec<ClientMessageEvent>,
    alarms: Alarms,
    blinks_left: u8,
}

impl<'a> EventLoop<'a> {
    /// Shows the window. What the first frame does not need is done after it.
    pub fn start(
        link: &'a XConnection,
        app: &'a mut App,
        atoms: Atoms,
        preferences: Preferences,
        startup: Option<Startup>,

        wake_socket: &WakeSocket,
    ) -> Result<Self> {
        let format = PixelFormat::of(link)?;
        let input_method = InputMethod::name();
        app.workspace.env.settings.desktop_is_dark = preferences.is_dark;
        let scale = app.workspace.env.settings.scale.unwrap_or(preferences.scale);
        let background = format.pixel(app.workspace.env.settings.theme().background.0);
        Keyboard::listen(link)?;
        let (mut window, area) = Window::create(
            link,
            &atoms,
            app.workspace.session.window,
            scale,
            background,
            input_method.is_some(),
        )?;
        // Whoever waits for this window must not have to wait for other files too.
        if !app.workspace.is_awaited && !app.workspace.env.state.is_read_only() {
            handover::offer(link, &atoms, window.id)?;
        }
        window.set_title(link, &atoms, app.title())?;
        startup.iter().try_for_each(|it| it.label(link, &atoms, window.id))?;
        // This waits for the server, which would be slower to answer while it clears a new window.
        let screen = Screen::new(link, window.id, format)?;
        let first_frame = link.connection.map_window(window.id)?.sequence_number() + 1;
        link.connection.flush()?;
        let mut session = Self {
            link,
            view: View::new(app, area, preferences.scale),
            atoms,
            screen,
            format,
            keyboard: Keyboard::default(),
            input_method: None,
            selections: XSelections::new(
                link,
                window.id,
                atoms,
                app.workspace.env.jobs.wake.clone(),
            ),
            preferences,
            touchpad: Touchpad::default(),
            screen_reader: ScreenReader::new(app.workspace.env.jobs.wake.clone()),
            origin: None,
            window,
            app,
            has_focus: true,
            time: x11rb::CURRENT_TIME,
            is_stale: true,
            needs_painting: true,
            first_frame,
            pings: Vec::new(),
            alarms: Alarms::default(),
            blinks_left: 0,
        };
        session.show()?;
        log::debug!("the first frame is out");

        startup.iter().try_for_each(|it| it.finish(link, &atoms, session.window.id))?;
        let focus = link.connection.get_input_focus()?;
        session.keyboard.refresh(link)?;
        let focus = focus.reply()?.focus;
        session.has_focus =
            focus == session.window.id || focus == u32::from(InputFocus::POINTER_ROOT);
        session.input_method = input_method
            .map(|name| InputMethod::start(name, session.window.id, wake_socket.waker()))
            .transpose()?;
        session.window.set_icon(link, &atoms)?;
        session
            .window
            .find_pointer_theme(link, &session.preferences.resources)
            .unwrap_or_else(|error| log::warn!("no pointer shapes: {error}"));
        session.touchpad.listen(link, session.window.id)?;
        session.screen_reader.enquire();
        session.restart_blinking();
        session.follow_preferences();
        Ok(session)
    }

    pub fn follow_preferences(&mut self) {
        let Preferences { scale, double_click, is_dark, .. } = self.preferences;
        (self.view.display_scale, self.view.mouse.double_click) = (scale, double_click);
        self.app.workspace.env.settings.desktop_is_dark = is_dark;
        self.touch();
    }

    /// Returns when the user leaves, or when `is_told_to_stop`.
    pub fn run(&mut self, wake_socket: &WakeSocket, is_told_to_stop: &AtomicBool) -> Result {
        loop {
            // Read first, so that keys which came before the signal are still taken.
            let stops = is_told_to_stop.load(Relaxed);
            self.take_typed();
            self.take_spoken_requests()?;
            while let Some((event, sequence)) =
                self.link.connection.poll_for_event_with_sequence()?
            {
                self.take_event(event, sequence)?;
            }
            while let Some(alarm) = self.alarms.take_due() {
                self.ring(alarm);
            }
            self.catch_up()?;
            if self.app.workspace.has_quit || stops {
                return Ok(());
            }
            self.show()?;
            match self.link.wait(Some(wake_socket), self.alarms.next())? {
                Wake::Event(event, sequence) => self.take_event(event, sequence)?,
                Wake::Socket => self.touch(),
                Wake::Deadline => {}
            }
        }
    }

    /// Notes that something may have happened to the editor.
    pub fn touch(&mut self) {
        self.is_stale = true;
        self.alarms.set(Alarm::Upkeep);
    }

    pub fn restart_blinking(&mut self) {
        self.blinks_left =
            if self.has_focus && self.app.workspace.env.settings.cursor_blink { BLINKS } else { 0 };
        self.alarms.cancel(Alarm::Blink);
        if self.blinks_left > 0 {
            self.alarms.set(Alarm::Blink);
        }
    }

    /// Runs the commands that are ready, and does what they ask of the desktop.
    pub fn catch_up(&mut self) -> Result {
        for delivery in self.selections.deliveries() {
            let App { runner, workspace, .. } = self.app;
            match delivery {
                Delivery::Clip(clip) => runner.receive_selection(workspace, clip),
                Delivery::Files(Ok(paths)) => {
                    self.app.submit(Input::Command(Command::Edit(Files::Exactly(paths))))
                }
                Delivery::Files(Err(error)) => {
                    workspace.env.warn(&error.during("Nothing was opened"))
                }
            }
            self.touch();
        }
        if self.app.run_pending() {
            self.touch();
        }
        for request in std::mem::take(&mut self.app.workspace.requests) {
            match request {
                Request::Own(selection, offer) => {
                    if !self.selections.own(self.link, selection, offer, self.time)? {
                        log::debug!("another program has made a later claim");
                        self.app.workspace.clipboard.owned[selection as usize] = None;
                    }
                }
                Request::Fetch(selection) => self.selections.fetch(selection),
                Request::Print(..) | Request::Note(_) => {}
            }
        }
        Ok(())
    }

    pub fn compose(&mut self) {
        if std::mem::take(&mut self.is_stale) {
            self.view.caret = match self.blinks_left % 2 {
                _ if !self.has_focus => Blink::Hollow,
                0 => Blink::Solid,
                _ => Blink::BlinkedOff,
            };
            self.view.shows_progress &= self.app.activity().is_some();
            self.view.compose(self.app);
            self.needs_painting = true;
        }
    }

    fn ring(&mut self, alarm: Alarm) {
        match alarm {
            Alarm::Upkeep | Alarm::Backlog => return self.keep_up(),
            Alarm::Blink => {
                self.blinks_left -= 1;
                if self.blinks_left > 0 {
                    self.alarms.set(Alarm::Blink);
                }
            }
            Alarm::Linger => {
                if let Some(input) = self.view.mouse.lingering(self.app) {
                    self.app.submit(input);
                }
                self.touch();
            }
            Alarm::Progress => self.view.shows_progress = true,
        }
        self.is_stale = true;
    }

    pub fn keep_up(&mut self) {
        let was_late = self.app.workspace.is_journal_late();
        self.app.after_frame();
        self.is_stale |= self.app.workspace.is_journal_late() != was_late;
        if self.app.workspace.buffers.iter().any(|buffer| buffer.journal.has_backlog()) {
            self.alarms.set(Alarm::Backlog);
        }
    }

    fn show(&mut self) -> Result {
        let link = self.link;
        self.compose();
        if std::mem::take(&mut self.needs_painting) {
            self.screen.show(link, &mut self.view)?;
            link.connection.flush()?;
            self.follow_frame()?;
        }
        for mut ping in self.pings.drain(..) {
            ping.window = link.screen().root;
            link.connection.send_event(
                false,
                ping.window,
                EventMask::SUBSTRUCTURE_NOTIFY | EventMask::SUBSTRUCTURE_REDIRECT,
                ping,
            )?;
        }
        Ok(())
    }

    /// Brings all that is not pixels in line with the frame.
    fn follow_frame(&mut self) -> Result {
        let link = self.link;
        let app = &*self.app;
        self.window.set_title(link, &self.atoms, app.title())?;
        self.window.set_user_time(link, &self.atoms, self.time)?;
        self.window.set_background(
            link,
            self.format.pixel(app.workspace.env.settings.theme().background.0),
        )?;
        self.view
            .mouse
            .pointer_shape(app)
            .map_or(Ok(()), |shape| self.window.set_pointer(link, shape))?;
        let wants_key_releases = self.input_method.is_some() || app.is_carrying_mark();
        self.window.set_hears_key_releases(link, wants_key_releases)?;
        if let Some(narration) = &self.view.narration {
            if self.origin.is_none() {
                let place = link
                    .connection
                    .translate_coordinates(self.window.id, link.screen().root, 0, 0)?
                    .reply();
                self.origin = Some(place.map_or((0, 0), |it| (it.dst_x, it.dst_y)));
            }
            let (x, y) = self.origin.unwrap_or_default();
            let size = self.view.window;
            self.screen_reader.tell(
                narration,
                self.has_focus,
                size.moved(x.into(), y.into()).into(),
            );
        }
        let caret = self.view.caret_area();
        if let Some(method) = &mut self.input_method {
            method.set_spot(caret.x as i16, caret.bottom() as i16);
        }
        if self.view.mouse.lingering(app).is_some() {
            self.alarms.set(Alarm::Linger);
        }
        match app.activity() {
            Some(_) => self.alarms.set(Alarm::Progress),
            None => self.alarms.cancel(Alarm::Progress),
        }
        Ok(())
    }
}
