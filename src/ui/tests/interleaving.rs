//! Loads, saves, workers, questions, other programs and kills, in an order that a seed chooses.
//!
//! Every word that is typed or appended is unique. The one invariant is that each is on disk or can
//! be recovered, unless the user or the other program has thrown it away.
//! `FUZZ_SEEDS=1000 cargo test --lib interleaving` runs it for longer.

use super::folder::Folder;
use crate::commands::{Command, Files};
use crate::file::{Stamp, unsaved};
use crate::ui::{App, Input};
use crate::workspace::{Front, Workspace};
use fastrand::Rng;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

const FILES: [&str; 4] = ["small", "linked", "large", "new"];

thread_local! {
    /// On a worker: how it says that it has paused, and how it is told to go on.
    static TURNS: RefCell<Option<(SyncSender<()>, Receiver<()>)>> = const { RefCell::new(None) };
}

/// A thread that runs only when it is told to, and then only until it has one result to show.
struct Worker {
    unstarted: Option<Box<dyn FnOnce() + Send>>,
    turns: Option<(SyncSender<()>, Receiver<()>)>,
}

impl Worker {
    /// Returns whether it has more to do.
    fn take_turn(&mut self) -> bool {
        println!("worker");
        if let Some(job) = self.unstarted.take() {
            let (pause, paused) = sync_channel(0);
            let (go, may_go) = sync_channel(0);
            std::thread::spawn(move || {
                TURNS.set(Some((pause, may_go)));
                job();
            });
            self.turns = Some((go, paused));
        } else if let Some((go, _)) = &self.turns {
            go.send(()).ok();
        }
        self.turns.as_ref().is_some_and(|(_, paused)| paused.recv().is_ok())
    }
}

fn pause_if_worker() {
    TURNS
        .with_borrow(|turns| turns.as_ref().map(|(pause, may_go)| (pause.send(()), may_go.recv())));
}

/// A word is one Chinese character, so that no edit can split it.
fn words_in(text: &str) -> BTreeSet<char> {
    text.chars().filter(|character| !character.is_ascii()).collect()
}

struct World {
    random: Rng,
    folder: Folder,
    editor: App,
    workers: Rc<RefCell<Vec<Worker>>>,
    unused_words: std::ops::RangeFrom<char>,
    /// The words that must not be lost.
    owed: BTreeSet<char>,
    /// A command is waiting that may ask a question which letters answer.
    expects_question: bool,
    /// The user has agreed to overwrite this file, whatever it comes to hold.
    doomed: BTreeSet<String>,
}

impl World {
    fn start(folder: &Folder, workers: &Rc<RefCell<Vec<Worker>>>) -> App {
        let mut editor =
            App::new(Workspace::new(Front::Window, folder.state(), Arc::new(pause_if_worker)));
        let workers = workers.clone();
        editor.workspace.env.jobs.launch = Box::new(move |job| {
            workers.borrow_mut().push(Worker { unstarted: Some(job), turns: None });
            Ok(())
        });
        editor
    }

    fn word(&mut self) -> String {
        let word = self.unused_words.next().unwrap();
        self.owed.insert(word);
        word.into()
    }

    fn excuse(&mut self, text: &str) {
        self.owed = &self.owed - &words_in(text);
    }

    fn run_editor(&mut self) {
        while self.editor.run_pending() {
            println!("  in {}: {}", self.editor.front().name(), self.editor.said());
        }
        self.editor.after_frame();
        let is_rescued = |name: String| name.ends_with(".txt");
        while let Some(tab) = self
            .editor
            .workspace
            .buffers
            .iter()
            .find(|tab| is_rescued(tab.name()))
            .map(|tab| tab.id())
            .filter(|_| self.editor.runner.activity().is_none())
        {
            self.editor.workspace.close(tab);
        }
        if self.editor.is_idle() && self.editor.overlay.is_none() {
            self.expects_question = false;
            self.doomed.clear();
        }
    }

    fn run_worker(&mut self) {
        let mut workers = self.workers.borrow_mut();
        if let Some(index) = self.random.choice(0..workers.len())
            && !workers[index].take_turn()
        {
            workers.remove(index);
        }
    }

    fn finish_all(&mut self) {
        self.run_editor();
        while !self.workers.borrow().is_empty() {
            self.run_worker();
            self.run_editor();
        }
    }

    fn command(&mut self, line: &str) {
        println!("command {line}");
        self.editor.submit_line(line);
    }

    /// Answers at random, and excuses what the question says will go.
    fn answer(&mut self) {
        let Some(question) = self.editor.question() else {
            return self.editor.submit(Input::Key("Esc".parse().unwrap()));
        };
        let index = self.random.usize(..question.choices.len());
        let named = format!("{} {}", question.title, question.detail);
        let is_named = |name: &str| named.split_whitespace().any(|word| word == name);
        let thrown_away: String = match question.choices[index].0 {
            "Discard" | "Discard all" | "Reload" => {
                let tabs = self.editor.workspace.buffers.iter().filter(|tab| is_named(&tab.name()));
                tabs.map(|tab| tab.document.text().to_string()).collect()
            }
            "Overwrite" => {
                self.doomed
                    .extend(FILES.into_iter().filter(|name| is_named(name)).map(String::from));
                self.doomed.iter().map(|name| self.folder.read(name)).collect()
            }
            _ => String::new(),
        };
        println!("{}: {}", question.title, question.choices[index].0);
        self.excuse(&thrown_away);
        self.editor.choose(index);
        self.expects_question = true;
    }

