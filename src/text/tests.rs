use super::*;
use fastrand::Rng;

fn random_bytes(random: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| b"ab \t\r\n\n\xff"[random.usize(..8)]).collect()
}

fn random_range(random: &mut Rng, len: usize, longest: usize) -> std::ops::Range<usize> {
    let start = random.usize(..=len);
    start..len.min(start + random.usize(..=longest))
}

fn offsets(range: &std::ops::Range<usize>) -> std::ops::Range<ByteOffset> {
    ByteOffset(range.start)..ByteOffset(range.end)
}

#[test]
fn the_tree_matches_a_vector_and_keeps_its_invariants() {
    for seed in 0..12 {
        let random = &mut Rng::with_seed(seed);
        let mut model = random_bytes(random, seed as usize * 9000);
        let mut list = LineList::from(&model[..]);
        let mut snapshots = Vec::new();
        for step in 0..3000 {
            let reach = if random.u8(..40) == 0 { 4000 } else { 6 };
            let target = random_range(random, model.len(), reach);
            let source = random_range(random, model.len(), reach * 2);
            let (span, bytes) = if random.bool() {
                (list.slice(offsets(&source)), model[source].to_vec())
            } else {
                let bytes = random_bytes(random, step % 5);
                (LineList::from(&bytes[..]), bytes)
            };
            span.assert_invariants();
            list.replace(offsets(&target), &span);
            model.splice(target, bytes);
            if step % 100 == 0 {
                snapshots.push((list.clone(), model.clone()));
            }
        }
        for (list, model) in snapshots {
            list.assert_invariants();
            assert_eq!(list.to_vec(), model, "seed {seed}");
            let mut start = 0;
            let mut lines = list.lines_from(LineNo(0));
            for (number, expected) in model.split_inclusive(|&byte| byte == b'\n').enumerate() {
                let line = lines.next().unwrap();
                let content = expected
                    .strip_suffix(b"\r\n")
                    .or(expected.strip_suffix(b"\n"))
                    .unwrap_or(expected);
                assert_eq!(line.bytes(line.content()), content);
                if number % 97 == 0 {
                    assert_eq!(list.line_start(LineNo(number)), ByteOffset(start));
                    assert_eq!(
                        list.line_at(ByteOffset(start + expected.len() - 1)),
                        LineNo(number)
                    );
                }
                start += expected.len();
            }
            assert!(lines.next().is_none());
        }
    }
}

#[test]
fn a_rewriter_gives_what_single_replacements_give_and_a_map_of_them() {
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let original = random_bytes(random, 600_000);
        let mut list = LineList::from(&original[..]);
        let mut rewriter = Rewriter::new(&list);
        let mut expected = Vec::new();
        let mut at = 0;
        let mut ends = Vec::new();
        let gap = [10, 100, 30_000, 400_000][seed as usize % 4];
        while let start = at + random.usize(..gap)
            && start + 5 < original.len()
        {
            let end = start + random.usize(..5);
            let inserted = random_bytes(random, start % 4);
            rewriter.replace(offsets(&(start..end))).push_bytes(&inserted);
            expected.extend_from_slice(&original[at..start]);
            expected.extend(inserted);
            at = end;
            ends.push((end, expected.len()));
        }
        expected.extend_from_slice(&original[at..]);
        let super::Edits { range, inserted, map } = rewriter.finish().unwrap();
        for edit in map.iter().flat_map(|map| map.edits()) {
            let [old, new] = [edit.old.end, edit.new.end].map(|end| range.start.0 + end);
            assert!(ends.binary_search(&(old, new)).is_ok(), "seed {seed}");
        }
        inserted.assert_invariants();
        list.replace(range, &inserted);
        assert!(list.to_vec() == expected, "seed {seed}");
    }
}

#[test]
fn moving_a_span_copies_no_text() {
    let mut list = LineList::from("0123456\n".repeat(500_000).as_str());
    let first = list.pieces().next().unwrap();
    let original = first.address()..first.address() + first.len();
    let range = list.line_start(LineNo(7))..list.line_start(LineNo(400_000));
    let span = list.slice(range.clone());
    list.replace(range, &LineList::new());
    list.append(&span);
    assert_eq!(list.line_count(), 500_000);
    assert!(
        list.pieces().count() == 3
            && list.pieces().all(|piece| original.contains(&piece.address()))
    );
}

#[test]
fn clusters_take_the_cells_that_the_manual_says() {
    let widths = |bytes: &[u8]| {
        clusters(bytes, Column(0), &Tabs::default()).map(|cell| cell.width()).collect::<Vec<_>>()
    };
    assert_eq!(widths("a\t日e\u{301}".as_bytes()), [1, 7, 2, 1]);
    assert_eq!(widths("👩\u{200d}🔬🇫🇷".as_bytes()), [2, 2]);
    assert_eq!(widths("a\u{200d}\u{202e}\u{200b}\0".as_bytes()), [1, 1, 1, 1, 1]);
    assert_eq!(widths(b"\xff\xe2\x82x"), [1, 1, 1, 1]);
}

#[test]
fn the_column_index_agrees_with_measuring_every_cell() {
    let alphabets: [&[&str]; 3] =
        [&["a"], &["日", "e\u{301}", "x", "🇫", "\0"], &["abcdefgh", "ijk", "é", "\t"]];
    for (seed, alphabet) in alphabets.into_iter().enumerate() {
        let random = &mut Rng::with_seed(seed as u64);
        let text: String = (0..400_000).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
        let mut list = LineList::from(text.as_str());
        let tabs = Tabs::every(4).with_stops(vec![Column(3), Column(21)]);
        for _ in 0..4 {
            let bytes = list.to_vec();
            let line = list.line(LineNo(0));
            let cells: Vec<Cell> = clusters(&bytes, Column(0), &tabs).collect();
            for _ in 0..100 {
                let cell = cells[random.usize(..cells.len())];
                assert_eq!(line.spot_at(cell.end.column - 1, &tabs), cell.start);
                assert_eq!(
                    {
                        let mut cells = line.cells(&tabs);
                        cells.seek_offset(cell.start.offset + 1);
                        cells.at
                    },
                    cell.end
                );
            }
            assert_eq!(line.width(&tabs), cells[cells.len() - 1].end.column);
            let at = ByteOffset(random.usize(..bytes.len()));
            list.replace(at..at, &"\u{301}!".into());
        }
    }
}

#[test]
fn common_ends_do_not_overlap() {
    let ends = |left: &str, right: &str| LineList::from(left).common_ends(&right.into());
    assert_eq!(ends("abcdef", "abXYef"), (2, 2));
    assert_eq!(ends("aaa", "aaaa"), (3, 0));
    assert_eq!(ends("", "a"), (0, 0));
}
