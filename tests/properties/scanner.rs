//! The scanner's verdict is serde_json's, on every set of instructions that this processor has.

use dov::__private::{Scanned, Wanted};
use dov_random::{corrupted, seeds, spelled, value};
use fastrand::Rng;

use crate::agreement::assert_agrees;

/// Without it, the other tests would pass on the portable scanner alone.
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
#[test]
fn neon_is_among_the_backends() {
    let names: Vec<String> = dov::__private::Backend::available().map(|backend| format!("{backend:?}")).collect();
    assert_eq!(names, ["NEON", "portable"]);
}

#[test]
fn valid_and_corrupted_documents() {
    let mut verdicts = [0; 2];
    for seed in seeds(1500) {
        let rng = &mut Rng::with_seed(seed);
        let value = value(rng, 4);
        let text = spelled(rng, &value);
        assert!(assert_agrees(text.as_bytes()));
        for _ in 0..8 {
            verdicts[usize::from(assert_agrees(&corrupted(rng, &text)))] += 1;
        }
    }
    assert!(verdicts.iter().all(|count| *count > 1000), "{verdicts:?}");
}

/// Runs of spaces, keys and strings that are longer than a block hand their carries through it.
#[test]
fn long_documents() {
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let mut parts = Vec::new();
        for _ in 0..rng.usize(1..30) {
            let (value, run) = (value(rng, 2), ["x", " ", "\\\\", "é"][rng.usize(..4)].repeat(rng.usize(..300)));
            let (key, spaces) = ([&*run, "a", "b"][rng.usize(..3)], " ".repeat(rng.usize(..2) * rng.usize(..600)));
            parts.push(format!(
                r#""{key}"{spaces}:{spaces}{}{spaces}"#,
                if rng.bool() { spelled(rng, &value) } else { format!(r#""{run}""#) }
            ));
        }
        let text = format!("{{{}}}", parts.join(","));
        assert!(assert_agrees(text.as_bytes()));
        for _ in 0..4 {
            assert_agrees(&corrupted(rng, &text));
        }
    }
}

/// A vector of blocks with no white space takes a shorter way, and must agree with its neighbours that have some.
#[test]
fn compact_documents_with_a_few_spaces() {
    let mut verdicts = [0; 2];
    for seed in seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let parts: Vec<dov::Value> = (0..rng.usize(20..200)).map(|_| value(rng, 3)).collect();
        let mut text = dov::json!({"a": parts, "b": 1}).to_string();
        assert!(assert_agrees(text.as_bytes()));
        for _ in 0..6 {
            // Spaces that end where a vector does leave a carry for a vector that has none.
            let (end, len) = (rng.usize(..=text.len() / 128) * 128, rng.usize(1..4));
            if end >= len && text.is_char_boundary(end - len) {
                text.insert_str(end - len, &" ".repeat(len));
            }
            verdicts[usize::from(assert_agrees(text.as_bytes()))] += 1;
            verdicts[usize::from(assert_agrees(&corrupted(rng, &text)))] += 1;
        }
    }
    assert!(verdicts.iter().all(|count| *count > 60), "{verdicts:?}");
}

