//! A recursive-descent parser, with one method for each rule of the grammar.
//!
//! ```text
//! formula     = [heading] conditional ["=" conditional]
//! heading     = "z =" | "f(x, y) ="
//! conditional = disjunction ["?" conditional ":" conditional]
//! disjunction = conjunction {"or" conjunction}
//! conjunction = comparison {"and" comparison}
//! comparison  = sum {("<" | "<=" | ">" | ">=") sum}
//! sum         = product {("+" | "-") product}
//! product     = signed {["*" | "/" | "%"] signed}
//! signed      = ("+" | "-") signed | power
//! power       = atom ["^" signed]
//! atom        = number | value | call | "(" conditional ")" | "|" conditional "|"
//! call        = function ["^" number] "(" conditional {"," conditional} ")"
//! ```

use super::builtin::Builtin;
use super::error::{SyntaxError, SyntaxResult};
use super::scope::Scope;
use super::suggest;
use super::token::{Symbol, Token, TokenStream};
use super::tree::{Expression, ExpressionId, Operator, SyntaxTree};

/// Deeper than anyone writes, and shallow enough for the stack of any thread.
const MAX_NESTING: usize = 100;

const COMPARISONS: &[(Symbol, Operator)] = &[
    (Symbol::Less, Operator::Less),
    (Symbol::LessOrEqual, Operator::LessOrEqual),
    (Symbol::Greater, Operator::Greater),
    (Symbol::GreaterOrEqual, Operator::GreaterOrEqual),
];
const SUM_OPERATORS: &[(Symbol, Operator)] = &[
    (Symbol::Plus, Operator::Add),
    (Symbol::Minus, Operator::Subtract),
];
const PRODUCT_OPERATORS: &[(Symbol, Operator)] = &[
    (Symbol::Times, Operator::Multiply),
    (Symbol::Slash, Operator::Divide),
    (Symbol::Percent, Operator::Modulo),
];

pub(super) fn parse(tokens: TokenStream<'_>, scope: Scope<'_>) -> SyntaxResult<SyntaxTree> {
    let mut parser = FormulaParser {
        tokens,
        scope,
        expressions: Vec::new(),
        nesting: 0,
        open_bars: 0,
    };
    let root = parser.formula()?;
    Ok(SyntaxTree {
        expressions: parser.expressions,
        root,
    })
}

struct FormulaParser<'a> {
    tokens: TokenStream<'a>,
    scope: Scope<'a>,
    expressions: Vec<Expression>,
    nesting: usize,
    /// How many `|...|` are open inside the innermost brackets. In one, a bar after a value closes.
    open_bars: usize,
}

type RuleResult = SyntaxResult<ExpressionId>;

/// The rules, from the loosest binding to the tightest.
impl<'a> FormulaParser<'a> {
    fn formula(&mut self) -> RuleResult {
        self.skip_heading();
        let mut root = self.conditional()?;
        if self.tokens.take(Symbol::Equals) {
            let right = self.conditional()?;
            root = self.add_infix(Operator::Equals, root, right);
        }
        let complaint = match self.tokens.peek() {
            Token::End => return Ok(root),
            Token::Symbol(Symbol::CloseBracket) => "this bracket closes nothing",
            Token::Symbol(Symbol::Equals) => "a formula can have only one '='",
            Token::Symbol(Symbol::Comma) => {
                "a comma belongs between a function's arguments; decimals take a point"
            }
            _ => "an operator is missing here",
        };
        Err(self.tokens.error(complaint))
    }

    /// A leading `z =` or `f(x, y) =` names the formula and is no equation, if the name is free.
    fn skip_heading(&mut self) {
        let equals = Token::Symbol(Symbol::Equals);
        if !self.scope.is_known("z") {
            self.tokens.take_sequence(&[Token::Name("z"), equals]);
        }
        if !self.scope.is_known("f") {
            self.tokens.take_sequence(&[
                Token::Name("f"),
                Token::Symbol(Symbol::OpenBracket),
                Token::Name("x"),
                Token::Symbol(Symbol::Comma),
                Token::Name("y"),
                Token::Symbol(Symbol::CloseBracket),
                equals,
            ]);
        }
    }

