use super::limits::Limits;
use super::{Container, Error, commodore_disk, fat, p00, t64};

/// The containers that may also lie in a zip. Those with a signature come first.
pub fn open(bytes: &[u8], limits: &mut Limits) -> Option<Result<Container, Error>> {
    p00::open(bytes, limits)
        .or_else(|| t64::open(bytes, limits))
        .or_else(|| fat::open(bytes, limits))
        .or_else(|| commodore_disk::open(bytes, limits))
}
