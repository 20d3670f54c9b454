//! `modbind simulate`.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::time::Duration;

use modbind_model::wire::{hex, parse_hex, tcp_frame};

use crate::support::{Folder, Running, repository};

const OVEN: &str = "\
format: 1
name: oven
holding:
  setpoint: { address: 0, type: i16, scale: 0.1, access: rw, min: 5, max: 35, default: 21 }
  power: { address: 1, type: i16, scale_register: exponent }
  exponent: { address: 2, type: i16 }
";

const METER: &str = "\
format: 1
name: meter
link: { unit_id: 2 }
protocol: { base: 100 }
variants:
  small: { holding: { size: { default: 1 } } }
  large: { holding: { size: { default: 2 } } }
holding:
  size: { address: 0, type: u16 }
";

const TCP: &str = "--tcp 127.0.0.1:0";
const READ_SETPOINT: &str = "03 0000 0001";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("oven.yaml", OVEN).write("meter.yaml", METER);
    folder
}

struct Client(TcpStream);

fn start(arguments: &str) -> (Running, Client) {
    let folder = folder();
    let mut running = folder.start(&format!("simulate {arguments}"));
    let stream = TcpStream::connect(running.listening_on()).unwrap();
    stream
        .set_read_timeout(Some(Duration::from_secs(60)))
        .unwrap();
    (running, Client(stream))
}

impl Client {
    fn send(&mut self, unit: u8, pdu: &str) {
        self.0
            .write_all(&tcp_frame(1, unit, &parse_hex(pdu).unwrap()))
            .unwrap();
    }

    fn receive(&mut self, len: usize) -> Vec<u8> {
        let mut bytes = vec![0; len];
        self.0.read_exact(&mut bytes).unwrap();
        bytes
    }

    fn reply(&mut self) -> String {
        let len = self.receive(7)[5];
        hex(&self.receive(usize::from(len) - 1))
    }

    fn ask(&mut self, unit: u8, pdu: &str) -> String {
        self.send(unit, pdu);
        self.reply()
    }
}

#[test]
fn it_serves_modbus_tcp_and_shows_the_frames() {
    let (mut running, mut client) = start(&format!("oven.yaml {TCP} --frames"));
    assert_eq!(running.line(), "unit 1: oven");
    assert_eq!(client.ask(1, "06 0000 0190"), "86 03");
    assert_eq!(client.ask(1, READ_SETPOINT), "03 02 00 D2");
    assert_eq!(
        running.line(),
        "00 01 00 00 00 06 01 06 00 00 01 90 -> 00 01 00 00 00 03 01 86 03 \
         (setpoint: 40.0 is out of range: 5.0 to 35.0)"
    );
}

#[test]
fn it_serves_rtu_over_tcp() {
    let (_running, mut client) =
        start("oven.yaml --rtu-over-tcp 127.0.0.1:0 --set setpoint=4.2 --unchecked");
    client
        .0
        .write_all(&parse_hex("01 03 00 00 00 01 84 0A").unwrap())
        .unwrap();
    assert_eq!(hex(&client.receive(7)), "01 03 02 00 2A 39 9B");
}

#[cfg(unix)]
#[test]
fn it_serves_a_pty_to_one_client_after_another() {
    let folder = folder();
    let mut running = folder.start("simulate oven.yaml --pty");
    let link = format!("--serial {} --timeout 60s", running.listening_on());
    folder
        .run(&format!("write oven.yaml setpoint=30.5 {link}"))
        .exits(0);
    folder
        .run(&format!("read oven.yaml setpoint {link}"))
        .exits(0)
        .prints("30.5");
}

