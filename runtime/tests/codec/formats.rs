use modbind_runtime::internal::{Encoding, Format, Order};
use proptest::prelude::*;

fn any_format() -> impl Strategy<Value = Format> {
    let order = || prop_oneof![Just(Order::HighFirst), Just(Order::LowFirst)];
    let kinds = [
        (Encoding::Binary, false),
        (Encoding::Binary, true),
        (Encoding::Bcd, false),
        (Encoding::SignMagnitude, true),
    ];
    (
        prop::sample::select(&[8, 16, 32, 48, 64][..]),
        prop::sample::select(kinds.to_vec()),
        order(),
        order(),
    )
        .prop_map(
            |(bits, (encoding, signed), word_order, byte_order)| Format {
                bits,
                signed,
                encoding,
                word_order,
                byte_order,
            },
        )
}

#[test]
fn each_encoding_has_its_range() {
    let with = |encoding, bits| Format {
        encoding,
        ..Format::signed(bits)
    };
    assert_eq!(
        with(Encoding::Binary, 48).range(),
        (-140_737_488_355_328, 140_737_488_355_327)
    );
    assert_eq!(with(Encoding::SignMagnitude, 8).range(), (-127, 127));
    assert_eq!(with(Encoding::Bcd, 64).range(), (0, 9_999_999_999_999_999));
    assert_eq!(with(Encoding::Bcd, 6).range(), (0, 39));
}

proptest! {
    #![proptest_config(crate::seeded(2000))]

    #[test]
    fn the_standard_s_order_is_big_endian(raw: i32) {
        let (format, mut bytes) = (Format::signed(32), [0; 4]);
        format.store(format.pattern(raw.into()).unwrap(), &mut bytes);
        prop_assert_eq!(bytes, raw.to_be_bytes());
        let reversed = format.low_word_first().low_byte_first();
        prop_assert_eq!(reversed.raw(reversed.load(&raw.to_le_bytes())), Some(raw.into()));
    }

    #[test]
    fn exactly_the_range_can_be_stored_and_comes_back(format in any_format(), step: u64) {
        let (least, greatest) = format.range();
        prop_assert_eq!((format.pattern(least - 1), format.pattern(greatest + 1)), (None, None));
        for raw in [least, greatest, least + i128::from(step) % (greatest - least + 1)] {
            let bytes = &mut [0; 8][..usize::from(format.bits).div_ceil(16) * 2];
            format.store(format.pattern(raw).unwrap(), bytes);
            prop_assert_eq!(format.raw(format.load(bytes)), Some(raw));
        }
    }
}
