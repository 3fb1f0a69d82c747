//! From Parquet's types to cells. Text stays text, whatever it spells.

use chrono::DateTime;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::ColumnDescriptor;

use super::pages::damaged;
use crate::grid::{Cell, Column, Notation, Request};
use crate::missing::Codes;
use crate::{Options, error, limits};

/// How many rows are decoded at a time.
const BATCH: usize = 4096;
const DAY: i128 = 86_400 * SECOND;
const SECOND: i128 = 1_000_000_000;

/// What a column's integers or bytes stand for.
#[derive(Clone, Copy)]
enum Meaning {
    Plain,
    Unsigned,
    /// A number with this many decimals.
    Decimal(i32),
    Half,
    /// Ticks of this many nanoseconds, since 1970 or since midnight.
    Instant(i128),
    Time(i128),
}

pub struct Cells<'a> {
    pub column: Column,
    meaning: Meaning,
    /// The definition level of a cell that is not null.
    present: i16,
    codes: Codes,
    options: &'a Options,
    /// How many more bytes of text the file may unpack to. Many cells can share one long text.
    room: &'a mut u64,
}

impl<'a> Cells<'a> {
    /// A duration has a `tick` of so many nanoseconds.
    pub fn new(
        (description, tick): (&ColumnDescriptor, Option<i128>),
        rows: usize,
        request: Request<'a>,
        room: &'a mut u64,
    ) -> error::Result<Self> {
        let values = limits::allocate(rows, 1)?;
        Ok(Self {
            column: Column { values, keeps_all_words: request.labels, ..Column::default() },
            meaning: tick.map_or_else(|| meaning(description), Meaning::Time),
            present: description.max_def_level(),
            codes: Codes::among(&request.options.missing),
            options: request.options,
            room,
        })
    }

    pub fn read(&mut self, reader: ColumnReader, rows: usize) -> Result<()> {
        match reader {
            ColumnReader::BoolColumnReader(reader) => self.each(reader, rows, |cells, &truth| {
                cells.text(if truth { b"TRUE" } else { b"FALSE" })
            }),
            ColumnReader::Int32ColumnReader(reader) => {
                self.each(reader, rows, |cells, &it| cells.integer(it.into(), (it as u32).into()))
            }
            ColumnReader::Int64ColumnReader(reader) => {
                self.each(reader, rows, |cells, &it| cells.integer(it.into(), it as u64))
            }
            ColumnReader::Int96ColumnReader(reader) => self
                .each(reader, rows, |cells, it| cells.instant(i128::from(it.to_micros()) * 1000)),
            ColumnReader::FloatColumnReader(reader) => {
                self.each(reader, rows, |cells, &it| cells.number(it.into()))
            }
            ColumnReader::DoubleColumnReader(reader) => {
                self.each(reader, rows, |cells, &it| cells.number(it))
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                self.each(reader, rows, |cells, it| cells.bytes(it.data()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                self.each(reader, rows, |cells, it| cells.bytes(it.data()))
            }
        }
    }

    fn each<T: DataType>(
        &mut self,
        mut reader: ColumnReaderImpl<T>,
        mut rows: usize,
        add: fn(&mut Self, &T::T) -> Result<()>,
    ) -> Result<()> {
        while rows > 0 {
            let (count, mut levels, mut values) = (rows.min(BATCH), Vec::new(), Vec::new());
            if reader.read_records(count, Some(&mut levels), None, &mut values)?.0 != count {
                return Err(damaged("a column has fewer rows than its group"));
            }
            // A column with no nulls has no levels.
            levels.resize(count, self.present);
            let mut values = values.iter();
            for level in levels {
                match (level == self.present).then(|| values.next()).flatten() {
                    Some(value) => add(self, value)?,
                    None => self.column.push(b"", Cell::Empty),
                }
            }
            rows -= count;
        }
        Ok(())
    }

    fn number(&mut self, value: f64) -> Result<()> {
        self.column.push(b"", Cell::Number(value, Notation::Plain).unless_among(&self.codes));
        Ok(())
    }

    fn integer(&mut self, value: i128, unsigned: u64) -> Result<()> {
        match self.meaning {
            Meaning::Unsigned => self.number(unsigned as f64),
            Meaning::Decimal(scale) => {
                self.number(format!("{value}e-{scale}").parse().map_err(damaged)?)
            }
            Meaning::Instant(tick) => self.instant(value * tick),
            Meaning::Time(tick) => self.number((value * tick) as f64 / DAY as f64),
            Meaning::Plain | Meaning::Half => self.number(value as f64),
        }
    }

    fn instant(&mut self, nanoseconds: i128) -> Result<()> {
        let (seconds, rest) = (nanoseconds.div_euclid(SECOND), nanoseconds.rem_euclid(SECOND));
        let text = match DateTime::from_timestamp(seconds as i64, rest as u32) {
            Some(time) if nanoseconds % DAY == 0 => time.date_naive().to_string(),
            Some(time) => time.naive_utc().to_string(),
            None => format!("second {seconds}"),
        };
        self.text(text.as_bytes())
    }

    fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        match (self.meaning, bytes) {
            (Meaning::Half, &[low, high]) => {
                self.number(half::f16::from_le_bytes([low, high]).into())
            }
            (Meaning::Decimal(_), [first, rest @ ..]) => {
                let append =
                    |value: i128, &byte: &u8| Some(value.checked_mul(256)? + i128::from(byte));
                match rest.iter().try_fold((*first as i8).into(), append) {
                    Some(value) => self.integer(value, 0),
                    None => {
                        Err(ParquetError::NYI("it has over 38 digits; save it as floats".into()))
                    }
                }
            }
            _ => self.text(bytes),
        }
    }

    fn text(&mut self, text: &[u8]) -> Result<()> {
        let Some(room) = self.room.checked_sub(text.len() as u64) else {
            return Err(ParquetError::NYI("it unpacks to more text than the limit".into()));
        };
        *self.room = room;
        let text = text.trim_ascii();
        let is_missing = self.options.missing.iter().any(|word| word.as_bytes() == text);
        let cell = if is_missing { Cell::Missing } else { Cell::Word };
        self.column.push(text, if text.is_empty() { Cell::Empty } else { cell });
        Ok(())
    }
}

fn meaning(description: &ColumnDescriptor) -> Meaning {
    use ConvertedType::*;
    let tick = |unit: &TimeUnit| match unit {
        TimeUnit::MILLIS => 1_000_000,
        TimeUnit::MICROS => 1000,
        TimeUnit::NANOS => 1,
    };
    match (description.logical_type_ref(), description.converted_type()) {
        (Some(LogicalType::Float16), _) => Meaning::Half,
        (Some(LogicalType::Timestamp(kind)), _) => Meaning::Instant(tick(&kind.unit)),
        (Some(LogicalType::Time(kind)), _) => Meaning::Time(tick(&kind.unit)),
        (_, UINT_8 | UINT_16 | UINT_32 | UINT_64) => Meaning::Unsigned,
        (_, DECIMAL) => Meaning::Decimal(description.type_scale()),
        (_, DATE) => Meaning::Instant(DAY),
        (_, TIMESTAMP_MILLIS) => Meaning::Instant(1_000_000),
        (_, TIMESTAMP_MICROS) => Meaning::Instant(1000),
        (_, TIME_MILLIS) => Meaning::Time(1_000_000),
        (_, TIME_MICROS) => Meaning::Time(1000),
        _ => Meaning::Plain,
    }
}
