//! The main cases over a pseudo-terminal, which has no parity and no pace.

use std::io::{Read, Write};
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use modbind_runtime::{
    AsyncBus, Bus, Endpoint, ErrorKind, LinkSettings, Outcome, Parity, SerialSettings, StopBits,
};
use serialport::{SerialPort, TTYPort};

use crate::real_socket::{hasty, patient, runtime};
use crate::rig::*;
use crate::world::{Reply, ms};

/// The device's end of a pty.
struct Pty {
    master: TTYPort,
    /// Kept open, since the master sees a hang-up while no slave is.
    slave: TTYPort,
}

impl Pty {
    fn new() -> Self {
        let (mut master, slave) = TTYPort::pair().unwrap();
        master.set_timeout(ms(60_000)).unwrap();
        Self { master, slave }
    }

    fn path(&self) -> String {
        self.slave.name().unwrap()
    }

    fn request(&mut self) -> Vec<u8> {
        let mut request = vec![0; 8];
        self.master.read_exact(&mut request).unwrap();
        request
    }

    /// Sends bytes that nobody is waiting for, and waits until they can be read.
    fn blurt(&mut self, bytes: &[u8]) {
        self.master.write_all(bytes).unwrap();
        while (self.slave.bytes_to_read().unwrap() as usize) < bytes.len() {
            thread::yield_now();
        }
    }

    /// Answers the request that `call` makes with these pieces, 16 ms apart.
    fn answer(&mut self, pieces: &[&str], call: impl FnOnce() -> Reply) -> Reply {
        thread::scope(|scope| {
            scope.spawn(|| {
                self.request();
                for piece in pieces {
                    thread::sleep(ms(16));
                    self.master.write_all(&hex(piece)).unwrap();
                }
            });
            call()
        })
    }
}

fn link(serial: &str) -> LinkSettings {
    LinkSettings::DEFAULT.with_serial(line(serial))
}

fn open(blocking: bool, path: &Path, link: LinkSettings) -> Client {
    if blocking {
        let bus = Bus::serial(path, link).unwrap();
        return Box::new(move |target, request| call(&bus, target, request));
    }
    let (bus, runtime) = (AsyncBus::serial(path, link).unwrap(), runtime());
    Box::new(move |target, request| runtime.block_on(call_async(&bus, target, request)))
}

fn on_ptys(serial: &str, test: impl Fn(&mut Pty, Client)) {
    for blocking in [true, false] {
        let mut pty = Pty::new();
        let client = open(blocking, pty.path().as_ref(), link(serial));
        test(&mut pty, client);
    }
}

#[test]
fn a_reply_is_found_in_pieces_among_noise_an_echo_and_another_units_frame() {
    on_ptys("9600 8E1", |pty, client| {
        let pieces = [
            "00",
            Q,
            "02 03 02 00 07 BD 86",
            "01 03",
            "02 00 2A",
            "39 9B FF",
        ];
        assert_eq!(
            pty.answer(&pieces, || client(&patient(), read(0, 1))),
            data("00 2A")
        );
        let refused = pty.answer(&["01 83 02 C0 F1"], || client(&patient(), read(0, 1)));
        assert_eq!(refused.unwrap_err().outcome, Outcome::Refused);
    });
}

#[test]
fn a_late_reply_is_not_given_to_the_next_call() {
    on_ptys("9600 8N1", |pty, client| {
        assert_eq!(
            client(&hasty(), read(0, 1)).unwrap_err().kind,
            ErrorKind::Timeout
        );
        assert_eq!(pty.request(), hex(Q));
        pty.blurt(&hex(A));
        assert_eq!(
            pty.answer(&["01 03 02 00 07 F9 86"], || client(&patient(), read(1, 1))),
            data("00 07")
        );
    });
}

#[test]
fn a_dropped_calls_reply_is_not_given_to_the_next_call() {
    let (mut pty, target) = (Pty::new(), patient());
    let bus = AsyncBus::serial(pty.path(), link("9600 8N1")).unwrap();
    let (asked, was_asked) = tokio::sync::oneshot::channel();
    let (dropped, was_dropped) = std::sync::mpsc::channel();
    let device = thread::spawn(move || {
        asked.send(pty.request()).unwrap();
        was_dropped.recv().unwrap();
        pty.master.write_all(&hex(A)).unwrap();
        pty.request();
        pty.master.write_all(&framed("01 03 02 00 07")).unwrap();
        pty
    });
    runtime().block_on(async {
        tokio::select! {
            reply = call_async(&bus, &target, read(0, 1)) => panic!("{reply:?}"),
            request = was_asked => assert_eq!(request.unwrap(), hex(Q)),
        }
        dropped.send(()).unwrap();
        assert_eq!(call_async(&bus, &target, read(1, 1)).await, data("00 07"));
    });
    device.join().unwrap();
}

#[test]
fn the_gap_is_never_below_the_standards() {
    on_ptys("9600 8N1", |pty, client| {
        thread::scope(|scope| {
            let device = scope.spawn(|| {
                pty.request();
                let gaps = [(); 10].map(|()| {
                    let before_reply = Instant::now();
                    pty.master.write_all(&hex(A)).unwrap();
                    pty.request();
                    before_reply.elapsed()
                });
                pty.master.write_all(&hex(A)).unwrap();
                gaps
            });
            for _ in 0..=10 {
                assert_eq!(client(&patient(), read(0, 1)), data("00 2A"));
            }
            let gaps = device.join().unwrap();
            assert!(
                gaps.iter().all(|&gap| gap >= Duration::from_micros(4011)),
                "{gaps:?}"
            );
        });
    });
}

