use super::Client;
use super::driver::Driver;
use crate::error::Error;
use crate::link::{AsyncBus, AsyncLink, Bus, ErrorKind, Failure, Link, Request};
use crate::spec::{Action, Answer, Command, Operands};

macro_rules! calls {
    ($Bus:ident, $Link:ident, $manner:ident $(, $async:tt)?) => {
        impl<L: $Link, T> Client<$Bus<L>, T> {
            /// Checks a command's arguments and sends it, once.
            pub $($async)? fn call<A: Answer>(&self, command: Command<A>) -> Result<A, Error> {
                finish!($manner, call(self, &command)).map_err(|failure| self.scope().error(command.name, failure))
            }
        }
    };
}

for_both_buses!(calls);

pub(super) async fn call<A: Answer, B: Driver, T>(
    client: &Client<B, T>,
    command: &Command<A>,
) -> Result<A, Failure> {
    let route = &client.route;
    let request = move || {
        let data = command.data.checked()?;
        let mut request = match command.action {
            Action::Function { code, expect } => Request::custom(code, data, expect)?,
            Action::Write {
                span,
                multiple,
                new_unit,
            } => {
                let mut request = route.write(span, data, multiple)?;
                request.new_unit = new_unit;
                request
            }
        };
        request.busy_for = command.busy_for;
        Ok(request)
    };
    let undecodable = |error| Failure::sent(ErrorKind::Value(error));
    client
        .send(request, move |data| {
            Operands::decode(data).map_err(undecodable)
        })
        .await
}
