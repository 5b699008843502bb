//! The drawing pipelines, which last as long as a device.

use crate::gpu::{compute, module, shaders};

pub(crate) const COLOR: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
pub(crate) const COVERAGE: wgpu::TextureFormat = wgpu::TextureFormat::Depth16Unorm;

const FILL: &str = shaders!("canvas", "fill");
const STROKE: &str = shaders!("canvas", "stroke");
const COMPOSITE: &str = shaders!("composite");

pub(crate) struct Painter {
    /// The two stages of a fill.
    pub accumulate: wgpu::ComputePipeline,
    pub resolve: wgpu::ComputePipeline,
    /// Strokes uploaded capsules.
    pub listed: wgpu::RenderPipeline,
    /// Lays a layer over the target.
    pub composite: wgpu::RenderPipeline,
}

/// How a pipeline's output meets its target.
pub(crate) enum Output {
    /// The greatest coverage wins.
    Covering,
    /// Premultiplied colour over a target of this format.
    Over(wgpu::TextureFormat),
}

/// A pipeline whose vertices come from their indices alone.
pub(crate) fn drawing(
    device: &wgpu::Device,
    module: &wgpu::ShaderModule,
    [vertex, fragment]: [&str; 2],
    output: Output,
) -> wgpu::RenderPipeline {
    let (format, blend, depth_stencil) = match output {
        Output::Over(format) => (
            format,
            Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            None,
        ),
        Output::Covering => (COLOR, None, Some(greatest_coverage_wins())),
    };
    let targets = [Some(wgpu::ColorTargetState {
        format,
        blend,
        write_mask: wgpu::ColorWrites::ALL,
    })];
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(vertex),
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(vertex),
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(fragment),
            compilation_options: Default::default(),
            targets: &targets,
        }),
        primitive: Default::default(),
        depth_stencil,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}

/// Depth is one less the coverage.
fn greatest_coverage_wins() -> wgpu::DepthStencilState {
    wgpu::DepthStencilState {
        format: COVERAGE,
        depth_write_enabled: Some(true),
        depth_compare: Some(wgpu::CompareFunction::Less),
        stencil: Default::default(),
        bias: Default::default(),
    }
}

impl Painter {
    pub fn new(device: &wgpu::Device) -> Self {
        let [fill, stroke, composite] =
            [FILL, STROKE, COMPOSITE].map(|source| module(device, source));
        Self {
            accumulate: compute(device, None, &fill, "accumulate"),
            resolve: compute(device, None, &fill, "resolve"),
            listed: drawing(device, &stroke, ["listed", "cover"], Output::Covering),
            composite: drawing(
                device,
                &composite,
                ["whole_target", "copy"],
                Output::Over(COLOR),
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_drawing_stages_are_valid_wgsl() {
        for source in [super::FILL, super::STROKE, super::COMPOSITE] {
            crate::gpu::validate(source);
        }
    }
}
