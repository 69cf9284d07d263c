//! What both ends of a transfer agree on.

use crate::document::{Clip, CopiedFields, DocumentView};
use crate::table::Dialect;
use crate::text::{ByteOffset, LineList, Mark, Region, Shape};
use crate::workspace::Offer;
use std::time::Duration;

/// How long another program may stay silent in the midst of a transfer.
pub const PATIENCE: Duration = Duration::from_secs(4);

/// The name of the shape, for fields that are whole columns.
const COLUMNS: &str = "columns";
/// The pieces of a larger clip are not listed, and are taken to be its lines.
const MOST_LISTED_PIECES: usize = 10_000;

/// How many columns a mark may span beyond those that its text could hold.
const MOST_FIELDS: usize = 1 << 16;

/// The value of the `_REMINS_SHAPE` target: the shape's name, a block's width, and where each piece
/// starts and ends. `a` and `bc` copied at two cursors give `text 0 0 1 2 4`.
pub fn describe_shape(offer: &Offer) -> String {
    let (shape, width, pieces, is_columns) = match offer {
        Offer::Copied(clip) => (
            clip.shape,
            clip.width,
            clip.pieces.as_deref(),
            clip.cells.as_ref().is_some_and(|it| it.is_columns),
        ),
        Offer::Marked(frozen) => match frozen.view() {
            DocumentView { mark: Some(Mark { region, .. }), .. }
                if frozen.view().marked_carets().is_none() =>
            {
                let width = region
                    .block()
                    .map(|it| it.width())
                    .or(region.fields().map(|it| it.columns.len()));
                (region.shape(), width.unwrap_or(0), None, matches!(region, Region::Columns { .. }))
            }
            _ => return String::new(),
        },
    };
    let edges = match pieces {
        Some(pieces) if pieces.len() > MOST_LISTED_PIECES && shape == Shape::Text => {
            return String::new();
        }
        Some(pieces) if pieces.len() <= MOST_LISTED_PIECES => pieces,
        _ => &[],
    };
    let edges: String =
        edges.iter().map(|piece| format!(" {} {}", piece.start, piece.end)).collect();
    format!("{} {width}{edges}", if is_columns { COLUMNS } else { shape.name() })
}

/// A description that does not fit the text is ignored. The text may have changed since it was described.
pub fn with_shape(text: LineList, description: &str) -> Clip {
    let mut words = description.split(' ');
    let name = words.next();
    let is_columns = name == Some(COLUMNS);
    let name = if is_columns { Some(Shape::Fields.name()) } else { name };
    let Some(shape) = Shape::ALL.into_iter().find(|shape| Some(shape.name()) == name) else {
        return Clip::plain(text);
    };
    let mut numbers = words.map_while(|word| word.parse().ok());
    let width = numbers.next().unwrap_or(0);
    let listed =
        std::iter::from_fn(|| Some(ByteOffset(numbers.next()?)..ByteOffset(numbers.next()?)));
    let mut pieces: Vec<_> = listed.collect();
    let widest = if shape == Shape::Fields { MOST_FIELDS + text.len() } else { u32::MAX as usize };
    if width > widest || pieces.iter().any(|it| it.start > it.end || it.end > text.end()) {
        return Clip::plain(text);
    }
    if pieces.is_empty() && shape == Shape::Text {
        pieces.push(text.all());
    }
    let cells = (shape == Shape::Fields).then(|| {
        CopiedFields {
            text: text.clone(),
            dialect: Dialect::TSV,
            is_columns,
            has_header: is_columns,
        }
        .into()
    });
    Clip {
        shape,
        width,
        cells,
        pieces: (!pieces.is_empty()).then(|| pieces.into()),
        ..Clip::plain(text)
    }
}

#[cfg(test)]
#[test]
fn pieces_of_several_lines_reach_another_editor() {
    let pieces = Some([0..3, 4..4].map(|it| ByteOffset(it.start)..ByteOffset(it.end)).into());
    let clip = Clip { pieces, ..Clip::plain("a\nb\n".into()) };
    let description = describe_shape(&Offer::Copied(clip.clone()));
    assert_eq!(with_shape(clip.text, &description).pieces, clip.pieces);
}

#[cfg(test)]
#[test]
fn a_description_that_does_not_fit_its_text_leaves_plain_text() {
    for wrong in ["text 0 3 1", "lines 0 0 5", "block 18446744073709551615", "fields 4000000000"] {
        let Clip { shape, width, pieces, .. } = with_shape("a\nb\n".into(), wrong);
        assert_eq!((shape, width, pieces), (Shape::Text, 0, None), "{wrong}");
    }
    assert_eq!(with_shape("a\nb\n".into(), "block 7").width, 7);
}
