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
fn the_manuals_imports_go_as_shown() {
    let (folder, page) = (Folder::new(), manual());
    folder.write("boiler.csv", blocks(&page, "csv")[0]);
    folder.write(
        "heater-manual.pdf",
        std::fs::read(repository("docs/heater-manual.pdf")).unwrap(),
    );
    let sessions = blocks(&page, "console");
    assert_eq!(sessions.len(), 3);
    for (session, code) in sessions.into_iter().zip([0, 1, 0]) {
        let (command, said) = session.split_once('\n').unwrap();
        let outcome = folder
            .run(command.strip_prefix("$ modbind ").unwrap())
            .exits(code);
        said.lines()
            .fold(outcome, |outcome, line| outcome.says(line));
    }
    let shown = blocks(&page, "yaml");
    assert!(
        folder.read("heater.yaml").contains(shown[0]),
        "{}",
        folder.read("heater.yaml")
    );
    assert_eq!(folder.read("boiler.yaml"), shown[1]);
}

#[test]
fn the_manual_has_every_flag_and_role() {
    let (help, page) = (Folder::new().run("import --help").exits(0).stdout, manual());
    let flags = help
        .lines()
        .take_while(|line| *line != "Link:")
        .filter_map(|line| line.strip_prefix("      --")?.split(' ').next());
    let flags = flags.map(|flag| format!("`--{flag}"));
    let roles = modbind_import::Role::names().map(|role| format!("`{role}`"));
    let names: Vec<_> = flags.chain(roles).collect();
    assert!(names.contains(&"`--addressing".to_owned()));
    let absent: Vec<_> = names.iter().filter(|name| !page.contains(*name)).collect();
    assert!(absent.is_empty(), "{absent:?}");
}

#[test]
fn the_report_is_a_summary_unless_all_is_asked_for() {
    let folder = Folder::new();
    folder.write("a.csv", "Address,Name\n1,a\n1,b\n2,c\n2,d\n");
    folder
        .run(&format!("import a.csv {ANSWERS}"))
        .says("2 times: a.csv: row 3: it overlaps row 2; kept as a comment (also row 5)");
    folder
        .run(&format!("import a.csv {ANSWERS} --verbose"))
        .says("warning: a.csv: row 5: it overlaps row 4");
}

#[test]
fn a_pdf_is_read_by_the_page_and_a_broken_one_is_refused() {
    let (folder, manual) = (
        Folder::new(),
        std::fs::read(repository("docs/heater-manual.pdf")).unwrap(),
    );
    folder
        .write("a.pdf", &manual)
        .write("cut.pdf", &manual[..900]);
    let second = folder
        .run("import a.pdf --pages 2")
        .exits(0)
        .prints("temperature:");
    assert!(!second.stdout.contains("setpoint"));
    folder
        .run("import a.pdf --pages 0-2")
        .exits(2)
        .says("counted from 1");
    folder
        .run("import cut.pdf")
        .exits(1)
        .says("cut.pdf: not a readable PDF");
}
