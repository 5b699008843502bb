//! Counts evaluations from many threads at once.

use std::sync::atomic::{AtomicU64, Ordering};

/// More threads than this share counts, which costs only speed.
const SLOTS: usize = 16;

/// A count that threads add to without sharing a cache line.
#[derive(Default)]
pub(crate) struct EvaluationCounter([Slot; SLOTS]);

/// Two cache lines, since processors fetch them in pairs.
#[derive(Default)]
#[repr(align(128))]
struct Slot(AtomicU64);

impl EvaluationCounter {
    pub fn add(&self, count: u64) {
        let slot = rayon::current_thread_index().unwrap_or(0) % SLOTS;
        self.0[slot].0.fetch_add(count, Ordering::Relaxed);
    }

    pub fn total(&self) -> u64 {
        self.0
            .iter()
            .map(|slot| slot.0.load(Ordering::Relaxed))
            .sum()
    }
}
