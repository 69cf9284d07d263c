use super::writer::Writer;
use super::{Baseline, Contents, Limits, Slot};
use crate::history::History;
use crate::text::{ByteOffset, Format, LineList};
use std::fs;
use std::path::Path;
use std::time::Duration;

const BASE: &str = "alpha\nbeta\ngamma\n";

fn begin(path: &Path, base: &LineList) -> (History, Writer) {
    let mut history = History::new(base.clone());
    let baseline = Baseline {
        path: None,
        history: history.clone(),
        base: base.clone(),
        format: Format::default(),
    };
    history.listen(true);
    (history, Writer::create(path, &baseline, usize::MAX).unwrap())
}

/// A journal of random changes, undos and redos, and the text after each with the journal's length.
fn random_journal(seed: u64) -> (Vec<u8>, Vec<(usize, String)>) {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(seed));
    let path = folder.path().join("journal");
    let (mut history, mut writer) = begin(&path, &BASE.into());
    let mut states = vec![(fs::read(&path).unwrap().len(), BASE.to_owned())];
    for count in 0..40 {
        let start = ByteOffset(random.usize(..=history.text().len()));
        match random.u8(..6) {
            0 => drop(history.undo()),
            1 => drop(history.redo()),
            2 => history.replace(start..start, history.text().slice(ByteOffset(2)..ByteOffset(9))),
            _ => history
                .replace(start..start + random.usize(..4), format!("<{count}>").as_str().into()),
        }
        writer.append(&history.take_events()).unwrap();
        states.push((fs::read(&path).unwrap().len(), history.text().to_string()));
    }
    (fs::read(&path).unwrap(), states)
}

/// The text that a journal gives, checking on the way that undo leads back to the base.
fn restored(journal: &[u8]) -> Option<String> {
    let contents = Contents::parse(journal.to_vec()).ok()??;
    contents.unsaved_text();
    let mut history = contents.restore(&BASE.into())?.history;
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
        let ((journal, states), mut random) =
            (random_journal(seed), fastrand::Rng::with_seed(seed));
        for _ in 0..300 {
            let (mut damaged, offset) =
                (journal.clone(), random.usize(super::record::PREAMBLE_LEN..journal.len()));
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
fn a_journal_fits_only_the_text_it_was_written_against() {
    let contents = Contents::parse(random_journal(2).0).unwrap().unwrap();
    assert!(contents.fits(&BASE.into()));
    assert!(!contents.fits(&BASE.replace('m', "n").as_str().into()));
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
    let (path, base) = (
        folder.path().join("journal"),
        LineList::from("0123456789abcde\n".repeat(1 << 20).as_str()),
    );
    let (mut history, mut writer) = begin(&path, &base);
    let half = ByteOffset(0)..ByteOffset(8 << 20) + 3;
    let moved = history.text().slice(half.clone());
    history.replace(half, LineList::new());
    history.replace(history.text().end()..history.text().end(), moved);
    writer.append(&history.take_events()).unwrap();
    assert!(path.metadata().unwrap().len() < 500);
    let restored = Contents::read(&path).unwrap().unwrap().restore(&base).unwrap();
    assert!(restored.history.text().to_vec() == history.text().to_vec());
}

#[test]
fn the_size_limit_drops_the_oldest_saved_steps_and_no_unsaved_one() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut history) = (folder.path().join("journal"), History::new(LineList::new()));
    let rewrite = |history: &mut History, step: usize| {
        history.replace(history.text().all(), format!("{step:0>500}").as_str().into())
    };
    (0..100).for_each(|step| rewrite(&mut history, step));
    history.mark_saved();
    let base = history.text().clone();
    (100..130).for_each(|step| rewrite(&mut history, step));
    let baseline = Baseline {
        path: None,
        history: history.clone(),
        base: base.clone(),
        format: Format::default(),
    };
    Writer::create(&path, &baseline, 10_000).unwrap();

    let mut restored = Contents::read(&path).unwrap().unwrap().restore(&base).unwrap().history;
    assert_eq!(restored.text().to_vec(), history.text().to_vec());
    assert!((35..50).contains(&restored.steps().count()), "{restored:?}");
    restored.undo_many(30);
    assert!(!restored.is_modified() && restored.text().to_vec() == base.to_vec());
}

#[test]
fn old_journals_go_unless_they_hold_unsaved_work_or_are_in_use() {
    let folder = tempfile::tempdir().unwrap();
    let paths =
        ["saved", "unsaved", "open"].map(|name| folder.path().join(name).with_extension("journal"));
    for path in &paths {
        begin(path, &BASE.into());
    }
    fs::write(&paths[1], random_journal(4).0).unwrap();
    let long_ago = std::time::SystemTime::now() - Duration::from_secs(1000);
    paths.iter().for_each(|path| fs::File::open(path).unwrap().set_modified(long_ago).unwrap());
    let _held = Slot::lock(paths[2].with_extension("")).unwrap();
    let prune = |seconds| {
        Limits { history_bytes: 1 << 20, age: Duration::from_secs(seconds) }
            .prune(paths.iter().cloned())
    };
    prune(2000);
    assert_eq!(paths.each_ref().map(|path| path.exists()), [true; 3]);
    prune(500);
    assert_eq!(paths.each_ref().map(|path| path.exists()), [false, true, true]);
}
