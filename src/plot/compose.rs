//! Stacks a figure's bands, lines, labels and axes as the layers of a scene.

use rayon::prelude::*;

use super::figure::Figure;
use super::layout::labels::{self, Label};
use super::layout::metrics::Annotations;
use super::options::Style;
use super::palette::{Palette, dashes_for};
use super::paths::{Paths, PixelLine};
use super::scene::{Anchor, Layer, Pen, Regions, Stroke, Text};

/// The size of labels, in points.
const LABEL_TYPE: f32 = 13.0;
/// In points: enough to part a label from its ground, without closing its letters.
const HALO_WIDTH: f32 = 2.2;

impl Figure<'_> {
    /// Bottom first. `cells` go between the bands and the lines.
    pub(super) fn layers(&self, paths: &Paths, palette: &Palette, cells: Vec<Layer>) -> Vec<Layer> {
        let mut layers = Vec::new();
        if palette.is_filled() {
            layers.push(Layer::Regions(Regions {
                colors: palette.fills.clone(),
                borders: paths.borders(),
            }));
        }
        layers.extend(cells);

        let labels = self.place_labels(paths, palette);
        if self.style != Style::Filled {
            layers.push(Layer::Strokes(line_strokes(
                paths, palette, &labels, self.unit,
            )));
        }
        let label_text = |label| self.label_text(label, palette);
        let mut texts: Vec<Text> = labels.iter().map(label_text).collect();

        if let Some(layout) = &self.layout {
            let mut annotations = Annotations::new(palette.ink(), self.unit);
            layout.draw(&mut annotations);
            if let Some(bar) = self.color_bar() {
                let swatches = bar.draw(palette, self.view.area, &mut annotations);
                layers.push(Layer::Regions(swatches.boxes));
                layers.push(Layer::Strokes(swatches.lines));
            }
            layers.push(Layer::Strokes(annotations.rules));
            texts.extend(annotations.texts);
        }
        layers.push(Layer::Texts(texts));
        layers
    }

    pub(super) fn place_labels(&self, paths: &Paths, palette: &Palette) -> Vec<Label> {
        let Some(area) = self.label_area else {
            return Vec::new();
        };
        let names: Vec<Option<&str>> = (self.names.iter().zip(&palette.labelled))
            .map(|(name, &is_labelled)| is_labelled.then_some(name.as_str()))
            .collect();
        labels::place(paths, &names, LABEL_TYPE * self.unit, area)
    }

    fn label_text(&self, label: &Label, palette: &Palette) -> Text {
        let name = &self.names[label.level];
        let size = LABEL_TYPE * self.unit;
        let ink = palette.label_ink(label.level);
        Text {
            direction: label.direction,
            halo: ink
                .halo
                .map(|color| Pen::solid(color, HALO_WIDTH * self.unit)),
            ..Text::new(name, label.centre, Anchor::Middle, size, ink.text)
        }
    }
}

/// The lines, with gaps for the labels.
fn line_strokes(paths: &Paths, palette: &Palette, labels: &[Label], unit: f32) -> Vec<Stroke> {
    let strokes_of = |line: &PixelLine| {
        let mut pen = palette.pens[line.level];
        if line.is_strict {
            pen.dashes = Some(dashes_for(pen.width, unit));
        }
        let parts = labels::uncovered(&line.points, labels);
        parts.into_iter().map(move |points| Stroke { points, pen })
    };
    let drawn = paths.lines.par_iter().filter(|line| !line.is_seam);
    drawn.flat_map_iter(strokes_of).collect()
}