#[cfg(unix)]
#[test]
fn it_serves_a_serial_port() {
    use serialport::SerialPort;

    let (mut line, port) = serialport::TTYPort::pair().unwrap();
    line.set_timeout(Duration::from_secs(60)).unwrap();
    let (folder, path) = (folder(), port.name().unwrap());
    let mut running = folder.start(&format!(
        "simulate oven.yaml --serial {path} --line '38400 8N2' --set setpoint=4.2 --unchecked"
    ));
    assert_eq!(running.listening_on(), path);
    assert_eq!(port.baud_rate().unwrap(), 38400);
    line.write_all(&parse_hex("01 03 00 00 00 01 84 0A").unwrap())
        .unwrap();
    let mut reply = [0; 7];
    line.read_exact(&mut reply).unwrap();
    assert_eq!(hex(&reply), "01 03 02 00 2A 39 9B");
}

#[test]
fn given_unit_ids_come_first_then_the_descriptions_then_free_ones() {
    let (mut running, mut client) =
        start(&format!("oven.yaml oven.yaml meter.yaml oven.yaml@1 {TCP}"));
    let units = [(); 4].map(|()| running.line());
    assert_eq!(
        units,
        [
            "unit 3: oven",
            "unit 4: oven",
            "unit 2: meter",
            "unit 1: oven"
        ]
    );
    assert_eq!(client.ask(2, "03 0064 0001"), "03 02 00 01");
    assert_eq!(client.ask(5, READ_SETPOINT), "83 0B");

    let (mut running, _) = start(&format!("oven.yaml --unit-id 0x11 {TCP}"));
    assert_eq!(running.line(), "unit 17: oven");
}

#[test]
fn a_variant_and_a_base_apply_where_they_can() {
    let (_running, mut client) = start(&format!(
        "oven.yaml meter.yaml --variant large --base 0x200 {TCP}"
    ));
    assert_eq!(client.ask(2, "03 0200 0001"), "03 02 00 02");
    assert_eq!(client.ask(1, READ_SETPOINT), "03 02 00 D2");
}

#[test]
fn set_reaches_every_device_with_the_point_or_the_one_named() {
    let settings = "--set setpoint=10 --set 5.setpoint=99 --set meter.size=7 --set power=1.5 --set exponent=-1";
    let (running, mut client) = start(&format!(
        "oven.yaml meter.yaml oven.yaml@5 --unchecked {settings} {TCP}"
    ));
    assert_eq!(client.ask(1, "03 0000 0003"), "03 06 00 64 00 0F FF FF");
    assert_eq!(client.ask(5, READ_SETPOINT), "03 02 03 DE");
    assert_eq!(client.ask(2, "03 0064 0001"), "03 02 00 07");
    assert_eq!(
        running.stderr(),
        "warning: setpoint: 99.0 is out of range: 5.0 to 35.0\n"
    );
}

#[test]
fn faults_strike_once_or_again_and_again() {
    let faults = "--fault drop-reply,once --fault exception=0x06,every=3 --fault delay=1ms";
    let (_running, mut client) = start(&format!("oven.yaml {faults} {TCP}"));
    client.send(1, "06 0000 0064");
    let replies = [(); 5].map(|()| client.ask(1, READ_SETPOINT));
    assert_eq!(
        replies,
        [
            "03 02 00 64",
            "83 06",
            "03 02 00 64",
            "03 02 00 64",
            "83 06"
        ]
    );
}

#[test]
fn a_bad_description_or_value_is_exit_1() {
    let folder = folder();
    folder.write("bad.yaml", OVEN.replace("i16", "i17"));
    for (arguments, message) in [
        ("bad.yaml", "bad.yaml:4:"),
        ("absent.yaml@3", "absent.yaml"),
        (
            "meter.yaml oven.yaml --set setpont=1",
            "did you mean `setpoint`?",
        ),
        (
            "oven.yaml --set setpoint=warm",
            "setpoint: expected a number, found `warm`",
        ),
        (
            "oven.yaml --set setpoint=20.05",
            "the nearest are 20.0 and 20.1",
        ),
        (
            "oven.yaml --set setpoint=99",
            "5.0 to 35.0; add --unchecked",
        ),
        ("oven.yaml --set 9.setpoint=20", "--set 9.setpoint"),
        ("meter.yaml --variant huge", "only small, large"),
        ("oven.yaml --base 5", "base"),
    ] {
        folder
            .run(&format!("simulate {arguments} {TCP}"))
            .exits(1)
            .says(message)
            .prints_only("");
    }
}

