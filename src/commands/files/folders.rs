//! Working in a folder: finding its files, searching them, and replacing in them.

use crate::base::{Error, Progress, Result, counted, fail};
use crate::commands::command::Command;
use crate::commands::editing::search::{not_found, show_match};
use crate::commands::outcome::{DONE, Outcome, PickerKind, Plan, Prompt, Question, SLOW};
use crate::document::Editing;
use crate::document::search::{self, Direction, Pattern, Scope, Search, Template};
use crate::file::{Stamp, is_write_protected};
use crate::text::{Builder, Format, LineList, LineNo, Position};
use crate::workspace::project::folder_search::{
    Hit, Hunt, MOST_LISTED, Replacing, Results, failures_in_words,
};
use crate::workspace::{FileIndex, NameQuery, Opening, PaneId, Phrase, Query, Request, Workspace};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Each file that is changed gets a tab and a journal.
const MOST_REPLACED_FILES: usize = 500;
/// How many lines an edit may have moved a match by, for it still to be found.
const DRIFT: usize = 2000;

/// The `folder` command.
pub fn work_in(workspace: &mut Workspace, folder: Option<PathBuf>) -> Result<Outcome> {
    let Some(folder) = folder else {
        workspace.env.say("Working in no folder, but in each file's repository");
        workspace.project.folder = None;
        return DONE;
    };
    let readable = folder.read_dir().and_then(|_| folder.canonicalize());
    let folder = readable.map_err(|error| {
        Error::from(error).during(format!("Cannot work in {}", folder.display()))
    })?;
    workspace.env.say(format!("Working in {}", folder.display()));
    workspace.project.folder = Some(folder);
    DONE
}

pub fn choose_file(workspace: &mut Workspace, pane: PaneId) -> Result<Outcome> {
    let root = workspace.project.root(workspace.buffer(pane).disk.path.as_deref());
    workspace.project.refresh(root.filter(|_| workspace.env.is_window()), &workspace.env.jobs);
    Prompt::Picker(PickerKind::Files, Vec::new()).show()
}

/// For a name that was chosen before the folder had been listed.
pub fn open_best(
    pane: PaneId,
    root: PathBuf,
    typed: String,
    cursor: Option<Position>,
) -> Result<Outcome> {
    let find = move |_: &mut Editing, progress: &Progress| {
        let index = FileIndex::of(root, progress)?;
        match index.best(&NameQuery::new(&typed), 1)[..] {
            [path] => Ok(index.root.join(path)),
            _ => fail!("No file under {} matches `{typed}`", index.root.display()),
        }
    };
    Plan(pane, "Listing the folder", SLOW)
        .run(find, move |_, path| Ok(Outcome::Then(vec![Command::open_at(path, cursor).into()])))
}

pub fn search_typed(
    workspace: &mut Workspace,
    pane: PaneId,
    phrase: &Phrase,
    folder: Option<PathBuf>,
) -> Result<Outcome> {
    let settings = &workspace.env.settings;
    let query =
        Query::new(phrase.read(settings.regex).into(), false, settings, workspace.env.is_window());
    if workspace.env.is_window() {
        start_search(workspace, query, &folder.unwrap_or_else(|| workspace.usual_folder(pane)))?;
        return Prompt::FolderBar { shows_results: true }.show();
    }
    let root = folder.unwrap_or_else(|| {
        let root = workspace.usual_folder(pane);
        let here = std::env::current_dir().unwrap_or_default();
        root.strip_prefix(here).map_or(root.clone(), |inside| Path::new(".").join(inside))
    });
    print_hits(workspace, &query, &root)
}

pub fn start_search(workspace: &mut Workspace, query: Query, root: &Path) -> Result<Outcome> {
    let hunt = Hunt::new(root, &query, &workspace.buffers)?;
    workspace.results = Some(Results::start(hunt, query.clone(), &workspace.env.jobs));
    workspace.searches.last = Some(query);
    DONE
}

fn print_hits(workspace: &mut Workspace, query: &Query, root: &Path) -> Result<Outcome> {
    let hunt = Hunt::new(root, query, &workspace.buffers)?;
    let mut count = 0;
    let mut kept = Vec::new();
    let failures = hunt.run(usize::MAX, &Progress::default(), |hits| {
        let mut output = Builder::default();
        // The hits of one line share its text, which in a minified file is all of that.
        for same_line in hits.chunk_by(|one, next| Arc::ptr_eq(&one.text, &next.text)) {
            let path = root.join(&same_line[0].path);
            let text = LineList::from(&*same_line[0].text);
            for Hit { line, column, .. } in same_line {
                output.push_bytes(path.strip_prefix(".").unwrap_or(&path).as_os_str().as_bytes());
                output.push_bytes(format!(":{line}:{column}:").as_bytes());
                output.push_list(&text);
                output.push_bytes(b"\n");
            }
        }
        count += hits.len();
        kept.extend(hits.into_iter().take(MOST_LISTED - kept.len()));
        workspace.requests.push(Request::Print(output.finish(), Format::default()));
    })?;
    failures.iter().for_each(|failure| workspace.note(format!("Left out {failure}")));
    workspace.results = Some(Results::of(hunt.root, query.clone(), kept));
    if count == 0 { Err(not_found(query)) } else { DONE }
}

fn results(workspace: &Workspace) -> Result<&Results> {
    workspace.results.as_ref().ok_or("No folder has been searched yet".into())
}

pub fn next_result(workspace: &mut Workspace, direction: Direction) -> Result<Outcome> {
    let Results { hits, current, .. } = results(workspace)?;
    let index = match direction {
        Direction::Forward => current.map_or(0, |index| index + 1),
        Direction::Backward => current.unwrap_or(0) + hits.len().saturating_sub(1),
    };
    show_result(workspace, index % hits.len().max(1))
}

