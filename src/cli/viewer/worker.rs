//! The thread that makes exact pictures: when it starts on a request, and when it gives one up.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::exact::{ExactRenderer, PictureRequest};
use super::mailbox::{Mailbox, ThreadNews};
use crate::cli::command::args::JobArgs;
use crate::error::Error;

/// Longer than the time between the frames of a drag.
const PAUSE_AFTER_DRAFTS: Duration = Duration::from_millis(120);
/// A picture that is this late still helps to follow a drag.
const GRACE_WITHOUT_DRAFTS: Duration = Duration::from_millis(300);

/// What the map shows until the picture is ready.
#[derive(Clone, Copy)]
pub(super) enum Meanwhile {
    Drafts,
    NothingCurrent,
}

impl Meanwhile {
    /// How long there must be no newer request before work starts. Work would slow the drafts.
    fn pause(self) -> Duration {
        match self {
            Self::Drafts => PAUSE_AFTER_DRAFTS,
            Self::NothingCurrent => Duration::ZERO,
        }
    }

    /// How long after its start work goes on, although there is a newer request.
    fn grace(self) -> Duration {
        match self {
            Self::Drafts => Duration::ZERO,
            Self::NothingCurrent => GRACE_WITHOUT_DRAFTS,
        }
    }
}

struct QueuedRequest {
    request: PictureRequest,
    meanwhile: Meanwhile,
    serial: u64,
}

/// The window's end of the thread, which ends when this is dropped.
pub(super) struct PictureWorker {
    queue: Option<Sender<QueuedRequest>>,
    latest_serial: Arc<AtomicU64>,
    /// Kept only if it calls a driver, which may crash if the process ends meanwhile.
    awaited_thread: Option<JoinHandle<()>>,
}

impl PictureWorker {
    pub fn start(mut renderer: ExactRenderer, job: &JobArgs, mailbox: Mailbox) -> Self {
        let (queue, incoming) = mpsc::channel();
        let uses_gpu = renderer.uses_gpu(job);
        let mut worker = Self {
            queue: Some(queue),
            awaited_thread: None,
            latest_serial: Arc::default(),
        };
        let latest_serial = worker.latest_serial.clone();
        let thread = std::thread::spawn(move || {
            while let Some(queued) = newest_request(&incoming) {
                let on_progress = cancel_when_stale(&queued, latest_serial.clone());
                match renderer.draw(&queued.request, on_progress) {
                    Err(Error::Cancelled) => {}
                    drawn => mailbox.send(ThreadNews::PictureDrawn(drawn.map(Box::new))),
                }
            }
        });
        worker.awaited_thread = uses_gpu.then_some(thread);
        worker
    }

    /// It takes the place of all earlier requests.
    pub fn request(&self, request: PictureRequest, meanwhile: Meanwhile) {
        let serial = self.latest_serial.fetch_add(1, Ordering::Relaxed) + 1;
        let Some(queue) = &self.queue else { return };
        // The thread listens for as long as this sender exists.
        let _ = queue.send(QueuedRequest {
            request,
            meanwhile,
            serial,
        });
    }
}

impl Drop for PictureWorker {
    fn drop(&mut self) {
        // This makes any work in hand stale.
        self.latest_serial.fetch_add(1, Ordering::Relaxed);
        self.queue = None;
        if let Some(thread) = self.awaited_thread.take() {
            let _ = thread.join();
        }
    }
}

/// Waits for a request that no other follows within its pause. `None` once the window has closed.
fn newest_request(incoming: &Receiver<QueuedRequest>) -> Option<QueuedRequest> {
    let mut newest = incoming.recv().ok()?;
    while let Ok(newer) = incoming.recv_timeout(newest.meanwhile.pause()) {
        newest = newer;
    }
    Some(newest)
}

/// A progress hook for work that starts at once.
fn cancel_when_stale(
    queued: &QueuedRequest,
    latest_serial: Arc<AtomicU64>,
) -> impl Fn(f64) -> ControlFlow<()> + use<> {
    let serial = queued.serial;
    let end_of_grace = Instant::now() + queued.meanwhile.grace();
    move |_| {
        let is_stale = latest_serial.load(Ordering::Relaxed) != serial;
        if is_stale && Instant::now() >= end_of_grace {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
