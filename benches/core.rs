//! The core beside ropey and crop, neither of which keeps a history.

#[path = "../tests/support/traces.rs"]
mod traces;

use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
use remins::{ByteEditor, ByteOffset, History, LineList};
use std::time::Duration;
use traces::Trace;

/// The rate is of patches. For remins each is an undo step. Dropping the result is not timed.
fn replay_traces(criterion: &mut Criterion) {
    if !traces::shared("corpus").is_dir() {
        return println!("skipping the traces: there is no ../shared/corpus");
    }
    for Trace { name, start, patches, .. } in Trace::all() {
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(patches.len() as u64));
        group.bench_function("remins", |bencher| {
            let replay = |editor: &mut ByteEditor| {
                for patch in &patches {
                    editor.replace(patch.bytes.start, patch.bytes.len(), &patch.inserted);
                }
            };
            bencher.iter_batched_ref(|| ByteEditor::new(&start), replay, BatchSize::PerIteration);
        });
        group.bench_function("ropey", |bencher| {
            let replay = |rope: &mut ropey::Rope| {
                for patch in &patches {
                    if !patch.characters.is_empty() {
                        rope.remove(patch.characters.clone());
                    }
                    if !patch.inserted.is_empty() {
                        rope.insert(patch.characters.start, &patch.inserted);
                    }
                }
            };
            bencher.iter_batched_ref(
                || ropey::Rope::from_str(&start),
                replay,
                BatchSize::PerIteration,
            );
        });
        group.bench_function("crop", |bencher| {
            let replay = |rope: &mut crop::Rope| {
                patches.iter().for_each(|patch| rope.replace(patch.bytes.clone(), &patch.inserted))
            };
            bencher.iter_batched_ref(|| crop::Rope::from(&*start), replay, BatchSize::PerIteration);
        });
    }
}

fn scattered(edits: usize) -> History {
    let mut random = fastrand::Rng::with_seed(1);
    let mut history = History::new(LineList::from(&*"0123456789abcde\n".repeat(1 << 20)));
    for _ in 0..edits {
        let at = ByteOffset(random.usize(..history.text().len()));
        history.replace(at..at + 1, "x".into());
    }
    history
}

/// Twenty keys at a random place in 16 MiB, before and after a million edits all over it.
fn type_after_edits(criterion: &mut Criterion) {
    for edits in [1000, 1_000_000] {
        let mut history = None;
        let mut random = fastrand::Rng::with_seed(2);
        criterion.bench_function(&format!("type 20 keys/after {edits} edits"), |bencher| {
            let history = history.get_or_insert_with(|| scattered(edits));
            bencher.iter_batched(
                || ByteOffset(random.usize(..1 << 24)),
                |at| (0..20).for_each(|key| history.replace(at + key..at + key, "y".into())),
                BatchSize::PerIteration,
            );
        });
    }
}

fn jump(criterion: &mut Criterion) {
    let mut history = None;
    for steps in [1, 100, 1000, 100_000] {
        criterion.bench_function(&format!("undo and redo/{steps} steps"), |bencher| {
            let history = history.get_or_insert_with(|| scattered(200_000));
            bencher.iter(|| history.undo_many(steps) && history.redo_many(steps));
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(30).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = replay_traces, type_after_edits, jump
}
criterion_main!(benches);
