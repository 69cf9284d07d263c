//! Between the bytes of a file and the UTF-8 of the store.

pub mod decode;
pub mod encode;
mod iso_2022_jp;
