//! Starting a buffer's journal, after bringing back what earlier runs have left for it.

use super::disk::CHANGED_ELSEWHERE;
use super::{Buffer, BufferEvent, BufferState};
use crate::base::{Error, Progress};
use crate::file::journal::{Claim, Closing, JournalSlot, Recovery, Restored};
use crate::file::{OnDisk, unsaved};
use crate::workspace::environment::Environment;

/// Starts or ends the journal, as the settings ask.
pub(in crate::workspace) fn review(buffer: &mut Buffer, env: &mut Environment) {
    if !env.is_window() || buffer.is_recovering() || buffer.is_lent || buffer.is_dormant() {
        return;
    }
    if !env.settings.journal {
        let journal = buffer.journal.take(&mut buffer.document, &mut buffer.disk);
        env.jobs.wait_at_exit(journal.and_then(|(journal, _)| journal.close(Closing::Delete)));
        if let Some(path) = &buffer.disk.path {
            unsaved::forget_history(&env.state, Some(path));
        }
    } else if !buffer.journal.is_on() && (!buffer.settings.read_only || buffer.is_modified()) {
        let is_untouched = buffer.document.history.steps().count() == 0 && !buffer.is_modified();
        let path = buffer.disk.path.as_deref().filter(|_| is_untouched && !buffer.is_saving());
        let slots = path.map(|path| JournalSlot::all_of(&env.state, Some(path)));
        let wanted = slots.into_iter().flatten().filter(|slot| !slot.is_given_up());
        begin(buffer, wanted.collect(), env);
    }
}

/// Hands the journal what has happened. A buffer that had no need of one gets it now.
pub(in crate::workspace) fn keep_up(buffer: &mut Buffer, env: &mut Environment) {
    buffer.journal.flush(&mut buffer.document, &buffer.disk);
    if env.keeps_journals() && !buffer.journal.is_on() && buffer.is_modified() {
        review(buffer, env);
    }
    buffer.journal.follow_backlog(&buffer.disk, env);
}

/// Tries these journals as soon as the buffer has loaded, and then journals it.
pub(in crate::workspace) fn begin(
    buffer: &mut Buffer,
    slots: Vec<JournalSlot>,
    env: &mut Environment,
) {
    let claim = |slot: JournalSlot| slot.is_used().then(|| slot.claim().ok()?)?;
    let claims: Vec<Claim> = slots.into_iter().filter_map(claim).collect();
    match &mut buffer.state {
        BufferState::Loading(loading) if !claims.is_empty() => loading.earlier = claims,
        _ => try_journals(buffer, claims, env),
    }
}

pub(super) fn try_journals(buffer: &mut Buffer, claims: Vec<Claim>, env: &mut Environment) {
    if claims.is_empty() {
        return buffer.journal.start(&mut buffer.document, &buffer.disk, None, env);
    }
    let disk = &buffer.disk;
    let source = disk.damage.as_ref().map(|copy| copy.path.clone()).or(disk.path.clone());
    let known = disk.known.clone();
    let tabs = buffer.document.style.tabs.clone();
    let read = move |progress: &Progress| {
        Ok(Recovery::of(claims, source.as_deref(), &known, &tabs, progress))
    };
    buffer.state = BufferState::Recovering(env.jobs.start(read));
}

/// Returns whether the journals have now been tried.
pub(in crate::workspace) fn poll(buffer: &mut Buffer, env: &mut Environment) -> bool {
    let BufferState::Recovering(job) = &buffer.state else { return false };
    let Some(outcome) = job.finished() else { return false };
    let recovery =
        outcome.unwrap_or_else(|error| Recovery { trouble: Some(error), ..Recovery::default() });
    let name = buffer.name();
    buffer.state = BufferState::Ready;
    match recovery.restored {
        Some((claim, restored, known)) => adopt(buffer, claim, restored, known, env),
        None => {
            if recovery.was_stale && buffer.disk.path.is_some() {
                env.say(format!(
                    "{name} has changed since it was last edited here, so its undo history is gone"
                ));
            }
            try_journals(buffer, Vec::new(), env);
        }
    }
    if let Some(copy) = recovery.damaged_copy {
        env.warn(&Error::Failed(format!(
            "The journal of {name} is damaged, and what follows the damage could not be replayed. \
             A copy of it is in {}",
            copy.display()
        )));
    }
    if let Some(error) = recovery.trouble {
        env.warn(&error.during(format!("An earlier journal of {name} was left alone")));
    }
    buffer.events.extend(recovery.rescued.into_iter().map(BufferEvent::Rescued));
    true
}

fn adopt(
    buffer: &mut Buffer,
    claim: Claim,
    restored: Restored,
    known: OnDisk,
    env: &mut Environment,
) {
    buffer.document.assume_format(known.format);
    buffer.document.adopt(restored.history, restored.side);
    let leads_to_disk = buffer.document.history.saved().is_some() && known.stamp.is_some();
    if known.stamp.is_some() && !leads_to_disk {
        buffer.disk.conflict = Some(CHANGED_ELSEWHERE);
    }
    buffer.disk.known = known;
    buffer.journal.has_public_history = !restored.was_private;
    buffer.apply_settings(env);
    if buffer.is_modified() {
        buffer.events.extend(restored.side.map(|side| BufferEvent::Restored(side.cursor)));
        let extent = if restored.was_damaged { " as far as its journal is sound" } else { "" };
        let way_back = if leads_to_disk { ". Undo returns to the file on disk" } else { "" };
        env.say(format!("Recovered unsaved work in {}{extent}{way_back}", buffer.name()));
    }
    buffer.journal.start(&mut buffer.document, &buffer.disk, Some(claim), env);
    // The work has reached the file after all, so the journal must stop calling it unsaved.
    if restored.was_unsaved && !buffer.is_modified() {
        buffer.journal.rebase(&mut buffer.document, &buffer.disk);
    }
}
