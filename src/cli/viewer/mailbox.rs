//! How other threads tell the window what they have done.

use std::sync::Arc;
use std::thread::JoinHandle;

use parking_lot::Mutex;
use winit::event_loop::EventLoopProxy;

use super::exact::ExactPicture;
use super::export::SavedFile;
use crate::cli::command::args::FieldArgs;
use crate::error::Result;
use crate::io::Dataset;

pub(super) enum ThreadNews {
    PictureDrawn(Result<Box<ExactPicture>>),
    FileRead {
        /// Which of the window's requests it answers.
        serial: u64,
        options: Box<FieldArgs>,
        dataset: Result<Arc<Dataset>>,
    },
    FileSaved(Result<SavedFile>),
}

/// News that is sent to it wakes the window.
#[derive(Clone)]
pub(super) struct Mailbox {
    proxy: EventLoopProxy<ThreadNews>,
    awaited_threads: Arc<Mutex<Vec<JoinHandle<()>>>>,
}

impl Mailbox {
    pub fn new(proxy: EventLoopProxy<ThreadNews>) -> Self {
        Self {
            proxy,
            awaited_threads: Arc::default(),
        }
    }

    pub fn send(&self, news: ThreadNews) {
        // Once the window has closed, there is nobody to tell.
        let _ = self.proxy.send_event(news);
    }

    /// Does `work` on a new thread, and sends its news. Quitting cuts it short.
    pub fn spawn(&self, work: impl FnOnce() -> ThreadNews + Send + 'static) -> JoinHandle<()> {
        let mailbox = self.clone();
        std::thread::spawn(move || mailbox.send(work()))
    }

    /// For work that quitting must not cut short, such as saving a file.
    pub fn spawn_awaited(&self, work: impl FnOnce() -> ThreadNews + Send + 'static) {
        self.awaited_threads.lock().push(self.spawn(work));
    }

    pub fn join_awaited(&self) {
        let threads = std::mem::take(&mut *self.awaited_threads.lock());
        for thread in threads {
            // One that panicked must not keep the others from finishing.
            let _ = thread.join();
        }
    }
}
