//! A bar for each phase of a long run, if standard error is a terminal.

use std::io::IsTerminal;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// In a shorter run, a bar would only flicker.
const PATIENCE: Duration = Duration::from_millis(500);
/// More than a terminal has columns.
const STEPS: u64 = 1000;
const TEMPLATE: &str = "{msg:10} {wide_bar} {percent:>3}% {elapsed}";

pub(super) struct ProgressDisplay {
    start: Instant,
    bar: OnceLock<ProgressBar>,
    is_enabled: bool,
    is_contoured: AtomicBool,
}

impl ProgressDisplay {
    pub fn new() -> Self {
        Self {
            start: Instant::now(),
            bar: OnceLock::new(),
            is_enabled: std::io::stderr().is_terminal(),
            is_contoured: AtomicBool::new(false),
        }
    }

    pub fn contouring(&self, share: f64) {
        if share >= 1.0 {
            self.is_contoured.store(true, Ordering::Relaxed);
        }
        self.show("contouring", share);
    }

    /// Batches that are written along the way count as part of the contouring.
    pub fn writing(&self, share: f64) {
        if self.is_contoured.load(Ordering::Relaxed) {
            self.show("writing", share);
        }
    }

    pub fn clear(&self) {
        if let Some(bar) = self.bar.get() {
            bar.finish_and_clear();
        }
    }

    fn show(&self, phase: &'static str, share: f64) {
        if !self.is_enabled || self.start.elapsed() <= PATIENCE {
            return;
        }
        let bar = self.bar.get_or_init(|| self.new_bar());
        let mut position = (share * STEPS as f64) as u64;
        if bar.message() == phase {
            // Threads report out of order, and the bar should not go back.
            position = position.max(bar.position());
        }
        bar.set_message(phase);
        bar.set_position(position);
    }

    fn new_bar(&self) -> ProgressBar {
        let style = ProgressStyle::with_template(TEMPLATE).expect("the template is well formed");
        ProgressBar::new(STEPS)
            .with_style(style)
            .with_elapsed(self.start.elapsed())
    }
}
