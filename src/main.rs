//! The `krom` command.

fn main() -> std::process::ExitCode {
    krom::cli::run(std::env::args_os().collect()).into()
}
