//! Divides a picture among the plot and what stands round it: axes, a colour bar and a title.
//!
//! Each of those says how much `room` it needs beside the plot, and later draws itself into
//! [`Annotations`]. The plot takes what is left, in the shape of its domain.

mod axis;
pub(super) mod colorbar;
pub(super) mod labels;
pub(super) mod metrics;

use glam::Vec2;

use self::axis::{Axis, AxisSide};
use self::colorbar::ColorBar;
use self::metrics::{Annotations, GAP, MARGIN, TITLE_TYPE, TextSlot, unit_of};
use super::options::Plot;
use super::scene::{Rect, View};
use crate::error::{Result, require};
use crate::math::Bounds;

/// A domain longer than this many times its breadth is stretched.
const MOST_ELONGATED: f64 = 5.0;
/// Nearer a pole, a degree of longitude would have no width.
const HIGHEST_LATITUDE: f64 = 85.0;
/// A plot narrower than this many pixels would show nothing.
const LEAST_PLOT_SIDE: f32 = 24.0;
/// Margins depend on the ticks' names, and ticks on the room between the margins. They have settled
/// after this many rounds.
const FITTING_ROUNDS: usize = 2;
/// The title's middle is this share of its size above its gap, which leaves room for descenders.
const TITLE_RISE: f32 = 0.55;

/// The domain's width over its height, unless that is so extreme that it should be stretched.
pub(crate) fn true_aspect(domain: Bounds, geographic: bool) -> Option<f64> {
    let [mut width, height] = domain.size();
    if geographic {
        let latitude = domain.centre()[1].clamp(-HIGHEST_LATITUDE, HIGHEST_LATITUDE);
        width *= latitude.to_radians().cos();
    }
    let aspect = width / height;
    (aspect.max(aspect.recip()) <= MOST_ELONGATED).then_some(aspect)
}

/// Where the parts of a picture go.
pub(super) struct PageLayout<'a> {
    page: Rect,
    unit: f32,
    pub view: View,
    title: Option<&'a str>,
    x_axis: Axis<'a>,
    y_axis: Axis<'a>,
}

impl<'a> PageLayout<'a> {
    pub fn new(
        plot: &'a Plot,
        title: Option<&'a str>,
        domain: Bounds,
        color_bar: Option<&ColorBar>,
    ) -> Result<Self> {
        let unit = unit_of(plot.size);
        let axis = |side, caption| Axis::new(side, caption, plot.geographic, unit);
        let mut layout = Self {
            page: Rect::of_size(plot.size),
            unit,
            view: View::filling(domain, plot.size),
            title,
            x_axis: axis(AxisSide::Bottom, plot.captions.x.as_deref()),
            y_axis: axis(AxisSide::Left, plot.captions.y.as_deref()),
        };
        layout.choose_ticks();
        for _ in 0..FITTING_ROUNDS {
            let room = layout.room_for_plot(color_bar);
            require!(
                room.size().min_element() >= LEAST_PLOT_SIDE,
                "{}x{} pixels leave no room inside the axes; use a larger size, or draw it bare",
                plot.size[0],
                plot.size[1]
            );
            layout.view.area = centred_in(room, true_aspect(domain, plot.geographic));
            layout.choose_ticks();
        }
        Ok(layout)
    }

    fn choose_ticks(&mut self) {
        self.x_axis.choose_ticks(&self.view);
        self.y_axis.choose_ticks(&self.view);
    }

    /// The page, less its margins and what stands on each side of the plot.
    fn room_for_plot(&self, color_bar: Option<&ColorBar>) -> Rect {
        let margin = MARGIN * self.unit;
        let left = self.y_axis.room();
        let top = self.title.map_or(GAP, |_| TITLE_TYPE + 2.0 * GAP) * self.unit;
        let right = match color_bar {
            Some(bar) => bar.room(self.unit),
            // The last tick's name may hang over half of the margin.
            None => 0.5 * (self.x_axis.widest_name() - margin).max(0.0),
        };
        let bottom = self.x_axis.room();
        Rect {
            min: self.page.min + (margin + Vec2::new(left, top)),
            max: self.page.max - (margin + Vec2::new(right, bottom)),
        }
    }

    /// Adds the frame, the axes and the title.
    pub fn draw(&self, out: &mut Annotations) {
        let Rect { min, max } = out.crisp_rect(self.view.area);
        out.add_rule(vec![min, min.with_x(max.x), max, min.with_y(max.y), min]);

        let centre = self.view.area.centre();
        let text_room = 2.0 * centre.min(self.page.max - centre) - MARGIN * self.unit;
        self.x_axis.draw_ticks(&self.view, out);
        self.y_axis.draw_ticks(&self.view, out);
        self.x_axis.draw_caption(&self.view, text_room, out);
        self.y_axis.draw_caption(&self.view, text_room, out);
        if let Some(title) = self.title {
            let rise = (2.0 * GAP + TITLE_RISE * TITLE_TYPE) * self.unit;
            let slot = TextSlot {
                centre: centre.with_y(self.view.area.min.y - rise),
                direction: Vec2::X,
                length: text_room.x,
            };
            out.add_fitted(title, TITLE_TYPE, slot);
        }
    }
}

/// The largest rectangle of whole pixels in the middle of `room`, with this aspect if there is one.
fn centred_in(room: Rect, aspect: Option<f64>) -> Rect {
    let most = room.size();
    let size = match aspect {
        Some(aspect) => most.min(Vec2::new(most.y * aspect as f32, most.x / aspect as f32)),
        None => most,
    };
    let min = (room.min + 0.5 * (most - size)).round();
    Rect {
        min,
        max: min + size.round(),
    }
}
