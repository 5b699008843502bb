//! Places levels' names along their lines.
//!
//! Every line offers spots a few pixels apart. Each is scored by how straight and level the line is there
//! and how clear of other lines, and the best are taken first, as far as they keep their distance.

use glam::Vec2;
use rayon::prelude::*;

use super::paths::{Path, Paths};
use super::scene::font;

/// Distances between labels, in multiples of the type size: along one line, between lines of one level, and in any case.
const SPACING: [f32; 3] = [30.0, 11.0, 4.2];
/// The most that a line may stray from its label's axis, likewise.
const MOST_BEND: f32 = 0.33;
/// Where no clear spot is left for a level, other lines may cross this share of a label.
const MOST_CLUTTER: f32 = 0.3;

/// A label's rectangle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Label {
    pub level: usize,
    pub centre: Vec2,
    /// A unit vector along it, never pointing left.
    pub direction: Vec2,
    /// Half its width and height.
    pub half: Vec2,
}

impl Label {
    fn local(&self, point: Vec2) -> Vec2 {
        Vec2::new(
            (point - self.centre).dot(self.direction),
            self.direction.perp_dot(point - self.centre),
        )
    }

    pub fn corners(&self) -> [Vec2; 4] {
        [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]]
            .map(|sign| self.centre + self.direction.rotate(self.half * Vec2::from(sign)))
    }

    /// Two rectangles are apart exactly if all of one is beyond a side of the other.
    pub fn overlaps(&self, other: &Self) -> bool {
        let beyond = |a: &Self, b: &Self| {
            let corners = b.corners().map(|corner| a.local(corner));
            (0..2).any(|k| {
                corners.iter().all(|corner| corner[k] > a.half[k])
                    || corners.iter().all(|corner| corner[k] < -a.half[k])
            })
        };
        !beyond(self, other) && !beyond(other, self)
    }

    /// The shares of a segment between which it is inside.
    fn hides(&self, from: Vec2, to: Vec2) -> Option<[f32; 2]> {
        let (start, step) = (self.local(from), self.local(to) - self.local(from));
        let (a, b) = ((-self.half - start) / step, (self.half - start) / step);
        let span = [
            a.min(b).max_element().max(0.0),
            a.max(b).min_element().min(1.0),
        ];
        (span[0] < span[1]).then_some(span)
    }
}

/// Which line passes through each small square of the plot.
struct Occupancy {
    origin: Vec2,
    side: f32,
    size: [usize; 2],
    owners: Vec<u32>,
}

const NOBODY: u32 = 0;
const SEVERAL: u32 = u32::MAX;

impl Occupancy {
    fn index(&self, point: Vec2) -> Option<usize> {
        let cell = (point - self.origin) / self.side;
        let [column, row] = [cell.x as usize, cell.y as usize];
        (cell.min_element() >= 0.0 && column < self.size[0] && row < self.size[1])
            .then(|| row * self.size[0] + column)
    }

    fn mark(&mut self, points: &[Vec2], owner: u32) {
        for pair in points.windows(2) {
            let steps = ((pair[0].distance(pair[1]) / self.side * 1.5) as usize).min(1 << 16) + 1;
            for k in 0..steps {
                if let Some(index) = self.index(pair[0].lerp(pair[1], k as f32 / steps as f32)) {
                    self.owners[index] =
                        if self.owners[index] == NOBODY || self.owners[index] == owner {
                            owner
                        } else {
                            SEVERAL
                        };
                }
            }
        }
    }

    /// The share of a label that other lines cross, unless it is above `limit`.
    fn clutter(&self, label: &Label, owner: u32, limit: f32) -> Option<f32> {
        let counts = (2.0 * label.half / self.side).ceil();
        let (each, mut share) = (((counts.x + 1.0) * (counts.y + 1.0)).recip(), 0.0);
        for row in 0..=counts.y as usize {
            for column in 0..=counts.x as usize {
                let offset =
                    (2.0 * Vec2::new(column as f32, row as f32) / counts - 1.0) * label.half;
                let found =
                    self.owners[self.index(label.centre + label.direction.rotate(offset))?];
                share += if found == NOBODY || found == owner {
                    0.0
                } else {
                    each
                };
            }
            if share > limit {
                return None;
            }
        }
        Some(share)
    }
}

#[derive(Clone, Copy)]
struct Spot {
    label: Label,
    line: usize,
    clutter: f32,
    /// Lower is better.
    cost: f32,
}

