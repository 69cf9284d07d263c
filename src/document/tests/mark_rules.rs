//! Every operation, undone and redone, with the mark in every place.

use super::{at, document};
use crate::base::{Progress, Result};
use crate::document::operations::typing;
use crate::document::{Clip, Motion, Placement};
use crate::text::{Block, Hold, LineNo, Mark, Region, Shape};
use std::ops::Range;

const LINES: usize = 6;

#[derive(Clone, Copy)]
enum Rule {
    LineOperation,
    Cut(Shape),
    Paste(Shape),
}

/// It acts on the line that it is given and perhaps the next, which may be the last.
struct Operation {
    name: &'static str,
    rule: Rule,
    /// Counted from the line given: the first line changed, how many go, and how many come.
    change: (usize, usize, usize),
    run: fn(&mut super::Sheet, usize, &Progress) -> Result,
}

fn region(shape: Shape, lines: Range<usize>) -> Region {
    match shape {
        Shape::Block => Block::at(at(lines.start, 1), lines.len(), 2).region(),
        _ => Region::lines(LineNo(lines.start)..LineNo(lines.end)),
    }
}

fn cut(document: &mut super::Sheet, shape: Shape, line: usize, progress: &Progress) -> Result {
    document.set_mark(region(shape, line..line + 2), Hold::Pinned);
    document.cut(progress).map(drop)
}

fn paste(
    document: &mut super::Sheet,
    shape: Shape,
    placement: Placement,
    progress: &Progress,
) -> Result {
    document.paste(&Clip { shape, width: 2, ..Clip::plain("12\n34\n".into()) }, placement, progress)
}

fn on_next_line(document: &mut super::Sheet, line: usize) -> &mut super::Sheet {
    document.edit().jump(at(line + 1, 1));
    document
}

#[rustfmt::skip]
const OPERATIONS: [Operation; 11] = [
    Operation { name: "commit", rule: Rule::LineOperation, change: (1, 1, 1), run: |document, line, progress| on_next_line(document, line).type_text(b"xy", false, progress) },
    Operation { name: "erase", rule: Rule::LineOperation, change: (1, 1, 1), run: |document, line, progress| typing::erase(&mut on_next_line(document, line).edit(), Motion::Left, progress) },
    Operation { name: "insert", rule: Rule::LineOperation, change: (2, 0, 1), run: |document, line, _| on_next_line(document, line).run(|at, progress| typing::insert_line(at, false, progress)) },
    Operation { name: "delete", rule: Rule::LineOperation, change: (0, 2, 0), run: |document, line, _| document.delete_lines(LineNo(line)..LineNo(line + 2)) },
    Operation { name: "split", rule: Rule::LineOperation, change: (1, 1, 2), run: |document, line, _| on_next_line(document, line).run(typing::split) },
    Operation { name: "join", rule: Rule::LineOperation, change: (0, 2, 1), run: |document, _, _| document.run(typing::join) },
    Operation { name: "cut lines", rule: Rule::Cut(Shape::Lines), change: (0, 2, 0), run: |document, line, progress| cut(document, Shape::Lines, line, progress) },
    Operation { name: "cut block", rule: Rule::Cut(Shape::Block), change: (0, 2, 2), run: |document, line, progress| cut(document, Shape::Block, line, progress) },
    Operation { name: "paste lines", rule: Rule::Paste(Shape::Lines), change: (0, 0, 2), run: |document, _, progress| paste(document, Shape::Lines, Placement::AtCursor, progress) },
    Operation { name: "paste lines below", rule: Rule::Paste(Shape::Lines), change: (2, 0, 2), run: |document, line, progress| paste(on_next_line(document, line), Shape::Lines, Placement::After, progress) },
    Operation { name: "paste block", rule: Rule::Paste(Shape::Block), change: (0, 2, 2), run: |document, _, progress| paste(document, Shape::Block, Placement::AtCursor, progress) },
];

/// The rules, stated on a flag for each line.
fn expected(
    rule: Rule,
    mark: Option<(Shape, Range<usize>)>,
    (first, removed, inserted): (usize, usize, usize),
) -> Option<Region> {
    if let Rule::Paste(shape) = rule {
        return Some(region(shape, first..first + inserted));
    }
    let (shape, lines) = mark?;
    let mut flags: Vec<bool> = (0..LINES + 3).map(|line| lines.contains(&line)).collect();
    let touches = flags[first..first + removed].contains(&true);
    if touches && matches!(rule, Rule::Cut(_)) {
        return None;
    }
    if removed != inserted {
        let is_inside = first > 0 && flags[first - 1] && flags[first + removed];
        flags.splice(first..first + removed, vec![touches || is_inside; inserted]);
    }
    Some(region(
        shape,
        flags.iter().position(|&flag| flag)?..flags.iter().rposition(|&flag| flag)? + 1,
    ))
}

