//! The end of a run, whether the user asked for it or the display or the editor has failed.

use super::app::App;
use crate::base::{Error, Result};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

/// How long unfinished work may hold up an exit that the user did not ask for: in all, and for
/// one command.
const LAST_WORK: Duration = Duration::from_secs(20);
const LAST_TASK: Duration = Duration::from_secs(2);

/// Lends the editor to a window for its whole life. However that ends, even in a panic, the keys
/// that were taken are carried out, and what is unsaved stays in the journals.
pub fn live(mut app: App, window: impl FnOnce(&mut App) -> Result) -> Result {
    let ended = catch_unwind(AssertUnwindSafe(|| window(&mut app)));
    app.workspace.flush_journals(&app.waiting_text());
    catch_unwind(AssertUnwindSafe(|| finish_work(&mut app))).ok();
    app.workspace.flush_journals(&app.waiting_text());
    let (is_any_kept, losses) = app.workspace.shut_down();
    // Freeing a large tree takes longer than leaving does.
    std::mem::forget(app.workspace.buffers);
    let failure = ended.unwrap_or(Err("An internal error ended the editor".into())).err();
    if failure.is_none() && losses.is_empty() {
        return Ok(());
    }
    let whose = if losses.is_empty() { "Unsaved" } else { "Other unsaved" };
    let comfort = is_any_kept
        .then(|| format!("{whose} work will be back when its file is opened, or by `recover`"));
    let sentences = failure.iter().chain(&losses).map(Error::to_string).chain(comfort);
    Err(Error::Failed(sentences.collect::<Vec<_>>().join(". ")))
}

fn finish_work(app: &mut App) {
    app.workspace.stop_reading_input();
    let started = Instant::now();
    let is_busy = |app: &App| {
        !app.has_caught_up() || app.workspace.buffers.iter().any(|buffer| buffer.is_saving())
    };
    while !app.workspace.has_quit && is_busy(app) && started.elapsed() < LAST_WORK {
        app.runner.abandon_paste(&mut app.workspace);
        if app.runner.waiting_since().is_some_and(|since| since.elapsed() > LAST_TASK) {
            app.runner.cancel_task();
        }
        if !app.run_pending() {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}
