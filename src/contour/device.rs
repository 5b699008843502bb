//! The processor for one run.

#[cfg(feature = "gpu")]
use std::sync::Arc;
use std::time::Duration;

use super::{Backend, Contourer};
use crate::error::{Error, Result};
#[cfg(feature = "gpu")]
use crate::gpu::{AdapterChoice, Gpu};

/// The default is the CPU.
#[derive(Clone, Default)]
pub(crate) struct Device {
    #[cfg(feature = "gpu")]
    pub gpu: Option<Arc<Gpu>>,
    pub opening_time: Duration,
}

impl Device {
    /// `Auto` takes the CPU, since geometry is wanted in f64.
    pub fn for_geometry(contourer: &Contourer) -> Result<Self> {
        match contourer.chosen_backend() {
            Backend::Auto | Backend::Cpu => Ok(Self::default()),
            Backend::Gpu => Self::open(contourer),
        }
    }

    /// `Auto` takes a hardware GPU if there is one.
    #[cfg(feature = "gpu")]
    pub fn open(contourer: &Contourer) -> Result<Self> {
        let start = std::time::Instant::now();
        let gpu = match contourer.chosen_backend() {
            Backend::Cpu => None,
            Backend::Gpu => {
                let choice = AdapterChoice::named_or_any(contourer.adapter.as_deref());
                Some(Gpu::shared(choice)?)
            }
            Backend::Auto => match Gpu::shared(AdapterChoice::HardwareOnly) {
                Err(Error::NoAdapter) => None,
                opened => Some(opened?),
            },
        };
        Ok(Self {
            gpu,
            opening_time: start.elapsed(),
        })
    }

    #[cfg(not(feature = "gpu"))]
    pub fn open(contourer: &Contourer) -> Result<Self> {
        if contourer.chosen_backend() == Backend::Gpu {
            let cause = "isopleth was built without its `gpu` feature; use the CPU backend";
            return Err(Error::Argument(cause.into()));
        }
        Ok(Self::default())
    }

    /// Does work, and fails if the GPU does meanwhile.
    #[cfg(feature = "plot")]
    pub fn guard<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        #[cfg(feature = "gpu")]
        if let Some(gpu) = &self.gpu {
            return gpu.guard(work);
        }
        work()
    }

    pub fn is_gpu(&self) -> bool {
        #[cfg(feature = "gpu")]
        return self.gpu.is_some();
        #[cfg(not(feature = "gpu"))]
        false
    }
}
