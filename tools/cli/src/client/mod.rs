//! What the commands that talk to a device add to `modbind-client`.

mod caller;
pub mod interrupt;
pub mod options;
pub mod period;
mod report;

pub use caller::Caller;
pub use options::LinkArgs;
