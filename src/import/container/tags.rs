//! Markup as a stream of tags and text. The XML parser does the work, and is led past the parts of
//! web pages that are not XML.

use std::borrow::Cow;

use quick_xml::{
    Reader,
    events::{BytesStart, Event},
};

/// Each fault can cost a search to the end of the text.
const MOST_FAULTS: usize = 50;

pub enum Token<'a> {
    Open(Tag<'a>),
    /// A closing tag, with its name and no namespace. An empty element has one too.
    Close(String),
    Text(Cow<'a, str>),
}

pub struct Tag<'a>(BytesStart<'a>);

impl Tag<'_> {
    pub fn is(&self, names: &[&str]) -> bool {
        is_any(self.0.local_name().as_ref(), names)
    }

    /// Returns an attribute's value, whatever its namespace.
    pub fn attribute(&self, name: &str) -> Option<String> {
        if !self
            .0
            .attributes_raw()
            .as_bytes()
            .windows(name.len())
            .any(|part| part.eq_ignore_ascii_case(name.as_bytes()))
        {
            return None;
        }
        let mut attributes = self.0.html_attributes();
        attributes.with_checks(false);
        let found = attributes.flatten().find(|one| one.key.local_name().as_ref().eq_ignore_ascii_case(name))?;
        let unescaped = quick_xml::escape::unescape(&found.value).map(Cow::into_owned);
        Some(unescaped.unwrap_or_else(|_| found.value.to_string()))
    }

    pub fn has(&self, name: &str, values: &[&str]) -> bool {
        self.attribute(name).is_some_and(|value| is_any(&value, values))
    }

    pub fn count(&self, name: &str) -> Option<usize> {
        self.attribute(name)?.parse().ok().map(|count: u32| count.min(1 << 24) as usize)
    }
}

pub fn is_any(name: &str, names: &[&str]) -> bool {
    names.iter().any(|known| name.eq_ignore_ascii_case(known))
}

/// The tags and text of markup, without comments, declarations, scripts and style sheets.
pub struct Tokens<'a> {
    /// The text from where the reader began.
    text: &'a str,
    reader: Reader<&'a [u8]>,
    closing: Option<String>,
    faults: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        let text = text.trim_start_matches('\u{feff}');
        let mut reader = Reader::from_str(text);
        let config = reader.config_mut();
        (config.check_end_names, config.allow_unmatched_ends, config.allow_dangling_amp) = (false, true, true);
        Self { text, reader, closing: None, faults: 0 }
    }

    fn rest(&self) -> &'a str {
        self.text.get(self.reader.buffer_position() as usize..).unwrap_or("")
    }

    fn resume(&mut self, rest: &'a str) {
        *self = Self { faults: self.faults, ..Self::new(if self.faults > MOST_FAULTS { "" } else { rest }) };
    }

    /// Ends a tag that has a stray quote at its first `>`, as its writer meant.
    fn cut_short(&mut self, from: &'a str) -> Option<Token<'a>> {
        let (inside, rest) = from.split_once('>').unwrap_or_default();
        self.resume(rest);
        let inside = inside.strip_prefix('<').filter(|inside| inside.starts_with(char::is_alphabetic))?;
        let name = inside.find(char::is_whitespace).unwrap_or(inside.len());
        Some(Token::Open(Tag(BytesStart::from_content(inside, name))))
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        if let Some(name) = self.closing.take() {
            return Some(Token::Close(name));
        }
        loop {
            let rest = self.rest();
            if let Some(after) = rest.strip_prefix('<') {
                if !after.starts_with(|first: char| first.is_alphabetic() || "/!?_".contains(first)) {
                    self.resume(after);
                    return Some(Token::Text("<".into()));
                }
                // Excel's pages have conditions such as <![endif]>.
                if after.starts_with("![") && !after.starts_with("![CDATA[") {
                    self.cut_short(rest);
                    continue;
                }
            }
            let token = match self.reader.read_event() {
                Ok(Event::Eof) => return None,
                Ok(Event::Start(tag) | Event::Empty(tag)) if tag.contains("</") => self.cut_short(rest),
                Ok(Event::Start(tag)) if is_any(tag.name().as_ref(), &["script", "style"]) && is_code(&tag) => {
                    let (rest, name) = (self.rest(), tag.name().0);
                    let closes =
                        |at: &usize| rest.get(at + 2..at + 2 + name.len()).is_some_and(|next| is_any(next, &[name]));
                    self.resume(rest.match_indices("</").map(|(at, _)| at).find(closes).map_or("", |at| &rest[at..]));
                    None
                }
                Ok(Event::Start(tag)) => Some(Token::Open(Tag(tag))),
                Ok(Event::Empty(tag)) => {
                    self.closing = Some(tag.local_name().as_ref().to_owned());
                    Some(Token::Open(Tag(tag)))
                }
                Ok(Event::End(tag)) => Some(Token::Close(tag.local_name().as_ref().to_owned())),
                Ok(Event::Text(text)) => Some(Token::Text(text.into_inner())),
                Ok(Event::CData(text)) => Some(Token::Text(text.into_inner())),
                Ok(Event::GeneralRef(name)) => {
                    Some(Token::Text(character(&name).map_or_else(|| format!("&{};", &*name), String::from).into()))
                }
                Ok(_) => None,
                Err(_) => {
                    self.faults += 1;
                    self.cut_short(rest)
                }
            };
            if token.is_some() {
                return token;
            }
        }
    }
}

/// Tells a script or style sheet from the `Style` of Excel 2003, which has an ID of its own namespace.
fn is_code(tag: &BytesStart) -> bool {
    !tag.attributes_raw().contains(":ID")
}

fn character(entity: &str) -> Option<char> {
    const NAMES: [&str; 10] = ["amp", "lt", "gt", "quot", "apos", "nbsp", "minus", "euro", "pound", "yen"];
    match entity.strip_prefix('#') {
        Some(code) => {
            let (digits, radix) = code.strip_prefix(['x', 'X']).map_or((code, 10), |digits| (digits, 16));
            char::from_u32(u32::from_str_radix(digits, radix).ok()?)
        }
        None => "&<>\"' −€£¥".chars().nth(NAMES.iter().position(|name| *name == entity)?),
    }
}
