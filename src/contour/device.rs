//! The processor for one run.

#[cfg(feature = "gpu")]
use std::sync::Arc;
use std::time::Duration;

use super::Backend;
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
    pub fn for_geometry(backend: Backend) -> Result<Self> {
        match backend {
            Backend::Auto | Backend::Cpu => Ok(Self::default()),
            Backend::Gpu => Self::open(backend),
        }
    }

    /// `Auto` takes a hardware GPU if there is one.
    #[cfg(feature = "gpu")]
    pub fn open(backend: Backend) -> Result<Self> {
        let start = std::time::Instant::now();
        let gpu = match backend {
            Backend::Cpu => None,
            Backend::Gpu => Some(Gpu::shared(AdapterChoice::Any)?),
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
    pub fn open(backend: Backend) -> Result<Self> {
        if backend == Backend::Gpu {
            let cause = "isopleth was built without its `gpu` feature; use the CPU backend";
            return Err(Error::Argument(cause.into()));
        }
        Ok(Self::default())
    }

    pub fn is_gpu(&self) -> bool {
        #[cfg(feature = "gpu")]
        return self.gpu.is_some();
        #[cfg(not(feature = "gpu"))]
        false
    }
}
