//! `.zip`, and the disks and tapes that lie in one.

use std::io::{Cursor, Read};

use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::entry::{is_stored_program, shown};
use super::error::LARGEST;
use super::limits::Limits;
use super::{Container, Entry, Error, Fault, Kind, image, unsupported_format};

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// In characters. A member's path is repeated in the name of each file of a disk that it is.
const LONGEST_PATH: usize = 255;

/// How many more bytes the members may take.
struct Budget {
    unpacked: usize,
    /// Members can share their packed bytes, which would then be read once for each.
    packed: u64,
}

pub fn is_zip(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [b'P', b'K', 3, 4, ..]
            | [b'P', b'K', 5, 6, ..]
            | [b'P', b'K', b'0', b'0', b'P', b'K', 3, 4, ..]
    )
}

pub fn open(bytes: &[u8]) -> Result<Container, Error> {
    let damaged = |fault| Error::Damaged(Kind::Zip, fault);
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(fault(error)))?;
    let mut container = Container::new(Kind::Zip, String::new());
    // The members have one limit, and the files on the disks among them another.
    // Twice the file's size lets one member with a damaged length cost the others nothing.
    let mut left = Budget { unpacked: LARGEST, packed: 2 * bytes.len() as u64 };
    let mut limits = Limits::new();
    // For each disk or tape: how many programs it has, and its names if it is a Commodore's disk.
    let mut disks = Vec::new();
    for index in 0..archive.len() {
        if let Err(fault) = limits.count_entry() {
            container.note_gap(format!("the directory is incomplete: {fault}"));
            break;
        }
        let path = archive.name_for_index(index).and_then(Result::ok);
        let path = path.map_or_else(|| "UNNAMED".into(), |path| shortened(&path));
        let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
        // macOS adds a "._" file with the attributes of each real one.
        if name.is_empty() || name.starts_with("._") {
            continue;
        }
        let size = archive.by_index_raw(index).map_or(0, |member| member.size());
        let size = usize::try_from(size).unwrap_or(usize::MAX);
        let mut content = unpack(&mut archive, index, size, &mut left);
        match content.as_deref().ok().and_then(|bytes| image::open(bytes, &mut limits)) {
            Some(Ok(inner)) => {
                let mut names = inner.disk_names.clone();
                let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
                names.iter_mut().for_each(|names| names.push(stem.into()));
                disks.push((count_programs(&inner), names));
                merge(&mut container, inner, &path);
                continue;
            }
            Some(Err(Error::Damaged(_, fault))) => content = Err(fault),
            _ => {}
        }
        let mut entry = Entry::named(folder, name, size, content.and_then(usable));
        entry.is_program = is_program(&entry);
        container.entries.push(entry);
    }
    let all = count_programs(&container);
    container.disk_names =
        disks.into_iter().find(|&(count, _)| count == all && all > 0).and_then(|(_, names)| names);
    // A readme can look like a listing, so a text counts only where there is nothing surer.
    if !container.entries.iter().any(|entry| entry.is_program) {
        for entry in &mut container.entries {
            entry.is_program = entry.content.as_deref().is_ok_and(is_listing);
        }
    }
    Ok(container)
}

fn count_programs(container: &Container) -> usize {
    container.entries.iter().filter(|entry| entry.is_program).count()
}

/// `path` as it is shown. A long one keeps its end, where the file's own name is.
fn shortened(path: &str) -> String {
    let path = match path.char_indices().nth_back(LONGEST_PATH) {
        Some((at, cut)) => format!("…{}", &path[at + cut.len_utf8()..]),
        None => path.to_owned(),
    };
    shown(&path).replace('\\', "/")
}

fn unpack(
    archive: &mut Archive,
    index: usize,
    size: usize,
    left: &mut Budget,
) -> Result<Vec<u8>, Fault> {
    if size > left.unpacked {
        return Err(Fault::TooLarge);
    }
    let member = archive.by_index(index).map_err(fault)?;
    if !matches!(member.compression(), CompressionMethod::Stored | CompressionMethod::Deflated) {
        return Err(Fault::Method);
    }
    left.packed = left.packed.checked_sub(member.compressed_size()).ok_or(Fault::Overlaps)?;
    let mut bytes = Vec::new();
    // Asking for one byte more reaches the end, where the checksum is compared.
    let read = member.take(size as u64 + 1).read_to_end(&mut bytes);
    left.unpacked = left.unpacked.saturating_sub(bytes.len());
    read.map_err(|error| Fault::Corrupt(shown(&error.to_string())))?;
    if bytes.len() == size { Ok(bytes) } else { Err(Fault::WrongSize(size)) }
}

fn fault(error: ZipError) -> Fault {
    match error {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => Fault::Locked,
        ZipError::CompressionMethodNotSupported(_) => Fault::Method,
        // The directory is the last part of a zip, so a broken download lacks it.
        ZipError::InvalidArchive(why) if why.contains("find EOCD") => Fault::CutShort,
        ZipError::InvalidArchive(why) => Fault::Corrupt(shown(&why)),
        other => Fault::Corrupt(shown(&other.to_string())),
    }
}

fn usable(bytes: Vec<u8>) -> Result<Vec<u8>, Fault> {
    match unsupported_format(&bytes) {
        Some(what) => Err(Fault::Foreign(what)),
        None if is_zip(&bytes) => Err(Fault::Nested),
        None => Ok(bytes),
    }
}

fn merge(outer: &mut Container, inner: Container, path: &str) {
    outer.notes.extend(inner.notes.iter().map(|note| format!("{path}: {note}")));
    outer.why_incomplete =
        outer.why_incomplete.take().or(inner.why_incomplete.map(|why| format!("{path}: {why}")));
    for mut entry in inner.entries {
        entry.name = format!("{path}/{}", entry.name);
        outer.entries.push(entry);
    }
}

/// Machine code and listings with labels look like nothing in particular, so extensions count too.
fn is_program(entry: &Entry) -> bool {
    match (&entry.content, entry.kind.as_str()) {
        (Err(Fault::Foreign(_) | Fault::Nested), _) => false,
        // A damaged disk may hold the program that is wanted, so no other is taken in its place.
        (Err(_), kind) => {
            ["PRG", "CAS", "BAS", "P00", "T64", "D64", "D71", "D81", "DSK"].contains(&kind)
        }
        (Ok(bytes), "PRG" | "BAS") => bytes.len() > 2,
        (Ok(bytes), _) => is_stored_program(bytes, &entry.kind),
    }
}

/// Whether nearly all lines begin with a line number. A readme's "1." and "2)" are none.
fn is_listing(text: &[u8]) -> bool {
    let lines = text.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    let (mut all, mut numbered) = (0, 0);
    for line in lines.filter(|line| !line.is_empty()).take(200) {
        let digits = line.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let first = line.get(digits..).and_then(|rest| rest.trim_ascii_start().first());
        let is_code =
            first.is_some_and(|first| first.is_ascii_alphabetic() || b"?!:".contains(first));
        all += 1;
        numbered += usize::from(is_code && (1..=5).contains(&digits));
    }
    numbered * 4 > all * 3
}
