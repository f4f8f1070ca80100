//! What a transfer may claim about its bytes, and the comparisons that earn each claim.
//!
//! A protocol gets a [`Check`] for each block from [`Checksum::verify`] or its like, adds them to a
//! [`Tally`], and ends with the tally's total. There is no other way to make one.

use crc::{CRC_16_IBM_3740, CRC_16_KERMIT, CRC_16_XMODEM, CRC_32_ISO_HDLC, Crc};

/// How sure we are that the bytes arrived as they were sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Check(CheckKind);

/// What was compared, from the weakest evidence to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CheckKind {
    Unchecked,
    Resumed,
    PartlyVerified,
    Echoed,
    Sum6,
    Sum,
    Sum12,
    Crc,
    Verified,
}

impl Check {
    pub const NONE: Self = Self(CheckKind::Unchecked);

    pub const fn kind(self) -> CheckKind {
        self.0
    }

    /// For a file whose start the receiver already had, and nobody compared.
    pub fn of_the_rest(self) -> Self {
        Self(self.0.min(CheckKind::Resumed))
    }

    /// Compares `sent` with a copy that came back. If that is shorter, only so much is verified.
    /// The error is the offset of the first difference.
    pub fn read_back(sent: &[u8], copy: &[u8]) -> Result<Self, usize> {
        match sent.iter().zip(copy).take_while(|(sent, copy)| sent == copy).count() {
            same if same == 0 || same < copy.len() => Err(same),
            same if same < sent.len() => Ok(Self(CheckKind::PartlyVerified)),
            _ => Ok(Self(CheckKind::Verified)),
        }
    }

    /// Compares `sent` with its `echo`, which many interpreters give in capitals throughout.
    pub fn echo(sent: &[u8], echo: &[u8]) -> Option<Self> {
        let is_same = echo == sent || echo == sent.to_ascii_uppercase();
        (is_same && !sent.is_empty()).then_some(Self(CheckKind::Echoed))
    }
}

/// A way to sum up a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Checksum {
    Sum8,
    /// Kermit's three block checks, which go as printable characters of six bits each.
    KermitSum6,
    KermitSum12,
    KermitCrc16,
    Crc16Xmodem,
    Crc16Ibm3740,
    Crc32,
}

impl Checksum {
    /// The checksum of `data` as it goes on the wire.
    pub fn of(self, data: &[u8]) -> Vec<u8> {
        static XMODEM: Crc<u16> = Crc::<u16>::new(&CRC_16_XMODEM);
        static IBM_3740: Crc<u16> = Crc::<u16>::new(&CRC_16_IBM_3740);
        static ISO_HDLC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);
        static KERMIT: Crc<u16> = Crc::<u16>::new(&CRC_16_KERMIT);
        let sum = || data.iter().fold(0_u16, |sum, &byte| sum.wrapping_add(byte.into()));
        let printable = |value: u16, count: u16| {
            (0..count).rev().map(|at| (value >> (6 * at) & 0x3F) as u8 + b' ').collect()
        };
        match self {
            Self::KermitSum6 => printable((sum() & 0x3F) + (sum() >> 6 & 3), 1),
            Self::KermitSum12 => printable(sum(), 2),
            Self::KermitCrc16 => printable(KERMIT.checksum(data), 3),
            Self::Sum8 => vec![sum() as u8],
            Self::Crc16Xmodem => XMODEM.checksum(data).to_be_bytes().into(),
            Self::Crc32 => ISO_HDLC.checksum(data).to_le_bytes().into(),
            Self::Crc16Ibm3740 => IBM_3740.checksum(data).to_be_bytes().into(),
        }
    }

    /// Compares the checksum that the other end sent with that of `data`.
    pub fn verify(self, data: &[u8], theirs: &[u8]) -> Option<Check> {
        (self.of(data) == theirs).then(|| self.passed())
    }

    /// For a block that the other end compares: its `answer` must be the protocol's `ack`.
    pub fn acknowledged<T: PartialEq>(self, answer: T, ack: T) -> Option<Check> {
        (answer == ack).then(|| self.passed())
    }

    const fn passed(self) -> Check {
        Check(match self {
            Self::KermitSum6 => CheckKind::Sum6,
            Self::Sum8 => CheckKind::Sum,
            Self::KermitSum12 => CheckKind::Sum12,
            Self::KermitCrc16 => CheckKind::Crc,
            Self::Crc16Xmodem | Self::Crc16Ibm3740 | Self::Crc32 => CheckKind::Crc,
        })
    }
}

/// The checks of a transfer's blocks. The whole is as sure as its least sure block.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally(Option<Check>);

impl Tally {
    pub fn add(&mut self, check: Check) {
        self.0 = self.0.into_iter().chain([check]).min_by_key(|check| check.kind());
    }

    /// Without a block, nothing has been checked.
    pub fn total(self) -> Check {
        self.0.unwrap_or(Check::NONE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_crcs_have_their_catalogued_check_values() {
        assert_eq!(Checksum::Crc16Xmodem.of(b"123456789"), [0x31, 0xC3]);
        assert_eq!(Checksum::Crc16Ibm3740.of(b"123456789"), [0x29, 0xB1]);
        assert_eq!(Checksum::Crc32.of(b"123456789"), 0xCBF4_3926_u32.to_le_bytes());
        // 0x2189, and the sum 477, in sixes of bits.
        assert_eq!(Checksum::KermitCrc16.of(b"123456789"), [32 + 2, 32 + 6, 32 + 9]);
        assert_eq!(Checksum::KermitSum12.of(b"123456789"), [32 + 7, 32 + 29]);
    }

    #[test]
    fn nothing_compared_is_nothing_checked() {
        assert_eq!(Tally::default().total(), Check::NONE);
        assert_eq!((Check::echo(b"", b""), Check::read_back(b"ab", b"")), (None, Err(0)));
        assert_eq!(Check::read_back(b"ab", b"a").map(Check::kind), Ok(CheckKind::PartlyVerified));
        assert_eq!(Check::read_back(b"ab", b"abc"), Err(2));
        assert_eq!(Check::echo(b"print", b"prInt"), None);
    }
}
