//! `.dsk`: the FAT12 disks of the TVC.
//!
//! Their boot sector has code where later systems put more fields, and does not end in 55 AA.

use std::collections::HashSet;

use super::entry::{is_stored_program, number};
use super::limits::Limits;
use super::{Container, Entry, Error, Fault, Kind, chain};
use crate::charset::tvc;

const SECTOR: usize = 512;
const SLOT: usize = 32;
const FIRST_CLUSTER: usize = 2;
/// A disk with more has wider entries in its table.
const MOST_CLUSTERS: usize = 4084;
const DEEPEST: usize = 16;
const DELETED: u8 = 0xE5;
const LABEL: u8 = 0x08;
const FOLDER: u8 = 0x10;
const LONG_NAME: u8 = 0x0F;

struct Disk<'a> {
    table: &'a [u8],
    data: &'a [u8],
    cluster_size: usize,
    clusters: usize,
}

pub fn open(bytes: &[u8], limits: &mut Limits) -> Option<Result<Container, Error>> {
    let boot = bytes.first_chunk::<24>()?;
    let (per_cluster, tables, media) = (boot[13], usize::from(boot[16]), boot[21]);
    let [sector, reserved, slots, sectors, per_table] =
        [11, 14, 17, 19, 22].map(|at| number(&boot[at..at + 2]));
    let is_fat = sector == SECTOR
        && per_cluster.is_power_of_two()
        && matches!((tables, media), (1 | 2, 0xF0 | 0xF8..))
        && ![reserved, slots, per_table].contains(&0);
    if !is_fat {
        return None;
    }
    let root_at = reserved + tables * per_table;
    let data_at = root_at + (slots * SLOT).div_ceil(SECTOR);
    let clusters = sectors.checked_sub(data_at)? / usize::from(per_cluster);
    if clusters > MOST_CLUSTERS {
        return None;
    }
    let Some((head, data)) = bytes.split_at_checked(data_at * SECTOR) else {
        return Some(Err(Error::Damaged(Kind::Dsk, Fault::CutShort)));
    };
    let table = head.get(reserved * SECTOR..(reserved + per_table) * SECTOR)?;
    let root = head.get(root_at * SECTOR..)?.get(..slots * SLOT)?;
    let disk = Disk { table, data, cluster_size: usize::from(per_cluster) * SECTOR, clusters };
    let container = Container::new(Kind::Dsk, String::new());
    let mut walk = Walk { disk, limits, container, listed: HashSet::new() };
    if let Err(fault) = walk.list(&[root], "", 0) {
        walk.container.note_gap(format!("the directory is incomplete: {fault}"));
    }
    Some(Ok(walk.container))
}

impl<'a> Disk<'a> {
    fn chain(&self, first: usize) -> (Vec<&'a [u8]>, Result<(), Fault>) {
        chain::follow(first, FIRST_CLUSTER + self.clusters, |cluster| {
            let at =
                cluster.checked_sub(FIRST_CLUSTER).ok_or(Fault::LeavesDisk)? * self.cluster_size;
            let data = self.data.get(at..at + self.cluster_size).ok_or(Fault::CutShort)?;
            // Two entries of twelve bits share three bytes.
            let at = cluster * 3 / 2;
            let pair = number(self.table.get(at..at + 2).ok_or(Fault::LeavesDisk)?);
            match (pair >> (cluster % 2 * 4)) & 0xFFF {
                0xFF7 => Err(Fault::BadBlock),
                0xFF8.. => Ok((data, None)),
                next => Ok((data, Some(next))),
            }
        })
    }
}

struct Walk<'a> {
    disk: Disk<'a>,
    limits: &'a mut Limits,
    container: Container,
    /// The clusters that were read as parts of folders, by their place in memory.
    listed: HashSet<*const u8>,
}

impl Walk<'_> {
    fn list(&mut self, parts: &[&[u8]], folder: &str, depth: usize) -> Result<(), Fault> {
        let slots = parts.iter().flat_map(|part| part.as_chunks::<SLOT>().0);
        for slot in slots.take_while(|slot| slot[0] != 0) {
            let attributes = slot[11];
            if matches!(slot[0], DELETED | b'.') || attributes == LONG_NAME {
                continue;
            }
            self.limits.count_entry()?;
            let name = match (text(&slot[..8]), text(&slot[8..11])) {
                (stem, extension) if extension.is_empty() => stem,
                (stem, extension) => format!("{stem}.{extension}"),
            };
            let first = number(&slot[26..28]);
            if attributes & LABEL != 0 {
                self.container.label.get_or_insert_with(|| text(&slot[..11]));
            } else if attributes & FOLDER != 0 {
                let path = format!("{folder}{name}/");
                if let Err(fault) = self.enter(first, &path, depth + 1) {
                    self.container.note_gap(format!("the folder {path} is incomplete: {fault}"));
                }
            } else {
                self.add(folder, &name, first, number(&slot[28..]));
            }
        }
        Ok(())
    }

    fn enter(&mut self, first: usize, path: &str, depth: usize) -> Result<(), Fault> {
        if depth > DEEPEST {
            return Err(Fault::TooDeep);
        }
        let (parts, end) = self.disk.chain(first);
        if !parts.iter().all(|part| self.listed.insert(part.as_ptr())) {
            return Err(Fault::Loops);
        }
        self.list(&parts, path, depth).and(end)
    }

    fn add(&mut self, folder: &str, name: &str, first: usize, size: usize) {
        let (parts, end) = if first == 0 { (Vec::new(), Ok(())) } else { self.disk.chain(first) };
        let content = end.and_then(|()| {
            // Some real disks give files their clusters in pairs, so one may be spare.
            let needed = size.div_ceil(self.disk.cluster_size);
            if !(needed..=needed + 1).contains(&parts.len()) {
                return Err(Fault::WrongSize(size));
            }
            let mut bytes = self.limits.join(&parts)?;
            bytes.truncate(size);
            Ok(bytes)
        });
        let mut entry = Entry::named(folder, name, size, content);
        // A TVC calls its data files .CAS too.
        entry.is_program = match &entry.content {
            Ok(bytes) => is_stored_program(bytes, &entry.kind),
            Err(_) => entry.kind == "CAS",
        };
        self.container.entries.push(entry);
    }
}

fn text(padded: &[u8]) -> String {
    padded.trim_ascii_end().iter().map(|&byte| tvc::glyph(byte).unwrap_or('?')).collect()
}
