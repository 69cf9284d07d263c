use super::expiry::{Expired, expire};
use super::passages::changed_passages;
use super::writer::Writer;
use super::{Baseline, Contents, JournalSlot, Limits, Recovery};
use crate::base::Progress;
use crate::file::draft::Draft;
use crate::file::{OnDisk, Stamp, StateFolder, paths, places, unsaved};
use crate::history::{Entry, History, Kind, Timestamp};
use crate::text::{ByteOffset, Format, LineList};
use bstr::ByteSlice;
use std::fs;
use std::ops::Range;
use std::path::Path;
use std::time::Duration;

const BASE: &str = "alpha\nbeta\ngamma\n";
const DAY: Duration = Duration::from_secs(86_400);
const LIMITS: Limits = Limits { bytes: 1 << 30, age: Duration::from_secs(30 * 86_400) };

fn baseline(history: &History, base: &LineList) -> Baseline {
    Baseline {
        path: None,
        history: history.clone(),
        base: base.clone(),
        format: Format::default(),
        is_saved_base: true,
        is_private: false,
        is_urgent: false,
        limits: LIMITS,
    }
}

/// A history whose every event is appended to a journal.
struct Journalled {
    history: History,
    mirror: History,
    writer: Writer,
}

impl Journalled {
    fn begin(path: &Path, base: &LineList) -> Self {
        Self::from(path, baseline(&History::new(base.clone()), base))
    }

    fn from(path: &Path, baseline: Baseline) -> Self {
        let writer = Writer::create(path, &baseline).unwrap();
        let mut history = baseline.history.clone();
        history.listen(true);
        Self { history, mirror: baseline.history, writer }
    }

    fn change(&mut self, change: impl FnOnce(&mut History)) -> &mut Self {
        change(&mut self.history);
        for event in self.history.take_events() {
            let before = self.mirror.text().clone();
            self.mirror.mirror(&event);
            self.writer.append(&event, &before, self.mirror.text()).unwrap();
        }
        self.writer.flush().unwrap();
        self
    }
}

fn place_of(history: &History, text: &str) -> Range<ByteOffset> {
    let start = ByteOffset(history.text().to_vec().find(text).unwrap());
    start..start + text.len()
}

fn replace(history: &mut History, old: &str, new: &str) {
    history.replace(place_of(history, old), new.into());
}

fn replace_days_ago(history: &mut History, days: u32, old: &str, new: &str) {
    history.record(Entry::new(history.text(), place_of(history, old), new.into(), Kind::Replace));
    history.end_step_at(Timestamp::ago(days * DAY));
}

fn read(path: &Path) -> Contents {
    Contents::read(path).unwrap().unwrap()
}

/// A journal of random changes, undos and redos, and the text after each with the journal's length.
fn random_journal(seed: u64) -> (Vec<u8>, Vec<(usize, String)>) {
    let folder = tempfile::tempdir().unwrap();
    let mut random = fastrand::Rng::with_seed(seed);
    let path = folder.path().join("journal");
    let mut journalled = Journalled::begin(&path, &BASE.into());
    let mut states = vec![(fs::read(&path).unwrap().len(), BASE.to_owned())];
    for count in 0..40 {
        let start = ByteOffset(random.usize(..=journalled.history.text().len()));
        journalled.change(|history| match random.u8(..6) {
            0 => drop(history.undo()),
            1 => drop(history.redo()),
            2 => history.replace(start..start, history.text().slice(ByteOffset(2)..ByteOffset(9))),
            _ => history
                .replace(start..start + random.usize(..4), format!("<{count}>").as_str().into()),
        });
        states.push((fs::read(&path).unwrap().len(), journalled.history.text().to_string()));
    }
    (fs::read(&path).unwrap(), states)
}

/// The text that a journal gives, checking on the way that undo leads back to the base.
fn restored(journal: &[u8]) -> Option<String> {
    let contents = Contents::parse(journal.to_vec()).ok()??;
    changed_passages(&contents);
    let mut history = contents.restore(&BASE.into(), &Default::default())?.history;
    let text = history.text().to_string();
    while history.undo() {}
    assert_eq!((history.text().to_string(), history.is_modified()), (BASE.into(), false));
    Some(text)
}

/// Damage at `offset` must leave the state before it, or the one that it was about to finish.
fn assert_good_prefix(restored: Option<String>, offset: usize, states: &[(usize, String)]) {
    let whole = states.partition_point(|&(len, _)| len <= offset);
    match whole.checked_sub(1) {
        None => assert_eq!(restored, None, "at {offset}"),
        Some(last) => assert!(
            states[last..].iter().take(2).any(|(_, text)| Some(text) == restored.as_ref()),
            "at {offset}"
        ),
    }
}

