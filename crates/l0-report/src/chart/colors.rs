//! The colours that stand for numbers. Both scales suit the colour-blind.

/// How many colours a scale has. It is odd, so that one of them is the middle.
pub(super) const LEVELS: u8 = 127;
const MISSING: [u8; 3] = [0xc4, 0xc9, 0xcf];

/// Samples of viridis, by van der Walt and Smith, which is in the public domain.
const SEQUENTIAL: [u32; 9] =
    [0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725];
const DIVERGING: [u32; 5] = [0x7a2800, 0xe07b2a, 0xffffff, 0x3d93c8, 0x06305c];

/// A scale of colours, and with it the way in which many values share one pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colors {
    /// From dark to bright. A pixel shows the mean of its values.
    Sequential,
    /// Orange below zero, white at zero and blue above. A pixel shows its value of the greatest
    /// magnitude, so that a lone spike stays visible.
    Diverging,
}

impl Colors {
    /// The red, green and blue of each level, and then of a missing value.
    pub(super) fn palette(self) -> Vec<u8> {
        let stops = if self == Self::Sequential { &SEQUENTIAL[..] } else { &DIVERGING };
        let color = |level: u8| {
            let place = f64::from(level) / f64::from(LEVELS - 1) * (stops.len() - 1) as f64;
            let below = (place as usize).min(stops.len() - 2);
            [16, 8, 0].map(|shift| {
                let [from, to] = [below, below + 1].map(|it| f64::from((stops[it] >> shift) as u8));
                (from + (place - below as f64) * (to - from)).round() as u8
            })
        };
        (0..LEVELS).flat_map(color).chain(MISSING).collect()
    }
}