/// No mark, and every mark of lines or a block: before, overlapping, inside and after.
fn marks(line_count: usize) -> Vec<Option<(Shape, Range<usize>)>> {
    let ranges =
        (0..line_count).flat_map(|start| (start + 1..=line_count).map(move |end| start..end));
    let marks = ranges
        .flat_map(|lines| [Shape::Lines, Shape::Block].map(|shape| Some((shape, lines.clone()))));
    marks.chain([None]).collect()
}

#[test]
fn the_mark_follows_its_rules_under_undo_and_redo() {
    for (operation, line, has_open_end) in OPERATIONS.iter().flat_map(|operation| {
        [
            (operation, 2, false),
            (operation, 2, true),
            (operation, LINES - 2, false),
            (operation, LINES - 2, true),
        ]
    }) {
        let original = "abcd\n".repeat(LINES);
        let original = if has_open_end { original.trim_end() } else { &original };
        let mut document = document(original);
        document.edit().jump(at(line, 1));
        let before = document.history.current();
        (operation.run)(&mut document, line, &Progress::default()).unwrap();
        document.commit();
        let after = document.history.current();
        let changed = document.text().to_string();

        let (offset, removed, inserted) = operation.change;
        let inverse = match operation.rule {
            Rule::Cut(shape) => Rule::Paste(shape),
            Rule::Paste(shape) => Rule::Cut(shape),
            rule => rule,
        };
        let undo = ("undo", after, before, original, inverse, (line + offset, inserted, removed));
        let redo =
            ("redo", before, after, &*changed, operation.rule, (line + offset, removed, inserted));
        for (way, from, to, text, rule, change) in [undo, redo] {
            document.edit().go_to(from).unwrap();
            for mark in marks(document.end_row().0) {
                document.edit().go_to(from).unwrap();
                document.held_mark = mark
                    .clone()
                    .map(|(shape, lines)| Mark::new(region(shape, lines), Hold::Pinned));
                document.edit().go_to(to).unwrap();
                let case = format!(
                    "{way} {} at {line}, open end {has_open_end}, mark {mark:?}",
                    operation.name
                );
                assert_eq!(document.text().to_string(), text, "{case}");
                assert_eq!(
                    document.at().mark.map(|mark| mark.region),
                    expected(rule, mark, change),
                    "{case}"
                );
            }
        }
    }
}

#[test]
fn a_text_mark_stays_on_its_text_and_comes_back_when_its_cut_is_undone() {
    let mut document = document("one\ntwo three\n");
    let progress = &Progress::default();
    let marked = |document: &super::Sheet| {
        document
            .at()
            .mark
            .map(|mark| document.text().slice(document.bytes_of(mark.region)).to_string())
    };
    document.edit().select(Shape::Text, at(1, 4), at(1, 9), Hold::Pinned);
    document.edit().jump(at(0, 1));
    document.run(typing::split).unwrap();
    assert_eq!(marked(&document).as_deref(), Some("three"));
    let split = document.history.undo_target(0);
    document.cut(progress).unwrap();
    assert_eq!(marked(&document), None);
    for step in [split, document.history.steps().origin()] {
        document.edit().go_to(step).unwrap();
        assert_eq!(marked(&document).as_deref(), Some("three"));
    }
}

#[test]
fn undoing_an_edit_that_replaced_a_live_mark_brings_it_back() {
    for shape in [Shape::Text, Shape::Lines, Shape::Block] {
        let mut document = document("abcd\nefgh\nijkl\n");
        document.edit().select(shape, at(0, 1), at(1, 3), Hold::Live);
        let mark = document.at().mark;
        document.type_text(b"XY", false, &Progress::default()).unwrap();
        assert_ne!(document.at().mark, mark);
        let target = document.history.undo_target(1);
        document.edit().go_to(target).unwrap();
        assert_eq!(
            (document.text().to_string(), document.at().mark),
            ("abcd\nefgh\nijkl\n".into(), mark)
        );
    }
}
