//! The references in the repository.

use std::path::Path;

use modbind_codegen::emit::reference::pages;
use modbind_codegen::output::{Kind, Mode, sync};
use modbind_model::load::load_all;

use crate::rendered::Site;

#[test]
fn generated_docs_are_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let (descriptions, diagnostics) = load_all(&[root.join("devices")]);
    assert!(diagnostics.is_empty(), "{diagnostics}");
    Site::new(&descriptions).assert_links_hold();

    let folder = root.join("generated-docs");
    let changes = sync(&folder, &pages(&descriptions), Kind::Docs, Mode::Check).unwrap();
    assert!(
        changes.is_empty(),
        "generated-docs is out of date: {:?}\n\
         Renew it with `cargo run -p modbind -- docs devices --out generated-docs`.",
        changes.out_of_date().collect::<Vec<_>>()
    );
}
