//! Which journal belongs to which file and which running editor.
//!
//! A journal is called `KEY-TAG.journal`: KEY stands for the file's path, and TAG is new for each
//! journal. So a new journal never takes the place of an old one. Whoever changes a journal holds
//! the lock beside it, which the kernel lets go of when they die.

use super::expiry::{Expired, expire};
use super::passages::changed_passages;
use super::reader::{Contents, has_damaged_middle, read_bytes};
use super::record::JournalRecord;
use crate::base::Result;
use crate::file::draft::Draft;
use crate::file::state::{age_of, name_of};
use crate::file::{StateFolder, paths};
use crate::history::Timestamp;
use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

pub(in crate::file) const JOURNALS: &str = "journals";
pub(in crate::file) const RESCUED: &str = "rescued";
const UNNAMED: &str = "unnamed";
const TYPEAHEAD: &str = "-typeahead";

/// Where one journal is. Anyone may read it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct JournalSlot {
    /// The path without its extension.
    stem: PathBuf,
}

/// The right to change a slot's files, held until it is dropped or the process dies.
pub struct Claim {
    slot: JournalSlot,
    lock: File,
}

fn key(file: Option<&Path>) -> String {
    file.map_or(UNNAMED.into(), paths::key)
}

impl JournalSlot {
    /// A slot that has never been used. `None` if no state is being kept.
    pub fn fresh(state: &StateFolder, file: Option<&Path>) -> Option<Self> {
        static MADE: AtomicUsize = AtomicUsize::new(0);
        let now = UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
        let process = std::process::id();
        let count = MADE.fetch_add(1, Relaxed);
        let name = format!("{}-{now}-{process}-{count}", key(file));
        Some(Self { stem: state.for_writing(JOURNALS)?.join(name) })
    }

    /// The same, for keys that are waiting to be typed into `file`.
    pub fn fresh_for_typeahead(state: &StateFolder, file: Option<&Path>) -> Option<Self> {
        let mut stem = Self::fresh(state, file)?.stem.into_os_string();
        stem.push(TYPEAHEAD);
        Some(Self { stem: stem.into() })
    }

    /// Every slot, with those of one file oldest first.
    pub fn all(state: &StateFolder) -> Vec<Self> {
        let slot = |path: PathBuf| Self { stem: path.with_extension("") };
        let mut slots: Vec<Self> = state.files_in(JOURNALS).into_iter().map(slot).collect();
        slots.retain(|slot| !name_of(&slot.stem).starts_with('.'));
        slots.sort();
        slots.dedup();
        slots
    }

    /// The slots of one file, or those of all unnamed files, for an editor to take over. So a
    /// read-only folder has none.
    pub fn all_of(state: &StateFolder, file: Option<&Path>) -> Vec<Self> {
        if state.is_read_only() { Vec::new() } else { Self::listed_for(state, file) }
    }

    pub(in crate::file) fn listed_for(state: &StateFolder, file: Option<&Path>) -> Vec<Self> {
        let key = key(file);
        Self::all(state).into_iter().filter(|slot| name_of(&slot.stem).starts_with(&key)).collect()
    }

    pub fn name(&self) -> &str {
        name_of(&self.stem)
    }

    pub fn is_typeahead(&self) -> bool {
        name_of(&self.stem).ends_with(TYPEAHEAD)
    }

    pub(in crate::file) fn journal(&self) -> PathBuf {
        self.stem.with_extension("journal")
    }

    /// The journal that goes with a save in progress.
    pub(super) fn staged(&self) -> PathBuf {
        self.stem.with_extension("staged")
    }

    /// Exists once the work has been set aside. Unlike the passages, it lasts as long as the journal.
    pub(super) fn aside_marker(&self) -> PathBuf {
        self.stem.with_extension("aside")
    }

    pub(in crate::file) fn set_aside(&self) -> Result {
        if !self.is_given_up() {
            Draft::beside(&self.journal(), 0o600)?.publish(&self.aside_marker())?;
        }
        self.unsaved_work()?.map_or(Ok(()), |work| self.rescue(&work).map(drop))
    }