pub fn show_result(workspace: &mut Workspace, index: usize) -> Result<Outcome> {
    let Results { root, hits, .. } = results(workspace)?;
    let hit = hits.get(index).ok_or("The search has found nothing")?.clone();
    let count = hits.len();
    let cursor = Some(Position::line_start(hit.line));
    let pane = workspace.open(&root.join(&hit.path), Opening { cursor, ..Opening::default() })?;
    if let Some(results) = &mut workspace.results {
        results.current = Some(index);
    }
    workspace.env.say(format!("Result {} of {count}", index + 1));
    Ok(Outcome::Then(vec![Command::MarkHit(hit).at(pane)]))
}

/// Edits since the search may have moved its line, so this takes the nearest line that reads the same.
pub fn mark_hit(workspace: &mut Workspace, pane: PaneId, hit: &Hit) -> Result<Outcome> {
    let view = workspace.view(pane);
    let nearby = (0..DRIFT).flat_map(|distance| [hit.line + distance, hit.line - distance]);
    let mut lines = nearby.map(|line: LineNo| view.line(line));
    match lines.find(|line| {
        line.content_len() == hit.text.len() && *line.bytes(line.content()) == *hit.text
    }) {
        Some(line) => show_match(
            workspace,
            pane,
            line.start + hit.bytes.start..(line.start + hit.bytes.end).min(view.text().end()),
            true,
        ),
        None => workspace.env.say_also("Its line has changed since the search"),
    }
    DONE
}

/// The files that a replacement would change, the last first.
fn changed_files(found @ Results { root, query, hits, .. }: &Results) -> Result<Vec<PathBuf>> {
    let mut files = Vec::from_iter(hits.iter().map(|hit| root.join(&hit.path)));
    files.dedup();
    // Two hard links are one file, whose matches must be replaced only once.
    let mut seen = foldhash::HashSet::default();
    files.retain(|path| Stamp::of(path).is_none_or(|stamp| seen.insert(stamp.identity)));
    files.reverse();
    if files.is_empty() {
        return Err(not_found(query));
    } else if found.is_cut_short() || files.len() > MOST_REPLACED_FILES {
        fail!(
            "That is too much to replace at once: the limit is {MOST_REPLACED_FILES} files. Search a smaller folder"
        );
    }
    Ok(files)
}

/// For the find bar, where one key would else change a hundred files.
pub fn ask_to_replace(workspace: &Workspace, pane: PaneId, replacement: Phrase) -> Result<Outcome> {
    let found = results(workspace)?;
    changed_files(found)?;
    let with = match &replacement.plain[..] {
        [] => "The replacement is empty, so every match will be deleted".into(),
        text => format!(
            "Every match will become “{}”",
            String::from_utf8_lossy(&text[..text.len().min(200)])
        ),
    };
    let detail = format!("{with}. The files will be opened and changed, but not saved.");
    Question::expected(workspace.buffer(pane).id(), format!("Replace {}?", found.count()), &detail)
        .choice("Replace", [Command::ReplaceInResults(replacement).at(pane)])
        .choice("Cancel", [])
        .ask()
}

pub fn replace_in_results(
    workspace: &mut Workspace,
    pane: PaneId,
    replacement: &Phrase,
) -> Result<Outcome> {
    let found @ Results { query, .. } = results(workspace)?;
    let files = changed_files(found)?;
    let pattern = Pattern::new(&query.text, query.options)?;
    let template = Template::new(replacement.read(query.options.regex), &pattern)?;

    let search = Search { pattern, scope: Scope::EVERYWHERE, wraps: false };
    let replacing = Replacing {
        search,
        template,
        files,
        matches: 0,
        changed_files: 0,
        failures: found.failures.clone(),
        back_to: pane,
    };
    open_next(workspace, replacing.into())
}

fn open_next(workspace: &mut Workspace, mut job: Box<Replacing>) -> Result<Outcome> {
    while let Some(path) = job.files.pop() {
        if is_write_protected(&path) {
            job.failures.push(Error::Failed(format!("{}: it is read-only", path.display())));
            continue;
        }
        match workspace.open(&path, Opening::default()) {
            Ok(pane) => return Ok(Outcome::Then(vec![Command::ReplaceAndGoOn(job).at(pane)])),
            Err(error) => job.failures.push(error),
        }
    }
    if workspace.panes.get(job.back_to).is_some() {
        workspace.focus(job.back_to);
    }
    workspace.results = None;
    let matches = counted(job.matches, "match");
    let files = counted(job.changed_files, "file");
    workspace.env.say(format!("Replaced {matches} in {files}. Nothing is saved yet"));
    if let Some(left_out) = failures_in_words(&job.failures) {
        workspace.note(left_out);
    }
    DONE
}

/// Replaces in the pane's file, whatever its filter hides, and goes on to the next.
pub fn replace_and_go_on(
    workspace: &mut Workspace,
    pane: PaneId,
    mut job: Box<Replacing>,
) -> Result<Outcome> {
    let name = workspace.buffer(pane).name();
    let cost = job.search.pattern.worst_cost(workspace.view(pane).text().len());
    workspace.panes[pane].selections.unmark();
    let replace = move |editing: &mut Editing, progress: &Progress| {
        let outcome = editing.without_filter(|editing| {
            let (change, count) =
                search::replace_all(editing.view(), &job.search, &job.template, progress)?;
            editing.apply(change).map(|()| count)
        });
        match outcome {
            Ok(count) => {
                (job.matches, job.changed_files) =
                    (job.matches + count, job.changed_files + count.min(1))
            }
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(error) => job.failures.push(error.during(name)),
        }
        Ok(job)
    };
    Plan(pane, "Replacing", cost).run(replace, open_next)
}
