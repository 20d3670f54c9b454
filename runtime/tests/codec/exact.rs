use modbind_runtime::internal::{Scale, StepError};
use modbind_runtime::{Exact, ParseExactError};
use proptest::prelude::*;

fn exact(text: &str) -> Exact {
    text.parse().unwrap()
}

#[test]
fn every_spelling_gives_its_fraction() {
    let cases = [
        ("0.10", 1, 10),
        ("0100", 100, 1),
        ("-.5", -1, 2),
        ("+2.", 2, 1),
        ("1e-3", 1, 1000),
        ("0x20", 32, 1),
        ("400/65536", 25, 4096),
        ("1/-0.3", -10, 3),
    ];
    for (text, numerator, denominator) in cases {
        assert_eq!(
            (exact(text).numerator(), exact(text).denominator()),
            (numerator, denominator),
            "{text}"
        );
    }
}

#[test]
fn what_is_no_number_or_too_long_is_refused() {
    for text in [
        "", ".", "-", "1,5", "1.2.3", "--1", "0x", "1/0", "nan", "1e", "1 2", "１",
    ] {
        assert_eq!(
            text.parse::<Exact>(),
            Err(ParseExactError::NotANumber),
            "{text}"
        );
    }
    for text in ["1e39", "1e-38", &"9".repeat(40)] {
        assert_eq!(
            text.parse::<Exact>(),
            Err(ParseExactError::TooManyDigits),
            "{text}"
        );
    }
}

#[test]
fn display_is_exact_or_rounds_half_away_from_zero() {
    assert_eq!(exact("9007199254740993").to_string(), "9007199254740993");
    assert_eq!(exact("-25/4096").to_string(), "-0.006103515625");
    assert_eq!(
        format!(
            "{:.2} {:.0} {:.1} {:.1}",
            exact("2/3"),
            exact("-2.5"),
            exact("9.96"),
            exact("-0.04")
        ),
        "0.67 -3 10.0 0.0"
    );
}

#[test]
fn a_value_between_steps_names_the_lower_value_first() {
    let scale = |factor| Scale::new(exact(factor), exact("0")).unwrap();
    assert_eq!(
        scale("0.1").raw(exact("-0.25")),
        Err(StepError::Between(-3, -2))
    );
    assert_eq!(
        scale("-0.1").raw(exact("-0.25")),
        Err(StepError::Between(3, 2))
    );
}

proptest! {
    #![proptest_config(crate::seeded(2000))]

    #[test]
    fn order_is_that_of_the_cross_products(a: i64, b in 1..i64::MAX, c: i64, d in 1..i64::MAX, small: bool) {
        let [a, b, c, d] = [a, b, c, d].map(|n| i128::from(if small { n % 5 + i64::from(n > 0) } else { n }));
        prop_assert_eq!(Exact::ratio(a, b).cmp(&Exact::ratio(c, d)), (a * d).cmp(&(c * b)));
    }

    #[test]
    fn no_text_panics(text in "[-+]?[0-9xe./]{0,45}") {
        if let Ok(number) = text.parse::<Exact>() {
            prop_assert_eq!(format!("{number:?}").parse::<Exact>().unwrap_or(number), number);
        }
    }

    #[test]
    fn any_raw_number_comes_back_from_its_text(raw: i64, times in -999_i128..999, per in 1_i128..70_000, plus in -500_i128..500) {
        prop_assume!(times != 0);
        let scale = Scale::new(Exact::ratio(times, per).unwrap(), Exact::integer(plus)).unwrap();
        let raw = i128::from(raw >> 16);
        let text = format!("{:.*}", scale.decimals() as usize, scale.value(raw));
        prop_assert_eq!(scale.raw(exact(&text)), Ok(raw));
    }
}
