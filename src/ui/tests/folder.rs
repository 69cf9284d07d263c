//! A folder of files and a state folder, in which editors are started and killed.

use crate::commands::Question;
use crate::file::journal::JournalSlot;
use crate::file::{StateFolder, unsaved};
use crate::ui::{App, Overlay, live};
use crate::workspace::Opening;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

pub struct Folder {
    pub root: PathBuf,
    _removal: Option<tempfile::TempDir>,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let made = tempfile::tempdir().unwrap();
        let folder = Self { root: made.path().into(), _removal: Some(made) };
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn at(root: PathBuf) -> Self {
        Self { root, _removal: None }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    pub fn state(&self) -> StateFolder {
        StateFolder::at(self.path("state"))
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn append(&self, name: &str, text: &str) {
        let mut file = fs::File::options().append(true).create(true).open(self.path(name)).unwrap();
        file.write_all(text.as_bytes()).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap_or_default()).into()
    }

    /// All the bytes in the state folder.
    pub fn kept(&self) -> bstr::BString {
        fn bytes_in(path: &Path) -> Vec<u8> {
            match path.read_dir() {
                Ok(entries) => entries.flat_map(|entry| bytes_in(&entry.unwrap().path())).collect(),
                Err(_) => fs::read(path).unwrap_or_default(),
            }
        }
        bytes_in(&self.path("state")).into()
    }

    /// The text that each piece of unsaved work gives, with no file to replay it on.
    pub fn passages(&self) -> Vec<String> {
        let passages = |work: &unsaved::Work| fs::read_to_string(work.rescue().unwrap()).unwrap();
        unsaved::list(&self.state()).iter().map(passages).collect()
    }

    pub fn start(&self) -> App {
        App::with_state(self.state())
    }

    pub fn open(&self, name: &str) -> App {
        let mut editor = self.start();
        editor.open_file(&self.path(name));
        editor.settle();
        editor
    }

    /// Ends the only editor as a kill would, a second after its last frame.
    pub fn kill(&self, mut editor: App) {
        editor.after_frame();
        editor.workspace.confirm_journals().iter().for_each(drop);
        editor.after_frame();
        editor.workspace.env.jobs.finish_lasting();
        drop(editor);
        wait_until(|| !JournalSlot::all(&self.state()).iter().any(JournalSlot::is_claimed));
    }
}

/// The limit is there only to end a test that has failed.
#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let started = std::time::Instant::now();
    while !condition() {
        assert!(started.elapsed().as_secs() < 60, "gave up waiting");
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
}

impl App {
    pub fn question(&self) -> Option<&Question> {
        match &self.overlay {
            Some(Overlay::Dialog(dialog)) => Some(&dialog.question),
            _ => None,
        }
    }

    #[track_caller]
    pub fn answer_with(&mut self, label: &str) -> &mut Self {
        let choices = &self.question().expect("a question").choices;
        let index = choices.iter().position(|(known, _)| *known == label).expect(label);
        self.choose(index);
        self.settle()
    }

    pub fn choose(&mut self, index: usize) {
        let reply = self.overlay.as_mut().unwrap().choose(Some(index));
        self.heed_overlay(reply);
    }

    pub fn open_file(&mut self, path: &Path) {
        self.workspace.open(path, Opening::default()).unwrap();
    }

    /// Ends as it does when the window fails. Returns what it says.
    pub fn fail(self) -> String {
        live(self, |_| Err("Stopped".into())).unwrap_err().to_string()
    }

    pub fn leave(self) {
        live(self, |_| Ok(())).unwrap();
    }

    pub fn texts(&self) -> Vec<String> {
        self.workspace.buffers.iter().map(|buffer| buffer.document.text().to_string()).collect()
    }
}
