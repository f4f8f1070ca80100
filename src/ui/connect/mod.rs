//! The connect screen: a profile, a port and a rate.

mod draw;
mod profiles;

use std::time::{Duration, Instant};

use anyhow::{anyhow, bail};

use super::base::widgets::{cycled, moved};
use super::base::{Action, Field, Input};
use super::request::{Request, Requests};
use super::session::Session;
use crate::line::{Baud, Machine};
use crate::port::{self, Address};
use crate::profile::Profile;
use profiles::Listed;

/// An adapter that is plugged in appears in the list by itself.
const RESCAN_EVERY: Duration = Duration::from_secs(1);
const OTHER: &str = "Type a device, pty, telnet://HOST, tcp://HOST:PORT, listen://PORT, ip232://PORT or rfc2217://HOST:PORT.";

pub struct Connect {
    profiles: Vec<Listed>,
    profile: usize,
    ports: Vec<PortChoice>,
    /// One past the listed ports for a port that is typed in.
    port: usize,
    typed: Field,
    baud: Baud,
    column: Column,
    rescan_at: Instant,
    /// There is nothing behind this screen, so leaving it quits.
    is_last_resort: bool,
}

struct PortChoice {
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
    pub fn new(session: &Session, is_last_resort: bool) -> Self {
        let (current, is_chosen) = (session.profile(), session.setup().is_chosen);
        let profiles = profiles::list(session.home(), is_chosen.then_some(current));
        let mut last = session.home().last_choice();
        if is_chosen {
            last.profile.clone_from(&current.name);
            last.baud.clear();
        }
        let mut connect = Self {
            profile: profiles.iter().position(|listed| listed.name == last.profile).unwrap_or(0),
            profiles,
            ports: port_choices(),
            port: 0,
            typed: Field::default(),
            baud: current.line.baud,
            column: Column::Profile,
            rescan_at: Instant::now() + RESCAN_EVERY,
            is_last_resort,
        };
        let adapter = port::devices().into_iter().find(|found| found.is_adapter);
        connect.choose_port(&adapter.map_or(Address::Loopback.to_string(), |found| found.path));
        connect.follow_profile();
        connect.baud = last.baud.parse().unwrap_or(connect.baud);
        connect.choose_port(
            &session.stations.heard().map_or(last.port, |station| station.address.to_string()),
        );
        connect
    }

    pub fn deadline(&self) -> Instant {
        self.rescan_at
    }

    /// Looks for adapters again, if it is time.
    pub fn tick(&mut self, now: Instant) {
        if self.rescan_at <= now {
            let chosen = self.ports.get(self.port).map(|offer| offer.address.clone());
            self.ports = port_choices();
            self.port = self.ports.len();
            self.choose_port(&chosen.unwrap_or_default());
            self.rescan_at = now + RESCAN_EVERY;
        }
    }

    /// Asks for the colours of the profile under the cursor.
    pub fn preview_theme(&self) -> Option<Request> {
        self.chosen().ok().map(|profile| Request::SetTheme(profile.theme.clone()))
    }

    pub fn handle_input(&mut self, input: Input<'_>, session: &Session) -> Requests {
        match input {
            Input::Action(Action::Accept) => return self.connect(session),
            Input::Action(Action::Close) if self.is_last_resort => return Ok(vec![Request::Quit]),
            Input::Action(Action::Close) => {
                return Ok(vec![
                    Request::SetTheme(session.profile().theme.clone()),
                    Request::CloseDialog,
                ]);
            }
            Input::Action(Action::Left) => self.column = cycled(&COLUMNS, &self.column, -1),
            Input::Action(Action::Right) => self.column = cycled(&COLUMNS, &self.column, 1),
            Input::Action(Action::Up) => return Ok(Vec::from_iter(self.step(-1))),
            Input::Action(Action::Down) => return Ok(Vec::from_iter(self.step(1))),
            Input::Key(key) if self.typed.handle_key(key) => self.choose_typed_port(),
            Input::Paste(text) => {
                self.typed.paste(text);
                self.choose_typed_port();
            }
            Input::Action(_) | Input::Key(_) => {}
        }
        Ok(Vec::new())
    }

    fn choose_typed_port(&mut self) {
        self.column = Column::Port;
        self.port = self.ports.len();
    }

    fn chosen(&self) -> Result<&Profile, &str> {
        let listed = self.profiles.get(self.profile).ok_or("there are no profiles")?;
        listed.profile.as_ref().map_err(String::as_str)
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
            None => {
                self.port = self.ports.len();
                self.typed = Field::new(address);
            }
        }
    }

    /// Takes the chosen profile's rate and port.
    fn follow_profile(&mut self) {
        if let Ok(profile) = self.chosen().cloned() {
            self.baud = profile.line.baud;
            self.choose_port(&profile.port.map(|port| port.to_string()).unwrap_or_default());
        }
    }

    fn step(&mut self, step: isize) -> Option<Request> {
        match self.column {
            Column::Profile => {
                self.profile = moved(self.profile, step, self.profiles.len());
                self.follow_profile();
                return self.preview_theme();
            }
            Column::Port => self.port = moved(self.port, step, self.ports.len() + 1),
            Column::Rate => {
                let rates = self.rates();
                self.baud = rates
                    [moved(rates.partition_point(|&rate| rate < self.baud), step, rates.len())];
            }
        }
        None
    }

    fn connect(&self, session: &Session) -> Requests {
        if session.stations.has_transfer() {
            bail!("A transfer has the line. Go back and cancel it first.");
        }
        session.stations.check_no_server()?;
        let mut profile = self.chosen().map_err(|mistake| anyhow!("{mistake}"))?.clone();
        profile.line.baud = self.baud;
        let offer = self.ports.get(self.port);
        let text = offer.map_or(self.typed.text().trim(), |offer| &offer.address);
        let address: Address = text.parse().map_err(|why| anyhow!("{why}. {OTHER}"))?;
        let is_open =
            |open: &Address| *open == address || offer.is_some_and(|o| o.name == open.to_string());
        let is_new = !session.setup().ports.iter().any(is_open);
        Ok(vec![Request::Connect(profile.into(), is_new.then_some(address)), Request::CloseDialog])
    }
}

fn port_choices() -> Vec<PortChoice> {
    let devices = port::devices().into_iter().map(|found| PortChoice {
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
    devices.chain([PortChoice { address: name.clone(), name, description }]).collect()
}
