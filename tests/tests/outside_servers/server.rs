//! A tokio-modbus server that holds the scenario's devices.

use std::collections::BTreeMap;
use std::future::{Ready, ready};
use std::net::SocketAddr;
use std::sync::{Arc, Mutex};

use modbind_runtime::Table::{self, Coils, Discrete, Holding, Input};
use tokio::net::TcpListener;
use tokio_modbus::server::{Service, rtu_over_tcp, tcp};
use tokio_modbus::{ExceptionCode, Request, Response, SlaveRequest};

const CONTENTS: [(u8, Table, u16, &[u16]); 6] = [
    (1, Holding, 0, &[1, 1, 2, 0, 500, 0, 871, 250]),
    (1, Coils, 8, &[0, 0]),
    (2, Holding, 117, &[0x86A0, 0x0001]),
    (2, Holding, 321, &[0, 0]),
    (3, Input, 5, &[0xFFFE, 0xFFFF]),
    (4, Discrete, 0, &[1, 0, 1, 1, 0]),
];

#[derive(Default)]
struct Memory {
    cells: BTreeMap<(u8, Table, u16), u16>,
    writes: Vec<(u8, Request<'static>)>,
}

impl Memory {
    fn store(&mut self, unit: u8, table: Table, address: u16, values: &[impl Copy + Into<u16>]) {
        for (address, &value) in (address..).zip(values) {
            self.cells.insert((unit, table, address), value.into());
        }
    }

    fn answer(&mut self, unit: u8, request: Request<'static>) -> Result<Response, ExceptionCode> {
        let load = |table, address: u16, count: u16| -> Result<Vec<u16>, ExceptionCode> {
            let cell = |address| self.cells.get(&(unit, table, address)).copied();
            let cells: Option<_> = (address..address + count).map(cell).collect();
            cells.ok_or(ExceptionCode::IllegalDataAddress)
        };
        let bits = |cells: Vec<u16>| cells.iter().map(|&cell| cell == 1).collect();
        let response = match request {
            Request::ReadCoils(at, count) => {
                return load(Coils, at, count).map(bits).map(Response::ReadCoils);
            }
            Request::ReadDiscreteInputs(at, count) => {
                return load(Discrete, at, count)
                    .map(bits)
                    .map(Response::ReadDiscreteInputs);
            }
            Request::ReadHoldingRegisters(at, count) => {
                return load(Holding, at, count).map(Response::ReadHoldingRegisters);
            }
            Request::ReadInputRegisters(at, count) => {
                return load(Input, at, count).map(Response::ReadInputRegisters);
            }
            Request::WriteSingleCoil(at, value) => {
                self.store(unit, Coils, at, &[value]);
                Response::WriteSingleCoil(at, value)
            }
            Request::WriteSingleRegister(at, value) => {
                self.store(unit, Holding, at, &[value]);
                Response::WriteSingleRegister(at, value)
            }
            Request::WriteMultipleCoils(at, ref values) => {
                self.store(unit, Coils, at, values);
                Response::WriteMultipleCoils(at, values.len() as u16)
            }
            Request::WriteMultipleRegisters(at, ref values) => {
                self.store(unit, Holding, at, values);
                Response::WriteMultipleRegisters(at, values.len() as u16)
            }
            _ => return Err(ExceptionCode::IllegalFunction),
        };
        self.writes.push((unit, request));
        Ok(response)
    }
}

#[derive(Clone, Default)]
struct Devices(Arc<Mutex<Memory>>);

impl Service for Devices {
    type Request = SlaveRequest<'static>;
    type Response = Response;
    type Exception = ExceptionCode;
    type Future = Ready<Result<Response, ExceptionCode>>;

    fn call(&self, SlaveRequest { slave, request }: Self::Request) -> Self::Future {
        ready(self.0.lock().unwrap().answer(slave, request))
    }
}

/// It runs on a thread of its own until the tests end.
pub struct Server {
    pub address: SocketAddr,
    devices: Devices,
}

impl Server {
    pub fn tcp() -> Self {
        Self::start(async |listener, devices| {
            let connected = |stream, _| ready(Ok(Some((devices.clone(), stream))));
            tcp::Server::new(listener).serve(&connected, drop).await
        })
    }

    pub fn rtu_over_tcp() -> Self {
        Self::start(async |listener, devices| {
            let connected = |stream, _| ready(Ok(Some((devices.clone(), stream))));
            rtu_over_tcp::Server::new(listener)
                .serve(&connected, drop)
                .await
        })
    }

    fn start(
        serve: impl AsyncFnOnce(TcpListener, Devices) -> std::io::Result<()> + Send + 'static,
    ) -> Self {
        let devices = Devices::default();
        for (unit, table, address, values) in CONTENTS {
            devices
                .0
                .lock()
                .unwrap()
                .store(unit, table, address, values);
        }
        let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        let (address, served) = (listener.local_addr().unwrap(), devices.clone());
        std::thread::spawn(move || {
            let runtime = tokio::runtime::Builder::new_current_thread()
                .enable_all()
                .build()?;
            runtime.block_on(async { serve(TcpListener::from_std(listener)?, served).await })
        });
        Self { address, devices }
    }

    pub fn writes(&self) -> Vec<(u8, Request<'static>)> {
        self.devices.0.lock().unwrap().writes.clone()
    }
}
