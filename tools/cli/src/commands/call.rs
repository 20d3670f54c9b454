//! `modbind call`.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use modbind_model::load::load_program;
use modbind_model::model::{self, Command, Datum, Device, Operand};
use modbind_model::wire::{self, Input, Packing, Slot, Strictness};

use crate::client::steps::{self, Action, Step};
use crate::client::{Caller, LinkArgs};
use crate::descriptions::{self, DeviceArgs};
use crate::failure::{Exit, Failure};
use crate::json::{self, JsonLine};
use crate::table::{self, Row};
use crate::{names, terminal};

const EXAMPLES: &str = "\
Examples:
  modbind call heater.yaml set_output state=on --serial /dev/ttyUSB0
  modbind call heater.yaml schedule --from schedule.yaml --dry-run";

/// Run a command, or upload a program
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    device: DeviceArgs,

    /// A command or a program of the description
    command: String,

    /// The command's arguments. A lone one needs no name
    #[arg(value_name = "ARG=VALUE", allow_negative_numbers = true)]
    arguments: Vec<String>,

    /// The program's instructions, as a YAML list
    #[arg(long, value_name = "PROGRAM.yaml", conflicts_with = "arguments")]
    from: Option<PathBuf>,

    /// Send to every device on the line; none replies
    #[arg(long)]
    broadcast: bool,

    /// Print the result as one line of JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    link: LinkArgs,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let device = args.device.load()?;
    let mut caller = Caller::for_writes(args.link, &device, args.broadcast)?;
    let name = &args.command;
    let index = names::position("command", name, &names::callable(&device));
    let index = index.map_err(Failure::refused)?;
    let command = device.commands.get(index);
    let steps = match (command, &args.from) {
        (Some(command), None) => {
            let step = call(&device, command, &args.arguments, args.broadcast);
            vec![step.map_err(|error| Failure::refused(format!("{name}: {error}")))?]
        }
        (None, Some(file)) => upload(&device, index - device.commands.len(), file)?,
        (Some(_), Some(_)) => {
            return Err(Failure::usage(format!(
                "{name} is a command, and --from is for a program"
            )));
        }
        (None, None) => {
            return Err(Failure::usage(format!(
                "{name} is a program; name its file with --from"
            )));
        }
    };
    steps::check_reachable(&caller, &steps)?;
    if caller.is_dry_run() {
        return steps::show(&mut caller, &steps);
    }
    let began = SystemTime::now();
    let results = carry_out(&mut caller, &steps, command);
    match results {
        _ if args.json => print_json(name, results, began),
        Ok(results) if results.is_empty() => {
            terminal::print(format!("{}: {name}", done(&caller, command)))
        }
        Ok(results) => print_table(&results),
        Err((_, failure)) => Err(failure),
    }
}

/// The values of the reply; or the cause in one line, and in full.
type Results<'d> = Result<Vec<(&'d Operand, Datum)>, (String, Failure)>;

fn carry_out<'d>(
    caller: &mut Caller,
    steps: &[Step<'_>],
    command: Option<&'d Command>,
) -> Results<'d> {
    let reply = steps::run(caller, steps);
    let reply = reply.map_err(|stop| (stop.message(steps), stop.explain(steps, "done")))?;
    let Some(command) = command.filter(|_| !caller.is_broadcast()) else {
        return Ok(Vec::new());
    };
    let values = wire::command_results(command, &reply).map_err(|error| {
        let message = format!("{}: the reply is not as described: {error}", command.name);
        (message.clone(), Failure::link(message))
    })?;
    let operands = wire::free_operands(wire::command_reply(command));
    Ok(operands.zip(values).collect())
}

/// Without a reply, nothing is known beyond the sending.
fn done(caller: &Caller, command: Option<&Command>) -> &'static str {
    match command.map(|command| &command.action) {
        _ if caller.is_broadcast() => "sent",
        Some(model::Action::Function {
            reply: model::Reply::None,
            ..
        }) => "sent",
        _ => "done",
    }
}

fn print_table(results: &[(&Operand, Datum)]) -> Result<(), Failure> {
    let row = |(operand, datum): &(&Operand, Datum)| {
        Row::new(
            &operand.name,
            Slot::operand(operand, Packing::Bytes).text(datum),
        )
    };
    table::print("", &results.iter().map(row).collect::<Vec<_>>())
}

fn print_json(name: &str, results: Results<'_>, began: SystemTime) -> Result<(), Failure> {
    let mut line = JsonLine::default();
    match results {
        Ok(results) => {
            for (operand, datum) in results {
                let slot = Slot::operand(operand, Packing::Bytes);
                line.value(&operand.name, slot.present(&datum));
            }
            line.print(began)
        }
        Err((message, failure)) => {
            line.error(name, &message);
            // The device's failure matters more than a closed pipe.
            let _ = line.print(began);
            Err(failure)
        }
    }
}

fn call<'d>(
    device: &Device,
    command: &Command,
    arguments: &[String],
    broadcast: bool,
) -> Result<Step<'d>, String> {
    if broadcast && wire::free_operands(wire::command_reply(command)).count() > 0 {
        return Err("it returns values, and a broadcast gets no reply".to_owned());
    }
    let operands = command.request();
    let values = wire::parse_arguments(operands, &input(operands, arguments)?, Strictness::Strict)?;
    let request = wire::command_request(device, command, &values)?;
    Ok(Step::send(command.name.clone(), request))
}

fn input(operands: &[Operand], arguments: &[String]) -> Result<Input, String> {
    let value_of = |name: Option<&str>, text: &str| {
        let mut meant = wire::free_operands(operands).filter(|o| name.is_none_or(|n| o.name == n));
        match meant.next() {
            Some(operand) if !operand.kind.fields().is_empty() => json::compound(text),
            _ => text.into(),
        }
    };
    let entry = |argument: &String| match argument.split_once('=') {
        Some((name, value)) => Ok((name.trim().to_owned(), value_of(Some(name.trim()), value))),
        None => Err(format!("expected ARG=VALUE, found `{argument}`")),
    };
    match arguments {
        [] => Ok(Input::Null),
        [lone] if !lone.contains('=') => Ok(value_of(None, lone)),
        _ => arguments
            .iter()
            .map(entry)
            .collect::<Result<_, _>>()
            .map(Input::Map),
    }
}

fn upload<'d>(device: &'d Device, index: usize, file: &Path) -> Result<Vec<Step<'d>>, Failure> {
    let program = &device.programs[index];
    let lines = load_program(device, index, file).map_err(|diagnostics| {
        descriptions::show(&diagnostics);
        Failure::silent(Exit::Refused)
    })?;
    let refused = |error| Failure::refused(format!("{}: {error}", file.display()));
    let requests = wire::upload_requests(program, &lines).map_err(refused)?;
    let mut steps = Vec::new();
    for (number, (line, request)) in lines.iter().zip(requests).enumerate() {
        let instruction = &program.instructions[line.instruction].name;
        steps.push(Step::send(
            format!("line {number} ({instruction})"),
            request,
        ));
    }
    for step in &program.finish {
        steps.push(match step {
            model::Step::Call(command) => {
                call(device, &device.commands[*command], &[], false).map_err(refused)?
            }
            model::Step::Expect { element, raw } => {
                let element = device.element(element.clone());
                Step {
                    what: format!("the check of {}", element.name()),
                    action: Action::Expect(element, *raw),
                }
            }
            &modbind_model::model::Step::Write { .. }
            | &modbind_model::model::Step::WriteArgument { .. }
            | &modbind_model::model::Step::Wait(_) => todo!("new keys"),
        });
    }
    Ok(steps)
}
