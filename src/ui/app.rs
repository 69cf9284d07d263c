//! The whole editor but for its window, and the loop that gives each part its turn.

use super::end_preview::EndPreview;
use super::input::queue::Queue;
use super::input::{Input, Pointer, Reply};
use super::mark_sum::MarkSum;
use super::mouse::carry::DropPlace;
use super::mouse::drop_preview::DropPreview;
use super::mouse::gesture::Gesture;
use super::mouse::tab_drag::TabDrag;
use super::panels::find::FindBar;
use super::panels::history_panel::HistoryPanel;
use super::panels::list::List;
use super::panels::menus::Popup;
use super::panels::overlay::Overlay;
use super::panels::picker::Picker;
use super::panels::recall::Recalls;
use crate::commands::registry::CommandSpec;
use crate::commands::{Command, Key, KeyName, Keymap, Runner, check_if_stale};
use crate::document::{DocumentView, Placement};
use crate::layout::{Size, Viewport};
use crate::workspace::{Buffer, BufferId, PaneId, Workspace, decorations, session};
use std::time::{Duration, Instant};

/// Until work has been going this long, Esc is taken as typed ahead and not as a wish to cancel.
pub const NOTICEABLE: Duration = Duration::from_millis(150);
/// How long commands may run before the window gets a turn.
const TIME_SLICE: Duration = Duration::from_millis(12);

/// A window feeds it [`Input`], calls [`App::run_pending`], and shows its state.
pub struct App {
    pub workspace: Workspace,
    pub runner: Runner,
    pub keymap: Keymap,
    pub overlay: Option<Overlay>,
    pub find_bar: Option<FindBar>,
    pub history_panel: Option<HistoryPanel>,
    pub end_preview: Option<EndPreview>,
    pub gesture: Option<Gesture>,
    drop_preview: DropPreview,
    pub mark_sum: MarkSum,
    pub(super) queue: Queue,
    pub tab_drag: Option<TabDrag>,
    /// The picker whose field's menu is the overlay.
    pub covered: Option<Box<Picker>>,
    pub(super) is_dragging_in_field: bool,
    /// A Save As that is under way, and the path as it was typed. If it fails, it is offered again.
    pub(super) saving_as: Option<(PaneId, Vec<u8>)>,
    pub(super) recalls: Recalls,
    pub(super) is_next_key_literal: bool,
    /// The file in front, if the files in view have been compared with the disk since it came there.
    pub(super) checked: Option<BufferId>,
}

impl App {
    pub fn new(workspace: Workspace) -> Self {
        Self {
            keymap: Keymap::new(&workspace.env.settings),
            checked: Some(workspace.buffer(workspace.panes.focused()).id()),
            workspace,
            runner: Runner::default(),
            overlay: None,
            find_bar: None,
            history_panel: None,
            end_preview: None,
            gesture: None,
            drop_preview: DropPreview::default(),
            mark_sum: MarkSum::default(),
            queue: Queue::default(),
            tab_drag: None,
            covered: None,
            is_dragging_in_field: false,
            saving_as: None,
            recalls: Recalls::default(),
            is_next_key_literal: false,
        }
    }

    /// Takes input. Scrolling and cancelling act at once; the rest waits for [`Self::run_pending`].
    pub fn submit(&mut self, input: Input) {
        // The preview only shows what is to come: the input still has its turn.
        match (&mut self.end_preview, &input) {
            (Some(preview), &Input::Scroll(pane, scroll)) if pane == preview.pane => {
                preview.scroll(scroll);
                return self.queue.inputs.push_back(input);
            }
            (Some(preview), &Input::Key(key)) => {
                if let Some(command) = &self.keymap.command(key) {
                    preview.anticipate(command);
                }
            }
            _ => {}
        }
        match input {
            // The keys that wait were aimed at the end of the file, and would now strike elsewhere.
            Input::Key(Key { name: KeyName::Escape, .. }) if self.end_preview.is_some() => {
                self.runner.cancel(&mut self.workspace);
                let waiting = self.queue.inputs.len();
                self.queue.inputs.retain(|it| {
                    !matches!(
                        it,
                        Input::Key(_) | Input::Text(_) | Input::Pointer(_) | Input::Scroll(..)
                    )
                });
                if self.queue.inputs.len() < waiting {
                    self.workspace
                        .env
                        .say_also("Input that was meant for the end has been dropped");
                }
            }
            Input::Key(Key { name: KeyName::Escape, .. }) if self.is_wait_noticeable() => {
                self.runner.cancel(&mut self.workspace)
            }
            Input::Scroll(..) | Input::Divide(..) if self.runner.waiting_since().is_some() => {
                self.interpret(input)
            }
            _ => {
                self.queue.is_typed_ahead &= !self.queue.inputs.is_empty();
                self.queue.inputs.push_back(input);
            }
        }
    }

