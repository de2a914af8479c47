use dov::pattern;

fn main() {
    let _ = pattern!(eventbridge({"source": "shop"}));
    let _ = pattern!(eventbridge({"total": [{"numeric": ["<", 100, ">", 10]}]}));
    let _ = pattern!(eventbridge({"id": [id @ str]}));
}
