//! The `rendezvous` command.

fn main() -> std::process::ExitCode {
    rendezvous::command_line()
}
