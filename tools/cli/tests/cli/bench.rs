//! A simulated heater, and a folder that holds its description.

use std::time::{Duration, Instant};

use modbind_model::wire::hex;
use modbind_simulator::{Device, Model, Server, Simulator};

use crate::support::{Folder, Outcome};

pub const HEATER: &str = include_str!("heater.yaml");

pub const SCHEDULE: &str = "- hold: { at: 21.5, time: 30 }\n- jump: 0\n- end\n";

/// A folder with `heater.yaml` in it.
pub fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("heater.yaml", HEATER);
    folder
}

pub struct Bench {
    pub folder: Folder,
    pub simulator: Simulator,
    pub device: Device,
    /// The options that reach the device.
    pub link: String,
    _server: Server,
}

impl Bench {
    /// The heater, on Modbus TCP.
    pub fn new() -> Self {
        Self::of(HEATER, "--tcp")
    }

    /// The device `actual`, which need not be what `heater.yaml` describes, behind `option`.
    pub fn of(actual: &str, option: &str) -> Self {
        let simulator = Simulator::new();
        let device = simulator.add(Model::from_yaml(actual).unwrap(), 1).unwrap();
        let server = match option {
            "--tcp" => simulator.serve_tcp("127.0.0.1:0"),
            "--rtu-over-tcp" => simulator.serve_rtu_over_tcp("127.0.0.1:0"),
            "--ascii --rtu-over-tcp" => simulator.serve_ascii_over_tcp("127.0.0.1:0"),
            "--ascii --serial" => simulator.serve_pty_ascii(),
            _ => simulator.serve_pty(),
        };
        let server = server.unwrap();
        Self {
            folder: folder(),
            simulator,
            device,
            link: format!("{option} {}", server.address()),
            _server: server,
        }
    }

    pub fn set(&self, values: &[(&str, &str)]) -> &Self {
        for &(name, value) in values {
            self.device.set(name, value).unwrap();
        }
        self
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.folder.run(&format!("{arguments} {}", self.link))
    }

    /// The PDUs that have reached the device since the last call.
    pub fn received(&self) -> Vec<String> {
        let requests = self.device.take_requests();
        requests.iter().map(|request| hex(request.pdu())).collect()
    }

    /// As [`Self::received`], for requests whose replies the binary did not wait for.
    pub fn received_at_least(&self, count: usize) -> Vec<String> {
        let deadline = Instant::now() + Duration::from_secs(30);
        while self.device.requests().len() < count && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(5));
        }
        self.received()
    }
}

/// A line of `--json`, without its time.
pub fn json(line: &str) -> serde_json::Value {
    let mut value: serde_json::Value = serde_json::from_str(line).unwrap();
    let time = value.as_object_mut().unwrap().remove("time").unwrap();
    assert!(time.as_f64().unwrap() > 1e9);
    value
}
