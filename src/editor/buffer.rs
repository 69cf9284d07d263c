//! One open file: its document, and how that stands to the disk and the window.

use super::Editor;
use super::files::Journalling;
use super::settings::{FileSettings, KeyStyle, Settings};
use super::syntax::Colours;
use super::viewport::Viewport;
use crate::base::Progress;
use crate::document::{Document, DocumentId};
use crate::file::{OnDisk, RecoveryCopy, is_private, is_write_protected};
use crate::text::{Format, LineList, Position, Tabs};
use std::path::PathBuf;

pub struct Buffer {
    pub document: Document,
    pub path: Option<PathBuf>,
    /// What a file without a path is called.
    pub(super) label: &'static str,
    pub disk: OnDisk,
    pub settings: FileSettings,
    pub viewport: Viewport,
    pub colours: Colours,
    pub is_write_protected: bool,
    /// Why saving to its own path would destroy something that the user has not seen.
    pub(super) conflict: Option<&'static str>,
    /// Runs until all the text is there and the journal has been consulted.
    pub loading: Option<Progress>,
    /// The journal may yet replace the history, so nothing may be done to the document.
    pub(super) is_recovering: bool,
    /// Where the cursor goes once that line has been loaded.
    pub(super) wanted_cursor: Option<Position>,
    pub saving: Option<Progress>,
    /// The file on disk is torn, and its text has been read from this copy.
    pub damage: Option<RecoveryCopy>,
    /// It was there once, and has been deleted since.
    pub is_deleted: bool,
    pub(super) journalling: Journalling,
    /// The file's mode or place makes it look like a secret.
    pub(super) looks_private: bool,
    /// `forget` was used, so the file is not to be listed as recent.
    pub(super) is_forgotten: bool,
    /// The encoding that the user named, which later reloads keep to.
    pub(super) chosen_encoding: Option<&'static encoding_rs::Encoding>,
}

impl Buffer {
    pub(super) fn empty(settings: &Settings) -> Self {
        let mut buffer = Self {
            document: Document::new(LineList::new(), Format::default()),
            path: None,
            label: "Untitled",
            disk: OnDisk::default(),
            settings: settings.file.clone(),
            viewport: Viewport::default(),
            colours: Colours::default(),
            is_write_protected: false,
            conflict: None,
            loading: None,
            is_recovering: false,
            wanted_cursor: None,
            saving: None,
            damage: None,
            is_deleted: false,
            journalling: Journalling::new(settings.journal_limits()),
            looks_private: false,
            is_forgotten: false,
            chosen_encoding: None,
        };
        buffer.apply_settings(settings);
        buffer
    }

    pub fn name(&self) -> String {
        let name = self.path.as_ref().map(|path| path.file_name().unwrap_or(path.as_os_str()));
        name.map_or(self.label.into(), |name| name.to_string_lossy().into_owned())
    }

    pub fn is_modified(&self) -> bool {
        self.document.history.is_modified()
    }

    pub(super) fn is_private(&self) -> bool {
        self.settings.private.unwrap_or(self.looks_private)
    }

    /// Takes note of the file's mode. A secret that has been deleted is still one.
    pub(super) fn inspect_file(&mut self) {
        if let Some(path) = &self.path {
            self.looks_private = is_private(path) || (self.looks_private && !path.exists());
            self.is_write_protected = is_write_protected(path);
        }
    }

    /// Where the file's whole text is read from.
    pub(super) fn source(&self) -> Option<PathBuf> {
        self.damage.as_ref().map(|copy| copy.path.clone()).or(self.path.clone())
    }

    /// An empty unnamed file that nobody has touched, which the next file opened replaces.
    pub fn is_pristine(&self) -> bool {
        self.path.is_none()
            && self.loading.is_none()
            && self.document.revision() == 0
            && self.document.text().is_empty()
    }

    pub(super) fn apply_settings(&mut self, settings: &Settings) {
        let document = &mut self.document;
        if document.style.tabs.interval() != self.settings.tab_width {
            document.set_tabs(Tabs::every(self.settings.tab_width));
        }
        document.style.indent_spaces = self.settings.indent_spaces;
        document.style.free_cursor = settings.keys == KeyStyle::Classic;
        document.style.brief_pasted_mark = settings.is_window && settings.keys != KeyStyle::Classic;
        document.read_only = self.settings.read_only;
        document.history.set_grouping(settings.undo_group);
        document.history.set_limit(if self.settings.undo { settings.undo_limit } else { Some(0) });
        self.journalling.limits = settings.journal_limits();
        self.viewport.set_wrap(self.settings.wrap);
    }
}

impl Editor {
    /// Mail names its file this way, because the file may have moved or closed meanwhile.
    pub(super) fn index_of(&self, id: DocumentId) -> Option<usize> {
        self.buffers.iter().position(|buffer| buffer.document.id == id)
    }

    /// The file that has the editor's one mark.
    pub(super) fn mark_owner(&self) -> Option<usize> {
        self.document()
            .mark
            .map(|_| self.active)
            .or_else(|| self.buffers.iter().position(|buffer| buffer.document.mark.is_some()))
    }

    pub(super) fn drop_other_marks(&mut self) {
        let others = self.buffers.iter_mut().enumerate().filter(|(index, _)| *index != self.active);
        others.for_each(|(_, buffer)| buffer.document.mark = None);
    }

    pub fn activate(&mut self, index: usize) {
        self.close_history_panel();
        self.document_mut().commit();
        let size = self.buffer().viewport.size;
        self.active = index.min(self.buffers.len() - 1);
        self.buffer_mut().viewport.size = size;
        self.gesture = None;
        self.notice_disk_change();
    }
}
