//! From the text of a formula to a tree whose names are not yet looked up.

use std::ops::Range;

use super::limits;
use crate::diagnostic::odd_character;
use crate::model::{Exact, Operator};

/// Bounds the parser's recursion, and the tree's depth before it is measured.
const MAX_TOKENS: usize = 4 * limits::FORMULA_NODES;
const MAX_NESTING: usize = 2 * limits::FORMULA_DEPTH;

/// A longer sum is split in halves, so that its depth stays small.
const LONGEST_CHAIN: usize = 8;

const SIGNS: [&str; 13] = [
    "==", "!=", "<=", ">=", "<", ">", "+", "-", "*", "/", "(", ")", ",",
];

const COMPARISONS: [(&str, Operator); 6] = [
    ("==", Operator::Equal),
    ("!=", Operator::NotEqual),
    ("<", Operator::Less),
    ("<=", Operator::LessOrEqual),
    (">", Operator::Greater),
    (">=", Operator::GreaterOrEqual),
];

/// Each function, and how many operands it takes. `min` and `max` also take more.
const FUNCTIONS: [(&str, Operator, usize); 5] = [
    ("if", Operator::If, 3),
    ("abs", Operator::Abs, 1),
    ("min", Operator::Min, 2),
    ("max", Operator::Max, 2),
    ("pow10", Operator::Pow10, 1),
];

/// A part of a formula, and the bytes of the text that it covers.
#[derive(Debug)]
pub(crate) struct Expression<'t> {
    pub bytes: Range<usize>,
    pub term: Term<'t>,
}

