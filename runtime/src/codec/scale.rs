use super::exact::{Exact, gcd};

/// value = (raw × `times` + `plus`) / `per`. With 64-bit parts, no raw number can overflow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scale {
    times: i64,
    plus: i64,
    per: i64,
}

/// Why a value has no raw number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepError {
    /// It lies between the values of two raw numbers, given with the lesser value first.
    Between(i128, i128),
    /// It has more digits than any register could hold.
    TooManyDigits,
}

/// The size of one step as a scale register gives it: `digits` × 10 ^ `exponent`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Resolution {
    /// Not zero; one, unless the description lists `scales`.
    pub digits: i64,
    /// The power of ten.
    pub exponent: i16,
}

impl Resolution {
    /// For a value that has no scale register.
    pub const ONE: Self = Self::new(1, 0);

    /// `digits` × 10 ^ `exponent`.
    pub const fn new(digits: i64, exponent: i16) -> Self {
        Self { digits, exponent }
    }

    /// `None` if `step` is zero, or is no decimal of at most 18 digits.
    pub fn of(step: Exact) -> Option<Self> {
        let places = step.decimals().filter(|&places| places <= 18)?;
        let digits = step
            .checked_mul(Exact::decimal(1, places as i32)?)?
            .to_integer()?;
        (1..=10_u128.pow(18))
            .contains(&digits.unsigned_abs())
            .then(|| Self::new(digits as i64, -(places as i16)))
    }

    /// The digits and the power of ten of the value of `raw`.
    pub const fn value(self, raw: i128) -> (i128, i16) {
        (raw.saturating_mul(self.digits as i128), self.exponent)
    }

    /// The same as a scale; `None` if the power is not -18 to 18.
    pub fn scale(self) -> Option<Scale> {
        Scale::new(
            Exact::decimal(self.digits.into(), self.exponent.into())?,
            Exact::integer(0),
        )
    }
}

impl Scale {
    /// The value is the raw number.
    pub const ONE: Self = Self::from_parts(1, 0, 1);

    /// From the result of [`Scale::parts`].
    pub const fn from_parts(times: i64, plus: i64, per: i64) -> Self {
        Self { times, plus, per }
    }

    /// `times`, `plus` and `per`.
    pub const fn parts(self) -> (i64, i64, i64) {
        (self.times, self.plus, self.per)
    }

    /// value = raw × `factor` + `offset`. `None` if `factor` is zero or a part passes 18 digits.
    pub fn new(factor: Exact, offset: Exact) -> Option<Self> {
        let (a, b) = (factor.denominator(), offset.denominator());
        let per = (a / gcd(a as u128, b as u128) as i128).checked_mul(b)?;
        let part = |n: i128| (n.unsigned_abs() <= 10_u128.pow(18)).then_some(n as i64);
        let times = part(factor.numerator().checked_mul(per / a)?)?;
        let plus = part(offset.numerator().checked_mul(per / b)?)?;
        (times != 0).then_some(Self {
            times,
            plus,
            per: part(per)?,
        })
    }

    /// The scale that a scale register holding `exponent` gives.
    pub fn power_of_ten(exponent: i32) -> Option<Self> {
        Self::new(Exact::decimal(1, exponent)?, Exact::integer(0))
    }

    /// The size of one step, negative if the value falls as the raw number rises.
    pub const fn factor(self) -> Exact {
        self.over_per(self.times as i128)
    }

    /// The value of raw zero.
    pub const fn offset(self) -> Exact {
        self.over_per(self.plus as i128)
    }

    const fn over_per(self, numerator: i128) -> Exact {
        match Exact::ratio(numerator, self.per as i128) {
            Some(value) => value,
            None => Exact::integer(numerator),
        }
    }

    const fn numerator(self, raw: i128) -> i128 {
        raw.saturating_mul(self.times as i128)
            .saturating_add(self.plus as i128)
    }

    /// The exact value of `raw`.
    pub const fn value(self, raw: i128) -> Exact {
        self.over_per(self.numerator(raw))
    }

    /// The value of `raw` as a float. Dividing last makes raw 3 at scale 0.1 exactly `0.3`.
    pub const fn value_f64(self, raw: i128) -> f64 {
        self.numerator(raw) as f64 / self.per as f64
    }

    /// The value of a raw float.
    pub const fn apply(self, raw: f64) -> f64 {
        if self.is_one() {
            raw
        } else {
            (raw * self.times as f64 + self.plus as f64) / self.per as f64
        }
    }

    /// The raw float of a value.
    pub const fn undo(self, value: f64) -> f64 {
        if self.is_one() {
            value
        } else {
            (value * self.per as f64 - self.plus as f64) / self.times as f64
        }
    }

    /// Whether the value is the raw number.
    pub const fn is_one(self) -> bool {
        self.times == self.per && self.plus == 0
    }

    /// The raw number of the step nearest to `value`; `None` for NaN and the infinities.
    pub const fn nearest(self, value: f64) -> Option<i128> {
        if !value.is_finite() {
            return None;
        }
        let steps = self.undo(value);
        let whole = steps as i128;
        let rest = steps - whole as f64;
        Some(whole.saturating_add((rest >= 0.5) as i128 - (rest <= -0.5) as i128))
    }

    /// Digits after the point with which every step is exact, or else tells from its neighbours.
    pub fn decimals(self) -> u32 {
        self.over_per(1)
            .decimals()
            .unwrap_or_else(|| self.per.ilog10() + 3)
    }

    /// The raw number whose value is `value`, exactly or as [`Scale::decimals`] displays it.
    pub fn raw(self, value: Exact) -> Result<i128, StepError> {
        let steps = value
            .checked_sub(self.offset())
            .and_then(|value| value.checked_div(self.factor()))
            .ok_or(StepError::TooManyDigits)?;
        let nearest = steps.round();
        if steps.denominator() == 1 || self.value(nearest).rounded(self.decimals()) == Some(value) {
            return Ok(nearest);
        }
        let (low, high) = (steps.floor(), steps.floor() + 1);
        Err(if self.times > 0 {
            StepError::Between(low, high)
        } else {
            StepError::Between(high, low)
        })
    }
}
