use dov::{Value, dispatch_on_value};

fn price(order: &Value) -> u32 {
    dispatch_on_value!(match order {
        {"qty": ..5} => 10,
        {"qty": 5..} => 9,
        {"qty": int, "coupon": str} => 8,
        _ => 0,
    })
}

fn main() {
    price(&Value::Null);
}