    fn conditional(&mut self) -> RuleResult {
        let condition = self.disjunction()?;
        if !self.tokens.take(Symbol::Question) {
            return Ok(condition);
        }
        let then = self.nested(Self::conditional)?;
        self.tokens.expect(Symbol::Colon)?;
        let otherwise = self.nested(Self::conditional)?;
        Ok(self.add(Expression::Conditional {
            condition,
            then,
            otherwise,
        }))
    }

    fn disjunction(&mut self) -> RuleResult {
        self.joined_from_left(Self::conjunction, &[(Symbol::Or, Operator::Or)])
    }

    fn conjunction(&mut self) -> RuleResult {
        self.joined_from_left(Self::comparison, &[(Symbol::And, Operator::And)])
    }

    /// `a < b <= c` is `a < b and b <= c`.
    fn comparison(&mut self) -> RuleResult {
        let mut left = self.sum()?;
        let mut all_hold = None;
        while let Some(operator) = self.tokens.take_from(COMPARISONS) {
            let right = self.sum()?;
            let holds = self.add_infix(operator, left, right);
            all_hold = Some(match all_hold {
                Some(earlier) => self.add_infix(Operator::And, earlier, holds),
                None => holds,
            });
            left = right;
        }
        Ok(all_hold.unwrap_or(left))
    }

    fn sum(&mut self) -> RuleResult {
        self.joined_from_left(Self::product, SUM_OPERATORS)
    }

    fn product(&mut self) -> RuleResult {
        let mut left = self.signed()?;
        while let Some(operator) = self.product_operator() {
            let right = self.signed()?;
            left = self.add_infix(operator, left, right);
        }
        Ok(left)
    }

    /// The operator after a factor, written or implied.
    fn product_operator(&mut self) -> Option<Operator> {
        if self.open_bars >= 2 {
            self.split_double_bar();
        }
        match self.tokens.peek() {
            Token::Name(_) | Token::Symbol(Symbol::OpenBracket) => Some(Operator::Multiply),
            Token::Symbol(Symbol::Bar) if self.open_bars == 0 => Some(Operator::Multiply),
            _ => self.tokens.take_from(PRODUCT_OPERATORS),
        }
    }

    fn signed(&mut self) -> RuleResult {
        if self.tokens.take(Symbol::Minus) {
            let operand = self.nested(Self::signed)?;
            Ok(self.add(Expression::Negation(operand)))
        } else if self.tokens.take(Symbol::Plus) {
            self.nested(Self::signed)
        } else {
            self.power()
        }
    }

    fn power(&mut self) -> RuleResult {
        let base = self.atom()?;
        if !self.tokens.take(Symbol::Caret) {
            return Ok(base);
        }
        let exponent = self.nested(Self::signed)?;
        Ok(self.add_infix(Operator::Power, base, exponent))
    }

    fn atom(&mut self) -> RuleResult {
        self.split_double_bar();
        let offset = self.tokens.offset();
        let token = self.tokens.peek();
        self.tokens.advance();
        let complaint = match token {
            Token::Number(value) => return Ok(self.add(Expression::Number(value))),
            Token::Name(name) => return self.named(name, offset),
            Token::Symbol(Symbol::OpenBracket) => return self.bracketed(),
            Token::Symbol(Symbol::Bar) => return self.absolute_value(),
            Token::Symbol(symbol) => format!("a value is missing before '{symbol}'"),
            Token::End => "the formula ends where a value should follow".to_owned(),
        };
        Err(SyntaxError::new(offset, complaint))
    }

    /// What follows an opening bracket.
    fn bracketed(&mut self) -> RuleResult {
        let inner = self.in_brackets()?;
        self.tokens.expect(Symbol::CloseBracket)?;
        Ok(inner)
    }

    /// What follows an opening bar.
    fn absolute_value(&mut self) -> RuleResult {
        let inner = self.with_open_bars(self.open_bars + 1)?;
        self.tokens.expect(Symbol::Bar)?;
        Ok(self.add(Expression::Call(Builtin::ABS, vec![inner])))
    }

    /// The atom that starts with `name`, which was read at `offset`.
    fn named(&mut self, name: &'a str, offset: usize) -> RuleResult {
        if let Some(value) = self.scope.value(name) {
            return Ok(self.add(value));
        }
        if let Some(function) = Builtin::named(name) {
            return self.call(name, function, offset);
        }
        let Some(factors) = self.scope.factors(name) else {
            let remedy = suggest::remedy(name, self.tokens.peek(), self.scope);
            return Err(SyntaxError::unknown_name(offset, name, remedy));
        };
        // Each factor is read in its turn, so that `xy^2` is `x y^2`.
        for factor in factors.into_iter().rev() {
            self.tokens.put_back(Token::Name(factor), offset);
        }
        self.atom()
    }

