use super::*;
use crate::text::{ByteOffset, LineList};
use fastrand::Rng;
use std::time::Duration;

fn push(history: &mut History, text: &str) {
    let end = history.text().end();
    history.replace(end..end, text.into());
}

fn key(history: &mut History, kind: Kind, text: &str) {
    history.begin(kind);
    history.append(text).unwrap();
}

/// The text after each undo, down to the origin.
fn undone(mut history: History) -> Vec<String> {
    std::iter::from_fn(|| history.undo().then(|| history.text().to_string())).collect()
}

/// Keeps a whole copy of the text for every state.
struct Model {
    states: Vec<(usize, Vec<u8>)>,
    current: usize,
}

impl Model {
    fn redo(&mut self) {
        let ancestry =
            |id: usize| std::iter::successors(Some(id), |&id| (id > 0).then(|| self.states[id].0));
        let is_child = |&id: &usize| id > 0 && self.states[id].0 == self.current;
        let on_timeline = ancestry(self.states.len() - 1).find(is_child);
        self.current =
            on_timeline.or((0..self.states.len()).rfind(is_child)).unwrap_or(self.current);
    }
}

#[test]
fn every_jump_reaches_the_state_that_a_full_copy_recorded() {
    for seed in 0..30 {
        let random = &mut Rng::with_seed(seed);
        let mut history = History::new("start".into());
        history.set_snapshot_spacing(random.u32(1..20));
        let mut model = Model { states: vec![(0, b"start".to_vec())], current: 0 };
        for step in 0..600 {
            let count = if random.bool() { 1 } else { random.usize(..40) };
            match random.u8(..12) {
                0 => {
                    history.undo_many(count);
                    model.current = (0..count).fold(model.current, |id, _| model.states[id].0);
                }
                1 => {
                    history.redo_many(count);
                    (0..count).for_each(|_| model.redo());
                }
                2 => {
                    history.earlier(Distance::Steps(count));
                    model.current = model.current.saturating_sub(count);
                }
                3 => {
                    history.later(Distance::Steps(count));
                    model.current = (model.current + count).min(model.states.len() - 1);
                }
                _ => {
                    let mut text = model.states[model.current].1.clone();
                    let start = random.usize(..=text.len());
                    let end = text.len().min(start + random.usize(..3));
                    let new = step.to_string();
                    history.replace(ByteOffset(start)..ByteOffset(end), new.as_str().into());
                    text.splice(start..end, new.bytes());
                    model.states.push((model.current, text));
                    model.current = model.states.len() - 1;
                }
            }
            assert_eq!(
                history.text().to_vec(),
                model.states[model.current].1,
                "seed {seed}, step {step}"
            );
        }
    }
}

#[test]
fn a_limited_history_only_ever_reaches_true_states() {
    for seed in 0..30 {
        let random = &mut Rng::with_seed(seed);
        let mut history = History::new(LineList::new());
        history.set_snapshot_spacing(3);
        history.set_limit(Some(seed as usize));
        let mut states = vec![String::new()];
        for _ in 0..400 {
            let count = random.usize(..9);
            match random.u8(..8) {
                0 => drop(history.undo_many(count)),
                1 => drop(history.redo_many(count)),
                2 => drop(history.earlier(Distance::Steps(count))),
                3 => drop(history.later(Distance::Steps(count))),
                _ => {
                    push(&mut history, &states.len().to_string());
                    states.push(history.text().to_string());
                }
            }
            assert_eq!(history.text().to_string(), states[history.current().0]);
            assert!(history.steps().count() <= seed as usize);
        }
    }
}

#[test]
fn a_far_jump_takes_the_text_of_its_step() {
    let mut history = History::new(LineList::new());
    (0..100_000).for_each(|_| push(&mut history, "x"));
    assert!(history.undo_many(99_000));
    assert_eq!(history.text().len(), 1000);
}

