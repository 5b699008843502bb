//! NetCDF, classic and 4, by the CF conventions.

use crate::notice::NoticeKind;
use netcdf_reader::{NcFile, NcGroup, NcSliceInfo, NcSliceInfoElem, NcType, NcVariable};

use super::cause::{Cause, Outcome, refuse};
use super::scalar::transposed;
use super::{About, Dataset, FileFormat, Input, Reader, label};
use crate::field::{Grid, Mesh, check_size};
use crate::io::Crs;

/// The most samples in one slice.
const MAX_SAMPLES: usize = 1 << 30;

/// A variable and its path from the root group.
#[derive(Clone, Copy)]
struct Variable<'a> {
    path: &'a str,
    inner: &'a NcVariable,
}

struct File<'a> {
    file: &'a NcFile,
    variables: Vec<Variable<'a>>,
}

fn collect<'a>(group: &'a NcGroup, prefix: &str, all: &mut Vec<(String, &'a NcVariable)>) {
    all.extend(
        group
            .variables
            .iter()
            .map(|variable| (format!("{prefix}{}", variable.name), variable)),
    );
    group
        .groups
        .iter()
        .for_each(|inner| collect(inner, &format!("{prefix}{}/", inner.name), all));
}

fn damaged(error: netcdf_reader::Error) -> Cause {
    Cause::new(format!("it is damaged, cut short or not NetCDF ({error})"))
}

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let opened = if input.is_in_memory() {
        NcFile::from_bytes(&input.bytes()?)
    } else {
        NcFile::open(&input.path)
    }
    .map_err(damaged)?;
    let mut all = Vec::new();
    collect(opened.root_group().map_err(damaged)?, "", &mut all);
    let file = File {
        file: &opened,
        variables: all
            .iter()
            .map(|(path, inner)| Variable { path, inner })
            .collect(),
    };
    let mut about = About::new(FileFormat::NetCdf);
    about.title = opened
        .global_attribute("title")
        .ok()
        .and_then(|title| title.value.as_string())
        .filter(|title| !title.trim().is_empty());

    let candidates = file.fields();
    if let (true, Some(grid)) = (candidates.is_empty(), file.old_gmt_grid(reader)?) {
        return Ok(about.with_grid(grid));
    }
    about.variables = candidates
        .iter()
        .map(|variable| variable.path.to_owned())
        .collect();
    let variable = candidates[reader.choose(&mut about, "variable", 0)?];
    let dimensions = &variable.inner.dimensions;
    let axes @ [x_axis, y_axis] = file.horizontal_axes(variable);
    let size @ [width, height] =
        axes.map(|axis| usize::try_from(dimensions[axis].size).unwrap_or(usize::MAX));
    check_size(size)?;
    if width.saturating_mul(height) > MAX_SAMPLES {
        refuse!("a slice of {width} by {height} samples is beyond the limit of {MAX_SAMPLES}");
    }
    for (_, dimension) in dimensions
        .iter()
        .enumerate()
        .filter(|(axis, _)| !axes.contains(axis))
    {
        reader.index_on(&mut about, &dimension.name, dimension.size as usize)?;
    }
    let in_rows = |variable: Variable, about: &About, reader: &Reader| {
        let place = |axis: usize| {
            variable
                .inner
                .dimensions
                .iter()
                .position(|dimension| dimension.name == dimensions[axis].name)
        };
        let values = file.values(variable, about, reader)?;
        Outcome::Ok(if place(x_axis) < place(y_axis) {
            transposed(&values, width, height)
        } else {
            values
        })
    };
    let values = in_rows(variable, &about, reader)?;
    about.value_label = variable.label();

    let lines = axes.map(|axis| file.coordinate(variable, &dimensions[axis].name));
    let planes = [0, 1].map(|k| {
        file.auxiliary(variable).find(|other| {
            other.axis() == Some(k)
                && axes
                    .iter()
                    .all(|&axis| other.has_dimension(&dimensions[axis].name))
        })
    });
    let (coordinates, curvilinear) = match (lines, planes) {
        // Coordinates that only count the rows and columns say less than longitudes and latitudes do.
        (_, [Some(_), Some(_)])
            if lines
                .iter()
                .any(|line| line.is_none_or(|line| line.text("units").is_none())) =>
        {
            (planes, true)
        }
        _ => (lines, false),
    };
    about.geographic = coordinates
        .iter()
        .all(|coordinate| coordinate.is_some_and(Variable::is_degrees));
    about.crs = file
        .crs(variable, curvilinear)
        .or(about.geographic.then(|| Crs::from_epsg(4326)));
    about.bare = coordinates[1].is_none();
    if about.crs.is_none() && variable.text("grid_mapping").is_some() {
        about.note(
            NoticeKind::Omitted,
            "its grid mapping has no well-known text, so the output has no CRS",
        );
    }
    let mut positions = [Vec::new(), Vec::new()];
    let mut labels = [None, None];
    for k in 0..2 {
        labels[k] = coordinates[k]
            .filter(|_| !about.geographic)
            .and_then(Variable::label);
        positions[k] = match coordinates[k] {
            Some(coordinate) if curvilinear => in_rows(coordinate, &about, &Reader::new())?,
            Some(coordinate) => file.values(coordinate, &about, &Reader::new())?,
            None => (0..size[k]).map(|i| i as f64).collect(),
        };
        let units = coordinates[k].and_then(|coordinate| coordinate.text("units"));
        if units.is_some_and(|units| units == "km" || units.starts_with("kilomet"))
            && about
                .crs
                .as_ref()
                .is_some_and(|crs| !crs.is_geographic() && crs.unit() == Some("m"))
        {
            positions[k]
                .iter_mut()
                .for_each(|position| *position *= 1000.0);
            labels[k] = None;
        }
    }
    [about.x_label, about.y_label] = labels;
    let [mut x, y] = positions;
    if about.geographic {
        unwrap_longitudes(&mut x, width);
    }
    if curvilinear {
        return Ok(about.with_mesh(Mesh::from_curvilinear(
            &x.into_iter().zip(y).map(Into::into).collect::<Vec<_>>(),
            &values,
            width,
            height,
        )?));
    }
    Ok(about.with_grid(Grid::from_vec(values, width, height)?.with_axes(&x, &y)?))
}

