use std::io::{Read, Write};
use std::net::TcpStream;

use modbind_simulator::Fault;

use crate::support::{LONG_WAIT, Rig};

const READ: &str = ":010300000001FB\r\n";
const REPLY: &str = ":010302002AD0\r\n";

#[test]
fn frames_are_found_in_pieces_and_after_noise_and_a_bad_lrc_is_ignored() {
    let rig = Rig::new();
    rig.device.set("setpoint", 4.2).unwrap();
    let server = rig.simulator.serve_ascii_over_tcp("127.0.0.1:0").unwrap();
    let mut stream = TcpStream::connect(server.address()).unwrap();
    stream.set_read_timeout(Some(LONG_WAIT)).unwrap();
    let mut ask = |pieces: &[&str]| {
        for piece in pieces {
            stream.write_all(piece.as_bytes()).unwrap();
        }
        let mut reply = [0; REPLY.len()];
        stream.read_exact(&mut reply).unwrap();
        String::from_utf8(reply.to_vec()).unwrap()
    };
    assert_eq!(ask(&[":0103000", "00001fb\r", "\n"]), REPLY);
    let noise = "0".repeat(2000);
    let damaged = [
        ":0106000000D700\r\n",
        ":\r\n",
        ":01",
        &noise,
        "\r\n:0103",
        READ,
    ];
    assert_eq!(ask(&damaged), REPLY);
    rig.simulator.inject(Fault::Corrupt);
    assert_eq!(ask(&[READ]), ":010302002AD1\r\n");
    // A broadcast is carried out and not answered.
    assert_eq!(ask(&[":0006000000D723\r\n", READ]), ":01030200D723\r\n");
    let requests = rig.device.requests();
    assert_eq!(requests.len(), 5);
    assert_eq!(requests[1].to_string(), ":010300000001FB -> :010302002AD0");
    assert_eq!(requests[1].pdu(), [3, 0, 0, 0, 1]);
}