/// `names` has `None` for a level that is not to be labelled. Labels stay inside `area`.
pub(super) fn place(
    paths: &Paths,
    names: &[Option<&str>],
    size: f32,
    area: [Vec2; 2],
) -> Vec<Label> {
    // The occupancy covers a little less than the area, and a label beyond it is refused.
    let (origin, side) = (area[0] + 0.4 * size, size / 6.0);
    let cells = ((area[1] - origin - 0.4 * size) / side)
        .to_array()
        .map(|count| count as usize);
    let mut occupancy = Occupancy {
        origin,
        side,
        size: cells,
        owners: vec![NOBODY; cells[0] * cells[1]],
    };
    (1..)
        .zip(&paths.lines)
        .for_each(|(owner, line)| occupancy.mark(&line.points, owner));
    paths
        .rims
        .iter()
        .flatten()
        .for_each(|rim| occupancy.mark(rim, SEVERAL));
    let halves: Vec<Option<Vec2>> = names
        .iter()
        .map(|name| {
            name.map(|name| Vec2::new(0.5 * font::width(name, size) + 0.22 * size, 0.47 * size))
        })
        .collect();

    let mut taken: Vec<Spot> = Vec::new();
    let mut has_label = vec![false; names.len()];
    for limit in [0.0, MOST_CLUTTER] {
        let wanted = paths
            .lines
            .par_iter()
            .enumerate()
            .filter(|(_, line)| !line.seam && !has_label[line.level]);
        let mut spots: Vec<Spot> = wanted
            .flat_map_iter(|(index, line)| {
                halves[line.level].map_or(Vec::new(), |half| {
                    spots(line, index, half, size, &occupancy, limit)
                })
            })
            .collect();
        spots.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        for spot in spots {
            let is_clear_of = |other: &Spot| {
                let kinship = if other.line == spot.line {
                    0
                } else {
                    1 + usize::from(other.label.level != spot.label.level)
                };
                let distance = other.label.centre.distance(spot.label.centre);
                distance > SPACING[kinship] * size
                    && (distance > other.label.half.length() + spot.label.half.length()
                        || !other.label.overlaps(&spot.label))
            };
            if (spot.clutter == 0.0 || !has_label[spot.label.level])
                && taken.iter().rev().all(is_clear_of)
            {
                has_label[spot.label.level] = true;
                taken.push(spot);
            }
        }
    }
    taken.into_iter().map(|spot| spot.label).collect()
}

fn spots(
    line: &Path,
    index: usize,
    half: Vec2,
    size: f32,
    occupancy: &Occupancy,
    limit: f32,
) -> Vec<Spot> {
    // Points evenly spaced along the line, so many to half a label.
    let reach = (half.x / (0.4 * size)).ceil() as usize;
    let (stride, mut ahead, mut points) = (half.x / reach as f32, 0.0, Vec::new());
    for pair in line.points.windows(2) {
        let length = pair[0].distance(pair[1]).min(1e5);
        while ahead < length {
            points.push(pair[0].lerp(pair[1], ahead / length));
            ahead += stride;
        }
        ahead -= length;
    }
    // A label should not be most of its line.
    let count = points.len();
    if count < 6 * reach {
        return Vec::new();
    }
    if line.points.first() == line.points.last() {
        points.extend_from_within(..2 * reach);
    } else {
        points.truncate(count - reach / 2);
        points.drain(..reach / 2);
    }
    let spot = |run: &[Vec2]| {
        let chord = (run[2 * reach] - run[0]).try_normalize()?;
        let direction = if chord.x > 1e-3 || chord.x > -1e-3 && chord.y < 0.0 {
            chord
        } else {
            -chord
        };
        let mut label = Label {
            level: line.level,
            centre: run[0].midpoint(run[2 * reach]),
            direction,
            half,
        };
        let (least, most) = run
            .iter()
            .map(|&point| label.local(point).y)
            .fold((0.0_f32, 0.0_f32), |(least, most), y| {
                (least.min(y), most.max(y))
            });
        let bend = (most - least) / size;
        if bend > MOST_BEND || run[0].distance(run[2 * reach]) < 1.8 * half.x {
            return None;
        }
        label.centre += direction.perp() * (0.3 * (least + most));
        let clutter = occupancy.clutter(&label, index as u32 + 1, limit)?;
        // Room to breathe counts too, and so does the frame, which is no further than that.
        let crowding = occupancy
            .clutter(
                &Label {
                    half: half + Vec2::new(0.5, 0.45) * size,
                    ..label
                },
                index as u32 + 1,
                1.0,
            )
            .unwrap_or(0.3);
        let cost = 2.0 * bend + 0.5 * direction.y.powi(2) + 20.0 * clutter + 4.0 * crowding
            - 0.1 * (count as f32).ln();
        Some(Spot {
            label,
            line: index,
            clutter,
            cost,
        })
    };
    points.windows(2 * reach + 1).filter_map(spot).collect()
}

/// The parts of a line that no label hides.
pub(super) fn uncovered(points: &[Vec2], labels: &[Label]) -> Vec<Vec<Vec2>> {
    let (least, most) = points
        .iter()
        .fold((Vec2::MAX, Vec2::MIN), |(least, most), &point| {
            (least.min(point), most.max(point))
        });
    let near = |label: &Label, least: Vec2, most: Vec2| {
        label
            .centre
            .clamp(least, most)
            .distance_squared(label.centre)
            <= label.half.length_squared()
    };
    let labels: Vec<&Label> = labels
        .iter()
        .filter(|label| near(label, least, most))
        .collect();
    let mut parts = vec![vec![points[0]]];
    for pair in points.windows(2) {
        let touching = labels
            .iter()
            .filter(|label| near(label, pair[0].min(pair[1]), pair[0].max(pair[1])));
        let mut hidden: Vec<[f32; 2]> = touching
            .filter_map(|label| label.hides(pair[0], pair[1]))
            .collect();
        hidden.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let mut part = parts.pop().unwrap_or_default();
        for [enter, leave] in &hidden {
            part.extend((*enter > 0.0).then(|| pair[0].lerp(pair[1], *enter)));
            parts.push(std::mem::replace(
                &mut part,
                vec![pair[0].lerp(pair[1], *leave)],
            ));
            parts.pop_if(|part| part.len() < 2);
        }
        part.extend(
            hidden
                .last()
                .is_none_or(|[_, leave]| *leave < 1.0)
                .then_some(pair[1]),
        );
        parts.push(part);
    }
    parts.pop_if(|part| part.len() < 2);
    parts
}
