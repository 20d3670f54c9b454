//! For each point, command and program of the random descriptions, the generated API must send the
//! frames and read the values that the model-driven code behind the command line does.

include!(concat!(env!("OUT_DIR"), "/agreement.rs"));
