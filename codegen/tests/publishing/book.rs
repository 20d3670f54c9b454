//! The files of the folder, whatever the devices are called and however large they are.

use std::fmt::Write as _;

use crate::load;
use crate::rendered::{Site, assert_has, text};

#[test]
fn no_device_takes_a_page_of_the_books_own() {
    let names = [
        "acme", "index", "Summary", "print", "readme", "toc", "404", "a/b c", "温控", "aux",
        "COM1", "com10",
    ];
    let site = Site::new(&names.map(|name| {
        load(&format!(
            "{{ format: 1, name: \"{name}\", coils: {{ a: {{ address: 0 }} }} }}"
        ))
    }));
    let pages: Vec<_> = site.files(".md").map(|(path, _)| path.as_str()).collect();
    assert_eq!(
        pages,
        [
            "404.device.md",
            "README.md",
            "SUMMARY.md",
            "Summary.device.md",
            "a_b_c.md",
            "acme.md",
            "com10.md",
            "device.COM1.md",
            "device.aux.md",
            "index.device.md",
            "print.device.md",
            "readme.device.md",
            "toc.device.md",
            "温控.md",
        ]
    );
    for page in ["README.md", "SUMMARY.md"] {
        assert_has(&text(&site.0[page]), &names);
    }
    site.assert_links_hold();
}

#[test]
fn a_large_map_is_divided_by_address_and_shares_its_diagrams() {
    let mut yaml = "format: 1\nname: big\ngroups: { some: [p0, p600] }\n\
        errata: [{ about: p300, text: Wrong. }]\nholding:\n"
        .to_owned();
    for address in (0..=600).rev() {
        let _ = writeln!(
            yaml,
            "  p{address}: {{ address: {address}, type: u16, flags: {{ 0: on }} }}"
        );
    }
    let site = Site::of(&yaml);
    assert_has(
        &site.0["SUMMARY.md"],
        &[
            "  - [Holding registers 250 to 499](big.holding-2.md)",
            "  - [Holding registers 500 to 600](big.holding-3.md)",
        ],
    );
    assert_has(
        &site.at("big.holding-2.md", "point-p300"),
        &["PLC 40301", "Erratum. Wrong."],
    );
    let cards = site
        .files(".md")
        .map(|(_, page)| page.matches("<a id=\"point-").count());
    assert_eq!(cards.collect::<Vec<_>>(), [0, 0, 250, 250, 101, 0]);
    assert_eq!(
        site.files(".svg")
            .filter(|(path, _)| path.contains("point-"))
            .count(),
        1
    );
    site.assert_links_hold();
}
