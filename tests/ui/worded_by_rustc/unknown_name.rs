dov::define! { admin = "ada"; }

fn main() {
    let _ = dov::is_match!("ada", admin!() | admn!());
}
