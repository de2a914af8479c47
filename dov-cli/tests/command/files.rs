//! Files as people save them.

use crate::shell::{Shell, dov, ran};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

const WAYS_TO_SAVE: [fn(&str) -> Vec<u8>; 5] = [
    |text| text.into(),
    |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
    |text| text.replace('\n', "\r").into(),
    |text| utf16(&format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes),
    |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
];

#[test]
fn every_encoding_and_line_end_gives_the_same_answer() {
    let events = "{\"a\": \"é😀\"}\n\n  \n{\n  \"é\": x\n}\n{\n  \"a\": 1\n}";
    let errors = "events:5:8: expected value\n";
    for save in WAYS_TO_SAVE {
        let shell = Shell::new().with("events", save(events)).with("rules", save("# é\né {\"a\": \"é😀\"}"));
        let output = "1:{\"a\": \"é😀\"}\n7:{\n  \"a\": 1\n}\n";
        assert_eq!(shell.run(&["grep", "-n", "_", "events"], ""), ran(2, output, errors));
        assert_eq!(shell.run(&["route", "rules", "events"], ""), ran(2, "é\n!\n-\n", errors));
    }
}

#[test]
fn a_file_without_a_mark_needs_its_encoding_named() {
    let (events, rules) = ("{\"a\": \"é\"}", "é {\"a\": \"é\"}");
    let latin = |text: &str| Vec::from_iter(text.chars().map(|character| character as u8));
    for (label, [saved_events, saved_rules]) in [
        ("windows-1252", [events, rules].map(latin)),
        ("UTF-16BE", [events, rules].map(|text| utf16(text, u16::to_be_bytes))),
    ] {
        let shell = Shell::new().with("events", saved_events).with("saved", saved_rules).with("rules", rules);
        let shell = shell.with("marked", WAYS_TO_SAVE[1](events)).with("wide", WAYS_TO_SAVE[3](events));
        for arguments in [&["route", "rules", "events"][..], &["check", "saved"]] {
            let result = shell.run(arguments, "");
            assert!(result.status > 0 && (result.errors + &result.output).contains("--encoding"));
        }
        assert_eq!(
            shell.run(&["route", "--encoding", label, "rules", "events", "marked", "wide"], ""),
            ran(0, "é\né\né\n", "")
        );
        assert_eq!(shell.run(&["route", "--rules-encoding", label, "saved"], events), ran(0, "é\n", ""));
        assert_eq!(shell.run(&["check", "--encoding", label, "saved"], ""), ran(0, "", ""));
    }
    assert_eq!(dov(&["grep", "--encoding", "utf-8", "_"], latin(events)).status, 2);
    assert!(dov(&["grep", "--encoding", "klingon", "_"], "").errors.contains("write a label such as"));
}

#[test]
fn a_large_file_keeps_its_order_and_its_line_numbers() {
    let mut events = String::new();
    let mut output = String::new();
    let mut errors = String::new();
    let mut line = 1;
    for id in 0..12_000 {
        // One event is longer than a block.
        let text = "😀".repeat(if id == 5_000 { 200_000 } else { id % 90 });
        let event = match id % 7 {
            0 => format!("{{\n  \"id\": {id},\n  \"text\": [\n    \"{text}\"\n  ]\n}}"),
            1 => "{\"id\":".to_owned(),
            _ => format!("{{\"id\": {id}, \"text\": \"{text}\"}}"),
        };
        if id % 7 == 1 {
            errors += &format!("events:{line}:7: the JSON is cut short: it ends before it is complete\n");
        } else {
            output += &format!("{line}:{event}\n");
        }
        line += event.lines().count();
        events += &(event + "\n");
    }
    for save in [WAYS_TO_SAVE[0], WAYS_TO_SAVE[3]] {
        let shell = Shell::new().with("events", save(&events));
        assert!(shell.run(&["grep", "-n", "_", "events"], "") == ran(2, &output, &errors));
        assert!(
            shell.run(&["grep", "-n", "_"], save(&events)) == ran(2, &output, &errors.replace("events", "<stdin>"))
        );
    }
}

