//! An object as EventBridge sees it: arrays are transparent, and a dot in a key is the same as nesting.
//!
//! The *field* `a` of `{"a.b": 1, "a": {"c": 2}}` is the object `{"b": 1, "c": 2}`. Such an object is *joined*. It is a
//! temporary list of references to the members, so no key or value is copied.

use dov_base::{HashMap, Key, field_of_key, sorting, steps};
use serde_json::{Map, Value};
use smallvec::SmallVec;

use super::members::ElementViews;
use super::{Context, View, Viewed};

/// In a parsed object with more keys than this, the dotted keys are indexed once, instead of being searched for each
/// field.
const MOST_SEARCHED: usize = 128;

type JoinedMember<'a> = (&'a [u8], View<'a>);

/// The keys of an object that contain a dot, grouped by the part before the first dot.
pub(super) type DottedKeys = HashMap<Box<[u8]>, Vec<String>>;

impl<'a> View<'a> {
    /// Whether a scalar or an object in the field `key` passes.
    #[inline]
    pub fn any_in_field(self, key: &str, context: &Context, mut test: impl FnMut(View<'_>) -> bool) -> bool {
        match self.plain_field(&Key::new(key), context) {
            Some(field) => field.any_leaf(test),
            None => self.read_joined_field(key, context, &mut |field| field.any_leaf(&mut test)),
        }
    }

    /// Calls `read` with the field `key`. If the field has several values, `read` gets them as an array.
    pub fn read_field(self, key: &str, context: &Context, read: &mut dyn FnMut(View<'_>) -> bool) -> bool {
        match self.plain_field(&Key::new(key), context) {
            Some(field) => read(field),
            None => self.read_joined_field(key, context, read),
        }
    }

    /// The value of `key`, or `None` if the field must be joined, because the object has a key that starts with `key`
    /// and a dot.
    #[inline]
    pub fn plain_field(self, key: &Key<'_>, context: &Context) -> Option<Self> {
        let is_joined = match self.unpack() {
            Viewed::Text(cursor) => cursor.has_dotted_key(key.0),
            Viewed::Value(Value::Object(map)) => has_dotted_key(map, key.0, context),
            Viewed::Joined(members) => return plain_among(members, key.0),
            _ => false,
        };
        (!is_joined).then(|| self.find(key))
    }

    #[cold]
    fn read_joined_field(self, key: &str, context: &Context, read: &mut dyn FnMut(View<'_>) -> bool) -> bool {
        let mut joined: Vec<JoinedMember<'_>> = Vec::new();
        let mut things: Vec<View<'_>> = Vec::new();
        let mut has_object = false;
        for (own, value) in self.members_of_field(key, context) {
            match own.get(key.len() + 1..) {
                Some(rest) => joined.push((rest, value)),
                None if value.is_object() => {
                    joined.extend(value.entries().into_iter().flatten().map(|(key, value)| (key.as_bytes(), value)))
                }
                None => {
                    things.push(value);
                    continue;
                }
            }
            has_object = true;
        }
        steps::note(joined.iter().map(|(key, _)| steps::for_text(key)).sum::<usize>() + things.len());
        // Compute the field of each key once, and not in every comparison, since a key can be long.
        let mut by_field: Vec<(&[u8], JoinedMember<'_>)> =
            joined.iter().map(|own| (field_of_key(own.0), *own)).collect();
        sorting::sort_by(&mut by_field, |left, right| left.0.cmp(right.0));
        joined = by_field.into_iter().map(|(_, member)| member).collect();
        things.extend(has_object.then_some(View::of_joined(&joined)));
        read(if let [only] = things[..] { only } else { View::of_arguments(&things) })
    }

    /// The members whose key is `field`, or starts with `field` and a dot.
    fn members_of_field(self, field: &'a str, context: &'a Context) -> Vec<JoinedMember<'a>> {
        let is_in_field = |(key, _): &JoinedMember<'_>| is_in_field(key, field);
        match self.unpack() {
            Viewed::Joined(members) => within_field(members, field).to_vec(),
            Viewed::Text(cursor) => {
                let near = cursor.keys_near(field).map(|(key, value)| (key, Self::of_cursor(value())));
                let mut members: Vec<JoinedMember<'a>> = near.rev().filter(is_in_field).collect();
                // Of a repeated key, the last value counts.
                sorting::sort_by(&mut members, |left, right| left.0.cmp(right.0));
                members.dedup_by_key(|(key, _)| *key);
                members
            }
            Viewed::Value(Value::Object(map)) if map.len() > MOST_SEARCHED => {
                let dotted = dotted_keys(map, context).get(field.as_bytes()).into_iter().flatten();
                let keys = [field].into_iter().chain(dotted.map(String::as_str));
                keys.filter_map(|key| Some((key.as_bytes(), Self::of_value(map.get(key)?)))).collect()
            }
            _ => self
                .entries()
                .into_iter()
                .flatten()
                .map(|(key, value)| (key.as_bytes(), value))
                .filter(is_in_field)
                .collect(),
        }
    }

    #[inline]
    pub fn is_array(self) -> bool {
        match self.unpack() {
            Viewed::Text(cursor) => cursor.is_array(),
            _ => matches!(self.unpack(), Viewed::Value(Value::Array(_)) | Viewed::Arguments(_) | Viewed::Slice(_)),
        }
    }

    #[inline(always)]
    pub fn is_object(self) -> bool {
        match self.unpack() {
            Viewed::Text(cursor) => cursor.is_object(),
            _ => matches!(self.unpack(), Viewed::Value(Value::Object(_)) | Viewed::Joined(_)),
        }
    }

    /// Whether this value passes `test`. An array is flattened at any depth, and passes if one of its elements does:
    /// `[1, [2]]` tests 1 and 2.
    #[inline]
    pub fn any_leaf(self, mut test: impl FnMut(Self) -> bool) -> bool {
        if self.is_array() { self.any_leaf_inside(&mut test) } else { self.is_present() && test(self) }
    }

    /// It does not recurse, because a `Value` can nest to any depth.
    #[inline(never)]
    fn any_leaf_inside(self, test: &mut dyn FnMut(Self) -> bool) -> bool {
        let mut open: SmallVec<[ElementViews<'a>; 4]> = self.elements().into_iter().collect();
        while let Some(innermost) = open.last_mut() {
            steps::note(1);
            match innermost.next() {
                None => drop(open.pop()),
                Some(array) if array.is_array() => open.extend(array.elements()),
                Some(leaf) if test(leaf) => return true,
                Some(_) => {}
            }
        }
        false
    }
}

fn is_in_field(key: &[u8], field: &str) -> bool {
    matches!(key.strip_prefix(field.as_bytes()), Some([] | [b'.', ..]))
}

/// Whether `map` has a key that starts with `field` and a dot.
fn has_dotted_key(map: &Map<String, Value>, field: &str, context: &Context) -> bool {
    if map.len() > MOST_SEARCHED {
        return dotted_keys(map, context).get(field.as_bytes()).is_some();
    }
    steps::note(map.len());
    map.keys().any(|own| own.as_bytes().get(field.len()) == Some(&b'.') && own.starts_with(field))
}

/// The dotted keys of `map`. They are listed once.
#[cold]
fn dotted_keys<'c>(map: &Map<String, Value>, context: &'c Context) -> &'c DottedKeys {
    let address = std::ptr::from_ref(map).addr();
    context.built().dotted_keys.slot(&address, || address).get_or_init(|| {
        let mut dotted = DottedKeys::default();
        for key in map.keys() {
            steps::note(steps::for_text(key.as_bytes()));
            if let Some((field, _)) = key.split_once('.') {
                dotted.entry(field.as_bytes().into()).or_default().push(key.clone());
            }
        }
        dotted
    })
}

/// As [`View::plain_field`], for a joined object.
#[cold]
fn plain_among<'a>(members: &[JoinedMember<'a>], field: &str) -> Option<View<'a>> {
    match within_field(members, field) {
        [] => Some(View::ABSENT),
        [(key, value)] if key.len() == field.len() => Some(*value),
        _ => None,
    }
}

/// The members of a joined object that belong to `field`.
fn within_field<'m, 'a>(members: &'m [JoinedMember<'a>], field: &str) -> &'m [JoinedMember<'a>] {
    // Only the first `field.len() + 1` bytes of a key can affect the comparison.
    let start_of = |key: &'a [u8]| field_of_key(&key[..key.len().min(field.len() + 1)]);
    let rest = &members[members.partition_point(|(key, _)| start_of(key) < field.as_bytes())..];
    &rest[..rest.partition_point(|(key, _)| is_in_field(key, field))]
}
