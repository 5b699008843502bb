//! Which part of the plane the map shows.

use glam::DVec2;

use crate::math::Bounds;

/// The view spans at least this share of its distance from the origin, so that a pixel is still
/// some tens of doubles wide.
const FINEST_SHARE: f64 = 1e-11;
/// Areas are products of spans, and must neither underflow nor overflow.
const LEAST_SPAN: f64 = 1e-90;
const GREATEST_SPAN: f64 = 1e90;
/// Data shrunk further than this is a speck.
const LEAST_DATA_ZOOM: f64 = 0.1;
/// Enough to fill the map with a few cells of a large grid.
const GREATEST_DATA_ZOOM: f64 = 4000.0;
/// The share of the map that data fills at first, which leaves its edge in sight.
const DATA_FILL: f64 = 0.96;

/// Whether there is anything to see beyond the first view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Roaming {
    /// A formula has values everywhere.
    Anywhere,
    /// Data ends, and is kept in sight.
    OverData,
}

/// Relates points of the field's plane to positions on the map, which are in egui's points from
/// its top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Camera {
    /// What the first view holds.
    home: Bounds,
    /// The home's width over its height on screen, or `None` to fill the map.
    aspect: Option<f64>,
    roaming: Roaming,
    map_size: DVec2,
    centre: DVec2,
    /// The magnification from the first view.
    zoom: f64,
}

impl Camera {
    pub fn new(home: Bounds, aspect: Option<f64>, roaming: Roaming) -> Self {
        Self {
            home,
            aspect,
            roaming,
            map_size: DVec2::ONE,
            centre: home.centre().into(),
            zoom: 1.0,
        }
    }

    /// Goes back to the first view.
    pub fn reset(&mut self) {
        self.centre = self.home.centre().into();
        self.zoom = 1.0;
    }

    pub fn resize(&mut self, map_size: DVec2) {
        self.map_size = map_size.max(DVec2::ONE);
    }

    /// The length on the map of a unit of x and of y. The second is negative, as y runs upward.
    fn scale(&self) -> DVec2 {
        let map = self.map_size;
        let home_on_map = match self.aspect {
            Some(aspect) => map.min(DVec2::new(map.y * aspect, map.x / aspect)),
            None => map,
        };
        let fill = match self.roaming {
            Roaming::Anywhere => 1.0,
            Roaming::OverData => DATA_FILL,
        };
        let first_scale = home_on_map / DVec2::from(self.home.size());
        first_scale * DVec2::new(1.0, -1.0) * self.zoom * fill
    }

    pub fn point_at(&self, position: DVec2) -> DVec2 {
        self.centre + (position - self.map_size / 2.0) / self.scale()
    }

    pub fn position_of(&self, point: DVec2) -> DVec2 {
        (point - self.centre) * self.scale() + self.map_size / 2.0
    }

    /// The rectangle that is in view.
    pub fn domain(&self) -> Bounds {
        let corners = [DVec2::ZERO, self.map_size];
        Bounds::around(corners.map(|corner| self.point_at(corner).into()))
    }

    /// Moves the picture by `offset`.
    pub fn pan(&mut self, offset: DVec2) {
        self.centre -= offset / self.scale();
        if self.roaming == Roaming::OverData {
            let Bounds { min, max } = self.home;
            self.centre = self.centre.clamp(min.into(), max.into());
        }
    }

    /// Magnifies, keeping the point under `position` where it is.
    pub fn zoom_about(&mut self, position: DVec2, factor: f64) {
        let point = self.point_at(position);
        self.zoom *= self.allowed_factor(factor, point);
        self.pan(position - self.position_of(point));
    }

    /// As much of a magnification about `point` as the limits allow.
    fn allowed_factor(&self, wanted: f64, point: DVec2) -> f64 {
        let span = self.map_size / self.scale().abs();
        let factor = match self.roaming {
            Roaming::Anywhere => wanted.max(span.max_element() / GREATEST_SPAN),
            Roaming::OverData => wanted
                .max(LEAST_DATA_ZOOM / self.zoom)
                .min(GREATEST_DATA_ZOOM / self.zoom),
        };
        let finest_span = (point.abs() * FINEST_SHARE).max(DVec2::splat(LEAST_SPAN));
        let factor_to_finest = (span / finest_span).min_element();
        factor.min(factor_to_finest.max(1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const POINTER: DVec2 = DVec2::new(90.0, 310.0);

    /// A home twice as wide as it is high, on a square map.
    fn camera(roaming: Roaming) -> Camera {
        let home = Bounds {
            min: [10.0, 0.0],
            max: [30.0, 10.0],
        };
        let mut camera = Camera::new(home, Some(2.0), roaming);
        camera.resize(DVec2::splat(400.0));
        camera
    }

    #[test]
    fn the_first_view_holds_the_whole_domain_in_its_true_shape() {
        let domain = camera(Roaming::Anywhere).domain();
        assert_eq!(domain.min, [10.0, -5.0]);
        assert_eq!(domain.max, [30.0, 15.0]);
    }

    #[test]
    fn zooming_keeps_the_point_under_the_pointer_and_reset_undoes_everything() {
        let mut moved = camera(Roaming::Anywhere);
        let point = moved.point_at(POINTER);
        for _ in 0..30 {
            moved.zoom_about(POINTER, 2.0);
        }
        assert!(moved.position_of(point).distance(POINTER) < 0.01);
        assert!(moved.domain().size()[0] < 20.0 / 1e9);

        let drag = DVec2::new(40.0, -25.0);
        moved.pan(drag);
        assert!(moved.position_of(point).distance(POINTER + drag) < 0.01);

        moved.reset();
        assert_eq!(moved, camera(Roaming::Anywhere));
    }

    #[test]
    fn zoom_stops_before_doubles_run_out() {
        let mut camera = camera(Roaming::Anywhere);
        for _ in 0..200 {
            camera.zoom_about(POINTER, 3.0);
        }
        let domain = camera.domain();
        assert!(domain.size()[0] > 1e4 * domain.ulp()[0]);
    }

    #[test]
    fn data_cannot_be_panned_out_of_sight() {
        let mut camera = camera(Roaming::OverData);
        camera.pan(DVec2::splat(1e6));
        assert!(camera.domain().contains([10.0, 10.0]));
    }
}
