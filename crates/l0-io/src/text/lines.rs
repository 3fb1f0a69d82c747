//! Lines of any ending, with a look ahead at the first few.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read};

use encoding_rs::Encoding;

use super::legacy;
use crate::error::{Result, fail};
use crate::grid::{SAMPLE_BYTES, SAMPLE_ROWS};
use crate::limits;

/// How much text, from the first line that is not ASCII, is looked at to guess its encoding.
const GUESSED_BYTES: usize = 1 << 20;

pub struct Lines {
    reader: BufReader<Box<dyn Read>>,
    ahead: VecDeque<Vec<u8>>,
    /// The lines after those `ahead`, which were read to guess the encoding.
    undecoded: VecDeque<Vec<u8>>,
    /// The guess, once there has been anything to go by.
    guess: Option<Option<&'static Encoding>>,
    number: usize,
}

impl Lines {
    pub fn new(reader: Box<dyn Read>) -> Self {
        let reader = BufReader::with_capacity(1 << 18, reader);
        Self { reader, ahead: VecDeque::new(), undecoded: VecDeque::new(), guess: None, number: 0 }
    }

    /// The encoding that the lines were found to have, other than UTF-8 and Windows-1252.
    pub fn guessed(&self) -> Option<&'static Encoding> {
        self.guess.flatten()
    }

    /// The number of the last line taken, counted from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    /// Takes the next line, without its ending. Returns false at the end of the file.
    pub fn next(&mut self, line: &mut Vec<u8>) -> Result<bool> {
        match self.ahead.pop_front() {
            Some(sampled) => *line = sampled,
            None if self.read(line)? => {}
            None => return Ok(false),
        }
        self.number += 1;
        Ok(true)
    }

    pub fn skip(&mut self, count: usize) -> Result<()> {
        let mut line = Vec::new();
        for _ in 0..count {
            if !self.next(&mut line)? {
                break;
            }
        }
        Ok(())
    }

    /// The coming lines, which are not taken.
    pub fn sample(&mut self) -> Result<&[Vec<u8>]> {
        let mut bytes: usize = self.ahead.iter().map(Vec::len).sum();
        let mut line = Vec::new();
        while self.ahead.len() < SAMPLE_ROWS && bytes < SAMPLE_BYTES && self.read(&mut line)? {
            bytes += line.len();
            self.ahead.push_back(std::mem::take(&mut line));
        }
        Ok(self.ahead.make_contiguous())
    }

    fn read(&mut self, line: &mut Vec<u8>) -> Result<bool> {
        match self.undecoded.pop_front() {
            Some(undecoded) => *line = undecoded,
            None if self.read_bytes(line)? => {}
            None => return Ok(false),
        }
        if self.guess == Some(None) || line.is_ascii() {
            return Ok(true);
        }
        if self.guess.is_none() {
            let (mut bytes, mut later) = (line.len(), Vec::new());
            while bytes < GUESSED_BYTES && self.read_bytes(&mut later)? {
                bytes += later.len() + 1;
                self.undecoded.push_back(std::mem::take(&mut later));
            }
            let lines = [&*line].into_iter().chain(&self.undecoded);
            self.guess = Some(legacy::guess(lines.map(Vec::as_slice)));
        }
        if let Some(encoding) = self.guessed() {
            let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(line)
            else {
                let (number, name) = (self.number + self.ahead.len() + 1, encoding.name());
                fail!(
                    "line {number} is neither UTF-8 nor {name}; name the encoding with --encoding"
                );
            };
            *line = text.into_owned().into_bytes();
        }
        Ok(true)
    }

    fn read_bytes(&mut self, line: &mut Vec<u8>) -> Result<bool> {
        line.clear();
        loop {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() {
                return Ok(!line.is_empty());
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let length = end.unwrap_or(buffer.len());
            line.extend_from_slice(&buffer[..length]);
            if line.len() > limits::LINE_BYTES {
                let number = self.number + self.ahead.len() + self.undecoded.len() + 1;
                fail!("line {number} is longer than the limit of {} MiB", limits::LINE_BYTES >> 20);
            }
            let ends_in_return = end.is_some_and(|end| buffer[end] == b'\r');
            self.reader.consume(length + usize::from(end.is_some()));
            if ends_in_return && self.reader.fill_buf()?.first() == Some(&b'\n') {
                self.reader.consume(1);
            }
            if end.is_some() {
                return Ok(true);
            }
        }
    }
}
