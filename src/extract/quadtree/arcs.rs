//! Pairs the crossings of a simple leaf into arcs, and has them traced.

use super::cell::{Cell, Graph};
use super::ring::{Assembler, Corner};
use crate::extract::tracer::{Chord, Region, Tracer, slope};
use crate::levels::levels_between;
use crate::math::{Bounds, Interval, Point};

/// Where an arc meets the ring.
#[derive(Clone, Copy)]
struct End {
    level: u32,
    corner: usize,
    enters: bool,
    at: Point,
}

/// A leaf seen with the axis of its graphs first.
struct Turned<'a> {
    assembler: &'a Assembler<'a>,
    along: usize,
    area: Bounds,
    outline: Vec<Point>,
}

/// Puts the coordinate on axis `along` first. It is its own inverse.
fn turned(point: Point, along: usize) -> Point {
    [point[along], point[1 - along]]
}

impl Region for Turned<'_> {
    fn value(&self, at: Point) -> f64 {
        self.assembler.sampler.value(turned(at, self.along))
    }

    fn slope(&self, area: Bounds) -> Interval {
        let inside = |point: Point| {
            [0, 1].map(|k| turned(point, self.along)[k].clamp(self.area.min[k], self.area.max[k]))
        };
        let bounds = self.assembler.task.surface.enclose(Bounds {
            min: inside(area.min),
            max: inside(area.max),
        });
        slope(bounds[1 + self.along], bounds[2 - self.along])
    }

    fn outline(&self) -> &[Point] {
        &self.outline
    }

    fn extent(&self, _station: f64) -> [f64; 2] {
        [self.area.min[1 - self.along], self.area.max[1 - self.along]]
    }
}

impl Assembler<'_> {
    /// Returns whether the tolerance was met, or `None` if rounding noise contradicts the bounds.
    pub(super) fn trace(&mut self, cell: Cell, graph: Graph, ring: &[Corner]) -> Option<bool> {
        let (task, turn) = (self.task, |point: Point| turned(point, graph.along));
        let mut ends = Vec::new();
        for (k, corner) in ring.iter().enumerate() {
            let next = ring[(k + 1) % ring.len()].band;
            ends.extend(levels_between(corner.band, next).map(|level| End {
                level,
                corner: k,
                enters: corner.band > next,
                at: turn(corner.edge.crossing(level).at),
            }));
        }
        // One level's arcs follow one another along the axis, so its crossings pair up in that order.
        let rank = |end: &End| {
            let side = ring[end.corner].side.unwrap_or_default();
            let stage = if side % 2 == graph.along {
                1
            } else {
                2 * usize::from(side == 1 || side == 2)
            };
            (
                end.level,
                stage,
                end.at[0],
                if side < 2 {
                    end.corner as isize
                } else {
                    -(end.corner as isize)
                },
            )
        };
        ends.sort_by(|a, b| {
            rank(a)
                .partial_cmp(&rank(b))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        let (arcs, _) = ends.as_chunks::<2>();
        if arcs.iter().any(|[a, b]| a.enters == b.enters) {
            return None;
        }

        let chord = |[a, b]: &[End; 2]| Chord {
            level: task.levels[a.level as usize],
            ends: [a.at, b.at],
            returns: ring[a.corner].side == ring[b.corner].side,
        };
        let region = Turned {
            assembler: self,
            along: graph.along,
            area: cell.area(),
            outline: ring.iter().map(|corner| turn(corner.at)).collect(),
        };
        let tracer = Tracer {
            region: &region,
            slope: graph.slope,
            rising: graph.rising,
            scale: turn(task.scale(cell)),
            tolerance: task.tolerance,
            rounding: task.rounding,
        };
        let traced = tracer.trace(&arcs.iter().map(chord).collect::<Vec<_>>());
        for (ends, mut arc) in arcs.iter().zip(traced.arcs) {
            let mut vertices = ends.map(|end| self.vertex(&ring[end.corner].edge, end.level));
            for (vertex, marks) in vertices.iter_mut().zip(arc.end_marks) {
                vertex.marks |= marks;
            }
            if !ends[0].enters {
                vertices.reverse();
                arc.points.reverse();
            }
            let placed = |(at, marks)| (task.frame.point(turn(at)), marks);
            let between = arc.points.into_iter().map(placed);
            self.out.arc(vertices[0], between, vertices[1]);
        }
        Some(traced.met)
    }
}
