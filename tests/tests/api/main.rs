//! The typed API, through generated devices.

mod arrays;
mod commands;
#[path = "../../compatibility/program.rs"]
mod compatibility;
mod encodings;
mod errors;
mod groups;
#[path = "../../compatibility/later_program.rs"]
mod later_compatibility;
mod later_keys;
mod mended;
mod registers;
mod script;
mod serde;
mod simulated;
mod values;
mod whole_devices;

mod examples {
    include!(concat!(env!("OUT_DIR"), "/examples.rs"));
}
