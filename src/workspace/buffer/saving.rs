//! Saving a buffer: a snapshot is written on a worker while the user types on.

use super::disk::CHANGED_ELSEWHERE;
use super::{Buffer, BufferEvent, BufferState, Saving, following};
use crate::base::{Error, Progress};
use crate::file::{OnDisk, RecoveryCopy, Save, Saved, Stamp, Unwritable, unsaved};
use crate::workspace::environment::Environment;
use crate::workspace::settings::{FileSettings, conventions};
use std::path::{Path, PathBuf};

/// The buffer's settings as they will be once it is called `path`.
pub fn settings_at(buffer: &Buffer, path: &Path, env: &Environment) -> FileSettings {
    let mut settings = buffer.settings.clone();
    if env.is_window() && buffer.disk.path.as_deref() != Some(path) {
        conventions::follow(buffer.disk.path.as_deref(), path, &env.settings.file, &mut settings);
    }
    settings
}

/// Unless it `insists`, the save writes nothing if the file is not as expected.
pub fn begin(
    buffer: &mut Buffer,
    path: PathBuf,
    is_new_path: bool,
    insists: bool,
    env: &Environment,
) {
    let is_in_use = buffer.is_followed() && !is_new_path && !insists;
    let Buffer { document, disk, journal, .. } = buffer;
    let followed = if is_in_use { disk.last_seen() } else { None };
    disk.inspect();
    document.history.end_step();
    journal.flush(document, disk);
    let expected = match is_new_path {
        _ if insists => None,
        true => env.is_window().then(OnDisk::default),
        false => Some(disk.known.clone()),
    };
    // A script that installs a file from `mktemp` must not change who may read that file.
    let makes_private = is_new_path && disk.is_private() && (env.is_window() || !path.exists());
    let text = document.text().clone();
    let format = document.format();
    let state = env.state.clone();
    let save = Save { path, text, format, expected, makes_private, followed, state };
    let known = disk.known.clone();
    let staged = (!is_new_path).then(|| journal.stage(document, disk)).flatten();
    let running = save.clone();
    let sets_aside = is_new_path && env.is_window();
    let job = env.jobs.start(move |progress: &Progress| {
        staged.map(|ready| ready.recv());
        let saved = match running.run(progress) {
            // A try that was taken back has still changed the file's times.
            Err(error) if !is_new_path && running.is_intact(&known) => Saved::Failed(error),
            outcome => outcome?,
        };
        if sets_aside && matches!(saved, Saved::Written(_)) {
            unsaved::set_aside(&running.state, &running.path);
        }
        Ok(saved)
    });
    let step = document.history.current();
    buffer.state = BufferState::Saving(Saving { job, save, step, is_new_path }.into());
}

/// Ends as a save does that has found `unwritable`.
pub fn refuse(buffer: &mut Buffer, path: PathBuf, unwritable: Unwritable) {
    buffer.events.push(BufferEvent::Unwritable(path, unwritable));
}

/// Returns whether the save has ended.
pub(in crate::workspace) fn poll(buffer: &mut Buffer, env: &mut Environment) -> bool {
    let BufferState::Saving(saving) = &buffer.state else { return false };
    let Some(outcome) = saving.job.finished() else { return false };
    let BufferState::Saving(saving) = std::mem::replace(&mut buffer.state, BufferState::Ready)
    else {
        return false;
    };
    if let Some(journal) = buffer.journal.journal.as_mut()
        && !saving.is_new_path
    {
        journal.finish_stage(matches!(outcome, Ok(Saved::Written(_))));
    }
    let path = saving.save.path.clone();
    if let Some((remark, about)) = &buffer.remark_on_saving
        && about.has_same_bytes(&saving.save.text)
    {
        buffer.events.push(BufferEvent::Remark(remark));
    }
    let event = match outcome {
        Ok(Saved::Written(stamp)) => {
            buffer.remark_on_saving = None;
            mark_written(buffer, *saving, stamp, env)
        }
        Ok(Saved::ChangedElsewhere(_)) if saving.is_new_path => {
            BufferEvent::NotSaved(path, "already exists")
        }
        Ok(Saved::ChangedElsewhere(known)) => {
            match buffer.diverge(known, Some(CHANGED_ELSEWHERE)) {
                true => BufferEvent::NotSaved(path, CHANGED_ELSEWHERE),
                false => BufferEvent::SaveAgain,
            }
        }
        Ok(Saved::Unwritable(unwritable)) => BufferEvent::Unwritable(path, unwritable),
        Ok(Saved::Failed(error)) => failure(error, &path),
        Err(error) => {
            doubt_file(buffer, &saving, env);
            failure(error, &path)
        }
    };
    buffer.events.push(event);
    true
}

fn mark_written(
    buffer: &mut Buffer,
    Saving { save, step, is_new_path, .. }: Saving,
    stamp: Stamp,
    env: &mut Environment,
) -> BufferEvent {
    log::debug!("saved {} bytes", stamp.len);
    let was_unnamed = buffer.disk.path.is_none();
    buffer.settings = settings_at(buffer, &save.path, env);
    let Buffer { document, disk, journal, .. } = buffer;
    let old_journal = is_new_path.then(|| journal.take(document, disk)).flatten();
    document.history.set_saved(Some(step));
    if save.format != disk.known.format {
        disk.chosen_encoding = Some(save.format.encoding);
    }
    disk.agree(OnDisk { stamp: Some(stamp), text: save.text, format: save.format, ..disk.known });
    (disk.path, disk.damage, journal.has_public_history) = (Some(save.path), None, false);
    disk.inspect();
    if disk.is_private() {
        journal.rebase(document, disk);
        if let Some(path) = &disk.path {
            unsaved::forget_history(&env.state, Some(path));
        }
    }
    if is_new_path && env.keeps_journals() {
        journal.start(document, disk, None, env);
        if !disk.is_private() {
            journal.write_baseline(document, disk);
        }
    }
    if let Some(old) = old_journal {
        journal.take_over(old, &mut env.jobs);
    }
    let since = if document.history.is_modified() { ", but it has been edited since" } else { "" };
    env.say(format!("Saved {}{since}", disk.name()));
    if is_new_path {
        if was_unnamed && env.is_window() {
            buffer.choose_indentation();
        }
        buffer.apply_settings(env);
        following::review(buffer, env);
    }
    BufferEvent::Saved
}

fn failure(error: Error, path: &Path) -> BufferEvent {
    BufferEvent::Failed(error.during(format!("Cannot save {}", path.display())))
}

/// For a save that has failed, and may have changed the file before it did.
fn doubt_file(buffer: &mut Buffer, Saving { save, is_new_path, .. }: &Saving, env: &Environment) {
    if !is_new_path && buffer.disk.is_stale() {
        match RecoveryCopy::of_damaged(&save.path, &env.state).ok().flatten() {
            Some(copy) if buffer.disk.damage.as_ref() != Some(&copy) => {
                let stamp = Stamp::of(&save.path);
                let text = save.text.clone();
                buffer.disk.damage = Some(copy);
                buffer.diverge(
                    OnDisk { stamp, text, format: save.format, ..buffer.disk.known },
                    None,
                );
            }
            // The new bytes may have got there, so the journal cannot count on the old.
            _ => {
                buffer.disk.lose_base(&buffer.document.history);
                buffer.journal.rebase(&mut buffer.document, &buffer.disk);
            }
        }
    }
}
