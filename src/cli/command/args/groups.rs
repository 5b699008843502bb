//! The groups of options that commands share. Each field's comment is its help.

use std::path::PathBuf;

use clap::{Args, value_parser};
use isopleth::{
    Backend, Color, Colormap, Decimal, Decode, Interpolation, Levels, Refine, Saddle, Split, Style,
    TableLayout, Trace,
};

use super::super::values::{self, named};

/// A larger number is a slip, and could use up the system's threads.
const MOST_THREADS: i64 = 1024;
/// A million cells a side is beyond any memory already.
const DEEPEST_SEARCH: i64 = 20;

/// One value of an option. Clap would take a plain `Vec` for an option that repeats.
type ColorList = Vec<Color>;

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Field")]
pub(crate) struct FieldArgs {
    /// A grid, mesh or table; - is standard input
    #[arg(value_name = "FILE")]
    pub file: Option<PathBuf>,
    /// A formula in x and y, an equation, or a condition to shade
    #[arg(short, long, value_name = "F", allow_hyphen_values = true)]
    #[arg(conflicts_with = "file")]
    pub expr: Option<String>,
    /// A formula's range of x [default: -5:5]; on data, a crop
    #[arg(short, value_name = "A:B", allow_hyphen_values = true)]
    #[arg(value_parser = values::range)]
    pub x: Option<[f64; 2]>,
    /// Likewise for y
    #[arg(short, value_name = "A:B", allow_hyphen_values = true)]
    #[arg(value_parser = values::range)]
    pub y: Option<[f64; 2]>,
    /// A formula's variables, across and up [default: x,y]
    #[arg(long, value_name = "X,Y", value_parser = values::two_names)]
    pub axes: Option<[String; 2]>,
    /// A formula's parameter; repeatable
    #[arg(short, long, value_name = "NAME=V", value_parser = values::parameter)]
    pub param: Vec<(String, f64)>,
    /// A variable, column, mesh array (name:2 for a component) or band (from 1)
    #[arg(long, value_name = "NAME", conflicts_with = "expr")]
    pub var: Option<String>,
    /// An index, from 0, on a further dimension; repeatable
    #[arg(long, value_name = "NAME=N")]
    #[arg(value_delimiter = ',', value_parser = values::assignment::<usize>)]
    #[arg(conflicts_with = "expr")]
    pub slice: Vec<(String, usize)>,
    /// A further value that means missing
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    #[arg(conflicts_with = "expr")]
    pub nodata: Option<f64>,
    /// Settle a table that could be either
    #[arg(long = "as", value_name = "KIND")]
    #[arg(value_parser = named(values::LAYOUTS), conflicts_with = "expr")]
    pub layout: Option<TableLayout>,
    /// Settle a table's decimal mark
    #[arg(long, value_name = "MARK", value_parser = named(values::DECIMALS))]
    #[arg(conflicts_with = "expr")]
    pub decimal: Option<Decimal>,
    /// Pass over a table's first lines
    #[arg(long, value_name = "N", conflicts_with = "expr")]
    pub skip_rows: Option<usize>,
    /// Heights packed in a PNG's colours
    #[arg(long, value_name = "HOW", value_parser = named(values::DECODINGS))]
    #[arg(conflicts_with = "expr")]
    pub decode: Option<Decode>,
    /// Put row 0 of a bare matrix at the top
    #[arg(long, conflicts_with = "expr")]
    pub flip_y: bool,
    /// Close a global grid across its longitude seam
    #[arg(long, conflicts_with = "expr")]
    pub wrap: bool,
    /// Drop triangles with a longer edge
    #[arg(long, value_name = "D", conflicts_with = "expr")]
    pub max_edge: Option<f64>,
    /// Columns or arrays with the exact gradient at each node
    #[arg(long, value_name = "UX,UY", value_parser = values::two_names)]
    #[arg(conflicts_with = "expr")]
    pub gradient: Option<[String; 2]>,
    /// The equation that a mesh's data solves, in x, y, u, ux, uy, uxx, uxy, uyy
    #[arg(long, value_name = "EQUATION", allow_hyphen_values = true)]
    #[arg(conflicts_with = "expr")]
    pub pde: Option<String>,
}

