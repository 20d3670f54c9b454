//! Compiles each description in this folder into a module.

fn main() -> Result<(), modbind_codegen::Error> {
    modbind_codegen::build(".")
}
