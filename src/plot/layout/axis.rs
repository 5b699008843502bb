//! One axis of a plot: its ticks, their names and its caption.

use glam::Vec2;

use super::metrics::{
    Annotations, CAPTION_ROOM, CAPTION_TYPE, GAP, TICK_LENGTH, TICK_TYPE, TextSlot, widest,
};
use crate::plot::numbers::{Compass, Tick, ticks};
use crate::plot::scene::{Anchor, View, font};

/// The distance between ticks that is aimed at, in points.
const USUAL_SPACING: f32 = 105.0;
/// With fewer, a short axis might be left with one tick, which gives no scale.
const LEAST_TICKS_WANTED: f64 = 3.5;
/// While names collide, each try asks for this share of the last one's ticks.
const THINNING: f64 = 0.75;
/// By then a tenth are left.
const TRIES: i32 = 8;
/// Between the names of ticks, in multiples of the type size.
const NAME_CLEARANCE: f32 = 1.3;

/// The side of the plot that an axis runs along.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum AxisSide {
    Bottom,
    Left,
}

pub(super) struct Axis<'a> {
    side: AxisSide,
    caption: Option<&'a str>,
    /// If it is a longitude or a latitude.
    compass: Option<Compass>,
    unit: f32,
    ticks: Vec<Tick>,
}

impl<'a> Axis<'a> {
    /// An axis with no ticks yet.
    pub fn new(side: AxisSide, caption: Option<&'a str>, geographic: bool, unit: f32) -> Self {
        let compass = match side {
            AxisSide::Bottom => Compass::LONGITUDE,
            AxisSide::Left => Compass::LATITUDE,
        };
        Self {
            side,
            caption,
            compass: geographic.then_some(compass),
            unit,
            ticks: Vec::new(),
        }
    }

    /// 0 for x and 1 for y.
    fn coordinate(&self) -> usize {
        match self.side {
            AxisSide::Bottom => 0,
            AxisSide::Left => 1,
        }
    }

    /// Takes as many ticks as there is room to name, or none.
    pub fn choose_ticks(&mut self, view: &View) {
        let coordinate = self.coordinate();
        let length = view.area.size()[coordinate];
        let wanted = f64::from(length / (USUAL_SPACING * self.unit)).max(LEAST_TICKS_WANTED);
        let min = view.domain.min[coordinate];
        let max = view.domain.max[coordinate];
        self.ticks = (0..TRIES)
            .map(|attempt| ticks(min, max, wanted * THINNING.powi(attempt), self.compass))
            .find(|ticks| self.has_room_for(ticks, view))
            .unwrap_or_default();
    }

    fn has_room_for(&self, ticks: &[Tick], view: &View) -> bool {
        let name_length = match self.side {
            AxisSide::Bottom => widest(ticks.iter().map(|tick| &tick.name), self.unit),
            AxisSide::Left => 0.0,
        };
        let needed = name_length + NAME_CLEARANCE * TICK_TYPE * self.unit;
        let scale = view.scale()[self.coordinate()];
        let spacing = |pair: &[Tick]| ((pair[1].position - pair[0].position) * scale) as f32;
        ticks.windows(2).all(|pair| spacing(pair) >= needed)
    }

    pub fn widest_name(&self) -> f32 {
        widest(self.ticks.iter().map(|tick| &tick.name), self.unit)
    }

    /// How far its ticks and their names reach from the frame.
    fn tick_room(&self) -> f32 {
        let names = match self.side {
            AxisSide::Bottom => font::DIGIT_HEIGHT * TICK_TYPE * self.unit,
            AxisSide::Left => self.widest_name(),
        };
        (TICK_LENGTH + GAP) * self.unit + names
    }

    /// How far it reaches from the frame.
    pub fn room(&self) -> f32 {
        self.tick_room() + self.caption.map_or(0.0, |_| CAPTION_ROOM * self.unit)
    }

    pub fn draw_ticks(&self, view: &View, out: &mut Annotations) {
        let frame = out.crisp_rect(view.area);
        let corner = view.domain.min;
        for Tick { position, name } in &self.ticks {
            match self.side {
                AxisSide::Bottom => {
                    let x = out.crisp(view.pixel([*position, corner[1]]).x);
                    let drop = TICK_LENGTH + GAP + 0.5 * font::DIGIT_HEIGHT * TICK_TYPE;
                    let at = Vec2::new(x, view.area.max.y + drop * self.unit);
                    out.add_tick(Vec2::new(x, frame.max.y), Vec2::Y);
                    out.add_tick_name(name, at, Anchor::Middle);
                }
                AxisSide::Left => {
                    let y = out.crisp(view.pixel([corner[0], *position]).y);
                    let at = Vec2::new(view.area.min.x - (TICK_LENGTH + GAP) * self.unit, y);
                    out.add_tick(Vec2::new(frame.min.x, y), Vec2::NEG_X);
                    out.add_tick_name(name, at, Anchor::End);
                }
            }
        }
    }

    /// `room` is the width and height that text centred on the plot may take.
    pub fn draw_caption(&self, view: &View, room: Vec2, out: &mut Annotations) {
        let Some(caption) = self.caption else { return };
        let area = view.area;
        let beyond_ticks = (2.0 * GAP + 0.5 * CAPTION_TYPE) * self.unit;
        let slot = match self.side {
            AxisSide::Bottom => TextSlot {
                centre: area
                    .centre()
                    .with_y(area.max.y + self.tick_room() + beyond_ticks),
                direction: Vec2::X,
                length: room.x,
            },
            AxisSide::Left => TextSlot {
                centre: area
                    .centre()
                    .with_x(area.min.x - self.tick_room() - beyond_ticks),
                direction: Vec2::NEG_Y,
                length: room.y,
            },
        };
        out.add_fitted(caption, CAPTION_TYPE, slot);
    }
}
