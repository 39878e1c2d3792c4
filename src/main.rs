//! The `rendezvous` command.

fn main() -> std::process::ExitCode {
    rendezvous::Program::new().run()
}
