//! The memory budget. Passing it interrupts the interpreter, which then reports the true cause.

use std::cell::Cell;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{Halt, interrupt};

/// What a cell may add once the budget is spent, so that the user can still look around and clear variables.
const ELBOW_ROOM: usize = 32 << 20;
/// The same, once such cells have added a quarter of the budget.
const LEAST_ROOM: usize = 1 << 17;
/// A smaller request is not looked at beforehand.
const LARGE_REQUEST: usize = 1 << 20;

static IN_USE: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static CEILING: Cell<usize> = const { Cell::new(usize::MAX) };
    static IS_EXCEEDED: Cell<bool> = const { Cell::new(false) };
}

fn exceed() {
    IS_EXCEEDED.set(true);
    interrupt::raise_here();
}

/// Whether the work under way has passed the budget.
pub(super) fn is_exceeded() -> bool {
    IS_EXCEEDED.get()
}

pub(super) fn count(bytes: usize) {
    if IN_USE.fetch_add(bytes, Relaxed) + bytes > CEILING.get() {
        exceed();
    }
}

pub(super) fn uncount(bytes: usize) {
    IN_USE.fetch_sub(bytes, Relaxed);
}

/// The bytes that are left of the budget.
pub fn room() -> usize {
    CEILING.get().saturating_sub(IN_USE.load(Relaxed))
}

/// Halts before so many bytes are asked for, if they would pass the budget.
#[inline]
pub fn check_room(bytes: usize) {
    if bytes > LARGE_REQUEST && bytes > room() {
        refuse();
    }
}

/// Halts because the budget would be passed.
#[cold]
pub fn refuse() -> ! {
    exceed();
    super::raise(Halt::Interrupted)
}

/// Runs `work`, and interrupts it if the process passes the budget. Also gives whether that happened.
pub fn within_budget<T>(bytes: usize, work: impl FnOnce() -> T) -> (T, bool) {
    let in_use = IN_USE.load(Relaxed);
    let with_elbow_room = (in_use + ELBOW_ROOM).min(bytes.saturating_add(bytes / 4));
    CEILING.set(if in_use + ELBOW_ROOM <= bytes {
        bytes
    } else {
        with_elbow_room.max(in_use + LEAST_ROOM)
    });
    let result = work();
    CEILING.set(usize::MAX);
    (result, IS_EXCEEDED.take())
}

/// The least limit on memory of this process's control group and those above it, in either version's layout.
fn container_limit(groups: &str, number_in: impl Fn(&Path) -> Option<u64>) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        Path::new(group)
            .ancestors()
            .filter_map(|group| number_in(&Path::new(root).join(group).join(file)))
            .min()
    };
    groups.lines().filter_map(limit).min()
}

/// Half of the memory that the machine or its container has, or a third of a limit on the address space.
pub fn default_budget() -> usize {
    #[expect(
        clippy::disallowed_methods,
        reason = "fixed paths, read before any user's code runs"
    )]
    let read = |path: &Path| std::fs::read_to_string(path).unwrap_or_default();
    let number_in = |path: &Path| {
        read(path)
            .split_whitespace()
            .find_map(|word| word.parse::<u64>().ok())
    };
    #[cfg(target_os = "linux")]
    let machine = rustix::system::sysinfo();
    #[cfg(target_os = "linux")]
    let machine = (machine.totalram as u64).saturating_mul(machine.mem_unit.into());
    #[cfg(not(target_os = "linux"))]
    let machine = {
        let mut system = sysinfo::System::new();
        system.refresh_memory();
        // On a system that the crate does not know, it reports none.
        system.total_memory().max(1 << 30)
    };
    let container =
        container_limit(&read(Path::new("/proc/self/cgroup")), number_in).unwrap_or(u64::MAX);
    #[cfg(unix)]
    let addresses = rustix::process::getrlimit(rustix::process::Resource::As)
        .current
        .unwrap_or(u64::MAX);
    #[cfg(not(unix))]
    let addresses = u64::MAX;
    usize::try_from((machine.min(container) / 2).min(addresses / 3)).unwrap_or(usize::MAX / 2)
}

#[test]
fn a_limit_is_found_on_any_group_above() {
    let number_in = |path: &Path| match path.to_str()? {
        "/sys/fs/cgroup/hub/memory.max" => Some(500),
        "/sys/fs/cgroup/hub/user/memory.max" => Some(900),
        "/sys/fs/cgroup/memory/memory.limit_in_bytes" => Some(300),
        _ => None,
    };
    assert_eq!(
        container_limit("0::/hub/user/kernel\n", number_in),
        Some(500)
    );
    assert_eq!(
        container_limit("5:cpu:/hub\n4:memory:/docker/1f\n", number_in),
        Some(300)
    );
    assert_eq!(container_limit("0::/\n", number_in), None);
}
