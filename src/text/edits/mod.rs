//! Many small edits as one replacement: making it, and finding the edits in it again.

pub mod case;
pub mod edit_map;
pub mod respell;
pub mod rewriter;
