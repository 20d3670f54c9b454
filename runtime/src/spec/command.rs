//! The table of a command that is one request.

use core::marker::PhantomData;
use core::time::Duration;

use super::Data;
use crate::link::Expect;
use crate::plan::Span;

/// A command without its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Function {
    /// Its name.
    pub name: &'static str,
    /// Its request.
    pub action: Action,
    /// How long the device is left alone afterwards.
    pub busy_for: Duration,
    /// The bytes that a good reply always has, each after its place in the reply's data.
    pub fixed: &'static [(u8, &'static [u8])],
}

/// The request of a [`Function`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(
    missing_docs,
    reason = "the fields are named after keys of the description"
)]
pub enum Action {
    /// A vendor function that is answered with the request.
    Echoed { code: u8 },
    /// A vendor function with any other reply, or none.
    Answered { code: u8, expect: Expect },
    /// A write, which may give the device a new unit id.
    Write {
        span: Span,
        multiple: bool,
        new_unit: Option<u8>,
    },
}

#[allow(missing_docs, reason = "each method is named after a field")]
impl Function {
    pub const fn new(name: &'static str, action: Action) -> Self {
        Self {
            name,
            action,
            busy_for: Duration::ZERO,
            fixed: &[],
        }
    }

    pub const fn busy_for(self, busy_for: Duration) -> Self {
        Self { busy_for, ..self }
    }

    pub const fn fixed(self, fixed: &'static [(u8, &'static [u8])]) -> Self {
        Self { fixed, ..self }
    }
}

/// A command with its arguments, whose reply gives an `A`.
#[derive(Clone, Debug)]
pub struct Command<A = ()> {
    pub(crate) function: Function,
    pub(crate) data: Data,
    answer: PhantomData<fn() -> A>,
}

impl<A> Command<A> {
    /// `function` with `data`.
    #[inline(always)]
    pub const fn new(function: Function, data: Data) -> Self {
        Self {
            function,
            data,
            answer: PhantomData,
        }
    }
}

/// How crates of the first release state a command.
#[allow(
    missing_docs,
    reason = "each method is named after a key of the description"
)]
impl<A> Command<A> {
    pub const fn echoed(name: &'static str, code: u8, data: Data) -> Self {
        Self::new(Function::new(name, Action::Echoed { code }), data)
    }

    pub const fn answered(name: &'static str, code: u8, data: Data, len: u8) -> Self {
        Self::new(
            Function::new(
                name,
                Action::Answered {
                    code,
                    expect: Expect::Fixed(len),
                },
            ),
            data,
        )
    }

    pub const fn unanswered(name: &'static str, code: u8, data: Data) -> Self {
        Self::new(
            Function::new(
                name,
                Action::Answered {
                    code,
                    expect: Expect::Nothing,
                },
            ),
            data,
        )
    }

    pub fn write(name: &'static str, span: Span, bytes: &[u8]) -> Self {
        let action = Action::Write {
            span,
            multiple: false,
            new_unit: None,
        };
        Self::new(Function::new(name, action), Data::EMPTY.fixed(bytes))
    }

    pub const fn write_multiple(mut self) -> Self {
        if let Action::Write { multiple, .. } = &mut self.function.action {
            *multiple = true;
        }
        self
    }

    pub const fn unit_id(mut self, unit: u8) -> Self {
        if let Action::Write { new_unit, .. } = &mut self.function.action {
            *new_unit = Some(unit);
        }
        self
    }

    pub fn ignoring_reply(self) -> Command {
        Command::new(self.function, self.data)
    }

    pub const fn busy_for(mut self, busy_for: Duration) -> Self {
        self.function.busy_for = busy_for;
        self
    }
}
