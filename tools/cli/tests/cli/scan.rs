//! `modbind scan`.

use modbind_simulator::{Fault, Model};

use crate::bench::{Bench, HEATER};
use crate::support::Folder;

fn add(bench: &Bench, unit: u8) -> modbind_simulator::Device {
    let model = Model::from_yaml(HEATER).unwrap();
    bench.simulator.add(model, unit).unwrap()
}

#[test]
fn a_gateway_s_units_are_listed_with_commands_that_reach_them() {
    let bench = Bench::new();
    let devices = [bench.device.clone(), add(&bench, 17), add(&bench, 200)];
    let outcome = bench.run("scan --timeout 20s").exits(0);
    let link = &bench.link;
    let entry = |unit| format!("unit {unit}\n  modbind read FILE {link} --unit-id {unit}\n");
    let outcome = outcome.prints_only(&[1, 17, 200].map(entry).concat());
    assert_eq!(outcome.stderr, "");
    for device in devices {
        let requests = device.requests();
        assert!(
            requests
                .iter()
                .all(|request| request.pdu() == [3, 0, 0, 0, 1])
        );
    }
    let last = outcome.stdout.lines().last().unwrap();
    let command = last.replace("  modbind read FILE", "read heater.yaml setpoint");
    bench
        .folder
        .run(&format!("{command} --timeout 20s"))
        .exits(0);
}

#[test]
fn the_units_and_the_address_can_be_chosen() {
    let bench = Bench::new();
    let other = add(&bench, 17);
    let outcome = bench.run("scan --units 10-20 --table input --address 0x10 --timeout 20s");
    assert!(
        !outcome
            .exits(0)
            .prints("unit 17\n")
            .stdout
            .contains("unit 1\n")
    );
    assert_eq!(other.requests()[0].pdu(), [4, 0, 0x10, 0, 1]);
    assert!(bench.received().is_empty());
    bench
        .run("scan --units 9-3")
        .exits(2)
        .says("lower unit id first");
    bench
        .run("scan --unit-id 5 --timeout 20s")
        .exits(3)
        .says("no device answered");
}

#[test]
fn a_tcp_device_that_wants_unit_255_is_found() {
    let bench = Bench::new();
    bench
        .device
        .set_raw(modbind_runtime::Table::Holding, 0x24, 255);
    bench
        .run("scan --timeout 20s")
        .exits(0)
        .prints("--unit-id 255\n");
}

#[test]
fn garbage_is_reported_and_is_no_device() {
    let bench = Bench::of(HEATER, "--rtu-over-tcp");
    bench.simulator.inject_every(1, Fault::Corrupt);
    let outcome = bench
        .run("scan --unit-id 1 --timeout 2s")
        .exits(3)
        .prints_only("");
    outcome
        .says("warning: unit 1: a reply with a bad CRC")
        .says("two may share a unit id");
}

#[test]
fn nothing_is_broadcast_and_a_dry_run_sends_nothing() {
    let folder = Folder::new();
    folder
        .run("scan --serial none --units 0-5")
        .exits(2)
        .says("broadcast");
    let outcome = folder.run("scan --dry-run --units 1-2").exits(0);
    outcome.prints_only("01 03 00 00 00 01 84 0A\n02 03 00 00 00 01 84 39\n");
}

#[test]
fn a_port_that_is_not_there_ends_the_scan() {
    Folder::new()
        .run("scan --serial no-such-port")
        .exits(3)
        .says("no-such-port");
}

#[test]
fn with_no_port_it_says_how_to_go_on() {
    Folder::new().run("scan").exits(0).says("--serial ");
}

#[cfg(unix)]
#[test]
fn an_ascii_device_is_found_and_read() {
    let folder = crate::bench::folder();
    let mut simulator = folder.start("simulate heater.yaml@9 --pty --ascii");
    let path = simulator.listening_on();
    let link = format!("--serial {path} --line \"9600 7E1\" --ascii --unit-id 9");
    let scan = folder.run(&format!(
        "scan --serial {path} --ascii --unit-id 9 --timeout 20s"
    ));
    scan.exits(0).prints(&format!("FILE {link}\n"));
    let read = folder.run(&format!(
        "read heater.yaml setpoint {link} --timeout 20s --frames"
    ));
    read.exits(0).says("> :090300200001D3\n");
}

#[cfg(target_os = "linux")]
mod on_a_pty {
    use std::fs::File;
    use std::io::{Read, Write};

    use modbind_model::wire::parse_hex;
    use rustix::pty::{self, OpenptFlags};

    use crate::support::Folder;

    /// A pty has no baud rate, so this device looks at the one that the client has set.
    fn device(baud: u32, request: &str, reply: &str) -> (String, File) {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC);
        let master = master.unwrap();
        pty::unlockpt(&master).unwrap();
        let path = pty::ptsname(&master, Vec::new()).unwrap();
        let path = path.into_string().unwrap();
        // Kept open, so that the master sees no hang-up between settings.
        let flags =
            rustix::fs::OFlags::RDWR | rustix::fs::OFlags::NOCTTY | rustix::fs::OFlags::CLOEXEC;
        let slave = rustix::fs::open(&path, flags, rustix::fs::Mode::empty()).unwrap();
        let [request, reply] = [request, reply].map(|hex| parse_hex(hex).unwrap());
        let mut master = File::from(master);
        std::thread::spawn(move || {
            let mut received = [0; 8];
            while master.read_exact(&mut received).is_ok() {
                let speed = rustix::termios::tcgetattr(&master).unwrap().output_speed();
                if speed == baud && received == request[..] {
                    master.write_all(&reply).unwrap();
                }
            }
        });
        (path, slave.into())
    }

    #[test]
    fn the_baud_rate_is_found_even_if_the_device_refuses_the_read() {
        let (path, _open) = device(19200, "11 03 0000 0001 869A", "11 83 02 C134");
        let outcome = Folder::new().run(&format!("scan --serial {path} --unit-id 17 --timeout 2s"));
        outcome.exits(0).prints_only(&format!(
            "unit 17 at 19200 8N1\n  modbind read FILE --serial {path} --line \"19200 8N1\" --unit-id 17\n"
        ));
    }

    #[test]
    fn the_unit_id_is_found_at_a_known_setting() {
        let (path, _open) = device(4800, "11 03 0000 0001 869A", "11 83 02 C134");
        let scan =
            |line| format!("scan --serial {path} --units 16-17 --line '{line}' --timeout 1s");
        Folder::new()
            .run(&scan("4800 8E1"))
            .exits(0)
            .prints("unit 17 at 4800 8E1");
        Folder::new()
            .run(&scan("9600 8E1"))
            .exits(3)
            .says("swap the wires");
    }
}
