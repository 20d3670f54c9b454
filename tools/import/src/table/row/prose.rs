//! What a row's names and notes say about its type and its scale.

use modbind_model::model::{Base, Encoding, TimeLayout};

use crate::draft::Point;
use crate::table::cell::number::ZERO;

/// Puts a point in doubt if its text speaks of a scale or an offset that it does not have.
pub fn mind_scaling_in_text(point: &mut Point, texts: &[String]) {
    let mentions_scale = |text: &String| {
        let by_number = regex!(
            r"(?ix) \b0[.,]0*1\s?[a-z°℃%] | [(\[]0[.,]\d+\s?[a-z°℃%]{1,4}[)\]] | 10+\s*倍
| ((\b|_)x|[*/]|\bby|\btimes|除以|乘以) \s? (10+|0[.,]0*1) \b
| (scale|factor|gain|resolution|精度|系数|分辨率) \W{0,3} (0[.,]0*1|10+) \b
| \b(units|multiples)\sof\s(10+|0[.,]\d+)\b | \bin\s(10+|0[.,]\d+)\s?\S{0,4}\s(steps|units)
| \b(10+|0[.,]\d+)\s?\S{0,4}\s?(/|per\s)(bit|lsb|count|digit)\b"
        );
        let by_word = regex!(r"(?i)tenths|hundredths|decimal places?|位小数");
        (text.contains('0') && by_number.is_match(text))
            || by_word.is_match(text)
            || text.contains(['.', ',']) && shows_scale_by_example(text)
    };
    let offset = regex!(
        r"(?i)(\b(offset|bias)( of| by| is)?[\s:=]{1,3}|(偏移量?|偏置)[\s:=为]{0,3})[-+]?\s?[1-9]\d|\b(subtract|minus)\s*[1-9]|减去?\s*[1-9]\d|(\b(value|raw|reading|data)|值)\s*[-+]\s*[1-9]\d"
    );
    // The patterns are slow, and most texts have no number.
    let has_digit = |text: &&String| text.contains(|c: char| c.is_ascii_digit());
    let is_unscaled = point.meaning.scale.is_none() && point.scale_register.is_none();
    if is_unscaled && texts.iter().any(mentions_scale) {
        point.doubt("its text seems to mention a scale, which is not applied");
    }
    if point.meaning.offset.is_none()
        && texts
            .iter()
            .filter(has_digit)
            .any(|text| offset.is_match(text))
    {
        point.doubt("its text seems to mention an offset, which is not applied");
    }
}

/// `235 = 23.5 °C`: the same digits, with a decimal mark among them.
fn shows_scale_by_example(text: &str) -> bool {
    let example =
        regex!(r"(?i)\b(\d{2,})\s*(?:=|->|means?|is|represents?|表示)\s*[a-z]?(\d+)[.,](\d+)");
    example.captures_iter(text).any(|parts| {
        format!("{}{}", &parts[2], &parts[3]).trim_matches('0') == parts[1].trim_matches('0')
    })
}

/// Makes a row without a type signed if it says so, or if that is right whether or not it is: no
/// temperature is so high that it needs the top bit, and any can be negative.
pub fn find_sign(point: &mut Point, texts: &[String]) {
    let (Base::Integer { bits, signed }, meaning) = (&mut point.base, &point.meaning) else {
        return;
    };
    let says_signed =
        regex!(r"(?i)\bsigned\b|negative (value|number)|two'?s complement|有符号|正负");
    let has_spare_bit = matches!(meaning.unit.as_deref(), Some("°C" | "°F"))
        && meaning.scale.is_some_and(|scale| scale.to_f64() >= 0.01)
        && texts
            .iter()
            .any(|text| regex!("(?i)temp|温度").is_match(text));
    *signed = meaning.offset.is_none()
        && point.fields.is_empty()
        && *bits >= 16
        && (meaning.min.map_or(has_spare_bit, |min| min < ZERO)
            || texts.iter().any(|text| says_signed.is_match(text)));
}

pub fn find_unix_time(point: &mut Point, texts: &[String]) {
    let says_unix = |text: &String| {
        regex!(r"(?i)\bunix[ -]?(time|epoch)|seconds since\D{0,12}(1\D+(1\D+)?)?1970")
            .is_match(text)
            && !regex!(r"(?i)milli|\bms\b|offset").is_match(text)
    };
    let is_plain =
        point.meaning.scale.or(point.meaning.offset).is_none() && point.meaning.choices.is_empty();
    if is_plain
        && point.base
            == (Base::Integer {
                bits: 32,
                signed: false,
            })
        && texts.iter().any(says_unix)
    {
        point.base = Base::Time(TimeLayout::Unix);
    }
}

/// Puts a point in doubt if its text speaks of another type than it has.
pub fn mind_type_in_text(point: &mut Point, texts: &[String]) {
    let Base::Integer { signed, .. } = point.base else {
        return;
    };
    let says = |pattern: &regex_lite::Regex| texts.iter().any(|text| pattern.is_match(text));
    let is_plain = point.meaning.encoding == Encoding::Binary && point.meaning.offset.is_none();
    // Beside a scale, `float` is how the value is shown.
    let is_float = point.meaning.scale.is_none() && says(regex!(r"(?i)\bieee|^float(32| [bl]e)?$"));
    let is_signed = !signed && says(regex!(r"(?i)(^|[^-\w])signed\b|two'?s complement"));
    if is_plain && (is_float || is_signed || says(regex!(r"\bBCD\b"))) {
        point.doubt("its text speaks of another type than it has");
    }
}
