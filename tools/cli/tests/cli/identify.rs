//! `modbind identify`, and the pages about finding and describing odd devices.

use std::io::{Read, Write};
use std::net::TcpListener;

use modbind_model::wire::{parse_hex, tcp_frame};
use modbind_simulator::Fault;
use serde_json::json;

use crate::bench::Bench;
use crate::manual::check_page;
use crate::support::Folder;

fn device(rest: &str, option: &str) -> Bench {
    let points = "holding: { a: { address: 0, type: u16 } }";
    Bench::of(&format!("format: 1\nname: pump\n{points}\n{rest}"), option)
}

fn parsed(line: &str) -> serde_json::Value {
    serde_json::from_str(line).unwrap()
}

#[test]
fn all_objects_are_shown_however_many_replies_they_take() {
    let (vendor, title) = ("v".repeat(200), "t".repeat(200));
    for option in ["--tcp", "--rtu-over-tcp"] {
        let bench = device(
            &format!("vendor: {vendor}\ntitle: {title}\nmanual: M1"),
            option,
        );
        let outcome = bench.run("identify --json --timeout 20s").exits(0);
        let values = json!({
            "vendor_name": vendor,
            "product_code": "pump",
            "revision": "simulated",
            "product_name": title,
            "object_0x80": "M1",
        });
        assert_eq!(
            parsed(&outcome.stdout),
            json!({ "function": 43, "values": values })
        );
        assert_eq!(bench.received(), ["2B 0E 03 00", "2B 0E 03 04"]);
    }
}

#[test]
fn a_level_that_is_refused_gives_way_to_a_lower_one() {
    let bench = device("title: Pump", "--tcp");
    bench.simulator.inject(Fault::Exception(0x03));
    bench.simulator.inject(Fault::Exception(0x02));
    let outcome = bench.run("identify --timeout 20s").exits(0);
    outcome.prints_only("vendor_name   modbind\nproduct_code  pump\nrevision      simulated\n");
    assert_eq!(
        bench.received(),
        ["2B 0E 03 00", "2B 0E 02 00", "2B 0E 01 00"]
    );
}

#[test]
fn the_server_id_is_asked_for_after_a_refusal_or_silence() {
    let bench = device("protocol: { functions: [3, 0x11] }", "--tcp");
    let shown = "server_id  01 FF 70 75 6D 70 FF\ntext       pump\n";
    bench
        .run("identify --timeout 20s")
        .exits(0)
        .prints_only(shown);
    bench.simulator.inject(Fault::DropRequest);
    let outcome = bench.run("identify --json --timeout 2s").exits(0);
    assert_eq!(parsed(&outcome.stdout)["function"], 17);
}

#[test]
fn a_device_with_neither_function_is_told_from_one_that_is_absent() {
    let bench = device("protocol: { functions: [3] }", "--tcp");
    let outcome = bench.run("identify --timeout 20s").exits(3).prints_only("");
    outcome
        .says("function 11: exception 01")
        .says("the device is there");
    bench
        .run("identify --unit-id 9 --timeout 20s")
        .exits(3)
        .says("modbind scan");
}

#[test]
fn a_device_s_text_cannot_steer_the_terminal() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten().take(2) {
            let mut request = [0; 11];
            stream.read_exact(&mut request).unwrap();
            // An escape code, and a character that reverses the text.
            let pdu = parse_hex("2B 0E 03 01 00 00 02 00 03 1B5B48 01 05 61E280AE62").unwrap();
            let transaction = u16::from_be_bytes([request[0], request[1]]);
            stream.write_all(&tcp_frame(transaction, 1, &pdu)).unwrap();
        }
    });
    let run =
        |options| Folder::new().run(&format!("identify --tcp {address} --timeout 20s {options}"));
    run("")
        .exits(0)
        .prints_only("vendor_name   1B 5B 48\nproduct_code  a\\u{202e}b\n");
    run("--json").exits(0).prints(r"a\u202eb");
}

#[test]
fn a_dry_run_shows_the_first_request() {
    let run = |options| {
        Folder::new()
            .run(&format!("identify --dry-run {options}"))
            .exits(0)
    };
    run("").prints_only("01 2B 0E 03 00 71 17\n");
    run("--ascii --unit-id 2").prints_only(":022B0E0300C2\n");
}

#[test]
fn the_page_on_diagnosing_shows_what_happens() {
    check_page("docs/diagnosing.md");
}

#[test]
fn the_recipes_for_rare_devices_work() {
    check_page("docs/rare-devices.md");
}
