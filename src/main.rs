//! The `krom` command.

fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    restart_if_cramped();
    krom::cli::run(std::env::args_os().collect()).into()
}

/// glibc maps 64 MiB for each thread that allocates, or else a page for each allocation. Under a tight `ulimit -v` the
/// threads should share one arena, and safe code can ask for that only through the environment of a new program.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn restart_if_cramped() {
    use std::os::unix::process::CommandExt;

    const ARENAS: &str = "MALLOC_ARENA_MAX";
    let mut arguments = std::env::args_os();
    if std::env::var_os(ARENAS).is_none_or(|arenas| arenas != "1")
        && krom::cli::binding::is_cramped()
        && let (Ok(program), Some(name)) = (std::env::current_exe(), arguments.next())
    {
        // If this fails, the job runs here with less room.
        _ = std::process::Command::new(program).arg0(name).args(arguments).env(ARENAS, "1").exec();
    }
}
