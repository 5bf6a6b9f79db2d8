//! The ZIP archive of a 3MF file, unpacked in memory and within the limit.

use super::xml::{self, Element};
use crate::diagnostic::{Problem, Result, excerpt};
use crate::limits;
use rustc_hash::FxHashMap;
use std::io::{Cursor, Read};
use zip::ZipArchive;

const RELATIONSHIPS: &str = "_rels/.rels";
const USUAL_ROOT: &str = "3d/3dmodel.model";

/// An open archive. Its files go by their [`plain_name`].
pub struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    numbers: FxHashMap<String, usize>,
    decode: fn(&[u8]) -> String,
    unpacked: u64,
}

/// One spelling for the names that mean the same file: case, escapes and the first slash aside.
pub fn plain_name(name: &str) -> String {
    let mut pieces = name.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    let name = String::from_utf8_lossy(&bytes).replace('\\', "/");
    name.trim_start_matches("./").trim_start_matches('/').to_lowercase()
}

fn damaged(error: impl std::fmt::Display) -> Problem {
    Problem::new(format!("the 3MF archive is truncated or damaged: {error}"))
}

impl<'a> Package<'a> {
    /// `decode` turns bytes into text.
    pub fn open(bytes: &'a [u8], decode: fn(&[u8]) -> String) -> Result<Self> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut numbers = FxHashMap::default();
        for number in 0..archive.len() {
            let file = archive.by_index_raw(number).map_err(damaged)?;
            numbers.insert(plain_name(&String::from_utf8_lossy(file.name_raw())), number);
        }
        Ok(Self { archive, numbers, decode, unpacked: 0 })
    }

    /// Whether there is such a file.
    pub fn has(&self, name: &str) -> bool {
        self.numbers.contains_key(name)
    }

    /// The name of the model file that says what is built.
    pub fn root_model(&mut self) -> Result<String> {
        let mut root = USUAL_ROOT.to_owned();
        if self.has(RELATIONSHIPS) {
            self.each_element(RELATIONSHIPS, |element| {
                if element.text("Type").is_some_and(|kind| kind.ends_with("/3dmodel")) {
                    root = plain_name(&element.required::<String>("Target")?);
                }
                Ok(())
            })?;
        }
        Ok(root)
    }

    /// Shows each element of an XML file to `visit`, whose error is given its file and line.
    pub fn each_element(
        &mut self,
        name: &str,
        visit: impl FnMut(&Element) -> Result<()>,
    ) -> Result<()> {
        let bytes = self.unpack(name)?;
        let text = String::from_utf8(bytes).unwrap_or_else(|other| (self.decode)(other.as_bytes()));
        xml::each_element(&text, visit).map_err(|mut problem| {
            problem.0.message = format!("`{}`, {}", excerpt(name), problem.message);
            problem
        })
    }

    /// The size that the archive declares is held to the limit, and the data to that size.
    fn unpack(&mut self, name: &str) -> Result<Vec<u8>> {
        let Some(&number) = self.numbers.get(name) else {
            return Err(Problem::new(format!("the 3MF archive holds no `{}`", excerpt(name))));
        };
        let file = self.archive.by_index(number).map_err(damaged)?;
        let size = file.size();
        self.unpacked = self.unpacked.saturating_add(size);
        if self.unpacked > limits::IMPORT_BYTES as u64 {
            let limit = limits::IMPORT_BYTES >> 30;
            return Err(Problem::new(format!("the file unpacks past the limit of {limit} GiB")));
        }
        let mut bytes = Vec::new();
        file.take(size + 1).read_to_end(&mut bytes).map_err(damaged)?;
        if bytes.len() as u64 != size {
            return Err(damaged(format!("`{}` is not of the size that it gives", excerpt(name))));
        }
        Ok(bytes)
    }
}
