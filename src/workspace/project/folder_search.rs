//! Searching every file under a folder. Results come in the order of their paths, some files at a time.

use crate::base::{Error, Progress, Result, counted, memory, parallel};
use crate::document::search::{Pattern, Search, Template, matches_in_bytes};
use crate::file::walk::{FolderContents, files_under};
use crate::file::{paths, skim};
use crate::text::{Column, LineList, LineNo, Tabs, width_of};
use crate::workspace::buffer::Buffer;
use crate::workspace::jobs::{Job, Jobs};
use crate::workspace::panes::PaneId;
use crate::workspace::search::Query;
use bstr::ByteSlice;
use foldhash::HashMap;
use std::ops::{ControlFlow, Range};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};

/// A window stops after this many, and a batch keeps no more.
pub const MOST_LISTED: usize = 100_000;
/// How many files a thread takes at a time, and how many are searched between two deliveries.
const FILES_PER_TURN: usize = 32;
const FILES_PER_DELIVERY: usize = 2048;

/// One match.
#[derive(Clone)]
pub struct Hit {
    /// From the folder that was searched.
    pub path: Arc<Path>,
    pub line: LineNo,
    pub column: Column,
    /// The line that it starts in, without the delimiter.
    pub text: Arc<[u8]>,
    /// Counted from the start of that line. It may reach beyond it.
    pub bytes: Range<usize>,
}

/// What to search for, and where.
pub struct Hunt {
    pub root: PathBuf,
    pattern: Pattern,
    /// The open files that are modified, by their paths from the root.
    unsaved: HashMap<PathBuf, LineList>,
}

impl Hunt {
    pub fn new(root: &Path, query: &Query, buffers: &[Buffer]) -> Result<Self> {
        let pattern = Pattern::new(&query.text, query.options)?;
        let root =
            root.canonicalize().and_then(|it| it.read_dir().and(Ok(it))).map_err(|error| {
                Error::from(error).during(format!("Cannot search {}", root.display()))
            })?;
        let unsaved = |buffer: &Buffer| {
            let path = paths::canonical(buffer.disk.path.as_ref()?);
            Some((path.strip_prefix(&root).ok()?.to_owned(), buffer.document.text().clone()))
        };
        let modified = buffers.iter().filter(|it| it.is_modified() && it.is_whole());
        Ok(Self { unsaved: modified.filter_map(unsaved).collect(), root, pattern })
    }

    /// Stops after `most` hits. Returns why some files could not be searched.
    pub fn run(
        &self,
        mut most: usize,
        progress: &Progress,
        mut deliver: impl FnMut(Vec<Hit>),
    ) -> Result<Vec<Error>> {
        let FolderContents { mut files, mut failures } = files_under(&self.root, progress)?;
        for new in self.unsaved.keys().filter(|path| !self.root.join(path).exists()) {
            files.insert(files.partition_point(|it| it.as_os_str() < new.as_os_str()), new.clone());
        }
        let quiet = &progress.quiet();
        for (index, batch) in files.chunks(FILES_PER_DELIVERY).enumerate() {
            progress.report(index * FILES_PER_DELIVERY, files.len())?;
            let parts = parallel::map(batch.chunks(FILES_PER_TURN).collect(), quiet, |turn| {
                let mut hits = Vec::new();
                let mut failures = Vec::new();
                let mut buffer = Vec::new();
                for path in turn {
                    let outcome = self.search_file(path, &mut buffer, &mut hits, most, quiet);
                    quiet.check()?;
                    failures.extend(outcome.err().map(|error| error.during(path.display())));
                }
                Ok((hits, failures))
            })?;
            let (hits, failed): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
            let hits = Vec::from_iter(hits.into_iter().flatten().take(most));
            failures.extend(failed.into_iter().flatten());
            most -= hits.len();
            deliver(hits);
            if most == 0 {
                break;
            }
        }
        Ok(failures)
    }

