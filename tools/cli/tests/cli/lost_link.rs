//! Links that are not there, or go away.

use std::io::{Read, Write};
use std::net::TcpListener;
use std::thread;

use serde_json::json;

#[cfg(unix)]
use crate::bench::{Bench, HEATER};
use crate::bench::{folder, json};

/// Answers three reads of `mode`, and hangs up on whatever comes between the first two.
fn device_that_hangs_up() -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    thread::spawn(move || {
        // A read that finds its connection closed is sent once more, on a new one.
        let connections = [&[Some(1), None][..], &[None], &[Some(2), Some(0)]];
        for modes in connections {
            let (mut stream, _) = listener.accept().unwrap();
            for mode in modes {
                let mut request = [0; 12];
                stream.read_exact(&mut request).unwrap();
                if let Some(mode) = *mode {
                    let reply = [request[0], request[1], 0, 0, 0, 5, 1, 3, 2, 0, mode];
                    stream.write_all(&reply).unwrap();
                }
            }
        }
    });
    address
}

#[test]
fn every_poll_has_its_output_before_during_and_after_a_loss() {
    let poll = |options: &str| {
        let address = device_that_hangs_up();
        let command = format!("read heater.yaml mode --every 10ms --count 4 --tcp {address}");
        let cause = format!("`{address}`: the other end closed the connection");
        let outcome = folder().run(&format!("{command} {options}")).exits(3);
        assert_eq!(outcome.stderr, format!("error: mode: {cause}\n"));
        (outcome, cause)
    };
    let (table, _) = poll("");
    table.prints_only("mode  heat\n\nmode  failed\n\nmode  eco\n\nmode  off\n");

    let (outcome, cause) = poll("--json");
    let value = |mode: &str| json!({ "values": { "mode": mode }, "errors": {} });
    let lost = json!({ "values": {}, "errors": { "mode": cause } });
    let lines: Vec<_> = outcome.stdout.lines().map(json).collect();
    assert_eq!(lines, [value("heat"), lost, value("eco"), value("off")]);
}

#[test]
fn a_closed_pipe_ends_polling_while_the_link_is_down() {
    let folder = folder();
    let mut polling = folder.start("read heater.yaml mode --every 10ms --serial no-such-port");
    assert_eq!(polling.line(), "mode  failed");
    polling.close_stdout();
    polling.finish().exits(0);
}

#[cfg(target_os = "linux")]
#[test]
fn the_timeout_limits_the_first_connect() {
    // Linux ignores a connect while the listener's queue is full.
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    rustix::net::listen(&listener, 0).unwrap();
    let address = listener.local_addr().unwrap();
    let _queued = std::net::TcpStream::connect(address).unwrap();
    for (options, waited) in [
        ("--timeout 10ms --tcp", "500ms"),
        ("--timeout 300ms --retries 1 --rtu-over-tcp", "600ms"),
    ] {
        let outcome = folder().run(&format!("read heater.yaml mode {options} {address}"));
        outcome.exits(3).says(&format!(
            "cannot connect to `{address}`: timed out after {waited}"
        ));
    }
}

#[cfg(unix)]
#[test]
fn polling_survives_a_port_that_comes_and_goes() {
    let folder = folder();
    // A request that the loss cuts off holds the next one back for a timeout.
    let options = "--json --every 20ms --timeout 500ms --serial port";
    let mut polling = folder.start(&format!("read heater.yaml mode {options}"));
    let mut await_part = |part: &str| {
        let mut lines = std::iter::repeat_with(|| polling.line()).take(3000);
        assert!(lines.any(|line| line.contains(part)), "never saw {part}");
    };
    for mode in ["heat", "eco"] {
        await_part(r#""values":{},"errors":{"mode""#);
        let bench = Bench::of(HEATER, "--serial");
        bench.set(&[("mode", mode)]);
        let pty = bench.link.strip_prefix("--serial ").unwrap();
        std::os::unix::fs::symlink(pty, folder.path("port")).unwrap();
        await_part(&format!(r#""values":{{"mode":"{mode}"}}"#));
        std::fs::remove_file(folder.path("port")).unwrap();
        drop(bench);
        await_part(r#""errors":{"mode":"`port`: the port is gone"}"#);
    }
}
