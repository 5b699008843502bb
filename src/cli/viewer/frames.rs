//! What the window's frames have cost, for `--stats`.

use std::time::Duration;

use serde_json::{Value, json};

use crate::gpu::Traffic;

/// One frame that showed a draft.
#[derive(Clone, Copy)]
pub(super) struct DraftFrame {
    pub time: Duration,
    pub traffic: Traffic,
}

#[derive(Clone, Default)]
pub(super) struct FrameLog {
    pub drafts: Vec<DraftFrame>,
    /// The times that a field was uploaded or compiled for drafts.
    pub fields_loaded: u64,
    pub devices_lost: u64,
    pub adapter_name: String,
}

impl FrameLog {
    pub fn describe(&self) -> Value {
        let mut times: Vec<Duration> = self.drafts.iter().map(|frame| frame.time).collect();
        times.sort();
        let percentile = |percent: usize| {
            let time = times.get(times.len() * percent / 100);
            time.map(Duration::as_secs_f64)
        };
        json!({
            "count": times.len(),
            "median_seconds": percentile(50),
            "95th_percentile_seconds": percentile(95),
            "most_bytes_uploaded": self.most(|traffic| traffic.uploaded_bytes),
            "most_waits": self.most(|traffic| traffic.waits),
            "most_passes": self.most(|traffic| traffic.passes),
            "fields_loaded": self.fields_loaded,
            "devices_lost": self.devices_lost,
            "adapter": self.adapter_name,
        })
    }

    fn most(&self, count: impl Fn(Traffic) -> u64) -> Option<u64> {
        self.drafts.iter().map(|frame| count(frame.traffic)).max()
    }
}
