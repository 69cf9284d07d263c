//! What the program says of itself: its help, its manual page and its licences.

use crate::commands::registry::GROUPS;
use crate::workspace::settings::SETTINGS;

const SUMMARY: &str = "A text editor for X11";
const USAGES: [&str; 3] = [
    "[--view] [--follow] [--private | --tab] [FOLDER] [+L[:C] | +/TEXT | +] [FILE[:L[:C]]]...",
    "--batch [-c COMMAND]... [--script PATH] [FILE]",
    "--edu",
];
const OPTIONS: [(&str, &str); 18] = [
    ("--tab", "Open the files in a window that is running, if there is one"),
    ("--view", "Open the files read-only"),
    ("--follow", "Show the end of each file, and keep up as it grows"),
    ("--private", "Keep no journal, history or list of recent files"),
    ("+L[:C]", "Start at this line and column of the next file"),
    ("+/TEXT", "Start at the first match of this text"),
    ("+", "Start at the last line"),
    ("-", "Read standard input"),
    ("--", "Take the rest as file names"),
    ("--batch", "Run commands without a display; `-c help` lists them"),
    ("-c COMMAND", "A command for --batch"),
    ("--script PATH", "A file of commands for --batch, one to a line"),
    ("--edu", "Speak the edU protocol on standard input and output"),
    ("--install-desktop", "Add remins to the desktop's menus"),
    ("--man", "Write the manual page, for `man -l -`"),
    ("--licenses", "Show the licences of remins and of what is built into it"),
    ("-h, --help", "Show this"),
    ("-V, --version", "Show the version"),
];
const NOTES: &str = "\
With no file, it brings back the tabs of the last such start. With a folder, it works in that.
In the window, F1 lists every key and command.
REMINS_LOG=trace writes a trace, without your text, to standard error.
Exit status: 0 for success, 1 for a failure, 2 for a wrong call.";

/// Without their dashes.
pub fn long_options() -> impl Iterator<Item = &'static str> {
    let words = OPTIONS.iter().flat_map(|(names, _)| names.split(' '));
    words.filter_map(|word| word.strip_prefix("--")).filter(|name| !name.is_empty())
}

pub fn help() -> String {
    let usages = USAGES.map(|usage| format!("  remins {usage}\n")).concat();
    let options = OPTIONS.map(|(names, help)| format!("  {names:<19}{help}\n")).concat();
    format!("{SUMMARY}\n\nUsage:\n{usages}\nOptions:\n{options}\n{NOTES}")
}

pub fn manual_page() -> String {
    let roff = |text: &str| {
        format!(
            r"\&{}",
            text.replace('\\', r"\e").replace('-', r"\-").replace('`', r"\(aq").replace('…', "...")
        )
    };
    let entry =
        |term: &str, help: &str| format!(".TP\n.B {}\n{}\n", roff(term.trim_end()), roff(help));
    let mut page = format!(
        ".TH REMINS 1 \"\" \"remins {}\"\n.SH NAME\nremins \\- {}\n.SH SYNOPSIS\n",
        env!("CARGO_PKG_VERSION"),
        SUMMARY.replacen('A', "a", 1)
    );
    page.extend(USAGES.map(|usage| format!(".B remins\n{}\n.br\n", roff(usage))));
    page += &format!(".SH DESCRIPTION\n{}.\n", env!("CARGO_PKG_DESCRIPTION"));
    page.extend(NOTES.lines().map(|note| format!(".PP\n{}\n", roff(note))));
    page += ".SH OPTIONS\n";
    page.extend(OPTIONS.map(|(names, help)| entry(names, help)));
    page += ".SH COMMANDS\n";
    for (title, rows) in GROUPS {
        page += &format!(".SS {title}\n");
        page.extend(rows.iter().map(|row| entry(&row.usage(), row.help)));
    }
    page += ".SH SETTINGS\nThey are read from\n.IR ~/.config/remins/config.toml .\n";
    page.extend(SETTINGS.iter().map(|it| entry(&format!("{} {}", it.name, it.values), it.help)));
    page.trim_end().into()
}

pub fn licences() -> String {
    let notice = |title: &str, text: &str| {
        format!("{title}\n{}\n\n{}\n", "=".repeat(title.chars().count()), text.trim())
    };
    let own = [
        notice("remins", include_str!("../LICENSE")),
        notice("The font, DejaVu Sans Mono", include_str!("../fonts/LICENSE")),
        notice("Oniguruma, which matches the grammars", ONIGURUMA),
    ];
    let listing = two_face::acknowledgement::listing();
    let grammars = listing.for_syntaxes().iter().map(|it| {
        notice(
            &format!(
                "The grammars under {}",
                it.rel_path.parent().unwrap_or(&it.rel_path).display()
            ),
            &it.text,
        )
    });
    Vec::from_iter(own.into_iter().chain(grammars)).join("\n")
}

/// Its licence asks for these very words, and its crate does not give them to a program.
const ONIGURUMA: &str = "\
Copyright (c) 2002-2021  K.Kosako  <kkosako0@gmail.com>
All rights reserved.

Redistribution and use in source and binary forms, with or without
modification, are permitted provided that the following conditions
are met:
1. Redistributions of source code must retain the above copyright
   notice, this list of conditions and the following disclaimer.
2. Redistributions in binary form must reproduce the above copyright
   notice, this list of conditions and the following disclaimer in the
   documentation and/or other materials provided with the distribution.

THIS SOFTWARE IS PROVIDED BY THE AUTHOR AND CONTRIBUTORS ``AS IS'' AND
ANY EXPRESS OR IMPLIED WARRANTIES, INCLUDING, BUT NOT LIMITED TO, THE
IMPLIED WARRANTIES OF MERCHANTABILITY AND FITNESS FOR A PARTICULAR PURPOSE
ARE DISCLAIMED.  IN NO EVENT SHALL THE AUTHOR OR CONTRIBUTORS BE LIABLE
FOR ANY DIRECT, INDIRECT, INCIDENTAL, SPECIAL, EXEMPLARY, OR CONSEQUENTIAL
DAMAGES (INCLUDING, BUT NOT LIMITED TO, PROCUREMENT OF SUBSTITUTE GOODS
OR SERVICES; LOSS OF USE, DATA, OR PROFITS; OR BUSINESS INTERRUPTION)
HOWEVER CAUSED AND ON ANY THEORY OF LIABILITY, WHETHER IN CONTRACT, STRICT
LIABILITY, OR TORT (INCLUDING NEGLIGENCE OR OTHERWISE) ARISING IN ANY WAY
OUT OF THE USE OF THIS SOFTWARE, EVEN IF ADVISED OF THE POSSIBILITY OF
SUCH DAMAGE.";
