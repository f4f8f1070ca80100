/// A container's format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub enum Kind {
    /// A 1541's disk.
    #[strum(to_string = "D64 disk image")]
    D64,
    /// A 1571's disk.
    #[strum(to_string = "D71 disk image")]
    D71,
    /// A 1581's disk.
    #[strum(to_string = "D81 disk image")]
    D81,
    /// The tape archive of the C64S emulator.
    #[strum(to_string = "T64 tape archive")]
    T64,
    /// One file in the wrapper of the PC64 emulator.
    #[strum(to_string = "P00 file")]
    P00,
    /// Such as a TVC's.
    #[strum(to_string = "FAT12 disk image")]
    Dsk,
    #[strum(to_string = "zip archive")]
    Zip,
}
