use core::cmp::Ordering;
use core::fmt::{self, Write as _};
use core::str::FromStr;

/// Keeps ten times any remainder inside a `u128` during long division.
const MAX_DENOMINATOR: i128 = 10_i128.pow(37);

/// Digits shown of a fraction that never ends, where the caller asks for no precision.
const ENDLESS_DECIMALS: u32 = 18;

/// A rational number, so that a value never has to pass through a float.
///
/// It parses from `21.5`, `-3`, `1e-3`, `0x20` or `400/65536`, and displays as a decimal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Exact {
    numerator: i128,
    denominator: i128,
}

pub(super) const fn gcd(mut a: u128, mut b: u128) -> u128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

impl Exact {
    /// The whole number `value`.
    #[must_use]
    pub const fn integer(value: i128) -> Self {
        Self {
            numerator: value,
            denominator: 1,
        }
    }

    /// `numerator / denominator`; `None` for a denominator of zero or of more than 37 digits.
    #[must_use]
    pub const fn ratio(numerator: i128, denominator: i128) -> Option<Self> {
        if denominator == 0 || denominator == i128::MIN || numerator == i128::MIN {
            return None;
        }
        let common = gcd(numerator.unsigned_abs(), denominator.unsigned_abs()) as i128;
        let common = common * denominator.signum();
        if denominator / common > MAX_DENOMINATOR {
            return None;
        }
        Some(Self {
            numerator: numerator / common,
            denominator: denominator / common,
        })
    }

    /// The numerator in lowest terms, which carries the sign.
    #[must_use]
    pub const fn numerator(self) -> i128 {
        self.numerator
    }

    /// The denominator in lowest terms, which is positive.
    #[must_use]
    pub const fn denominator(self) -> i128 {
        self.denominator
    }

    /// The number as a float.
    #[must_use]
    pub const fn to_f64(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }
}

/// Arithmetic for the generator and the tools. `None` means overflow.
#[doc(hidden)]
impl Exact {
    /// `mantissa × 10 ^ exponent`.
    pub const fn decimal(mantissa: i128, exponent: i32) -> Option<Self> {
        let Some(power) = 10_i128.checked_pow(exponent.unsigned_abs()) else {
            return None;
        };
        if exponent < 0 {
            return Self::ratio(mantissa, power);
        }
        match mantissa.checked_mul(power) {
            Some(value) => Some(Self::integer(value)),
            None => None,
        }
    }

    pub fn to_integer(self) -> Option<i128> {
        (self.denominator == 1).then_some(self.numerator)
    }

    pub fn floor(self) -> i128 {
        self.numerator.div_euclid(self.denominator)
    }

    /// The nearest whole number; a half goes away from zero.
    pub fn round(self) -> i128 {
        let (whole, rest) = (
            self.numerator / self.denominator,
            self.numerator % self.denominator,
        );
        if rest.abs() * 2 >= self.denominator {
            whole + rest.signum()
        } else {
            whole
        }
    }

    pub fn checked_add(self, other: Self) -> Option<Self> {
        let common = gcd(self.denominator as u128, other.denominator as u128) as i128;
        let left = self.numerator.checked_mul(other.denominator / common)?;
        let right = other.numerator.checked_mul(self.denominator / common)?;
        let denominator = (self.denominator / common).checked_mul(other.denominator)?;
        Self::ratio(left.checked_add(right)?, denominator)
    }

    pub fn checked_sub(self, other: Self) -> Option<Self> {
        self.checked_add(Self {
            numerator: other.numerator.checked_neg()?,
            ..other
        })
    }

    pub fn checked_mul(self, other: Self) -> Option<Self> {
        // Cancelling crosswise first keeps the products small.
        let left = Self::ratio(self.numerator, other.denominator)?;
        let right = Self::ratio(other.numerator, self.denominator)?;
        Self::ratio(
            left.numerator.checked_mul(right.numerator)?,
            left.denominator.checked_mul(right.denominator)?,
        )
    }

    pub fn checked_div(self, other: Self) -> Option<Self> {
        self.checked_mul(Self::ratio(other.denominator, other.numerator)?)
    }

