//! The lexer that GML and DOT share.

use std::borrow::Cow;
use std::fmt;

use anyhow::{Context, Result, bail};

use crate::text::quoted;

#[derive(Clone, Debug, PartialEq)]
pub enum Token<'a> {
    Word(&'a str),
    Quoted(Cow<'a, str>),
    /// `--` or `->`.
    Arrow,
    Mark(char),
    End,
}

impl Token<'_> {
    pub fn is_keyword(&self, keyword: &str) -> bool {
        matches!(self, Self::Word(word) if word.eq_ignore_ascii_case(keyword))
    }
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&match self {
            Self::Word(word) => quoted(word),
            Self::Quoted(text) => quoted(text),
            Self::Arrow => "an edge operator".into(),
            Self::Mark(mark) => quoted(&mark.to_string()),
            Self::End => "the end of the file".into(),
        })
    }
}

#[derive(Clone)]
pub struct Tokens<'a> {
    rest: &'a str,
    /// DOT has backslash escapes and HTML strings; GML has neither.
    dot: bool,
    /// Where the last token ended.
    pub line: usize,
}

impl<'a> Tokens<'a> {
    pub fn dot(text: &'a str) -> Self {
        Self {
            rest: text,
            dot: true,
            line: 1,
        }
    }

    pub fn gml(text: &'a str) -> Self {
        Self {
            dot: false,
            ..Self::dot(text)
        }
    }

    pub fn next(&mut self) -> Result<Token<'a>> {
        self.skip_blanks()?;
        let word = self.word_length();
        Ok(match self.rest.chars().next() {
            None => Token::End,
            Some('"') => Token::Quoted(self.string()?),
            Some('<') if self.dot => Token::Quoted(self.html()?.into()),
            Some(_) if self.rest.starts_with("--") || self.rest.starts_with("->") => {
                self.take(2);
                Token::Arrow
            }
            Some(_) if word > 0 => Token::Word(self.take(word)),
            Some(mark) => {
                self.take(mark.len_utf8());
                Token::Mark(mark)
            }
        })
    }

    /// Takes the next token if it is `wanted`.
    pub fn eat(&mut self, wanted: &Token) -> Result<bool> {
        let mut ahead = self.clone();
        let found = ahead.next().inspect_err(|_| self.line = ahead.line)? == *wanted;
        if found {
            *self = ahead;
        }
        Ok(found)
    }

    /// The next token, which must be a word or a string.
    pub fn value(&mut self) -> Result<Cow<'a, str>> {
        let token = self.next()?;
        self.text_of(token)
    }

    /// The text of a token just read, with any strings that `+` joins to it.
    pub fn text_of(&mut self, token: Token<'a>) -> Result<Cow<'a, str>> {
        match token {
            Token::Word(word) => Ok(word.into()),
            Token::Quoted(mut text) => {
                while self.dot && self.eat(&Token::Mark('+'))? {
                    let Token::Quoted(more) = self.next()? else {
                        bail!("expected a string after `+`")
                    };
                    text.to_mut().push_str(&more);
                }
                Ok(text)
            }
            other => bail!("expected a name or a value, found {other}"),
        }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        taken
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            if self.rest.starts_with('#') || self.rest.starts_with("//") {
                self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                self.take(comment.find("*/").context("a comment is never closed")? + 4);
            } else {
                return Ok(());
            }
        }
    }

    /// A sign belongs to a word at its start or in an exponent.
    fn word_length(&self) -> usize {
        let bytes = self.rest.as_bytes();
        let plain =
            |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | 0x80..);
        let signs = |at: usize| {
            let exponent = at > 1 && matches!(bytes[at - 2..at], [b'0'..=b'9' | b'.', b'e' | b'E']);
            matches!(bytes[at], b'-' | b'+')
                && (at == 0 || exponent)
                && bytes.get(at + 1).is_some_and(plain)
        };
        (0..bytes.len())
            .find(|&at| !plain(&bytes[at]) && !signs(at))
            .unwrap_or(bytes.len())
    }

    fn string(&mut self) -> Result<Cow<'a, str>> {
        let mut escaped = false;
        let closes = |byte: u8| {
            let closes = byte == b'"' && !escaped;
            escaped = self.dot && byte == b'\\' && !escaped;
            closes
        };
        let length = self
            .rest
            .bytes()
            .skip(1)
            .position(closes)
            .context("a quote is never closed")?;
        let text = &self.take(length + 2)[1..=length];
        Ok(match self.dot && text.contains('\\') {
            true => text
                .replace("\\\"", "\"")
                .replace("\\\r\n", "")
                .replace("\\\n", "")
                .into(),
            false => text.into(),
        })
    }

    fn html(&mut self) -> Result<&'a str> {
        let mut depth = 0;
        let closes = |byte: u8| {
            depth += i64::from(byte == b'<') - i64::from(byte == b'>');
            depth == 0
        };
        let end = self
            .rest
            .bytes()
            .position(closes)
            .context("a `<` is never closed")?;
        Ok(&self.take(end + 1)[1..end])
    }
}
