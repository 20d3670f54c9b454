//! Each file in `mistakes` has a snapshot of all that is said about it.

use modbind_model::diagnostic::Severity;
use modbind_model::load::load_text;

use crate::{HEAD, refusal, repository};

#[test]
fn every_mistake_is_explained() {
    let folder = repository().join("model/tests/language/mistakes");
    let mut cases = 0;
    for path in folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let file = path.file_name().unwrap().to_str().unwrap();
        let Some(name) = file.strip_suffix(".yaml") else {
            continue;
        };
        let report = load_text(file, &std::fs::read_to_string(&path).unwrap());
        assert_eq!(report.description.is_some(), name == "warnings", "{name}");
        insta::with_settings!({ snapshot_path => "mistakes", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name, report.diagnostics.to_string());
        });
        cases += 1;
    }
    assert!(cases > 20);
}

#[test]
fn columns_count_characters_however_long_the_line() {
    for label in ["温".to_owned(), "温".repeat(3000)] {
        let line = format!("holding: {{ a: {{ label: {label}, type: u17, address: 0 }} }}");
        let column = line[..line.find("u17").unwrap()].chars().count() + 1;
        let diagnostics = load_text("acme.yaml", &format!("{HEAD}{line}")).diagnostics;
        let error = diagnostics.iter().next().unwrap();
        assert_eq!(
            (error.severity, &*error.file, error.line, error.column),
            (Severity::Error, "acme.yaml", 3, column)
        );
        assert!(
            diagnostics
                .to_string()
                .contains(&format!("acme.yaml:3:{column}")),
            "{diagnostics}"
        );
    }
}

#[test]
fn colour_is_only_on_request() {
    let diagnostics = load_text("acme.yaml", HEAD).diagnostics;
    assert!(diagnostics.render(true).contains('\u{1B}'));
    assert!(!diagnostics.render(false).contains('\u{1B}'));
}

#[test]
fn nothing_in_a_file_reaches_the_terminal_as_a_control_sequence() {
    for body in [
        "\"\\e[2J\": 1",
        "title: a\u{1B}[2J",
        "title: a\u{9B}2J",
        "coils: { a: { address: \"\\e[2J\u{202E}\" } }",
    ] {
        let said = refusal(body);
        assert!(!said.contains(['\u{1B}', '\u{9B}', '\u{202E}']), "{said:?}");
    }
}

#[test]
fn thousands_of_errors_are_counted_but_not_all_shown() {
    let points: String = (0..3000)
        .map(|n| format!("  p{n}: {{ address: {n}, type: u17 }}\n"))
        .collect();
    let diagnostics = load_text("acme.yaml", &format!("{HEAD}holding:\n{points}")).diagnostics;
    assert_eq!(diagnostics.iter().count(), 3000);
    let shown = diagnostics.to_string();
    assert_eq!(shown.matches("error: ").count(), 100);
    assert!(shown.ends_with("only the first 100 problems are shown"));
}
