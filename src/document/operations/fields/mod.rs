//! Operations on a table's fields. They change the bytes of the fields that they are asked to, and no others.

pub mod cells;
pub mod columns;
mod rewriting;
pub mod sorting;
pub mod values;
pub mod walking;

pub(in crate::document) use rewriting::RecordEdit;
