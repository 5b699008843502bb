//! A recursive-descent parser, with one method for each rule of the grammar.
//!
//! ```text
//! formula     = {name "=" restricted ";"} [heading] equation {"where" disjunction}
//! equation    = conditional ["=" conditional]
//! restricted  = conditional {"where" disjunction}
//! conditional = disjunction ["?" conditional ":" conditional]
//!             | disjunction "if" disjunction "else" conditional
//! disjunction = conjunction {"or" conjunction}
//! conjunction = denial {"and" denial}
//! denial      = "not" denial | comparison
//! comparison  = sum {("<" | "<=" | ">" | ">=" | "!=") sum}
//! sum         = product {("+" | "-") product}
//! product     = signed {["*" | "/" | "//" | "%"] signed}
//! signed      = ("+" | "-" | "!" | "~") signed | power
//! power       = atom ["!" | "°"] ["^" signed]
//! atom        = number | value | call | "(" restricted ")" | "|" restricted "|" | cases | ...
//! call        = function ["^" number] "(" restricted {"," restricted} ")"
//! ```

mod atoms;
mod calls;
mod cases;
mod heading;
mod operators;
mod statements;
mod unexpected;

use super::dialect::Dialect;
use super::error::SyntaxResult;
use super::lexer::Lexed;
use super::scope::Scope;
use super::token::{TextSpan, TokenStream};
use super::tree::{Expression, ExpressionId, Operator, SyntaxTree};
use crate::notice::{Message, Notice, NoticeKind};

/// Deeper than anyone writes, and shallow enough for the stack of any thread.
const MAX_NESTING: usize = 100;
/// More notices of choices than this would not be read.
const MAX_CHOICES: usize = 8;

/// What a single bar means after a value, when no bar is open.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LoneBar {
    Opens,
    MeansOr,
}

pub(super) struct Parsed {
    pub tree: SyntaxTree,
    /// With the names that the text defined.
    pub scope: Scope,
    pub notices: Vec<Notice>,
}

pub(super) fn parse(lexed: &Lexed<'_>, scope: Scope, lone_bar: LoneBar) -> SyntaxResult<Parsed> {
    let mut parser = FormulaParser {
        tokens: TokenStream::new(lexed.text, &[]),
        dialect: lexed.dialect,
        lone_bar,
        scope,
        tree: SyntaxTree::default(),
        notices: Vec::new(),
        nesting: 0,
        surroundings: Surroundings {
            open_bars: 0,
            comparing: Comparing::Neither,
        },
    };
    parser.formula(&lexed.tokens)?;
    Ok(Parsed {
        tree: parser.tree,
        scope: parser.scope,
        notices: parser.notices,
    })
}

struct FormulaParser<'a> {
    /// Those of the statement that is being read.
    tokens: TokenStream<'a>,
    dialect: Dialect,
    lone_bar: LoneBar,
    scope: Scope,
    tree: SyntaxTree,
    notices: Vec<Notice>,
    nesting: usize,
    surroundings: Surroundings,
}

/// What the enclosing brackets make of the symbols that have two meanings.
#[derive(Clone, Copy)]
struct Surroundings {
    /// How many `|...|` are open inside the innermost brackets. In one, a bar after a value closes.
    open_bars: usize,
    comparing: Comparing,
}

/// Which equals signs are comparisons.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Comparing {
    /// Outside all brackets, where they make an equation.
    Neither,
    /// Only `==`.
    Double,
    /// In the test of a conditional.
    Both,
}

type RuleResult = SyntaxResult<ExpressionId>;
type Rule<'a> = fn(&mut FormulaParser<'a>) -> RuleResult;

/// What the rules share.
impl<'a> FormulaParser<'a> {
    /// Adds an expression that runs from `first` to the token that was read last.
    fn add(&mut self, expression: Expression, first: TextSpan) -> ExpressionId {
        self.tree.add(expression, self.tokens.since(first))
    }

    fn add_infix(
        &mut self,
        operator: Operator,
        left: ExpressionId,
        right: ExpressionId,
    ) -> ExpressionId {
        let span = self.tree.span(left).through(self.tree.span(right));
        self.tree
            .add(Expression::Infix(operator, left, right), span)
    }

    fn quoted(&self, span: TextSpan) -> String {
        span.quoted(self.tokens.text())
    }

    /// Tells the user which of several meanings was taken.
    fn note_choice(&mut self, message: impl Into<Message>) {
        let notice = Notice::new(NoticeKind::Choice, message);
        if self.notices.len() < MAX_CHOICES && !self.notices.contains(&notice) {
            self.notices.push(notice);
        }
    }

    /// Every cycle of the grammar passes through here, which bounds the depth of the stack.
    fn nested(&mut self, rule: Rule<'a>) -> RuleResult {
        if self.nesting == MAX_NESTING {
            let complaint = format!("the formula is nested more than {MAX_NESTING} deep");
            return self.tokens.refuse(complaint);
        }
        self.nesting += 1;
        let parsed = rule(self);
        self.nesting -= 1;
        parsed
    }

    /// `rule` inside brackets, where no bar from outside can close.
    fn in_brackets(&mut self, comparing: Comparing, rule: Rule<'a>) -> RuleResult {
        let inside = Surroundings {
            open_bars: 0,
            comparing: comparing.max(self.surroundings.comparing),
        };
        self.surrounded(inside, rule)
    }

    fn surrounded(&mut self, inside: Surroundings, rule: Rule<'a>) -> RuleResult {
        let outside = std::mem::replace(&mut self.surroundings, inside);
        let parsed = self.nested(rule);
        self.surroundings = outside;
        parsed
    }
}
