//! `.d64`, `.d71` and `.d81`: the blocks of a 1541's, 1571's or 1581's disk, track after track.

use std::ops::RangeInclusive;

use super::entry::{commodore_name, number};
use super::limits::Limits;
use super::{Container, Entry, Error, Fault, Kind, chain};

const BLOCK: usize = 256;
/// Each kind's possible numbers of tracks.
const SHAPES: [(Kind, RangeInclusive<u8>); 3] =
    [(Kind::D64, 35..=42), (Kind::D71, 70..=70), (Kind::D81, 80..=80)];

struct Disk<'a> {
    kind: Kind,
    /// The number of each track's first block, and last the number of blocks.
    starts: Vec<usize>,
    blocks: &'a [[u8; BLOCK]],
    /// The drive's verdict on each block, if the image has them.
    errors: &'a [u8],
}

pub fn open(bytes: &[u8], limits: &mut Limits) -> Option<Result<Container, Error>> {
    let disks = || {
        SHAPES
            .into_iter()
            .flat_map(|(kind, all)| all.map(move |tracks| Disk::new(kind, tracks, bytes)))
    };
    let fits =
        |disk: &Disk| [BLOCK, BLOCK + 1].map(|each| each * disk.count()).contains(&bytes.len());
    // Custom headers are common, so one mark is enough where the size is right.
    if let Some(disk) = disks().find(|disk| fits(disk) && disk.marks() > 0) {
        return disk.list(limits).map(Ok);
    }
    // Transfers pad a file by less than a kilobyte.
    let disk =
        disks().find(|disk| disk.marks() == 3 && bytes.len() < disk.count() * BLOCK + 1024)?;
    let mut container = disk.list(limits)?;
    container.notes.insert(0, format!("no whole {} has {} bytes", disk.kind, bytes.len()));
    Some(Ok(container))
}

fn sectors(kind: Kind, track: u8) -> usize {
    match track {
        _ if kind == Kind::D81 => 40,
        36.. if kind == Kind::D71 => sectors(kind, track - 35),
        ..=17 => 21,
        18..=24 => 19,
        25..=30 => 18,
        _ => 17,
    }
}

impl<'a> Disk<'a> {
    fn new(kind: Kind, tracks: u8, bytes: &'a [u8]) -> Self {
        let (mut starts, mut count) = (vec![0], 0);
        for track in 1..=tracks {
            count += sectors(kind, track);
            starts.push(count);
        }
        let (data, errors) = bytes.split_at(bytes.len().min(count * BLOCK));
        let errors = if errors.len() == count { errors } else { &[] };
        Self { kind, starts, blocks: data.as_chunks().0, errors }
    }

    fn count(&self) -> usize {
        self.starts.last().copied().unwrap_or_default()
    }

    fn locate(&self, track: u8, sector: u8) -> Option<usize> {
        let [start, end] = *self.starts.get(usize::from(track).checked_sub(1)?..)?.first_chunk()?;
        Some(start + usize::from(sector)).filter(|&block| block < end)
    }

    /// The track and sector where the directory begins, whatever the header says.
    fn directory(&self) -> (u8, u8) {
        if self.kind == Kind::D81 { (40, 3) } else { (18, 1) }
    }

    fn header(&self) -> Option<&'a [u8; BLOCK]> {
        self.blocks.get(self.locate(self.directory().0, 0)?)
    }

    /// How many of the three marks of a formatted disk its header has.
    fn marks(&self) -> usize {
        let Some(header) = self.header() else { return 0 };
        let (format, dos) = match self.kind {
            Kind::D81 => (b'D', header[0x19..].starts_with(b"3D\xA0")),
            _ => (b'A', header[0xA5..].starts_with(b"2A\xA0")),
        };
        let has_format = header[2] == format && matches!(header[3], 0 | 0x80);
        usize::from((header[0], header[1]) == self.directory())
            + usize::from(has_format)
            + usize::from(dos)
    }

    /// Whole blocks, with their links.
    fn chain(&self, (track, sector): (u8, u8)) -> (Vec<&'a [u8]>, Result<(), Fault>) {
        let outside = self.count();
        chain::follow(self.locate(track, sector).unwrap_or(outside), outside, |index| {
            let block = self.blocks.get(index).ok_or(Fault::CutShort)?;
            // These are the drive's errors 20 to 23, 27, 29 and 74. The others do not stop a read.
            if let Some(2..=5 | 9 | 11 | 15) = self.errors.get(index) {
                return Err(Fault::BadBlock);
            }
            let next = || self.locate(block[0], block[1]).unwrap_or(outside);
            Ok((block, (block[0] != 0).then(next)))
        })
    }

    fn list(&self, limits: &mut Limits) -> Option<Container> {
        let name = if self.kind == Kind::D81 { 0x04..0x14 } else { 0x90..0xA0 };
        let mut container = Container::new(self.kind, commodore_name(&self.header()?[name]));
        let (blocks, end) = self.chain(self.directory());
        let mut slots = blocks.iter().flat_map(|block| block.as_chunks().0);
        if let Err(fault) =
            slots.try_for_each(|slot| self.add(slot, &mut container, limits)).and(end)
        {
            container.note_gap(format!("the directory is incomplete: {fault}"));
        }
        Some(container)
    }

    fn add(
        &self,
        slot: &[u8; 32],
        container: &mut Container,
        limits: &mut Limits,
    ) -> Result<(), Fault> {
        let kind = match slot[2] & 0x0F {
            1 => "SEQ",
            2 => "PRG",
            3 => "USR",
            4 => "REL",
            5 if self.kind == Kind::D81 => {
                limits.count_entry()?;
                let name = commodore_name(&slot[5..21]);
                container.note_gap(format!("{name} is a partition, and partitions are not read"));
                return Ok(());
            }
            // Deleted files, and the lines that decorate a directory.
            _ => return Ok(()),
        };
        limits.count_entry()?;
        let claimed = number(&slot[30..]);
        let (blocks, end) = self.chain((slot[3], slot[4]));
        let content = match slot[2] & 0x80 {
            0 => Err(Fault::Unclosed),
            _ => end.and_then(|()| {
                limits.join(&blocks.iter().map(|block| data(block)).collect::<Vec<_>>())
            }),
        };
        let mut entry = Entry::commodore(&slot[5..21], kind, claimed * (BLOCK - 2), content);
        // A drive loads the chain whatever the count says, and many disks have fanciful counts.
        // A relative file's count includes its index.
        if entry.content.is_ok() && kind != "REL" && claimed != blocks.len() {
            let (name, found) = (&entry.name, blocks.len());
            let note = format!(
                "the directory gives {name} a block count of {claimed}, but it has {found}"
            );
            entry.warning = (found < claimed).then(|| note.clone());
            container.notes.push(note);
        }
        container.entries.push(entry);
        Ok(())
    }
}

/// In the place of a link, a file's last block has a zero and the position of its last byte.
fn data(block: &[u8]) -> &[u8] {
    match block {
        [0, last, ..] => block.get(2..=usize::from(*last)),
        _ => block.get(2..),
    }
    .unwrap_or_default()
}
