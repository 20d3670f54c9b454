//! Lists of steps, during which no other request reaches the device.

use modbind_macros::also_blocking;

use super::batch::{Batch, MAX_WRITE_BYTES};
use super::caller::Encode;
use super::entry::copy;
use super::manner::{Async, Blocking};
use super::stop::Stopped;
use super::{Caller, Stage};
use crate::codec::Number;
use crate::link::{Failure, Session};
use crate::spec::{Argument, Element, Sequence, Step, Steps};
use crate::value::{Codec, Kind, Problem, RawValue, Shape, ValueError};

#[also_blocking]
impl<S: Session> Caller<'_, S, Async> {
    /// Runs a command of several steps. Each argument in `data` is first checked against its point.
    pub async fn run(&mut self, sequence: &Sequence, data: &[u8]) -> Result<(), Stopped> {
        self.cause.keep(self.check_steps(sequence.list))?;
        for (turn, (number, step)) in sequence.list.iter().enumerate() {
            let (Step::WriteArgument(element, _) | Step::WriteDecimal(element, ..)) = *step else {
                continue;
            };
            self.progress.stage = Some(Stage::Command(*number));
            let value = StepValue::<true>(step, data);
            if element.point.scale_register.is_some()
                && may_change_scale(&sequence.list[..turn], element)
            {
                // Its scale is not known before its turn, but its limits are.
                self.cause.keep(value.check_limits(element.point.kind))?;
            } else {
                self.encode_step(element, &value).await?;
            }
        }
        self.run_list::<true>(sequence.list, Stage::Command, data)
            .await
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
        self.run_list::<false>(steps.list, stage, &[]).await?;
        self.last_steps = steps.id;
        Ok(())
    }

    async fn run_list<const HAS_ARGUMENTS: bool>(
        &mut self,
        list: &[(u16, Step)],
        stage: fn(u16) -> Stage,
        data: &[u8],
    ) -> Result<(), Stopped> {
        (self.holds_bus, self.last_steps) = (true, 0);
        let mut prepared = None;
        for (turn, (number, step)) in list.iter().enumerate() {
            self.progress.stage = Some(stage(*number));
            let due = turn
                + if let Step::Prepare(ahead) = *step {
                    ahead.into()
                } else {
                    0
                };
            let write = list.get(due).and_then(|(_, step)| {
                Some((written_by(step)?, StepValue::<HAS_ARGUMENTS>(step, data)))
            });
            match (step, write) {
                (Step::Prepare(_), Some((element, value))) => {
                    prepared = Some((due, self.prepare_step(element, &value).await?))
                }
                (_, Some((element, value))) => {
                    let batch = match prepared.take_if(|(own, _)| *own == turn) {
                        Some((_, batch)) => batch,
                        None => self.prepare_step(element, &value).await?,
                    };
                    self.send_batch(&(element, &value as &dyn Encode), &batch)
                        .await?;
                }
                (Step::Wait(time), _) => Async::pause(&mut self.session, *time).await,
                _ => self.call_or_expect(step).await?,
            }
        }
        self.progress.stage = None;
        Ok(())
    }

    /// Checks the value of a step, after reading its scale register.
    async fn encode_step(
        &mut self,
        element: Element,
        value: &dyn Encode,
    ) -> Result<Batch, Stopped> {
        let (values, scale) = ((element, value), self.fetch_scale(element).await?);
        let mut batch = Batch::at(self.route, &values, 0);
        self.check_rest(&values, &batch)?;
        batch.insert(
            element,
            self.encode_value(&values, 0, &scale, &mut [0; MAX_WRITE_BYTES])?,
        );
        Ok(batch)
    }

    /// Does all the reading that the write of a step needs.
    async fn prepare_step(
        &mut self,
        element: Element,
        value: &dyn Encode,
    ) -> Result<Batch, Stopped> {
        let mut batch = self.encode_step(element, value).await?;
        if batch.needs_rest() {
            self.fetch_rest(&(element, value), &mut batch).await?;
        }
        Ok(batch)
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
            .any(|other| register.is_some_and(|register| register.overlaps(other.write_span())))
}

/// What a step writes, given its command's data. Only a command has arguments, and a firmware
/// that has none does not link their conversion.
struct StepValue<'s, const HAS_ARGUMENTS: bool>(&'s Step, &'s [u8]);

impl<'s, const HAS_ARGUMENTS: bool> StepValue<'s, HAS_ARGUMENTS> {
    /// An argument, with its number if it goes to its point by that.
    fn argument(
        &self,
        Argument { codec, offset, len }: Argument,
    ) -> Result<(RawValue<'s>, Option<Number>), ValueError> {
        let bytes = self
            .1
            .get(offset.into()..usize::from(offset) + usize::from(len));
        let value = codec.decode(bytes.unwrap_or_default())?;
        Ok((
            value,
            codec
                .number(value)
                .filter(|_| matches!(codec.kind.shape, Shape::Number(_) | Shape::Float)),
        ))
    }

    /// For a point with a scale register. The checker has done it for constants.
    fn check_limits(&self, kind: &'static Kind) -> Result<(), ValueError> {
        match *self.0 {
            Step::WriteArgument(_, argument) => self
                .argument(argument)?
                .1
                .map_or(Ok(()), |number| kind.check_value(number.to_f64())),
            _ => Ok(()),
        }
    }
}

impl<const HAS_ARGUMENTS: bool> Encode for StepValue<'_, HAS_ARGUMENTS> {
    fn encode(&self, codec: Codec, out: &mut [u8]) -> Result<&'static Kind, ValueError> {
        match *self.0 {
            Step::Write(_, checked) => copy(checked, out),
            Step::WriteDecimal(_, digits, exponent) => {
                codec.encode_decimal(digits, exponent, out)?
            }
            Step::WriteArgument(_, argument) if HAS_ARGUMENTS => match self.argument(argument)? {
                (_, Some(number)) => codec.encode_number(number, out)?,
                (value, None) => codec.encode(value, out)?,
            },
            _ => return Err(codec.kind.error(Problem::NoValue)),
        }
        Ok(codec.kind)
    }
}