#[test]
fn a_pending_entry_goes_on_only_with_its_kind_on_its_line_at_its_end() {
    let mut history = History::new(LineList::new());
    key(&mut history, Kind::Insert, "a");
    key(&mut history, Kind::Insert, "b");
    assert_eq!(history.steps().pending().count(), 1);
    history.set_cursor(ByteOffset(1));
    key(&mut history, Kind::Insert, "c");
    key(&mut history, Kind::Paste, "d\n");
    key(&mut history, Kind::Paste, "e");
    key(&mut history, Kind::Backspace, "e");
    key(&mut history, Kind::Backspace, "\n");
    key(&mut history, Kind::Delete, "b");
    assert_eq!(undone(history), ["acdb", "acd\neb", "acd\nb", "acb", "ab", ""]);
}

#[test]
fn line_grouping_keeps_words_together() {
    let mut history = History::new(LineList::new());
    history.set_grouping(Grouping::Line);
    ["a", " ", "b"].iter().for_each(|text| key(&mut history, Kind::Insert, text));
    assert_eq!(undone(history), [""]);
}

#[test]
fn append_refuses_what_it_cannot_do() {
    let mut history = History::new("abc".into());
    assert_eq!(history.append("x"), Err(AppendError::NotBegun));
    history.begin(Kind::Delete);
    assert_eq!(history.append("b"), Err(AppendError::NotAtCursor));
    assert!(!history.is_modified());
}

#[test]
fn nested_groups_are_one_step_until_a_sequence_point() {
    let mut history = History::new(LineList::new());
    history.begin_group();
    push(&mut history, "a");
    history.begin_group();
    push(&mut history, "b");
    history.end_group();
    push(&mut history, "c");
    history.end_step();
    push(&mut history, "d");
    push(&mut history, "e");
    history.end_group();
    assert_eq!(undone(history), ["abc", ""]);
}

#[test]
fn only_the_latest_save_counts_and_clear_keeps_the_answer() {
    let mut history = History::new(LineList::new());
    push(&mut history, "a");
    history.mark_saved();
    history.undo();
    assert!(history.is_modified());
    history.redo();
    key(&mut history, Kind::Insert, "b");
    assert!(history.is_modified());
    history.discard_pending();
    assert!(!history.is_modified() && !history.redo());
    push(&mut history, "c");
    history.clear();
    assert!(history.is_modified() && !history.undo());
    assert_eq!(history.text().to_string(), "ac");
}

#[test]
fn the_limit_drops_the_oldest_steps() {
    let mut history = History::new(LineList::new());
    ["a", "b", "c", "d"].iter().for_each(|text| push(&mut history, text));
    history.set_limit(Some(2));
    assert_eq!(undone(history), ["abc", "ab"]);
}

#[test]
fn earlier_and_later_go_by_the_clock() {
    let mut history = History::new(LineList::new());
    for (text, time) in [("a", 1000), ("b", 1005), ("c", 1300), ("d", 1302)] {
        key(&mut history, Kind::Paste, text);
        history.end_step_at(Timestamp(time));
    }
    let seconds = |count| Distance::Time(Duration::from_secs(count));
    history.earlier(seconds(10));
    assert_eq!(history.text().to_string(), "ab");
    history.earlier(seconds(3600));
    history.later(seconds(300));
    assert_eq!(history.text().to_string(), "abc");
}

#[test]
fn the_byte_editor_clamps_and_counts_steps_that_change_nothing() {
    let mut editor = ByteEditor::new("foo");
    assert_eq!(editor.undo().redo().insert(453, ".").delete(300, 1).to_string(), "foo.");
    assert_eq!(editor.undo().to_string(), "foo.");
    assert_eq!(editor.delete(1, usize::MAX).redo().delete(usize::MAX, usize::MAX).to_string(), "f");
    assert_eq!(ByteEditor::new("é\n").delete(1, 2).to_vec(), b"\xc3");
}
