//! The colours, by what they are for.

use crate::base::{Result, fail, nearest};

/// `0xRRGGBB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, bytemuck::NoUninit)]
#[repr(transparent)]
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

    /// This ink, made lighter or darker until it stands out from `paper` as much as WCAG's level AA asks.
    pub fn legible_on(self, paper: Self) -> Self {
        let extreme = Self(if paper.luminance() < 0.18 { 0xffffff } else { 0 });
        let mut lifted = (0..=u8::MAX).step_by(15).map(|amount| self.mixed(extreme, amount));
        lifted.find(|ink| ink.contrast(paper) >= 4.5).unwrap_or(extreme)
    }

    /// From 1 for the same brightness to 21 for black and white.
    fn contrast(self, other: Self) -> f32 {
        let ratio = (self.luminance() + 0.05) / (other.luminance() + 0.05);
        ratio.max(1.0 / ratio)
    }

    fn luminance(self) -> f32 {
        let linear = |shift: u32| match (self.0 >> shift & 255) as f32 / 255.0 {
            value if value <= 0.04045 => value / 12.92,
            value => ((value + 0.055) / 1.055).powf(2.4),
        };
        0.2126 * linear(16) + 0.7152 * linear(8) + 0.0722 * linear(0)
    }
}

/// What a stretch of text is, as far as its colour goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Plain,
    Comment,
    Keyword,
    String,
    Number,
    Function,
    Type,
    Warning,
    Error,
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
    current_found: 0x73561b, 0xf7cb66;
    faint: 0x8893a7, 0x676f7c;
    dim: 0xa6b0c1, 0x515967;
    bar: 0x191c23, 0xedeeed;
    panel: 0x2a2f3a, 0xffffff;
    border: 0x393f4d, 0xd3d6da;
    hover: 0x363d4c, 0xdfe3e8;
    accent: 0x6ea8fe, 0x2562cf;
    error: 0xf08b8b, 0xc0342e;
    warning: 0xe5bd72, 0x8d5d00;
    comment: 0x8d98ad, 0x656e7b;
    keyword: 0xc59df0, 0x8a3fc2;
    string: 0x9ccc8c, 0x2b7637;
    number: 0xe8ab75, 0xa9500a;
    function: 0x82b5f5, 0x235fc4;
    type_name: 0x6fcfd0, 0x0a737a;
}

impl Theme {
    pub fn ink(&self, token: Token) -> Colour {
        match token {
            Token::Plain => self.text,
            Token::Comment => self.comment,
            Token::Keyword => self.keyword,
            Token::String => self.string,
            Token::Number => self.number,
            Token::Function => self.function,
            Token::Type => self.type_name,
            Token::Warning => self.warning,
            Token::Error => self.error,
        }
    }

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

#[cfg(test)]
#[test]
fn both_themes_meet_wcag_aa() {
    assert_eq!(
        [0, 0x767676].map(|ink| (Colour(ink).contrast(Colour(0xffffff)) * 100.0).round()),
        [2100.0, 454.0]
    );
    for it in [Theme::DARK, Theme::LIGHT] {
        let inks = [
            it.text,
            it.faint,
            it.dim,
            it.accent,
            it.error,
            it.warning,
            it.comment,
            it.keyword,
            it.string,
            it.number,
            it.function,
            it.type_name,
        ];
        let highlights = [
            it.live_mark,
            it.held_mark,
            it.found,
            it.current_found,
            it.hover,
            it.border,
            it.panel,
            it.bar,
        ];
        for ink in inks {
            assert!(
                [it.background, it.current_line].iter().all(|&paper| ink.contrast(paper) >= 4.5),
                "{ink:x?}"
            );
            assert!(
                highlights.iter().all(|&paper| ink.legible_on(paper).contrast(paper) >= 4.5),
                "{ink:x?}"
            );
        }
        // What is not text needs less: the cursor, the signs of focus and choice, and a scrollbar.
        assert!(highlights.iter().all(|&paper| it.cursor.contrast(paper) >= 3.0));
        assert!(
            [it.live_mark, it.panel, it.bar].iter().all(|&paper| it.accent.contrast(paper) >= 3.0)
        );
        assert!(it.background.mixed(it.faint, 200).contrast(it.background) >= 3.0);
    }
}