#[test]
fn unusual_baud_rates_are_set_as_they_are() {
    for baud in [14400, 43000, 56000] {
        on_ptys(&format!("{baud} 8O2"), |pty, client| {
            assert_eq!(
                pty.answer(&[A], || client(&patient(), read(0, 1))),
                data("00 2A")
            );
            // A pty on macOS has no baud rate.
            if cfg!(target_os = "linux") {
                assert_eq!(pty.slave.baud_rate().unwrap(), baud);
            }
        });
    }
}

#[test]
fn settings_that_the_port_cannot_do_are_refused() {
    let pty = Pty::new();
    for (serial, reason) in [
        (line("9600 9N1"), "Modbus RTU needs 8 data bits"),
        (line("9600 7E1"), "Modbus RTU needs 8 data bits"),
        (line("9600 8N1.5"), "the port cannot do 1.5 stop bits"),
        (
            SerialSettings::new(0, 8, Parity::None, StopBits::One),
            "a baud rate cannot be 0",
        ),
    ] {
        let link = LinkSettings::DEFAULT.with_serial(serial);
        let expected = format!("cannot open `{}` at {serial}: {reason}", pty.path());
        assert_eq!(
            Bus::serial(pty.path(), link).unwrap_err().to_string(),
            expected
        );
        assert_eq!(
            AsyncBus::serial(pty.path(), link).unwrap_err().to_string(),
            expected
        );
    }
}

#[test]
fn an_adapter_that_returns_is_opened_again() {
    for blocking in [true, false] {
        let folder = tempfile::tempdir().unwrap();
        let (path, first) = (folder.path().join("adapter"), Pty::new());
        std::os::unix::fs::symlink(first.path(), &path).unwrap();
        let client = open(blocking, &path, link("9600 8E1"));
        std::fs::remove_file(&path).unwrap();
        drop(first);
        assert_eq!(
            client(&patient(), write(0, 1)).unwrap_err().outcome,
            Outcome::NotSent
        );

        let mut second = Pty::new();
        std::os::unix::fs::symlink(second.path(), &path).unwrap();
        assert_eq!(
            second.answer(&[A], || client(&patient(), read(0, 1))),
            data("00 2A")
        );
    }
}

#[test]
fn ascii_works_with_seven_data_bits() {
    for blocking in [true, false] {
        let mut pty = Pty::new();
        let endpoint = Endpoint::serial_ascii(pty.path(), line("9600 7E1"));
        let runtime = runtime();
        let client: Client = if blocking {
            let bus = Bus::open(endpoint).unwrap();
            Box::new(move |target, request| call(&bus, target, request))
        } else {
            let bus = runtime.block_on(AsyncBus::open(endpoint)).unwrap();
            Box::new(move |target, request| runtime.block_on(call_async(&bus, target, request)))
        };
        thread::scope(|scope| {
            scope.spawn(|| {
                let mut request = [0; 17];
                pty.master.read_exact(&mut request).unwrap();
                assert_eq!(&request, b":010300000001FB\r\n");
                pty.master.write_all(b":010302002AD0\r\n").unwrap();
            });
            assert_eq!(client(&patient(), read(0, 1)), data("00 2A"));
        });
    }
}

#[cfg(target_os = "linux")]
#[test]
fn control_lines_that_the_port_does_not_have_are_refused() {
    use modbind_runtime::Direction;
    let pty = Pty::new();
    let port = || Endpoint::serial(pty.path(), line("9600 8E1"));
    for (endpoint, what) in [
        (port().with_dtr(false), "DTR"),
        (port().with_direction(Direction::Rts), "RTS"),
        (port().with_direction(Direction::InvertedRts), "RTS"),
        (port().with_direction(Direction::Rs485), "RS-485 mode"),
        (
            port().with_direction(Direction::InvertedRs485),
            "RS-485 mode",
        ),
    ] {
        let expected = format!(
            "cannot open `{}` at 9600 8E1: the port cannot do {what}",
            pty.path()
        );
        assert_eq!(
            Bus::open(endpoint.clone()).unwrap_err().to_string(),
            expected
        );
        assert_eq!(
            runtime()
                .block_on(AsyncBus::open(endpoint))
                .unwrap_err()
                .to_string(),
            expected
        );
    }
}

#[test]
fn a_lazy_bus_opens_an_adapter_that_is_plugged_in_later() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("adapter");
    let bus = Bus::lazy(Endpoint::serial(&path, line("9600 8E1"))).unwrap();
    assert_eq!(
        call(&bus, &patient(), read(0, 1)).unwrap_err().outcome,
        Outcome::NotSent
    );
    let mut pty = Pty::new();
    std::os::unix::fs::symlink(pty.path(), &path).unwrap();
    assert_eq!(
        pty.answer(&[A], || call(&bus, &patient(), read(0, 1))),
        data("00 2A")
    );
}