/// Adds whole turns, so that no longitude jumps from the one before it, or the first of a row from the last row's.
fn unwrap_longitudes(x: &mut [f64], width: usize) {
    let mut row_start = f64::NAN;
    for row in x.chunks_mut(width) {
        let mut last = row_start;
        for (k, longitude) in row
            .iter_mut()
            .filter(|longitude| longitude.is_finite())
            .enumerate()
        {
            if (*longitude - last).abs() > 270.0 && width > 2 {
                *longitude -= 360.0 * ((*longitude - last) / 360.0).round();
            }
            last = *longitude;
            row_start = if k == 0 { last } else { row_start };
        }
    }
}

impl<'a> File<'a> {
    /// The variable with this name in `from`'s group, or else the nearest group above.
    fn near(&self, from: Variable, name: &str) -> Option<Variable<'a>> {
        let visible = |other: &&Variable| {
            other.inner.name == name
                && other
                    .path
                    .strip_suffix(name)
                    .is_some_and(|group| from.path.starts_with(group))
        };
        self.variables
            .iter()
            .filter(visible)
            .max_by_key(|other| other.path.len())
            .copied()
    }

    /// The variables that `from` names as its further coordinates.
    fn auxiliary(&self, from: Variable<'a>) -> impl Iterator<Item = Variable<'a>> {
        let names = from.text("coordinates").unwrap_or_default();
        names
            .split_whitespace()
            .filter_map(|name| self.near(from, name))
            .collect::<Vec<_>>()
            .into_iter()
    }

    fn coordinate(&self, from: Variable<'a>, dimension: &str) -> Option<Variable<'a>> {
        let runs_along = |other: &Variable| {
            other.inner.dimensions.len() == 1
                && other.has_dimension(dimension)
                && other.is_numeric()
        };
        self.near(from, dimension).filter(runs_along).or_else(|| {
            self.variables
                .iter()
                .copied()
                .find(|other| runs_along(other) && other.axis().is_some())
        })
    }

    /// The variables that could be contoured: not coordinates, nor their bounds.
    fn fields(&self) -> Vec<Variable<'a>> {
        let references = self.variables.iter().flat_map(|variable| {
            ["bounds", "climatology", "coordinates"].map(|key| variable.text(key))
        });
        let supporting: Vec<String> = references
            .flatten()
            .flat_map(|names| {
                names
                    .split_whitespace()
                    .map(str::to_owned)
                    .collect::<Vec<_>>()
            })
            .collect();
        let is_field = |variable: &&Variable| {
            variable.is_numeric()
                && variable
                    .inner
                    .dimensions
                    .iter()
                    .filter(|dimension| dimension.size > 1)
                    .count()
                    >= 2
        };
        let mut fields: Vec<Variable> = self
            .variables
            .iter()
            .filter(is_field)
            .filter(|variable| !supporting.contains(&variable.inner.name))
            .copied()
            .collect();
        fields.sort_by_key(|variable| {
            variable.axis().is_some() || variable.inner.name.ends_with("_bnds")
        });
        fields
    }

    /// Which of a variable's dimensions are x and y: those marked so, or else its last two long ones.
    fn horizontal_axes(&self, variable: Variable<'a>) -> [usize; 2] {
        let dimensions = &variable.inner.dimensions;
        let long = || {
            (0..dimensions.len())
                .rev()
                .filter(|&axis| dimensions[axis].size > 1)
        };
        let marked = |k: usize| {
            long().find(|&axis| {
                self.coordinate(variable, &dimensions[axis].name)
                    .map_or(axis_named(&dimensions[axis].name), Variable::axis)
                    == Some(k)
            })
        };
        let x = marked(0)
            .or_else(|| long().find(|&axis| Some(axis) != marked(1)))
            .unwrap_or(1);
        [
            x,
            marked(1)
                .or_else(|| long().find(|&axis| axis != x))
                .unwrap_or(0),
        ]
    }

    /// A variable's unpacked values, at the slices in `about` and whole along its other dimensions.
    fn values(&self, variable: Variable, about: &About, reader: &Reader) -> Outcome<Vec<f64>> {
        let select = |dimension: &netcdf_reader::NcDimension| match about
            .dimensions
            .iter()
            .find(|sliced| sliced.name == dimension.name)
        {
            Some(sliced) => NcSliceInfoElem::Index(sliced.index as u64),
            None => NcSliceInfoElem::Slice {
                start: 0,
                end: dimension.size,
                step: 1,
            },
        };
        let selection = NcSliceInfo {
            selections: variable.inner.dimensions.iter().map(select).collect(),
        };
        let stored = self
            .file
            .read_variable_slice_as_f64(variable.path, &selection)
            .map_err(damaged)?;

        let kind = &variable.inner.dtype;
        let turn = match (
            kind,
            variable
                .text("_Unsigned")
                .is_some_and(|flag| flag.eq_ignore_ascii_case("true")),
        ) {
            (NcType::Byte | NcType::Short | NcType::Int, true) => {
                256f64.powi(kind.size().unwrap_or(0) as i32)
            }
            _ => 0.0,
        };
        let as_stored = |value: f64| {
            if *kind == NcType::Float {
                f64::from(value as f32)
            } else if value < 0.0 {
                value + turn
            } else {
                value
            }
        };
        let fill = variable
            .numbers("_FillValue")
            .first()
            .copied()
            .or(default_fill(kind));
        let markers: Vec<f64> = variable
            .numbers("missing_value")
            .into_iter()
            .chain(fill)
            .chain(reader.nodata)
            .map(as_stored)
            .collect();
        let first = |key: &str| variable.numbers(key).first().copied();
        let [scale, offset] = [
            first("scale_factor").unwrap_or(1.0),
            first("add_offset").unwrap_or(0.0),
        ];
        let range = variable.numbers("valid_range");
        let [least, most] =
            [(0, "valid_min", f64::MIN), (1, "valid_max", f64::MAX)].map(|(k, key, default)| {
                range
                    .get(k)
                    .copied()
                    .or(first(key))
                    .map_or(default, &as_stored)
            });
        // Limits given as real numbers for packed integers are limits of the unpacked values.
        let is_real = |key: &str| {
            variable.inner.attribute(key).is_some_and(|limit| {
                matches!(
                    limit.value,
                    netcdf_reader::NcAttrValue::Floats(_) | netcdf_reader::NcAttrValue::Doubles(_)
                )
            })
        };
        let unpacked_limits = !matches!(kind, NcType::Float | NcType::Double)
            && ["valid_range", "valid_min", "valid_max"]
                .into_iter()
                .any(is_real);
        let unpack = |&raw: &f64| {
            let (raw, value) = (as_stored(raw), as_stored(raw) * scale + offset);
            if markers.contains(&raw)
                || !(least..=most).contains(if unpacked_limits { &value } else { &raw })
            {
                f64::NAN
            } else {
                value
            }
        };
        Ok(stored.iter().map(unpack).collect())
    }

    fn crs(&self, variable: Variable<'a>, curvilinear: bool) -> Option<Crs> {
        let mapping = self.near(
            variable,
            variable
                .text("grid_mapping")
                .filter(|_| !curvilinear)?
                .split([':', ' '])
                .next()?,
        )?;
        ["crs_wkt", "spatial_ref"]
            .into_iter()
            .find_map(|key| mapping.text(key))
            .map(|wkt| Crs::from_wkt(&wkt))
    }

    /// GMT's format before version 4: limits and sizes in variables of their own, and the rows in one list, top first.
    fn old_gmt_grid(&self, reader: &Reader) -> Outcome<Option<Grid<'static>>> {
        let named = |name: &str| {
            self.variables
                .iter()
                .copied()
                .find(|variable| variable.path == name && variable.inner.dimensions.len() == 1)
        };
        let [Some(x), Some(y), Some(size), Some(z)] =
            ["x_range", "y_range", "dimension", "z"].map(named)
        else {
            return Ok(None);
        };
        let whole =
            |variable| self.values(variable, &About::new(FileFormat::NetCdf), &Reader::new());
        let (&[x0, x1], &[y0, y1], &[width, height]) =
            (&whole(x)?[..], &whole(y)?[..], &whole(size)?[..])
        else {
            return Ok(None);
        };
        let inset = if z.numbers("node_offset") == [1.0] {
            0.5
        } else {
            0.0
        };
        let [dx, dy] = [
            (x1 - x0) / (width - 1.0 + 2.0 * inset),
            (y1 - y0) / (height - 1.0 + 2.0 * inset),
        ];
        let grid = Grid::from_vec(
            self.values(z, &About::new(FileFormat::NetCdf), reader)?,
            width as usize,
            height as usize,
        )?;
        Ok(Some(grid.with_transform(
            [x0 + inset * dx, y1 - inset * dy],
            [dx, 0.0],
            [0.0, -dy],
        )?))
    }
}