#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Levels")]
pub(crate) struct LevelArgs {
    /// Exactly these: 1,2,5 or START:STEP:STOP
    #[arg(short, long, value_name = "LIST", allow_hyphen_values = true)]
    #[arg(value_parser = values::levels)]
    #[arg(conflicts_with_all = ["interval", "count", "log"])]
    pub levels: Option<(String, Levels)>,
    /// Every multiple of D within the data
    #[arg(short, long, value_name = "D", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["count", "log"])]
    pub interval: Option<f64>,
    /// Shift those multiples by O
    #[arg(long, value_name = "O", allow_hyphen_values = true)]
    #[arg(requires = "interval")]
    #[arg(conflicts_with_all = ["levels", "count", "log"])]
    pub offset: Option<f64>,
    /// About N round levels [default: 10]
    #[arg(short = 'n', long, value_name = "N")]
    pub count: Option<usize>,
    /// Space them by ratio
    #[arg(long)]
    pub log: bool,
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Method")]
pub(crate) struct MethodArgs {
    /// What does the contouring [default: auto]
    #[arg(long, value_name = "B", value_parser = named(values::BACKENDS))]
    pub backend: Option<Backend>,
    /// Use the adapter with TEXT in its name; `isopleth info` lists them
    #[arg(long, value_name = "TEXT", hide_short_help = true)]
    pub adapter: Option<String>,
    /// CPU threads [default: all cores]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = value_parser!(u16).range(1..=MOST_THREADS))]
    pub threads: Option<u16>,
    /// The surface between samples [default: linear]
    #[arg(long, value_name = "KIND")]
    #[arg(value_parser = named(values::INTERPOLATIONS))]
    pub interp: Option<Interpolation>,
    /// Greatest distance from the true curve [default: 1e-4 of the diagonal;
    /// a quarter pixel in pictures]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    pub tolerance: Option<f64>,
    /// A formula's starting grid
    #[arg(long, value_name = "NxM", value_parser = values::pair::<usize>)]
    pub cells: Option<[usize; 2]>,
    /// auto, none, or a list of: depth, curvature, laplacian, center, center-strict,
    /// midpoint, edge, second-order
    #[arg(long, value_name = "TESTS", value_parser = values::refine)]
    #[arg(hide_short_help = true)]
    pub refine: Option<Refine>,
    /// A starting grid of 2^S cells a side
    #[arg(long, value_name = "S")]
    #[arg(value_parser = value_parser!(u32).range(..=DEEPEST_SEARCH))]
    #[arg(conflicts_with = "cells", hide_short_help = true)]
    pub search_depth: Option<u32>,
    /// The most halvings of a formula's domain, or of one cell of data
    #[arg(long, value_name = "D", hide_short_help = true)]
    pub max_depth: Option<u32>,
    /// The chosen test's constant
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    #[arg(hide_short_help = true)]
    pub threshold: Option<f64>,
    /// The most cells to examine in refining [default: 2000000, or
    /// 8 for each starting cell if more]
    #[arg(long, value_name = "N", hide_short_help = true)]
    pub budget: Option<usize>,
    /// How a cell with four crossed sides is read
    #[arg(long, value_name = "RULE", value_parser = named(values::SADDLES))]
    #[arg(hide_short_help = true)]
    pub saddle: Option<Saddle>,
    /// Contour each cell as triangles
    #[arg(long, value_name = "N", value_parser = named(values::SPLITS))]
    #[arg(hide_short_help = true)]
    pub split: Option<Split>,
    /// Resample bilinearly to (n - 1) 2^(F - 1) + 1 samples a side
    #[arg(long, value_name = "F", hide_short_help = true)]
    pub upsample: Option<u32>,
    /// How arcs are followed in cubic triangles [default: intercept]
    #[arg(long, value_name = "HOW", value_parser = named(values::TRACES))]
    #[arg(hide_short_help = true)]
    pub trace: Option<Trace>,
}

#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Picture")]
pub(crate) struct PictureArgs {
    /// In pixels [default: 1200x900]
    #[arg(long, value_name = "WxH", value_parser = values::pair::<u32>)]
    pub size: Option<[u32; 2]>,
    /// [default: both; lines for an equation]
    #[arg(long, value_parser = named(values::STYLES))]
    pub style: Option<Style>,
    /// viridis, terrain, relief, rdbu, magma, spectral and others; add _r to reverse
    #[arg(long, value_name = "NAME")]
    pub colormap: Option<Colormap>,
    /// CSS colours, one for each band (each line, with --style lines)
    #[arg(long, value_name = "LIST", value_parser = values::colors)]
    #[arg(conflicts_with = "colormap")]
    pub colors: Option<ColorList>,
    /// One CSS colour for all lines
    #[arg(long, value_name = "C")]
    pub line_color: Option<Color>,
    /// In pixels
    #[arg(long, value_name = "PX")]
    pub line_width: Option<f64>,
    /// A CSS colour, or transparent [default: white]
    #[arg(long, value_name = "C")]
    pub background: Option<Color>,
    /// Draw every K-th line heavier, and label only those
    #[arg(long, value_name = "K")]
    pub index_every: Option<usize>,
    /// Leave out the labels along the lines
    #[arg(long)]
    pub no_labels: bool,
    /// [default: the formula, or the file's own]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    #[arg(conflicts_with = "bare")]
    pub title: Option<String>,
    /// Name the x axis
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    #[arg(conflicts_with = "bare")]
    pub x_label: Option<String>,
    /// Name the y axis
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    #[arg(conflicts_with = "bare")]
    pub y_label: Option<String>,
    /// Name the colour bar
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    #[arg(conflicts_with = "bare")]
    pub value_label: Option<String>,
    /// Draw the grid, quadtree or triangles, with troublesome cells marked
    #[arg(long)]
    pub show_cells: bool,
    /// Fill the image with the field: no axes, colour bar, title or labels
    #[arg(long)]
    pub bare: bool,
}
