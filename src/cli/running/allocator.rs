//! Settings of glibc's allocator for the command, which owns its process. The library and the Python package leave it alone.
//!
//! mimalloc needs none, but was no faster, took more memory, and stopped at limits within which glibc's allocator finishes.

/// Must come before any thread starts.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "`mallopt` is a function of C")]
pub fn tune() {
    // glibc maps 64 MiB for each thread that allocates, which a tight `ulimit -v` cannot spare.
    if krom_core::base::is_cramped() {
        // SAFETY: `mallopt` takes two integers, and sets the allocator's parameters under its own lock.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn tune() {}