#[test]
fn wrong_usage_is_exit_2() {
    let folder = folder();
    for (arguments, message) in [
        ("oven.yaml", "--pty"),
        ("--pty", "FILE"),
        ("oven.yaml --pty --tcp 127.0.0.1:0", "cannot be used with"),
        ("oven.yaml --tcp 5020", "a host and a port"),
        (
            "oven.yaml --tcp 127.0.0.1:0 --line '9600 8N1'",
            "cannot be used with",
        ),
        ("oven.yaml@256 --pty", "0 to 255"),
        ("oven.yaml@0 --pty", "broadcast"),
        (
            "oven.yaml@3 meter.yaml@3 --pty",
            "unit id 3 is taken by oven",
        ),
        ("oven.yaml meter.yaml --unit-id 3 --pty", "FILE@ID"),
        ("oven.yaml --pty --set setpoint", "NAME=VALUE"),
        ("oven.yaml --pty --fault drop", "drop-reply"),
        ("oven.yaml --pty --fault echo,every=0", "1 or more"),
        ("oven.yaml --pty --fault exception=0", "1 to 255"),
    ] {
        folder
            .run(&format!("simulate {arguments}"))
            .exits(2)
            .says(message);
    }
}

#[test]
fn a_port_that_cannot_be_had_is_exit_3() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let (folder, address) = (folder(), taken.local_addr().unwrap().to_string());
    folder
        .run(&format!("simulate oven.yaml --tcp {address}"))
        .exits(3)
        .says(&address)
        .prints_only("");
    folder
        .run("simulate oven.yaml --serial absent-port")
        .exits(3)
        .says("absent-port");
}

#[cfg(unix)]
#[test]
fn it_outlives_its_stdout_and_ends_cleanly_on_ctrl_c() {
    let (mut running, mut client) = start(&format!("oven.yaml {TCP} --frames"));
    running.close_stdout();
    for _ in 0..20 {
        assert_eq!(client.ask(1, READ_SETPOINT), "03 02 00 D2");
    }
    running.interrupt();
    assert_eq!(running.finish().exits(0).stderr, "");
}

#[cfg(unix)]
#[test]
fn a_stdout_that_nobody_reads_stops_neither_clients_nor_sigterm() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let folder = folder();
    let mut command = folder.command(&format!("simulate oven.yaml {TCP} --frames"));
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let first = lines.next().unwrap().unwrap();
    let mut client = Client(TcpStream::connect(first.rsplit(' ').next().unwrap()).unwrap());
    // More lines than the pipe and the backlog hold together.
    for _ in 0..60 {
        (0..100).for_each(|_| client.send(1, READ_SETPOINT));
        client.receive(100 * 11);
    }
    let kill = format!("kill -TERM {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[cfg(unix)]
#[test]
fn the_manuals_commands_start_and_its_options_exist() {
    let manual = std::fs::read_to_string(repository("docs/simulator.md")).unwrap();
    let folder = Folder::new();
    std::os::unix::fs::symlink(repository("devices"), folder.path("devices")).unwrap();
    let commands: Vec<_> = manual
        .lines()
        .filter_map(|line| line.strip_prefix("modbind "))
        .collect();
    assert_eq!(commands.len(), 3);
    for command in commands {
        let mut running = folder.start(command);
        running.listening_on();
        assert!(running.line().starts_with("unit "));
    }
    let help = folder.run("simulate --help").exits(0).stdout;
    for option in manual.split('`').filter(|code| code.starts_with("--")) {
        assert!(help.contains(option.split(' ').next().unwrap()), "{option}");
    }
}