#[derive(Debug)]
pub(crate) enum Term<'t> {
    Number(Exact),
    Name(&'t str),
    Apply(Operator, Vec<Expression<'t>>),
}

/// What is wrong with these bytes of the text.
pub(crate) struct SyntaxError {
    pub bytes: Range<usize>,
    pub message: String,
    pub help: Option<String>,
}

impl SyntaxError {
    fn new(bytes: Range<usize>, message: impl Into<String>) -> Self {
        let message = message.into();
        Self {
            bytes,
            message,
            help: None,
        }
    }

    fn help(self, help: impl Into<String>) -> Self {
        let help = Some(help.into());
        Self { help, ..self }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Token<'t> {
    Number(Exact),
    Name(&'t str),
    Sign(&'static str),
}

type Parsed<'t> = Result<Expression<'t>, SyntaxError>;

pub(crate) fn parse(text: &str) -> Parsed<'_> {
    let mut parser = Parser {
        text,
        tokens: tokens(text)?,
        next: 0,
        nesting: 0,
    };
    let expression = parser.comparison()?;
    match parser.peek() {
        None => Ok(expression),
        Some(_) => Err(parser.unexpected("an operator")),
    }
}

fn tokens(text: &str) -> Result<Vec<(Token<'_>, Range<usize>)>, SyntaxError> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        let (token, len) = token(rest, start)?;
        if tokens.len() == MAX_TOKENS {
            let message = format!("a formula is limited to {} parts", limits::FORMULA_NODES);
            return Err(SyntaxError::new(start..start + len, message));
        }
        tokens.push((token, start..start + len));
        rest = rest[len..].trim_start();
    }
    Ok(tokens)
}

/// The token that `rest` begins with, and its length.
fn token(rest: &str, start: usize) -> Result<(Token<'_>, usize), SyntaxError> {
    let first = rest.chars().next().unwrap_or_default();
    let here = |len: usize, message: String| SyntaxError::new(start..start + len, message);
    if let Some(sign) = SIGNS.into_iter().find(|sign| rest.starts_with(sign)) {
        return Ok((Token::Sign(sign), sign.len()));
    } else if matches!(first, '\'' | '"') {
        let unclosed = || here(1, "this quote is never closed".into());
        let (name, _) = rest[1..].split_once(first).ok_or_else(unclosed)?;
        return Ok((Token::Name(name), name.len() + 2));
    }
    let word = &rest[..word_len(rest)];
    if word.is_empty() {
        let error = here(first.len_utf8(), format!("a formula cannot hold `{first}`"));
        return Err(error.help(advice(first)));
    }
    let is_numeric = first.is_ascii_digit() || first == '.';
    match word.parse() {
        Ok(number) if is_numeric => Ok((Token::Number(number), word.len())),
        Err(why @ modbind_runtime::ParseExactError::TooManyDigits) if is_numeric => {
            Err(here(word.len(), why.to_string()))
        }
        _ => Ok((Token::Name(word), word.len())),
    }
}

/// The length of the name or number that `text` begins with, such as `channel[1].x` or `1e-3`.
fn word_len(text: &str) -> usize {
    let is_mantissa = |before: &str| {
        let digits = before
            .strip_suffix(['e', 'E'])
            .filter(|digits| !digits.is_empty());
        digits.is_some_and(|digits| digits.bytes().all(|b| b.is_ascii_digit() || b == b'.'))
    };
    let mut in_index = false;
    let end = text.char_indices().find(|&(at, c)| {
        let belongs = match c {
            '[' | ']' => at > 0,
            '+' | '-' => in_index || is_mantissa(&text[..at]),
            _ => c.is_alphanumeric() || matches!(c, '_' | '.') || (in_index && c == ' '),
        };
        in_index = c == '[' || (in_index && c != ']');
        !belongs
    });
    end.map_or(text.len(), |(at, _)| at)
}

fn advice(c: char) -> String {
    let advice = match c {
        '=' => "to compare, write `==`",
        '^' => "for a power of ten, write `pow10(x)`",
        '&' | '|' | '!' => {
            "a comparison is 1 or 0, so `min(a, b)` is \"and\", and `max(a, b)` is \"or\""
        }
        '?' | ':' => "write `if(condition, then, else)`",
        _ => {
            "the operators are + - * / == != < <= > and >=; put 'quotes' around a name that has other signs"
        }
    };
    odd_character(&c.to_string()).unwrap_or_else(|| advice.to_owned())
}

fn binary<'t>(operator: Operator, left: Expression<'t>, right: Expression<'t>) -> Expression<'t> {
    Expression {
        bytes: left.bytes.start..right.bytes.end,
        term: Term::Apply(operator, vec![left, right]),
    }
}

/// `operator` over all of `operands`, which are not none. The order of applying must not matter.
fn combined(operator: Operator, mut operands: Vec<Expression<'_>>) -> Expression<'_> {
    if operands.len() > LONGEST_CHAIN {
        let right = operands.split_off(operands.len() / 2);
        return binary(
            operator,
            combined(operator, operands),
            combined(operator, right),
        );
    }
    let rest = operands.split_off(1).into_iter();
    rest.fold(operands.remove(0), |left, right| {
        binary(operator, left, right)
    })
}

struct Parser<'t> {
    text: &'t str,
    tokens: Vec<(Token<'t>, Range<usize>)>,
    next: usize,
    nesting: usize,
}

impl<'t> Parser<'t> {
    fn peek(&self) -> Option<Token<'t>> {
        self.tokens.get(self.next).map(|(token, _)| *token)
    }

    /// The bytes of the next token, or else of the last.
    fn here(&self) -> Range<usize> {
        let token = self.tokens.get(self.next).or(self.tokens.last());
        token.map_or(0..0, |(_, bytes)| bytes.clone())
    }

    fn take(&mut self, sign: &'static str) -> bool {
        let found = self.peek() == Some(Token::Sign(sign));
        self.next += usize::from(found);
        found
    }

    fn take_operator(&mut self, operators: &[(&'static str, Operator)]) -> Option<Operator> {
        let found = operators.iter().find(|(sign, _)| self.take(sign));
        found.map(|&(_, operator)| operator)
    }

    fn unexpected(&self, expected: &str) -> SyntaxError {
        let found = &self.text[self.here()];
        let error = |message| SyntaxError::new(self.here(), message);
        match self.peek() {
            None if found.is_empty() => error("the formula is empty".to_owned()),
            None => error(format!(
                "expected {expected} after `{found}`, but the formula ends"
            )),
            Some(Token::Name("and" | "or")) => {
                error(format!("a formula has no `{found}`")).help(advice('&'))
            }
            Some(_) => error(format!("expected {expected}, found `{found}`")),
        }
    }

    fn comparison(&mut self) -> Parsed<'t> {
        let left = self.sum()?;
        let Some(operator) = self.take_operator(&COMPARISONS) else {
            return Ok(left);
        };
        let (right, second) = (self.sum()?, self.here());
        match self.take_operator(&COMPARISONS) {
            None => Ok(binary(operator, left, right)),
            Some(_) => {
                Err(SyntaxError::new(second, "comparisons cannot be chained").help(advice('&')))
            }
        }
    }

    fn sum(&mut self) -> Parsed<'t> {
        let mut terms = vec![self.product()?];
        loop {
            if self.take("+") {
                terms.push(self.product()?);
            } else if self.take("-") {
                let left = combined(Operator::Add, terms);
                terms = vec![binary(Operator::Subtract, left, self.product()?)];
            } else {
                return Ok(combined(Operator::Add, terms));
            }
        }
    }

    fn product(&mut self) -> Parsed<'t> {
        let mut left = self.factor()?;
        while let Some(operator) =
            self.take_operator(&[("*", Operator::Multiply), ("/", Operator::Divide)])
        {
            left = binary(operator, left, self.factor()?);
        }
        Ok(left)
    }

    fn factor(&mut self) -> Parsed<'t> {
        let start = self.here();
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            let message = format!(
                "a formula is limited to a depth of {}",
                limits::FORMULA_DEPTH
            );
            return Err(SyntaxError::new(start, message));
        }
        let token = self.peek();
        if !matches!(
            token,
            Some(Token::Number(_) | Token::Name(_) | Token::Sign("-" | "("))
        ) {
            return Err(self.unexpected("a number or a name"));
        }
        self.next += 1;
        let term = match token {
            Some(Token::Number(number)) => Term::Number(number),
            Some(Token::Name(name)) if self.take("(") => self.call(name, start.clone())?,
            Some(Token::Name(name)) => Term::Name(name),
            Some(Token::Sign("-")) => Term::Apply(Operator::Negate, vec![self.factor()?]),
            _ => {
                let inner = self.comparison()?;
                self.close(start.clone())?;
                inner.term
            }
        };
        self.nesting -= 1;
        let bytes = start.start..self.tokens[self.next - 1].1.end;
        Ok(Expression { bytes, term })
    }

    fn close(&mut self, open: Range<usize>) -> Result<(), SyntaxError> {
        match self.peek() {
            None => Err(SyntaxError::new(open, "this `(` is never closed")),
            _ if self.take(")") => Ok(()),
            _ => Err(self.unexpected("an operator or `)`")),
        }
    }

    /// What follows `name(`.
    fn call(&mut self, name: &str, bytes: Range<usize>) -> Result<Term<'t>, SyntaxError> {
        let Some(&(_, operator, count)) = FUNCTIONS.iter().find(|known| known.0 == name) else {
            let error = SyntaxError::new(bytes, format!("there is no function `{name}`"));
            return Err(error.help("the functions are if, abs, min, max and pow10"));
        };
        let open = self.tokens[self.next - 1].1.clone();
        let mut operands = vec![self.comparison()?];
        while self.take(",") {
            operands.push(self.comparison()?);
        }
        self.close(open)?;
        let found = operands.len();
        let takes = match operator {
            Operator::Min | Operator::Max if found >= count => {
                return Ok(combined(operator, operands).term);
            }
            _ if found == count => return Ok(Term::Apply(operator, operands)),
            Operator::Min | Operator::Max => "two values or more",
            Operator::If => "a condition and two values",
            _ => "one value",
        };
        Err(SyntaxError::new(
            bytes,
            format!("`{name}` takes {takes}, but has {found}"),
        ))
    }
}
