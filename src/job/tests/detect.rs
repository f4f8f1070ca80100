use super::cable::Frame;
use super::*;
use crate::charset::Charset;
use crate::job::Detecting;
use crate::line::{Machine, Settings};
use crate::protocol::detect::{Finding, is_noise};

const LISTING: &[u8] = include_bytes!("../../../tests/data/tvc/15_large.llist6.bin");
const LOOP: &[u8] = b"CAN YOU HEAR THE LINE? 17 \r";

/// A machine that repeats its text, heard through a UART that samples at the PC's own settings.
struct Talker {
    text: Vec<u8>,
    line: Settings,
    /// From the start of one frame to the start of the next.
    period: Duration,
    /// How far the UART has looked.
    at: Duration,
    heard_at: Option<Settings>,
}

impl Talker {
    fn new(text: &[u8], line: &str, gap: f64) -> Self {
        let line = profile("plain", line).line;
        Self {
            text: text.to_vec(),
            line,
            period: line.frame_time().mul_f64(1.0 + gap),
            at: Duration::ZERO,
            heard_at: None,
        }
    }

    fn level(&self, time: Duration) -> bool {
        let index = time.div_duration_f64(self.period) as u32;
        let frame = Frame {
            byte: self.text[index as usize % self.text.len()],
            start: self.period * index,
            line: self.line,
        };
        frame.level(time).unwrap_or(true)
    }

    /// The next byte that is complete by `now`. With parity on, Linux gives 0 for a damaged one.
    fn resample(&mut self, pc: Settings, now: Duration) -> Option<u8> {
        let bit = Duration::from_secs_f64(1.0 / pc.baud.as_f64());
        let step = bit.min(self.line.frame_time() / 10) / 8;
        loop {
            if self.at + pc.frame_time() > now {
                return None;
            }
            self.at += step;
            if self.level(self.at - step) && !self.level(self.at) && !self.level(self.at + bit / 2)
            {
                break;
            }
        }
        let (format, start) = (pc.format, self.at);
        let sample = |n: u8| self.level(start + bit * n.into() + bit / 2);
        let byte = (0..format.data_bits).map(|n| u8::from(sample(n + 1)) << n).sum();
        let parity = format.parity.bit(byte);
        let stop = format.data_bits + 1 + u8::from(parity.is_some());
        let is_damaged = parity.is_some_and(|parity| parity != sample(stop - 1) || !sample(stop));
        self.at = start + bit * stop.into() + bit / 2;
        Some(if is_damaged { 0 } else { byte })
    }
}

impl Peer for Talker {
    fn turn(&mut self, end: &mut End, now: Duration) -> Option<Duration> {
        let Some(pc) = end.incoming().line else { return Some(now + MS) };
        if self.heard_at.replace(pc) != Some(pc) {
            self.at = now;
        }
        end.outgoing().line = Some(pc);
        while let Some(byte) = self.resample(pc, now) {
            end.put(&[byte], now.saturating_sub(pc.frame_time()));
        }
        Some(now + MS * 5)
    }
}

fn detect(name: &str, talker: &mut Talker) -> (Result<Finding, String>, Duration) {
    let profile = profile(name, "");
    let mut rig = Rig::new(&profile);
    let outcome = rig.run(&Detecting::prepare(&profile), talker);
    assert_eq!(rig.far.incoming().line, Some(profile.line));
    (outcome.map(|found| found.value).map_err(|why| why.to_string()), rig.now)
}

#[test]
fn every_rate_of_every_machine_is_found_and_from_300_up_within_15_seconds() {
    for (name, text, format) in [
        ("tvc", LISTING, "8N2"),
        ("plus4", LOOP, "8N1"),
        ("c64", LOOP, "8N1"),
        ("plain", LISTING, "8N1"),
    ] {
        for baud in Machine::rates_of(profile(name, "").machine) {
            for gap in [0.0, 0.3] {
                let line = format!("{baud} {format}");
                let (found, time) = detect(name, &mut Talker::new(text, &line, gap));
                assert_eq!(
                    found.map(|found| found.line.to_string()),
                    Ok(line),
                    "{name}, gap {gap}"
                );
                assert!(baud.rounded() < 300 || time < MS * 15_000, "{name} {baud}: {time:?}");
            }
        }
    }
}

