//! What editing must know of a language: its comments, its strings and its usual indentation.

pub mod grammars;
pub mod logs;

use crate::document::Markup;
use crate::document::code::{CodeRules, SpanKind};
use crate::document::operations::code::comments::CommentSigns;
use crate::text::{ByteOffset, LineList};
use bstr::ByteSlice;
use std::path::Path;

/// A language, known by the extension of its files. `make` stands for a Makefile.
pub struct Language(String);

const COMMENTS: [(&str, (&str, &str)); 9] = [
    (
        "c h cc cpp cxx hpp hh cs d dart go groovy java js jsx mjs cjs kt kts less php proto rs scala scss swift ts tsx v zig jsonc",
        ("//", ""),
    ),
    ("bash cmake conf mk nix pl py r rb sh toml yaml yml zsh", ("#", "")),
    ("ada adb ads elm hs lua sql vhd vhdl", ("--", "")),
    ("asm clj el ini lisp rkt scm", (";", "")),
    ("erl hrl sty tex", ("%", "")),
    ("vim", ("\"", "")),
    ("htm html md svg vue xhtml xml", ("<!--", "-->")),
    ("css", ("/*", "*/")),
    ("ml mli", ("(*", "*)")),
];

/// How many spaces make a level. `None` is a tab.
const INDENTATIONS: [(&str, Option<usize>); 3] = [
    ("go make mk", None),
    (
        "bash c cc cpp cs cxx groovy h hh hpp java kt kts php pl py pyi rs sh swift toml zig zsh",
        Some(4),
    ),
    (
        "cjs css dart hs htm html js json jsonc jsx less lua mjs nix r rb scala scss ts tsx vue xml yaml yml",
        Some(2),
    ),
];

/// A span that the end of its line closes, if nothing does sooner.
const fn short(open: &'static str, close: &'static str) -> SpanKind {
    SpanKind { open, close, has_escapes: false, crosses_lines: false }
}

const fn long(open: &'static str, close: &'static str) -> SpanKind {
    SpanKind { crosses_lines: true, ..short(open, close) }
}

const fn escaping(span: SpanKind) -> SpanKind {
    SpanKind { has_escapes: true, ..span }
}

const DOUBLE: SpanKind = escaping(short("\"", "\""));
const SINGLE: SpanKind = escaping(short("'", "'"));
const SLASHES: SpanKind = short("//", "\n");
const STARS: SpanKind = long("/*", "*/");
const HASH: SpanKind = short("#", "\n");

#[rustfmt::skip]
const SPANS: [(&str, &[SpanKind]); 10] = [
    ("rs", &[SLASHES, STARS, long("r#\"", "\"#"), long("r\"", "\""), escaping(long("\"", "\""))]),
    ("c h cc cpp cxx hpp hh cs d java json jsonc kt kts proto scala swift v zig", &[SLASHES, STARS, long("\"\"\"", "\"\"\""), DOUBLE]),
    ("cjs dart go groovy js jsx less mjs php scss ts tsx", &[SLASHES, STARS, DOUBLE, SINGLE, long("`", "`")]),
    ("css", &[STARS, DOUBLE, SINGLE]),
    ("py pyi toml", &[HASH, escaping(long("\"\"\"", "\"\"\"")), escaping(long("'''", "'''")), DOUBLE, SINGLE]),
    ("bash cmake nix pl r rb sh yaml yml zsh", &[HASH, DOUBLE, SINGLE]),
    ("make mk", &[HASH]),
    ("lua sql", &[short("--", "\n"), STARS, DOUBLE, SINGLE]),
    ("elm hs", &[short("--", "\n"), long("{-", "-}"), DOUBLE]),
    ("clj el lisp rkt scm", &[short(";", "\n"), escaping(long("\"", "\""))]),
];

impl Language {
    /// The one that the user has `chosen` by its grammar's name, or else that of the file's name.
    pub fn of(chosen: Option<&str>, path: Option<&Path>) -> Self {
        let name = path.and_then(Path::file_name).unwrap_or_default().to_string_lossy();
        Self(match (chosen, path.and_then(Path::extension)) {
            (Some(chosen), _) => grammars::extension_of(chosen).into(),
            _ if matches!(&*name, "Makefile" | "makefile" | "GNUmakefile") => "make".into(),
            (_, extension) => extension.unwrap_or_default().to_string_lossy().to_lowercase(),
        })
    }

    /// For a file without an extension, goes by a first line such as `#!/bin/sh`.
    pub(super) fn or_of_script(self, text: &LineList) -> Self {
        let start = text.bytes(ByteOffset(0)..ByteOffset(80));
        let line = start.lines().next().filter(|line| self.0.is_empty() && line.starts_with(b"#!"));
        let programs =
            [("python", "py"), ("node", "js"), ("ruby", "rb"), ("perl", "pl"), ("sh", "sh")];
        let found = line.and_then(|line| programs.iter().find(|(name, _)| line.contains_str(name)));
        found.map_or(self, |&(_, extension)| Self(extension.into()))
    }

    fn is_one_of(&self, extensions: &str) -> bool {
        extensions.split(' ').any(|known| known == self.0)
    }

    fn look_up<T: Copy>(&self, table: &[(&str, T)]) -> Option<T> {
        table.iter().find(|(extensions, _)| self.is_one_of(extensions)).map(|&(_, value)| value)
    }

    /// The signs that `comment` uses. Most languages that are not listed use `#`.
    pub fn comment_signs(&self) -> CommentSigns {
        self.markup().comment.unwrap_or(CommentSigns { open: "#", close: "" })
    }

    /// What `format` must know.
    pub fn markup(&self) -> Markup {
        Markup {
            comment: self.look_up(&COMMENTS).map(|(open, close)| CommentSigns { open, close }),
            is_markdown: self.is_one_of("md markdown"),
        }
    }

    /// In the form of the `indent` setting.
    pub(super) fn usual_indentation(&self) -> Option<Option<usize>> {
        self.look_up(&INDENTATIONS)
    }

    pub(super) fn code_rules(&self) -> CodeRules {
        let spans = self.look_up(&SPANS).unwrap_or_default();
        CodeRules {
            spans,
            has_characters: !spans.is_empty() && !spans.contains(&SINGLE),
            has_colon_blocks: self.is_one_of("py pyi yaml yml"),
        }
    }
}
