//! The variables of a NetCDF file in all its groups: finding them, and reading their values.

use netcdf_reader::{NcDimension, NcFile, NcGroup, NcSliceInfo, NcSliceInfoElem};

use super::packing::CfPacking;
use super::variable::NetCdfVariable;
use crate::io::read::Input;
use crate::io::read::cause::{Cause, Outcome, refuse};
use crate::io::{Crs, Dimension};

/// The attributes in which a variable names others that only support it.
const SUPPORT_ATTRIBUTES: [&str; 3] = ["bounds", "climatology", "coordinates"];
/// Version 4 compresses its chunks and leaves out empty ones. Deflate gains about 1,000 times at
/// most, so a header that claims more values than this for each byte of its file is damaged.
const GREATEST_GAIN: u64 = 4096;

pub(super) struct NetCdfFile<'a> {
    opened: &'a NcFile,
    /// The most values that a file of its size can hold.
    capacity: u64,
    pub variables: Vec<NetCdfVariable<'a>>,
}

pub(super) fn damaged(error: netcdf_reader::Error) -> Cause {
    Cause::because("it is damaged, cut short or not NetCDF", error)
}

impl<'a> NetCdfFile<'a> {
    pub fn new(opened: &'a NcFile, input: &Input) -> Outcome<Self> {
        let is_classic = input.head().starts_with(b"CDF");
        let gain = if is_classic { 1 } else { GREATEST_GAIN };
        let mut file = Self {
            opened,
            capacity: input.len.saturating_mul(gain),
            variables: Vec::new(),
        };
        file.add_group(opened.root_group().map_err(damaged)?, "");
        Ok(file)
    }

    fn add_group(&mut self, group: &'a NcGroup, prefix: &str) {
        for header in &group.variables {
            let path = format!("{prefix}{}", header.name);
            self.variables.push(NetCdfVariable { path, header });
        }
        for inner in &group.groups {
            self.add_group(inner, &format!("{prefix}{}/", inner.name));
        }
    }

    pub fn title(&self) -> Option<String> {
        let title = self
            .opened
            .global_attribute("title")
            .ok()?
            .value
            .as_string()?;
        (!title.trim().is_empty()).then_some(title)
    }

    /// The variable with this name in `from`'s group, or else the nearest group above.
    pub fn near(&self, from: &NetCdfVariable, name: &str) -> Option<&NetCdfVariable<'a>> {
        let is_in_scope = |other: &NetCdfVariable| {
            let group = other.path.strip_suffix(name);
            group.is_some_and(|group| from.path.starts_with(group))
        };
        self.variables
            .iter()
            .filter(|other| other.name() == name && is_in_scope(other))
            .max_by_key(|other| other.path.len())
    }

    /// The variables that could be contoured, likeliest first: not coordinates, nor their bounds.
    pub fn fields(&self) -> Vec<&NetCdfVariable<'a>> {
        let mut supporting = Vec::new();
        for variable in &self.variables {
            for key in SUPPORT_ATTRIBUTES {
                supporting.extend(variable.names_in(key));
            }
        }
        let is_field = |variable: &&NetCdfVariable| {
            let long_dimensions = variable.dimensions().iter().filter(|own| own.size > 1);
            variable.is_numeric()
                && long_dimensions.count() >= 2
                && !supporting.contains(&variable.header.name)
        };
        let mut fields: Vec<_> = self.variables.iter().filter(is_field).collect();
        // Coordinates and bounds that no variable claims come last.
        fields.sort_by_key(|field| field.axis().is_some() || field.name().ends_with("_bnds"));
        fields
    }

    /// The system that a field's grid mapping gives as well-known text.
    pub fn mapped_crs(&self, field: &NetCdfVariable) -> Option<Crs> {
        // The long form is "crs: x y".
        let reference = field.text("grid_mapping")?;
        let mapping = self.near(field, reference.split([':', ' ']).next()?)?;
        let wkt = mapping
            .text("crs_wkt")
            .or_else(|| mapping.text("spatial_ref"))?;
        Some(Crs::from_wkt(&wkt))
    }

    /// Makes sure that the file could hold a slice, before any memory is given to it.
    fn check_capacity(&self, variable: &NetCdfVariable, slices: &[Dimension]) -> Outcome<()> {
        let mut count: u64 = 1;
        for dimension in variable.dimensions() {
            if slices.iter().all(|slice| slice.name != dimension.name) {
                count = count.saturating_mul(dimension.size);
            }
        }
        if count > self.capacity {
            let name = &variable.path;
            refuse!("the file is damaged or cut short: it cannot hold {count} values of '{name}'");
        }
        Ok(())
    }

    /// A variable's unpacked values, at `slices` and whole along its other dimensions.
    pub fn values(
        &self,
        variable: &NetCdfVariable,
        slices: &[Dimension],
        user_nodata: Option<f64>,
    ) -> Outcome<Vec<f64>> {
        self.check_capacity(variable, slices)?;
        let dimensions = variable.dimensions().iter();
        let selections = dimensions
            .map(|dimension| selection(dimension, slices))
            .collect();
        let stored = self
            .opened
            .read_variable_slice_as_f64(&variable.path, &NcSliceInfo { selections })
            .map_err(damaged)?;
        let packing = CfPacking::of(variable, user_nodata);
        Ok(stored
            .iter()
            .map(|&stored| packing.unpack(stored))
            .collect())
    }
}

fn selection(dimension: &NcDimension, slices: &[Dimension]) -> NcSliceInfoElem {
    match slices.iter().find(|slice| slice.name == dimension.name) {
        Some(slice) => NcSliceInfoElem::Index(slice.index as u64),
        None => NcSliceInfoElem::Slice {
            start: 0,
            end: dimension.size,
            step: 1,
        },
    }
}
