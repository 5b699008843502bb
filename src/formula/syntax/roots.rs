//! Powers such as `x^(2/3)`, which have no value for a negative base though a real root exists.

use super::builtin::Builtin;
use super::tree::{Expression, ExpressionId, Operator, SyntaxTree};
use crate::formula::op::Binary;
use crate::notice::{Notice, NoticeKind};

/// The base, the exponent, and the exponent's odd denominator.
const REAL_POWER: Builtin = Builtin::Defined(
    3,
    "if(c = 3, cbrt(a)^round(3b), if(mod(round(b c), 2) = 0, 1, sign(a)) abs(a)^b)",
);

/// A formula's powers whose exponents are fractions with odd denominators.
pub(crate) struct OddRoots {
    /// The formula with real roots in their place.
    pub real_tree: SyntaxTree,
    /// What to say if that is defined somewhere that the formula is not.
    pub notice: Notice,
}

struct OddRoot {
    base: ExpressionId,
    exponent: ExpressionId,
    denominator: ExpressionId,
    /// The exponent's numerator, with its sign.
    power: f64,
    degree: f64,
}

impl OddRoots {
    pub(super) fn find(text: &str, tree: &SyntaxTree) -> Option<Self> {
        let mut found: Option<Self> = None;
        for id in tree.ids() {
            let Some(root) = OddRoot::at(id, tree) else {
                continue;
            };
            let roots = found.get_or_insert_with(|| Self {
                real_tree: tree.clone(),
                notice: root.notice(id, text, tree),
            });
            let arguments = vec![root.base, root.exponent, root.denominator];
            let real_power = Expression::Call(REAL_POWER, arguments);
            roots.real_tree.replace(id, real_power);
        }
        found
    }
}

impl OddRoot {
    fn at(id: ExpressionId, tree: &SyntaxTree) -> Option<Self> {
        let (base, exponent) = match tree.get(id) {
            Expression::Call(Builtin::Binary(Binary::Pow), arguments) => {
                (arguments[0], arguments[1])
            }
            _ => tree.operands(id, Operator::Power)?,
        };
        let fraction = tree.without_brackets_or_sign(exponent);
        let (numerator, denominator) = tree.operands(fraction, Operator::Divide)?;
        let denominator = tree.without_brackets_or_sign(denominator);
        let size = tree.number(tree.without_brackets_or_sign(numerator))?;
        let degree = tree.number(denominator)?;
        let is_odd_root = size.fract() == 0.0 && degree % 2.0 == 1.0 && size % degree != 0.0;
        is_odd_root.then(|| Self {
            base,
            exponent,
            denominator,
            power: size * sign_of(exponent, tree) * sign_of(numerator, tree),
            degree,
        })
    }

    fn notice(&self, id: ExpressionId, text: &str, tree: &SyntaxTree) -> Notice {
        let written = tree.span(id).quoted(text);
        let base = match *tree.get(self.base) {
            Expression::Bracketed(inner) => tree.span(inner).quoted(text),
            _ => tree.span(self.base).quoted(text),
        };
        let mut wanted = if self.degree == 3.0 {
            format!("cbrt({base})")
        } else {
            format!("nthroot({base}, {})", self.degree)
        };
        if self.power != 1.0 {
            wanted += &format!("^{}", self.power);
        }
        let sentence = format!(
            "'{written}' was read as undefined where {base} is negative; for the real root, write \
             '{wanted}'"
        );
        Notice::new(NoticeKind::Doubt, sentence)
    }
}

/// What the minus signs round a value multiply it by.
fn sign_of(mut id: ExpressionId, tree: &SyntaxTree) -> f64 {
    let mut sign = 1.0;
    loop {
        match *tree.get(id) {
            Expression::Bracketed(inner) => id = inner,
            Expression::Negation(inner) => {
                sign = -sign;
                id = inner;
            }
            _ => return sign,
        }
    }
}
