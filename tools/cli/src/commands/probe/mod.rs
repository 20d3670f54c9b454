//! `modbind probe`.

mod shift;
mod survey;
mod verdict;
mod word_order;

use modbind_codegen::model::Element;

use crate::client::reading::{self, Reading};
use crate::client::{LinkArgs, Session};
use crate::descriptions::DeviceArgs;
use crate::failure::{Exit, Failure};
use crate::names;
use crate::table::{self, Row};
use crate::terminal::{self, Style, counted};
use survey::Surveyor;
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
    /// Whether the device answers for points that it now refuses.
    cures_refusals: bool,
    text: String,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let device = args.device.load()?;
    let mut session = Session::for_reads(args.link, &device)?;
    let items = names::polled(&device)?.into_iter();
    let elements: Vec<_> = items.flat_map(|item| item.elements).collect();
    if session.is_dry_run() {
        return reading::show(&mut session, &elements);
    }
    let mut surveyor = Surveyor::new(&mut session, &device)?;
    let readings = surveyor.read(&elements, 0)?;
    let verdicts: Vec<_> = Verdict::of_each(&elements, &readings).collect();
    let listed = table::print("", &findings(&elements, &verdicts));

    let shifted = shift::hint(&mut surveyor, &elements, &readings)?;
    let hint = match (shifted, word_order::hint(&elements, &readings)) {
        // Each of the two mistakes can look like the other, but only an address is ever refused.
        (Some(shift), Some(order)) if !shift.cures_refusals && shift.cures <= order.cures => {
            Some(order)
        }
        (shift, order) => shift.or(order),
    };
    let advice = hint.as_ref().map(|hint| format!("\n\n{}", hint.text));
    let printed = terminal::print(summary(&verdicts, hint.is_some()) + &advice.unwrap_or_default());
    if readings.iter().any(|r| matches!(r, Reading::Failed(_))) {
        Err(Failure::silent(Exit::Link))
    } else if hint.is_some() || verdicts.iter().any(Verdict::is_wrong) {
        Err(Failure::silent(Exit::Refused))
    } else {
        listed.and(printed)
    }
}

fn findings(elements: &[Element<'_>], verdicts: &[Verdict]) -> Vec<Row> {
    let row = |(element, verdict): (&Element<'_>, &Verdict)| {
        let (style, why) = match verdict {
            Verdict::Fits => return None,
            Verdict::Absent => (Style::Strong, "it is optional"),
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
