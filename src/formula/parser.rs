//! A recursive-descent parser that writes straight to the tape.
//!
//! From loosest to tightest: `=`, `?:`, `or`, `and`, comparisons, `+ -`, `* / %` and juxtaposition, signs, `^`.

use super::Fault;
use super::lexer::{Token, tokens};
use super::names::{CONSTANTS, Callable, FUNCTIONS};
use super::op::{Binary, Op, Slot, Unary};
use super::tape::Builder;

const MAX_NESTING: usize = 100;
/// Longer runs of letters are not tried as products of names.
const LONGEST_PRODUCT: usize = 16;

pub(super) struct Parsed {
    pub tape: Builder,
    pub output: Slot,
    pub equation: bool,
}

pub(super) fn parse(text: &str, variables: &[&str], parameters: &[&str]) -> Result<Parsed, Fault> {
    let mut tokens = tokens(text)?;
    tokens.reverse();
    let mut parser = Parser {
        tokens,
        variables,
        parameters,
        tape: Builder::default(),
        nesting: 0,
        bars: 0,
    };
    parser.skip_definition();
    let mut output = parser.conditional()?;
    let equation = parser.take("=");
    if equation {
        let right = parser.conditional()?;
        output = parser.tape.binary(Binary::Sub, output, right);
    }
    match parser.peek() {
        Token::End => Ok(Parsed {
            tape: parser.tape,
            output,
            equation,
        }),
        Token::Symbol(")") => Err(parser.fault("this bracket closes nothing")),
        Token::Symbol("=") => Err(parser.fault("a formula can have only one '='")),
        Token::Symbol(",") => {
            Err(parser
                .fault("a comma belongs between a function's arguments; decimals take a point"))
        }
        _ => Err(parser.fault("an operator is missing here")),
    }
}

struct Parser<'a> {
    /// Reversed, so that the next is last. `End` is never removed.
    tokens: Vec<(Token, usize)>,
    variables: &'a [&'a str],
    parameters: &'a [&'a str],
    tape: Builder,
    nesting: usize,
    /// How many `|...|` are open inside the innermost brackets. Within one, a bar after a value closes.
    bars: usize,
}

type Step = Result<Slot, Fault>;

