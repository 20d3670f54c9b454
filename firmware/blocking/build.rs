fn main() -> Result<(), modbind_codegen::Error> {
    modbind_codegen::build("../../devices/emd_2a2q.yaml")
}
