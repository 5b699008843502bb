//! Telling the caller how far a run has come, and stopping if they ask.

use std::ops::ControlFlow;

use crate::error::{Error, Result};

pub(crate) type ProgressHook = dyn Fn(f64) -> ControlFlow<()> + Send + Sync;

/// A caller's hook, and the stretch of the whole run that some piece of work is.
#[derive(Clone, Copy)]
pub(crate) struct Progress<'a> {
    hook: Option<&'a ProgressHook>,
    start: f64,
    share: f64,
}

impl<'a> Progress<'a> {
    pub fn new(hook: Option<&'a ProgressHook>) -> Self {
        Self {
            hook,
            start: 0.0,
            share: 1.0,
        }
    }

    /// For a part of this work, which begins at `start` and is `share` of it.
    pub fn part(self, start: f64, share: f64) -> Self {
        Self {
            hook: self.hook,
            start: self.start + self.share * start,
            share: self.share * share,
        }
    }

    /// Says what share of this work is done, and fails if the hook cancels.
    pub fn reached(self, done: f64) -> Result<()> {
        match self.hook.map(|hook| hook(self.start + self.share * done)) {
            Some(ControlFlow::Break(())) => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }
}
