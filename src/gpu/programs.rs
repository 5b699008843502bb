//! Includes the files of `shaders/`, and compiles them.

/// The text of the named files, one after another. WGSL has no imports of its own.
macro_rules! shaders {
    ($($name:literal),+ $(,)?) => {
        concat!($(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $name, ".wgsl"))),+)
    };
}
pub(crate) use shaders;

pub(crate) fn module(device: &wgpu::Device, source: &str) -> wgpu::ShaderModule {
    #[cfg(test)]
    keep_for_translation(source);
    device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(source.into()),
    })
}

/// With no `layout`, the pipeline has just the bindings that its entry point uses.
pub(crate) fn compute(
    device: &wgpu::Device,
    layout: Option<&wgpu::PipelineLayout>,
    module: &wgpu::ShaderModule,
    entry: &str,
) -> wgpu::ComputePipeline {
    device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: Some(entry),
        layout,
        module,
        entry_point: Some(entry),
        compilation_options: Default::default(),
        cache: None,
    })
}

/// Fails with naga's own report unless `source` is valid under WebGPU's base capabilities.
#[cfg(test)]
pub(crate) fn validate(source: &str) {
    use wgpu::naga::front::wgsl::parse_str;
    use wgpu::naga::valid::{Capabilities, ValidationFlags, Validator};

    keep_for_translation(source);
    let module =
        parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let mut validator = Validator::new(ValidationFlags::all(), Capabilities::empty());
    if let Err(error) = validator.validate(&module) {
        panic!("{}", error.emit_to_string(source));
    }
}

/// Copies a source to the folder that `SHADER_SOURCES` names, if it names one. `.ci/translate`
/// takes what the tests leave there to HLSL and MSL.
#[cfg(test)]
fn keep_for_translation(source: &str) {
    if let Some(folder) = std::env::var_os("SHADER_SOURCES") {
        let name = format!("{:08x}.wgsl", crc32fast::hash(source.as_bytes()));
        std::fs::write(std::path::Path::new(&folder).join(name), source).unwrap();
    }
}
