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
                ::core::result::Result::Err(error) => {
                    ::core::panic!("{}", $crate::spec::ConstMessage::of(error).as_str())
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

        impl $crate::spec::Generated for $kind {}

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

        impl $crate::spec::Generated for $kind {}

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

/// `Deserialize` for a generated struct of values that can be written, given as `field: "name"`.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __deserialize_record {
    ($kind:ty, $($field:ident: $name:literal),* $(,)?) => {
        impl<'de> $crate::spec::serde::Deserialize<'de> for $kind {
            fn deserialize<__D: $crate::spec::serde::Deserializer<'de>>(
                deserializer: __D,
            ) -> ::core::result::Result<Self, __D::Error> {
                $crate::spec::serde::deserialize_record(deserializer)
            }
        }

        impl $crate::spec::serde::Setting for $kind {
            fn deserialize_setting<'de, __D: $crate::spec::serde::Deserializer<'de>>(
                deserializer: __D,
            ) -> ::core::result::Result<Self, __D::Error> {
                $crate::spec::serde::deserialize_record(deserializer)
            }
        }

        impl $crate::spec::serde::Settings for $kind {
            const NAME: &'static str = ::core::stringify!($kind);
            const KEYS: &'static [&'static str] = &[$($name),*];

            fn from_map<'de, __A: $crate::spec::serde::MapAccess<'de>>(
                mut __map: __A,
            ) -> ::core::result::Result<Self, __A::Error> {
                $(let mut $field = ::core::option::Option::None;)*
                while let ::core::option::Option::Some(__key) = $crate::spec::serde::next_key::<Self, _>(&mut __map)? {
                    $(if __key == $name {
                        $crate::spec::serde::next_setting(&mut __map, __key, &mut $field)?;
                    })*
                }
                ::core::result::Result::Ok(Self { $($field: $crate::spec::serde::given($field, $name)?),* })
            }

            fn from_seq<'de, __A: $crate::spec::serde::SeqAccess<'de>>(
                mut __list: __A,
            ) -> ::core::result::Result<Self, __A::Error> {
                ::core::result::Result::Ok(Self {
                    $($field: $crate::spec::serde::given($crate::spec::serde::next_element(&mut __list)?, $name)?),*
                })
            }
        }
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __deserialize_record {
    ($($ignored:tt)*) => {};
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
