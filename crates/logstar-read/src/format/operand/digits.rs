//! [`Digits`]: how finely the numbers of a matrix in text were printed.

/// The most digits that any entry shows. A writer drops zeros from the end of some entries, so
/// the others are taken to be as fine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Digits {
    pub significant: i32,
    /// After the decimal mark, once any exponent is multiplied out.
    pub decimals: i32,
    /// Each entry is what printing some `f32` would give.
    pub may_be_single: bool,
}

impl Digits {
    pub(super) const NONE: Self = Self { significant: 0, decimals: i32::MIN, may_be_single: true };

    /// Takes in the text of a number, which may be complex, and the value of each part that it shows.
    #[inline]
    pub(super) fn see(&mut self, mut cell: &[u8], parts: &[f64], decimal_mark: u8) {
        if self.significant > 16 && self.decimals > 16 && !self.may_be_single {
            return;
        }
        let is_start = |&byte: &u8| byte.is_ascii_digit() || byte == decimal_mark;
        let mut coarsest = i32::MAX;
        while let Some(start) = cell.iter().position(is_start) {
            let is_mantissa = |byte: &&u8| !byte.is_ascii_alphabetic() && !b"+-)".contains(byte);
            let len = cell[start..].iter().take_while(is_mantissa).count();
            let (mantissa, after) = cell[start..].split_at(len);
            let (exponent, len) = match after {
                [b'e' | b'E' | b'd' | b'D', exponent @ ..] => {
                    fast_float2::parse_partial::<f64, _>(exponent)
                        .map_or((0, 0), |(value, len)| (value as i32, len + 1))
                }
                _ => (0, 0),
            };
            let digits = mantissa.iter().filter(|byte| byte.is_ascii_digit());
            let significant = digits.skip_while(|&&digit| digit == b'0').count() as i32;
            let decimals = mantissa.iter().skip_while(|&&byte| byte != decimal_mark).skip(1);
            let decimals = (decimals.count() as i32).saturating_sub(exponent);
            self.significant = self.significant.max(significant);
            (self.decimals, coarsest) = (self.decimals.max(decimals), coarsest.min(decimals));
            cell = &after[len..];
        }
        let is_single = |&part: &f64| {
            let off = (f64::from(part as f32) - part).abs();
            off <= f64::EPSILON * part.abs() + 0.5 * 10f64.powi(coarsest.saturating_neg())
        };
        self.may_be_single = self.may_be_single && parts.iter().all(is_single);
    }

    /// The most that printing can have changed an entry that is now of this size.
    pub fn error(self, size: f64) -> f64 {
        let [share, fixed] = self.errors();
        fixed.max(share * 10f64.powf(size.log10().floor()))
    }

    /// The most that printing can have changed an entry: a share of its size, plus a fixed amount.
    pub fn errors(self) -> [f64; 2] {
        [1 - self.significant, self.decimals.saturating_neg()].map(|place| 0.5 * 10f64.powi(place))
    }
}