    fn is_wait_noticeable(&self) -> bool {
        self.runner.waiting_since().is_some_and(|since| since.elapsed() > NOTICEABLE)
    }

    /// Does all that can be done without waiting. Returns whether there was anything.
    pub fn run_pending(&mut self) -> bool {
        let started = Instant::now();
        let mut has_acted = false;
        self.queue.is_typed_ahead |= self.is_wait_noticeable() && self.overlay.is_none();
        loop {
            let has_news = self.runner.poll(&mut self.workspace, !self.queue.inputs.is_empty());
            self.keymap.follow(&self.workspace.env.settings);
            if let Some(Overlay::Picker(picker)) = &mut self.overlay {
                picker.follow(&self.workspace);
            }
            self.find_bar
                .iter_mut()
                .flat_map(|bar| &mut bar.folder)
                .for_each(|it| it.follow(&self.workspace));
            if self.workspace.has_quit || !(self.take_turn() || has_news) {
                self.follow_drag();
                return (self.mark_sum.follow(&self.workspace) | self.follow_end_preview())
                    || has_acted
                    || has_news;
            }
            has_acted = true;
            if started.elapsed() > TIME_SLICE {
                (self.workspace.env.jobs.wake)();
                self.follow_end_preview();
                self.follow_drag();
                return true;
            }
        }
    }

    fn follow_drag(&mut self) {
        self.end_gesture_if_overtaken();
        // Lines that have arrived may now lie under the pointer.
        if self.is_carrying_mark()
            && !self.runner.is_running()
            && let Some(gesture) = &mut self.gesture
        {
            gesture.refresh(&mut self.workspace);
        }
        let carry = self.gesture.as_ref().and_then(Gesture::carry);
        let pending = carry.and_then(|carry| carry.pending_drop());
        self.workspace.drop_pane = pending.map(|(pane, _)| pane);
        self.drop_preview.follow(&self.workspace, pending);
    }

    fn end_gesture_if_overtaken(&mut self) {
        self.gesture.take_if(|gesture| gesture.is_overtaken(&self.workspace));
    }

    /// Returns whether it has come or gone.
    fn follow_end_preview(&mut self) -> bool {
        let wanted = EndPreview::wanted_in(&self.workspace, &self.runner);
        let old = self.end_preview.as_ref().map(|it| it.pane);
        if wanted != old {
            self.end_preview = wanted.and_then(|pane| EndPreview::of(&self.workspace, pane));
        }
        self.end_preview.as_ref().map(|it| it.pane) != old
    }

    /// Whether a pane shows the end of its file, whose lines have no numbers yet.
    pub fn previews_end(&self, pane: PaneId) -> bool {
        self.end_preview.as_ref().is_some_and(|it| it.pane == pane)
    }

    /// Does the one thing that comes next. False if there is none that is ready.
    fn take_turn(&mut self) -> bool {
        let focused = self.workspace.panes.focused();
        self.history_panel.take_if(|panel| panel.pane != focused);
        self.end_gesture_if_overtaken();
        if let Some((pane, prompt)) = self.runner.prompt.take() {
            self.open(pane, prompt);
        } else if self.checked != Some(self.front().id()) && self.can_check_disk() {
            self.checked = Some(self.front().id());
            let all = &self.workspace.panes;
            let mut panes = all.shown();
            panes.retain(|&pane| all.of(all[pane].buffer) == Some(pane));
            self.runner.schedule(
                panes.into_iter().filter_map(|pane| check_if_stale(&mut self.workspace, pane)),
            );
        } else if let Some((pane, command)) = self.runner.next(&mut self.workspace) {
            self.make_way_for(&command);
            self.runner.run(&mut self.workspace, pane, command);
        } else if !self.runner.has_caught_up() {
            return false;
        } else if matches!(self.overlay, Some(Overlay::Picker(_)))
            && !self.runner.questions.is_empty()
        {
            // Else the user would type on, believing that their file had been saved.
            self.overlay = None;
        } else if self.overlay.is_some() || !self.tidy_up() {
            // A click means the text that is shown, which a journal may be about to replace.
            let is_early = |input: &Input| match input {
                Input::Pointer(Pointer::Press { place, .. }) => self
                    .workspace
                    .panes
                    .get(place.under.pane)
                    .is_some_and(|it| self.workspace.buffer(it.id).is_recovering()),
                _ => false,
            };
            if self.is_typing_in_many_rows() {
                self.queue.join_next_texts();
            }
            let input = self.queue.inputs.pop_front_if(|input| !is_early(input));
            return input.map(|input| self.interpret(input)).is_some();
        }
        true
    }

