//! Opening files. The first screen is there at once, and the rest arrives while the user works.

use crate::base::{Error, Progress, Result};
use crate::document::{Document, DocumentId};
use crate::editor::{Buffer, Editor, Front, conventions};
use crate::file::journal::Slot;
use crate::file::{Head, OnDisk, Source, Stamp, paths, places};
use crate::text::{Format, LineList, Position};
use std::path::Path;

impl Editor {
    /// Opens a file, or shows it if it is open already. A missing file opens empty.
    pub fn open(&mut self, path: &Path, read_only: bool, cursor: Option<Position>) -> Result {
        self.open_with(path, read_only, cursor, None)
    }

    /// The same, trying only the `journal` given, if one is.
    pub(super) fn open_with(
        &mut self,
        path: &Path,
        read_only: bool,
        cursor: Option<Position>,
        journal: Option<Slot>,
    ) -> Result {
        if let Some(index) = self.buffer_of(path) {
            self.activate(index);
            self.buffer_mut().wanted_cursor = cursor;
            self.place_wanted_cursor(index);
            return Ok(());
        }
        let explain = |error: Error| error.during(format!("Cannot open {}", path.display()));
        let damage = self.damage_of(path).map_err(explain)?;
        let mut source =
            Source::open(damage.as_ref().map_or(path, |copy| &copy.path)).map_err(explain)?;
        let head = source
            .as_mut()
            .map(|source| source.read_head(None, &Progress::default()))
            .transpose()
            .map_err(explain)?;

        let mut buffer = Buffer::empty(&self.settings);
        let text = head.as_ref().map(|head| head.text.clone()).unwrap_or_default();
        let mut conventions = Ok(None);
        if self.front == Front::Window {
            conventions::imitate(&text, &mut buffer.settings);
            conventions = conventions::adopt(path, &mut buffer.settings);
        }
        let delimiter = conventions.clone().unwrap_or_default();
        let Head { text, format, guessed } =
            head.unwrap_or(Head { text, format: buffer.settings.format, guessed: false });
        buffer.document = Document::new(text.clone(), format);
        buffer.document.style.delimiter = delimiter.unwrap_or(buffer.document.style.delimiter);
        buffer.disk = OnDisk {
            stamp: if damage.is_some() {
                Stamp::of(path)
            } else {
                source.as_ref().and_then(|source| source.stamp)
            },
            text,
            format,
            guessed,
        };
        buffer.settings.read_only |= read_only;
        buffer.wanted_cursor = cursor.or_else(|| {
            (self.front == Front::Window).then(|| places::cursor_in(&self.state, path))?
        });
        buffer.path = Some(path.to_owned());
        buffer.damage = damage;
        buffer.inspect_file();
        let index = self.add(buffer);

        if source.is_none() {
            self.say("New file");
        } else if guessed {
            self.say(format!("The encoding is a guess: {format}. `reload ENCODING` corrects it"));
        }
        conventions.map(drop).unwrap_or_else(|error| self.warn(&error));
        self.offer_to_mend(index);
        if let Some(source) = source.filter(|source| !source.is_exhausted()) {
            self.load(index, source, false);
        }
        match journal {
            Some(slot) => self.begin_recovery(index, vec![slot]),
            None => self.review_journal(index),
        }
        if !self.buffers[index].is_recovering {
            self.place_wanted_cursor(index);
        }
        Ok(())
    }

    pub fn open_standard_input(&mut self, read_only: bool, cursor: Option<Position>) -> Result {
        let source =
            Source::standard_input().map_err(|error| error.during("Cannot read standard input"))?;
        let mut buffer = Buffer {
            label: "Standard input",
            wanted_cursor: cursor,
            ..Buffer::empty(&self.settings)
        };
        buffer.settings.read_only |= read_only;
        let index = self.add(buffer);
        self.load(index, source, true);
        Ok(())
    }

    /// Opens text that is on no disk.
    pub(in crate::editor) fn open_unnamed(
        &mut self,
        label: &'static str,
        text: LineList,
        read_only: bool,
    ) {
        let mut buffer = Buffer { label, ..Buffer::empty(&self.settings) };
        buffer.document = Document::new(text, buffer.settings.format);
        buffer.settings.read_only = read_only;
        self.insert_buffer(buffer);
    }

