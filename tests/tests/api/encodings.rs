//! The frames of every call on every device, as snapshots. The build script lists the calls.

use std::fmt::{Debug, Write as _};

use modbind_model::wire::hex;
use modbind_runtime::{Bus, Error, Framing, Table};
use modbind_simulator::{Model, Simulator};

struct Log {
    model: Model,
    /// What each simulated device holds at first.
    contents: Vec<(Table, u16, u16)>,
    is_tcp: bool,
    text: String,
}

impl Log {
    fn new(description: &str, variant: Option<&str>) -> Self {
        let model = Model::from_yaml(description).unwrap();
        Self {
            model: variant
                .into_iter()
                .fold(model, |model, variant| model.variant(variant).unwrap()),
            contents: Vec::new(),
            is_tcp: false,
            text: String::new(),
        }
    }

    /// Each call meets a new device, so that none depends on another.
    fn record(&mut self, call: &str, run: impl FnOnce(&Bus) -> Result<String, Error>) {
        let simulator = Simulator::new();
        let device = simulator.add(self.model.clone(), 1).unwrap();
        for &(table, address, word) in &self.contents {
            device.set_raw(table, address, word);
        }
        let bus = if self.is_tcp {
            simulator.bus_with(Framing::Tcp)
        } else {
            simulator.bus()
        };
        let result = run(&bus).unwrap();
        let call = call
            .trim_start_matches("device")
            .trim_start_matches([' ', '.'])
            .trim_end_matches('?');
        let requests = device.requests();
        let arrow = if requests.len() > 1 {
            "\n    ->"
        } else {
            " ->"
        };
        self.text += call;
        for request in requests {
            let _ = write!(self.text, "{arrow} {}", hex(request.frame()));
            if !result.is_empty() {
                let _ = write!(self.text, " <- {}", hex(request.reply().unwrap()));
            }
        }
        let _ = writeln!(self.text, "{result}");
    }

    fn compare_with_snapshot(&self, name: &str) {
        insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
            insta::assert_snapshot!(name, self.text);
        });
    }
}

fn shown(result: Result<impl Debug, Error>) -> Result<String, Error> {
    Ok(match format!("{:?}", result?).as_str() {
        "()" => String::new(),
        value => format!(" = {value}"),
    })
}

include!(concat!(env!("OUT_DIR"), "/encodings.rs"));