#[test]
fn a_journal_cut_at_any_length_yields_its_good_prefix() {
    let (journal, states) = random_journal(1);
    assert_eq!(restored(&journal).as_ref(), states.last().map(|(_, text)| text));
    (0..journal.len()).for_each(|len| assert_good_prefix(restored(&journal[..len]), len, &states));
}

#[test]
fn a_corrupt_journal_yields_its_good_prefix() {
    for seed in 0..10 {
        let (journal, states) = random_journal(seed);
        let mut random = fastrand::Rng::with_seed(seed);
        for _ in 0..300 {
            let mut damaged = journal.clone();
            let offset = random.usize(super::record::PREAMBLE_LEN..journal.len());
            damaged[offset] ^= random.u8(1..);
            damaged[offset + 1..]
                .iter_mut()
                .take(random.usize(..20))
                .for_each(|byte| *byte = random.u8(..));
            assert_good_prefix(restored(&damaged), offset, &states);
        }
    }
}

#[test]
fn a_journal_fits_only_a_text_that_starts_with_its_base() {
    let contents = Contents::parse(random_journal(2).0).unwrap().unwrap();
    let fits = |text: &str| contents.base_in(&text.into()).is_some();
    assert!(fits(BASE) && fits(&[BASE, "more"].concat()));
    assert!(!fits(&BASE.replace('m', "n")) && !fits(&BASE[..5]));
}

#[test]
fn a_journal_from_a_later_version_is_refused_by_name() {
    let mut journal = random_journal(3).0;
    journal[super::record::MAGIC.len()] = 9;
    assert!(Contents::parse(journal).err().unwrap().to_string().contains("version 9"));
}

#[test]
fn moving_a_large_text_writes_only_references() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    let base = LineList::from("0123456789abcde\n".repeat(1 << 20).as_str());
    let mut journalled = Journalled::begin(&path, &base);
    let half = ByteOffset(0)..ByteOffset(8 << 20) + 3;
    journalled.change(|history| {
        history.replace(half.clone(), LineList::new());
        history.replace(history.text().end()..history.text().end(), base.slice(half));
    });
    assert!(path.metadata().unwrap().len() < 20_000);
    let restored = read(&path).restore(&base, &Default::default()).unwrap();
    assert!(restored.history.text().to_vec() == journalled.history.text().to_vec());
}

#[test]
fn the_size_limit_drops_the_oldest_saved_steps_and_no_unsaved_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    let mut history = History::new(LineList::new());
    let rewrite = |history: &mut History, step: usize| {
        history.replace(history.text().all(), format!("{step:0>500}").as_str().into())
    };
    (0..100).for_each(|step| rewrite(&mut history, step));
    history.mark_saved();
    let base = history.text().clone();
    (100..130).for_each(|step| rewrite(&mut history, step));
    let limits = Limits { bytes: 10_000, ..LIMITS };
    Writer::create(&path, &Baseline { limits, ..baseline(&history, &base) }).unwrap();

    let mut restored = Contents::read(&path)
        .unwrap()
        .unwrap()
        .restore(&base, &Default::default())
        .unwrap()
        .history;
    assert_eq!(restored.text().to_vec(), history.text().to_vec());
    assert!((35..50).contains(&restored.steps().count()), "{restored:?}");
    restored.undo_many(30);
    assert!(!restored.is_modified() && restored.text().to_vec() == base.to_vec());
}

#[test]
fn the_passages_are_the_changed_lines_as_they_were_last_seen() {
    let folder = tempfile::tempdir().unwrap();
    let base: String = (1..=9000).map(|number| format!("line {number}.\n")).collect();
    let path = folder.path().join("journal");
    let base = LineList::from(&*base);
    Journalled::begin(&path, &base).change(|history| {
        replace(history, "line 20.", "pay 100");
        replace(history, "100\n", "250\n");
        replace(history, "line 3000.", "undone");
        history.undo();
        replace(history, "line 5000.\nline 5001.\n", "");
        let pasted = history.text().slice(place_of(history, "line 7000.\n"));
        let at = history.text().end();
        history.replace(at..at, pasted);
    });
    assert_eq!(
        changed_passages(&read(&path)).as_bstr(),
        "[near line 19]\nline 19.\npay 250\nline 21.\n\n\
         [near line 4999]\nline 4999.\nline 5002.\nline 5003.\n\n\
         [near line 9000]\nline 9000.\nline 7000.\n"
    );
}

