//! The signals that ask a run to save and stop.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicUsize, Ordering};

use libc::{SIGINT, c_int};

static LAST: AtomicI32 = AtomicI32::new(0);
static COUNT: AtomicUsize = AtomicUsize::new(0);
static CTRL_C: AtomicBool = AtomicBool::new(false);

/// From here on, such a signal is only recorded. A signal that the caller ignores stays ignored, as SIGHUP
/// does under `nohup`, and SIGINT for `run … &` in a script.
pub fn catch() -> io::Result<()> {
    system::catch()
}

/// Records a signal. This only writes to atomics, which a signal handler may do.
fn record(signal: c_int) {
    LAST.store(signal, Ordering::Relaxed);
    COUNT.fetch_add(1, Ordering::Relaxed);
}

/// The last signal that was caught.
pub fn last() -> Option<c_int> {
    Some(LAST.load(Ordering::Relaxed)).filter(|&signal| signal != 0)
}

/// Whether more than one signal has been caught.
pub fn is_repeated() -> bool {
    COUNT.load(Ordering::Relaxed) > 1
}

/// Makes a limit on file size show as a failed write, like a full disk.
pub fn survive_size_limits() {
    #[cfg(unix)]
    let _ = signal_hook::flag::register(libc::SIGXFSZ, std::sync::Arc::default());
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

    const SIGNALS: [c_int; 6] =
        [SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGUSR1, libc::SIGUSR2, libc::SIGXCPU];

    pub fn catch() -> io::Result<()> {
        for signal in SIGNALS.into_iter().filter(|&signal| !is_ignored(signal)) {
            let handler = move |info: &libc::siginfo_t| {
                CTRL_C.fetch_or(signal == SIGINT && may_be_from_terminal(info), Ordering::Relaxed);
                record(signal);
            };
            // SAFETY: the handler only reads its argument and writes to atomics.
            unsafe { signal_hook_registry::register_sigaction(signal, handler) }?;
        }
        Ok(())
    }

    fn is_ignored(signal: c_int) -> bool {
        // SAFETY: zeros are a valid `sigaction`, and without a new action the call only fills in the old one.
        unsafe {
            let mut old: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut old) == 0 && old.sa_sigaction == libc::SIG_IGN
        }
    }

    /// On Linux the terminal's signal comes from the kernel, and so names no sender. Other systems do not tell
    /// it from the signal of a process.
    fn may_be_from_terminal(info: &libc::siginfo_t) -> bool {
        // SAFETY: the sender is a plain number, and the kernel has filled in the whole structure.
        let sender = unsafe { info.si_pid() };
        !cfg!(target_os = "linux") || info.si_code > 0 && sender == 0
    }
}

#[cfg(not(unix))]
#[allow(unsafe_code, reason = "signal-hook's handler crashes under Wine, whose `signal` lacks `SIG_GET`")]
mod system {
    use super::*;

    /// The signal of Ctrl-Break, which the crate `libc` does not name.
    const SIGBREAK: c_int = 21;

    /// Catches Ctrl-C and Ctrl-Break, which are all that Windows sends.
    pub fn catch() -> io::Result<()> {
        for signal in [SIGINT, SIGBREAK] {
            // SAFETY: the handler has the type that `signal` expects, and runs in an ordinary thread.
            let old = unsafe { libc::signal(signal, handle as *const () as libc::sighandler_t) };
            if old == libc::SIG_ERR as libc::sighandler_t {
                return Err(io::Error::last_os_error());
            }
        }
        Ok(())
    }

    extern "C" fn handle(signal: c_int) {
        // Windows removes a handler each time that it calls it.
        let _ = catch();
        record(signal);
    }
}
