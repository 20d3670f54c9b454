//! The main cases over loopback sockets.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use modbind_runtime::internal::Target;
use modbind_runtime::{
    AsyncBus, Bus, Direction, Endpoint, ErrorKind, Framing, LinkSettings, Outcome,
};
use tokio::runtime::Runtime;

use crate::dropped_calls::drop_after;
use crate::rig::*;
use crate::world::ms;

/// Unit 1, with a timeout that no loaded machine reaches.
pub fn patient() -> Target {
    target(
        1,
        LinkSettings::DEFAULT.with_timeout(Duration::from_secs(600)),
    )
}

/// Unit 1, for calls that are meant to time out.
pub fn hasty() -> Target {
    target(1, LinkSettings::DEFAULT.with_timeout(ms(30)))
}

pub fn runtime() -> Runtime {
    tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .unwrap()
}

fn listen() -> (TcpListener, SocketAddr) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    (listener, address)
}

/// Every request in these tests has the same length.
fn next_request(stream: &mut TcpStream, framing: Framing) -> Option<Vec<u8>> {
    let mut request = vec![0; if framing == Framing::Tcp { 12 } else { 8 }];
    stream.read_exact(&mut request).ok().map(|()| request)
}

fn answer(stream: &mut TcpStream, framing: Framing) -> Option<()> {
    let request = next_request(stream, framing)?;
    stream.write_all(&honest_reply(framing, &request)).ok()
}

pub fn serve_honestly(framing: Framing) -> SocketAddr {
    let (listener, address) = listen();
    thread::spawn(move || {
        let mut stream = listener.accept().unwrap().0;
        while answer(&mut stream, framing).is_some() {}
    });
    address
}

/// Runs `test` on both buses in both framings.
fn on_sockets(test: impl Fn(Framing, TcpListener, Client)) {
    for framing in [Framing::Tcp, Framing::RtuOverTcp] {
        let tcp = framing == Framing::Tcp;
        let (listener, address) = listen();
        let bus = if tcp {
            Bus::tcp(address)
        } else {
            Bus::rtu_over_tcp(address)
        }
        .unwrap();
        test(
            framing,
            listener,
            Box::new(move |target, request| call(&bus, target, request)),
        );

        let ((listener, address), runtime) = (listen(), runtime());
        let bus = runtime.block_on(async {
            if tcp {
                AsyncBus::tcp(address).await
            } else {
                AsyncBus::rtu_over_tcp(address).await
            }
            .unwrap()
        });
        test(
            framing,
            listener,
            Box::new(move |target, request| runtime.block_on(call_async(&bus, target, request))),
        );
    }
}

#[test]
fn a_reply_in_pieces_is_put_together() {
    on_sockets(|framing, listener, client| {
        thread::spawn(move || {
            let mut stream = listener.accept().unwrap().0;
            stream.set_nodelay(true).unwrap();
            for byte in honest_reply(framing, &next_request(&mut stream, framing).unwrap()) {
                thread::sleep(ms(2));
                stream.write_all(&[byte]).unwrap();
            }
        });
        assert_eq!(client(&patient(), read(7, 1)), data("01 07"));
    });
}

#[test]
fn a_late_reply_is_not_given_to_the_next_call() {
    on_sockets(|framing, listener, client| {
        let mut stream = listener.accept().unwrap().0;
        assert_eq!(
            client(&hasty(), read(0, 1)).unwrap_err().kind,
            ErrorKind::Timeout
        );
        answer(&mut stream, framing).unwrap();
        thread::spawn(move || answer(&mut stream, framing));
        assert_eq!(client(&patient(), read(1, 1)), data("01 01"));
    });
}

#[test]
fn a_short_timeout_holds_after_a_long_one() {
    on_sockets(|framing, listener, client| {
        let mut stream = listener.accept().unwrap().0;
        thread::scope(|scope| {
            scope.spawn(|| answer(&mut stream, framing));
            assert_eq!(
                client(
                    &target(1, LinkSettings::DEFAULT.with_timeout(Duration::MAX)),
                    read(0, 1)
                ),
                data("01 00")
            );
        });
        assert_eq!(
            client(&hasty(), read(0, 1)).unwrap_err().kind,
            ErrorKind::Timeout
        );
    });
}

#[test]
fn a_socket_that_closed_while_idle_is_opened_again() {
    for request in [read(7, 1), write(7, 1)] {
        on_sockets(|framing, listener, client| {
            drop(listener.accept().unwrap());
            thread::sleep(ms(10));
            thread::spawn(move || answer(&mut listener.accept().unwrap().0, framing));
            let settings = patient().settings.with_settle(ms(0));
            assert!(client(&target(1, settings), request.clone()).is_ok());
        });
    }
}

