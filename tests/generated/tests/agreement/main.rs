//! The generated API and `modbind-client` must send the same requests, and give the same values and
//! outcomes, for every call on the random descriptions: with valid and random bytes, with replies
//! that fail, and with values that may not be written. The build script lists the calls.
//!
//! Some differences are meant, and each is allowed where the results are compared:
//!
//! - `serde` lists undescribed bits and escapes bytes that are no UTF-8. The client's values do not.
//! - A typed number with a scale register is rounded to its step. The client refuses it.
//! - An optional point that is absent is an error when the typed API reads it alone.
//! - A typed read of many points stops at a failure. The client goes on, and tries them one by one.

mod json;
mod mock;
mod pair;

mod both_clients {
    use modbind_runtime::Device as _;

    use crate::json::{argument, from, to};
    use crate::pair::{Pair, samples};

    include!(concat!(env!("OUT_DIR"), "/both_clients.rs"));
}

/// The tests that `modbind generate` writes for examples, here with an example for every call.
mod examples {
    include!(concat!(env!("OUT_DIR"), "/examples.rs"));
}
