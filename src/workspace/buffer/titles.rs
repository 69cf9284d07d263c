//! What files are called where several are listed.

use super::Buffer;
use std::path::{Path, PathBuf};

/// Each buffer's name, with as many folders before it as tell it from the others: `ui/mod.rs`.
pub fn titles(buffers: &[Buffer]) -> Vec<String> {
    let mut titles = Vec::from_iter(buffers.iter().map(Buffer::name));
    let mut order = Vec::from_iter(0..titles.len());
    order.sort_by_key(|&index| &titles[index]);
    let namesakes =
        order.chunk_by(|&one, &other| titles[one] == titles[other]).filter(|it| it.len() > 1);
    for group in Vec::from_iter(namesakes) {
        let path = |&index: &usize| std::path::absolute(buffers[index].disk.path.as_ref()?).ok();
        let paths = Vec::from_iter(group.iter().map(path));
        for (number, (&index, path)) in group.iter().zip(&paths).enumerate() {
            titles[index] = match path {
                Some(path) => distinct_end(path, paths.iter().flatten()).display().to_string(),
                None if number == 0 => continue,
                None => format!("{} {}", titles[index], number + 1),
            };
        }
    }
    titles
}

fn distinct_end<'a>(path: &Path, all: impl Iterator<Item = &'a PathBuf>) -> PathBuf {
    let shared = |other: &PathBuf| {
        path.iter().rev().zip(other.iter().rev()).take_while(|(own, other)| own == other).count()
    };
    let kept = all.filter(|&other| other != path).map(shared).max().unwrap_or(0) + 1;
    path.iter().skip(path.iter().count().saturating_sub(kept)).collect()
}
