//! The connect screen: a profile, a port and a rate.

use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, bail};
use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Line;
use ratatui::widgets::Paragraph;

use super::parts::{cycled, heading, list, moved, padded, tail, wrapped};
use crate::line::{Baud, Machine};
use crate::port::{self, Address};
use crate::store::Profile;
use crate::ui::action::Action;
use crate::ui::app::{App, Entry, View};
use crate::ui::field::Field;
use crate::ui::look::Look;
use crate::ui::notice::Notice;

/// An adapter that is plugged in appears in the list by itself.
const RESCAN_EVERY: Duration = Duration::from_secs(1);
const OTHER: &str =
    "Type a device, pty, tcp://HOST:PORT, listen://PORT, ip232://PORT or rfc2217://HOST:PORT.";

pub struct Connect {
    /// A damaged profile is listed too, with its mistake.
    profiles: Vec<(String, Result<Profile, String>)>,
    profile: usize,
    ports: Vec<Offer>,
    /// One past the offers for a port that is typed in.
    port: usize,
    typed: Field,
    baud: Baud,
    column: Column,
    pub rescan_at: Instant,
}

struct Offer {
    name: String,
    /// The stable path where there is one, so that the adapter is found again after unplugging.
    address: String,
    description: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    Profile,
    Port,
    Rate,
}

const COLUMNS: [Column; 3] = [Column::Profile, Column::Port, Column::Rate];

impl Connect {
    pub fn new(app: &mut App) -> Self {
        let (shelf, current) = (app.home.profiles(), &app.setup.profile);
        let load =
            |name: String| (name.clone(), shelf.load(&name).map_err(|error| format!("{error:#}")));
        let mut profiles: Vec<_> = shelf.names().into_iter().map(load).collect();
        let mut last = app.home.last_choice();
        if app.setup.is_chosen {
            match profiles.iter_mut().find(|(name, _)| *name == current.name) {
                Some((_, listed)) => *listed = Ok(current.clone()),
                None => profiles.push((current.name.clone(), Ok(current.clone()))),
            }
            (last.profile, last.baud) = (current.name.clone(), String::new());
        }
        let mut connect = Self {
            profile: profiles.iter().position(|(name, _)| *name == last.profile).unwrap_or(0),
            profiles,
            ports: offers(),
            port: 0,
            typed: Field::default(),
            baud: current.line.baud,
            column: Column::Profile,
            rescan_at: Instant::now() + RESCAN_EVERY,
        };
        let adapter = port::devices().into_iter().find(|found| found.is_adapter);
        connect.choose_port(&adapter.map_or(Address::Loopback.to_string(), |found| found.path));
        connect.follow_profile(app);
        connect.baud = last.baud.parse().unwrap_or(connect.baud);
        connect
            .choose_port(&app.station().map_or(last.port, |station| station.address.to_string()));
        connect
    }

    pub fn rescan(&mut self) {
        let chosen = self.ports.get(self.port).map(|offer| offer.address.clone());
        (self.ports, self.rescan_at) = (offers(), Instant::now() + RESCAN_EVERY);
        self.port = self.ports.len();
        self.choose_port(&chosen.unwrap_or_default());
    }

    pub fn enter(mut self, entry: Entry<'_>, app: &mut App) -> Option<Self> {
        match entry {
            Entry::Action(Action::Accept) => match self.connect(app) {
                Ok(()) => return None,
                Err(error) => app.tell(Notice::error(&error)),
            },
            Entry::Action(Action::Close) => {
                app.has_quit = app.stations.is_empty() && app.view != View::Editor;
                app.wear(&app.setup.profile.theme.clone());
                return None;
            }
            Entry::Action(Action::Left) => self.column = cycled(&COLUMNS, &self.column, -1),
            Entry::Action(Action::Right) => self.column = cycled(&COLUMNS, &self.column, 1),
            Entry::Action(Action::Up) => self.step(-1, app),
            Entry::Action(Action::Down) => self.step(1, app),
            Entry::Key(key) if self.typed.key(key) => {
                (self.column, self.port) = (Column::Port, self.ports.len())
            }
            Entry::Paste(text) => {
                self.typed.paste(text);
                (self.column, self.port) = (Column::Port, self.ports.len());
            }
            _ => {}
        }
        Some(self)
    }

    fn chosen(&self) -> Result<&Profile, &str> {
        let (_, profile) = self.profiles.get(self.profile).ok_or("there are no profiles")?;
        profile.as_ref().map_err(String::as_str)
    }

    fn rates(&self) -> Vec<Baud> {
        let profile = self.chosen().ok();
        let mut rates = Machine::rates_of(profile.and_then(|profile| profile.machine)).to_vec();
        rates.extend(profile.map(|profile| profile.line.baud).into_iter().chain([self.baud]));
        rates.sort();
        rates.dedup();
        rates
    }