#[test]
fn the_passages_of_a_small_text_lack_nothing_that_was_typed_and_add_nothing() {
    for seed in 0..50 {
        let (journal, states) = random_journal(seed);
        let passages = changed_passages(&Contents::parse(journal).unwrap().unwrap());
        let passages = passages.to_str().unwrap();
        let text = &states.last().unwrap().1;
        assert_eq!(passages.matches('<').count(), text.matches('<').count(), "seed {seed}");
        assert!(
            passages.lines().all(|line| line.starts_with("[near") || text.contains(line)),
            "seed {seed}"
        );
    }
}

#[test]
fn a_private_journal_holds_none_of_the_files_text() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    let mut history = History::new("old secret\nkept secret\n".into());
    replace(&mut history, "old secret\n", "");
    history.mark_saved();
    let baseline = Baseline { is_private: true, ..baseline(&history, history.text()) };
    Journalled::from(&path, baseline).change(|history| replace(history, "kept", "typed"));
    let journal = fs::read(&path).unwrap();
    assert!(journal.contains_str("typed") && !journal.contains_str("secret"));
}

/// Saved, with a deletion and an abandoned step that are 400 days old, and a change of yesterday.
fn old_history() -> History {
    let mut history = History::new("password\nalpha\nbeta\n".into());
    replace_days_ago(&mut history, 400, "password\n", "");
    replace_days_ago(&mut history, 400, "beta", "abandoned");
    history.undo();
    replace_days_ago(&mut history, 1, "alpha", "ALPHA");
    history.mark_saved();
    history
}

#[test]
fn steps_expire_by_their_own_age_at_a_save_and_in_a_closed_journal() {
    let folder = tempfile::tempdir().unwrap();
    let mut history = old_history();
    let path = folder.path().join("journal");
    let base = history.text().clone();
    replace(&mut history, "beta", "unsaved");
    Writer::create(&path, &baseline(&history, &base)).unwrap();
    let at_a_save = fs::read(&path).unwrap();

    let limits = Limits { age: 1000 * DAY, ..LIMITS };
    Writer::create(&path, &Baseline { limits, ..baseline(&history, &base) }).unwrap();
    assert!(fs::read(&path).unwrap().contains_str("password"));
    let Ok(Expired::Steps(closed)) =
        expire(&read(&path), Timestamp::ago(30 * DAY), Timestamp::now())
    else {
        panic!("no step expired")
    };
    for journal in [at_a_save, closed] {
        assert!(!journal.contains_str("password") && !journal.contains_str("abandoned"));
        let mut restored = Contents::parse(journal)
            .unwrap()
            .unwrap()
            .restore(&base, &Default::default())
            .unwrap()
            .history;
        assert_eq!(restored.text().to_string(), "ALPHA\nunsaved\n");
        restored.undo_many(9);
        assert_eq!(restored.text().to_string(), "alpha\nbeta\n");
    }
}

#[test]
fn expiring_every_step_keeps_the_unsaved_text() {
    for seed in 0..50 {
        let (journal, states) = random_journal(seed);
        let contents = Contents::parse(journal).unwrap().unwrap();
        let now = Timestamp::now();
        let text = match expire(&contents, now, now).unwrap() {
            Expired::Steps(journal) => restored(&journal),
            Expired::Everything => Some(BASE.into()),
            Expired::Nothing => continue,
        };
        assert_eq!(text.as_ref(), states.last().map(|(_, text)| text), "seed {seed}");
    }
}

#[test]
fn old_journals_and_rescued_text_go_unless_they_hold_unsaved_work_or_are_in_use() {
    let folder = tempfile::tempdir().unwrap();
    let state = StateFolder::at(folder.path().into());
    let history = old_history();
    let slots = [(); 3].map(|()| JournalSlot::fresh(&state, None).unwrap());
    let _held = slots[2].claim().unwrap();
    for slot in &slots {
        Writer::create(&slot.journal(), &baseline(&history, history.text())).unwrap();
    }
    fs::write(slots[1].journal(), random_journal(4).0).unwrap();
    let rescued = slots[1].rescue(&read(&slots[1].journal())).unwrap();
    fs::File::open(&rescued).unwrap().set_modified(std::time::SystemTime::now() - DAY).unwrap();
    let left_after = |age| {
        unsaved::sweep(&state, Limits { age, ..LIMITS });
        (slots.each_ref().map(JournalSlot::is_used), rescued.exists())
    };
    assert_eq!(left_after(2 * DAY), ([true; 3], true));
    assert_eq!(left_after(DAY / 2), ([false, true, true], false));
}

