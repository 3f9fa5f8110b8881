//! Watching the process that started the kernel, so that the kernel does not outlive it.

use std::time::Duration;

const PATIENCE: Duration = Duration::from_millis(500);

/// Jupyter names the process that started the kernel. Without that name this never returns.
pub async fn parent_ends() {
    let name = std::env::var("JPY_PARENT_PID").unwrap_or_default();
    let Some(is_alive) = watcher(&name) else {
        return std::future::pending().await;
    };
    while is_alive() {
        tokio::time::sleep(PATIENCE).await;
    }
}

#[cfg(unix)]
fn watcher(name: &str) -> Option<impl Fn() -> bool + use<>> {
    use rustix::process::{Pid, getppid, test_kill_process};
    let parent = Pid::from_raw(name.parse().ok().filter(|&pid| pid > 0)?)?;
    let is_direct = getppid() == Some(parent);
    Some(move || {
        if is_direct {
            getppid() == Some(parent)
        } else {
            test_kill_process(parent) != Err(rustix::io::Errno::SRCH)
        }
    })
}

/// On Windows the name is not a process's number, but a handle to it that the kernel inherits.
#[cfg(windows)]
fn watcher(name: &str) -> Option<impl Fn() -> bool + use<>> {
    use windows_sys::Win32::Foundation::WAIT_OBJECT_0;
    use windows_sys::Win32::System::Threading::WaitForSingleObject;
    let handle: usize = name.parse().ok().filter(|&handle| handle > 0)?;
    // SAFETY: the call takes any value, and reports one that is no handle as a failure, which is not taken as an end.
    Some(move || unsafe { WaitForSingleObject(handle as _, 0) } != WAIT_OBJECT_0)
}