    /// What follows a function's `name`, which was read at `offset`.
    fn call(&mut self, name: &str, function: Builtin, offset: usize) -> RuleResult {
        let exponent = self.exponent_of_function(name)?;
        let arguments = self.arguments(name)?;
        let arity = function.arity();
        if !arity.allows(arguments.len()) {
            let complaint = format!("'{name}' takes {arity}, not {}", arguments.len());
            return Err(SyntaxError::new(offset, complaint));
        }
        let value = self.add(Expression::Call(function, arguments));
        let Some(exponent) = exponent else {
            return Ok(value);
        };
        let exponent = self.add(Expression::Number(exponent));
        Ok(self.add_infix(Operator::Power, value, exponent))
    }

    /// The 2 of `sin^2(x)`. It can have no sign, since `sin^-1` may mean the inverse.
    fn exponent_of_function(&mut self, name: &str) -> SyntaxResult<Option<f64>> {
        if !self.tokens.take(Symbol::Caret) {
            return Ok(None);
        }
        if let Token::Number(exponent) = self.tokens.peek() {
            self.tokens.advance();
            return Ok(Some(exponent));
        }
        let mut complaint = format!("write the power after the argument, as in {name}(x)^2");
        let inverse = format!("a{name}");
        if Builtin::named(&inverse).is_some() {
            complaint += &format!("; the inverse is {inverse}(x)");
        }
        Err(self.tokens.error(complaint))
    }

    fn arguments(&mut self, name: &str) -> SyntaxResult<Vec<ExpressionId>> {
        if !self.tokens.take(Symbol::OpenBracket) {
            let complaint = format!("'{name}' needs brackets round its argument, as in {name}(x)");
            return Err(self.tokens.error(complaint));
        }
        let mut arguments = vec![self.in_brackets()?];
        while self.tokens.take(Symbol::Comma) {
            arguments.push(self.in_brackets()?);
        }
        self.tokens.expect(Symbol::CloseBracket)?;
        Ok(arguments)
    }
}

/// What the rules share.
impl FormulaParser<'_> {
    fn add(&mut self, expression: Expression) -> ExpressionId {
        self.expressions.push(expression);
        ExpressionId(self.expressions.len() - 1)
    }

    fn add_infix(
        &mut self,
        operator: Operator,
        left: ExpressionId,
        right: ExpressionId,
    ) -> ExpressionId {
        self.add(Expression::Infix(operator, left, right))
    }

    fn joined_from_left(
        &mut self,
        operand: fn(&mut Self) -> RuleResult,
        operators: &[(Symbol, Operator)],
    ) -> RuleResult {
        let mut left = operand(self)?;
        while let Some(operator) = self.tokens.take_from(operators) {
            let right = operand(self)?;
            left = self.add_infix(operator, left, right);
        }
        Ok(left)
    }

    /// Every cycle of the grammar passes through here, which bounds the depth of the stack.
    fn nested(&mut self, rule: fn(&mut Self) -> RuleResult) -> RuleResult {
        if self.nesting == MAX_NESTING {
            let complaint = format!("the formula is nested more than {MAX_NESTING} deep");
            return Err(self.tokens.error(complaint));
        }
        self.nesting += 1;
        let parsed = rule(self);
        self.nesting -= 1;
        parsed
    }

    /// An expression inside brackets, where no bar from outside can close.
    fn in_brackets(&mut self) -> RuleResult {
        self.with_open_bars(0)
    }

    fn with_open_bars(&mut self, open_bars: usize) -> RuleResult {
        let outside = std::mem::replace(&mut self.open_bars, open_bars);
        let parsed = self.nested(Self::conditional);
        self.open_bars = outside;
        parsed
    }

    /// If `||` is next, makes it two bars that open or close together, and no "or".
    fn split_double_bar(&mut self) {
        let offset = self.tokens.offset();
        if self.tokens.take(Symbol::Or) {
            self.tokens.put_back(Token::Symbol(Symbol::Bar), offset + 1);
            self.tokens.put_back(Token::Symbol(Symbol::Bar), offset);
        }
    }
}
