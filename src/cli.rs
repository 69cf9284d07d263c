//! The command line: what was asked for, and the exit status.

use crate::about;
use crate::base::{Error, Result, nearest};
use crate::commands::config::load_settings;
use crate::file::argument::{self, Start, split_position};
use crate::file::{StateFolder, paths};
use crate::script::{batch, edu};
use crate::workspace::{Opening, Workspace, session};
use crate::x11::{self, Handover};
use lexopt::Arg::{Long, Short, Value};
use std::ffi::OsString;
use std::io::{Write, stderr, stdout};
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

#[derive(Clone, Copy, Default, PartialEq)]
enum Mode {
    #[default]
    Window,
    Batch,
    Edu,
    InstallDesktop,
    Licenses,
    ManualPage,
    Help,
    Version,
}

enum Commands {
    One(OsString),
    Script(PathBuf),
}

#[derive(Default)]
struct Call {
    mode: Mode,
    read_only: bool,
    follows: bool,
    is_private: bool,
    wants_tab: bool,
    commands: Vec<Commands>,
    files: Vec<(PathBuf, Option<Start>)>,
    /// The one to work in, which a window takes out of `files`.
    folder: Option<PathBuf>,
}

/// Runs the `remins` program with this process's arguments.
pub fn main() -> ExitCode {
    start_logging();
    // Left alone, this signal would end the process when a save meets a file-size limit.
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default()).ok();
    let (status, complaint) = match Call::parse(lexopt::Parser::from_env()).map(Call::run) {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err(error)) => (1, error.to_string()),
        Err(error) => (2, format!("{error}\nTry `remins --help`.")),
    };
    writeln!(stderr(), "remins: {complaint}").ok();
    ExitCode::from(status)
}

/// Other crates stay silent: an input method's trace would hold the user's text.
fn start_logging() {
    if let Ok(level) = std::env::var("REMINS_LOG") {
        let level = level.parse().unwrap_or(log::LevelFilter::Debug);
        env_logger::Builder::new().filter_module("remins", level).try_init().ok();
    }
}

impl Call {
    fn parse(mut parser: lexopt::Parser) -> std::result::Result<Self, lexopt::Error> {
        let mut call = Self::default();
        let mut place = None;
        let mut are_names = false;
        loop {
            are_names |=
                parser.try_raw_args().is_some_and(|rest| rest.peek() == Some("--".as_ref()));
            let Some(argument) = parser.next()? else { break };
            match argument {
                Short('h') | Long("help") => return Ok(Self { mode: Mode::Help, ..call }),
                Short('V') | Long("version") => return Ok(Self { mode: Mode::Version, ..call }),
                Long("licenses") => return Ok(Self { mode: Mode::Licenses, ..call }),
                Long("man") => return Ok(Self { mode: Mode::ManualPage, ..call }),
                Long("batch" | "edu" | "install-desktop") if call.mode != Mode::Window => {
                    return Err("give only one of --batch, --edu and --install-desktop".into());
                }
                Long("batch") => call.mode = Mode::Batch,
                Long("edu") => call.mode = Mode::Edu,
                Long("install-desktop") => call.mode = Mode::InstallDesktop,
                Long("view") => call.read_only = true,
                Long("follow") => call.follows = true,
                Long("private") => call.is_private = true,
                Long("tab") => call.wants_tab = true,
                Short('c') => call.commands.push(Commands::One(parser.value()?)),
                Long("script") => call.commands.push(Commands::Script(parser.value()?.into())),
                Value(word) => match Start::parse(&word) {
                    Some(start) if !are_names => place = Some(start),
                    _ => {
                        let (path, position) = split_position(&word);
                        call.files.push((path, place.take().or(position.map(Start::At))));
                    }
                },
                Long(other) => {
                    let nearest = nearest(other, about::long_options());
                    return Err(
                        format!("unknown option `--{other}`. Did you mean `--{nearest}`?").into()
                    );
                }
                other => return Err(other.unexpected()),
            }
        }
        if let Some((_, start)) = call.files.last_mut() {
            *start = place.or(start.take());
        }
        let is_folder = |(path, _): &mut (PathBuf, _)| call.mode == Mode::Window && path.is_dir();
        let folders = Vec::from_iter(call.files.extract_if(.., is_folder));
        call.folder = folders.first().map(|(path, _)| path.clone());
        match call.mode {
            Mode::Window if folders.len() > 1 => Err("give at most one folder".into()),
            Mode::Window if call.wants_tab && call.is_private => {
                Err("--private needs a window of its own, so it cannot go with --tab".into())
            }
            Mode::Batch | Mode::Edu | Mode::InstallDesktop if call.wants_tab => {
                Err("--tab needs the window".into())
            }
            Mode::Window | Mode::Edu | Mode::InstallDesktop if !call.commands.is_empty() => {
                Err("-c and --script need --batch".into())
            }
            Mode::Batch | Mode::Edu | Mode::InstallDesktop if call.follows => {
                Err("--follow needs the window".into())
            }
            Mode::Batch if call.files.len() > 1 => {
                Err("--batch takes one file; the `edit` command opens more".into())
            }
            Mode::Edu | Mode::InstallDesktop if !call.files.is_empty() => {
                Err("--edu and --install-desktop take no file".into())
            }
            _ => Ok(call),
        }
    }

