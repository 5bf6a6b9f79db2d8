//! Goes through the elements of an XML file without building a tree, as a mesh has millions.

use crate::diagnostic::{Problem, Result, excerpt};
use crate::limits;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use std::borrow::Cow;
use std::str::FromStr;

/// An opening tag. Its names are without their prefixes.
pub struct Element<'a> {
    /// Empty for the outermost.
    pub parent: &'a str,
    pub name: &'a str,
    attributes: Vec<(&'a str, Cow<'a, str>)>,
}

fn malformed(error: impl std::fmt::Display) -> Problem {
    Problem::new(format!("the XML is damaged: {}", excerpt(&error.to_string())))
}

impl<'a> Element<'a> {
    fn new(tag: &'a BytesStart, parent: &'a str) -> Result<Self> {
        let mut attributes = Vec::new();
        // The check for a repeated name is quadratic.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(malformed)?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            // Slicers have left a bare `&` in the names of objects.
            let value = value.unwrap_or(attribute.value);
            attributes.push((attribute.key.local_name().into_inner(), value));
        }
        Ok(Self { parent, name: tag.local_name().into_inner(), attributes })
    }

    /// The value of an attribute.
    pub fn text(&self, name: &str) -> Option<&str> {
        let (_, value) = self.attributes.iter().find(|(key, _)| *key == name)?;
        Some(value.trim())
    }

    /// The value of an attribute that must be there.
    pub fn required<T: FromStr>(&self, name: &str) -> Result<T> {
        let Some(text) = self.text(name) else {
            return Err(Problem::new(format!("this `{}` has no `{name}`", excerpt(self.name))));
        };
        text.parse()
            .map_err(|_| Problem::new(format!("`{name}` cannot be `{}`", excerpt(text))))
    }
}

/// Shows each element to `visit`. An error is given its line.
pub fn each_element(text: &str, visit: impl FnMut(&Element) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_str(text);
    walk(&mut reader, visit).map_err(|mut problem| {
        let before = text.bytes().take(reader.buffer_position() as usize);
        let line = 1 + before.filter(|&byte| byte == b'\n').count();
        problem.0.message = format!("line {line}: {}", problem.message);
        problem
    })
}

fn walk(reader: &mut Reader<&[u8]>, mut visit: impl FnMut(&Element) -> Result<()>) -> Result<()> {
    let mut open: Vec<String> = Vec::new();
    loop {
        let parent = open.last().map_or("", String::as_str);
        match reader.read_event().map_err(malformed)? {
            Event::Empty(tag) => visit(&Element::new(&tag, parent)?)?,
            Event::Start(_) if open.len() == limits::FILE_NESTING as usize => {
                let limit = limits::FILE_NESTING;
                return Err(Problem::new(format!("elements nest past the limit of {limit}")));
            }
            Event::Start(tag) => {
                visit(&Element::new(&tag, parent)?)?;
                open.push(tag.local_name().into_inner().to_owned());
            }
            Event::End(_) => _ = open.pop(),
            Event::DocType(_) => return Err(Problem::new("3MF allows no `DOCTYPE`")),
            Event::Eof if open.is_empty() => return Ok(()),
            Event::Eof => return Err(Problem::new("the XML is truncated")),
            _ => {}
        }
    }
}
