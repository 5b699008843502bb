//! Products and powers that bind, or split a name, otherwise than was meant.

use std::f64::consts::PI;

use super::Review;
use crate::formula::syntax::builtin::Builtin;
use crate::formula::syntax::tree::{Expression, ExpressionId, Operator};

impl Review<'_> {
    /// `x[0]` or `x(1)`.
    pub(super) fn index_as_factor(&self, id: ExpressionId) -> Option<String> {
        let (name, inner) = self.name_before_bracket(id)?;
        let is_index = self.written(inner).chars().all(|c| c.is_ascii_digit());
        is_index.then(|| {
            format!(
                "'{}' was read as the product {}*{}; there are no arrays, so write each variable \
                 by its name: {}",
                self.tree
                    .span(name)
                    .through(self.tree.span(id))
                    .quoted(self.text),
                self.quoted(name),
                self.quoted(inner),
                self.scope.variables().join(", "),
            )
        })
    }

    /// `y(x) = x^2`.
    pub(super) fn argument_as_factor(&self, id: ExpressionId) -> Option<String> {
        let (left, _) = self.tree.operands(id, Operator::Equation)?;
        let (name, inner) = self.name_before_bracket(left)?;
        let is_whole_side = self.tree.span(name).start == self.tree.span(left).start;
        (is_whole_side && matches!(self.tree.get(inner), Expression::Variable(_))).then(|| {
            let name = self.quoted(name);
            format!(
                "'{}' was read as the product {name}*{}; for a function's graph, write '{} = ...'",
                self.quoted(left),
                self.quoted(inner),
                self.scope.variables().get(1).unwrap_or(&name),
            )
        })
    }

    /// `x/2y` or `1/2pi`, but not the coefficient of `1/2x`.
    pub(super) fn product_after_slash(&self, id: ExpressionId) -> Option<String> {
        let (quotient, factor) = self.tree.operands(id, Operator::Juxtapose)?;
        let (dividend, divisor) = self.tree.operands(quotient, Operator::Divide)?;
        let numerator = self
            .tree
            .without_brackets_or_sign(self.last_factor(dividend));
        let is_coefficient = match (self.tree.number(numerator), self.tree.number(divisor)) {
            (Some(1.0), Some(_)) => self.tree.number(factor) != Some(PI),
            (Some(_), Some(_)) => true,
            _ => false,
        };
        // A bracket ends a divisor to the eye, unless another of the same kind follows.
        let is_closed = self.written(divisor).ends_with([')', ']', '}'])
            && !self.written(factor).starts_with('(');
        let is_restriction = self.tree.operands(factor, Operator::Where).is_some();
        (self.touch(quotient, factor) && !is_coefficient && !is_closed && !is_restriction).then(|| {
            let factor = self.quoted(factor);
            format!(
                "'{}' was read as ({})*{factor}; to divide by the product, write '{}/({}{factor})'",
                self.quoted(id),
                self.quoted(quotient),
                self.quoted(dividend),
                self.quoted(divisor),
            )
        })
    }

    /// `e^2x` or `e^-xy`, but not `x^2y` or `e^xsin(y)`.
    pub(super) fn product_after_exponent(&self, id: ExpressionId) -> Option<String> {
        let (left, factor) = self.tree.operands(id, Operator::Juxtapose)?;
        let power = self.last_factor(left);
        let (base, exponent) = self.tree.operands(power, Operator::Power)?;
        let is_doubtful = self.tree.number(base).is_some()
            && self.between(base, exponent).contains(['^', '*'])
            && !self.written(exponent).ends_with([')', ']', '}'])
            && self.touch(power, factor)
            && self.written(factor).starts_with(char::is_alphabetic)
            && !matches!(self.tree.get(factor), Expression::Call(..));
        is_doubtful.then(|| {
            let power = self.quoted(power);
            let factor = self.quoted(factor);
            format!(
                "'{power}{factor}' was read as ({power})*{factor}; for a longer exponent, write \
                 '{}^({}{factor})'",
                self.quoted(base),
                self.quoted(exponent),
            )
        })
    }

    /// `x^1/2`.
    pub(super) fn fraction_after_caret(&self, id: ExpressionId) -> Option<String> {
        let (left, divisor) = self.tree.operands(id, Operator::Divide)?;
        let power = self.last_factor(left);
        let (base, exponent) = self.tree.operands(power, Operator::Power)?;
        let is_doubtful = matches!(self.written(exponent), "1" | "-1")
            && self.between(power, divisor) == "/"
            && self.tree.number(divisor).is_some();
        is_doubtful.then(|| {
            let power = self.quoted(power);
            let divisor = self.quoted(divisor);
            format!(
                "'{power}/{divisor}' was read as ({power})/{divisor}; for a root, write \
                 '{}^({}/{divisor})'",
                self.quoted(base),
                self.quoted(exponent),
            )
        })
    }

    /// `2\frac{1}{2}`, which Desmos adds up.
    pub(super) fn mixed_number(&self, id: ExpressionId) -> Option<String> {
        let (left, fraction) = self.tree.operands(id, Operator::Juxtapose)?;
        let whole = self.last_factor(left);
        let is_numeral = |c: char| c.is_ascii_digit() || c == '{' || c == '}';
        let (_, terms) = self.written(fraction).split_once("frac")?;
        let is_mixed = terms.chars().all(is_numeral)
            && self.written(whole).chars().all(|c| c.is_ascii_digit());
        is_mixed.then(|| {
            let whole = self.quoted(whole);
            let fraction = self.quoted(fraction);
            format!(
                "'{whole}{fraction}' was read as a product; for a mixed number, write \
                 '({whole}+{fraction})'"
            )
        })
    }

    /// `5% + x`.
    pub(super) fn per_cent(&self, id: ExpressionId) -> Option<String> {
        let (left, right) = self.tree.operands(id, Operator::Modulo)?;
        let after_left = &self.text[self.tree.span(left).end..];
        let is_doubtful = after_left
            .strip_prefix('%')?
            .trim_start()
            .starts_with(['+', '-'])
            && self.written(left).ends_with(|c: char| c.is_ascii_digit());
        is_doubtful.then(|| {
            format!(
                "'{}' was read as mod({}, {}); for per cent, write '/100'",
                self.quoted(id),
                self.quoted(left),
                self.quoted(right),
            )
        })
    }

    /// `acos(x)`, when `a` is a parameter that nothing else uses.
    pub(super) fn amplitude_as_inverse(&self, id: ExpressionId) -> Option<String> {
        let amplitude = self
            .scope
            .parameters()
            .iter()
            .position(|name| name == "a")?;
        let Expression::Call(Builtin::Unary(_), _) = self.tree.get(id) else {
            return None;
        };
        let (function, _) = self.written(id).strip_prefix('a')?.split_once('(')?;
        Builtin::named(function)?;
        let is_amplitude = |other| match *self.tree.get(other) {
            Expression::Parameter(index) => index as usize == amplitude,
            _ => false,
        };
        (!self.tree.ids().any(is_amplitude)).then(|| {
            format!(
                "'a{function}' was read as the inverse of {function}; for a product with the \
                 parameter, write 'a {function}'"
            )
        })
    }

    /// `-X^2` and `X^Y^2`, which a spreadsheet reads from the left.
    pub(super) fn power_in_spreadsheet(&self, id: ExpressionId) -> Option<String> {
        if !self.dialect.is_like_spreadsheet() {
            return None;
        }
        let (start, power) = match *self.tree.get(id) {
            Expression::Negation(operand) => ("-".to_owned(), operand),
            Expression::Infix(Operator::Power, base, power) => (self.quoted(base) + "^", power),
            _ => return None,
        };
        let (base, exponent) = self.tree.operands(power, Operator::Power)?;
        let base = self.quoted(base);
        let exponent = self.quoted(exponent);
        Some(format!(
            "'{start}{base}^{exponent}' was read as {start}({base}^{exponent}); for what a \
             spreadsheet makes of it, write '({start}{base})^{exponent}'"
        ))
    }

    /// `X + x`.
    pub(super) fn variable_in_two_cases(&self) -> Option<String> {
        let mut first_spellings: Vec<Option<&str>> = vec![None; self.scope.variables().len()];
        for id in self.tree.ids() {
            let written = self.written(id);
            if let Expression::Variable(index) = *self.tree.get(id)
                && !written.is_empty()
            {
                let first = *first_spellings[index as usize].get_or_insert(written);
                if first != written && first.eq_ignore_ascii_case(written) {
                    return Some(format!(
                        "'{first}' and '{written}' were read as the same variable; if they differ, \
                         give one a value as a parameter"
                    ));
                }
            }
        }
        None
    }
}
