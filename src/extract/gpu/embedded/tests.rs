use super::*;
use crate::gpu::validate;

#[test]
fn the_embedded_shaders_are_valid_wgsl() {
    validate(&source());
    validate(&paint::source());
}
