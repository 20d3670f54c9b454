fn main() -> Result<(), modbind_codegen::Error> {
    modbind_codegen::build("../meter.yaml")
}
