//! What the command asks of a Unix system: signals, its cores, its own size, and whether anyone still reads its output.

use std::num::NonZero;
use std::sync::atomic::{AtomicI32, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM, SIGXCPU};

/// After a signal, a process that cannot get rid of its output within this many seconds dies of `SIGALRM`.
const LAST_WORDS_SECONDS: u32 = 5;

/// The last signal, or 0.
static SIGNAL: AtomicI32 = AtomicI32::new(0);

/// Turns Ctrl-C, `SIGTERM` and `SIGXCPU` into [`is_signalled`].
pub fn catch_signals() {
    for signal in [SIGINT, SIGTERM, SIGXCPU] {
        let note = move || {
            if SIGNAL.swap(signal, Ordering::Relaxed) == 0 {
                // SAFETY: `alarm` takes no pointer.
                unsafe { libc::alarm(LAST_WORDS_SECONDS) };
            }
        };
        // SAFETY: an atomic swap and `alarm` are both allowed in a signal handler.
        unsafe { signal_hook::low_level::register(signal, note) }.expect("these signals can be caught");
    }
}

/// Makes a write past `ulimit -f` fail like any other, where `SIGXFSZ` would end the process without a word.
pub fn outlive_file_size_limit() {
    // SAFETY: ignoring a signal installs no code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

/// The cores that this process may use. Not every Slurm binds a task to those that it grants, but each names them.
pub fn cores() -> usize {
    let available = std::thread::available_parallelism().map_or(1, NonZero::get);
    let granted = std::env::var("SLURM_CPUS_PER_TASK").ok().and_then(|count| count.trim().parse().ok());
    granted.map_or(available, |granted: NonZero<usize>| available.min(granted.get()))
}

pub fn is_signalled() -> bool {
    SIGNAL.load(Ordering::Relaxed) != 0
}

/// Lets a caught signal have its usual effect, which tells the shell that the work is unfinished.
pub fn die_if_signalled() {
    if is_signalled() {
        signal_hook::low_level::emulate_default_handler(SIGNAL.load(Ordering::Relaxed)).expect("the signal is known");
    }
}

/// Whether the standard output is a pipe whose reader has gone.
pub fn is_output_closed() -> bool {
    let mut output = libc::pollfd { fd: libc::STDOUT_FILENO, events: 0, revents: 0 };
    // SAFETY: the pointer is to one `pollfd`, as the count says.
    unsafe { libc::poll(&mut output, 1, 0) > 0 && output.revents & (libc::POLLERR | libc::POLLHUP) != 0 }
}

/// The bytes of memory in use, without mapped files, which the system can take back.
#[cfg(target_os = "linux")]
pub fn resident_bytes() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let field = status.lines().find_map(|line| line.strip_prefix("RssAnon:")?.split_whitespace().next());
    field.and_then(|kibibytes| kibibytes.parse::<usize>().ok()).map_or(0, |kibibytes| kibibytes << 10)
}

/// The most bytes of memory that were ever in use.
#[cfg(not(target_os = "linux"))]
pub fn resident_bytes() -> usize {
    // SAFETY: `rusage` holds only integers, for which zero is valid, and `getrusage` writes within it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    usage.ru_maxrss as usize * if cfg!(target_vendor = "apple") { 1 } else { 1024 }
}