    fn use_editor(&mut self, file: &str) {
        let path = self.folder.path(file);
        match self.random.u8(..20) {
            _ if self.editor.overlay.is_some() && self.editor.has_caught_up() => self.answer(),
            0 => {
                println!("drop {file}");
                self.editor.submit(Input::Command(Command::Edit(Files::Exactly(vec![path]))))
            }
            _ if self.editor.overlay.is_some() || self.expects_question => {}
            1..=9 => {
                let word = self.word();
                println!("type {word}");
                self.editor.submit(Input::Text(word));
            }
            10..=12 => {
                self.command("save");
                self.expects_question =
                    self.editor.workspace.buffers.iter().any(|tab| tab.disk.path.is_none());
            }
            13 | 14 => self.command(&format!("edit {}", path.display())),
            15 => self.editor.submit_filter("cat"),
            16 => self.editor.submit(Input::GainedFocus),
            17 | 18 => {
                let line = self.random.choice(["close", "close", "exit", "save-all"]).unwrap();
                self.command(line);
                self.expects_question = true;
            }
            _ if self.editor.is_idle() => {
                let before = words_in(&self.editor.content());
                self.command("undo");
                self.run_editor();
                self.owed = &self.owed - &(&before - &words_in(&self.editor.content()));
                self.command("top");
            }
            _ => {}
        }
    }

    fn change_from_outside(&mut self, file: &str) {
        if self.doomed.contains(file) {
            return;
        }
        let old = self.folder.read(file);
        let word = self.word();
        let change = self.random.u8(..4);
        println!(
            "outside: {} {file} {word}",
            ["rewrite", "delete", "append", "append"][usize::from(change)]
        );
        match change {
            0 => {
                self.excuse(&old);
                self.folder.write(file, &format!("{word}\n"));
            }
            1 => {
                self.excuse(&(old + &word));
                std::fs::remove_file(self.folder.path(file)).ok();
            }
            _ => self.folder.append(file, &format!("{word}\n")),
        }
    }

    /// Ends the editor, checks the invariant, and starts another.
    fn restart(&mut self) {
        println!("restart");
        self.run_editor();
        let is_in_step = |path: &std::path::PathBuf, stamp| {
            Stamp::of(path) == stamp && unsaved::list_of(&self.folder.state(), path).is_empty()
        };
        let tab = self.editor.front();
        let must_return = tab.disk.path.clone().filter(|path| {
            tab.is_modified() && self.editor.is_idle() && is_in_step(path, tab.disk.known.stamp)
        });
        let seen = self.editor.content();

        let ended = std::mem::replace(&mut self.editor, Self::start(&self.folder, &self.workers));
        self.workers.take();
        if ended.workspace.has_quit {
            ended.leave()
        } else {
            self.folder.kill(ended)
        }
        let reachable =
            FILES.map(|name| self.folder.read(name)).concat() + &self.folder.passages().concat();
        std::fs::remove_dir_all(self.folder.path("state/rescued")).ok();
        assert_eq!(&self.owed - &words_in(&reachable), BTreeSet::new(), "these words are lost");
        if let Some(path) = must_return {
            self.editor.open_file(&path);
            self.finish_all();
            assert!(self.editor.content() == seen, "{path:?} did not come back as it was");
            self.command("top");
        }
        self.expects_question = false;
    }
}

#[test]
fn whatever_the_order_of_events_no_word_is_lost() {
    let number = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let large = "0123456789abcde\n".repeat(70_000);
    for seed in number("FUZZ_FIRST", 0)..number("FUZZ_SEEDS", 30) {
        println!("seed {seed}");
        let folder = Folder::with(&[("small", "text\n"), ("linked", "text\n"), ("large", &large)]);
        std::fs::hard_link(folder.path("linked"), folder.path("twin")).unwrap();
        let workers = Rc::default();
        let mut world = World {
            random: Rng::with_seed(seed),
            editor: World::start(&folder, &workers),
            folder,
            workers,
            unused_words: '一'..,
            owed: BTreeSet::new(),
            expects_question: false,
            doomed: BTreeSet::new(),
        };
        for _ in 0..400 {
            let file = world.random.choice(FILES).unwrap();
            match world.random.u8(..100) {
                _ if world.editor.workspace.has_quit => world.restart(),
                0..40 => world.use_editor(file),
                40..70 => world.run_editor(),
                70..94 => world.run_worker(),
                94..98 => world.change_from_outside(file),
                _ => world.restart(),
            }
        }
        world.restart();
    }
}
