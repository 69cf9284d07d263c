//! How each language writes a comment.

use std::path::Path;

/// What opens and closes a comment of one line, by the file's extension or name.
pub(super) fn comment_signs(path: Option<&Path>) -> (&'static str, &'static str) {
    const LANGUAGES: [(&str, &str, &str); 8] = [
        (
            "//",
            "",
            "c h cc cpp cxx hpp hh cs d dart go groovy java js jsx mjs cjs kt kts less php proto rs scala scss swift ts tsx v zig jsonc",
        ),
        ("--", "", "ada adb ads elm hs lua sql vhd vhdl"),
        (";", "", "asm clj el ini lisp rkt scm"),
        ("%", "", "erl hrl sty tex"),
        ("\"", "", "vim"),
        ("<!--", "-->", "htm html md svg vue xhtml xml"),
        ("/*", "*/", "css"),
        ("(*", "*)", "ml mli"),
    ];
    let extension =
        path.and_then(Path::extension).unwrap_or_default().to_string_lossy().to_lowercase();
    let language = LANGUAGES
        .iter()
        .find(|(_, _, extensions)| extensions.split(' ').any(|known| known == extension));
    language.map_or(("#", ""), |&(open, close, _)| (open, close))
}
