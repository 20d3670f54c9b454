//! Trait impls for value types. They are macros of the runtime, so that generated code follows the
//! runtime's features without having any of its own.

/// Unwraps a checked value while compiling, so that a bad literal fails the build.
///
/// ```
/// use modbind_runtime::{Text, constant};
///
/// const TAG: Text<4> = constant!(Text::new("P-12"));
/// assert_eq!(TAG.as_str(), Some("P-12"));
/// ```
#[macro_export]
macro_rules! constant {
    ($checked:expr) => {
        const {
            match $checked {
                ::core::result::Result::Ok(value) => value,
                ::core::result::Result::Err(_) => {
                    ::core::panic!("the device's description does not allow this value")
                }
            }
        }
    };
}

/// `Display`, and `serde` and `defmt` where they are on, for a type that is one raw integer.
#[doc(hidden)]
#[macro_export]
macro_rules! __coded_traits {
    ([$($generics:tt)*] $kind:ty) => {
        impl<$($generics)*> ::core::fmt::Display for $kind {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::spec::display(*self, f)
            }
        }

        $crate::__defmt_by_display!([$($generics)*] $kind);
        $crate::__serde_coded!([$($generics)*] $kind);
    };
}

/// The traits of a generated enum.
#[doc(hidden)]
#[macro_export]
macro_rules! __enum_traits {
    ($kind:ty) => {
        $crate::__coded_traits!([] $kind);

        impl ::core::str::FromStr for $kind {
            type Err = $crate::ValueError;

            fn from_str(text: &str) -> ::core::result::Result<Self, $crate::ValueError> {
                $crate::spec::parse(text)
            }
        }
    };
}

/// The traits of a generated register of flags or fields.
#[doc(hidden)]
#[macro_export]
macro_rules! __bits_traits {
    ($kind:ty) => {
        $crate::__coded_traits!([] $kind);

        impl ::core::fmt::Debug for $kind {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::write!(f, "{:#06X} ({})", self.raw(), self)
            }
        }
    };
}

/// The traits of a generated struct of values, given as `field: "name"`.
#[doc(hidden)]
#[macro_export]
macro_rules! __record_traits {
    ($kind:ty, $($field:ident: $name:literal),* $(,)?) => {
        $crate::__defmt_by_debug!([] $kind);
        $crate::__serde_record!($kind, $($field: $name),*);
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __defmt_by_display {
    ($($target:tt)*) => { $crate::__defmt_by!(Display2Format $($target)*); };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __defmt_by_debug {
    ($($target:tt)*) => { $crate::__defmt_by!(Debug2Format $($target)*); };
}

#[cfg(feature = "defmt")]
#[doc(hidden)]
#[macro_export]
macro_rules! __defmt_by {
    ($adapter:ident [$($generics:tt)*] $kind:ty) => {
        impl<$($generics)*> $crate::spec::defmt::Format for $kind {
            fn format(&self, f: $crate::spec::defmt::Formatter<'_>) {
                $crate::spec::defmt_nested(&$crate::spec::defmt::$adapter(self), f);
            }
        }
    };
}

#[cfg(not(feature = "defmt"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __defmt_by {
    ($($ignored:tt)*) => {};
}

#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_coded {
    ([$($generics:tt)*] $kind:ty) => {
        impl<$($generics)*> $crate::spec::serde::Serialize for $kind {
            fn serialize<__S: $crate::spec::serde::Serializer>(
                &self,
                serializer: __S,
            ) -> ::core::result::Result<__S::Ok, __S::Error> {
                $crate::spec::serde::serialize_coded(*self, serializer)
            }
        }

        impl<'de, $($generics)*> $crate::spec::serde::Deserialize<'de> for $kind {
            fn deserialize<__D: $crate::spec::serde::Deserializer<'de>>(
                deserializer: __D,
            ) -> ::core::result::Result<Self, __D::Error> {
                $crate::spec::serde::deserialize_coded(deserializer)
            }
        }
    };
}

#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_record {
    ($kind:ty, $($field:ident: $name:literal),*) => {
        impl $crate::spec::serde::Serialize for $kind {
            fn serialize<__S: $crate::spec::serde::Serializer>(
                &self,
                serializer: __S,
            ) -> ::core::result::Result<__S::Ok, __S::Error> {
                use $crate::spec::serde::SerializeStruct as _;
                let mut record = serializer.serialize_struct(::core::stringify!($kind), [$($name),*].len())?;
                $(record.serialize_field($name, &$crate::spec::serde::AsMember(&self.$field))?;)*
                record.end()
            }
        }

        impl $crate::spec::serde::Member for $kind {
            fn serialize_member<__S: $crate::spec::serde::Serializer>(
                &self,
                serializer: __S,
            ) -> ::core::result::Result<__S::Ok, __S::Error> {
                $crate::spec::serde::Serialize::serialize(self, serializer)
            }
        }
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_coded {
    ($($ignored:tt)*) => {};
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_record {
    ($($ignored:tt)*) => {};
}

/// What `derive` would ask of the marker type too.
macro_rules! copy_and_debug {
    ([$($generics:tt)*] $kind:ty) => {
        impl<$($generics)*> Clone for $kind {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<$($generics)*> Copy for $kind {}

        impl<$($generics)*> core::fmt::Debug for $kind {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                core::fmt::Display::fmt(self, f)
            }
        }
    };
}

pub(super) use copy_and_debug;
