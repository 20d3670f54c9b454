//! The calls behind a generated device's commands, and its detection.

use modbind_macros::also_blocking;

use super::Client;
use super::reading::undecodable;
use crate::error::Error;
use crate::link::{AsyncBus, AsyncLink, Bus, Link};
use crate::spec::{Answer, Command, Data, Identifier, Operands, Sequence};

#[also_blocking]
impl<L: AsyncLink, T> Client<AsyncBus<L>, T> {
    /// Checks a command's arguments and sends it, once.
    pub async fn call<A: Answer>(&self, command: Command<A>) -> Result<A, Error> {
        let (function, mut caller) = (&command.function, self.caller());
        let reply = match command.data.checked() {
            Ok(data) => caller.call(function, data).await,
            Err(error) => Err(error.into()),
        };
        let answer = reply.and_then(|reply| Operands::new(reply).decode().map_err(undecodable));
        answer.map_err(|failure| self.scope().error(function.name, failure))
    }

    /// Checks the arguments of a command of several steps, and runs them.
    pub async fn run(&self, sequence: &'static Sequence, data: Data) -> Result<(), Error> {
        let mut caller = self.caller();
        let result = match data.checked() {
            Ok(data) => caller.run(sequence, data).await,
            Err(error) => Err(error.into()),
        };
        result.map_err(|failure| {
            self.scope()
                .error_after(&caller.progress, sequence.name, failure)
        })
    }

    /// The index of the variant that the device is, given the identifiers of each.
    pub async fn detect(&self, variants: &'static [&'static [Identifier]]) -> Result<usize, Error> {
        let mut caller = self.caller();
        let result = caller.detect(variants).await;
        result.map_err(|failure| {
            self.scope()
                .error_after(&caller.progress, "its variant", failure)
        })
    }
}
