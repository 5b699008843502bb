//! Spells out a condition as a signed field, so that its border is a contour like any other.
//!
//! The field is not negative exactly where the condition holds. It is continuous wherever the sides
//! of the comparisons are, and negative where one is undefined.

use super::builder::TapeBuilder;
use crate::formula::op::{Binary, Slot, Unary};
use crate::formula::syntax::Operator;

/// The least positive f64. Taking it away moves a tie below zero, and changes no other sign.
const TIE_BREAK: f64 = 0.0_f64.next_up();

/// A set of points.
#[derive(Clone, Copy)]
pub(super) struct SignedField {
    /// Not negative in the set.
    pub margin: Slot,
    /// On the border: 1 where it is left out of the set, and otherwise 0.
    pub is_strict: Slot,
}

/// Where a condition holds and where it fails. It does neither where a side is undefined, so `not`
/// is more than a change of sign.
#[derive(Clone, Copy)]
pub(super) struct Verdict {
    pub holds: SignedField,
    fails: SignedField,
}

impl Verdict {
    pub fn denied(self) -> Self {
        Self {
            holds: self.fails,
            fails: self.holds,
        }
    }
}

impl TapeBuilder {
    /// `None` if the operator is not a comparison.
    pub fn compared(&mut self, operator: Operator, left: Slot, right: Slot) -> Option<Verdict> {
        Some(match operator {
            Operator::LessOrEqual => self.at_most(left, right),
            Operator::GreaterOrEqual => self.at_most(right, left),
            Operator::Less => self.at_most(right, left).denied(),
            Operator::Greater => self.at_most(left, right).denied(),
            Operator::Equal => self.equal(left, right),
            Operator::NotEqual => self.equal(left, right).denied(),
            _ => return None,
        })
    }

    /// `None` if the operator does not join conditions.
    pub fn joined(&mut self, operator: Operator, left: Verdict, right: Verdict) -> Option<Verdict> {
        Some(match operator {
            Operator::And => self.both(left, right),
            Operator::Or => self.both(left.denied(), right.denied()).denied(),
            Operator::Where => Verdict {
                holds: self.intersection(left.holds, right.holds),
                fails: self.intersection(left.fails, right.holds),
            },
            _ => return None,
        })
    }

    fn at_most(&mut self, left: Slot, right: Slot) -> Verdict {
        let room = self.binary(Binary::Sub, right, left);
        let excess = self.binary(Binary::Sub, left, right);
        let strict_excess = self.with_constant(Binary::Sub, excess, TIE_BREAK);
        Verdict {
            holds: SignedField {
                margin: self.unary(Unary::Margin, room),
                is_strict: self.constant(0.0),
            },
            fails: SignedField {
                margin: self.unary(Unary::Margin, strict_excess),
                is_strict: self.constant(1.0),
            },
        }
    }

    fn equal(&mut self, left: Slot, right: Slot) -> Verdict {
        let at_most = self.at_most(left, right);
        let at_least = self.at_most(right, left);
        self.both(at_most, at_least)
    }

    fn both(&mut self, a: Verdict, b: Verdict) -> Verdict {
        Verdict {
            holds: self.intersection(a.holds, b.holds),
            fails: self.union(a.fails, b.fails),
        }
    }

    fn intersection(&mut self, a: SignedField, b: SignedField) -> SignedField {
        let a_decides = self.binary(Binary::Less, a.margin, b.margin);
        SignedField {
            margin: self.binary(Binary::Min, a.margin, b.margin),
            is_strict: self.select(a_decides, a.is_strict, b.is_strict),
        }
    }

    fn union(&mut self, a: SignedField, b: SignedField) -> SignedField {
        let a_decides = self.binary(Binary::Less, b.margin, a.margin);
        SignedField {
            margin: self.binary(Binary::Max, a.margin, b.margin),
            is_strict: self.select(a_decides, a.is_strict, b.is_strict),
        }
    }
}
