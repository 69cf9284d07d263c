//! A mark in words.

use crate::base::counted;
use crate::document::ruler::Ruler;
use crate::document::selections::DocumentView;
use crate::text::{Position, Region, Shape};

/// The arguments of the `mark` command that would make a mark.
pub fn mark_arguments(view: DocumentView, region: Region) -> String {
    let lines = view.lines_of(region);
    let bytes = view.bytes_of(region);
    let first = lines.start;
    let last = lines.end - 1;
    match (region.shape(), region.block(), region.fields()) {
        (_, Some(block), _) if block.width() == 0 => format!("block {} {last}", block.corner()),
        (_, Some(block), _) => {
            format!("block {} {}", block.corner(), Position::new(last, block.columns.end - 1))
        }
        (.., Some(fields)) => match (fields.lines, fields.columns.start + 1, fields.columns.end) {
            (Some(_), left, right) => format!("fields {first}:{left} {last}:{right}"),
            (None, left, right) if left == right => format!("column {left}"),
            (None, left, right) => format!("column {left} {right}"),
        },
        (Shape::Lines, ..) => format!("lines {first} {last}"),
        _ => {
            let end = Ruler::new(&view).cell_before(view.position_at(bytes.end));
            format!("text {} {end}", view.position_at(bytes.start))
        }
    }
}

/// The mark's shape and size, for the status line. Hidden lines do not count.
pub fn describe(view: DocumentView, region: Region) -> String {
    let lines = view.lines_of(region);
    let bytes = view.bytes_of(region);
    let rows = view.shown.map_or(lines.end - lines.start, |shown| shown.count_in(&lines));
    match (region.shape(), region.block(), region.fields()) {
        (_, Some(block), _) => format!("block {rows} × {}", block.width()),
        (.., Some(fields)) if fields.lines.is_none() => counted(fields.columns.len(), "column"),
        (.., Some(fields)) => format!("fields {rows} × {}", fields.columns.len()),
        (Shape::Lines, ..) => counted(rows, "line"),
        _ if lines.end - lines.start == 1 => {
            format!("text, {}", counted(bytes.end - bytes.start, "byte"))
        }
        _ => format!("text, {}", counted(rows, "line")),
    }
}
