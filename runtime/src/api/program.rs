//! The handle on a program area.

use core::marker::PhantomData;

use modbind_macros::also_blocking;

use super::access::Replies;
use super::{Client, Scope, Unicast};
use crate::error::Error;
use crate::link::{AsyncBus, AsyncLink, Bus, Link};
use crate::ops::Stage;
use crate::spec::{Indices, Instruction, Step};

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

#[also_blocking]
impl<I: Instruction, L: AsyncLink, T> Program<'_, I, AsyncBus<L>, T> {
    /// Checks operands, capacity and jump targets, and only then writes the lines one by
    /// one and takes the steps that the description has for afterwards, such as verifying
    /// and saving. Lines count from 0. Other calls may come between the lines, so do not
    /// upload to one device from two places at once.
    ///
    /// # Errors
    /// If the program is invalid, the link fails or the device refuses. Once a line has
    /// been accepted the outcome is [`Partial`](crate::Outcome::Partial): upload the whole
    /// program again before running it. The same goes for an async upload that is dropped.
    pub async fn upload(self, lines: &[I]) -> Result<(), Error>
    where
        T: Replies,
    {
        let client = self.client;
        let (program, mut caller) = (I::PROGRAM, client.caller());
        let result = caller
            .upload(program, lines.len(), &|index| lines[index].encode())
            .await;
        result.map_err(|stopped| {
            let step = match caller.progress.stage {
                Some(Stage::Finish(number)) => program.finish.get(usize::from(number) - 1),
                _ => None,
            };
            // A step that fails is the subject, in place of the program.
            let (name, at) = match step {
                Some(Step::Call(command)) => (command().function.name, Indices::NONE),
                Some(Step::Send(function, _)) => (function.name, Indices::NONE),
                Some(&Step::Expect(point, at, _)) => (point.name, at),
                _ => (program.name, Indices::NONE),
            };
            caller.progress.stage = None;
            Scope { client, at }.stopped(name, &caller, stopped)
        })
    }
}
