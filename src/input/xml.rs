//! XML as a stream of elements, so that memory does not grow with what a reader passes over.

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

const MOST_DEPTH: usize = 200;

pub(crate) enum Xml<'a> {
    Open(Element<'a>),
    Text(&'a str),
    Close(&'a str),
}

pub(crate) struct Element<'a> {
    /// Without its prefix.
    pub name: &'a str,
    tag: &'a BytesStart<'a>,
}

impl Element<'_> {
    /// An attribute, by its name without a prefix.
    pub(crate) fn attribute(&self, name: &str) -> Option<String> {
        let mut all = self.tag.attributes();
        let found = all.with_checks(false).flatten().find(|a| a.key.local_name().as_ref() == name);
        Some(found?.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
    }
}

/// Shows `visit` each piece of a document with its line. An error has its line too.
pub(crate) fn walk_xml(
    text: &str,
    mut visit: impl FnMut(usize, Xml<'_>) -> Result<(), String>,
) -> Result<(), (usize, String)> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut line, mut counted, mut depth) = (1, 0, 0);
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
        counted = position;
        let invalid = |cause: &dyn std::fmt::Display| (line, format!("not valid XML: {cause}"));
        let visited = match reader.read_event().map_err(|error| invalid(&error))? {
            Event::Start(_) if depth == MOST_DEPTH => Err("elements are nested too deeply".into()),
            Event::Start(tag) => {
                depth += 1;
                visit(line, Xml::Open(Element { name: tag.local_name().as_ref(), tag: &tag }))
            }
            Event::End(tag) => {
                depth -= 1;
                visit(line, Xml::Close(tag.local_name().as_ref()))
            }
            Event::Text(text) => visit(line, Xml::Text(&text.xml10_content())),
            Event::CData(text) => visit(line, Xml::Text(&text.xml10_content())),
            Event::GeneralRef(entity) => {
                let character = entity.resolve_char_ref().ok().flatten().map(String::from);
                let name = entity.xml10_content();
                let text = character.as_deref().or(resolve_xml_entity(&name));
                visit(line, Xml::Text(text.ok_or_else(|| invalid(&"an unknown entity"))?))
            }
            Event::Eof if depth > 0 => Err("the file ends too soon: truncated?".into()),
            Event::Eof => return Ok(()),
            _ => Ok(()),
        };
        visited.map_err(|cause| (line, cause))?;
    }
}