#[test]
fn a_steady_stream_that_keeps_a_receiver_out_of_step_or_beats_with_it_is_still_found() {
    for (name, text, line) in [("tvc", LISTING, "300 8N2"), ("plus4", LOOP, "3600 8N1")] {
        let (found, _) = detect(name, &mut Talker::new(text, line, 0.1));
        assert_eq!(found.unwrap().line.to_string(), line);
    }
}

#[test]
fn data_bits_and_parity_are_told_apart_and_the_stop_bits_are_the_profiles() {
    for (sent, found) in [
        ("7E1", "7E2"),
        ("7O2", "7O2"),
        ("7N2", "7N2"),
        ("7N1", "7N2"),
        ("8E1", "8E2"),
        ("8O1", "8O2"),
        ("8N1", "8N2"),
    ] {
        for baud in [300, 2400] {
            let (finding, _) = detect(
                "tvc",
                &mut Talker::new(
                    b"10 PRINT \"The quick brown fox\";I\r\n",
                    &format!("{baud} {sent}"),
                    0.0,
                ),
            );
            assert_eq!(
                finding.map(|finding| finding.line.to_string()),
                Ok(format!("{baud} {found}")),
                "{sent}"
            );
        }
    }
}

#[test]
fn the_character_set_is_guessed_from_the_letters() {
    for name in ["tvc", "utf-8", "latin-2", "cp852", "c64-lower"] {
        let text = name.parse::<Charset>().unwrap().encode("Hallod már a vonalat? Jó, ez a sor\r");
        let (found, _) = detect("plain", &mut Talker::new(text.bytes(), "9600 8N1", 0.2));
        assert_eq!(found.unwrap().charset.name(), name);
    }
}

#[test]
fn what_is_not_text_at_any_rate_is_not_given_a_rate() {
    for seed in 0..4 {
        let mut random = fastrand::Rng::with_seed(seed);
        let noise: Vec<u8> = (0..999).map(|_| random.u8(..)).collect();
        assert!(
            detect("tvc", &mut Talker::new(&noise, "2400 8N2", 0.0))
                .0
                .unwrap_err()
                .starts_with("cannot tell")
        );
    }
    assert!(detect("c64", &mut Talker::new(LOOP, "4800 8N1", 0.0)).0.is_err());
}

#[test]
fn chat_at_a_wrong_rate_looks_like_noise_and_graphics_do_not() {
    for name in ["tvc", "c64", "utf-8"] {
        for (pc, is_wrong) in
            [("1200 8N1", false), ("2400 8N1", true), ("9600 8N1", true), ("300 8N1", true)]
        {
            let mut talker =
                Talker::new(b"Hello, is anybody there? 10 PRINT A$\r", "1200 8N2", 0.1);
            // Between two frames, as when the PC was listening before the machine began.
            talker.at = talker.period - MS / 2;
            let pc = profile("plain", pc).line;
            let heard: Vec<u8> =
                std::iter::from_fn(|| talker.resample(pc, Duration::MAX)).take(800).collect();
            let suspected =
                heard.chunks(40).filter(|recent| is_noise(recent, &name.parse().unwrap())).count();
            assert_eq!(suspected > 0, is_wrong, "{name} at {pc}");
        }
    }
    for name in ["tvc", "c64", "utf-8", "cp437"] {
        let charset: Charset = name.parse().unwrap();
        assert!(
            !is_noise(charset.encode("┌──────┬──────┐\r│ 1    │ 2    │").bytes(), &charset),
            "{name}"
        );
    }
}
