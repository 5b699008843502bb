//! Pictures of contours.
//!
//! ```text
//! Plot --layout--> Figure --detail--> Traced --> Paths --compose--> Scene --render--> PNG, SVG
//! ```
//!
//! A figure knows its levels and where everything goes before any contouring, since the tolerance
//! is in pixels. Sizes of type and lines are in points, which a figure's `unit` turns into pixels.

mod cells;
mod colormap;
mod compose;
mod detail;
pub(crate) mod figure;
mod image;
pub(crate) mod layout;
pub(crate) mod numbers;
mod options;
pub(crate) mod output;
pub(crate) mod palette;
mod paths;
pub(crate) mod render;
pub(crate) mod scene;
#[cfg(test)]
mod tests;

pub use self::colormap::Colormap;
pub use self::image::Image;
pub use self::options::{Plot, Style};
pub use self::output::PictureFormat;
pub use self::scene::Color;
