//! Serves a simulated device to another driver, and reports what the typed API reads from it.
//!
//! `.ci/drivers` runs it as `driver_peer DEVICE tcp|pty`. It prints the server's address, and then
//! answers `fill SEED`, `read` and `refusals` on standard input, each with one line of JSON.

use std::error::Error;
use std::io;

use modbind_devices::deye_hybrid::DeyeHybrid;
use modbind_devices::eastron_sdm630::EastronSdm630;
use modbind_devices::epever_tracer::EpeverTracer;
use modbind_devices::riden_rd60xx::{rd6006, rd6012, rd6018, rd6024};
use modbind_runtime::{Bus, Device, Sample, Unicast};
use modbind_simulator::{Model, Simulator};
use serde_json::{Map, Value, json};

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [device, link] = &arguments[..] else {
        return Err("usage: driver_peer DEVICE tcp|pty".into());
    };
    match device.as_str() {
        "sdm630" => serve(link, EastronSdm630::new),
        "epever" => serve(link, EpeverTracer::new),
        "deye" => serve(link, DeyeHybrid::new),
        "rd6006" => serve(link, rd6006::RidenRd60xxRd6006::new),
        "rd6012" => serve(link, rd6012::RidenRd60xxRd6012::new),
        "rd6018" => serve(link, rd6018::RidenRd60xxRd6018::new),
        "rd6024" => serve(link, rd6024::RidenRd60xxRd6024::new),
        _ => Err(format!("there is no device {device}").into()),
    }
}

fn serve<D: Device<Bus = Bus, Target = Unicast>>(
    link: &str,
    new: fn(&Bus, u8) -> D,
) -> Outcome<()> {
    let simulator = Simulator::new();
    let simulated = simulator.add(Model::of::<D>()?, 1)?;
    let server = match link {
        "tcp" => simulator.serve_tcp("127.0.0.1:0")?,
        _ => simulator.serve_pty()?,
    };
    println!("{}", json!(server.address()));
    let bus = simulator.bus();
    for line in io::stdin().lines() {
        let answer = match line?.split_whitespace().collect::<Vec<_>>()[..] {
            ["fill", seed] => {
                simulated.randomize(seed.parse()?);
                Value::Null
            }
            ["read"] => {
                let mut values = Map::new();
                let device = new(&bus, simulated.unit());
                (device.every_point()).visit(|sample| add(&mut values, sample))?;
                values.into()
            }
            ["refusals"] => {
                let requests = simulated.take_requests();
                let refusals = requests.iter().filter_map(|request| request.refusal());
                refusals.map(ToString::to_string).collect()
            }
            _ => return Err("expected `fill SEED`, `read` or `refusals`".into()),
        };
        println!("{answer}");
    }
    Ok(())
}

/// Each flag or field gets a name of its own.
fn add(values: &mut Map<String, Value>, sample: Sample<'_>) {
    let name = sample.name().to_string();
    for (field, part) in sample.fields() {
        values.insert(format!("{name}.{field}"), value(part));
    }
    values.insert(name, value(sample));
}

/// What a user sees, as a number or a `bool` where it is one.
fn value(sample: Sample<'_>) -> Value {
    let text = sample.to_string();
    let bare = text.strip_suffix(sample.unit()).unwrap_or(&text).trim_end();
    match (sample.choice(), sample.number(), bare.parse::<Value>()) {
        _ if !sample.has_value() => Value::Null,
        (Some(name), ..) => name.into(),
        (_, Some(_), Ok(state @ Value::Bool(_))) => state,
        // A version looks like a number, but is not the one that the device holds.
        (_, Some(number), Ok(shown)) if number.to_string().parse().ok() == shown.as_f64() => shown,
        _ => text.into(),
    }
}
