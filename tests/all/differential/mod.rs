//! Random formulas, contoured on both backends and judged by plain evaluation.
//!
//! `ISOPLETH_ROUNDS` sets how many, and `ISOPLETH_SEED` the number of the first. A failure gives
//! its number, and the command that shows it:
//!
//! ```sh
//! ISOPLETH_ROUNDS=20000 ISOPLETH_SEED=1000 cargo test --release --test all differential
//! ```

mod cases;
mod judge;
mod oracle;

use std::panic::catch_unwind;

use isopleth::Backend;

use self::cases::Case;

const DEFAULT_ROUNDS: u64 = 24;
/// Each new formula costs the GPU a compilation, so it takes only one in this many.
const GPU_EVERY: u64 = 8;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect(name))
}

#[test]
fn random_formulas_agree_with_plain_evaluation() {
    let first = setting("ISOPLETH_SEED", 0);
    let rounds = setting("ISOPLETH_ROUNDS", DEFAULT_ROUNDS);
    let mut failures = 0;
    let mut points_checked = 0;
    for seed in first..first + rounds {
        let case = Case::new(seed);
        let backend = if seed.is_multiple_of(GPU_EVERY) {
            Backend::Gpu
        } else {
            Backend::Cpu
        };
        let outcome = catch_unwind(|| judge::check(&case, backend));
        match outcome.unwrap_or_else(|_| Err("it panicked".into())) {
            Ok(points) => points_checked += points,
            Err(fault) => {
                eprintln!("{seed}, {backend:?}: {fault}\n    {case}");
                failures += 1;
            }
        }
    }
    assert_eq!(failures, 0, "of {rounds} formulas");
    assert!(points_checked > 0, "every point was in an unresolved cell");
}
