//! The signals that ask a run to save and stop.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};

static CTRL_C: AtomicBool = AtomicBool::new(false);
static COUNT: AtomicUsize = AtomicUsize::new(0);

/// Makes each such signal only store its number in `caught`. A signal that the caller ignores stays ignored,
/// as SIGHUP does under `nohup`, and SIGINT for `run … &` in a script.
pub fn catch(caught: &Arc<AtomicUsize>) -> io::Result<()> {
    for signal in
        [SIGINT, SIGTERM].into_iter().chain(system::MORE_SIGNALS).filter(|&it| !system::is_ignored(it))
    {
        if signal == SIGINT {
            system::watch_for_ctrl_c()?;
        }
        signal_hook::flag::register_usize(signal, caught.clone(), signal as usize)?;
        count(signal)?;
    }
    Ok(())
}

#[allow(unsafe_code, reason = "signal-hook does not tell how often a signal came")]
fn count(signal: libc::c_int) -> io::Result<()> {
    let add_one = || {
        COUNT.fetch_add(1, Ordering::Relaxed);
    };
    // SAFETY: the handler only adds to an atomic, which a signal handler may do.
    unsafe { signal_hook_registry::register(signal, add_one) }.map(drop)
}

/// Whether more than one signal has been caught.
pub fn is_repeated() -> bool {
    COUNT.load(Ordering::Relaxed) > 1
}

/// Makes a limit on file size show as a failed write, like a full disk.
pub fn survive_size_limits() {
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}

/// Ends the process by SIGINT if Ctrl-C was pressed. A shell ends a loop or a script only if its child died
/// of that signal.
pub fn die_if_ctrl_c() {
    if CTRL_C.load(Ordering::Relaxed) {
        let _ = signal_hook::low_level::emulate_default_handler(SIGINT);
    }
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "signal-hook tells neither how a signal is handled now, nor who sent it")]
mod system {
    use super::*;

    pub const MORE_SIGNALS: [libc::c_int; 4] = [libc::SIGHUP, libc::SIGUSR1, libc::SIGUSR2, libc::SIGXCPU];

    pub fn is_ignored(signal: libc::c_int) -> bool {
        // SAFETY: zeros are a valid `sigaction`, and without a new action the call only fills in the old one.
        unsafe {
            let mut old: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut old) == 0 && old.sa_sigaction == libc::SIG_IGN
        }
    }

    /// Tells Ctrl-C from other interrupts. On Linux the terminal's signal comes from the kernel, and so names
    /// no sender. Other systems do not tell them apart, so there every interrupt counts as Ctrl-C.
    pub fn watch_for_ctrl_c() -> io::Result<()> {
        // SAFETY: the handler only reads its argument and stores to an atomic, which a signal handler may do.
        let registered = unsafe {
            signal_hook_registry::register_sigaction(SIGINT, |signal| {
                let is_from_kernel = signal.si_code > 0 && signal.si_pid() == 0;
                CTRL_C.fetch_or(is_from_kernel || !cfg!(target_os = "linux"), Ordering::Relaxed);
            })
        };
        registered.map(drop)
    }
}

#[cfg(not(unix))]
mod system {
    pub const MORE_SIGNALS: [libc::c_int; 0] = [];

    pub fn is_ignored(_signal: libc::c_int) -> bool {
        false
    }

    pub fn watch_for_ctrl_c() -> std::io::Result<()> {
        Ok(())
    }
}