impl Parser<'_> {
    fn next_token(&self) -> &(Token, usize) {
        &self.tokens[self.tokens.len() - 1]
    }

    fn peek(&self) -> &Token {
        &self.next_token().0
    }

    fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.next_token().1, message)
    }

    fn take(&mut self, symbol: &'static str) -> bool {
        self.tokens
            .pop_if(|(token, _)| *token == Token::Symbol(symbol))
            .is_some()
    }

    fn expect(&mut self, symbol: &'static str) -> Result<(), Fault> {
        if self.take(symbol) {
            Ok(())
        } else {
            Err(self.fault(format!("'{symbol}' is missing here")))
        }
    }

    /// Passes over a leading `z =` or `f(x, y) =`, which names the formula and is no equation.
    fn skip_definition(&mut self) {
        let (name, symbol) = (|name: &str| Token::Name(name.into()), Token::Symbol);
        let call = vec![
            name("f"),
            symbol("("),
            name("x"),
            symbol(","),
            name("y"),
            symbol(")"),
            symbol("="),
        ];
        for (defined, head) in [("z", vec![name("z"), symbol("=")]), ("f", call)] {
            if !self.is_known(defined)
                && self
                    .tokens
                    .iter()
                    .rev()
                    .map(|(token, _)| token)
                    .take(head.len())
                    .eq(&head)
            {
                self.tokens.truncate(self.tokens.len() - head.len());
            }
        }
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Step) -> Step {
        if self.nesting == MAX_NESTING {
            return Err(self.fault(format!(
                "the formula is nested more than {MAX_NESTING} deep"
            )));
        }
        self.nesting += 1;
        let slot = parse(self);
        self.nesting -= 1;
        slot
    }

    fn enclosed(&mut self, bars: usize) -> Step {
        let outer = std::mem::replace(&mut self.bars, bars);
        let slot = self.nested(Self::conditional);
        self.bars = outer;
        slot
    }

    fn conditional(&mut self) -> Step {
        let condition = self.chain(&[("||", Binary::Max)], |p| {
            p.chain(&[("&&", Binary::Min)], Self::comparison)
        })?;
        if !self.take("?") {
            return Ok(condition);
        }
        let then = self.nested(Self::conditional)?;
        self.expect(":")?;
        let otherwise = self.nested(Self::conditional)?;
        Ok(self.tape.select(condition, then, otherwise))
    }

    /// Operands joined, from the left, by any of the operators.
    fn chain(
        &mut self,
        operators: &[(&'static str, Binary)],
        operand: fn(&mut Self) -> Step,
    ) -> Step {
        let mut left = operand(self)?;
        while let Some(&(_, function)) = operators.iter().find(|(symbol, _)| self.take(symbol)) {
            let right = operand(self)?;
            left = self.tape.binary(function, left, right);
        }
        Ok(left)
    }

    /// `a < b <= c` holds if both comparisons do.
    fn comparison(&mut self) -> Step {
        let sum = |parser: &mut Self| {
            parser.chain(&[("+", Binary::Add), ("-", Binary::Sub)], Self::product)
        };
        let (mut left, mut all) = (sum(self)?, None);
        while let Some(symbol) = ["<", "<=", ">", ">="]
            .into_iter()
            .find(|symbol| self.take(symbol))
        {
            let right = sum(self)?;
            let (lesser, greater) = if symbol.starts_with('<') {
                (left, right)
            } else {
                (right, left)
            };
            let holds = self.tape.binary(
                if symbol.len() == 1 {
                    Binary::Less
                } else {
                    Binary::LessOrEqual
                },
                lesser,
                greater,
            );
            all = Some(all.map_or(holds, |all| self.tape.binary(Binary::Min, all, holds)));
            left = right;
        }
        Ok(all.unwrap_or(left))
    }

    fn product(&mut self) -> Step {
        let mut left = self.signed()?;
        loop {
            // Two bars that close together are no "or".
            let at = self.next_token().1;
            if self.bars > 1 && self.take("||") {
                self.tokens
                    .extend([at + 1, at].map(|at| (Token::Symbol("|"), at)));
            }
            let juxtaposed = match self.peek() {
                Token::Name(_) | Token::Symbol("(") => true,
                Token::Symbol("|") => self.bars == 0,
                _ => false,
            };
            let operator = if juxtaposed || self.take("*") {
                Callable::Binary(Binary::Mul)
            } else if self.take("/") {
                Callable::Binary(Binary::Div)
            } else if self.take("%") {
                Callable::Mod
            } else {
                return Ok(left);
            };
            let right = self.signed()?;
            left = operator.apply(&mut self.tape, &[left, right]);
        }
    }

    fn signed(&mut self) -> Step {
        if self.take("-") {
            let operand = self.nested(Self::signed)?;
            return Ok(self.tape.unary(Unary::Neg, operand));
        }
        if self.take("+") {
            return self.nested(Self::signed);
        }
        let base = self.atom()?;
        if !self.take("^") {
            return Ok(base);
        }
        let exponent = self.nested(Self::signed)?;
        Ok(self.tape.binary(Binary::Pow, base, exponent))
    }

    fn atom(&mut self) -> Step {
        let (token, at) = self.next_token().clone();
        match token {
            Token::End => return Err(self.fault("the formula ends where a value should follow")),
            Token::Symbol(symbol) if !["(", "|", "||"].contains(&symbol) => {
                return Err(self.fault(format!("a value is missing before '{symbol}'")));
            }
            _ => self.tokens.pop(),
        };
        match token {
            Token::Number(value) => Ok(self.tape.constant(value)),
            Token::Name(name) => self.name(&name, at),
            Token::Symbol("(") => {
                let inner = self.enclosed(0)?;
                self.expect(")").map(|()| inner)
            }
            _ => {
                if token == Token::Symbol("||") {
                    self.tokens.push((Token::Symbol("|"), at + 1));
                }
                let inner = self.enclosed(self.bars + 1)?;
                self.expect("|")?;
                Ok(self.tape.unary(Unary::Abs, inner))
            }
        }
    }

    fn value_named(&self, name: &str) -> Option<Op> {
        let among = |names: &[&str]| {
            names
                .iter()
                .position(|known| *known == name)
                .map(|index| index as u32)
        };
        let constant = || {
            CONSTANTS
                .iter()
                .find(|(known, _)| *known == name)
                .map(|(_, value)| Op::Constant(value.to_bits()))
        };
        among(self.variables)
            .map(Op::Variable)
            .or(among(self.parameters).map(Op::Parameter))
            .or_else(constant)
    }

    fn is_known(&self, name: &str) -> bool {
        self.value_named(name).is_some() || Callable::named(name).is_some()
    }

    fn name(&mut self, name: &str, at: usize) -> Step {
        if let Some(op) = self.value_named(name) {
            return Ok(self.tape.push(op));
        }
        if let Some(callable) = Callable::named(name) {
            return self.call(name, callable, at);
        }
        let Some(factors) = self.factors(name) else {
            return Err(self.unknown(name, at));
        };
        self.tokens.extend(
            factors
                .into_iter()
                .map(|factor| (Token::Name(factor.into()), at)),
        );
        self.atom()
    }

    /// `xy` as `x y` and `xsin` as `x sin`, last factor first.
    fn factors<'n>(&self, name: &'n str) -> Option<Vec<&'n str>> {
        if self.is_known(name) {
            return Some(vec![name]);
        }
        let cuts = name
            .char_indices()
            .rev()
            .map(|(cut, _)| cut)
            .filter(|_| name.len() <= LONGEST_PRODUCT);
        cuts.filter(|&cut| self.value_named(&name[..cut]).is_some())
            .find_map(|cut| {
                let mut factors = self.factors(&name[cut..])?;
                factors.push(&name[..cut]);
                Some(factors)
            })
    }

    fn unknown(&self, name: &str, at: usize) -> Fault {
        let called = *self.peek() == Token::Symbol("(");
        let values = self
            .variables
            .iter()
            .chain(self.parameters)
            .copied()
            .chain(CONSTANTS.map(|(known, _)| known));
        let lower = name.to_lowercase();
        let nearest = FUNCTIONS
            .iter()
            .map(|(known, _)| *known)
            .chain(values)
            .map(|known| (strsim::damerau_levenshtein(&lower, known), known));
        let nearest = nearest
            .min_by_key(|&(edits, _)| edits)
            .filter(|&(edits, _)| edits <= name.len().div_ceil(2).min(name.len() - 1));
        let unbracketed = FUNCTIONS.iter().rev().find_map(|(known, _)| {
            Some((
                known,
                name.strip_prefix(known)
                    .filter(|rest| self.value_named(rest).is_some())?,
            ))
        });
        let (base, power) =
            name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let remedy = match (unbracketed, nearest) {
            _ if self.variables.contains(&base) => format!("did you mean '{base}^{power}'?"),
            (Some((function, argument)), _) if !called => {
                format!("did you mean '{function}({argument})'?")
            }
            (_, Some((_, known))) => format!("did you mean '{known}'?"),
            _ if called && name.chars().count() > 1 => "it is not one of the functions".to_owned(),
            _ => format!(
                "the variables are {}; if it is a parameter, give it a value (-p {name}=1)",
                self.variables.join(", ")
            ),
        };
        Fault::new(
            at,
            format!("unknown name '{name}' in the formula; {remedy}"),
        )
    }

    fn call(&mut self, name: &str, callable: Callable, at: usize) -> Step {
        // sin^2(x)
        let mut exponent = None;
        if self.take("^") {
            let Token::Number(value) = *self.peek() else {
                let inverse = Callable::named(&format!("a{name}"))
                    .map(|_| format!("; the inverse is a{name}(x)"));
                let inverse = inverse.unwrap_or_default();
                return Err(self.fault(format!(
                    "write the power after the argument, as in {name}(x)^2{inverse}"
                )));
            };
            self.tokens.pop();
            exponent = Some(value);
        }
        if !self.take("(") {
            return Err(self.fault(format!(
                "'{name}' needs brackets round its argument, as in {name}(x)"
            )));
        }
        let mut arguments = vec![self.enclosed(0)?];
        while self.take(",") {
            arguments.push(self.enclosed(0)?);
        }
        self.expect(")")?;
        let arity = callable.arity();
        if !arity.contains(&arguments.len()) {
            let wanted = match (*arity.start(), *arity.end()) {
                (1, 1) => "1 argument".to_owned(),
                (least, most) if least == most => format!("{least} arguments"),
                (least, usize::MAX) => format!("at least {least} arguments"),
                (least, most) => format!("{least} or {most} arguments"),
            };
            return Err(Fault::new(
                at,
                format!("'{name}' takes {wanted}, not {}", arguments.len()),
            ));
        }
        let value = callable.apply(&mut self.tape, &arguments);
        Ok(exponent.map_or(value, |exponent| {
            self.tape.with(Binary::Pow, value, exponent)
        }))
    }
}
