//! A stream of text as paced lines in the machine's bytes.

use std::io::{self, Read};

use crate::charset::Substitute;
use crate::charset::captured::unfinished_escape;
use crate::cli::output::warn;
use crate::profile::Profile;
use crate::wire::{Burst, LineName, Pace};

const CHUNK: usize = 4096;

/// Hands `send` the text as it comes, whole lines or not, until it ends or `send` gives `false`.
pub fn read(
    mut from: impl Read,
    profile: &Profile,
    mut send: impl FnMut(Vec<Burst>) -> bool,
) -> io::Result<()> {
    let (mut pending, mut buffer) = (Vec::new(), [0; CHUNK]);
    let (mut row, mut substitutes) = (0, Vec::new());
    let mut is_after_cr = false;
    loop {
        let count = match from.read(&mut buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            result => result?,
        };
        pending.extend(buffer.iter().take(count));
        let length = if count == 0 { pending.len() } else { ready(&pending, count == CHUNK) };
        let bytes: Vec<u8> = pending.drain(..length).collect();
        let (mut bursts, known) = (Vec::new(), substitutes.len());
        let mut rest = &bytes[..];
        // A CR goes at once, since a script may wait for its answer. Its LF only completes it.
        if is_after_cr && let Some(after) = rest.strip_prefix(b"\n") {
            bursts.push(Burst { bytes: line_end_after_cr(profile), pace: Pace::Keys });
            (rest, row) = (after, row + 1);
        }
        is_after_cr = bytes.last().map_or(is_after_cr, |&last| last == b'\r');
        let text = String::from_utf8_lossy(rest).replace("\r\n", "\n").replace('\u{feff}', "");
        for (line, encoded) in text.split_inclusive('\n').zip(profile.encode_lines(&text)) {
            encoded.substitutes.into_iter().for_each(|one| one.note_in(&mut substitutes));
            let pace = Pace::Line(LineName { row, number: "".into() });
            bursts.push(Burst { bytes: encoded.bytes, pace });
            row += usize::from(line.ends_with('\n'));
        }
        if let Some(new) = substitutes.get(known..).filter(|new| !new.is_empty()) {
            Substitute::summary(new, &profile.full_charset()).into_iter().for_each(warn);
        }
        if !send(bursts) || count == 0 {
            return Ok(());
        }
    }
}

/// What is missing from the machine's line end once a CR has been sent.
fn line_end_after_cr(profile: &Profile) -> Vec<u8> {
    let [cr, end] = ["\r", "\n"]
        .map(|text| Vec::from_iter(profile.encode_lines(text).flat_map(|line| line.bytes)));
    end.strip_prefix(&cr[..]).unwrap_or(&end).to_vec()
}

/// How much of `bytes` can be translated without seeing what follows. A read that `was_full` may
/// have cut a line anywhere, as between a letter and its accent.
fn ready(bytes: &[u8], was_full: bool) -> usize {
    match bytes.iter().rposition(|&byte| byte == b'\n') {
        Some(end) if was_full => end + 1,
        _ => {
            let tail = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
            let is_cut = str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
            bytes.len() - if is_cut { tail.len() } else { unfinished_escape(bytes) }
        }
    }
}

#[test]
fn a_character_or_a_line_that_a_read_has_cut_waits_for_its_rest() {
    assert_eq!(ready(b"a\nGy\xc5", false), 4);
    assert_eq!(ready(b"a\nGy\xc5\x91", false), 6);
    assert_eq!(ready(b"a\nGy\xff", false), 5);
    assert_eq!(ready(b"a\nb\r", true), 2);
    assert_eq!(ready(b"no end", true), 6);
}

#[test]
fn the_same_bytes_go_wherever_a_read_ends() {
    use crate::profile::Newline;
    use crate::store::CatalogItem;
    let input = b"a{$03}\r\n{$7b}$03}\r\n{$";
    for (newline, expected) in
        [(Newline::CrLf, &b"a\x03\r\n{$03}\r\n{$"[..]), (Newline::Cr, b"a\x03\r{$03}\r{$")]
    {
        let text = include_str!("../../../profiles/plain.ron");
        let mut profile = Profile::parse("plain", text, "plain").unwrap();
        profile.newline = newline;
        for cut in 0..input.len() {
            let mut sent = Vec::new();
            let send = |bursts: Vec<Burst>| {
                sent.extend(bursts.into_iter().flat_map(|burst| burst.bytes));
                true
            };
            read(input[..cut].chain(&input[cut..]), &profile, send).unwrap();
            assert_eq!(sent, expected, "{cut}");
        }
    }
}