    /// Each key is then a pass over all the rows, and keys that have waited can share one.
    fn is_typing_in_many_rows(&self) -> bool {
        let view = || self.workspace.view(self.workspace.panes.focused());
        self.queue.inputs.len() > 1
            && self.is_text_focused()
            && (view().carets.is_some() || view().live_block().is_some())
    }

    fn can_check_disk(&self) -> bool {
        self.overlay.is_none()
            && self.history_panel.is_none()
            && !self.runner.is_running()
            && self.runner.questions.is_empty()
    }

    fn make_way_for(&mut self, command: &Command) {
        use Command::*;
        self.history_panel.take_if(|_| !CommandSpec::of(command).keeps_history_panel);
        match (command, &mut self.find_bar) {
            (
                Locate(_) | LocateForward(_) | LocateBackward(_) | LocateLineStart(_) | Change(_)
                | RepeatChange | ReplaceInResults(_),
                _,
            ) => self.find_bar = None,
            (FindNext(_) | ReplaceNext(_) | ReplaceAll(_) | RepeatLocate, Some(bar)) => {
                bar.stop_searching();
                self.workspace.searches.last = Some(bar.query(&self.workspace));
            }
            _ => {}
        }
        if let (FindNext(_) | ReplaceNext(_) | ReplaceAll(_) | SearchUnder(..), Some(bar)) =
            (command, &self.find_bar)
        {
            self.recalls.searches.add(bar.find.text());
            self.recalls.replacements.add(bar.replace.text());
        }
    }

    /// Does one of the things that come between two inputs. False if there is none.
    fn tidy_up(&mut self) -> bool {
        let is_saving =
            self.saving_as.is_some() && self.workspace.buffers.iter().any(Buffer::is_saving);
        if let Some(question) = self.runner.questions.pop_front() {
            self.queue.is_typed_ahead = true;
            self.ask(question);
        } else if let Some(pane) = self.queue.release() {
            self.runner.schedule([Command::Show.at(pane)]);
        } else if let Some((pane, path)) = self.saving_as.take_if(|_| !is_saving) {
            self.offer_save_as_again(pane, &path);
        } else if std::mem::take(&mut self.runner.has_saved) {
            self.checked = None;
        } else {
            let Some(Reply::Stay(actions)) =
                self.find_bar.as_mut().map(|bar| bar.follow(&self.workspace))
            else {
                return false;
            };
            self.runner.schedule(actions);
        }
        true
    }

    /// Whether all input has been acted on.
    pub fn has_caught_up(&self) -> bool {
        self.runner.has_caught_up() && self.queue.inputs.is_empty()
    }

    /// The text of the keys that have not had their turn.
    pub(super) fn waiting_text(&self) -> Vec<u8> {
        let mut text = self.runner.waiting_text();
        self.queue.add_waiting_text(&mut text);
        text
    }

    /// Upkeep that the window runs after it has painted, so that no keystroke waits for it.
    pub fn after_frame(&mut self) {
        self.workspace.after_frame(&self.waiting_text());
        if self.runner.has_caught_up() {
            session::keep_up(&mut self.workspace);
        }
        for pane in self.workspace.panes.shown() {
            let panel = self.history_panel.as_ref().filter(|panel| panel.pane == pane);
            let previewed = panel.map(|panel| (panel.view(), panel.viewport));
            let previewed = previewed.or_else(|| self.drop_preview.of(pane));
            decorations::request(&mut self.workspace, pane, previewed);
        }
    }

