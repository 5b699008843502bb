//! The command line's grammar: the commands, and which groups of options each takes.

mod groups;

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

pub(crate) use self::groups::{FieldArgs, LevelArgs, MethodArgs, PictureArgs};

/// Puts the examples ahead of everything else.
const EXAMPLES_FIRST: &str =
    "{about-with-newline}\n{before-help}{usage-heading} {usage}\n\n{all-args}{after-help}";

#[derive(Parser)]
#[command(name = "isopleth", version, help_template = EXAMPLES_FIRST, max_term_width = 110)]
#[command(about = "Contour lines and filled bands from formulas, grids and meshes")]
#[command(before_help = "Examples:
  isopleth render -e 'cos(x) sin(y) + x/5' -x -4:4 -y -4:4 -o waves.png
  isopleth render dem.tif -i 20 -o dem.svg
  isopleth extract dem.tif -i 20 --bands -o dem.gpkg
  isopleth view dem.tif")]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Draw a picture, with no window
    #[command(help_template = EXAMPLES_FIRST, before_help = "Examples:
  isopleth render -e 'x^3 - 3x = y^2' -o curve.png
  isopleth render dem.tif -i 20 --index-every 5 --colormap terrain -o dem.svg
  isopleth render sst.nc --var sst --slice time=3 -o sst.png")]
    Render {
        /// The picture: .png or .svg
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
        #[command(flatten)]
        job: JobArgs,
        #[command(flatten)]
        picture: PictureArgs,
    },
    /// Write lines or bands as GeoJSON or GeoPackage
    #[command(help_template = EXAMPLES_FIRST, before_help = "Examples:
  isopleth extract dem.tif -i 20 -o dem.geojson
  isopleth extract soundings.csv --max-edge 500 -l -200:50:0 --bands -o depths.gpkg
  isopleth extract -e 'x^2 + y^2 = 1' --tolerance 1e-6")]
    Extract(ExtractArgs),
    /// Explore a formula or a file in a window
    #[command(help_template = EXAMPLES_FIRST, before_help = "Examples:
  isopleth view
  isopleth view -e 'sin(a x) cos(y)' -p a=1
  isopleth view dem.tif --colormap terrain")]
    View {
        #[command(flatten)]
        job: JobArgs,
        #[command(flatten)]
        picture: PictureArgs,
    },
    /// Contour on the GPU and on the CPU; exit with 1 if they disagree
    #[command(help_template = EXAMPLES_FIRST, before_help = "Examples:
  isopleth compare dem.tif -i 20
  isopleth compare -e 'sin(x y)'")]
    Compare {
        #[command(flatten)]
        job: JobArgs,
    },
    /// Say what a file holds; with no file, list the GPU adapters
    #[command(mut_arg("expr", |arg| arg.hide(true)), mut_arg("param", |arg| arg.hide(true)))]
    #[command(mut_arg("axes", |arg| arg.hide(true)))]
    #[command(help_template = EXAMPLES_FIRST, before_help = "Examples:
  isopleth info sst.nc --json
  isopleth info")]
    Info {
        /// Print JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        field: FieldArgs,
    },
    /// Print a shell's completion script
    #[command(help_template = EXAMPLES_FIRST, before_help = "Example:
  source <(isopleth completions bash)")]
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// The job, if this command contours something.
    pub fn job(&self) -> Option<&JobArgs> {
        match self {
            Self::Render { job, .. } | Self::View { job, .. } | Self::Compare { job } => Some(job),
            Self::Extract(args) => Some(&args.job),
            Self::Info { .. } | Self::Completions { .. } => None,
        }
    }
}

#[derive(Args)]
pub(crate) struct ExtractArgs {
    /// A .geojson or .gpkg file [default: GeoJSON on standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Write the polygons between the levels, not the lines
    #[arg(long)]
    pub bands: bool,
    #[command(flatten)]
    pub job: JobArgs,
}

#[derive(Args, Clone, Default)]
pub(crate) struct JobArgs {
    /// Write counts and timings to a JSON file
    #[arg(long, value_name = "FILE")]
    pub stats: Option<PathBuf>,
    #[command(flatten)]
    pub field: FieldArgs,
    #[command(flatten)]
    pub levels: LevelArgs,
    #[command(flatten)]
    pub method: MethodArgs,
}
