//! Descriptions in folders, and those that extend others.

use modbind_model::load::{find_descriptions, load_all, load_file, load_program};
use modbind_model::model::{Datum, Exact};
use tempfile::TempDir;

use crate::{device, refusal};

const BASE: &str = "format: 1\nname: base\nvendor: ACME\nholding:
  speed: { address: 0, type: u16, unit: rpm, max: 100 }
  fan: { address: 1, type: u16 }\n";

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

/// The one error in `a.yaml`, as `file:line: message`.
fn error(files: &[(&str, &str)]) -> String {
    let folder = folder(files);
    let diagnostics = load_file(&folder.path().join("a.yaml")).diagnostics;
    let [error] = diagnostics.iter().collect::<Vec<_>>()[..] else {
        panic!("{diagnostics}");
    };
    format!("{}:{}: {}", error.file, error.line, error.message)
        .replace(&format!("{}/", folder.path().display()), "")
}

#[test]
fn a_file_is_merged_over_the_one_that_it_extends() {
    let child = "format: 1\nname: child\nextends: family/base.yaml\nholding:
  speed: { max: 200 }
  fan: null
  pump: { address: 1, type: i16 }\n";
    let folder = folder(&[("a.yaml", child), ("family/base.yaml", BASE)]);
    let description = load_file(&folder.path().join("a.yaml"))
        .description
        .unwrap();
    assert_eq!(
        description.sources,
        ["a.yaml", "family/base.yaml"].map(|name| folder.path().join(name))
    );
    let device = &description.devices[0];
    assert_eq!(
        (&*device.name, device.vendor.as_deref()),
        ("child", Some("ACME"))
    );
    assert_eq!(
        device
            .points
            .iter()
            .map(|point| &*point.name)
            .collect::<Vec<_>>(),
        ["speed", "pump"]
    );
    let speed = &device.points[0].kind;
    assert_eq!(
        (speed.unit.as_deref(), speed.max),
        (Some("rpm"), Some(Exact::integer(200)))
    );
}

#[test]
fn faults_of_extends_are_shown_in_the_file_that_has_them() {
    let child = ("a.yaml", "format: 1\nname: child\nextends: b.yaml\n");
    assert!(error(&[child]).starts_with("a.yaml:3: b.yaml: cannot read the file"));
    assert_eq!(
        error(&[child, ("b.yaml", "extends: ./a.yaml")]),
        "b.yaml:1: these files extend each other"
    );
    assert_eq!(
        error(&[child, ("b.yaml", &BASE.replace("max: 100", "max: -1"))]),
        "b.yaml:5: `max` -1 does not fit the type"
    );
    assert_eq!(
        error(&[child, ("b.yaml", "format: 2")]),
        "b.yaml:1: format 2 needs a newer modbind"
    );
    assert_eq!(
        error(&[("a.yaml", "format: 1\nextends: b.yaml"), ("b.yaml", BASE)]),
        "a.yaml:1: a description needs `name`"
    );
    assert!(refusal("extends: b.yaml").contains("only a description in a file"));
}

#[test]
fn a_chain_of_extends_is_limited() {
    let links: Vec<_> = ('a'..='j')
        .map(|c| {
            (
                format!("{c}.yaml"),
                format!("extends: {}.yaml", (c as u8 + 1) as char),
            )
        })
        .collect();
    let files: Vec<_> = links
        .iter()
        .map(|(name, text)| (&**name, &**text))
        .collect();
    assert_eq!(
        error(&files),
        "h.yaml:1: a chain of `extends` is limited to 8 files"
    );
}

#[test]
fn a_folder_gives_its_own_yaml_files_in_order_and_once() {
    let folder = folder(&[
        ("b.YML", ""),
        ("a.yaml", ""),
        ("._a.yaml", ""),
        ("c.txt", ""),
        ("sub/d.yaml", ""),
    ]);
    let path = |name| folder.path().join(name);
    assert_eq!(
        find_descriptions(&[path(""), path("a.yaml")]).unwrap(),
        [path("a.yaml"), path("b.YML")]
    );
    assert!(
        find_descriptions(&[path("nowhere")])
            .unwrap_err()
            .to_string()
            .contains("nowhere")
    );
}

#[test]
fn two_files_cannot_share_a_name() {
    let folder = folder(&[("a.yaml", BASE), ("b.yaml", &BASE.replace("base", "Base"))]);
    let (descriptions, diagnostics) = load_all(&[folder.path().into()]);
    let error = diagnostics.iter().next().unwrap();
    assert_eq!((descriptions.len(), error.line), (1, 2));
    assert!(
        error.file.ends_with("b.yaml") && error.message.ends_with("a.yaml"),
        "{diagnostics}"
    );
}

#[cfg(unix)]
#[test]
fn a_pipe_or_a_device_is_refused_without_being_opened() {
    let folder = folder(&[]);
    let fifo = folder.path().join("a.yaml");
    assert!(
        std::process::Command::new("mkfifo")
            .arg(&fifo)
            .status()
            .unwrap()
            .success()
    );
    for path in [fifo, "/dev/zero".into()] {
        assert!(
            load_file(&path)
                .diagnostics
                .to_string()
                .contains("not a regular file")
        );
    }
}

#[test]
fn a_program_file_is_checked_whole_and_by_line() {
    let device = device(
        "coils: { a: { address: 0 } }\nprograms: { motion: { address: 0, words: 16, end: end, instructions:
          { go: { opcode: 1, operands: { to: { type: u8, jump: true } } }, end: { opcode: 2 } } } }",
    );
    let load = |text| {
        load_program(
            &device,
            0,
            &folder(&[("p.yaml", text)]).path().join("p.yaml"),
        )
    };
    let line = |text| load(text).unwrap_err().iter().next().unwrap().line;
    assert_eq!(
        load("- go: 1\n- end\n").unwrap()[0].arguments,
        [Datum::Integer(1)]
    );
    assert_eq!(line("- go: 0\n- og: 0\n- end\n"), 2);
    assert_eq!(line("- go: 0\n- go: 3\n- end\n"), 2);
    assert_eq!(line("- end\n- go: 0\n"), 2);
}

#[test]
fn the_texts_of_a_chain_of_extends_load_without_their_files() {
    let texts = [
        "format: 1\nname: top\nextends: base.yaml\nholding: { a: { address: 7 } }",
        "format: 1\nname: base\nholding: { a: { address: 1, type: u16 } }",
    ];
    let load = |texts| modbind_model::load::load_sources("top.yaml", texts).description;
    let device = load(&texts).unwrap().devices.remove(0);
    assert_eq!((&*device.name, device.points[0].address), ("top", 7));
    assert!(load(&texts[..1]).is_none() && load(&[]).is_none());
}
