//! Tabs under a block's edges, and under the cursor.

use super::{at, document};
use crate::base::Progress;
use crate::history::Side;
use crate::text::{Block, Hold, Tabs};

#[test]
fn tabs_that_a_block_edit_turns_into_spaces_are_counted_once() {
    let (mut document, progress) =
        (document("a\tb\tc\n\t\tc\n0123456789ab\n"), &Progress::default());
    let block = Block::at(at(0, 4), 3, 7).region();
    document.copy(block, progress).unwrap();
    assert_eq!(document.take_cut_tabs(), 0);
    document.set_mark(block, Hold::Pinned);
    document.delete_mark(progress).unwrap();
    assert_eq!([document.take_cut_tabs(), document.take_cut_tabs()], [4, 0]);
}

#[test]
fn a_tab_that_is_deleted_whole_is_not_counted() {
    let mut document = document("a\tb\n");
    document.set_mark(Block::at(at(0, 1), 1, 7).region(), Hold::Pinned);
    document.delete_mark(&Progress::default()).unwrap();
    assert_eq!((document.text().to_string(), document.take_cut_tabs()), ("ab\n".into(), 0));
}

#[test]
fn a_cursor_from_a_journal_does_not_land_past_the_end_of_its_line() {
    let mut document = document("\t\tabc\n");
    document.set_tabs(Tabs::every(2));
    document.adopt(document.history.clone(), Some(Side { cursor: at(0, 19), ..Side::default() }));
    assert_eq!(document.cursor(), at(0, 7));
}
