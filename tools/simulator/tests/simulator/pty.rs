use std::fs::File;
use std::io::Write;
use std::os::unix::fs::symlink;
use std::thread::sleep;
use std::time::Duration;

use modbind_runtime::{Bus, Raw};
use modbind_simulator::Server;
use rustix::fs::{Mode, OFlags};
use rustix::termios::{self, LocalModes, OptionalActions};
use serialport::{SerialPort, TTYPort};

use crate::sockets::garbage;
use crate::support::{LONG_WAIT, RTU_READ, RTU_REPLY, Rig, bytes, expect, model};

fn serve() -> (Rig, Server) {
    let rig = Rig::new();
    let server = rig.simulator.serve_pty().unwrap();
    (rig, server)
}

/// Opens it as a shell would, with no settings and no flush.
fn open(server: &Server) -> File {
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    rustix::fs::open(server.address(), flags, Mode::empty())
        .unwrap()
        .into()
}

#[track_caller]
fn wait_until(mut done: impl FnMut() -> bool) {
    let start = std::time::Instant::now();
    while !done() {
        assert!(start.elapsed() < LONG_WAIT);
        sleep(Duration::from_millis(2));
    }
}

#[test]
fn clients_come_and_go() {
    let (rig, server) = serve();
    for value in [215, 220, 225] {
        let link = model().link().with_timeout(LONG_WAIT);
        let bus = Bus::serial(server.address(), link).unwrap();
        Raw::new(&bus, 1, link).write_register(0, value).unwrap();
    }
    assert_eq!(rig.device.get("setpoint").unwrap(), 22.5);
}

#[test]
fn garbage_from_one_client_does_not_trouble_the_next() {
    let (_rig, server) = serve();
    open(&server).write_all(&garbage(20_000)).unwrap();
    let mut client = open(&server);
    client.write_all(&bytes(RTU_READ)).unwrap();
    expect(&mut client, RTU_REPLY);
}

#[cfg(target_os = "linux")]
#[test]
fn a_reply_that_its_client_left_unread_is_discarded() {
    let (_rig, server) = serve();
    let (mut leaving, next) = (open(&server), open(&server));
    let unread = || rustix::io::ioctl_fionread(&next).unwrap();
    leaving.write_all(&bytes(RTU_READ)).unwrap();
    wait_until(|| unread() == 7);
    drop(leaving);
    wait_until(|| unread() == 0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_request_whose_client_has_gone_is_carried_out_but_not_answered() {
    let (rig, server) = serve();
    let (release, released) = std::sync::mpsc::channel::<()>();
    rig.simulator
        .on_request(move |_| released.recv().unwrap_or_default());
    let broadcast = modbind_model::wire::rtu_frame(0, &bytes("06 0000 00D7"));
    let mut leaving = open(&server);
    // The server is held at the first request until the client has sent the rest and left.
    leaving.write_all(&broadcast).unwrap();
    wait_until(|| rig.device.requests().len() == 1);
    leaving
        .write_all(&[bytes(RTU_READ), broadcast].concat())
        .unwrap();
    drop((leaving, release));
    wait_until(|| rig.device.requests().len() == 3);

    let (mut next, write) = (open(&server), "01 05 00 08 FF 00 0D F8");
    next.write_all(&bytes(write)).unwrap();
    expect(&mut next, write);
}

#[test]
fn a_client_that_never_reads_does_not_stop_it() {
    let (rig, server) = serve();
    let mut client = open(&server);
    // 4,000 replies of 21 bytes are more than a pty holds.
    let read = modbind_model::wire::rtu_frame(1, &bytes("03 0040 0008"));
    client.write_all(&read.repeat(4000)).unwrap();
    client
        .write_all(&modbind_model::wire::rtu_frame(1, &bytes("06 0000 00D7")))
        .unwrap();
    wait_until(|| rig.device.get("setpoint").unwrap() == 21.5);
}

#[test]
fn a_terminal_left_echoing_does_not_repeat_a_write() {
    let (rig, server) = serve();
    let mut client = open(&server);
    let mut settings = termios::tcgetattr(&client).unwrap();
    settings.local_modes |= LocalModes::ECHO;
    termios::tcsetattr(&client, OptionalActions::Now, &settings).unwrap();
    let write = "01 05 00 08 FF 00 0D F8";
    for (request, reply) in [(write, write), (RTU_READ, RTU_REPLY)] {
        client.write_all(&bytes(request)).unwrap();
        expect(&mut client, reply);
    }
    assert_eq!(rig.device.requests().len(), 2);
}

/// Root may open a port that is exclusive, so this thread gives up that power.
#[cfg(target_os = "linux")]
#[test]
fn a_killed_clients_exclusive_mode_does_not_lock_others_out() {
    use rustix::thread::{CapabilitySet, capabilities, set_capabilities};

    let (_rig, server) = serve();
    let mut own = capabilities(None).unwrap();
    own.effective.remove(CapabilitySet::SYS_ADMIN);
    set_capabilities(None, own).unwrap();
    termios::ioctl_tiocexcl(open(&server)).unwrap();
    wait_until(|| {
        rustix::fs::open(
            server.address(),
            OFlags::RDWR | OFlags::NOCTTY,
            Mode::empty(),
        )
        .is_ok()
    });
}

#[test]
fn a_serial_port_is_opened_again_when_it_comes_back() {
    let (rig, folder) = (Rig::new(), tempfile::tempdir().unwrap());
    let path = folder.path().join("adapter");
    let plug_in = || {
        let (mut master, slave) = TTYPort::pair().unwrap();
        master.set_timeout(LONG_WAIT).unwrap();
        let _ = std::fs::remove_file(&path);
        symlink(slave.name().unwrap(), &path).unwrap();
        (master, slave)
    };
    let mut adapter = plug_in();
    let _server = rig
        .simulator
        .serve_serial(path.to_str().unwrap(), model().link().serial)
        .unwrap();
    adapter.0.write_all(&bytes(RTU_READ)).unwrap();
    expect(&mut adapter.0, RTU_REPLY);

    adapter = plug_in();
    wait_until(|| {
        adapter.0.write_all(&bytes(RTU_READ)).unwrap();
        rig.device.requests().len() > 1
    });
    expect(&mut adapter.0, RTU_REPLY);
}

#[test]
fn a_serial_port_that_cannot_be_had_is_an_error() {
    let (rig, server) = serve();
    let refusal = |path, line: &str| {
        rig.simulator
            .serve_serial(path, line.parse().unwrap())
            .unwrap_err()
            .to_string()
    };
    assert!(refusal("absent-port", "9600 8N1").contains("absent-port"));
    assert!(refusal(server.address(), "9600 9N1").contains("8 data bits"));
}
