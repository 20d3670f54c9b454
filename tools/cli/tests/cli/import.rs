//! `modbind import`.

use crate::support::{Folder, repository};

const TABLE: &str = "Address,Name,Type\n1,Energy,u32\n";
const ANSWERS: &str = "--addressing one-based --table input --word-order low-first";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("meter.csv", TABLE);
    folder
}

fn manual() -> String {
    std::fs::read_to_string(repository("docs/importing.md")).unwrap()
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

#[test]
fn the_description_goes_to_stdout_and_the_report_to_stderr() {
    let folder = folder();
    let outcome = folder
        .run(&format!("import meter.csv {ANSWERS} --name 'My Meter'"))
        .exits(0)
        .prints("name: my_meter\n")
        .prints("addressing: one_based\n  word_order: low_first\n")
        .says("address       A  Address")
        .says("imported 1 of 1 row as 1 point");
    folder
        .write("meter.yaml", outcome.stdout)
        .run("check meter.yaml")
        .exits(0);
}

#[test]
fn nothing_is_written_while_a_flag_is_missing() {
    let folder = folder();
    folder
        .run("import meter.csv --table input --out meter.yaml")
        .exits(1)
        .prints_only("")
        .says("--word-order");
    assert!(!folder.path("meter.yaml").exists());
}

#[test]
fn a_file_is_replaced_only_by_force_and_only_by_a_whole_description() {
    let folder = folder();
    folder.write("meter.yaml", "mine");
    let import = format!("import meter.csv {ANSWERS} --out meter.yaml");
    folder.run(&import).exits(1).says("--force");
    folder
        .run("import meter.csv --out meter.yaml --force")
        .exits(1);
    assert_eq!(folder.read("meter.yaml"), "mine");
    folder
        .run(&format!("{import} --force"))
        .exits(0)
        .prints_only("");
    assert!(
        folder
            .read("meter.yaml")
            .contains("energy: { address: 1, type: u32")
    );
}

#[test]
fn the_input_is_never_replaced() {
    let folder = folder();
    folder
        .run(&format!(
            "import meter.csv {ANSWERS} --out ./meter.csv --force"
        ))
        .exits(1)
        .says("is being imported");
    assert_eq!(folder.read("meter.csv"), TABLE);
}

#[test]
fn mistakes_are_named() {
    let folder = folder();
    folder
        .run("import absent.csv")
        .exits(1)
        .says("cannot read absent.csv");
    folder
        .run("import meter.csv --column adress=A")
        .exits(2)
        .says("did you mean `address`?");
    folder
        .run("import meter.csv --type T1=wide")
        .exits(2)
        .says("not a type");
    folder
        .run("import meter.csv --table outputs")
        .exits(2)
        .says("holding, input, coils, discrete");
    folder.write("a.yaml", "modbus:\n  sensors: [{ name: a, address: 1 }]\n");
    folder
        .run("import a.yaml --table input")
        .exits(0)
        .says("--table does not apply");
}

#[test]
fn the_manuals_first_import_goes_as_shown() {
    let (folder, page) = (Folder::new(), manual());
    folder.write("heater.csv", blocks(&page, "csv")[0]);
    let callers = blocks(&page, "console");
    assert_eq!(callers.len(), 2);
    for (caller, code) in callers.into_iter().zip([1, 0]) {
        let (command, said) = caller.split_once('\n').unwrap();
        let outcome = folder
            .run(command.strip_prefix("$ modbind ").unwrap())
            .exits(code);
        said.lines()
            .fold(outcome, |outcome, line| outcome.says(line));
    }
    assert_eq!(folder.read("heater.yaml"), blocks(&page, "yaml")[0]);
}

#[test]
fn the_manual_has_every_flag_and_role() {
    let (help, page) = (Folder::new().run("import --help").exits(0).stdout, manual());
    let flags = help
        .lines()
        .filter_map(|line| line.strip_prefix("      --")?.split(' ').next());
    let flags = flags.map(|flag| format!("`--{flag}"));
    let roles = modbind_import::Role::names().map(|role| format!("`{role}`"));
    let names: Vec<_> = flags.chain(roles).collect();
    assert!(names.contains(&"`--addressing".to_owned()));
    let absent: Vec<_> = names.iter().filter(|name| !page.contains(*name)).collect();
    assert!(absent.is_empty(), "{absent:?}");
}
