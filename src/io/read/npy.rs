//! NumPy's .npy arrays.

use std::io::{Read, Seek};

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};

use super::cause::{Cause, Outcome, refuse};
use super::scalar::{Class, Scalar};
use super::{About, Dataset, FileFormat, Input, Reader};
use crate::field::{Grid, check_size};

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    // The header's length is read here first, as the parser would allocate whatever it says.
    if matches!(input.head(), [_, _, _, _, _, _, 2..=255, _, _, _, high, highest, ..] if *high > 0 || *highest > 0)
    {
        refuse!("its .npy header is implausibly long");
    }
    let mut source = input.source()?;
    let header = NpyHeader::from_reader(&mut source)
        .map_err(|error| Cause::new(format!("its .npy header is damaged ({error})")))?;
    let DType::Plain(kind) = header.dtype() else {
        refuse!("it holds records, not a matrix of numbers")
    };
    let class = match kind.type_char() {
        TypeChar::Bool | TypeChar::Uint => Some(Class::Unsigned),
        TypeChar::Int => Some(Class::Signed),
        TypeChar::Float => Some(Class::Float),
        _ => None,
    };
    let Some(scalar) = class.and_then(|class| Scalar::new(class, kind.size_field() as usize))
    else {
        refuse!(
            "its type is '{kind}', but contours need integers or real numbers of up to 64 bits"
        );
    };
    let shape: Vec<usize> = header
        .shape()
        .iter()
        .map(|&len| usize::try_from(len).unwrap_or(usize::MAX))
        .collect();
    let long_axes: Vec<usize> = (0..shape.len())
        .filter(|&axis| shape[axis] != 1 || shape.len() == 2)
        .collect();
    let [ref further @ .., row_axis, column_axis] = long_axes[..] else {
        refuse!("its shape is {shape:?}, but a grid needs two dimensions")
    };
    let size @ [width, height] = [shape[column_axis], shape[row_axis]];
    check_size(size)?;
    let available = input.len - source.stream_position()?;
    let Some(bytes) = shape
        .iter()
        .try_fold(scalar.size, |bytes, &len| bytes.checked_mul(len))
        .filter(|&bytes| bytes as u64 <= available)
    else {
        refuse!(
            "the file is cut short: its shape is {shape:?}, but it has only {available} bytes of data"
        );
    };

    let mut about = About::new(FileFormat::NumPy);
    about.bare = true;
    let stride = |axis: usize| {
        if header.order() == Order::C {
            shape[axis + 1..].iter().product::<usize>()
        } else {
            shape[..axis].iter().product()
        }
    };
    let mut first = 0;
    for &axis in further {
        first += stride(axis) * reader.index_on(&mut about, &format!("axis{axis}"), shape[axis])?;
    }
    let samples = scalar.samples(width * height, |out| {
        if header.order() == Order::C {
            source.seek_relative((first * scalar.size) as i64)?;
            source.read_exact(out)?;
        } else {
            let mut all = vec![0; bytes];
            source.read_exact(&mut all)?;
            let strides = [stride(column_axis), stride(row_axis)];
            for (k, sample) in out.chunks_exact_mut(scalar.size).enumerate() {
                sample.copy_from_slice(
                    &all[(first + k % width * strides[0] + k / width * strides[1]) * scalar.size..]
                        [..scalar.size],
                );
            }
        }
        scalar.to_native(out, kind.endianness() == Endianness::Big);
        Ok(())
    })?;
    Ok(about.with_grid(reader.with_user_nodata(Grid::from_samples(samples, size)?)))
}
