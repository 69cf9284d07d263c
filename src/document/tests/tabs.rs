//! Tabs under a block's edges, and under the cursor.

use super::{at, document};
use crate::base::Progress;
use crate::document::operations::clip;
use crate::text::{Block, Hold, Tabs};

#[test]
fn a_block_edit_counts_the_tabs_that_it_turns_into_spaces_and_not_those_that_it_deletes() {
    for (text, block, count) in [
        ("a\tb\tc\n\t\tc\n0123456789ab\n", Block::at(at(0, 4), 3, 7), 4),
        ("a\tb\n", Block::at(at(0, 1), 1, 7), 0),
    ] {
        let mut document = document(text);
        let mut editing = document.edit();
        editing.set_mark(block.region(), Hold::Pinned);
        clip::cut(&mut editing, &Progress::default()).unwrap();
        assert_eq!(editing.cut_tabs, count);
    }
}

#[test]
fn the_cursor_stays_on_its_character_when_the_tab_width_changes() {
    let mut document = document("\t\tabc\n");
    document.edit().jump(at(0, 18));
    document.style.tabs = Tabs::every(2);
    assert_eq!(document.at().cursor, at(0, 6));
}