    /// Sets the work aside even for a text that it fits, so that only `recover` replays it. A marker
    /// that is not empty says so.
    pub fn give_up(&self) -> Result {
        let draft = Draft::beside(&self.journal(), 0o600)?;
        (&draft.file).write_all(b"given up\n")?;
        draft.publish(&self.aside_marker())?;
        Ok(())
    }

    pub fn is_given_up(&self) -> bool {
        self.aside_marker().metadata().is_ok_and(|marker| marker.len() > 0)
    }

    pub(in crate::file) fn lock_file(&self) -> PathBuf {
        self.stem.with_extension("lock")
    }

    pub fn is_used(&self) -> bool {
        self.journal().exists() || self.staged().exists()
    }

    /// Whether a running editor, perhaps this one, has claimed it.
    pub fn is_claimed(&self) -> bool {
        File::open(self.lock_file()).is_ok_and(|lock| lock.try_lock_shared().is_err())
    }

    /// Whether another process has.
    pub fn is_claimed_elsewhere(&self) -> bool {
        let owner = || fs::read_to_string(self.lock_file()).unwrap_or_default();
        self.is_claimed() && owner() != std::process::id().to_string()
    }

    /// `None` if a running editor has it.
    pub fn claim(&self) -> io::Result<Option<Claim>> {
        let path = self.lock_file();
        paths::make_private_parent(&path)?;
        loop {
            let lock = OpenOptions::new().append(true).create(true).mode(0o600).open(&path)?;
            match lock.try_lock() {
                Err(TryLockError::WouldBlock) if self.is_claimed() => return Ok(None),
                // Someone was only looking.
                Err(TryLockError::WouldBlock) => std::thread::yield_now(),
                Err(TryLockError::Error(error)) => return Err(error),
                // Its last holder may have removed it between our opening and locking it.
                Ok(()) if lock.metadata()?.nlink() == 0 => {}
                Ok(()) => {
                    lock.set_len(0).and_then(|()| write!(&lock, "{}", std::process::id())).ok();
                    return Ok(Some(Claim { slot: self.clone(), lock }));
                }
            }
        }
    }

    /// The journal that holds the slot's unsaved work, if it has any.
    pub fn unsaved_work(&self) -> Result<Option<Contents>> {
        for path in [self.journal(), self.staged()] {
            if let Some(contents) = Contents::read(&path)?.filter(Contents::has_unsaved_work) {
                return Ok(Some(contents));
            }
        }
        Ok(None)
    }

    /// How long ago it was last written.
    pub fn age(&self) -> Duration {
        age_of(&self.journal())
    }

    /// About when its unsaved work began.
    pub(in crate::file) fn work_began(&self, contents: &Contents) -> io::Result<SystemTime> {
        let file = self.journal().metadata().or_else(|_| self.staged().metadata())?;
        let written = file.modified()?;
        let records = contents.records().map(|(record, _)| record);
        let mut unsaved = records.skip_while(|record| !matches!(record, JournalRecord::Saved(_)));
        let first_step = unsaved.find_map(|record| match record {
            JournalRecord::Commit(_, time) => Some(UNIX_EPOCH + Duration::from_secs(time.0.into())),
            _ => None,
        });
        // A step's time is in whole seconds, and the journal's birth is exact.
        Ok(first_step.unwrap_or(written).max(file.created().unwrap_or(UNIX_EPOCH)).min(written))
    }

    /// Takes out the saved history that is at least `age` old, unless a running editor has it.
    pub fn expire(&self, age: Duration) -> Result {
        // Most journals need nothing, and are not claimed: an editor may be about to open them.
        if self.is_claimed() || matches!(self.expired(age)?, Expired::Nothing) {
            return Ok(());
        }
        // Work may lie beyond damage, and is kept until its file is opened or all history is to go.
        if !age.is_zero() && read_bytes(&self.journal())?.is_some_and(|it| has_damaged_middle(&it))
        {
            return Ok(());
        }
        let Some(claim) = self.claim()? else { return Ok(()) };
        match self.expired(age)? {
            Expired::Nothing => {}
            Expired::Everything => claim.delete(),
            Expired::Steps(bytes) => {
                let mut draft = Draft::beside(&self.journal(), 0o600)?;
                draft.file.write_all(&bytes)?;
                draft.file.set_modified(self.journal().metadata()?.modified()?)?;
                draft.publish(&self.journal())?;
            }
        }
        Ok(())
    }

