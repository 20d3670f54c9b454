//! Numbers that are shown in parts.

use modbind_runtime::internal::VersionLayout;

#[test]
fn each_pattern_shows_its_parts_and_reads_them_back() {
    let cases = [
        (10, [1, 2, 0, 0], 104, "1.04"),
        (10, [1, 2, 0, 0], 12345, "123.45"),
        (16, [1, 1, 1, 1], 0x12A4, "1.2.A.4"),
        (16, [2, 2, 0, 0], 0x0104, "01.04"),
        (256, [1, 1, 0, 0], 0x010C, "1.12"),
    ];
    for (radix, digits, raw, text) in cases {
        let (layout, mut shown) = (VersionLayout::new(radix, digits), String::new());
        layout.write(raw, &mut shown).unwrap();
        assert_eq!((shown.as_str(), layout.parse(text)), (text, Some(raw)));
    }
}

#[test]
fn a_text_that_could_mean_two_versions_is_refused() {
    let layout = VersionLayout::new(10, [1, 2, 0, 0]);
    for text in [
        "1.4",
        "1.004",
        "104",
        "1.04.0",
        "1.+4",
        "",
        "99999999999999999999.00",
    ] {
        assert_eq!(layout.parse(text), None, "{text}");
    }
    assert_eq!(VersionLayout::new(256, [1, 1, 0, 0]).parse("1.256"), None);
}
