//! The public API, against literal bytes.

mod asynchronous;
mod backup;
mod bank;
mod calls;
mod combinations;
mod descriptions;
mod values;
mod writes;
