use dov::{Value, dispatch_on_value, pattern};

fn dead(event: &Value) -> u8 {
    dispatch_on_value!(match event {
        {"cmd": ignore_case(substring("curl"))} => 1,
        {"cmd": ignore_case(prefix("CURL -"))} => 2,
        anywhere("root") => 3,
        {"user"."name": "root"} => 4,
        _ => 0,
    })
}

fn main() {
    pattern!(ignore_case({"cmd": "curl"}));
    pattern!(anywhere({"a": anywhere(1)}));
    pattern!({"a": len("3")});
    pattern!({"a"."b": 1, "a"."b": 2});
    pattern!("b".."a");
}
