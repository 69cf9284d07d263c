//! Putting a clip into the text: by a paste, a move or a drop.

pub mod block_drop;
pub mod paste;
pub mod transfer;
