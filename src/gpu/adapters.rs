//! Lists the machine's adapters, the most capable first.

use wgpu::DeviceType;

use crate::error::Error;

/// A GPU, or a program that stands in for one. See [`adapters`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Adapter {
    /// The name that its driver gives it.
    pub name: String,
    /// The graphics API that reaches it: `vulkan`, `metal` or `dx12`.
    pub api: &'static str,
    /// The driver's name and version. It is empty if the driver gives neither.
    pub driver: String,
    /// Whether it runs shaders on the CPU. [`Backend::Auto`](crate::Backend::Auto) passes over
    /// such an adapter.
    pub is_software: bool,
}

impl Adapter {
    pub(crate) fn describe(adapter: &wgpu::Adapter) -> Self {
        let info = adapter.get_info();
        let driver = format!("{} {}", info.driver, info.driver_info);
        Self {
            name: info.name,
            api: info.backend.to_str(),
            driver: driver.trim().to_owned(),
            is_software: info.device_type == DeviceType::Cpu,
        }
    }
}

/// Every adapter on this machine, the most capable first.
///
/// [`Backend::Gpu`](crate::Backend::Gpu) takes the first that opens, unless
/// [`Contourer::adapter`](crate::Contourer::adapter) names another. A GPU that two APIs reach is
/// listed twice.
///
/// ```
/// for adapter in isopleth::adapters() {
///     println!("{} through {}", adapter.name, adapter.api);
/// }
/// ```
pub fn adapters() -> Vec<Adapter> {
    let found = ranked_adapters(&instance());
    found.iter().map(Adapter::describe).collect()
}

/// Which adapters will do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AdapterChoice<'a> {
    Any,
    HardwareOnly,
    /// Those with this text in their names, in either case.
    Named(&'a str),
}

impl<'a> AdapterChoice<'a> {
    pub fn named_or_any(name: Option<&'a str>) -> Self {
        name.map_or(Self::Any, Self::Named)
    }

    pub(super) fn accepts(self, adapter: &Adapter) -> bool {
        match self {
            Self::Any => true,
            Self::HardwareOnly => !adapter.is_software,
            Self::Named(text) => adapter.name.to_lowercase().contains(&text.to_lowercase()),
        }
    }

    /// Those of an instance's adapters that will do, the most capable first. There is at least one.
    pub fn candidates(self, instance: &wgpu::Instance) -> Result<Vec<wgpu::Adapter>, Error> {
        let mut candidates = ranked_adapters(instance);
        let all: Vec<Adapter> = candidates.iter().map(Adapter::describe).collect();
        candidates.retain(|adapter| self.accepts(&Adapter::describe(adapter)));
        match self {
            _ if !candidates.is_empty() => Ok(candidates),
            Self::Named(text) if !all.is_empty() => {
                let names: Vec<&str> = all.iter().map(|adapter| adapter.name.as_str()).collect();
                Err(Error::Argument(format!(
                    "no adapter has '{text}' in its name; this machine has: {}",
                    names.join("; ")
                )))
            }
            _ => Err(Error::NoAdapter),
        }
    }
}

/// Follows wgpu's environment variables, such as `WGPU_BACKEND`.
pub(crate) fn instance() -> wgpu::Instance {
    wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env())
}

/// An instance's adapters, the most capable first.
pub(crate) fn ranked_adapters(instance: &wgpu::Instance) -> Vec<wgpu::Adapter> {
    let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    adapters.sort_by_key(|adapter| match adapter.get_info().device_type {
        DeviceType::DiscreteGpu => 0,
        DeviceType::IntegratedGpu => 1,
        DeviceType::VirtualGpu => 2,
        DeviceType::Other => 3,
        DeviceType::Cpu => 4,
    });
    adapters
}