#[test]
fn every_token_across_a_block_boundary() {
    let tokens = r#"null true false nul truee 0 -0 01 -1 12345678901234567890123 1.5 1. .5 1e5 1E+5 1e 1e999 - +1 "" "a" "\"" "\\" "\\\"" "\\\\" "\q" "\u00e9" "\u00e" "\ud83d\ude00" "\ud83d" "\ude00" "\ud83d\u0041" "é" "😀" " [] {} [1,] [,] [1:2] {"a"} {"a":} {"a":1,} {"a":1:2} {1:2} {"a","b"} [} {"\u0061":{"b":2}} ""1 1"" 1,2 ] }"#;
    for token in tokens.split(' ').chain(["\"\t\"", "1 2", "\"a\" \"b\""]) {
        // Blocks are 64 bytes, vectors 128, 256 or 512, and chunks 4096.
        for offset in (36..66).chain(498..514).chain(4082..4098) {
            let (spaces, letters) = (" ".repeat(offset), "x".repeat(offset - 6));
            assert_agrees(format!("{spaces}{token}").as_bytes());
            assert_agrees(format!(r#"["{letters}xx",{token}]"#).as_bytes());
            assert_agrees(format!(r#"{{"{letters}":0,"a":{token},"b":{token}}}"#).as_bytes());
            // With no white space before the end of the vector, and with some only just before the token.
            for gap in ["", " "] {
                assert_agrees(format!(r#"["{letters}x",{gap}{token},"{}"]"#, "x".repeat(600)).as_bytes());
            }
        }
    }
}

/// Each set of instructions sorts bytes into classes in its own way, and gathers their bits in its own way.
#[test]
fn every_byte_in_every_place_of_a_block() {
    for byte in 0..=u8::MAX {
        for offset in 0..64 {
            let spaces = " ".repeat(offset);
            assert_agrees(&[spaces.as_bytes(), b"[1", &[byte], b"]"].concat());
            assert_agrees(&[spaces.as_bytes(), b"\"", &[byte], b"\""].concat());
        }
    }
}

#[test]
fn every_short_sequence_of_tokens() {
    let tokens = ["[", "]", "{", "}", ",", ":", "\"a\"", "1"];
    for len in 0..=5 {
        for number in 0..tokens.len().pow(len) {
            let text: String = (0..len).map(|place| tokens[number / tokens.len().pow(place) % tokens.len()]).collect();
            assert_agrees(text.as_bytes());
        }
    }
}

#[test]
fn nesting_around_the_limit() {
    for (open, close) in [("[", "]"), (r#"{"a":"#, "}"), (r#"[{"b":"#, "}]")] {
        for depth in (62..66).chain(126..131).chain([100_000]) {
            assert_agrees(format!("{}1{}", open.repeat(depth), close.repeat(depth)).as_bytes());
        }
    }
}

/// Long runs of zeros with an exponent that undoes them are where parsers of floats differ.
#[test]
fn long_numbers() {
    let mut verdicts = [0; 2];
    for seed in seeds(24) {
        let rng = &mut Rng::with_seed(seed);
        let zero_count: i64 = [5, 30, 400, 70_000, 660_000][if seed % 12 == 0 { 4 } else { rng.usize(..4) }];
        let zeros = "0".repeat(zero_count as usize);
        let shift = [rng.i64(-20..20), rng.i64(290..330), rng.i64(-340..-300)][rng.usize(..3)];
        let digits = rng.u64(1..);
        let small_digits = format!("0.{zeros}{digits}e{}", shift + zero_count);
        let large_digits = format!("-{digits}{zeros}e{}", shift - zero_count);
        for number in [small_digits, large_digits] {
            verdicts[usize::from(assert_agrees(format!(r#"{{"a": {number}}}"#).as_bytes()))] += 1;
            let parsed = number.parse::<dov::Value>().ok().filter(|value| value.as_f64().is_some());
            if let Some(value) = parsed {
                assert!(dov::Pattern::parse(&number).unwrap().matches(&value), "seed {seed}");
            }
        }
    }
    assert!(verdicts[1] > 20, "{verdicts:?}");
}

/// A short text takes another scanner than a long one, and the lists of a thread's first scans have too little room.
#[test]
fn dense_texts_around_the_limit_of_a_short_text() {
    for element in ["1", r#""""#, "[]", "[[1]]", r#"{"":0}"#, r#""\"\"""#] {
        for len in [250, 520, 2046, 2047, 2048, 2049] {
            let list = format!("[{}]", vec![element; (len - 1) / (element.len() + 1)].join(","));
            let text = format!("{list:len$}");
            assert!(std::thread::spawn(move || assert_agrees(text.as_bytes())).join().unwrap());
        }
    }
    assert!(!assert_agrees(&[b'"'; 2048]));
}

/// A search compares the first eight bytes of a key, and then the last eight. The bytes after a short key are not its own.
#[test]
fn keys_that_are_alike_and_repeated() {
    let keys: Vec<String> = [0, 1, 2, 6, 7, 8, 9, 15, 16, 17, 25]
        .into_iter()
        .flat_map(|len| {
            (0..=len).map(move |other| (0..len).map(|place| if place == other { 'b' } else { 'a' }).collect())
        })
        .chain([r#"a\":"#, r#"\u0061"#, r#"aaaaaaaa\":1,\"b"#].map(String::from))
        .collect();
    for seed in seeds(600) {
        let rng = &mut Rng::with_seed(seed);
        let near = rng.usize(..keys.len());
        let member = |rng: &mut Rng, index: usize| {
            let key = &keys[if rng.bool() { (near + rng.usize(..4)) % keys.len() } else { rng.usize(..keys.len()) }];
            let colon = [":", ":", ": ", " :", ":\n ", ":\t"][rng.usize(..6)];
            format!(r#""{key}"{colon}{}"#, if rng.bool() { index.to_string() } else { format!(r#""{index}""#) })
        };
        let count = if seed % 20 == 0 { rng.usize(120..140) } else { rng.usize(..12) };
        let text = format!("{{{}}}", (0..count).map(|index| member(rng, index)).collect::<Vec<_>>().join(","));
        assert!(assert_agrees(text.as_bytes()));
        let value: dov::Value = text.parse().unwrap();
        let scanned = Scanned::new(text.as_bytes(), Wanted::EVERYTHING).unwrap();
        let document = scanned.document();
        for key in keys.iter().map(|key| key.replace(r#"\""#, "\"")) {
            assert_eq!(document.root().get(&key).document_value(), value.get(&key), "{key} in {text}");
        }
    }
}
