//! What the rules for levels need to know of a field's values.

/// The extremes of a field's valid values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ValueRange {
    pub min: f64,
    pub max: f64,
    /// Infinite if no value is positive.
    pub least_positive: f64,
}

impl ValueRange {
    /// The range of the finite `values`, if there are any.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let finite = values.into_iter().filter(|value| value.is_finite());
        finite.map(Self::single).reduce(Self::union)
    }

    #[inline]
    fn single(value: f64) -> Self {
        Self {
            min: value,
            max: value,
            least_positive: if value > 0.0 { value } else { f64::INFINITY },
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            least_positive: self.least_positive.min(other.least_positive),
        }
    }
}
