//! A journal that is late, or damaged.

use super::folder::{Folder, wait_until};
use crate::file::journal::{JournalSlot, Limits};
use crate::file::unsaved;
use crate::ui::App;
use bstr::ByteSlice;
use std::fs;
use std::time::Duration;

/// The passages of the journals that stand in for a late one, as a kill would leave them.
fn stopgaps(folder: &Folder) -> Vec<String> {
    let slots = JournalSlot::all(&folder.state()).into_iter().filter(JournalSlot::is_typeahead);
    let passages =
        |slot: JournalSlot| fs::read_to_string(slot.rescue(&slot.unsaved_work().ok()??).ok()?).ok();
    slots.filter_map(passages).collect()
}

#[track_caller]
fn until(app: &mut App, is_so: impl Fn(&App) -> bool) {
    wait_until(|| {
        app.after_frame();
        is_so(app)
    });
}

#[test]
fn what_is_typed_behind_a_slow_step_is_kept_at_once_with_the_steps_name() {
    let folder = Folder::with(&[("a.csv", "a,b\n1,2\n")]);
    let mut app = folder.open("a.csv");
    app.write("x");
    until(&mut app, |app| !app.front().journal.has_backlog());
    let stall = app.workspace.buffers[0].journal.stall();
    app.command("move-column 1 2").command("bot").write("worx").press("Backspace").write("d two");
    until(&mut app, |_| stopgaps(&folder) == ["[move column]\nword two"]);
    assert!(app.workspace.is_journal_late());

    drop(stall);
    until(&mut app, |app| !app.workspace.is_journal_late());
    folder.kill(app);
    assert_eq!(folder.open("a.csv").texts(), ["b,xa\n2,1\nword two\n"]);
}

#[test]
fn a_journal_with_a_damaged_middle_is_copied_before_it_is_cut() {
    for damaged_word in ["a.txt", "second"] {
        let folder = Folder::with(&[("a.txt", "\n")]);
        let mut app = folder.open("a.txt");
        for words in ["echo first", "echo second", "echo third"] {
            app.command("select-all").command(&format!("!{words}"));
        }
        folder.kill(app);
        let journal = fs::read_dir(folder.path("state/journals")).unwrap().next().unwrap().unwrap();
        let mut bytes = fs::read(journal.path()).unwrap();
        let place = bytes.find(damaged_word).unwrap();
        bytes[place] ^= 1;
        fs::write(journal.path(), &bytes).unwrap();
        unsaved::sweep(&folder.state(), Limits { bytes: 1 << 20, age: Duration::from_secs(3600) });

        let mut app = folder.open("a.txt");
        let copy = app.said().split_once("A copy of it is in ").expect(damaged_word).1.to_owned();
        app.command("save");
        assert_eq!(fs::read(copy).unwrap(), bytes);
    }
}
