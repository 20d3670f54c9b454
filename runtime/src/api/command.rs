//! The calls behind a generated device's commands, and its detection.

use modbind_macros::also_blocking;

use super::Client;

use crate::error::Error;
use crate::link::{AsyncBus, AsyncLink, Bus, Link};
use crate::spec::{Answer, Command, Data, Identifier, Operands, Sequence};

#[also_blocking]
impl<L: AsyncLink, T> Client<AsyncBus<L>, T> {
    /// Checks a command's arguments and sends it, once.
    pub async fn call<A: Answer>(&self, command: Command<A>) -> Result<A, Error> {
        let (name, mut caller) = (command.function.name, self.caller());
        let reply = match caller.cause.keep(command.data.checked()) {
            Ok(data) => caller.call(&command.function, data).await,
            Err(stopped) => Err(stopped),
        };
        match reply {
            Ok(reply) => Operands::new(reply)
                .decode()
                .map_err(|error| self.scope().undecodable(name, &error)),
            Err(stopped) => Err(self.scope().stopped(name, &caller, stopped)),
        }
    }

    /// Checks the arguments of a command of several steps, and runs them.
    pub async fn run(&self, sequence: &'static Sequence, data: Data) -> Result<(), Error> {
        let mut caller = self.caller();
        let result = match caller.cause.keep(data.checked()) {
            Ok(data) => caller.run(sequence, data).await,
            Err(stopped) => Err(stopped),
        };
        result.map_err(|stopped| self.scope().stopped(sequence.name, &caller, stopped))
    }

    /// The index of the variant that the device is, given the identifiers of each.
    pub async fn detect(&self, variants: &'static [&'static [Identifier]]) -> Result<usize, Error> {
        let mut caller = self.caller();
        let result = caller.detect(variants).await;
        result.map_err(|stopped| self.scope().stopped("its variant", &caller, stopped))
    }
}
