//! Half-precision floats.

use modbind_runtime::internal::{f16_bits, f16_value};

#[test]
fn the_values_of_ieee_754_are_read() {
    let least = 2_f32.powi(-24);
    let known = [
        (0x4A40, 12.5),
        (0x3C00, 1.0),
        (0xC000, -2.0),
        (0x7BFF, 65504.0),
        (0x0001, least),
        (0x0400, 1024.0 * least),
        (0xFC00, f32::NEG_INFINITY),
    ];
    for (bits, value) in known {
        assert_eq!(f16_value(bits), value);
    }
    assert!(f16_value(0x7E00).is_nan());
}

#[test]
fn every_value_goes_to_the_nearest_and_a_tie_to_the_even() {
    for bits in 0..0x7BFF_u16 {
        let (low, high) = (f64::from(f16_value(bits)), f64::from(f16_value(bits + 1)));
        let middle = (low + high) / 2.0;
        assert_eq!((f16_bits(low), f16_bits(-low)), (bits, bits | 0x8000));
        assert_eq!(
            (f16_bits(middle.next_down()), f16_bits(middle.next_up())),
            (bits, bits + 1)
        );
        assert_eq!(f16_bits(middle), bits + bits % 2);
    }
    assert_eq!(
        (f16_bits(65519.9), f16_bits(65520.0), f16_bits(1e300)),
        (0x7BFF, 0x7C00, 0x7C00)
    );
    assert_eq!(f16_bits(1e-300), 0);
}
