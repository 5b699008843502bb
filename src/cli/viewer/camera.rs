//! Which part of the plane the window shows.

use glam::DVec2;

use crate::math::Bounds;

/// A formula can be magnified until the view spans this share of its distance from the origin.
const FINEST_SHARE: f64 = 1e-11;
const SPANS: [f64; 2] = [1e-90, 1e90];
/// How far data can be shrunk and magnified from its first view.
const DATA_ZOOMS: [f64; 2] = [0.1, 4000.0];
/// The share of the map that data fills at first.
const FILL: f64 = 0.96;

/// Positions on the map are in points from its top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Camera {
    home: Bounds,
    /// The home's width over its height on screen, or `None` to fill the map.
    aspect: Option<f64>,
    /// Whether there is nothing to see beyond the home.
    bounded: bool,
    size: DVec2,
    centre: DVec2,
    zoom: f64,
}

impl Camera {
    pub fn new(home: Bounds, aspect: Option<f64>, bounded: bool) -> Self {
        Self {
            home,
            aspect,
            bounded,
            size: DVec2::ONE,
            centre: home.centre().into(),
            zoom: 1.0,
        }
    }

    pub fn reset(&mut self) {
        (self.centre, self.zoom) = (self.home.centre().into(), 1.0);
    }

    pub fn resize(&mut self, size: DVec2) {
        self.size = size.max(DVec2::ONE);
    }

    /// Points to a unit of x and of y. The second is negative, as y runs up the screen.
    fn scale(&self) -> DVec2 {
        let fitted = self.aspect.map_or(self.size, |aspect| {
            self.size
                .min(DVec2::new(self.size.y * aspect, self.size.x / aspect))
        });
        fitted / DVec2::from(self.home.size())
            * DVec2::new(1.0, -1.0)
            * self.zoom
            * if self.bounded { FILL } else { 1.0 }
    }

    pub fn point_at(&self, position: DVec2) -> DVec2 {
        self.centre + (position - self.size / 2.0) / self.scale()
    }

    pub fn position_of(&self, point: DVec2) -> DVec2 {
        (point - self.centre) * self.scale() + self.size / 2.0
    }

    pub fn domain(&self) -> Bounds {
        Bounds::around([DVec2::ZERO, self.size].map(|corner| self.point_at(corner).into()))
    }

    /// Moves the picture by `offset`.
    pub fn pan(&mut self, offset: DVec2) {
        self.centre -= offset / self.scale();
        if self.bounded {
            self.centre = self
                .centre
                .clamp(self.home.min.into(), self.home.max.into());
        }
    }

    /// Magnifies, keeping the point under `position` where it is.
    pub fn zoom_about(&mut self, position: DVec2, factor: f64) {
        let (point, span) = (self.point_at(position), self.size / self.scale().abs());
        let finest = (point.abs() * FINEST_SHARE).max(DVec2::splat(SPANS[0]));
        let [least, most] = if self.bounded {
            DATA_ZOOMS.map(|zoom| zoom / self.zoom)
        } else {
            [span.max_element() / SPANS[1], f64::INFINITY]
        };
        self.zoom *= factor
            .max(least)
            .min(most)
            .min((span / finest).min_element().max(1.0));
        self.pan(position - self.position_of(point));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn camera(bounded: bool) -> Camera {
        let mut camera = Camera::new(
            Bounds {
                min: [10.0, 0.0],
                max: [30.0, 10.0],
            },
            Some(2.0),
            bounded,
        );
        camera.resize(DVec2::new(400.0, 400.0));
        camera
    }

    #[test]
    fn the_first_view_holds_the_whole_domain_in_its_true_shape() {
        assert_eq!(
            camera(false).domain(),
            Bounds {
                min: [10.0, -5.0],
                max: [30.0, 15.0]
            }
        );
    }

    #[test]
    fn zooming_keeps_the_point_under_the_pointer_and_reset_undoes_everything() {
        let (mut moved, pointer) = (camera(false), DVec2::new(90.0, 310.0));
        let point = moved.point_at(pointer);
        (0..30).for_each(|_| moved.zoom_about(pointer, 2.0));
        assert!(
            moved.position_of(point).distance(pointer) < 0.01
                && moved.domain().size()[0] < 20.0 / 1e9
        );
        moved.pan(DVec2::new(40.0, -25.0));
        assert!(moved.position_of(point).distance(DVec2::new(130.0, 285.0)) < 0.01);
        moved.reset();
        assert_eq!(moved, camera(false));
    }

    #[test]
    fn zoom_stops_before_doubles_run_out_and_data_cannot_be_lost() {
        let (mut formula, mut data) = (camera(false), camera(true));
        (0..200).for_each(|_| formula.zoom_about(DVec2::new(90.0, 310.0), 3.0));
        assert!(formula.domain().size()[0] > 1e4 * formula.domain().ulp()[0]);
        data.pan(DVec2::splat(1e6));
        assert!(data.domain().contains([10.0, 10.0]));
    }
}