    /// The buffer of the pane that has the keyboard.
    pub fn front(&self) -> &Buffer {
        self.workspace.buffer(self.workspace.panes.focused())
    }

    /// What a pane shows: its document, the state of it that the history panel has selected, its end, or
    /// what dropping a block would make of it.
    pub fn shown(&self, pane: PaneId) -> (DocumentView<'_>, Viewport) {
        match (&self.history_panel, &self.end_preview) {
            (Some(panel), _) if panel.pane == pane => (panel.view(), panel.viewport),
            (_, Some(preview)) if preview.pane == pane => (preview.view(), preview.viewport),
            _ if let Some(preview) = self.drop_preview.of(pane) => preview,
            _ => (self.workspace.view(pane), self.workspace.panes[pane].viewport),
        }
    }

    pub fn is_text_focused(&self) -> bool {
        self.overlay.is_none()
            && self.history_panel.is_none()
            && self.find_bar.as_ref().is_none_or(|bar| bar.focus.is_none())
    }

    /// Where the mark that is being dragged would go, or the context menu would paste.
    pub fn landing(&self) -> Option<DropPlace> {
        let Some(Overlay::Menu(menu)) = &self.overlay else {
            return self.gesture.as_ref()?.carry()?.landing;
        };
        let Popup::Context(Some(cell)) = menu.anchor.popup()? else { return None };
        let placement = match menu
            .list
            .selected()
            .and_then(|row| menu.items[row].actions.last())
            .map(|it| &it.command)
        {
            Some(&Command::Paste(placement)) => placement,
            _ => Placement::AtCursor,
        };
        Some(DropPlace::of_paste(&self.workspace, cell, placement))
    }

    pub fn is_carrying_mark(&self) -> bool {
        self.gesture.as_ref().is_some_and(|gesture| gesture.carry().is_some())
    }

    pub fn is_completing(&self) -> bool {
        self.overlay.as_ref().and_then(Overlay::popup) == Some(Popup::Words)
    }

    pub fn title(&self) -> String {
        // A Hebrew name would else turn the whole title round.
        let name = self.front().name();
        let direction = if encoding_rs::mem::is_str_bidi(&name) { "\u{200e}" } else { "" };
        let folder = self.workspace.project.folder.as_ref().and_then(|it| it.file_name());
        let folder = folder.map(|name| format!(" - {}", name.display())).unwrap_or_default();
        format!(
            "{direction}{}{name}{folder} - remins",
            if self.front().is_modified() { "*" } else { "" }
        )
    }

    /// What is going on, and how far it is, for the progress bar.
    pub fn activity(&self) -> Option<(&'static str, f32)> {
        let saving = self.workspace.buffers.iter().filter(|buffer| buffer.is_saving());
        let in_background = [self.front()].into_iter().chain(saving).find_map(Buffer::activity);
        self.runner
            .activity()
            .or(in_background.map(|(label, progress)| (label, progress.fraction())))
    }

    /// The list that the wheel and the window's height act on.
    pub(super) fn front_list(&mut self) -> Option<&mut List> {
        match &mut self.overlay {
            Some(overlay) => overlay.list(),
            None => {
                let results = self.find_bar.as_mut().and_then(|bar| bar.folder.as_mut());
                self.history_panel
                    .as_mut()
                    .map(|panel| &mut panel.list)
                    .or(results.map(|it| &mut it.list))
            }
        }
    }

    /// Takes note of how much room the panes and the list in front have. True if that is news.
    pub fn fit(&mut self, sizes: impl Iterator<Item = (PaneId, Size)>, list_rows: usize) -> bool {
        let mut has_changed = self.front_list().is_some_and(|list| list.set_height(list_rows));
        for (pane, size) in sizes {
            if self.workspace.panes[pane].viewport.size != size {
                self.workspace.resize(pane, size);
                self.history_panel
                    .iter_mut()
                    .filter(|panel| panel.pane == pane)
                    .for_each(|panel| panel.resize(size));
                self.end_preview
                    .iter_mut()
                    .filter(|it| it.pane == pane)
                    .for_each(|it| it.resize(size));
                has_changed = true;
            }
        }
        self.follow_drag();
        has_changed
    }
}
