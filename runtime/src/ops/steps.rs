//! Lists of steps, during which no other request reaches the device.

use modbind_macros::also_blocking;

use super::batch::{Batch, KnownScale, MAX_WRITE_BYTES};
use super::caller::Encode;
use super::entry::copy;
use super::manner::{Async, Blocking};
use super::stop::Stopped;
use super::{Caller, Stage};
use crate::link::{Failure, Session};
use crate::spec::{Argument, Element, Sequence, Step, Steps};
use crate::value::{Codec, Kind, Shape, ValueError};

#[also_blocking]
impl<S: Session> Caller<'_, S, Async> {
    /// Runs a command of several steps. Each argument in `data` is first checked against its point.
    pub async fn run(&mut self, sequence: &Sequence, data: &[u8]) -> Result<(), Stopped> {
        self.cause.keep(self.check_steps(sequence.list))?;
        for (turn, &(number, step)) in sequence.list.iter().enumerate() {
            if let Step::WriteArgument(element, argument) = step {
                self.progress.stage = Some(Stage::Command(number));
                // An earlier step may select a page or set the scale, so only then can it be read.
                if element.point.scale_register.is_none()
                    || !may_change_scale(&sequence.list[..turn], element)
                {
                    self.prepare_step(element, &Given(argument, data)).await?;
                }
            }
        }
        self.holds_bus = true;
        for (number, step) in sequence.list {
            self.progress.stage = Some(Stage::Command(*number));
            match *step {
                Step::WriteArgument(element, argument) => {
                    self.write_step(element, &Given(argument, data)).await?
                }
                _ => self.step(step).await?,
            }
        }
        (self.progress.stage, self.last_steps) = (None, 0);
        Ok(())
    }

    /// Refuses to begin steps that a broadcast could not finish.
    pub(super) fn check_steps(&self, list: &[(u16, Step)]) -> Result<(), Failure> {
        let reads = |(_, step): &(u16, Step)| match step {
            Step::Expect(..) => true,
            _ => written_by(step).is_some_and(|Element { point, .. }| {
                point.write_whole || point.scale_register.is_some()
            }),
        };
        if self.route.target.broadcast && list.iter().any(reads) {
            return Err(Failure::invalid(
                "one of its steps reads, and a broadcast gets no reply",
            ));
        }
        Ok(())
    }

    /// Runs `steps`, unless they are the ones that ran last.
    pub(super) async fn ensure_steps(
        &mut self,
        steps: Option<&Steps>,
        stage: fn(u16) -> Stage,
    ) -> Result<(), Stopped> {
        let due = steps.filter(|steps| steps.id != self.last_steps);
        self.run_steps(due, stage).await
    }

    /// Runs `steps`, and holds the bus from then on.
    pub(super) async fn run_steps(
        &mut self,
        steps: Option<&Steps>,
        stage: fn(u16) -> Stage,
    ) -> Result<(), Stopped> {
        let Some(steps) = steps else {
            return Ok(());
        };
        (self.holds_bus, self.last_steps) = (true, 0);
        for (number, step) in steps.list {
            self.progress.stage = Some(stage(*number));
            self.step(step).await?;
        }
        (self.progress.stage, self.last_steps) = (None, steps.id);
        Ok(())
    }

    async fn step(&mut self, step: &Step) -> Result<(), Stopped> {
        match *step {
            Step::Write(element, bytes) => self.write_step(element, &Checked(bytes)).await,
            Step::WriteDecimal(element, digits, exponent) => {
                self.write_step(element, &Constant(digits, exponent)).await
            }
            Step::Wait(time) => {
                Async::pause(&mut self.session, time).await;
                Ok(())
            }
            _ => self.call_or_expect(step).await,
        }
    }

    async fn prepare_step(
        &mut self,
        element: Element,
        value: &dyn Encode,
    ) -> Result<Batch, Stopped> {
        let (values, scale): (_, KnownScale) = ((element, value), self.fetch_scale(element).await?);
        let mut batch = Batch::at(self.route, &values, 0);
        batch.insert(
            element,
            self.encode_value(&values, 0, &scale, &mut [0; MAX_WRITE_BYTES])?,
        );
        Ok(batch)
    }

    async fn write_step(&mut self, element: Element, value: &dyn Encode) -> Result<(), Stopped> {
        let mut batch = self.prepare_step(element, value).await?;
        if batch.needs_rest() {
            self.fetch_rest(&(element, value), &mut batch).await?;
        }
        self.send_batch(&(element, value), &batch).await
    }
}

fn written_by(step: &Step) -> Option<Element> {
    match *step {
        Step::Write(element, _)
        | Step::WriteDecimal(element, ..)
        | Step::WriteArgument(element, _) => Some(element),
        _ => None,
    }
}

/// Whether one of `earlier` writes the scale register of `element`, or selects its page.
fn may_change_scale(earlier: &[(u16, Step)], element: Element) -> bool {
    let register = element.scale_register().map(|register| register.span());
    element.point.is_paged
        || earlier
            .iter()
            .filter_map(|(_, step)| written_by(step))
            .any(|other| Some(other.span()) == register)
}

/// Bytes that were checked when the description was.
struct Checked(&'static [u8]);

impl Encode for Checked {
    fn encode(&self, codec: Codec, out: &mut [u8]) -> Result<&'static Kind, ValueError> {
        copy(self.0, out);
        Ok(codec.kind)
    }
}

/// The digits and the power of ten of a value for a point with a scale register.
struct Constant(i128, i16);

impl Encode for Constant {
    fn encode(&self, codec: Codec, out: &mut [u8]) -> Result<&'static Kind, ValueError> {
        codec
            .encode_decimal(self.0, self.1, out)
            .map(|()| codec.kind)
    }
}

/// One argument in a command's data. A number goes to its point by its value.
struct Given<'d>(Argument, &'d [u8]);

impl Encode for Given<'_> {
    fn encode(&self, codec: Codec, out: &mut [u8]) -> Result<&'static Kind, ValueError> {
        let Self(
            Argument {
                codec: own,
                offset,
                len,
            },
            data,
        ) = *self;
        let value = own.decode(
            data.get(offset.into()..usize::from(offset) + usize::from(len))
                .unwrap_or_default(),
        )?;
        match own
            .number(value)
            .filter(|_| matches!(own.kind.shape, Shape::Number(_) | Shape::Float))
        {
            Some(number) => codec.encode_number(number, out)?,
            None => codec.encode(value, out)?,
        }
        Ok(codec.kind)
    }
}
