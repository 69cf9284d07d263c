//! The thread that looks through the system's fonts, and shapes text with them.

use super::shaping::{Drawing, FontData, is_steering, shape};
use crate::workspace::Waker;
use fontdb::{Database, FaceInfo, Source, Stretch, Style, Weight};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use ttf_parser::Face;
use unicode_width::UnicodeWidthStr;

pub const EMBEDDED: &[u8] = include_bytes!("../../../fonts/DejaVuSansMono.ttf");

pub enum FontRequest {
    /// `None` goes back to the embedded font.
    Family(Option<String>),
    Text(String),
}

pub enum FoundFont {
    Family(String, Option<(Vec<u8>, u32)>),
    Text(String, Option<Drawing>),
}

/// Whether it is shown as a picture, if there is one: it is wide, and not for being Chinese or the like.
pub fn is_emoji(text: &str) -> bool {
    let is_pictograph =
        text.starts_with(|it| matches!(it, '\u{2190}'..='\u{2bff}' | '\u{1f000}'..='\u{1faff}'));
    (is_pictograph && text.width() > 1) || text.contains('\u{fe0f}')
}

/// The scripts of the Middle East and southern Asia. A font that merely has their letters will not do.
fn needs_shaping(text: &str) -> bool {
    text.contains(|it| matches!(it, '\u{590}'..='\u{109f}' | '\u{1700}'..='\u{1aaf}' | '\u{1b00}'..='\u{1cff}'))
}

pub fn serve(orders: &Receiver<FontRequest>, deliveries: &Sender<FoundFont>, wake: &Waker) {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    let mut faces: Vec<&FaceInfo> = fonts.faces().collect();
    faces.sort_by_key(|face| {
        let is_unusual = face.style != Style::Normal || face.stretch != Stretch::Normal;
        let name = &face.post_script_name;
        (
            is_unusual,
            face.weight.0.abs_diff(Weight::NORMAL.0),
            !face.monospaced,
            name.contains("Serif"),
            name,
        )
    });
    let mut family = None;
    while let Ok(first) = orders.recv() {
        let mut wanted = Vec::new();
        for order in [first].into_iter().chain(orders.try_iter()) {
            match order {
                FontRequest::Text(text) => wanted.push(text),
                FontRequest::Family(None) => family = None,
                FontRequest::Family(Some(name)) => {
                    family = face_named(&name, &faces).and_then(open);
                    let copy =
                        family.as_ref().map(|(data, index)| ((**data).as_ref().to_vec(), *index));
                    deliveries.send(FoundFont::Family(name, copy)).ok();
                }
            }
        }
        let mut found = Vec::new();
        let mut look_in =
            |is_for: fn(&str) -> bool, fonts: &mut dyn Iterator<Item = (FontData, u32)>| {
                while wanted.iter().any(|text| is_for(text))
                    && let Some((data, index)) = fonts.next()
                {
                    let Ok(face) = Face::parse((*data).as_ref(), index) else { continue };
                    wanted.retain(|text| {
                        let drawing =
                            is_for(text).then(|| shape(text, &face, &data, index)).flatten();
                        drawing
                            .map(|it| found.push(FoundFont::Text(text.clone(), Some(it))))
                            .is_none()
                    });
                }
            };
        let called = |part: &'static str| {
            faces
                .iter()
                .filter(move |it| it.post_script_name.contains(part))
                .filter_map(|it| open(it))
        };
        look_in(is_emoji, &mut called("ColorEmoji").chain(called("Emoji")));
        look_in(
            |_| true,
            &mut family.clone().into_iter().chain([(Arc::new(EMBEDDED) as FontData, 0)]),
        );
        look_in(needs_shaping, &mut called("NotoSans"));
        look_in(|text| !text.chars().all(is_steering), &mut called(""));
        for delivery in
            found.into_iter().chain(wanted.into_iter().map(|text| FoundFont::Text(text, None)))
        {
            deliveries.send(delivery).ok();
        }
        wake();
    }
}

fn open(face: &FaceInfo) -> Option<(FontData, u32)> {
    let Source::File(path) = &face.source else { return None };
    // SAFETY: fonts are installed by renaming and not written in place, and this one is only read.
    let data = unsafe { memmap2::Mmap::map(&std::fs::File::open(path).ok()?) }.ok()?;
    Some((Arc::new(data), face.index))
}

/// A name that no font has may be one of fontconfig's, such as `monospace`.
fn face_named<'a>(name: &str, faces: &[&'a FaceInfo]) -> Option<&'a FaceInfo> {
    let of_family = |name: &str| {
        faces.iter().find(|face| face.families.iter().any(|(it, _)| it.eq_ignore_ascii_case(name)))
    };
    let is_one_of = |names: &[&str]| names.iter().any(|it| it.eq_ignore_ascii_case(name));
    let by_alias = || {
        // fontconfig answers a name that it does not know with the default font.
        let family = fontconfig_match(name)?;
        (is_one_of(&["sans", "sans-serif", "system-ui"]) || family != fontconfig_match("")?)
            .then(|| of_family(&family))?
    };
    let by_spacing =
        || faces.iter().find(|face| face.monospaced && is_one_of(&["monospace", "mono"]));
    of_family(name).or_else(by_alias).or_else(by_spacing).copied()
}

fn fontconfig_match(name: &str) -> Option<String> {
    let pattern = String::from_iter(
        name.chars().flat_map(|it| ["\\-:,".contains(it).then_some('\\'), Some(it)]).flatten(),
    );
    let answer = Command::new("fc-match")
        .args(["-f", "%{family[0]}", &pattern])
        .stderr(Stdio::null())
        .output();
    String::from_utf8(answer.ok()?.stdout).ok()
}
