//! Dealing with the kernel over memory: refusing what cannot fit before it ends the process for
//! trying, and telling it what is about to be used.

use super::{Result, fail};
use rustix::mm::{Advice, madvise};
use rustix::process::{Resource, getrlimit};
use std::fs::read_to_string;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Asking the system costs a few file reads, so smaller needs are simply granted.
const WORTH_ASKING: usize = 16 << 20;
/// Kept free for threads, the tree and the window.
const RESERVE: usize = 32 << 20;

/// The setting `memory-limit`, in bytes.
static LIMIT: AtomicUsize = AtomicUsize::new(usize::MAX);

pub fn set_limit(bytes: Option<usize>) {
    LIMIT.store(bytes.unwrap_or(usize::MAX), Relaxed);
}

/// How much more the process may use, and what sets that limit.
#[derive(Clone, Copy)]
pub struct Room {
    pub bytes: usize,
    pub limit: &'static str,
}

/// Fails, stating the limit, unless `bytes` more can be held in memory.
pub fn ensure_room(bytes: usize, what: &str) -> Result {
    if bytes < WORTH_ASKING {
        return Ok(());
    }
    let Room { bytes: room, limit } = room();
    if bytes > room {
        fail!("{what} needs {} of memory, but the limit is {} ({limit})", size(bytes), size(room));
    }
    Ok(())
}

/// Whether taking so much would leave most of the room to others.
pub fn has_plenty_for(bytes: usize) -> bool {
    bytes < WORTH_ASKING / 4 || bytes < room().bytes / 4
}

/// The same as [`ensure_room`] for addresses alone, which a mapped file needs.
pub fn ensure_addresses(bytes: usize) -> Result {
    match (bytes >= WORTH_ASKING).then(|| resource_room(Resource::As, "VmSize:")).flatten() {
        Some(room) if bytes.saturating_add(RESERVE) > room => fail!(
            "it needs {} of addresses, but the limit is {} (the address-space limit)",
            size(bytes),
            size(room.saturating_sub(RESERVE))
        ),
        _ => Ok(()),
    }
}

pub fn room() -> Room {
    let limits = [
        (chosen_room(), "the setting `memory-limit`"),
        (kilobyte_field("/proc/meminfo", "MemAvailable:"), "available memory"),
        (cgroup_room(), "the cgroup's memory limit"),
        (resource_room(Resource::As, "VmSize:"), "the address-space limit"),
        (resource_room(Resource::Data, "VmData:"), "the data-size limit"),
    ];
    let known = limits.into_iter().filter_map(|(bytes, limit)| Some((bytes?, limit)));
    let (bytes, limit) = known.min().unwrap_or((isize::MAX as usize, "the address space"));
    Room { bytes: bytes.saturating_sub(RESERVE), limit }
}

/// Returns freed memory to the system. Left alone, glibc keeps all that lies below a block in use.
pub fn give_back() {
    #[cfg(target_env = "gnu")]
    {
        unsafe extern "C" {
            safe fn malloc_trim(kept: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}

/// Huge pages make filling many megabytes several times quicker.
pub fn prefer_huge_pages<T>(room: &mut [T]) {
    if size_of_val(room) > 4 << 20 {
        advise(room, Advice::LinuxHugepage);
    }
}

/// Has the pages made in one call, and not by a fault for each.
pub fn prepare_for_writing(room: &mut [u8]) {
    advise(room, Advice::LinuxPopulateWrite);
}

/// A kernel that does not know the advice merely works more slowly.
fn advise<T>(room: &mut [T], advice: Advice) {
    let start = room.as_mut_ptr().cast::<u8>();
    let len = size_of_val(room);
    let skipped = start.align_offset(rustix::param::page_size()).min(len);
    // SAFETY: the range lies in `room`, and neither kind of advice changes any byte.
    unsafe { madvise(start.add(skipped).cast(), len - skipped, advice).ok() };
}

/// `1.5 GiB`.
pub fn size(bytes: usize) -> String {
    let units = ["KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    match bytes.max(1).ilog(1024) {
        0 => format!("{bytes} bytes"),
        power => format!(
            "{:.1} {}",
            bytes as f64 / 1024f64.powi(power as i32),
            units[power as usize - 1]
        ),
    }
}

fn field(path: impl AsRef<Path>, name: &str) -> Option<usize> {
    let text = read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse().ok())
}

fn kilobyte_field(path: &str, name: &str) -> Option<usize> {
    Some(field(path, name)? * 1024)
}

fn chosen_room() -> Option<usize> {
    let limit = Some(LIMIT.load(Relaxed)).filter(|&limit| limit < usize::MAX)?;
    Some(limit.saturating_sub(kilobyte_field("/proc/self/status", "RssAnon:")?))
}

fn resource_room(resource: Resource, usage: &str) -> Option<usize> {
    let limit = usize::try_from(getrlimit(resource).current?).ok()?;
    Some(limit.saturating_sub(kilobyte_field("/proc/self/status", usage)?))
}

fn cgroup_room() -> Option<usize> {
    tightest_cgroup(&read_to_string("/proc/self/cgroup").ok()?, Path::new("/sys/fs/cgroup"))
}

/// Any ancestor may hold the limit. Past `memory.high` the kernel all but stops a process, so that is one
/// too. Cached files do not count as use, since the kernel evicts them, but shared memory and tmpfs do.
fn tightest_cgroup(membership: &str, mount: &Path) -> Option<usize> {
    let room_in_hierarchy = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, limits, uses): (_, &[&str], _) = match controllers {
            "" => (mount.to_owned(), &["memory.max", "memory.high"], ["anon ", "shmem "]),
            "memory" => {
                (mount.join("memory"), &["memory.limit_in_bytes"], ["total_rss ", "total_shmem "])
            }
            _ => return None,
        };
        let room_in_group = |group: &Path| {
            let folder = root.join(group);
            let limit = limits.iter().filter_map(|name| field(folder.join(name), "")).min()?;
            let used = uses.iter().filter_map(|name| field(folder.join("memory.stat"), name));
            Some(limit.saturating_sub(used.sum()))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(room_in_group).min()
    };
    membership.lines().filter_map(room_in_hierarchy).min()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    #[test]
    fn the_tightest_ancestor_cgroup_sets_the_limit() {
        let mount = tempfile::tempdir().unwrap();
        let write = |path: &str, content: &str| {
            let path = mount.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        };
        write("user/memory.max", "1000\n");
        write("user/memory.stat", "anon 300\nfile 600\n");
        write("user/editor/memory.max", "max\n");
        write("memory/old/memory.limit_in_bytes", "500\n");
        assert_eq!(tightest_cgroup("0::/user/editor\n", mount.path()), Some(700));
        assert_eq!(tightest_cgroup("4:memory:/old\n0::/\n", mount.path()), Some(500));
        assert_eq!(tightest_cgroup("0::/elsewhere\n", mount.path()), None);
        write("user/memory.stat", "anon 300\nfile 600\nshmem 100\nshmem_thp 7\n");
        write("memory/old/memory.stat", "total_rss 50\ntotal_shmem 20\n");
        assert_eq!(tightest_cgroup("0::/user/editor\n", mount.path()), Some(600));
        assert_eq!(tightest_cgroup("4:memory:/old\n", mount.path()), Some(430));
        write("user/editor/memory.high", "250\n");
        assert_eq!(tightest_cgroup("0::/user/editor\n", mount.path()), Some(250));
    }
}
