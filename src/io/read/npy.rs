//! NumPy's .npy arrays. The last two long axes are the rows and columns, and others are sliced.

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};

use super::cause::{Cause, Outcome, refuse};
use super::input::ReadSeek;
use super::scalar::{ByteOrder, NumberClass, StoredType};
use super::{Input, Reader};
use crate::field::{Grid, check_size};
use crate::io::dataset::{About, Dataset, FileFormat};

/// What the header says of the array.
struct NpyArray {
    stored: StoredType,
    byte_order: ByteOrder,
    order: Order,
    shape: Vec<usize>,
}

/// Where one matrix lies in the array, in samples.
struct NpySlice {
    first: usize,
    width: usize,
    column_stride: usize,
    row_stride: usize,
}

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    if claims_huge_header(input.head()) {
        refuse!("its .npy header is implausibly long");
    }
    let mut source = input.source()?;
    let array = NpyArray::from_header(source.as_mut())?;
    let shape = &array.shape;

    let long_axes: Vec<usize> = (0..shape.len())
        .filter(|&axis| shape[axis] != 1 || shape.len() == 2)
        .collect();
    let [ref further_axes @ .., row_axis, column_axis] = long_axes[..] else {
        refuse!("its shape is {shape:?}, but a grid needs two dimensions")
    };
    let width = shape[column_axis];
    let height = shape[row_axis];
    check_size([width, height])?;
    let available = input.len - source.stream_position()?;
    let Some(data_bytes) = array.bytes().filter(|&bytes| bytes as u64 <= available) else {
        refuse!(
            "the file is cut short: its shape is {shape:?}, but it has only {available} bytes of \
             data"
        );
    };

    let mut about = About::new(FileFormat::NumPy);
    about.bare = true;
    let mut slice = NpySlice {
        first: 0,
        width,
        column_stride: array.stride(column_axis),
        row_stride: array.stride(row_axis),
    };
    for &axis in further_axes {
        let index = reader.index_on(&mut about, &format!("axis{axis}"), shape[axis])?;
        slice.first += index * array.stride(axis);
    }
    let samples = array.stored.samples(width * height, |out| {
        array.read_slice(source.as_mut(), data_bytes, &slice, out)
    })?;
    let grid = Grid::from_samples(samples, [width, height])?;
    Ok(about.with_grid(reader.with_user_nodata(grid)))
}

/// From version 2 the header's length has four bytes, and the parser would allocate whatever they
/// say. No matrix needs the upper two.
fn claims_huge_header(head: &[u8]) -> bool {
    let after_signature = head.strip_prefix(b"\x93NUMPY").unwrap_or_default();
    match *after_signature {
        [major, _minor, _, _, high, highest, ..] => major >= 2 && [high, highest] != [0, 0],
        _ => false,
    }
}

impl NpyArray {
    fn from_header(source: &mut dyn ReadSeek) -> Outcome<Self> {
        let header = NpyHeader::from_reader(source)
            .map_err(|error| Cause::because("its .npy header is damaged", error))?;
        let DType::Plain(dtype) = header.dtype() else {
            refuse!("it holds records, not a matrix of numbers")
        };
        let size = dtype.size_field() as usize;
        let stored = match dtype.type_char() {
            TypeChar::Bool | TypeChar::Uint => StoredType::new(NumberClass::Unsigned, size),
            TypeChar::Int => StoredType::new(NumberClass::Signed, size),
            TypeChar::Float => StoredType::new(NumberClass::Float, size),
            _ => None,
        };
        let Some(stored) = stored else {
            refuse!(
                "its type is '{dtype}', but contours need integers or real numbers of up to 64 bits"
            );
        };
        let byte_order = match dtype.endianness() {
            Endianness::Big => ByteOrder::Big,
            _ => ByteOrder::Little,
        };
        let lengths = header.shape().iter();
        Ok(Self {
            stored,
            byte_order,
            order: header.order(),
            shape: lengths
                .map(|&len| usize::try_from(len).unwrap_or(usize::MAX))
                .collect(),
        })
    }

    /// The size of the data, unless it is too large to count.
    fn bytes(&self) -> Option<usize> {
        self.shape
            .iter()
            .try_fold(self.stored.size, |bytes, &len| bytes.checked_mul(len))
    }

    /// The samples from one index on an axis to the next.
    fn stride(&self, axis: usize) -> usize {
        match self.order {
            Order::C => self.shape[axis + 1..].iter().product(),
            Order::Fortran => self.shape[..axis].iter().product(),
        }
    }

    /// Copies a slice to `out` in rows. `source` is at the start of the data.
    fn read_slice(
        &self,
        source: &mut dyn ReadSeek,
        data_bytes: usize,
        slice: &NpySlice,
        out: &mut [u8],
    ) -> Outcome<()> {
        let size = self.stored.size;
        if self.order == Order::C {
            source.seek_relative((slice.first * size) as i64)?;
            source.read_exact(out)?;
        } else {
            // The slice is spread through the whole array.
            let mut data = vec![0; data_bytes];
            source.read_exact(&mut data)?;
            for (row, out) in out.chunks_exact_mut(slice.width * size).enumerate() {
                for (column, sample) in out.chunks_exact_mut(size).enumerate() {
                    let at = slice.first + column * slice.column_stride + row * slice.row_stride;
                    sample.copy_from_slice(&data[at * size..][..size]);
                }
            }
        }
        self.stored.to_native(out, self.byte_order);
        Ok(())
    }
}
