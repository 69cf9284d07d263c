//! How each language writes a comment.

use crate::document::{Markup, comments::CommentSigns};
use std::path::Path;

/// The signs that `comment` uses. Most languages that are not listed use `#`.
pub fn comment_signs(path: Option<&Path>) -> CommentSigns {
    listed_signs(&extension(path)).unwrap_or(CommentSigns { open: "#", close: "" })
}

/// What `format` must know of a file's language.
pub fn markup(path: Option<&Path>) -> Markup {
    let extension = extension(path);
    Markup {
        comment: listed_signs(&extension),
        is_markdown: matches!(&*extension, "md" | "markdown"),
    }
}

fn extension(path: Option<&Path>) -> String {
    path.and_then(Path::extension).unwrap_or_default().to_string_lossy().to_lowercase()
}

fn listed_signs(extension: &str) -> Option<CommentSigns> {
    const LANGUAGES: [(&str, &str, &str); 9] = [
        (
            "//",
            "",
            "c h cc cpp cxx hpp hh cs d dart go groovy java js jsx mjs cjs kt kts less php proto rs scala scss swift ts tsx v zig jsonc",
        ),
        ("#", "", "bash cmake conf mk nix pl py r rb sh toml yaml yml zsh"),
        ("--", "", "ada adb ads elm hs lua sql vhd vhdl"),
        (";", "", "asm clj el ini lisp rkt scm"),
        ("%", "", "erl hrl sty tex"),
        ("\"", "", "vim"),
        ("<!--", "-->", "htm html md svg vue xhtml xml"),
        ("/*", "*/", "css"),
        ("(*", "*)", "ml mli"),
    ];
    let language = LANGUAGES
        .iter()
        .find(|(_, _, extensions)| extensions.split(' ').any(|known| known == extension));
    language.map(|&(open, close, _)| CommentSigns { open, close })
}
