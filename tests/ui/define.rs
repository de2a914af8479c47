use dov::{define, dispatch_on_value, is_match, json};

define! {
    broken = {"a": nul};
    follows = [broken!()];
    captures = {"id": id @ str};
    bare = {"id": invoice};
    shorthand = {invoice};
    code = |n: u8| n > 1;
    unused(a) = 1;
    early = [late!()];
    late = 1;
    pair(a, b) = [a, b];
    twice(p) = [p, p, p, p, p, p, p, p];
    small = ..10;
}

fn main() {
    let value = json!(1);
    // These add no error.
    let _ = is_match!(value, follows!() | captures!() | code!() | unused!(1) | early!());
    let _ = dispatch_on_value!(match &value { {"a": text @ str & broken!()} => text, _ => "" });

    let _ = is_match!(value, pair!(1));
    let _ = is_match!(value, twice!(twice!(twice!(twice!(twice!(twice!(twice!(late!()))))))));
    let _ = is_match!(value, json!(1));
    let _ = is_match!(value, {"user": USER});
    let _ = dispatch_on_value!(match &value { small!() => 1, 5 => 2, _ => 3 });
    let _ = small!();
}
