//! Which ports have an agent in their machine: one file a port, so that no two links share one.

use std::fs;
use std::io;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::{Home, document, files};
use crate::agent::{Attachment, Record};
use crate::line::Machine;
use crate::port::Address;

/// How much of a port's name goes into that of its file.
const LONGEST_STEM: usize = 60;

/// The folder of what is remembered.
#[derive(Clone, Debug)]
pub struct Attachments(PathBuf);

/// Where one port's attachment is kept.
pub struct AttachmentFile {
    path: PathBuf,
    port: String,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    port: String,
    machine: Machine,
    #[serde(default)]
    has_answered: bool,
    /// Without these two, no agent has stayed.
    build: Option<u16>,
    fast: Option<String>,
    /// In hexadecimal.
    program: Option<String>,
}

impl Home {
    pub fn attachments(&self) -> Attachments {
        Attachments(self.0.join("attached"))
    }
}

impl Attachments {
    /// `None` for a port that cannot be opened a second time.
    pub fn of(&self, address: &Address) -> Option<AttachmentFile> {
        let port = address.identity()?;
        let words = port.split(|c: char| !c.is_ascii_alphanumeric()).filter(|w| !w.is_empty());
        let mut stem = words.collect::<Vec<_>>().join("-");
        stem.truncate(LONGEST_STEM);
        let hash = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(port.as_bytes());
        let path = self.0.join(format!("{stem}-{hash:08x}.ron"));
        Some(AttachmentFile { path, port })
    }
}

impl AttachmentFile {
    /// A missing or damaged file only means that nothing is remembered.
    pub fn load(&self) -> Option<Record> {
        let stored = document::parse(&files::read_config(&self.path).ok()?, "").ok()?;
        let Stored { version: _, port, machine, has_answered, build, fast, program } = stored;
        let program = program.and_then(|text| hex::decode(text).ok());
        let fast = fast.and_then(|text| text.parse().ok());
        let attachment = build.zip(fast).map(|(build, fast)| Attachment { build, fast, program });
        (port == self.port).then_some(Record { machine, has_answered, attachment })
    }

    pub fn store(&self, record: Option<&Record>) -> Result<()> {
        if let Ok(text) = files::read_config(&self.path) {
            document::refuse_newer(&text, &self.path.display().to_string())?;
        }
        match record {
            // What the file held before is out of date, and better forgotten.
            Some(record) => self.write(record).inspect_err(|_| _ = self.remove()),
            None => self.remove().with_context(|| format!("cannot write {}", self.path.display())),
        }
    }

    /// Does not wait for the disk, because the link's thread calls it while the machine is waiting.
    fn write(&self, &Record { machine, has_answered, ref attachment }: &Record) -> Result<()> {
        let attachment = attachment.as_ref();
        let stored = Stored {
            version: document::VERSION,
            port: self.port.clone(),
            machine,
            has_answered,
            build: attachment.map(|it| it.build),
            fast: attachment.map(|it| it.fast.to_string()),
            program: attachment.and_then(|it| it.program.as_ref()).map(hex::encode),
        };
        let text = document::options().to_string_pretty(&stored, Default::default())?;
        files::write_cache(&self.path, &text)
    }

    fn remove(&self) -> io::Result<()> {
        fs::remove_file(&self.path).or_else(|error| match self.path.symlink_metadata() {
            Ok(_) => Err(error),
            Err(_) => Ok(()),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::line::Baud;

    fn attachment(build: u16) -> Record {
        let (fast, program) = (Baud::whole(9600), Some((0..=255).collect()));
        let attachment = Some(Attachment { build, fast, program });
        Record { machine: Machine::C64, has_answered: build == 0, attachment }
    }

    fn file(home: &tempfile::TempDir, port: &str) -> AttachmentFile {
        Home::at(home.path().into()).attachments().of(&port.parse().unwrap()).unwrap()
    }

    #[test]
    fn each_port_finds_its_own_until_it_is_forgotten() {
        let home = tempfile::tempdir().unwrap();
        let long = format!("/{}", "é/x".repeat(200));
        let ports = ["ip232://25232", "ip232://25233", "/no/a-b", "/no/a/b", "..", &long];
        for (build, port) in (0..).zip(ports) {
            file(&home, port).store(Some(&attachment(build))).unwrap();
        }
        for (build, port) in (0..).zip(ports) {
            assert_eq!(file(&home, port).load(), Some(attachment(build)));
        }
        assert_eq!(file(&home, "ip232://localhost:25232").load(), Some(attachment(0)));
        for port in ports.repeat(2) {
            file(&home, port).store(None).unwrap();
        }
        assert_eq!(home.path().join("attached").read_dir().unwrap().count(), 0);
    }

    #[test]
    fn a_damaged_file_is_nothing_remembered_and_a_newer_one_is_left_alone() {
        let home = tempfile::tempdir().unwrap();
        let file = file(&home, "ip232://25232");
        file.store(Some(&attachment(1))).unwrap();
        let whole = fs::read_to_string(&file.path).unwrap();
        for length in 0..whole.len() {
            fs::write(&file.path, &whole[..length]).unwrap();
            assert_eq!(file.load(), None);
        }
        file.store(Some(&attachment(2))).unwrap();
        assert_eq!(file.load(), Some(attachment(2)));

        let newer = whole.replace("version: 1", "version: 2");
        fs::write(&file.path, &newer).unwrap();
        assert!(file.load().is_none() && file.store(None).is_err());
        assert_eq!(fs::read_to_string(&file.path).unwrap(), newer);
    }

    #[cfg(unix)]
    #[test]
    fn writers_at_the_same_time_never_show_a_reader_half_a_file() {
        let home = tempfile::tempdir().unwrap();
        std::thread::scope(|scope| {
            for build in 0..3 {
                let file = file(&home, "ip232://25232");
                scope.spawn(move || {
                    for _ in 0..30 {
                        file.store(Some(&attachment(build))).unwrap();
                        let read = file.load().unwrap();
                        assert_eq!(read, attachment(read.attachment.clone().unwrap().build));
                    }
                });
            }
        });
    }
}
