//! What both ends of a transfer agree on.

use crate::document::Clip;
use crate::text::{LineList, Shape};
use crate::workspace::Offer;
use std::time::Duration;

/// How long another program may stay silent in the midst of a transfer.
pub const PATIENCE: Duration = Duration::from_secs(4);

/// The value of the `_REMINS_SHAPE` target: the shape's name, a space, and a block's width.
pub fn describe_shape(offer: &Offer) -> String {
    let (shape, width) = match offer {
        Offer::Copied(clip) => (clip.shape, clip.width),
        Offer::Marked(_, region) => {
            (region.shape(), region.block().map_or(0, |block| block.width()))
        }
    };
    format!("{} {width}", shape.name())
}

pub fn with_shape(text: LineList, description: &str) -> Clip {
    let (name, width) = description.split_once(' ').unwrap_or_default();
    let shape = Shape::ALL.into_iter().find(|shape| shape.name() == name).unwrap_or(Shape::Text);
    Clip { shape, width: width.parse().unwrap_or(0), ..Clip::plain(text) }
}
