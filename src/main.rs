//! The `voxwright` command.

fn main() -> std::process::ExitCode {
    voxwright::cli::main()
}