#[test]
fn a_write_whose_connection_closes_is_not_sent_again() {
    on_sockets(|framing, listener, client| {
        let (sender, seen) = mpsc::channel();
        thread::spawn(move || {
            let mut stream = listener.accept().unwrap().0;
            next_request(&mut stream, framing);
            drop(stream);
            let mut stream = listener.accept().unwrap().0;
            let request = next_request(&mut stream, framing).unwrap();
            stream.write_all(&honest_reply(framing, &request)).unwrap();
            sender.send(request).unwrap();
        });
        let persistent = target(1, patient().settings.with_retries(3));
        assert_eq!(
            client(&persistent, write(0, 1)).unwrap_err().outcome,
            Outcome::Unknown
        );
        assert_eq!(
            client(&target(2, patient().settings), read(7, 1)),
            data("02 07")
        );
        assert!(
            seen.recv()
                .unwrap()
                .windows(4)
                .any(|bytes| bytes == [2, 3, 0, 7])
        );
    });
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn tasks_on_several_threads_share_a_connection() {
    let bus = AsyncBus::tcp(serve_honestly(Framing::Tcp)).await.unwrap();
    let tasks = [1, 2, 3, 4].map(|id| {
        let bus = bus.clone();
        tokio::spawn(async move {
            for address in 0..50 {
                let reply = call_async(
                    &bus,
                    &target(id, patient().settings),
                    read(address.into(), 1),
                )
                .await;
                assert_eq!(reply, Ok(vec![id, address]));
            }
        })
    });
    for task in tasks {
        task.await.unwrap();
    }
}

#[test]
fn a_failure_to_connect_names_the_address() {
    // A port that is bound and not listening refuses, and nothing else can take it meanwhile.
    let bound = tokio::net::TcpSocket::new_v4().unwrap();
    bound.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let refusing = bound.local_addr().unwrap().to_string();
    for (address, then) in [(&*refusing, ": "), ("127.0.0.1", " (expected HOST:PORT): ")] {
        for error in [
            Bus::tcp(address).unwrap_err(),
            runtime().block_on(AsyncBus::tcp(address)).unwrap_err(),
        ] {
            assert!(
                error
                    .to_string()
                    .starts_with(&format!("cannot connect to `{address}`{then}")),
                "{error}"
            );
        }
    }
}

#[test]
fn a_dropped_calls_reply_is_not_given_to_the_next_call() {
    let ((listener, address), target) = (listen(), patient());
    runtime().block_on(async {
        let bus = AsyncBus::tcp(address).await.unwrap();
        let mut stream = listener.accept().unwrap().0;
        assert!(!drop_after(1, call_async(&bus, &target, read(0, 1))).await);
        thread::spawn(move || while answer(&mut stream, Framing::Tcp).is_some() {});
        for address in 1..=3 {
            assert_eq!(
                call_async(&bus, &target, read(address.into(), 1)).await,
                Ok(vec![1, address])
            );
        }
    });
}

#[test]
fn a_lazy_bus_is_made_while_its_peer_is_down_and_connects_when_it_can() {
    for blocking in [true, false] {
        let runtime = runtime();
        let bound =
            socket2::Socket::new(socket2::Domain::IPV4, socket2::Type::STREAM, None).unwrap();
        bound
            .bind(&SocketAddr::from(([127, 0, 0, 1], 0)).into())
            .unwrap();
        let endpoint = Endpoint::tcp(bound.local_addr().unwrap().as_socket().unwrap());
        let (bus, async_bus) = (
            Bus::lazy(endpoint.clone()).unwrap(),
            AsyncBus::lazy(endpoint).unwrap(),
        );
        let client = |request| match blocking {
            true => call(&bus, &patient(), request),
            false => runtime.block_on(call_async(&async_bus, &patient(), request)),
        };
        let failure = client(write(0, 1)).unwrap_err();
        assert!(
            matches!(failure.kind, ErrorKind::Io(error) if error.kind() == std::io::ErrorKind::ConnectionRefused)
        );
        assert_eq!(failure.outcome, Outcome::NotSent);

        bound.listen(1).unwrap();
        thread::spawn(move || answer(&mut bound.accept().unwrap().0.into(), Framing::Tcp));
        assert_eq!(client(read(7, 1)), data("01 07"));
    }
}

#[test]
fn what_could_never_be_opened_is_refused_even_by_a_lazy_bus() {
    let with_port = || Endpoint::tcp("127.0.0.1:1");
    for (endpoint, reason) in [
        (Endpoint::tcp("127.0.0.1"), "the port is missing or wrong"),
        (
            Endpoint::tcp("127.0.0.1:65536"),
            "the port is missing or wrong",
        ),
        (
            with_port().with_dtr(true),
            "only a serial port has RTS and DTR",
        ),
        (
            with_port().with_direction(Direction::Rts),
            "only a serial port has RTS and DTR",
        ),
    ] {
        for error in [
            Bus::lazy(endpoint.clone()).unwrap_err(),
            AsyncBus::lazy(endpoint).unwrap_err(),
        ] {
            assert!(error.to_string().ends_with(reason), "{error}");
        }
    }
}

#[test]
fn ascii_goes_through_a_gateway() {
    let (listener, address) = listen();
    thread::spawn(move || {
        for mut stream in listener.incoming().take(2).map(Result::unwrap) {
            let mut request = [0; 17];
            stream.read_exact(&mut request).unwrap();
            assert_eq!(&request, b":010300000001FB\r\n");
            stream.write_all(b":010302002AD0\r\n").unwrap();
        }
    });
    let endpoint = Endpoint::ascii_over_tcp(address);
    assert_eq!(
        call(
            &Bus::open(endpoint.clone()).unwrap(),
            &patient(),
            read(0, 1)
        ),
        data("00 2A")
    );
    runtime().block_on(async {
        let bus = AsyncBus::open(endpoint).await.unwrap();
        assert_eq!(
            call_async(&bus, &patient(), read(0, 1)).await,
            data("00 2A")
        );
    });
}
