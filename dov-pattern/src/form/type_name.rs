//! The names that match a kind of value: `int`, `u8`, `list`.

use dov_base::{Kind, Kinds, Number, Range};

/// One of the type names, as an index into their table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TypeName(u8);

struct TypeRow {
    name: &'static str,
    kinds: Kinds,
    bounds: Option<(i128, i128)>,
}

const fn kind(name: &'static str, kinds: Kinds) -> TypeRow {
    TypeRow { name, kinds, bounds: None }
}

const fn integer(name: &'static str, least: i64, greatest: u64) -> TypeRow {
    TypeRow { name, kinds: Kinds::only(Kind::Int), bounds: Some((least as i128, greatest as i128)) }
}

const TABLE: [TypeRow; 18] = [
    kind("str", Kinds::only(Kind::String)),
    kind("list", Kinds::only(Kind::Array)),
    kind("dict", Kinds::only(Kind::Object)),
    kind("bool", Kinds::only(Kind::Bool)),
    kind("int", Kinds::only(Kind::Int)),
    kind("float", Kinds::only(Kind::Float)),
    kind("number", Kinds::NUMBER),
    kind("f64", Kinds::NUMBER),
    integer("u8", 0, u8::MAX as u64),
    integer("u16", 0, u16::MAX as u64),
    integer("u32", 0, u32::MAX as u64),
    integer("u64", 0, u64::MAX),
    integer("i8", i8::MIN as i64, i8::MAX as u64),
    integer("i16", i16::MIN as i64, i16::MAX as u64),
    integer("i32", i32::MIN as i64, i32::MAX as u64),
    integer("i64", i64::MIN, i64::MAX as u64),
    integer("u64", 0, u64::MAX),
    integer("i64", i64::MIN, i64::MAX as u64),
];

impl TypeName {
    /// `list`
    pub const LIST: Self = Self(1);
    /// `number`
    pub const NUMBER: Self = Self(6);

    /// The type of a `usize` parameter. A macro does not know the target, so it treats this type as `u64`, and the
    /// generated code checks the real width. No pattern can name this type.
    pub const USIZE: Self = Self(16);
    /// The same for `isize`.
    pub const ISIZE: Self = Self(17);

    pub fn is_pointer_sized(self) -> bool {
        self == Self::USIZE || self == Self::ISIZE
    }

    /// Replaces `USIZE` or `ISIZE` with the integer type of `bits` bits. Any other type is returned unchanged.
    pub fn with_pointer_width(self, bits: u32) -> Self {
        let sized = || Self::named(&format!("{}{bits}", &self.name()[..1]));
        self.is_pointer_sized().then(sized).flatten().unwrap_or(self)
    }

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::USIZE.0).map(Self)
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|type_name| type_name.name() == name)
    }

    pub fn name(self) -> &'static str {
        self.entry().name
    }

    pub fn kinds(self) -> Kinds {
        self.entry().kinds
    }

    /// Whether `integer` fits, for the integer types with a size.
    #[inline]
    pub(crate) fn holds(self, integer: i128) -> bool {
        self.entry().bounds.is_some_and(|(least, greatest)| (least..=greatest).contains(&integer))
    }

    /// The range of an integer type with a size, such as `u8`.
    pub fn range(self) -> Option<Range> {
        let (least, greatest) = self.entry().bounds?;
        Some(Range { start: Number::from_integer(least), end: Number::from_integer(greatest), inclusive: true })
    }

    fn entry(self) -> &'static TypeRow {
        &TABLE[usize::from(self.0)]
    }
}
