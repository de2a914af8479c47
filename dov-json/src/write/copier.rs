//! The `Serializer` that makes a [`Copied`], of a whole value or of the parts that patterns look at.

use dov_base::{MAX_DEPTH, too_deep};
use serde_core::ser::{self, Serialize, Serializer};
use serde_json::Error;

use super::copied::{Copied, Name, VariantName};

/// Which parts of a value are copied. Any other member becomes `null`, and its type is not asked to write it.
pub enum Look {
    All,
    /// The value itself, the members with these keys, and perhaps the elements.
    Into(&'static [(Name, Look)], Option<&'static Look>),
}

impl Look {
    /// Only the value itself.
    pub(super) const SURFACE: &'static Self = &Self::Into(&[], None);
}

#[derive(Clone, Copy)]
pub(super) struct Copier {
    /// `None` for a member that is not looked at.
    look: Option<&'static Look>,
    is_human_readable: bool,
    /// How many more containers may be opened.
    levels_left: usize,
}

impl Copier {
    pub(super) fn new(look: &'static Look, is_human_readable: bool) -> Self {
        Self { look: Some(look), is_human_readable, levels_left: usize::MAX }
    }

    /// Refuses a value that no pattern could hold, before it can overflow the stack.
    pub(super) fn within_pattern_depth(self) -> Self {
        // With `arbitrary_precision`, a number is a struct, and so takes one more level.
        Self { levels_left: MAX_DEPTH + 1, ..self }
    }

    pub(super) fn copy(self, value: &(impl Serialize + ?Sized)) -> Result<Copied, Error> {
        if self.look.is_some() { value.serialize(self) } else { Ok(Copied::Unit) }
    }

    fn for_key(self, key: &str) -> Self {
        let Some(Look::Into(keys, _)) = self.look else { return self };
        Self { look: keys.iter().find(|(own, _)| *own == key).map(|(_, look)| look), ..self }
    }

    fn for_elements(self) -> Self {
        if let Some(Look::Into(_, look)) = self.look { Self { look: *look, ..self } } else { self }
    }

    fn for_all(self) -> Self {
        Self { look: Some(&Look::All), ..self }
    }
}

macro_rules! scalars {
    ($($method:ident($type:ty) -> $variant:ident;)*) => {$(
        fn $method(self, value: $type) -> Result<Copied, Error> {
            Ok(Copied::$variant(value.into()))
        }
    )*};
}

impl Serializer for Copier {
    type Ok = Copied;
    type Error = Error;
    type SerializeSeq = ContainerCopier<Copied>;
    type SerializeTuple = ContainerCopier<Copied>;
    type SerializeTupleStruct = ContainerCopier<Copied>;
    type SerializeTupleVariant = ContainerCopier<Copied, VariantName>;
    type SerializeMap = ContainerCopier<(Copied, Copied)>;
    type SerializeStruct = ContainerCopier<(Name, Copied), Name>;
    type SerializeStructVariant = ContainerCopier<(Name, Copied), VariantName>;

    fn is_human_readable(&self) -> bool {
        self.is_human_readable
    }

    scalars! {
        serialize_bool(bool) -> Bool;
        serialize_u8(u8) -> U64;
        serialize_u16(u16) -> U64;
        serialize_u32(u32) -> U64;
        serialize_u64(u64) -> U64;
        serialize_u128(u128) -> U128;
        serialize_i8(i8) -> I64;
        serialize_i16(i16) -> I64;
        serialize_i32(i32) -> I64;
        serialize_i64(i64) -> I64;
        serialize_i128(i128) -> I128;
        serialize_f32(f32) -> F32;
        serialize_f64(f64) -> F64;
        serialize_bytes(&[u8]) -> Bytes;
        serialize_unit_struct(Name) -> UnitStruct;
    }

    fn serialize_char(self, value: char) -> Result<Copied, Error> {
        Ok(Copied::Str(value.to_string().into()))
    }

    fn serialize_str(self, text: &str) -> Result<Copied, Error> {
        Ok(Copied::Str(text.to_owned().into()))
    }

