//! JSON as the form in which the values of the two clients meet.

use modbind_client::Value;
use modbind_runtime::Outcome;
use serde::Serialize;
use serde::de::DeserializeOwned;
pub use serde_json::Value as Json;

/// Why a call of the typed API failed.
#[derive(Debug)]
pub enum Failure {
    /// No value of the Rust type could be made, so there was no call.
    NoSuchValue(#[expect(dead_code, reason = "shown by `Debug`")] String),
    Call(modbind_runtime::Error),
}

impl Failure {
    pub fn is_no_such_address(&self) -> bool {
        matches!(self, Self::Call(error) if error.exception().is_some_and(|own| own.code() == 2))
    }

    pub fn outcome(&self) -> Outcome {
        match self {
            Self::NoSuchValue(_) => Outcome::NotSent,
            Self::Call(error) => error.outcome(),
        }
    }
}

impl<E: Into<modbind_runtime::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Call(error.into())
    }
}

pub type Typed = Result<Json, Failure>;

/// A value that cannot be serialized, such as a field with a bad BCD digit, is `null`.
pub fn to(value: impl Serialize) -> Typed {
    let text = serde_json::to_string(&value).unwrap_or_else(|_| "null".to_owned());
    Ok(serde_json::from_str(&text).unwrap())
}

pub fn from<V: DeserializeOwned>(value: &Json) -> Result<V, Failure> {
    serde_json::from_str(&value.to_string())
        .map_err(|error| Failure::NoSuchValue(error.to_string()))
}

pub fn argument<V: DeserializeOwned>(arguments: &Json, name: &str) -> Result<V, Failure> {
    from(&arguments[name])
}

/// A typed number has been rounded to a step already, which the client does to a float if `rounds`.
pub fn for_client(value: &Json, rounds: bool) -> Value {
    match value {
        Json::Null => Value::Missing,
        Json::Bool(bit) => Value::Bool(*bit),
        Json::String(text) => Value::Text(text.clone()),
        Json::Number(number) => match (number.as_i128(), from::<f64>(value).ok()) {
            (Some(whole), _) => whole.into(),
            (None, Some(float)) if rounds => float.into(),
            _ => Value::Text(number.to_string()),
        },
        Json::Array(items) => {
            Value::List(items.iter().map(|item| for_client(item, rounds)).collect())
        }
        Json::Object(entries) => Value::map(
            entries
                .iter()
                .map(|(name, item)| (name, for_client(item, rounds))),
        ),
    }
}

/// `serde_json` has `null` for a float that is not finite.
pub fn of_client(value: &Value) -> Json {
    match value {
        Value::Bool(bit) => Json::Bool(*bit),
        Value::Text(text) => Json::String(text.clone()),
        Value::Number(number) if number.to_f64().is_finite() => {
            serde_json::from_str(&number.to_string()).unwrap()
        }
        Value::List(items) => items.iter().map(of_client).collect(),
        Value::Map(entries) => entries
            .iter()
            .map(|(name, item)| (name, of_client(item)))
            .collect(),
        _ => Json::Null,
    }
}

/// Whole numbers must be equal. The client shows others to a fixed number of decimals.
pub fn agree(typed: &Json, client: &Json) -> bool {
    match (typed, client) {
        (Json::Number(typed), Json::Number(client)) => match (typed.as_i128(), client.as_i128()) {
            (Some(typed), Some(client)) => typed == client,
            _ => {
                let decimals = client
                    .to_string()
                    .split_once('.')
                    .map_or(9, |(_, digits)| digits.len());
                let (typed, client) = (typed.as_f64().unwrap(), client.as_f64().unwrap());
                let last_digit = 0.1_f64.powi(decimals.max(2) as i32);
                (typed - client).abs() <= (0.51 * last_digit).max(1e-7 * typed.abs())
            }
        },
        (Json::Array(typed), Json::Array(client)) => {
            typed.len() == client.len()
                && typed
                    .iter()
                    .zip(client)
                    .all(|(typed, client)| agree(typed, client))
        }
        (Json::Object(typed), Json::Object(client)) => {
            let has = |(name, typed)| client.get(name).is_some_and(|client| agree(typed, client));
            typed.len() == client.len() && typed.iter().all(has)
        }
        (Json::String(typed), Json::String(client))
            if client.contains(char::REPLACEMENT_CHARACTER) =>
        {
            typed.contains("\\x")
        }
        (Json::Null, Json::Array(_) | Json::Object(_)) => leaves(client).contains(&&Json::Null),
        _ => typed == client,
    }
}

/// Takes out of `typed` the undescribed bits, which `client` does not have.
pub fn drop_undescribed_bits(typed: &mut Json, client: &Json) {
    match (typed, client) {
        (Json::Array(typed), Json::Array(client)) => {
            if typed.len() > client.len() {
                typed.retain(Json::is_string);
            }
            for (typed, client) in typed.iter_mut().zip(client) {
                drop_undescribed_bits(typed, client);
            }
        }
        (Json::Object(typed), Json::Object(client)) => {
            typed.retain(|name, _| name != "other bits");
            for (name, typed) in typed {
                drop_undescribed_bits(typed, client.get(name).unwrap_or(&Json::Null));
            }
        }
        _ => {}
    }
}

/// Every number, text, truth and `null` in `value`.
pub fn leaves(value: &Json) -> Vec<&Json> {
    match value {
        Json::Array(items) => items.iter().flat_map(leaves).collect(),
        Json::Object(entries) => entries.values().flat_map(leaves).collect(),
        leaf => vec![leaf],
    }
}

/// `value` with one of its leaves changed to something that its type may well refuse.
pub fn spoiled(value: &Json, rng: &mut fastrand::Rng) -> Json {
    let numbers = [
        "-1",
        "51",
        "256",
        "65536",
        "32767",
        "-32769",
        "0.0625",
        "18446744073709551615",
        "1e300",
    ];
    let texts = [
        "no such name",
        "2026-02-31",
        "12:75",
        "24:00",
        "1999-01-01T00:00:00",
        "01 02",
        "",
    ];
    let mut value = value.clone();
    match &mut value {
        Json::Number(_) => return serde_json::from_str(rng.choice(numbers).unwrap()).unwrap(),
        Json::String(_) => return rng.choice(texts).unwrap().into(),
        Json::Array(items) => rng
            .choice(items)
            .into_iter()
            .for_each(|item| *item = spoiled(item, rng)),
        Json::Object(entries) => rng
            .choice(entries.values_mut())
            .into_iter()
            .for_each(|item| *item = spoiled(item, rng)),
        Json::Null | Json::Bool(_) => {}
    }
    value
}
