//! How each editor is started, with its default settings.

use crate::floor;
use crate::support::{REMINS, Sandbox};
use std::process::Command;

#[derive(Clone, Copy, PartialEq)]
pub enum Editor {
    Remins,
    Nedit,
    Gvim,
    Emacs,
    Scite,
    Floor,
}

impl Editor {
    pub const ALL: [Self; 6] =
        [Self::Remins, Self::Nedit, Self::Gvim, Self::Emacs, Self::Scite, Self::Floor];

    pub fn name(self) -> &'static str {
        ["remins", "nedit", "gvim", "emacs", "scite", "floor"][self as usize]
    }

    /// Each is told only to be large enough, and not to ask about a large file.
    pub fn command(self, sandbox: &Sandbox, file: &str) -> Command {
        let own_path = std::env::current_exe().unwrap();
        let (program, arguments): (&str, &[&str]) = match self {
            Self::Remins => (REMINS, &[]),
            Self::Nedit => ("nedit", &["-geometry", "100x45+0+0"]),
            Self::Gvim => ("vim.gtk3", &["-g", "-f", "-n", "-geometry", "100x38+0+0"]),
            Self::Emacs => (
                "emacs-lucid",
                &["-Q", "-g", "100x38+0+0", "--eval", "(setq large-file-warning-threshold nil)"],
            ),
            Self::Scite => (
                "scite",
                &[
                    "-position.left=0",
                    "-position.top=0",
                    "-position.width=900",
                    "-position.height=700",
                ],
            ),
            Self::Floor => (own_path.to_str().unwrap(), &[floor::ARGUMENT]),
        };
        let mut command = sandbox.command(program);
        command.args(arguments).arg(file).env("NO_AT_BRIDGE", "1");
        command
    }
}
