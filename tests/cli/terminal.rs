//! What the commands print for people.

use crate::support::Sandbox;

#[test]
fn a_generated_d_is_shown_short_and_can_be_named_so() {
    let sandbox = Sandbox::with(
        "trials = 10\n[[grid]]\nn = 4\nd = { from = 50, to = 100, count = 5, log = true }\n[[grid]]\nn = 4\nd = 84.125",
    );
    let said = sandbox.ok("run x.toml --out out --no-report").stdout;
    let words: Vec<&str> = said.split_whitespace().collect();
    assert!(["50", "59", "71", "84.09", "84.125", "100"].iter().all(|d| words.contains(d)), "{said}");
    assert!(sandbox.ok("trace out --d 59").stderr.contains("--d 59.4603557"));
}