/// A journal that a kill has left for `file`, in which "my " was typed before `base`.
fn left_work(state: &StateFolder, file: &Path, base: &str) -> JournalSlot {
    let slot = JournalSlot::fresh(state, Some(file)).unwrap();
    let base = LineList::from(base);
    paths::make_private_parent(&slot.journal()).unwrap();
    let path = Some(file.into());
    let baseline = Baseline { path, ..baseline(&History::new(base.clone()), &base) };
    Journalled::from(&slot.journal(), baseline).change(|history| replace(history, "", "my "));
    slot
}

#[test]
fn a_private_run_lists_work_and_erases_only_on_request() {
    let folder = tempfile::tempdir().unwrap();
    let state = StateFolder::at(folder.path().into());
    let history = old_history();
    let file = folder.path().join("a");
    let saved = JournalSlot::fresh(&state, None).unwrap();
    left_work(&state, &file, BASE);
    Writer::create(&saved.journal(), &baseline(&history, history.text())).unwrap();
    places::update(&state, &[(file.clone(), Some(Default::default()))]).unwrap();
    let private = state.read_only();
    assert_eq!((unsaved::list(&private).len(), unsaved::list_of(&private, &file).len()), (1, 1));
    assert_eq!(JournalSlot::all_of(&private, Some(&file)), []);
    unsaved::sweep(&private, Limits { age: Duration::ZERO, ..LIMITS });
    unsaved::forget_history(&private, None);
    assert!(saved.is_used());
    unsaved::forget(&private, None).unwrap();
    assert!(!saved.is_used() && places::recent(&private).is_empty());
}

#[test]
fn drafts_are_cleared_out_unless_they_are_being_written() {
    let folder = tempfile::tempdir().unwrap();
    let state = StateFolder::at(folder.path().into());
    let [stale, target] = [".remins-abc123", "a"].map(|it| folder.path().join("journals").join(it));
    paths::make_private_parent(&stale).unwrap();
    let live = Draft::beside(&target, 0o600).unwrap().sync(&target).unwrap();
    fs::write(&stale, "secret").unwrap();
    unsaved::sweep(&state, LIMITS);
    assert!(!stale.exists());
    fs::write(&stale, "secret").unwrap();
    unsaved::forget(&state, None).unwrap();
    assert!(!stale.exists());
    live.rename().unwrap();
}

#[test]
fn a_rescued_file_without_a_journal_stays_until_it_is_forgotten() {
    let folder = tempfile::tempdir().unwrap();
    let state = StateFolder::at(folder.path().into());
    let only = folder.path().join("rescued/a.txt");
    paths::make_private_parent(&only).unwrap();
    fs::write(&only, "work").unwrap();
    unsaved::sweep(&state, Limits { age: Duration::ZERO, ..LIMITS });
    assert!(only.exists());
    unsaved::forget(&state, None).unwrap();
    assert!(!only.exists());
}

#[test]
fn work_that_was_set_aside_stays_aside_when_its_passages_are_forgotten() {
    let folder = tempfile::tempdir().unwrap();
    let state = StateFolder::at(folder.path().into());
    let file = folder.path().join("a");
    let slot = left_work(&state, &file, "");
    fs::write(&file, BASE).unwrap();
    unsaved::set_aside(&state, &file);
    unsaved::forget(&state, Some(&file)).unwrap();
    let disk = OnDisk { text: BASE.into(), stamp: Stamp::of(&file), ..OnDisk::default() };
    let claims = vec![slot.claim().unwrap().unwrap()];
    let recovery =
        Recovery::of(claims, Some(&file), &disk, &Default::default(), &Progress::default());
    assert!(recovery.restored.is_none());
    assert_eq!(fs::read(&recovery.rescued[0]).unwrap(), b"my ");
}

#[test]
fn work_follows_a_rename_but_not_an_older_file_of_the_same_text() {
    let folder = tempfile::tempdir().unwrap();
    let state = StateFolder::at(folder.path().join("state"));
    let [older, file, renamed] = ["prod", "test", "new"].map(|name| folder.path().join(name));
    fs::write(&older, BASE).unwrap();
    // File times advance in ticks of up to 10 ms.
    std::thread::sleep(Duration::from_millis(30));
    left_work(&state, &file, BASE);
    let found = || unsaved::list(&state)[0].find_file(&state, &Progress::default()).unwrap();
    assert_eq!(found(), None);
    fs::rename(older, &renamed).unwrap();
    assert_eq!(found().unwrap().0, renamed);
}
