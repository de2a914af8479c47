//! The example of a template in CI, as the manual shows it.

use crate::shell::Shell;

#[test]
fn the_template_goes_through_its_three_steps() {
    let page =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/command.md")).unwrap().replace('\r', "");
    let section = page.split_once("### A SAM template in CI").unwrap().1;
    let block =
        |language: &str| section.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0;
    let shell = Shell::new().with("template.yaml", block("yaml")).with("cases.jsonl", block("json"));
    let steps = Vec::from_iter(block("console").split("$ ").skip(1));
    assert_eq!(steps.len(), 3);
    for (step, status) in steps.into_iter().zip([0, 0, 1]) {
        let (line, output) = step.split_once('\n').unwrap();
        let arguments = Vec::from_iter(line.split_once("dov ").unwrap().1.split(' ').take_while(|word| *word != "||"));
        let result = shell.run(&arguments, block("yaml").replace("100", "80"));
        assert_eq!((result.status, &*result.output, &*result.errors), (status, output, ""), "{line}");
    }
}
