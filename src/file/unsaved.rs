//! The state folder as a whole: the unsaved work that is in it, and clearing out the rest.

use super::draft::Draft;
use super::journal::slot::{JOURNALS, RESCUED, rescued_prefix};
use super::journal::{Claim, Contents, JournalSlot, Limits};
use super::save::recovery_copy;
use super::state::{age_of, files_in, name_of};
use super::{RecoveryCopy, Stamp, StateFolder, paths, places, read_whole};
use crate::base::{Progress, Result, fail};
use crate::history::Timestamp;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// A lock of this age that nobody holds was left by a kill.
const ABANDONED: Duration = Duration::from_secs(3600);

/// Work that is in no file, and that no running editor has open.
#[derive(Clone, Debug)]
pub struct Work {
    pub name: String,
    /// `None` if it had no name, or only its name is known.
    pub file: Option<PathBuf>,
    pub age: Duration,
    pub kept_in: KeptIn,
}

#[derive(Clone, Debug, PartialEq)]
pub enum KeptIn {
    Journal(JournalSlot),
    Copy(RecoveryCopy),
}

/// All unsaved work, newest first.
pub fn list(state: &StateFolder) -> Vec<Work> {
    let copies = RecoveryCopy::all(state).into_iter().map(|copy| Work {
        name: copy.file_name().into(),
        file: None,
        age: age_of(&copy.path),
        kept_in: KeptIn::Copy(copy),
    });
    let mut all: Vec<Work> =
        JournalSlot::all(state).into_iter().filter_map(work_in).chain(copies).collect();
    all.sort_by_key(|work| work.age);
    all
}

/// The unsaved work in the journals of one file.
pub fn list_of(state: &StateFolder, file: &Path) -> Vec<Work> {
    JournalSlot::listed_for(state, Some(file)).into_iter().filter_map(work_in).collect()
}

fn work_in(slot: JournalSlot) -> Option<Work> {
    if slot.is_claimed() {
        return None;
    }
    let (name, file) = match slot.unsaved_work() {
        Ok(contents) => {
            let file = contents?.path();
            (file.as_deref().map_or("Untitled".into(), paths::short_name), file)
        }
        // One that cannot be read may have some, and so counts as having it.
        Err(_) => ("An unreadable journal".into(), None),
    };
    Some(Work { name, file, age: slot.age(), kept_in: KeptIn::Journal(slot) })
}

impl Work {
    /// When it was last changed, in local time.
    pub fn date(&self) -> String {
        let then = Timestamp::ago(self.age).0 as libc::time_t;
        // SAFETY: all zeros are a valid date, and the call writes only to that.
        let date = unsafe {
            let mut date: libc::tm = std::mem::zeroed();
            libc::localtime_r(&then, &mut date);
            date
        };
        let year = date.tm_year + 1900;
        let month = date.tm_mon + 1;
        let day = date.tm_mday;
        format!("{year}-{month:02}-{day:02} {:02}:{:02}", date.tm_hour, date.tm_min)
    }

    /// What sort of work it is, and for which file.
    pub fn describe(&self) -> String {
        let file = self.file.as_deref().map_or("a file with no name".into(), Path::to_string_lossy);
        match &self.kept_in {
            KeptIn::Copy(copy) => {
                format!("the whole text of an interrupted save, in {}", copy.path.display())
            }
            KeptIn::Journal(slot) if slot.is_typeahead() => format!("keys typed ahead for {file}"),
            KeptIn::Journal(_) => format!("changes to {file}"),
        }
    }

    /// Erases it for good.
    pub fn erase(&self) -> Result {
        match &self.kept_in {
            KeptIn::Copy(copy) => copy.remove(),
            KeptIn::Journal(slot) => {
                let claim = claim(slot)?;
                if let Ok(Some(contents)) = slot.unsaved_work() {
                    fs::remove_file(slot.rescued(&contents)).ok();
                }
                claim.delete();
            }
        }
        Ok(())
    }

    /// A plain file that shows the work, whatever has become of the file that it was for.
    pub fn rescue(&self) -> Result<PathBuf> {
        match &self.kept_in {
            KeptIn::Copy(copy) => Ok(copy.path.clone()),
            KeptIn::Journal(slot) => slot.rescue(&slot.unsaved_work()?.ok_or(GONE)?),
        }
    }

    /// The file that the work can be replayed on, if any, and the journal to replay. If its file
    /// has been renamed within its folder, the journal follows it.
    pub fn find_file(
        &self,
        state: &StateFolder,
        progress: &Progress,
    ) -> Result<Option<(PathBuf, JournalSlot)>> {
        let (KeptIn::Journal(slot), Some(file)) = (&self.kept_in, &self.file) else {
            return Ok(None);
        };
        let contents = slot.unsaved_work()?.ok_or(GONE)?;
        if slot.is_typeahead() {
            return Ok(None);
        }
        if file.exists() || contents.base_len() == 0 {
            return Ok(Some((file.clone(), slot.clone())));
        }
        // A rename sets a file's time of change, which tells it from an older one of the same text.
        let began = slot.work_began(&contents)?;
        let is_recent =
            |other: &PathBuf| Stamp::of(other).is_some_and(|it| it.changed_since(began));
        let mut neighbours = files_in(paths::folder_of(file)).into_iter().filter(is_recent);
        let Some(renamed) = neighbours.find(|other| is_base(other, &contents, progress)) else {
            return Ok(None);
        };
        let Some(new_slot) = JournalSlot::fresh(state, Some(&renamed)) else { return Ok(None) };
        claim(slot)?.hand_to(&new_slot)?;
        Ok(Some((renamed, new_slot)))
    }
}

