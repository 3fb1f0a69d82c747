//! What pandas and Arrow say of a table, beside Parquet's own schema.

use base64::Engine;
use parquet::file::metadata::FileMetaData;
use serde_json::Value;

/// Arrow's code for the type `Duration`, and the nanoseconds in each of its units.
const DURATION: u8 = 18;
const TICKS: [i128; 4] = [1_000_000_000, 1_000_000, 1000, 1];

/// Metadata that cannot be understood is passed over.
#[derive(Default)]
pub struct Metadata {
    /// The columns that are the index of a data frame.
    pub index: Vec<String>,
    /// The start and step of an index that no column holds.
    pub range: Option<(i64, i64)>,
    /// The columns of durations, each with the nanoseconds in its unit.
    pub durations: Vec<(String, i128)>,
}

impl Metadata {
    pub fn of(file: &FileMetaData) -> Self {
        let value =
            |key| file.key_value_metadata()?.iter().find(|it| it.key == key)?.value.as_ref();
        let pandas: Value =
            value("pandas").and_then(|it| serde_json::from_str(it).ok()).unwrap_or_default();
        let levels = pandas["index_columns"].as_array().map_or(&[][..], Vec::as_slice);
        let range = |level: &Value| {
            let [start, stop, step] = ["start", "stop", "step"].map(|key| level[key].as_i64());
            let (start, stop, step) = (start?, stop?, step?);
            // A tool that filters rows may keep the metadata of all of them.
            let beyond =
                file.num_rows().checked_mul(step)?.checked_add(start)?.checked_sub(stop)?;
            (beyond.checked_div(step)? == 0).then_some((start, step))
        };
        let schema = base64::engine::general_purpose::STANDARD
            .decode(value("ARROW:schema").map_or("", |it| it));
        Self {
            index: levels.iter().filter_map(Value::as_str).map(String::from).collect(),
            range: levels.first().and_then(range),
            durations: schema.ok().and_then(|it| durations(&it)).unwrap_or_default(),
        }
    }
}

/// Walks the FlatBuffer of an Arrow message, by the slots of `Message.fbs` and `Schema.fbs`.
fn durations(message: &[u8]) -> Option<Vec<(String, i128)>> {
    let bytes = message.get(if message.starts_with(&[0xff; 4]) { 8 } else { 4 }..)?;
    let word = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?));
    let half = |at: usize| Some(usize::from(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?)));
    let follow = |at: usize| at.checked_add(word(at)? as usize);
    let slot = |table: usize, number: usize| {
        let slots = table.checked_add_signed(-(word(table)?.cast_signed() as isize))?;
        let place = Some(4 + 2 * number).filter(|&place| Some(place) < half(slots))?;
        Some(table + half(slots + place).filter(|&offset| offset > 0)?)
    };
    let duration = |field: usize| {
        (bytes.get(slot(field, 2)?) == Some(&DURATION)).then_some(())?;
        let (name, kind) = (follow(slot(field, 0)?)?, follow(slot(field, 3)?)?);
        let name = bytes.get(name + 4..)?.get(..word(name)?.min(1000) as usize)?;
        // The default unit is milliseconds.
        let tick = TICKS.get(slot(kind, 0).map_or(Some(1), half)?)?;
        Some((String::from_utf8_lossy(name).into(), *tick))
    };
    let fields = follow(slot(follow(slot(follow(0)?, 2)?)?, 1)?)?;
    let fields = (1..=word(fields)? as usize).map_while(|number| follow(fields + 4 * number));
    Some(fields.filter_map(duration).collect())
}
