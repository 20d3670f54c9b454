//! The calls behind a generated device's commands, and its detection.

use super::Client;
use super::driver::Driver;
use super::reading::undecodable;
use crate::error::Error;
use crate::link::{AsyncBus, AsyncLink, Bus, Link};
use crate::spec::{Answer, Command, Data, Identifier, Operands, Sequence};

macro_rules! calls {
    ($Bus:ident, $Link:ident, $manner:ident $(, $async:tt)?) => {
        impl<L: $Link, T> Client<$Bus<L>, T> {
            /// Checks a command's arguments and sends it, once.
            pub $($async)? fn call<A: Answer>(&self, command: Command<A>) -> Result<A, Error> {
                finish!($manner, call(self, &command))
            }

            /// Checks the arguments of a command of several steps, and runs them.
            pub $($async)? fn run(&self, sequence: &'static Sequence, data: Data) -> Result<(), Error> {
                let mut caller = self.caller();
                finish!($manner, async { caller.run(sequence, data.checked()?).await })
                    .map_err(|failure| self.scope().error_after(&caller.progress, sequence.name, failure))
            }

            /// The index of the variant that the device is, given the identifiers of each.
            pub $($async)? fn detect(&self, variants: &'static [&'static [Identifier]]) -> Result<usize, Error> {
                let mut caller = self.caller();
                finish!($manner, caller.detect(variants))
                    .map_err(|failure| self.scope().error_after(&caller.progress, "its variant", failure))
            }
        }
    };
}

for_both_buses!(calls);

async fn call<A: Answer, B: Driver, T>(
    client: &Client<B, T>,
    command: &Command<A>,
) -> Result<A, Error> {
    let mut caller = client.caller();
    let call = async {
        let reply = caller
            .call(&command.function, command.data.checked()?)
            .await?;
        Operands::new(reply).decode().map_err(undecodable)
    };
    call.await
        .map_err(|failure| client.scope().error(command.function.name, failure))
}
