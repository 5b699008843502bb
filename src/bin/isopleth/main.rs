//! The `isopleth` command.

mod allocator;

fn main() -> std::process::ExitCode {
    isopleth::run_command_line(std::env::args_os().collect())
}
