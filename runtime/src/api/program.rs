use core::marker::PhantomData;

use super::access::Replies;
use super::command::call;
use super::driver::{Driver, after_changes};
use super::{Client, Scope, Unicast};
use crate::error::Error;
use crate::link::{AsyncBus, AsyncLink, Bus, ErrorKind, Failure, Link};
use crate::plan::{Span, Table};
use crate::spec::{Instruction, Step};

/// A handle on the area in which a device keeps a list of `I`.
#[derive(Debug)]
#[must_use = "a handle does nothing until a program is uploaded"]
pub struct Program<'a, I, B = Bus, T = Unicast> {
    client: &'a Client<B, T>,
    instruction: PhantomData<fn(I)>,
}

impl<'a, I, B, T> Program<'a, I, B, T> {
    pub(super) const fn new(client: &'a Client<B, T>) -> Self {
        Self {
            client,
            instruction: PhantomData,
        }
    }
}

macro_rules! calls {
    ($Bus:ident, $Link:ident, $manner:ident $(, $async:tt)?) => {
        impl<I: Instruction, L: $Link, T> Program<'_, I, $Bus<L>, T> {
            /// Checks operands, capacity and jump targets, and only then writes the lines one by
            /// one and takes the steps that the description has for afterwards, such as verifying
            /// and saving. Lines count from 0. Other calls may come between the lines, so do not
            /// upload to one device from two places at once.
            ///
            /// # Errors
            /// If the program is invalid, the link fails or the device refuses. Once a line has
            /// been accepted the outcome is [`Partial`](crate::Outcome::Partial): upload the whole
            /// program again before running it. The same goes for an async upload that is dropped.
            pub $($async)? fn upload(self, lines: &[I]) -> Result<(), Error>
            where
                T: Replies,
            {
                finish!($manner, upload(self.client, lines))
            }
        }
    };
}

for_both_buses!(calls);

async fn upload<I: Instruction, B: Driver, T>(
    client: &Client<B, T>,
    lines: &[I],
) -> Result<(), Error> {
    write_lines(client, lines)
        .await
        .map_err(|failure| client.scope().error(I::PROGRAM.name, failure))?;
    for &step in I::PROGRAM.finish {
        let (scope, name, result) = match step {
            Step::Call(command) => {
                let command = command();
                (client.scope(), command.name, call(client, &command).await)
            }
            Step::Expect(point, at, expected) => {
                let scope = Scope { client, at };
                let check = move |stored: &crate::value::Stored<'_>| match stored
                    .format
                    .raw(stored.format.load(stored.bytes))
                {
                    Some(found) if found == expected => Ok(()),
                    found => Err(Failure::not_sent(ErrorKind::Unexpected {
                        expected: expected as i64,
                        found: found.unwrap_or(-1) as i64,
                    })),
                };
                (
                    scope,
                    point.name,
                    super::point::read(scope, point, check).await,
                )
            }
        };
        result.map_err(|failure| scope.error(name, after_changes(lines.len(), failure)))?;
    }
    Ok(())
}

async fn write_lines<I: Instruction, B: Driver, T>(
    client: &Client<B, T>,
    lines: &[I],
) -> Result<(), Failure> {
    let (program, route) = (I::PROGRAM, &client.route);
    let invalid = |(line, reason)| Failure::not_sent(ErrorKind::InvalidProgram { line, reason });
    program
        .rules
        .check(lines.iter().map(|line| line.encode().facts()))
        .map_err(invalid)?;
    for line in lines {
        line.encode().checked()?;
    }
    route.on_wire(Span::new(
        Table::Holding,
        program.address,
        program.address + (program.rules.words - 1),
    ))?;
    let mut next = program.address;
    for (done, line) in lines.iter().enumerate() {
        let data = line.encode();
        let span = Span::new(Table::Holding, next, next + (data.facts().words - 1));
        let request = || route.write(span, data.checked()?, true);
        client
            .send(request, |_| Ok(()))
            .await
            .map_err(|failure| after_changes(done, failure))?;
        next = span.last.wrapping_add(1);
    }
    Ok(())
}
