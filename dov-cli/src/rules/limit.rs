//! `--memory-limit`

use dov::PatternParser;

/// How much memory a pattern may take.
#[derive(Debug, clap::Args)]
pub struct Limit {
    /// The most memory for one pattern, such as 64K or 1G; the default is 128M
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    memory_limit: Option<usize>,
}

impl Limit {
    pub fn parser(&self) -> PatternParser {
        self.memory_limit.into_iter().fold(PatternParser::new(), PatternParser::memory_limit)
    }
}

/// `message` from the library, with the name of the option in place of the name of the method.
pub fn with_option_name(message: &str) -> String {
    message.replace("`memory_limit`", "`--memory-limit`")
}

fn bytes(size: &str) -> Result<usize, &'static str> {
    let digits = size.trim_end_matches(char::is_alphabetic);
    let unit: Option<usize> = match &*size[digits.len()..].to_ascii_uppercase() {
        "" => Some(1),
        "K" => Some(1 << 10),
        "M" => Some(1 << 20),
        "G" => Some(1 << 30),
        _ => None,
    };
    let (count, unit) =
        digits.parse::<usize>().ok().zip(unit).ok_or("write a number of bytes, or one with K, M or G")?;
    Ok(count.saturating_mul(unit))
}
