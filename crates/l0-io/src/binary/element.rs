//! The types in which files store numbers.

#[derive(Clone, Copy)]
pub struct Element {
    pub size: usize,
    pub is_single: bool,
    /// Whether each is two numbers, the real part and the imaginary.
    pub is_complex: bool,
    is_big_endian: bool,
    decode: Decode,
}

/// Appends the values of little-endian bytes.
type Decode = fn(&[u8], &mut Vec<f64>);

impl Element {
    /// The type that NumPy calls `code`, such as `i2` or `f8`; or `ibm`, for IBM's floats.
    pub fn new(code: &str, is_big_endian: bool) -> Option<Self> {
        macro_rules! of {
            ($size:literal, $convert:expr) => {
                ($size, |bytes, into| {
                    into.extend(bytes.as_chunks::<$size>().0.iter().map($convert))
                })
            };
        }
        let (size, decode): (usize, Decode) = match code {
            "b1" | "u1" => of!(1, |it| f64::from(it[0])),
            "u2" => of!(2, |it| f64::from(u16::from_le_bytes(*it))),
            "u3" => of!(3, |it| f64::from(u32::from_le_bytes([it[0], it[1], it[2], 0]))),
            "u4" => of!(4, |it| f64::from(u32::from_le_bytes(*it))),
            "u8" => of!(8, |it| u64::from_le_bytes(*it) as f64),
            "i1" => of!(1, |it| f64::from(i8::from_le_bytes(*it))),
            "i2" => of!(2, |it| f64::from(i16::from_le_bytes(*it))),
            "i3" => of!(3, |it| f64::from(i32::from_le_bytes([0, it[0], it[1], it[2]]) >> 8)),
            "i4" => of!(4, |it| f64::from(i32::from_le_bytes(*it))),
            "i8" => of!(8, |it| i64::from_le_bytes(*it) as f64),
            "f2" => of!(2, |it| half::f16::from_le_bytes(*it).to_f64()),
            "f4" => of!(4, |it| f64::from(f32::from_le_bytes(*it))),
            "f8" => of!(8, |it| f64::from_le_bytes(*it)),
            // The file does not say how a long double is laid out; NumPy assumes this machine's.
            "f16" if cfg!(target_arch = "x86_64") => of!(16, extended_precision),
            "c8" => return Self::new("f4", is_big_endian).map(Self::paired),
            "c16" => return Self::new("f8", is_big_endian).map(Self::paired),
            "ibm" => of!(4, hexadecimal_float),
            _ => return None,
        };
        Some(Self { size, is_single: code == "f4", is_complex: false, is_big_endian, decode })
    }

    /// The complex numbers whose parts have this type.
    pub fn paired(self) -> Self {
        Self { size: 2 * self.size, is_complex: true, ..self }
    }

    /// Appends the values of `bytes`, which it may reorder.
    pub fn convert(&self, bytes: &mut [u8], into: &mut Vec<f64>) {
        if self.is_big_endian {
            bytes
                .chunks_exact_mut(self.size >> u8::from(self.is_complex))
                .for_each(<[u8]>::reverse);
        }
        (self.decode)(bytes, into);
    }
}

/// The unsigned number in up to eight bytes of a header.
pub fn unsigned(bytes: &[u8], is_big_endian: bool) -> u64 {
    let append = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
    if is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
}

/// The x87 format: 64 bits of significand, 15 of exponent and a sign, then padding.
fn extended_precision(bytes: &[u8; 16]) -> f64 {
    let bits = u128::from_le_bytes(*bytes);
    let (significand, exponent) = (bits as u64, (bits >> 64) as i32 & 0x7fff);
    let size = match exponent {
        0x7fff if significand << 1 != 0 => f64::NAN,
        _ => significand as f64 * 2f64.powi(-63) * 2f64.powi(exponent - 16383),
    };
    if bits >> 79 & 1 == 1 { -size } else { size }
}

/// A sign, a power of 16 in excess of 64, and a fraction of 24 bits. Every one is a double.
fn hexadecimal_float(bytes: &[u8; 4]) -> f64 {
    let bits = u32::from_le_bytes(*bytes);
    let power_of_two = 4 * u64::from(bits >> 24 & 0x7f) + 1023 - 4 * 64 - 24;
    let size = f64::from(bits & 0xff_ffff) * f64::from_bits(power_of_two << 52);
    if bits >> 31 == 1 { -size } else { size }
}