    fn expired(&self, age: Duration) -> Result<Expired> {
        // Of two journals, it is not known which has the saved history.
        if self.staged().exists() && self.unsaved_work()?.is_some() {
            return Ok(Expired::Nothing);
        }
        match Contents::read(&self.journal())? {
            Some(contents) if contents.has_unsaved_work() || !contents.is_private() => {
                contents.ensure_room_for_outline()?;
                Ok(expire(&contents, Timestamp::ago(age), Timestamp::ago(self.age()))?)
            }
            _ => Ok(Expired::Everything),
        }
    }

    /// Writes the changed passages of its unsaved work as a plain file, and returns its path.
    pub fn rescue(&self, contents: &Contents) -> Result<PathBuf> {
        contents.ensure_room_for_outline()?;
        let path = self.rescued(contents);
        paths::make_private_parent(&path)?;
        let mut draft = Draft::beside(&path, 0o600)?;
        draft.file.write_all(&changed_passages(contents))?;
        draft.publish(&path)?;
        Ok(path)
    }

    /// Where [`Self::rescue`] writes.
    pub(in crate::file) fn rescued(&self, contents: &Contents) -> PathBuf {
        let tag = crc32fast::hash(name_of(&self.stem).as_bytes());
        self.among_rescued(contents.path().as_deref(), &format!("{tag:08x}.txt"))
    }

    /// Copies a journal of `file` whose middle is damaged, since recovery keeps only what comes before
    /// the damage. Returns the copy's path, if one has been made now.
    pub(super) fn copy_if_damaged(&self, file: Option<&Path>) -> Result<Option<PathBuf>> {
        let mut copy = None;
        for journal in [self.journal(), self.staged()] {
            let Some(bytes) = read_bytes(&journal)?.filter(|it| has_damaged_middle(it)) else {
                continue;
            };
            let path =
                self.among_rescued(file, &format!("{:08x}.journal", crc32fast::hash(&bytes)));
            if !path.exists() {
                paths::make_private_parent(&path)?;
                let mut draft = Draft::beside(&path, 0o600)?;
                draft.file.write_all(&bytes)?;
                draft.publish(&path)?;
                copy = Some(path);
            }
        }
        Ok(copy)
    }

    fn among_rescued(&self, file: Option<&Path>, ending: &str) -> PathBuf {
        let folder = paths::folder_of(&self.stem).with_file_name(RESCUED);
        folder.join(rescued_prefix(file.unwrap_or(UNNAMED.as_ref())) + ending)
    }
}

/// What the names of a file's rescued passages start with.
pub(in crate::file) fn rescued_prefix(file: &Path) -> String {
    format!("{}-{}-", paths::short_name(file), &paths::key(file)[..8])
}

impl Claim {
    pub fn slot(&self) -> &JournalSlot {
        &self.slot
    }

    /// False once someone has removed the folder, and the lock with it.
    pub(super) fn is_intact(&self) -> bool {
        self.lock.metadata().is_ok_and(|lock| lock.nlink() > 0)
    }

    pub fn delete(&self) {
        for path in [self.slot.journal(), self.slot.staged(), self.slot.aside_marker()] {
            fs::remove_file(path).ok();
        }
    }

    /// Gives the journal to the file that now has the text which it was written against.
    pub(in crate::file) fn hand_to(self, slot: &JournalSlot) -> Result<Claim> {
        let claim = slot.claim()?.ok_or("its slot is taken")?;
        fs::rename(self.slot.journal(), slot.journal())?;
        self.delete();
        Ok(claim)
    }

    pub(super) fn discard_unsaved(&self) -> Result {
        let journal = self.slot.journal();
        match Contents::read(&journal)?.and_then(|contents| contents.saved_len()) {
            Some(len) => OpenOptions::new().write(true).open(journal)?.set_len(len as u64)?,
            None => self.delete(),
        }
        Ok(())
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if self.is_intact() {
            fs::remove_file(self.slot.lock_file()).ok();
        }
    }
}
