//! The tutorial, followed to the letter.

use crate::support::Sandbox;

#[test]
fn its_commands_print_what_it_shows() {
    let (sandbox, mut printed, mut outputs) = (Sandbox::new(), String::new(), 0);
    for block in include_str!("../../docs/tutorial.md").split("```").skip(1).step_by(2) {
        let (language, text) = block.split_once('\n').unwrap();
        match language {
            "toml" => sandbox.write("first.toml", text),
            "sh" => {
                let run = |line: &str| sandbox.ok(line.strip_prefix("rendezvous ").unwrap()).stdout;
                printed = text.lines().map(run).collect();
            }
            _ => {
                for line in text.lines() {
                    assert!(printed.contains(line), "{line} is not in\n{printed}");
                }
                outputs += 1;
            }
        }
    }
    assert_eq!(outputs, 3);
    assert!(sandbox.path("trial.png").exists() && sandbox.path("ratio.pdf").exists());
    assert_eq!(sandbox.trials_simulated("results/first"), 600_000);
}
