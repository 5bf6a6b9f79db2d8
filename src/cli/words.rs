//! A command as its words: split from a line, and joined into one for a shell.

use std::fmt;
use std::path::Path;

/// A program and its arguments. It is displayed as a shell would take it.
#[derive(Clone, Debug, PartialEq)]
pub struct Words(pub Vec<String>);

impl Words {
    /// Splits `line` at spaces, but for those in quotes or after a backslash. Nothing else means
    /// what it does to a shell. The path of a file is one word, whatever is in it.
    pub fn split(line: &str) -> Result<Self, String> {
        if Path::new(line).is_file() {
            return Ok(Self(vec![line.to_owned()]));
        }
        let mut words = Vec::new();
        let mut word: Option<String> = None;
        let mut quote = None;
        let mut letters = line.chars().peekable();
        while let Some(letter) = letters.next() {
            // Any other backslash stays, as those of a path on Windows must.
            let is_escaped = |next: &char| match quote {
                None => next.is_whitespace() || matches!(next, '"' | '\''),
                Some(mark) => mark == '"' && *next == '"',
            };
            let kept = match letter {
                '\\' => Some(letters.next_if(is_escaped).unwrap_or(letter)),
                _ if quote == Some(letter) => {
                    quote = None;
                    None
                }
                '"' | '\'' if quote.is_none() => {
                    quote = Some(letter);
                    None
                }
                _ if quote.is_none() && letter.is_whitespace() => {
                    words.extend(word.take());
                    continue;
                }
                _ => Some(letter),
            };
            word.get_or_insert_default().extend(kept);
        }
        words.extend(word);
        match (quote, words.first()) {
            (Some(mark), _) => Err(format!("a {mark} is never closed")),
            (None, Some(program)) if !program.is_empty() => Ok(Self(words)),
            (None, _) => Err("name a program, such as openscad".to_owned()),
        }
    }
}

impl fmt::Display for Words {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let words: Vec<String> = self.0.iter().map(|word| for_shell(word)).collect();
        out.write_str(&words.join(" "))
    }
}

fn for_shell(word: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "-_=./+".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', "'\\''"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_split_at_bare_spaces_and_joins_into_the_same_words() {
        let cases: [(&str, &[&str]); 6] = [
            ("  node  openscad.mjs ", &["node", "openscad.mjs"]),
            (r#""/my apps/scad" --x='a "b"' ''"#, &["/my apps/scad", "--x=a \"b\"", ""]),
            (r"/my\ apps/it\'s", &["/my apps/it's"]),
            (r#""C:\Program Files\o.exe" \\host\x"#, &[r"C:\Program Files\o.exe", r"\\host\x"]),
            (r#"a "say \"hi\"""#, &["a", "say \"hi\""]),
            ("a $HOME *;b", &["a", "$HOME", "*;b"]),
        ];
        for (line, wanted) in cases {
            let words = Words::split(line).unwrap();
            assert_eq!(words.0, wanted);
            assert_eq!(Words::split(&words.to_string()).unwrap(), words);
        }
        for line in ["", "  ", "'' a", "a 'b"] {
            assert!(Words::split(line).is_err(), "{line}");
        }
    }
}
