//! From a NetCDF variable's stored numbers to its values: sign, scale, offset and missing data.

use std::ops::RangeInclusive;

use netcdf_reader::NcType;

use super::variable::NetCdfVariable;

pub(super) struct CfPacking {
    storage: CfStorage,
    /// Stored numbers that mean missing.
    markers: Vec<f64>,
    scale: f64,
    offset: f64,
    valid: RangeInclusive<f64>,
    /// Whether `valid` limits the unpacked values, and not the stored numbers.
    limits_are_unpacked: bool,
}

/// What must be done to a number, in the data or an attribute, before it is compared with others.
#[derive(Clone, Copy)]
enum CfStorage {
    Plain,
    /// Rounded to f32.
    Single,
    /// The classic format has only signed integers, so large unsigned ones read as negative.
    Unsigned {
        modulus: f64,
    },
}

impl CfStorage {
    fn of(variable: &NetCdfVariable) -> Self {
        let flag = variable.text("_Unsigned").unwrap_or_default();
        let bits = match variable.header.dtype {
            NcType::Float => return Self::Single,
            _ if !flag.eq_ignore_ascii_case("true") => return Self::Plain,
            NcType::Byte => u8::BITS,
            NcType::Short => u16::BITS,
            NcType::Int => u32::BITS,
            _ => return Self::Plain,
        };
        Self::Unsigned {
            modulus: (1u64 << bits) as f64,
        }
    }

    fn meant(self, number: f64) -> f64 {
        match self {
            Self::Single => f64::from(number as f32),
            Self::Unsigned { modulus } if number < 0.0 => number + modulus,
            _ => number,
        }
    }
}

impl CfPacking {
    pub fn of(variable: &NetCdfVariable, user_nodata: Option<f64>) -> Self {
        let stored_type = &variable.header.dtype;
        let storage = CfStorage::of(variable);
        let meant = |number: f64| storage.meant(number);

        let mut markers = variable.numbers("missing_value");
        markers.extend(variable.number("_FillValue").or(default_fill(stored_type)));
        markers.extend(user_nodata);

        let range = variable.numbers("valid_range");
        let least = range.first().copied().or(variable.number("valid_min"));
        let greatest = range.get(1).copied().or(variable.number("valid_max"));
        // Limits given as real numbers for packed integers are limits of the unpacked values.
        let holds_integers = !matches!(stored_type, NcType::Float | NcType::Double);
        let has_real_limits = ["valid_range", "valid_min", "valid_max"]
            .into_iter()
            .any(|key| variable.has_real_attribute(key));

        Self {
            storage,
            markers: markers.into_iter().map(meant).collect(),
            scale: variable.number("scale_factor").unwrap_or(1.0),
            offset: variable.number("add_offset").unwrap_or(0.0),
            valid: least.map_or(f64::MIN, meant)..=greatest.map_or(f64::MAX, meant),
            limits_are_unpacked: holds_integers && has_real_limits,
        }
    }

    /// NaN if it is missing.
    pub fn unpack(&self, stored: f64) -> f64 {
        let stored = self.storage.meant(stored);
        let value = stored * self.scale + self.offset;
        let limited = if self.limits_are_unpacked {
            value
        } else {
            stored
        };
        if self.markers.contains(&stored) || !self.valid.contains(&limited) {
            f64::NAN
        } else {
            value
        }
    }
}

/// What unwritten values hold if a variable names no fill value. Bytes have none by convention.
fn default_fill(stored_type: &NcType) -> Option<f64> {
    match stored_type {
        NcType::Short => Some(-32767.0),
        NcType::UShort => Some(65535.0),
        NcType::Int => Some(-2_147_483_647.0),
        NcType::UInt => Some(4_294_967_295.0),
        NcType::Float | NcType::Double => Some(9.969_209_968_386_869e36),
        _ => None,
    }
}
