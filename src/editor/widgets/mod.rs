//! The small parts that prompts, menus and panels are made of.

mod field;
mod list;

pub use field::Field;
pub use list::List;
