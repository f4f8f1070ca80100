//! A serial terminal for vintage computers.
//!
//! The program is [`main`]. The parts that are of use without it are public: [`line`](mod@line)
//! for line settings and registers, [`charset`] for the machines' characters, and [`basic`] for
//! their programs.

mod agent;
pub mod basic;
pub mod charset;
mod cli;
mod container;
mod drive;
mod job;
pub mod line;
mod link;
mod machine;
mod message;
mod port;
mod profile;
mod prose;
mod protocol;
mod screen;
mod store;
mod ui;
mod wire;

pub use cli::main;

/// Property tests try the same cases on every run, unless `PROPTEST_RNG_SEED` asks for others.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    let usual = Config::default();
    let rng_seed =
        if usual.rng_seed == RngSeed::Random { RngSeed::Fixed(1988) } else { usual.rng_seed };
    Config { cases, rng_seed, failure_persistence: None, ..usual }
}
