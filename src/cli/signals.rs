//! The signals that ask a run to save and stop.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use signal_hook::consts::{SIGINT, SIGTERM};

/// From here on, such a signal only stores its number.
pub fn catch(caught: &Arc<AtomicUsize>) -> io::Result<()> {
    let catch = |signal: libc::c_int| {
        signal_hook::flag::register_usize(signal, caught.clone(), signal as usize).map(drop)
    };
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};

        // `nohup` ignores SIGHUP so that the run goes on.
        let hangup = (!is_ignored(SIGHUP)).then_some(SIGHUP);
        [SIGUSR1, SIGUSR2, SIGXCPU].into_iter().chain(hangup).try_for_each(catch)?;
        // A limit on file size then shows as a failed write, like a full disk.
        signal_hook::flag::register(SIGXFSZ, Arc::default())?;
    }
    [SIGINT, SIGTERM].into_iter().try_for_each(catch)
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "signal-hook cannot tell how a signal is handled now")]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and without a new action the call only fills in the old one.
    unsafe {
        let mut old: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut old) == 0 && old.sa_sigaction == libc::SIG_IGN
    }
}
