//! The `sscc` command.

fn main() -> std::process::ExitCode {
    sscc::cli::main()
}