#[test]
fn documents_are_told_apart_and_a_bad_one_takes_no_other_with_it() {
    let shell = Shell::new().with("rules", "o dict\na list\ns _");
    let rows: &[(&str, &str)] = &[
        ("{}\n[]\n1\n\"{\"\n", "o a s s"),
        ("{\n\"a\": [\n{},\n{}\n]\n}\n{}", "o o"),
        ("{\"a\": {}\n, \"b\": \"\\\"}\"\n}\n{}", "o o"),
        ("  {\n    \"a\": 1\n\n  }\n  []", "o a"),
        ("{\n}{\n}\u{feff}[\n]", "o o a"),
        ("{}\n\u{feff}{}", "o o"),
        ("{\"a\": \"cut\n{}\n[]", "! o a"),
        ("{\"a\": 1\n{}\n[]", "! o a"),
        ("{\"a\": 1\nstarted\n2", "! ! s"),
        ("{\"a\":\n{}\n[]", "! o a"),
        ("{\"a\":\n{}", "! o"),
        ("{\"a\": [\n{\"b\":\n{}\n{}", "! ! o o"),
        ("{\n  \"a\": [\n    1\n{\n  \"b\": 2\n}", "! o"),
        ("{\n  \"a\": [\n    1\n    2\n  ]\n}\n[]", "! a"),
        ("{\n  \"a\": 1},\n  \"b\": [\n    2\n  ]\n}\n[]", "! a"),
        ("{\n// why\n  \"a\": 1\n}\n[]", "! a"),
        ("[\n{},\n{}", "!"),
        ("{}{} []{\"a\": \"}{\"}", "o o a o"),
        ("{}{\"a\":\n{}", "o ! o"),
        ("\u{1e}{\n  \"a\": [\n    {}\n  ]\n}\n\u{1e}{\"cut\u{1e}1\n", "o ! s"),
        ("payload: {\n  \"a\": [\n    {}\n  ]\n}\n[]", "! a"),
        ("started\n  {}\n  []", "! o a"),
        ("```json\n{\n  \"a\": 1\n}\n```", "! o !"),
    ];
    for (input, expected) in rows {
        let output = shell.run(&["route", "rules"], input).output;
        assert_eq!(output.lines().collect::<Vec<&str>>().join(" "), *expected, "{input}");
    }
    assert_eq!(shell.run(&["route", "rules"], "{\"a\":\n".repeat(1000)).output, "!\n".repeat(1000));
}

#[test]
fn a_message_names_the_real_cause() {
    let rows: &[(&[u8], &str)] = &[
        (b"{\"a\": \"caf\xe9\"}", "1:11: this text is not UTF-8"),
        // In Shift JIS, the second byte of a character can be a backslash.
        (b"{\"a\": \"\x95\x5c\x8e\xa6\"}", "1:8: this text is not UTF-8"),
        (b"1\n\xff\xfe1\0", "2:4: this is a zero byte"),
        (
            b"\"\0\xe9\0\"\0",
            "1:2: this is a zero byte: the file is binary or UTF-32, or it is UTF-16 and needs --encoding",
        ),
        (b"\xff\xfe\0\x001\0\0\0", "1:1: this is a zero byte: the file is binary or UTF-32"),
        (b"{\"a\": \"caf\xc3", "1:11: the JSON is cut short"),
        (b"{\"a\": NaN}", "1:7: `NaN` is not JSON"),
        (b"[nan]", "1:2: `nan` is not JSON"),
        (b"[-Infinity]", "1:2: `-Infinity` is not JSON"),
        (b"[True]", "1:2: `True` is not JSON: write `true`"),
        (b"{'a': 1}", "1:2: JSON needs double quotes"),
        (b"# events", "1:1: this is a comment"),
        (b"{} // one", "1:4: this is a comment"),
        (b"{\n  /* one */\n}", "2:3: this is a comment"),
        (b"```json", "1:1: this is a Markdown fence"),
        (b"{},", "1:3: a comma follows the value"),
        (b"1 []", "1:3: a second value starts here"),
        (b"{\n}[x]", "2:3: expected value"),
        (b"[\"\\'\"]", "1:4: invalid escape"),
        (b"\x1f\x8b\x08\0", " the gzip data is cut short"),
        (b"\x28\xb5\x2f\xfd", " this is compressed with zstd"),
        (b"[INFO] {\"a\": 1}", "1:1: text stands before the JSON: add --prefixed"),
        (b"{\"a\": 1\n {}\n {}", "2:2: expected `,` or `}` (lines 1 to 3 count as one bad event)"),
    ];
    for (input, message) in rows {
        let result = dov(&["grep", "null"], input);
        assert!(
            result.status == 2 && result.errors.starts_with(&format!("<stdin>:{message}")),
            "{message}: {result:?}"
        );
    }
}

#[test]
fn an_empty_file_has_no_events() {
    for input in ["", "\n", "\u{feff}", " \r\n\t"] {
        assert_eq!(dov(&["grep", "-c", "_"], input), ran(1, "0\n", ""));
    }
}
