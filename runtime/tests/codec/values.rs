//! Typed values at the edges of their texts and ranges.

use modbind_runtime::internal::Codec;
use modbind_runtime::spec::{self, Kind, Quantity};
use modbind_runtime::{Float, Integer, Value};

macro_rules! quantity {
    ($name:ident = $kind:expr) => {
        enum $name {}

        impl Quantity for $name {
            const KIND: &'static Kind = &$kind;
        }
    };
}

#[test]
fn a_unit_that_looks_like_part_of_a_number_is_told_from_it() {
    quantity!(Current = Kind::new("current").raw(0, 999).unit("A"));
    quantity!(Share = Kind::new("share").raw(0, 999).unit("/10"));
    for text in ["26", "26A", "26 A", "0x1A", "0x1A A"] {
        assert_eq!(text.parse::<Integer<u16, Current>>().unwrap().raw(), 26);
    }
    assert_eq!("20 /10".parse::<Integer<u16, Share>>().unwrap().raw(), 20);
}

fn stored<V: Value>(value: V) -> [u8; 4] {
    let mut bytes = [0; 4];
    value
        .encode(Codec::new(V::VALUE_KIND, spec::U32), &mut bytes)
        .unwrap();
    bytes
}

#[test]
fn a_scaled_float_without_limits_ends_where_its_register_does() {
    quantity!(Tenths = Kind::new("level").scale(1, 0, 10));
    type Level = Float<f32, Tenths>;
    assert_eq!(stored(Level::MAX), [0x7F, 0x7F, 0xFF, 0xFF]);
    assert_eq!(stored(Level::MIN), [0xFF, 0x7F, 0xFF, 0xFF]);
    assert_eq!(
        Level::new(3e38).unwrap_err().to_string(),
        "invalid level: it does not fit its bits"
    );
    assert!(Level::new(f32::INFINITY).is_err() && Level::new(f32::NAN).is_err());
}

#[test]
fn a_scaled_floats_limits_can_be_written() {
    quantity!(Skewed = Kind::new("level").scale(3, 0, 1000).min(-32.7).max(32.7));
    for limit in [Float::<f64, Skewed>::MIN, Float::<f64, Skewed>::MAX] {
        assert_eq!(
            limit.encode(Codec::new(Skewed::KIND, spec::U64), &mut [0; 8]),
            Ok(())
        );
    }
    assert!(Float::<f64, Skewed>::new(32.700_001).is_err());
}