    fn search_file(
        &self,
        path: &Path,
        buffer: &mut Vec<u8>,
        hits: &mut Vec<Hit>,
        most: usize,
        progress: &Progress,
    ) -> Result {
        let mut line = LineNo(0);
        let first_own = hits.len();
        let mut uncounted = 0;
        let mut search = |text: &[u8]| {
            let mut passed = 0;
            let tabs = Tabs::every(8);
            line += uncounted;
            matches_in_bytes(&self.pattern, text, progress, |found| {
                if hits.len() >= most {
                    return Ok(ControlFlow::Break(()));
                } else if hits.len() % (1 << 18) == 1 << 17 {
                    memory::ensure_room(64 << 20, "Listing more matches")?;
                }
                line += memchr::memchr_iter(b'\n', &text[passed..found.start]).count();
                // A match goes on from the last in its line, so that a long line is read only once.
                let hit = match hits[first_own..].last().filter(|last| last.line == line) {
                    Some(last) => {
                        let start = last.bytes.start + (found.start - passed);
                        let column =
                            last.column + width_of(&text[passed..found.start], last.column, &tabs);
                        Hit { column, bytes: start..start + found.len(), ..last.clone() }
                    }
                    None => {
                        let start = text[..found.start].rfind_byte(b'\n').map_or(0, |it| it + 1);
                        Hit {
                            path: path.into(),
                            line,
                            column: Column(width_of(&text[start..found.start], Column(0), &tabs)),
                            text: text[start..].lines().next().unwrap_or_default().into(),
                            bytes: found.start - start..found.end - start,
                        }
                    }
                };
                hits.push(hit);
                passed = found.start;
                Ok(ControlFlow::Continue(()))
            })?;
            uncounted = memchr::memchr_iter(b'\n', &text[passed..]).count();
            Ok(())
        };
        match self.unsaved.get(path) {
            Some(text) => search(&text.gathered(text.all(), progress)?[..]),
            None => {
                let in_parts = self.pattern.lines_spanned() == Some(0);
                skim(&self.root.join(path), in_parts, buffer, progress, search)
            }
        }
    }
}

/// The last search of a folder.
pub struct Results {
    pub root: PathBuf,
    pub query: Query,
    pub hits: Vec<Hit>,
    /// The one that was last gone to.
    pub current: Option<usize>,
    files: usize,
    pub failures: Vec<Error>,
    running: Option<(Job<Vec<Error>>, Arrivals)>,
}

type Arrivals = Receiver<Vec<Hit>>;

impl Results {
    pub fn start(hunt: Hunt, query: Query, jobs: &Jobs) -> Self {
        let (sender, arrivals) = mpsc::channel();
        let wake = jobs.wake.clone();
        let root = hunt.root.clone();
        let job = jobs.start(move |progress| {
            hunt.run(MOST_LISTED, progress, |hits| sender.send(hits).map_or((), |()| wake()))
        });
        Self { running: Some((job, arrivals)), ..Self::of(root, query, Vec::new()) }
    }

    /// For a search that has ended.
    pub fn of(root: PathBuf, query: Query, hits: Vec<Hit>) -> Self {
        let files = hits.chunk_by(|one, next| one.path == next.path).count();
        Self { root, query, hits, current: None, files, failures: Vec::new(), running: None }
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    pub fn is_cut_short(&self) -> bool {
        self.hits.len() == MOST_LISTED
    }

    /// Such as `12 matches in 3 files`.
    pub fn count(&self) -> String {
        format!("{} in {}", counted(self.hits.len(), "match"), counted(self.files, "file"))
    }

    /// The count, and whether it is all there is.
    pub fn summary(&self) -> String {
        let found = self.count();
        let summary = match self.hits.len() {
            _ if self.is_running() => format!("Searching… {found}"),
            0 => "No matches".into(),
            MOST_LISTED => format!("The first {found}"),
            _ => found,
        };
        summary + &failures_in_words(&self.failures).map(|it| format!(". {it}")).unwrap_or_default()
    }

    /// Returns whether anything has come.
    pub(in crate::workspace) fn poll(&mut self) -> bool {
        let Some((job, arrivals)) = &self.running else { return false };
        // The job is asked first, so that no hit can come after its end.
        let outcome = job.finished();
        let known = self.hits.len();
        for hit in arrivals.try_iter().flatten() {
            self.files += usize::from(self.hits.last().is_none_or(|last| last.path != hit.path));
            self.hits.push(hit);
        }
        let Some(outcome) = outcome else { return self.hits.len() > known };
        (self.running, self.failures) = (None, outcome.unwrap_or_else(|error| vec![error]));
        true
    }
}

/// A replacement on its way through the files of the results.
#[derive(Clone)]
pub struct Replacing {
    pub search: Search,
    pub template: Template,
    /// The next is last.
    pub files: Vec<PathBuf>,
    pub matches: usize,
    pub changed_files: usize,
    pub failures: Vec<Error>,
    pub back_to: PaneId,
}

/// Names the first, and counts the rest.
pub fn failures_in_words(failures: &[Error]) -> Option<String> {
    let (first, others) = failures.split_first()?;
    let more =
        if others.is_empty() { String::new() } else { format!(" (and {} more)", others.len()) };
    Some(format!("Left out {first}{more}"))
}
