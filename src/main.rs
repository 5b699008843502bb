//! The `isopleth` command.

/// It keeps freed pages and maps large ones, so fresh output costs fewer page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    isopleth::run_command_line(std::env::args_os().collect())
}
