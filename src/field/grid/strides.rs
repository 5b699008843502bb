//! Where in a slice each column and row of an array lies.

use crate::error::{Error, Result};

/// Columns and rows count from the array's own first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strides {
    /// The position of the first column of the first row.
    first: usize,
    /// Elements from one column to the next.
    pub column: isize,
    row: isize,
}

impl Strides {
    /// Rows of `width` elements, one after another.
    pub fn in_rows(width: usize) -> Self {
        Self {
            first: 0,
            column: 1,
            row: width as isize,
        }
    }

    /// For a slice of `len` elements that begins with whichever of the array's comes first in
    /// memory.
    pub fn new(len: usize, size: [usize; 2], [column, row]: [isize; 2]) -> Result<Self> {
        // How far each axis reaches. It cannot overflow 128 bits.
        let across = column as i128 * (size[0] as i128 - 1);
        let up = row as i128 * (size[1] as i128 - 1);
        let needed = across.abs() + up.abs() + 1;
        if needed > len as i128 {
            let [width, height] = size;
            return Err(Error::Data(format!(
                "a grid of {width} by {height} with strides {column} and {row} needs {needed} \
                 elements, but there are {len}"
            )));
        }
        let first = -(across.min(0) + up.min(0));
        Ok(Self {
            first: first as usize,
            column,
            row,
        })
    }

    #[inline(always)]
    pub fn position(&self, [column, row]: [usize; 2]) -> usize {
        let offset = column as isize * self.column + row as isize * self.row;
        self.first.wrapping_add_signed(offset)
    }
}

/// Calls `each` with the places of `out`, and the elements from `start` on that are `step` apart.
#[inline(always)]
pub(super) fn zip_strided<T: Copy, U>(
    out: &mut [U],
    elements: &[T],
    start: usize,
    step: isize,
    each: impl Fn(&mut U, T),
) {
    if step == 1 {
        // This form vectorises.
        for (out, &element) in out.iter_mut().zip(&elements[start..]) {
            each(out, element);
        }
    } else {
        for (count, out) in (0..).zip(out) {
            each(out, elements[start.wrapping_add_signed(count * step)]);
        }
    }
}
