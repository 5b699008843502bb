//! Moves the camera by the pointer, the wheel, touch and keys.

use egui::{Event, InputState, Key, MouseWheelUnit, Rect, Response};
use glam::DVec2;

use super::camera::Camera;

/// About three notches of the wheel double the scale.
const ZOOM_PER_NOTCH: f64 = 1.25;
/// A key is pressed less often than a wheel is turned.
const NOTCHES_PER_KEY: i32 = 2;
/// A touchpad scrolls by points, and about this many feel like one notch.
const POINTS_PER_NOTCH: f64 = 50.0;
/// An arrow key moves the picture by a small part of a usual map.
const POINTS_PER_ARROW: f64 = 60.0;

pub(super) fn to_dvec2(vector: egui::Vec2) -> DVec2 {
    DVec2::new(vector.x.into(), vector.y.into())
}

/// `pointer` is its position on the map, if it is over it.
pub(super) fn follow_pointer(
    camera: &mut Camera,
    input: &InputState,
    drag: egui::Vec2,
    pointer: Option<DVec2>,
) {
    camera.pan(to_dvec2(drag));
    let Some(pointer) = pointer else { return };
    if let Some(touch) = input.multi_touch() {
        camera.zoom_about(pointer, touch.zoom_delta.into());
    }
    for factor in input.events.iter().filter_map(zoom_factor) {
        camera.zoom_about(pointer, factor);
    }
}

/// Where the pointer is on the map, if it is over it.
pub(super) fn pointer_on(map: Rect, response: &Response) -> Option<DVec2> {
    let pointer = response.hover_pos()?;
    Some(to_dvec2(pointer - map.min))
}

fn zoom_factor(event: &Event) -> Option<f64> {
    match *event {
        Event::MouseWheel { unit, delta, .. } => {
            let notches = match unit {
                MouseWheelUnit::Point => f64::from(delta.y) / POINTS_PER_NOTCH,
                MouseWheelUnit::Line | MouseWheelUnit::Page => f64::from(delta.y),
            };
            Some(ZOOM_PER_NOTCH.powf(notches))
        }
        Event::Zoom(factor) => Some(factor.into()),
        _ => None,
    }
}

pub(super) fn follow_keys(camera: &mut Camera, input: &InputState, map: Rect) {
    let centre = to_dvec2(map.size()) / 2.0;
    for event in &input.events {
        match event {
            Event::Key {
                key, pressed: true, ..
            } => {
                if let Some(direction) = picture_direction(*key) {
                    camera.pan(direction * POINTS_PER_ARROW);
                }
            }
            Event::Text(text) => match text.as_str() {
                "+" | "=" => camera.zoom_about(centre, ZOOM_PER_NOTCH.powi(NOTCHES_PER_KEY)),
                "-" => camera.zoom_about(centre, ZOOM_PER_NOTCH.powi(-NOTCHES_PER_KEY)),
                "r" | "R" => camera.reset(),
                _ => {}
            },
            _ => {}
        }
    }
}

/// An arrow points the way that the view goes, so the picture goes the other way.
fn picture_direction(key: Key) -> Option<DVec2> {
    match key {
        Key::ArrowLeft => Some(DVec2::X),
        Key::ArrowRight => Some(DVec2::NEG_X),
        Key::ArrowUp => Some(DVec2::Y),
        Key::ArrowDown => Some(DVec2::NEG_Y),
        _ => None,
    }
}
