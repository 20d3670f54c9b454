//! `modbind probe`.

mod characters;
mod plausibility;
mod shift;
mod survey;
mod verdict;
mod word_order;

use std::cmp::Ordering;

use modbind_client::Description;
use modbind_client::internal::Item;
use modbind_model::model::Element;

use crate::client::{Caller, LinkArgs, interrupt};
use crate::descriptions::DeviceArgs;
use crate::failure::{Exit, Failure};
use crate::table::{self, Row};
use crate::terminal::{self, Style, counted};
use plausibility::is_absurd;
use survey::{Reading, Surveyor};
use verdict::Verdict;

/// Hold a description against a live device, with reads only
#[derive(clap::Args)]
#[command(after_help = "Example:\n  modbind probe heater.yaml --serial /dev/ttyUSB0")]
pub struct Args {
    #[command(flatten)]
    device: DeviceArgs,

    #[command(flatten)]
    link: LinkArgs,
}

/// A mistake in the description that would explain what was read.
struct Hint {
    /// How many points it puts right.
    cures: usize,
    text: String,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let caller = Caller::new(args.link);
    let client = caller.client(&args.device, None)?;
    let elements = only_read(&client.description)?;
    if caller.is_dry_run() {
        return caller.show(&client.plan_read(
            &Item::of_elements(&client.description, &elements),
            caller.request_cost(&client.target),
        ));
    }
    interrupt::allow_abandoning(Exit::Link);
    let surveyor = Surveyor::new(&client)?;
    let readings = surveyor.read(&elements, 0)?;
    let verdicts: Vec<_> = Verdict::of_each(&elements, &readings).collect();
    let listed = table::print("", &findings(&elements, &verdicts));

    let advice = advice(&surveyor, &elements, &readings)?;
    let advice = [advice, characters::hint(&elements, &readings)];
    let advice: Vec<_> = advice.into_iter().flatten().collect();
    let printed = terminal::print(summary(&verdicts, !advice.is_empty())).and_then(|()| {
        advice
            .iter()
            .try_for_each(|advice| terminal::print(format!("\n{advice}")))
    });
    if readings
        .iter()
        .any(|r| matches!(r, Reading::Refused(_) | Reading::Failed(_)))
    {
        Err(Failure::silent(Exit::Link))
    } else if !advice.is_empty() || verdicts.iter().any(Verdict::is_wrong) {
        Err(Failure::silent(Exit::Refused))
    } else {
        listed.and(printed)
    }
}

/// The points that can be read with nothing but reads. A note names those that need steps first.
fn only_read(description: &Description) -> Result<Vec<Element<'_>>, Failure> {
    let device = description.model();
    let ids =
        |item: &Item| Vec::from_iter(item.points.iter().filter_map(|p| p.element_id()).cloned());
    let needs_steps = |item: &Item| {
        let mut points = ids(item).into_iter().map(|id| &device.points[id.point]);
        points.any(|point| !point.before_read.is_empty())
    };
    let polled = super::read::polled(description)?.into_iter();
    let (left_out, items): (Vec<_>, Vec<_>) = polled.partition(needs_steps);
    if !left_out.is_empty() {
        let names: Vec<_> = left_out.into_iter().map(|item| item.name).collect();
        let names = names.join(", ");
        terminal::note(format!(
            "not probed, since their `before_read` steps would write: {names}"
        ));
    }
    let elements = items.iter().flat_map(ids).map(|id| device.element(id));
    Some(elements.collect::<Vec<_>>())
        .filter(|elements| !elements.is_empty())
        .ok_or_else(|| Failure::refused(format!("{} has no point to probe", device.name)))
}

/// The mistake in the description that best explains what was read, if any does.
fn advice(
    surveyor: &Surveyor<'_>,
    elements: &[Element<'_>],
    readings: &[Reading],
) -> Result<Option<String>, Failure> {
    let order = word_order::hint(elements, readings);
    let explicable = |verdict| matches!(verdict, Verdict::Refused(_) | Verdict::Misfit(_));
    let absurd = |reading: &Reading| matches!(reading, Reading::Value(datum) if is_absurd(datum));
    let in_doubt =
        Verdict::of_each(elements, readings).any(explicable) || readings.iter().any(absurd);
    if order.is_none() && !in_doubt {
        return Ok(None);
    }
    let Some(shift) = shift::find(surveyor, elements, readings)? else {
        return Ok(order.map(|order| order.text));
    };
    let shifted = shift.hint(elements[0].device).text;
    Ok(Some(
        match order.map(|order| (shift.against(&order), order.text)) {
            None | Some((Ordering::Greater, _)) => shifted,
            Some((Ordering::Less, reversed)) => reversed,
            Some((Ordering::Equal, reversed)) => format!(
                "Either of two mistakes would explain this. Tell them apart by a value that you know.\
             \n\n{shifted}\n\n{reversed}"
            ),
        },
    ))
}

fn findings(elements: &[Element<'_>], verdicts: &[Verdict]) -> Vec<Row> {
    let row = |(element, verdict): (&Element<'_>, &Verdict)| {
        let (style, why) = match verdict {
            Verdict::Fits => return None,
            Verdict::Absent => (Style::Strong, "it is optional"),
            Verdict::UsedOtherwise(why) => (Style::Strong, why.as_str()),
            Verdict::Misfit(why) => (Style::Doubtful, why.as_str()),
            Verdict::Refused(why) | Verdict::Failed(why) => (Style::Bad, why.as_str()),
        };
        let span = element.span();
        let row = Row::new(element.name(), verdict.word()).styled(style);
        Some(row.remark(format!("{} {}: {why}", span.table, span.first)))
    };
    elements.iter().zip(verdicts).filter_map(row).collect()
}

fn summary(verdicts: &[Verdict], in_doubt: bool) -> String {
    let mut counts: Vec<(&str, usize)> = Vec::new();
    for word in verdicts.iter().map(Verdict::word) {
        match counts.iter_mut().find(|(counted, _)| *counted == word) {
            Some((_, count)) => *count += 1,
            None => counts.push((word, 1)),
        }
    }
    let counts = counts.iter().map(|(word, count)| format!("{count} {word}"));
    let counts = counts.collect::<Vec<_>>().join(", ");
    let summary = format!("{}: {counts}.", counted(verdicts.len(), "value"));
    if in_doubt || verdicts.iter().any(Verdict::is_wrong) {
        return summary;
    }
    summary + " The device agrees with the description."
}
