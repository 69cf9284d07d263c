//! How long the mark that a paste leaves lasts.

use super::document;
use crate::base::{Progress, Result};
use crate::document::operations::typing;
use crate::document::selecting::motion;
use crate::document::{Clip, Motion, Placement};
use crate::text::{LineNo, Shape};

fn after_paste(shape: Shape, is_brief: bool) -> super::Sheet {
    let mut document = document("ab\ncd\n");
    document.style.brief_pasted_mark = is_brief;
    let clip = Clip { shape, width: 1, ..Clip::plain("1\n2\n".into()) };
    document.paste(&clip, Placement::AtCursor, &Progress::default()).unwrap();
    document.commit();
    document
}

#[test]
fn only_a_brief_pasted_mark_is_dropped_by_motions_and_typing() {
    let actions: [fn(&mut super::Sheet, &Progress) -> Result; 6] = [
        |document, _| {
            motion::move_cursor(&mut document.edit(), Motion::Right, None);
            Ok(())
        },
        |document, progress| document.type_text(b"x", false, progress),
        |document, progress| document.type_text(b"x", true, progress),
        |document, progress| typing::newline(&mut document.edit(), true, progress),
        |document, _| document.run(typing::split),
        |document, progress| {
            document.paste(&Clip::plain("x".into()), Placement::AtCursor, progress)
        },
    ];
    for (index, action) in actions.into_iter().enumerate() {
        for is_brief in [false, true] {
            let mut document = after_paste(Shape::Lines, is_brief);
            action(&mut document, &Progress::default()).unwrap();
            assert_eq!(document.at().mark.is_none(), is_brief, "action {index}");
        }
    }
}

#[test]
fn delete_and_backspace_delete_only_a_brief_pasted_mark() {
    let erased = |shape, is_brief, motion| {
        let mut document = after_paste(shape, is_brief);
        typing::erase(&mut document.edit(), motion, &Progress::default()).unwrap();
        document.text().to_string()
    };
    for shape in [Shape::Lines, Shape::Block] {
        assert_eq!(erased(shape, true, Motion::Left), "ab\ncd\n");
        assert_eq!(erased(shape, true, Motion::Right), "ab\ncd\n");
    }
    assert_eq!(erased(Shape::Lines, false, Motion::Right), "1\n2\nb\ncd\n");
}

#[test]
fn a_pasted_mark_that_an_undo_leaves_behind_is_not_deleted_from_afar() {
    let mut document = after_paste(Shape::Lines, true);
    let progress = &Progress::default();
    document.edit().set_cursor(super::at(3, 0));
    document.delete_lines(LineNo(3)..LineNo(4)).unwrap();
    let before = document.history.undo_target(1);
    document.edit().go_to(before).unwrap();
    typing::erase(&mut document.edit(), Motion::Right, progress).unwrap();
    assert_eq!(document.text().to_string(), "1\n2\nab\nd\n");
}