    /// The nearest number that has at most `decimals` digits after the point.
    pub fn rounded(self, decimals: u32) -> Option<Self> {
        let power = 10_i128.checked_pow(decimals)?;
        Self::ratio(self.checked_mul(Self::integer(power))?.round(), power)
    }

    /// How many digits follow the point, or `None` if they never end.
    pub fn decimals(self) -> Option<u32> {
        let twos = self.denominator.trailing_zeros();
        let (mut rest, mut fives) = (self.denominator >> twos, 0);
        while rest % 5 == 0 {
            rest /= 5;
            fives += 1;
        }
        (rest == 1).then_some(twos.max(fives))
    }
}

impl Ord for Exact {
    /// Compares continued fractions, because cross products could overflow.
    fn cmp(&self, other: &Self) -> Ordering {
        let (mut a, mut b) = (self.numerator, self.denominator);
        let (mut c, mut d) = (other.numerator, other.denominator);
        loop {
            let whole = a.div_euclid(b).cmp(&c.div_euclid(d));
            let (left, right) = (a.rem_euclid(b), c.rem_euclid(d));
            if whole.is_ne() || left == 0 || right == 0 {
                return whole.then(left.cmp(&right));
            }
            (a, b, c, d) = (d, right, b, left);
        }
    }
}

impl PartialOrd for Exact {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let asked = f.precision().map(|digits| digits as u32);
        let decimals = asked.or(self.decimals()).unwrap_or(ENDLESS_DECIMALS);
        let shown = self.rounded(decimals).unwrap_or(*self);
        let (size, denominator) = (shown.numerator.unsigned_abs(), shown.denominator as u128);
        let sign = if shown.numerator < 0 { "-" } else { "" };
        write!(f, "{sign}{}", size / denominator)?;
        if decimals > 0 {
            f.write_char('.')?;
        }
        let mut rest = size % denominator;
        for _ in 0..decimals {
            f.write_char(char::from(b'0' + (rest * 10 / denominator) as u8))?;
            rest = rest * 10 % denominator;
        }
        Ok(())
    }
}

impl fmt::Debug for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.decimals() {
            Some(_) => write!(f, "{self}"),
            None => write!(f, "{}/{}", self.numerator, self.denominator),
        }
    }
}

/// Why a text is not an [`Exact`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParseExactError {
    /// The text is not a number.
    NotANumber,
    /// The number needs more than 37 digits.
    TooManyDigits,
}

impl fmt::Display for ParseExactError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotANumber => "not a number",
            Self::TooManyDigits => "a number of more than 37 digits",
        })
    }
}

impl core::error::Error for ParseExactError {}

impl FromStr for Exact {
    type Err = ParseExactError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let Some((above, below)) = text.split_once('/') else {
            return parse_signed(text);
        };
        let (above, below) = (parse_signed(above)?, parse_signed(below)?);
        if below.numerator == 0 {
            return Err(ParseExactError::NotANumber);
        }
        above
            .checked_div(below)
            .ok_or(ParseExactError::TooManyDigits)
    }
}

fn parse_signed(text: &str) -> Result<Exact, ParseExactError> {
    let text = text.trim();
    let (sign, text) = match text.strip_prefix('-') {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    };
    if let Some(hex) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        return Ok(Exact::integer(sign * parse_digits(hex.chars(), 16)?));
    }
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent: i16 = exponent.parse().map_err(|_| ParseExactError::NotANumber)?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mantissa = parse_digits(whole.chars().chain(fraction.chars()), 10)?;
    let places = i16::try_from(fraction.len()).map_err(|_| ParseExactError::TooManyDigits)?;
    Exact::decimal(sign * mantissa, i32::from(exponent) - i32::from(places))
        .ok_or(ParseExactError::TooManyDigits)
}

fn parse_digits(digits: impl Iterator<Item = char>, radix: u32) -> Result<i128, ParseExactError> {
    let mut value = None;
    for digit in digits {
        let digit = digit.to_digit(radix).ok_or(ParseExactError::NotANumber)?;
        let shifted = value.unwrap_or(0_i128).checked_mul(radix.into());
        let sum = shifted.and_then(|shifted| shifted.checked_add(digit.into()));
        value = Some(sum.ok_or(ParseExactError::TooManyDigits)?);
    }
    value.ok_or(ParseExactError::NotANumber)
}