    fn choose_port(&mut self, address: &str) {
        match self.ports.iter().position(|offer| offer.address == address || offer.name == address)
        {
            Some(index) => self.port = index,
            None if address.is_empty() => {}
            None => (self.port, self.typed) = (self.ports.len(), Field::new(address)),
        }
    }

    fn follow_profile(&mut self, app: &mut App) {
        if let Ok(profile) = self.chosen().cloned() {
            self.baud = profile.line.baud;
            self.choose_port(&profile.port.map(|port| port.to_string()).unwrap_or_default());
            app.wear(&profile.theme);
        }
    }

    fn step(&mut self, step: isize, app: &mut App) {
        match self.column {
            Column::Profile => {
                self.profile = moved(self.profile, step, self.profiles.len());
                self.follow_profile(app);
            }
            Column::Port => self.port = moved(self.port, step, self.ports.len() + 1),
            Column::Rate => {
                let rates = self.rates();
                self.baud = rates
                    [moved(rates.partition_point(|&rate| rate < self.baud), step, rates.len())];
            }
        }
    }

    fn connect(&self, app: &mut App) -> Result<()> {
        if app.stations.iter().any(|station| station.task.is_some()) {
            bail!("A transfer has the line. Go back and cancel it first.");
        }
        let mut profile = self.chosen().map_err(|mistake| anyhow!("{mistake}"))?.clone();
        profile.line.baud = self.baud;
        let offer = self.ports.get(self.port);
        let text = offer.map_or(self.typed.text().trim(), |offer| &offer.address);
        let address: Address = text.parse().map_err(|why| anyhow!("{why}. {OTHER}"))?;
        let is_open =
            |open: &Address| *open == address || offer.is_some_and(|o| o.name == open.to_string());
        if !app.setup.ports.iter().any(is_open) {
            let before = std::mem::replace(&mut app.setup.profile, profile.clone());
            let opened = app.open(&[address]);
            app.setup.profile = before;
            opened?;
        }
        (app.notice, app.setup.is_chosen) = (None, true);
        app.adopt(profile);
        app.remember_choice();
        Ok(())
    }

    pub fn draw(&self, frame: &mut Frame<'_>, area: Rect, look: &Look) {
        let about = self.about(padded(area).width, look);
        let rows = (about.len() as u16).max(3) + 1;
        let [lists, bottom] = Layout::vertical([Fill(1), Length(rows)]).areas(area);
        let inner = heading(frame, bottom, look, "Connect", "", false);
        frame.render_widget(Paragraph::new(about), padded(inner));

        let widths = if area.width < 60 {
            [Length(14), Fill(1), Length(10)]
        } else {
            [Fill(2), Fill(3), Length(14)]
        };
        let [profiles, ports, rates] = Layout::horizontal(widths).areas(lists);
        let mut column = |area, column, title, items: Vec<String>, chosen| {
            let inner = heading(frame, area, look, title, "", self.column == column);
            list(
                frame,
                inner,
                look,
                items.into_iter().map(Line::from),
                chosen,
                self.column == column,
            );
            inner
        };
        let names = self.profiles.iter().map(|(name, profile)| match profile {
            Ok(_) => name.clone(),
            Err(_) => format!("{name} (damaged)"),
        });
        column(profiles, Column::Profile, "Profile", names.collect(), Some(self.profile));
        let all = self.rates();
        let chosen = all.iter().position(|&rate| rate == self.baud);
        column(rates, Column::Rate, "Rate", all.iter().map(Baud::to_string).collect(), chosen);
        let room = usize::from(ports.width).saturating_sub(4);
        let other = if self.typed.text().is_empty() { "other…" } else { self.typed.text() };
        let names = self.ports.iter().map(|offer| offer.name.as_str()).chain([other]);
        column(
            ports,
            Column::Port,
            "Port",
            names.map(|name| tail(name, room)).collect(),
            Some(self.port),
        );
    }

    fn about(&self, width: u16, look: &Look) -> Vec<Line<'static>> {
        let mut lines = match self.chosen() {
            Ok(profile) => {
                let title = if profile.title.is_empty() { &profile.name } else { &profile.title };
                wrapped(
                    &format!("{title}, at {} {}", self.baud, profile.line.format),
                    width,
                    look.text,
                )
            }
            Err(mistake) => wrapped(mistake, width, look.error),
        };
        let port = self.ports.get(self.port).map_or(OTHER, |offer| &offer.description);
        lines.extend(wrapped(port, width, look.dim));
        lines
    }
}

fn offers() -> Vec<Offer> {
    let devices = port::devices().into_iter().map(|found| Offer {
        description: [Some(found.description), found.stable_path.clone()]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join("\n"),
        address: found.stable_path.unwrap_or_else(|| found.path.clone()),
        name: found.path,
    });
    let name = Address::Loopback.to_string();
    let description = "No hardware needed: what you send comes back.".into();
    devices.chain([Offer { address: name.clone(), name, description }]).collect()
}
