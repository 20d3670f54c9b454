//! Makes one call with both clients, under many conditions, and notes where they differ.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::{Debug, Write as _};
use std::sync::Arc;

use modbind_client::{Description, Device, Error, ErrorKind, Reading, Value};
use modbind_runtime::{Bus, Sample};

use crate::json::{self, Failure, Json, Typed};
use crate::mock::{Mock, Trial, Valid};

const TRIALS: u64 = 30;

fn trials() -> impl Iterator<Item = Trial> {
    (0..TRIALS).map(Trial::number)
}

/// The unit of each value that was visited, and its choice or number if it has a value, by its name.
pub type Samples = BTreeMap<String, (&'static str, Option<Json>)>;

/// A visitor that fills `all`.
pub fn samples(all: &mut Samples) -> impl FnMut(Sample<'_>) {
    move |sample| {
        let number = sample
            .number()
            .and_then(|number| number.to_string().parse().ok());
        let value = sample
            .choice()
            .map(Json::from)
            .or(number)
            .unwrap_or_default();
        all.insert(
            sample.name().to_string(),
            (sample.unit(), sample.has_value().then_some(value)),
        );
    }
}

fn sample_agrees(all: &Samples, reading: &Reading) -> bool {
    let Some((unit, typed)) = all.get(reading.name()) else {
        return false;
    };
    let client = reading
        .value()
        .ok()
        .filter(|value| **value != Value::Missing);
    let same_value = match (typed, client) {
        (Some(typed), Some(Value::Bool(bit))) => *typed == u8::from(*bit),
        (Some(typed @ Json::String(_)), Some(client))
        | (Some(typed), Some(client @ Value::Number(_))) => {
            json::agree(typed, &json::of_client(client))
        }
        _ => typed.is_some() == client.is_some(),
    };
    same_value && *unit == reading.point().unit().unwrap_or_default()
}

/// It panics when it is dropped, if it has found a difference.
pub struct Pair {
    description: Description,
    valid: Arc<Valid>,
    /// What the typed API has read, as values to write, after the name that it read.
    seen: RefCell<Vec<(String, Json)>>,
    differences: RefCell<String>,
}

impl Pair {
    pub fn new(yaml: &str, variant: Option<&str>) -> Self {
        let first = Description::from_yaml(yaml).unwrap();
        let description = variant.map_or(first.clone(), |name| first.with_variant(name).unwrap());
        Self {
            valid: Valid::of(description.model()),
            description,
            seen: RefCell::default(),
            differences: RefCell::default(),
        }
    }

    fn client<R>(&self, trial: Trial, call: impl FnOnce(&Device) -> R) -> (R, Vec<String>) {
        let device = |bus: &Bus| Device::new(bus, 1, &self.description).allow_unchecked();
        Mock::run(&self.valid, trial, |bus| call(&device(bus)))
    }

    fn differ(&self, what: &str, trial: Trial, typed: impl Debug, client: impl Debug) {
        let mut differences = self.differences.borrow_mut();
        // The first trial that shows a difference is enough.
        if !differences.contains(&format!("\n{what} ")) {
            let _ = write!(
                differences,
                "\n{what} in {trial:?}\n   typed: {typed:?}\n  client: {client:?}"
            );
        }
    }

    /// Gives the value on which they agree.
    fn compare(
        &self,
        what: &str,
        trial: Trial,
        mut typed: (Typed, Vec<String>),
        client: (Result<Value, Error>, Vec<String>),
    ) -> Option<Json> {
        let agrees = match (&mut typed.0, &client.0) {
            (Ok(Json::Null), Ok(Value::Map(none))) if none.is_empty() => true,
            (Ok(typed), Ok(client)) => {
                let client = json::of_client(client);
                json::drop_undescribed_bits(typed, &client);
                json::agree(typed, &client)
            }
            (Err(typed), Err(client)) => typed.outcome() == client.outcome(),
            (Err(typed), Ok(client)) => typed.is_no_such_address() && *client == Value::Missing,
            (Ok(_), Err(_)) => false,
        };
        // The client learns only from a scale register that a value is wrong, where a type can know.
        let only_read = client.1.iter().all(|request| request.starts_with("03"));
        let knew_earlier = matches!(typed.0, Err(Failure::NoSuchValue(_))) && only_read;
        let is_between_steps = |error: &Error| error.to_string().contains("between two steps");
        let was_rounded =
            !client.1.is_empty() && only_read && client.0.as_ref().is_err_and(is_between_steps);
        if was_rounded || (agrees && (typed.1 == client.1 || knew_earlier)) {
            return typed.0.ok();
        }
        self.differ(what, trial, typed, client);
        None
    }

    fn remember(&self, name: &str, value: &Json) {
        // A float this large stands for many steps of a 64-bit number, and either may be taken.
        let is_coarse = |leaf: &&Json| {
            leaf.is_f64()
                && leaf
                    .as_f64()
                    .is_some_and(|number| (1e13..1e23).contains(&number.abs()))
        };
        if json::leaves(value).iter().any(is_coarse) {
            return;
        }
        self.seen
            .borrow_mut()
            .push((name.to_owned(), value.clone()));
    }

    /// A point, an array or a derived value.
    pub fn read(&self, name: &str, read: &dyn Fn(&Bus) -> Typed) {
        for trial in trials() {
            let typed = Mock::run(&self.valid, trial, read);
            let client = self.client(trial, |device| device.read(name));
            if let Some(value) = self.compare(&format!("read {name}"), trial, typed, client) {
                self.remember(name, &value);
            }
        }
    }

    /// The client goes on after a request has failed, and the typed API stops.
    fn compare_many<V: Debug>(
        &self,
        what: &str,
        name: Option<&str>,
        typed: &dyn Fn(Trial) -> (Result<V, Failure>, Vec<String>),
        agree: &dyn Fn(&V, &[&Reading]) -> bool,
    ) {
        for trial in trials() {
            let ((typed, sent), (readings, requests)) = (
                typed(trial),
                self.client(trial, |device| match name {
                    Some(name) => device.read_many(&[name]).unwrap(),
                    None => device.read_all(),
                }),
            );
            let readings: Vec<_> = (&readings).into_iter().collect();
            let mut errors = readings.iter().filter_map(|reading| reading.error());
            let agrees = match &typed {
                Ok(values) => {
                    let link_failed =
                        errors.any(|error| matches!(error.kind(), ErrorKind::Link(_)));
                    !link_failed && sent == requests && agree(values, &readings)
                }
                Err(typed) => {
                    (errors.next().is_some() || typed.is_no_such_address())
                        && requests.starts_with(&sent)
                }
            };
            if !agrees {
                let shown: Vec<_> = readings
                    .iter()
                    .map(|reading| format!("{}={reading}", reading.name()))
                    .collect();
                self.differ(what, trial, (typed, sent), (shown, requests));
            }
        }
    }

    /// A group or a block, into its struct. The client's values are flat, and in another order.
    pub fn read_group(&self, name: &str, read: &dyn Fn(&Bus) -> Typed) {
        let agree = |typed: &Json, readings: &[&Reading]| {
            let client: Json = readings
                .iter()
                .map(|reading| reading.value().map_or(Json::Null, json::of_client))
                .collect();
            let (mut unmatched, client) = (json::leaves(typed), json::leaves(&client));
            let all_found = client.iter().all(|leaf| {
                let found = unmatched.iter().position(|typed| json::agree(typed, leaf));
                found.map(|index| unmatched.swap_remove(index)).is_some()
            });
            if all_found && unmatched.is_empty() {
                self.remember(name, typed);
            }
            let is_bit = |leaf: &&Json| {
                leaf.as_f64()
                    .is_some_and(|bit| (0.0..80.0).contains(&bit) && bit.fract() < 1e-6)
            };
            (all_found && unmatched.iter().all(is_bit))
                || (typed.is_null() && client.contains(&&Json::Null))
        };
        self.compare_many(
            &format!("read {name}"),
            Some(name),
            &|trial| Mock::run(&self.valid, trial, read),
            &agree,
        );
    }

    /// A group or a block; with no name, the whole device.
    pub fn visit(
        &self,
        name: Option<&str>,
        visit: &dyn Fn(&Bus, &mut Samples) -> Result<(), modbind_runtime::Error>,
    ) {
        let typed = |trial| {
            Mock::run(&self.valid, trial, |bus| {
                let mut all = Samples::new();
                Ok(visit(bus, &mut all).map(|()| all)?)
            })
        };
        let agree = |typed: &Samples, readings: &[&Reading]| {
            if let Some(reading) = readings
                .iter()
                .find(|reading| !sample_agrees(typed, reading))
            {
                let name = reading.name();
                self.differ(
                    &format!("show {name}"),
                    Trial::number(0),
                    typed.get(name),
                    reading.value(),
                );
            }
            typed.len() == readings.len()
        };
        self.compare_many(
            &format!("visit {}", name.unwrap_or("all")),
            name,
            &typed,
            &agree,
        );
    }

    /// Sends `valid` under each condition, and to a healthy device what was read and what is spoiled.
    fn send(
        &self,
        what: &str,
        name: &str,
        valid: Option<&str>,
        typed: &dyn Fn(&Bus, &Json) -> Typed,
        client: &dyn Fn(&Device, Value) -> Result<Value, Error>,
    ) {
        let seen = self.seen.borrow();
        let mut seen = seen
            .iter()
            .filter(|(read, _)| read == name)
            .map(|(_, value)| value.clone())
            .peekable();
        let valid = valid.map(|text| serde_json::from_str(text).unwrap());
        let valid: Json = valid
            .or_else(|| seen.peek().cloned())
            .expect("a value to write");
        let mut rng = fastrand::Rng::with_seed(TRIALS);
        let spoiled = (0..TRIALS / 2).map(|_| json::spoiled(&valid, &mut rng));
        let others = seen.chain(spoiled).map(|value| (Trial::number(0), value));
        for (trial, value) in trials().map(|trial| (trial, valid.clone())).chain(others) {
            let typed = Mock::run(&self.valid, trial, |bus| typed(bus, &value));
            let given = json::for_client(&value, !matches!(typed.0, Err(Failure::NoSuchValue(_))));
            let client = self.client(trial, |device| client(device, given));
            self.compare(&format!("{what} {name} {value}"), trial, typed, client);
        }
    }

    /// With no `valid` value, the one that was read from a healthy device.
    pub fn write(&self, name: &str, valid: Option<&str>, write: &dyn Fn(&Bus, &Json) -> Typed) {
        let client = |device: &Device, value| device.write(name, value).map(|()| Value::Missing);
        self.send("write", name, valid, write, &client);
    }

    pub fn call(&self, name: &str, arguments: &str, call: &dyn Fn(&Bus, &Json) -> Typed) {
        self.send("call", name, Some(arguments), call, &|device, value| {
            device.call(name, value)
        });
    }

    /// `lines` is the JSON of the program that `upload` sends.
    pub fn upload(&self, name: &str, lines: &str, upload: &dyn Fn(&Bus) -> Typed) {
        let lines = json::for_client(&serde_json::from_str(lines).unwrap(), true);
        for trial in trials() {
            let client = self.client(trial, |device| {
                device.upload(name, &lines).map(|()| Value::Missing)
            });
            self.compare(
                &format!("upload {name}"),
                trial,
                Mock::run(&self.valid, trial, upload),
                client,
            );
        }
    }
}

impl Drop for Pair {
    fn drop(&mut self) {
        let differences = self.differences.get_mut();
        assert!(
            differences.is_empty() || std::thread::panicking(),
            "the clients differ:{differences}"
        );
    }
}
