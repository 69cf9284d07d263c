//! Learning that something has happened to the file of some name.

use super::paths;
use crate::base::{Medium, Result};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
use std::ffi::OsStr;
use std::io::{PipeReader, PipeWriter};
use std::mem::MaybeUninit;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

/// However fast a file is written, it is looked at about once a frame.
const PAUSE: Duration = Duration::from_millis(15);
/// How often it is looked at where there are no events.
const POLLING: Timespec = Timespec { tv_sec: 0, tv_nsec: 500_000_000 };
/// Links may lead in a circle.
const LONGEST_WAY: usize = 256;

/// Dropping it ends its thread.
pub struct Watch {
    has_news: Arc<AtomicBool>,
    _lifeline: PipeWriter,
}

impl Watch {
    /// `wake` is called from another thread whenever there is news.
    pub fn start(path: PathBuf, wake: impl Fn() + Send + 'static) -> Result<Self> {
        let (hang_up, lifeline) = std::io::pipe()?;
        let has_news = Arc::new(AtomicBool::new(false));
        let shared = has_news.clone();
        let tell = move || {
            if !shared.swap(true, SeqCst) {
                wake();
            }
        };
        std::thread::Builder::new()
            .name("watch".into())
            .spawn(move || watch(&path, &hang_up, tell))?;
        Ok(Self { has_news, _lifeline: lifeline })
    }

    /// Whether the file may have changed since the last call.
    pub fn take_news(&self) -> bool {
        self.has_news.swap(false, SeqCst)
    }

    /// Has the next call of [`Self::take_news`] say yes.
    pub fn look_again(&self) {
        self.has_news.store(true, SeqCst);
    }
}

fn watch(path: &Path, hang_up: &PipeReader, tell: impl Fn()) {
    let events = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK).ok();
    let mut is_news = true;
    loop {
        // The name may lead elsewhere by now. The watches come first, so that nothing is missed in between.
        let way = way_to(path);
        let is_watched = events.as_ref().is_some_and(|events| add_watches(events, path, &way));
        // The way may have changed while the watches were being added.
        let is_watched = is_watched && way == way_to(path);
        if is_news {
            tell();
        }
        std::thread::sleep(PAUSE);
        let mut waited = vec![PollFd::new(hang_up, PollFlags::IN)];
        waited.extend(events.iter().map(|events| PollFd::new(events, PollFlags::IN)));
        poll(&mut waited, (!is_watched).then_some(&POLLING)).ok();
        if !waited[0].revents().is_empty() {
            return;
        }
        is_news = events.iter().any(|events| take_events(events, &way)) || !is_watched;
    }
}

/// Each name that the kernel looks up to reach a file, with the links among them followed. If `current`
/// is a link to `v2`, the way to `/app/current/log` is `/app`, `/app/current`, `/app/v2`, `/app/v2/log`.
fn way_to(path: &Path) -> Vec<PathBuf> {
    let mut way = Vec::new();
    let mut reached = PathBuf::new();
    let mut rest = std::path::absolute(path).unwrap_or_else(|_| path.into());
    while let Some(next) = rest.components().next()
        && way.len() < LONGEST_WAY
    {
        let mut later = PathBuf::from_iter(rest.components().skip(1));
        match next {
            Component::Normal(name) => {
                let entry = reached.join(name);
                match entry.read_link() {
                    Ok(target) => later = target.join(later),
                    Err(_) => reached.push(name),
                }
                way.push(entry);
            }
            Component::ParentDir => _ = reached.pop(),
            Component::RootDir => reached = "/".into(),
            Component::CurDir | Component::Prefix(_) => {}
        }
        rest = later;
    }
    way
}

/// Watches the file for writes, and each folder on the way for a change of the name that leads on.
/// False if that is not enough.
fn add_watches(events: &OwnedFd, path: &Path, way: &[PathBuf]) -> bool {
    let of_file = WatchFlags::MODIFY | WatchFlags::ATTRIB;
    let of_folder =
        WatchFlags::CREATE | WatchFlags::DELETE | WatchFlags::MOVED_FROM | WatchFlags::MOVED_TO;
    // What does not exist yet is announced by the folder above it.
    let add = |path: &Path, flags| {
        matches!(inotify::add_watch(events, path, flags), Ok(_) | Err(rustix::io::Errno::NOENT))
    };
    let mut is_enough = true;
    for entry in way {
        is_enough &= add(paths::folder_of(entry), of_folder);
    }
    is_enough &= add(path, of_file);
    is_enough && way.last().is_some_and(|file| Medium::of(file) != Medium::Shared)
}

/// Whether any event is about a name on the way, or about no name.
fn take_events(events: &OwnedFd, way: &[PathBuf]) -> bool {
    let mut buffer = [MaybeUninit::uninit(); 4096];
    let mut is_ours = false;
    let mut reader = inotify::Reader::new(events, &mut buffer);
    while let Ok(event) = reader.next() {
        let name = event.file_name().map(|name| OsStr::from_bytes(name.to_bytes()));
        is_ours |= name.is_none() || way.iter().any(|entry| entry.file_name() == name);
    }
    is_ours
}
