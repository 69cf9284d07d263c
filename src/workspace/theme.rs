//! The colours, by what they are for.

use crate::base::{Result, fail, nearest};

/// `0xRRGGBB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Colour(pub u32);

impl Colour {
    /// This colour with `other` laid over it, from not at all (0) to wholly (255).
    #[inline]
    pub fn mixed(self, other: Self, amount: u8) -> Self {
        let weight = u32::from(amount) + u32::from(amount >> 7);
        let mix =
            |mask: u32| ((self.0 & mask) * (256 - weight) + (other.0 & mask) * weight) >> 8 & mask;
        Self(mix(0xff00ff) | mix(0x00ff00))
    }
}

macro_rules! colours {
    ($($name:ident: $dark:literal, $light:literal;)*) => {
        #[derive(Clone)]
        pub struct Theme {
            $(pub $name: Colour,)*
        }

        impl Theme {
            pub const DARK: Self = Self { $($name: Colour($dark),)* };
            pub const LIGHT: Self = Self { $($name: Colour($light),)* };
            pub const NAMES: &[&str] = &[$(stringify!($name)),*];

            fn colour_mut(&mut self, name: &str) -> Option<&mut Colour> {
                match name {
                    $(stringify!($name) => Some(&mut self.$name),)*
                    _ => None,
                }
            }
        }
    };
}

// Each with its value in the dark theme, then in the light one.
colours! {
    background: 0x1f232b, 0xfcfcfa;
    text: 0xd5dae3, 0x272c35;
    current_line: 0x262b35, 0xf2f3f2;
    cursor: 0x8ab8ff, 0x1f5fd0;
    live_mark: 0x33507c, 0xc3daf9;
    held_mark: 0x2c5748, 0xc6ebd2;
    found: 0x51472a, 0xfaeeb4;
    current_found: 0x856522, 0xf7cb66;
    faint: 0x5d6678, 0xa2a8b2;
    dim: 0x919bad, 0x646c7a;
    bar: 0x191c23, 0xedeeed;
    panel: 0x2a2f3a, 0xffffff;
    border: 0x393f4d, 0xd3d6da;
    hover: 0x363d4c, 0xdfe3e8;
    accent: 0x6ea8fe, 0x2a69d8;
    error: 0xf08b8b, 0xc0342e;
    warning: 0xe5bd72, 0x966400;
    comment: 0x7b869b, 0x7b8491;
    keyword: 0xc59df0, 0x8a3fc2;
    string: 0x9ccc8c, 0x2f7d3b;
    number: 0xe8ab75, 0xb2560d;
    function: 0x82b5f5, 0x235fc4;
    type_name: 0x6fcfd0, 0x0b7a80;
}

impl Theme {
    pub fn set(&mut self, name: &str, value: &str) -> Result {
        let Some(colour) = self.colour_mut(&name.replace('-', "_")) else {
            fail!(
                "Unknown colour `{name}`. Did you mean `{}`?",
                nearest(name, Self::NAMES.iter().copied()).replace('_', "-")
            );
        };
        let digits = value.strip_prefix('#').filter(|digits| {
            digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
        });
        let Some(rgb) = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()) else {
            fail!("`{value}` is not a colour such as \"#3366cc\"")
        };
        *colour = Colour(rgb);
        Ok(())
    }
}
