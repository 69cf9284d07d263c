//! What is left when a front end ends badly.

use crate::editor::{Editor, Front, Input};
use std::process::Command;

const IS_CHILD: &str = "REMINS_TEST_CHILD";

fn editor() -> Editor {
    let thread = std::thread::current();
    Editor::new(Front::Window, move || thread.unpark())
}

/// It runs itself again, in order to have a state folder of its own.
#[test]
fn a_panic_loses_nothing() {
    if std::env::var_os(IS_CHILD).is_none() {
        let (state, name) =
            (tempfile::tempdir().unwrap(), std::thread::current().name().unwrap().to_owned());
        let mut child = Command::new(std::env::current_exe().unwrap());
        let outcome = child
            .args(["--exact", &name])
            .env(IS_CHILD, "1")
            .env("XDG_STATE_HOME", state.path())
            .output()
            .unwrap();
        let report = String::from_utf8_lossy(&outcome.stdout);
        return assert!(report.contains("1 passed"), "{report}");
    }
    let ended = editor().live(|editor| {
        editor.write("typed");
        editor.submit(Input::Text(" and queued".into()));
        panic!("a fault in the front end");
    });
    assert!(ended.unwrap_err().to_string().contains("Unsaved work will be back"));
    let mut next = editor();
    next.recover_unnamed().unwrap();
    assert_eq!(next.settle().content(), "typed and queued\n");
    assert!(next.said().starts_with("Recovered"));
}