    fn serialize_none(self) -> Result<Copied, Error> {
        Ok(Copied::None)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Copied, Error> {
        Ok(Copied::Some(Box::new(self.copy(value)?)))
    }

    fn serialize_unit(self) -> Result<Copied, Error> {
        Ok(Copied::Unit)
    }

    fn serialize_unit_variant(self, name: Name, index: u32, variant: Name) -> Result<Copied, Error> {
        Ok(Copied::UnitVariant(VariantName(name, index, variant)))
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: Name, value: &T) -> Result<Copied, Error> {
        Ok(Copied::NewtypeStruct(name, Box::new(self.copy(value)?)))
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: Name,
        index: u32,
        variant: Name,
        value: &T,
    ) -> Result<Copied, Error> {
        Ok(Copied::NewtypeVariant(VariantName(name, index, variant), Box::new(self.for_key(variant).copy(value)?)))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Self::SerializeSeq, Error> {
        ContainerCopier::new(self.for_elements(), ())
    }

    fn serialize_tuple(self, _: usize) -> Result<Self::SerializeTuple, Error> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_struct(self, _: Name, _: usize) -> Result<Self::SerializeTupleStruct, Error> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_variant(
        self,
        name: Name,
        index: u32,
        variant: Name,
        _: usize,
    ) -> Result<Self::SerializeTupleVariant, Error> {
        ContainerCopier::new(self.for_key(variant).for_elements(), VariantName(name, index, variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Self::SerializeMap, Error> {
        ContainerCopier::new(self, ())
    }

    /// A format passes its own kinds of value, such as a `RawValue`, as structs whose names start with `$`.
    fn serialize_struct(self, name: Name, _: usize) -> Result<Self::SerializeStruct, Error> {
        ContainerCopier::new(if name.starts_with('$') { self.for_all() } else { self }, name)
    }

    fn serialize_struct_variant(
        self,
        name: Name,
        index: u32,
        variant: Name,
        _: usize,
    ) -> Result<Self::SerializeStructVariant, Error> {
        ContainerCopier::new(self.for_key(variant), VariantName(name, index, variant))
    }
}

/// The members `M` of a container with the name `N`.
pub(super) struct ContainerCopier<M, N = ()> {
    copier: Copier,
    name: N,
    members: Vec<M>,
}

impl<M, N> ContainerCopier<M, N> {
    fn new(copier: Copier, name: N) -> Result<Self, Error> {
        let levels_left = copier.levels_left.checked_sub(1).ok_or_else(|| ser::Error::custom(too_deep()))?;
        Ok(Self { copier: Copier { levels_left, ..copier }, name, members: Vec::new() })
    }
}

macro_rules! containers {
    ($($trait:ident for $type:ty: $method:ident($($key:ident)?), |$this:ident| $end:expr;)*) => {$(
        impl ser::$trait for $type {
            type Ok = Copied;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, $($key: Name,)? value: &T) -> Result<(), Error> {
                let copy = self.copier$(.for_key($key))?.copy(value)?;
                self.members.push(($($key,)? copy));
                Ok(())
            }

            fn end(self) -> Result<Copied, Error> {
                let $this = self;
                Ok($end)
            }
        }
    )*};
}

containers! {
    SerializeSeq for ContainerCopier<Copied>: serialize_element(), |this| Copied::Seq(this.members);
    SerializeTuple for ContainerCopier<Copied>: serialize_element(), |this| Copied::Seq(this.members);
    SerializeTupleStruct for ContainerCopier<Copied>: serialize_field(), |this| Copied::Seq(this.members);
    SerializeTupleVariant for ContainerCopier<Copied, VariantName>: serialize_field(),
        |this| Copied::TupleVariant(this.name, this.members);
    SerializeStruct for ContainerCopier<(Name, Copied), Name>: serialize_field(key),
        |this| Copied::Struct(this.name, this.members);
    SerializeStructVariant for ContainerCopier<(Name, Copied), VariantName>: serialize_field(key),
        |this| Copied::StructVariant(this.name, this.members);
}

impl ser::SerializeMap for ContainerCopier<(Copied, Copied)> {
    type Ok = Copied;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Error> {
        self.members.push((self.copier.for_all().copy(key)?, Copied::Unit));
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        if let Some((key, place)) = self.members.last_mut() {
            *place = self.copier.for_key(&key.as_key().unwrap_or_default()).copy(value)?;
        }
        Ok(())
    }

    fn end(self) -> Result<Copied, Error> {
        Ok(Copied::Map(self.members))
    }
}
