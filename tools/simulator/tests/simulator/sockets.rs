use std::io::{Read, Write};
use std::net::{Shutdown, TcpStream};
use std::thread::sleep;
use std::time::Duration;

use modbind_model::wire::{hex, rtu_frame};
use modbind_simulator::{Fault, Server};

use crate::support::{LONG_WAIT, RTU_READ, RTU_REPLY, Rig, bytes, expect};

const TCP_READ: &str = "BEEF 0000 0006 01 03 0000 0001";
const TCP_REPLY: &str = "BEEF 0000 0005 01 03 02 00D2";

fn tcp() -> (Rig, Server) {
    let rig = Rig::new();
    let server = rig.simulator.serve_tcp("127.0.0.1:0").unwrap();
    (rig, server)
}

fn rtu() -> (Rig, Server) {
    let rig = Rig::new();
    let server = rig.simulator.serve_rtu_over_tcp("127.0.0.1:0").unwrap();
    (rig, server)
}

/// Connects, and sends `first`.
fn connect(server: &Server, first: &str) -> TcpStream {
    let mut stream = TcpStream::connect(server.address()).unwrap();
    stream.set_read_timeout(Some(LONG_WAIT)).unwrap();
    stream.set_nodelay(true).unwrap();
    stream.write_all(&bytes(first)).unwrap();
    stream
}

#[track_caller]
fn expect_closed(stream: &mut TcpStream) {
    let read = stream.read(&mut [0]).map_err(|error| error.kind());
    assert!(
        matches!(read, Ok(0) | Err(std::io::ErrorKind::ConnectionReset)),
        "{read:?}"
    );
}

/// The same bytes on every run, with no pattern that matters to Modbus.
pub fn garbage(len: u32) -> Vec<u8> {
    (1..=len)
        .map(|n| (n.wrapping_mul(n).wrapping_mul(2_654_435_761) >> 23) as u8)
        .collect()
}

#[test]
fn requests_may_be_split_or_joined() {
    for ((_rig, server), read, reply) in
        [(tcp(), TCP_READ, TCP_REPLY), (rtu(), RTU_READ, RTU_REPLY)]
    {
        let mut client = connect(&server, &format!("{read} {read}"));
        expect(&mut client, &format!("{reply} {reply}"));
        for byte in bytes(read) {
            client.write_all(&[byte]).unwrap();
            // Longer than the silence that ends a frame of unknown length.
            sleep(Duration::from_millis(40));
        }
        expect(&mut client, reply);
    }
}

#[test]
fn what_is_not_modbus_tcp_closes_only_its_own_connection() {
    let (_rig, server) = tcp();
    let mut good = connect(&server, "");
    for bad in [
        "47 45 54 20 2F 20",
        "0001 0000 FFFF",
        "0001 0000 0001",
        "0001 0000 0000",
    ] {
        expect_closed(&mut connect(&server, bad));
    }
    good.write_all(&bytes(TCP_READ)).unwrap();
    expect(&mut good, TCP_REPLY);
}

#[test]
fn rtu_finds_a_request_after_noise_and_ignores_a_bad_crc() {
    let (rig, server) = rtu();
    let mut client = connect(&server, "");
    let unfinished = "01 10 0000 0004 F0";
    for noise in [
        "00",
        "FF FF",
        "01 06 0000 00D7 0000",
        "01 83 02 C0 F1",
        unfinished,
        &hex(&garbage(20_000)),
    ] {
        client
            .write_all(&bytes(&format!("{noise} {RTU_READ}")))
            .unwrap();
        expect(&mut client, RTU_REPLY);
    }
    assert_eq!(rig.device.requests().len(), 6);
}

#[test]
fn rtu_does_not_take_the_data_of_a_write_for_a_request() {
    let (rig, server) = rtu();
    let write = rtu_frame(1, &bytes(&format!("10 0043 0004 08 {RTU_READ}")));
    expect(&mut connect(&server, &hex(&write)), "01 10 0043 0004");
    assert_eq!(rig.device.requests().len(), 1);
}

#[test]
fn rtu_frames_vendor_functions_and_unknown_ones() {
    let (_rig, server) = rtu();
    let mut client = connect(&server, "");
    for (request, reply) in [
        ("41", "41"),
        ("44 01", "44 04"),
        ("44 02 0001", "44 0000"),
        ("2B 0E 01 00", "AB 01"),
    ] {
        client.write_all(&rtu_frame(1, &bytes(request))).unwrap();
        expect(&mut client, &hex(&rtu_frame(1, &bytes(reply))));
    }
    client.write_all(&rtu_frame(1, &[0x11])).unwrap();
    client.shutdown(Shutdown::Write).unwrap();
    expect(&mut client, "01 91 01");
}

#[test]
fn a_stalled_or_delayed_client_holds_up_no_other() {
    let (rig, server) = tcp();
    let _half_sent = connect(&server, "0001 0000 0006 01");
    rig.simulator.inject(Fault::Delay(10 * LONG_WAIT));
    let _delayed = connect(&server, TCP_READ);
    while rig.device.requests().is_empty() {
        sleep(Duration::from_millis(1));
    }
    for _ in 0..200 {
        expect(&mut connect(&server, TCP_READ), TCP_REPLY);
    }
}

#[test]
fn past_the_limit_the_idlest_connection_makes_room() {
    let (_rig, server) = tcp();
    let served = |_| {
        let mut client = connect(&server, TCP_READ);
        expect(&mut client, TCP_REPLY);
        client
    };
    let mut clients: Vec<_> = (0..129).map(served).collect();
    expect_closed(&mut clients[0]);
    clients[1].write_all(&bytes(TCP_READ)).unwrap();
    expect(&mut clients[1], TCP_REPLY);
}

#[test]
fn dropping_the_server_closes_its_connections() {
    let (_rig, server) = tcp();
    let mut client = connect(&server, TCP_READ);
    expect(&mut client, TCP_REPLY);
    drop(server);
    expect_closed(&mut client);
}

#[test]
fn a_port_in_use_is_an_error() {
    let (rig, server) = tcp();
    let error = rig.simulator.serve_tcp(server.address()).unwrap_err();
    assert!(error.to_string().starts_with("cannot listen: "), "{error}");
}
