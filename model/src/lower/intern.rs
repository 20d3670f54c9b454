//! Gives tables the `'static` life that the runtime's errors need in order to name what failed.
//!
//! A table is kept until the process ends, but equal ones are kept once: loading a description
//! again costs nothing, and loading an edited one costs only what differs.

use std::any::{Any, TypeId};
use std::collections::{BTreeMap, HashSet};
use std::hash::Hash;
use std::sync::{Mutex, PoisonError};

/// For each type `T`, a `HashSet<&'static T>`.
static KEPT: Mutex<BTreeMap<TypeId, Box<dyn Any + Send>>> = Mutex::new(BTreeMap::new());

fn keep<T: ?Sized + Eq + Hash + Sync + 'static>(value: Box<T>) -> &'static T {
    let mut all = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let set = all
        .entry(TypeId::of::<T>())
        .or_insert_with(|| Box::new(HashSet::<&'static T>::new()));
    let set: &mut HashSet<&'static T> = set
        .downcast_mut()
        .expect("each set is kept under its own type");
    set.get(&*value).copied().unwrap_or_else(|| {
        let kept = &*Box::leak(value);
        set.insert(kept);
        kept
    })
}

pub fn intern<T: Eq + Hash + Sync + 'static>(value: T) -> &'static T {
    keep(Box::new(value))
}

pub fn intern_slice<T: Eq + Hash + Sync + 'static>(
    items: impl IntoIterator<Item = T>,
) -> &'static [T] {
    let items: Box<[T]> = items.into_iter().collect();
    if items.is_empty() { &[] } else { keep(items) }
}

pub fn intern_str(text: &str) -> &'static str {
    if text.is_empty() {
        ""
    } else {
        keep(text.into())
    }
}
