//! What characters look like.

use crate::desk::{App, BACKGROUND, Desk};
use crate::support::{FILE, REMINS, wait_until};
use std::collections::HashSet;

pub fn inked(pixels: &[u32]) -> usize {
    pixels.iter().filter(|&&pixel| pixel != BACKGROUND).count()
}

/// A glyph has many shades at its edges. A code box has none.
pub fn is_glyph(app: &App, row: i32, column: i32) -> bool {
    app.pixels(row, column, 1).into_iter().collect::<HashSet<_>>().len() > 4
}

/// An editor that can find no font but the one given, if any.
fn with_system_font<'a>(desk: &'a Desk, font: Option<&str>) -> App<'a> {
    desk.files.write(
        "fonts.conf",
        format!("<fontconfig><dir>{}</dir></fontconfig>", desk.files.path("fonts").display()),
    );
    desk.files
        .shell(&format!(
            "rm -rf fonts; mkdir fonts; {}",
            font.map_or("true".into(), |font| format!(
                "ln -s $(find /usr/share/fonts -name {font}) fonts/{font}"
            ))
        ))
        .succeeded();
    desk.launch(
        desk.command(REMINS).arg(FILE).env("FONTCONFIG_FILE", desk.files.path("fonts.conf")),
    )
}

#[test]
fn wide_characters_come_from_truetype_and_cff_fonts_or_are_boxes() {
    let desk = Desk::with("\n日x\n  x\n");
    let mut looks = HashSet::new();
    for font in [Some("wqy-microhei.ttc"), Some("NotoSansCJK-Regular.ttc"), None] {
        let app = with_system_font(&desk, font);
        wait_until("the fallback", || inked(&app.pixels(2, 1, 2)) > 0);
        assert_eq!([is_glyph(&app, 2, 1), is_glyph(&app, 2, 2)], [font.is_some(); 2], "{font:?}");
        assert_eq!(app.pixels(2, 3, 1), app.pixels(3, 3, 1), "it fills two cells");
        looks.insert(app.pixels(2, 1, 2));
    }
    assert_eq!(looks.len(), 3);
}

#[test]
fn marks_sit_on_their_base_and_nothing_is_invisible() {
    let desk = Desk::with(
        [&b"\n"[..], "ée\u{301}qq\u{301} \0\u{1b}\u{200b}\u{202e}".as_bytes(), b"\xff\nend"]
            .concat(),
    );
    let app = desk.open();
    wait_until("the shaped cluster", || is_glyph(&app, 2, 4));
    assert!(is_glyph(&app, 2, 1));
    assert_eq!(app.pixels(2, 1, 1), app.pixels(2, 2, 1));
    assert!(
        inked(&app.pixels(2, 4, 1)) > inked(&app.pixels(2, 3, 1))
            && inked(&app.pixels(2, 5, 1)) == 0
    );
    let boxes: HashSet<Vec<u32>> = (6..=10)
        .map(|column| app.pixels(2, column, 1))
        .filter(|pixels| inked(pixels) > 0)
        .collect();
    assert_eq!(boxes.len(), 5);
    assert!(
        inked(&app.pixels(3, 4, 1)) > 0 && inked(&app.pixels(2, 11, 1)) == 0,
        "only the line without a delimiter has a sign"
    );
}

#[test]
fn settings_choose_the_font_and_the_theme() {
    let desk = Desk::with("\nabc\n");
    let usual = desk.open().pixels(2, 1, 3);
    desk.configure("font-family = \"WenQuanYi Micro Hei Mono\"");
    let app = with_system_font(&desk, Some("wqy-microhei.ttc"));
    wait_until("the family", || is_glyph(&app, 2, 1) && app.pixels(2, 1, 3) != usual);
    assert_eq!(app.command("set font-size 30").grid().height, 40);
    app.command("set font-family No Such Font").await_error();
    assert_eq!(app.command("set theme light").paper(3, 1), 0xfcfcfa);
}

#[test]
fn monospace_is_the_font_that_fontconfig_prefers() {
    let desk = Desk::with("x日\nabc\n");
    let pixels = |family: &str| {
        desk.configure(&format!("font-family = \"{family}\""));
        let app = desk.open();
        // The fonts have been looked through once a fallback has come.
        wait_until("the fonts", || is_glyph(&app, 1, 2));
        app.pixels(2, 1, 3)
    };
    let alias = "<alias><family>monospace</family><prefer><family>WenQuanYi Micro Hei Mono</family></prefer></alias>";
    desk.files
        .write("home/config/fontconfig/fonts.conf", format!("<fontconfig>{alias}</fontconfig>"));
    let [generic, named, usual] = ["monospace", "WenQuanYi Micro Hei Mono", "default"].map(pixels);
    assert!(generic == named && generic != usual);
}

#[test]
fn source_is_coloured_by_its_name_or_its_first_line() {
    const KEYWORD: u32 = 0xc59df0;
    let desk = Desk::with("");
    desk.configure("font-size = 30");
    for (name, text) in [("main.rs", "\nif a {}\n"), ("script", "#!/bin/sh\nif true; then :; fi\n")]
    {
        desk.files.write(name, text);
        let app = desk.launch(desk.command(REMINS).arg(name));
        wait_until("the colours", || app.pixels(2, 1, 2).contains(&KEYWORD));
    }
}
