//! A folder of files and a state folder, in which editors are started and killed.

use crate::editor::{Editor, Front, Overlay, Question};
use crate::file::journal::Slot;
use crate::file::{StateFolder, unsaved};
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

    pub fn start(&self) -> Editor {
        let thread = std::thread::current();
        Editor::new(Front::Window, self.state(), move || thread.unpark())
    }

    pub fn open(&self, name: &str) -> Editor {
        let mut editor = self.start();
        editor.open(&self.path(name), false, None).unwrap();
        editor.settle();
        editor
    }

    /// Ends the only editor as a kill would, a second after its last frame.
    pub fn kill(&self, mut editor: Editor) {
        editor.after_frame();
        editor.confirm_journals().iter().for_each(drop);
        editor.farewells.drain(..).for_each(|thread| drop(thread.join()));
        drop(editor);
        wait_until(|| !Slot::all(&self.state()).iter().any(Slot::is_claimed));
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

impl Editor {
    pub fn question(&self) -> Option<&Question> {
        match &self.overlay {
            Some(Overlay::Question(question)) => Some(question),
            _ => None,
        }
    }

    #[track_caller]
    pub fn answer_with(&mut self, label: &str) -> &mut Self {
        let choices = &self.question().expect("a question").choices;
        let index = choices.iter().position(|(known, _)| *known == label).expect(label);
        self.choose(Some(index)).unwrap();
        self.settle()
    }

    pub fn leave(self) {
        self.live(|_| Ok(())).unwrap();
    }

    pub fn texts(&self) -> Vec<String> {
        self.buffers.iter().map(|buffer| buffer.document.text().to_string()).collect()
    }
}
