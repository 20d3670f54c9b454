use modbind_model::wire::parse_hex;

#[test]
fn hex_is_taken_as_people_paste_it() {
    for text in [
        "01 03 FF",
        "0103ff",
        "0x01, 0x3, 0xFF,",
        "01H 03H 0FFH",
        "[01][03][FF]",
        "01-03-FF",
        "\\x01\\x03\\xff",
        " 0103\r\n\tFF ",
        "01，03，FF",
    ] {
        assert_eq!(parse_hex(text), Ok(vec![0x01, 0x03, 0xFF]), "{text}");
    }
}

#[test]
fn what_could_be_misread_is_refused() {
    assert_eq!(
        parse_hex("01 3 00").unwrap_err(),
        "`3` has an odd number of hex digits"
    );
    assert_eq!(parse_hex("01 O3").unwrap_err(), "`O3` is not hex");
    assert_eq!(parse_hex("01 0x").unwrap_err(), "`0x` is not hex");
}
