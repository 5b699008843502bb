//! Lists the machine's adapters, the most capable first.

use wgpu::DeviceType;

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
    pub(super) fn describe(adapter: &wgpu::Adapter) -> Self {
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
/// [`Backend::Gpu`](crate::Backend::Gpu) takes the first. A GPU that two APIs reach is listed
/// twice.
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
pub(crate) enum AdapterChoice {
    Any,
    HardwareOnly,
}

impl AdapterChoice {
    pub(super) fn accepts(self, adapter: &Adapter) -> bool {
        self == Self::Any || !adapter.is_software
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