    fn run(mut self) -> Result {
        let say = |text: &str| drop(writeln!(stdout(), "{text}"));
        let state =
            if self.is_private { StateFolder::usual().read_only() } else { StateFolder::usual() };
        match self.mode {
            Mode::Window => {
                // SAFETY: no thread has been started yet.
                let startup = unsafe { x11::Startup::take() };
                // Another process could not read our pipes.
                if self.wants_tab
                    && !self.files.iter().any(|(path, _)| is_pipe(path))
                    && self.handover()?.send(startup.as_ref())?
                {
                    return Ok(());
                }
                self.enter_folder()?;
                let is_awaited = !self.wants_tab
                    && self.files.iter().any(|(path, _)| argument::is_awaited(path));
                return x11::run(state, startup, |workspace| {
                    workspace.is_awaited = is_awaited;
                    self.prepare_window(workspace)
                });
            }
            Mode::Batch => {
                return batch::run(state, |workspace| self.open_files(workspace), &self.steps()?);
            }
            Mode::Edu => return edu::run(),
            Mode::InstallDesktop => say(&format!("Wrote {}", x11::install_desktop()?.display())),
            Mode::Help => say(&about::help()),
            Mode::ManualPage => say(&about::manual_page()),
            Mode::Licenses => say(&about::licences()),
            Mode::Version => say(concat!("remins ", env!("CARGO_PKG_VERSION"))),
        }
        Ok(())
    }

    fn steps(&self) -> Result<Vec<batch::ScriptLine>> {
        let mut steps = Vec::new();
        for commands in &self.commands {
            match commands {
                Commands::One(line) => {
                    steps.push(batch::ScriptLine::given(line.clone().into_vec()))
                }
                Commands::Script(path) => steps.extend(batch::ScriptLine::from_script(path)?),
            }
        }
        Ok(steps)
    }

    fn handover(&self) -> Result<Handover> {
        let absolute = |path: &PathBuf| std::path::absolute(path).map(OsString::from);
        let files = self.files.iter().map(|(path, start)| Ok((absolute(path)?, start.clone())));
        let files = files.collect::<Result<_>>()?;
        let folder = self.folder.as_ref().map(absolute).transpose()?;
        Ok(Handover { files, folder, read_only: self.read_only, follows: self.follows })
    }

    /// Paths that are typed later, and shell commands, then start from the folder.
    fn enter_folder(&mut self) -> Result {
        let Some(folder) = &mut self.folder else { return Ok(()) };
        for (path, _) in self.files.iter_mut().filter(|(path, _)| path != "-") {
            *path = std::path::absolute(&path)?;
        }
        let entered = std::env::set_current_dir(&folder).and_then(|()| std::env::current_dir());
        *folder = entered.map_err(|error| {
            Error::from(error).during(format!("Cannot work in {}", folder.display()))
        })?;
        Ok(())
    }

    fn prepare_window(&self, workspace: &mut Workspace) -> Result {
        (workspace.env.settings_file, workspace.project.folder) =
            (paths::settings_file(), self.folder.clone());
        for mistake in load_settings(workspace) {
            writeln!(stderr(), "remins: {mistake}").ok();
        }
        if !self.files.is_empty() {
            self.open_files(workspace)?;
            for buffer in &mut workspace.buffers {
                buffer.is_reason_for_run = self.folder.is_none() && buffer.disk.path.is_some();
            }
            return Ok(());
        }
        session::begin(workspace);
        let front = workspace.panes.focused();
        if self.folder.is_none() {
            workspace.recover_unnamed();
        }
        workspace.focus(workspace.panes.get(front).map_or(workspace.panes.focused(), |it| it.id));
        Ok(())
    }

    /// Fails if no file could be opened. Otherwise the window tells of those that could not.
    fn open_files(&self, workspace: &mut Workspace) -> Result {
        let open = |(path, start): &(PathBuf, Option<Start>)| {
            let how = Opening {
                read_only: self.read_only,
                follows: self.follows,
                ..Opening::at(start.clone())
            };
            if path == "-" { workspace.open_standard_input(how) } else { workspace.open(path, how) }
        };
        let failures: Vec<Error> = self.files.iter().map(open).filter_map(Result::err).collect();
        match failures.first() {
            Some(first) if failures.len() == self.files.len() => return Err(first.clone()),
            Some(first) => workspace.env.warn(first),
            None => {}
        }
        workspace.show(workspace.buffers[0].id());
        Ok(())
    }
}

fn is_pipe(path: &Path) -> bool {
    path == "-" || argument::is_inherited_pipe(path)
}
