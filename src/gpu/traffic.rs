//! Counts what a device is asked to do, since that much can be measured on any adapter.

use std::ops::Sub;

/// What has passed between the host and a device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Traffic {
    pub uploaded_bytes: u64,
    /// The times that the host stood still until the device had finished.
    pub waits: u64,
    /// The window's compute and render passes.
    pub passes: u64,
}

impl Sub for Traffic {
    type Output = Self;

    fn sub(self, earlier: Self) -> Self {
        Self {
            uploaded_bytes: self.uploaded_bytes - earlier.uploaded_bytes,
            waits: self.waits - earlier.waits,
            passes: self.passes - earlier.passes,
        }
    }
}