const GONE: &str = "That work is no longer there";

fn claim(slot: &JournalSlot) -> Result<Claim> {
    match slot.claim()? {
        Some(claim) => Ok(claim),
        None => fail!("Another remins has opened that work"),
    }
}

/// Only a file of the right size is read, which leaves out those that are not in UTF-8.
fn is_base(file: &Path, contents: &Contents, progress: &Progress) -> bool {
    let has_size = |len: u64| [0, 3].contains(&len.wrapping_sub(contents.base_len() as u64));
    file.metadata().is_ok_and(|file| file.is_file() && has_size(file.len()))
        && read_whole(file, None, progress).is_ok_and(|read| contents.base_in(&read.text).is_some())
}

/// Deletes saved history and rescued passages that are past the limits.
pub fn sweep(state: &StateFolder, limits: Limits) {
    if state.is_read_only() {
        return;
    }
    super::session::remove_oldest(state);
    remove_stale_drafts(state);
    // A rescued file may be the only copy of its text, unless a journal can write it again.
    let is_old = |path: &PathBuf| age_of(path) >= limits.age;
    if state.files_in(RESCUED).iter().any(is_old) {
        let rescued = |slot: JournalSlot| Some(slot.rescued(&slot.unsaved_work().ok()??));
        for path in JournalSlot::all(state).into_iter().filter_map(rescued).filter(is_old) {
            fs::remove_file(path).ok();
        }
    }
    let mut slots = JournalSlot::all(state);
    let mut total = 0;
    slots.sort_by_cached_key(JournalSlot::age);
    for slot in slots.iter().filter(|slot| slot.is_used() || age_of(&slot.lock_file()) > ABANDONED)
    {
        let len = || slot.journal().metadata().map_or(0, |file| file.len() as usize);
        let has_room = total + len() <= limits.bytes.saturating_mul(16);
        expire(slot, if has_room { limits.age } else { Duration::ZERO });
        total += len();
    }
}

/// Deletes the saved history of one file, or of all. Unsaved work and running editors are spared.
pub fn forget_history(state: &StateFolder, file: Option<&Path>) {
    if !state.is_read_only() {
        slots_of(state, file).iter().for_each(|slot| expire(slot, Duration::ZERO));
    }
}

fn slots_of(state: &StateFolder, file: Option<&Path>) -> Vec<JournalSlot> {
    if file.is_some() { JournalSlot::listed_for(state, file) } else { JournalSlot::all(state) }
}

/// For a file that has been replaced by the text of another: its saved history goes, and its
/// unsaved work is not replayed on the new text.
pub fn set_aside(state: &StateFolder, file: &Path) {
    forget_history(state, Some(file));
    let slots = JournalSlot::all_of(state, Some(file));
    for slot in slots.iter().filter(|&slot| work_in(slot.clone()).is_some()) {
        slot.set_aside().unwrap_or_else(|error| log::warn!("cannot set work aside: {error}"));
    }
}

/// Deletes saved history, and also the rescued passages and the place among recent files and
/// in sessions.
pub fn forget(state: &StateFolder, file: Option<&Path>) -> Result {
    let state = &state.writable();
    // A journal that cannot be read counts as unsaved work.
    for slot in slots_of(state, file).iter().filter(|slot| slot.unsaved_work().is_ok()) {
        slot.expire(Duration::ZERO)?;
    }
    remove_stale_drafts(state);
    let prefix = file.map(rescued_prefix).unwrap_or_default();
    for path in state.files_in(RESCUED).iter().filter(|path| name_of(path).starts_with(&prefix)) {
        fs::remove_file(path)?;
    }
    super::session::forget(state, file)?;
    match (file, state.for_writing(places::FILE)) {
        (Some(file), _) => places::update(state, &[(file.to_owned(), None)])?,
        (None, Some(list)) if list.exists() => fs::remove_file(list)?,
        (None, _) => {}
    }
    Ok(())
}

fn remove_stale_drafts(state: &StateFolder) {
    for folder in ["", JOURNALS, RESCUED, recovery_copy::FOLDER, super::session::FOLDER] {
        state.files_in(folder).iter().for_each(|path| Draft::remove_if_stale(path));
    }
}

fn expire(slot: &JournalSlot, age: Duration) {
    slot.expire(age).unwrap_or_else(|error| log::warn!("cannot expire a journal: {error}"));
}