/// What unwritten values hold if a variable names no fill value. Bytes have none by convention.
fn default_fill(kind: &NcType) -> Option<f64> {
    match kind {
        NcType::Short => Some(-32767.0),
        NcType::UShort => Some(65535.0),
        NcType::Int => Some(-2_147_483_647.0),
        NcType::UInt => Some(4_294_967_295.0),
        NcType::Float | NcType::Double => Some(9.969_209_968_386_869e36),
        _ => None,
    }
}

fn axis_named(name: &str) -> Option<usize> {
    let names = [
        [
            "x",
            "lon",
            "longitude",
            "easting",
            "projection_x_coordinate",
            "grid_longitude",
        ],
        [
            "y",
            "lat",
            "latitude",
            "northing",
            "projection_y_coordinate",
            "grid_latitude",
        ],
    ];
    names
        .iter()
        .position(|names| names.iter().any(|known| known.eq_ignore_ascii_case(name)))
}

impl Variable<'_> {
    fn text(self, key: &str) -> Option<String> {
        Some(
            self.inner
                .attribute(key)?
                .value
                .as_string()?
                .trim_matches(['\0', ' '])
                .to_owned(),
        )
        .filter(|text| !text.is_empty())
    }

    fn numbers(self, key: &str) -> Vec<f64> {
        let written = || self.text(key)?.parse().ok().map(|number| vec![number]);
        self.inner
            .attribute(key)
            .and_then(|attribute| attribute.value.as_f64_vec())
            .or_else(written)
            .unwrap_or_default()
    }

    fn is_numeric(self) -> bool {
        self.inner.dtype.is_primitive()
            && !matches!(self.inner.dtype, NcType::Char | NcType::String)
    }

    fn has_dimension(self, name: &str) -> bool {
        self.inner
            .dimensions
            .iter()
            .any(|dimension| dimension.name == name)
    }

    /// 0 for degrees east and 1 for degrees north, in any of CF's spellings.
    fn compass(self) -> Option<usize> {
        let units = self.text("units")?.to_lowercase();
        let direction = units
            .strip_prefix("degree")?
            .trim_start_matches(['s', '_', ' ']);
        [["e", "east"], ["n", "north"]]
            .iter()
            .position(|spellings| spellings.contains(&direction))
    }

    /// 0 if it is an x coordinate, 1 if a y.
    fn axis(self) -> Option<usize> {
        self.compass()
            .or_else(|| {
                ["axis", "standard_name"]
                    .into_iter()
                    .find_map(|key| axis_named(&self.text(key)?))
            })
            .or_else(|| axis_named(&self.inner.name))
    }

    fn is_degrees(self) -> bool {
        self.compass().is_some()
            || ["lon", "longitude", "lat", "latitude"]
                .iter()
                .any(|name| name.eq_ignore_ascii_case(&self.inner.name))
    }

    fn label(self) -> Option<String> {
        let name = self.text("long_name").or_else(|| {
            self.text("standard_name")
                .map(|name| name.replace('_', " "))
        });
        label(
            Some(name.as_deref().unwrap_or(&self.inner.name)),
            self.text("units").as_deref(),
        )
    }
}
