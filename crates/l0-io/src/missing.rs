//! Numbers, such as -999, that stand for a missing value.

/// Codes are compared as numbers, however a file spells or stores them.
#[derive(Clone, Debug, Default)]
pub struct Codes(Vec<f64>);

impl Codes {
    /// The words that are numbers.
    pub fn among(words: &[String]) -> Self {
        let mut codes = Self::default();
        words.iter().filter_map(|word| word.trim().parse().ok()).for_each(|code| codes.add(code));
        codes
    }

    pub fn add(&mut self, code: f64) {
        self.0.push(code);
        // Single precision holds -9.999 only roughly. A whole number that it rounds is another.
        let single = code as f32;
        if single.is_normal() && (code.fract() != 0.0 || code.abs() > u64::MAX as f64) {
            self.0.push(single.into());
        }
    }

    /// Adds what a file of single precision holds for each code.
    pub fn round_to_single(&mut self) {
        self.0.extend(Vec::from_iter(self.0.iter().map(|&code| f64::from(code as f32))));
    }

    #[inline]
    pub fn contains(&self, value: f64) -> bool {
        self.0.contains(&value)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Puts NaN in the place of each code.
    pub fn blank(&self, values: &mut [f64]) {
        for &code in &self.0 {
            values.iter_mut().filter(|value| **value == code).for_each(|value| *value = f64::NAN);
        }
    }
}