    pub(in crate::editor) fn buffer_of(&self, path: &Path) -> Option<usize> {
        let (stamp, name) = (Stamp::of(path), path.file_name());
        self.buffers.iter().position(|buffer| {
            let Some(open) = &buffer.path else { return false };
            let may_be_same = open.file_name() == name
                || buffer
                    .disk
                    .stamp
                    .zip(stamp)
                    .is_some_and(|(ours, theirs)| ours.is_same_file(theirs));
            may_be_same && paths::canonical(open) == paths::canonical(path)
        })
    }

    /// Shows a new buffer, in the place of an untouched empty one if that is all there is.
    pub(super) fn add(&mut self, buffer: Buffer) -> usize {
        let replaces = self.buffers.len() == 1 && self.buffer().is_pristine();
        self.insert_buffer(buffer);
        if replaces {
            let thread = self.buffers.remove(0).end_journal(false);
            self.farewells.extend(thread);
            self.active = 0;
        }
        self.active
    }

    fn insert_buffer(&mut self, mut buffer: Buffer) {
        buffer.apply_settings(&self.settings);
        self.buffers.push(buffer);
        self.activate(self.buffers.len() - 1);
    }

    fn load(&mut self, index: usize, mut source: Source, needs_head: bool) {
        let (id, progress, mailbox) =
            (self.buffers[index].document.id, Progress::default(), self.mailbox());
        self.buffers[index].loading = Some(progress.clone());
        self.place_wanted_cursor(index);
        let read = move || {
            if needs_head {
                let Head { text, format, guessed } = source.read_head(None, &progress)?;
                mailbox.post(move |editor| editor.receive_text(id, &text, Some((format, guessed))));
            }
            source.read_rest(&progress, |text| {
                mailbox.post(move |editor| editor.receive_text(id, &text, None))
            })
        };
        let finish = move |editor: &mut Self, outcome: Result| editor.loading_ended(id, outcome);
        // By mail, so that the readers do not take the processors before the first frame is out.
        self.mailbox().post(move |editor| {
            editor.in_background(read, finish).unwrap_or_else(|error| finish(editor, Err(error)));
        });
    }

    fn receive_text(&mut self, id: DocumentId, text: &LineList, format: Option<(Format, bool)>) {
        let Some(index) = self.index_of(id) else { return };
        let buffer = &mut self.buffers[index];
        if let Some((format, guessed)) = format {
            (buffer.disk.format, buffer.disk.guessed) = (format, guessed);
            buffer.document.assume_format(format);
        }
        buffer.flush_journal();
        buffer.document.extend_origin(text);
        buffer.journalling.journal.iter_mut().for_each(|journal| journal.extend(text.clone()));
        if buffer.path.is_some() {
            buffer.disk.text.append(text);
        }
        self.place_wanted_cursor(index);
        self.refresh_find_bar();
    }

    fn loading_ended(&mut self, id: DocumentId, outcome: Result) {
        let Some(index) = self.index_of(id) else { return };
        let buffer = &mut self.buffers[index];
        if let Err(error) = outcome {
            buffer.conflict = Some("was only partly read");
            let error = error.during(format!("{} was only partly read", buffer.name()));
            // Earlier journals were written for the whole text, and must not be judged by a part.
            buffer.journalling.earlier.clear();
            self.abort(&error);
        }
        let buffer = &mut self.buffers[index];
        if buffer.is_recovering {
            return self.recover(index);
        }
        buffer.loading = None;
        buffer.flush_journal();
        if buffer.journalling.journal.as_ref().is_some_and(|journal| journal.has_baseline()) {
            buffer.write_baseline();
        }
        self.place_wanted_cursor(index);
    }

    pub(super) fn place_wanted_cursor(&mut self, index: usize) {
        let Buffer { document, viewport, wanted_cursor, loading, .. } = &mut self.buffers[index];
        if let Some(position) = wanted_cursor.take_if(|position| {
            loading.is_none() || position.line + viewport.size.rows < document.end_row()
        }) {
            document.jump(document.snapped(position));
            viewport.reveal(document, document.cursor());
        }
    }
}
