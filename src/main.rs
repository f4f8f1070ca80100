//! The `vonal` program.

fn main() -> std::process::ExitCode {
    vonal::main()
}
