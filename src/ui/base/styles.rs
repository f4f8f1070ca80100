//! A theme's and a machine's colours, as the host terminal can show them and the eye can read them.

use anstyle::RgbColor;
use anstyle_lossy::palette::Palette;
use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};

use crate::charset::{Attribute, Colour};
use crate::screen::{Pen, Role};
use crate::store::Theme;

/// The least contrast between text and its background, as WCAG measures it.
const LEGIBLE: f64 = 3.0;

/// How many colours the host terminal has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    None,
    Sixteen,
    Indexed,
    True,
}

impl Depth {
    pub fn of_host() -> Self {
        let variable = |name| std::env::var(name).unwrap_or_default();
        let term = variable("TERM");
        if !variable("NO_COLOR").is_empty() || term == "dumb" || term.starts_with("vt") {
            Self::None
        } else if matches!(&*variable("COLORTERM"), "truecolor" | "24bit") || cfg!(windows) {
            Self::True
        } else if term.contains("256") {
            Self::Indexed
        } else {
            Self::Sixteen
        }
    }

    /// The nearest colour that the host has.
    pub fn reduce(self, colour: Colour) -> Colour {
        match (self, colour, rgb(colour)) {
            (Self::None, ..) | (.., None) => Colour::Default,
            (Self::True, ..) | (_, Colour::Indexed(0..16), _) => colour,
            (Self::Indexed, _, Some(rgb)) => Colour::Indexed(anstyle_lossy::rgb_to_xterm(rgb).0),
            (Self::Sixteen, _, Some(rgb)) => {
                Colour::Indexed(anstyle_lossy::rgb_to_ansi(rgb, Palette::default()) as u8)
            }
        }
    }

    /// `ink`, made as much lighter or darker as it takes to be read on `paper`.
    fn legible(self, ink: Colour, paper: Colour) -> Colour {
        let Some(RgbColor(red, green, blue)) = rgb(ink) else { return ink };
        let papers = match rgb(paper) {
            Some(paper) => [luminance(paper); 2],
            // The host's own sixteen suit its background, whichever that is.
            None if matches!(ink, Colour::Indexed(0..16)) => return self.reduce(ink),
            None if red == green && green == blue && !(64..192).contains(&red) => {
                return Colour::Default;
            }
            None => [0.0, 1.0],
        };
        let darken = luminance(RgbColor(red, green, blue)) > 0.18;
        let darken = if papers[0] == papers[1] { papers[0] > 0.18 } else { darken };
        let target = if darken { 0 } else { 255 };
        let shades = (1..=10).map(|step| {
            let mix = |part: u8| ((u32::from(part) * (10 - step) + target * step) / 10) as u8;
            Colour::Rgb(mix(red), mix(green), mix(blue))
        });
        let stands_out = |colour: &Colour| {
            rgb(*colour).is_some_and(|ink| {
                papers.iter().all(|&paper| contrast(luminance(ink), paper) >= LEGIBLE)
            })
        };
        [ink]
            .into_iter()
            .chain(shades)
            .map(|shade| self.reduce(shade))
            .find(stands_out)
            .unwrap_or_default()
    }

    fn style(self, ink: Colour, paper: Colour) -> Style {
        let paper = self.reduce(paper);
        Style::reset().fg(host_colour(self.legible(ink, paper))).bg(host_colour(paper))
    }
}

/// The styles of a listing's parts. Each differs from the others and from plain text.
#[derive(Clone, Copy, Debug)]
pub struct CodeStyles {
    pub line_number: Style,
    pub keyword: Style,
    pub string: Style,
    pub remark: Style,
    pub escape: Style,
}

impl CodeStyles {
    /// Derived, so that every theme has them. A theme of one hue keeps to it, and uses attributes.
    fn new(theme: &Theme, depth: Depth, text: Style, dim: Style) -> Self {
        let on_paper = |ink| match ink {
            Colour::Default => text,
            ink => depth.style(ink, theme.background),
        };
        let (accent, remark) = (on_paper(theme.accent), dim.italic());
        let inks = [theme.text, theme.accent, theme.sent, theme.received, theme.error];
        if depth == Depth::None || have_one_hue(&inks) {
            let (keyword, escape) = (accent.bold(), accent.underlined());
            return Self { line_number: dim, keyword, string: text.italic(), remark, escape };
        }
        // Only the host's own colours are sure to suit the host's own background.
        let [line_number, string, escape] = match theme.background {
            Colour::Default => [3, 2, 5].map(Colour::Indexed),
            paper if rgb(paper).is_some_and(|paper| luminance(paper) > 0.18) => {
                [Colour::Rgb(0, 110, 130), Colour::Rgb(20, 115, 20), Colour::Rgb(160, 30, 160)]
            }
            _ => {
                [Colour::Rgb(85, 220, 230), Colour::Rgb(120, 230, 110), Colour::Rgb(255, 140, 240)]
            }
        };
        let mut taken = vec![text];
        let mut apart = |ink: Colour, mark: Modifier| {
            let style = on_paper(ink);
            let is_like_text = hue(theme.text).is_some() && have_one_hue(&[ink, theme.text]);
            let is_alike = is_like_text || taken.contains(&style);
            taken.push(style);
            if is_alike { style.add_modifier(mark) } else { style }
        };
        Self {
            line_number: apart(line_number, Modifier::DIM),
            // Bold alone is too faint to show a keyword in the middle of a name.
            keyword: if accent == text { on_paper(theme.warning) } else { accent }.bold(),
            string: apart(string, Modifier::ITALIC),
            remark,
            escape: apart(escape, Modifier::UNDERLINED),
        }
    }
}

/// The styles to draw with.
#[derive(Clone, Debug)]
pub struct Styles {
    depth: Depth,
    paper: Colour,
    pub text: Style,
    pub sent: Style,
    pub received: Style,
    pub dim: Style,
    pub accent: Style,
    pub bar: Style,
    pub warning: Style,
    pub error: Style,
    pub code: CodeStyles,
}

impl Styles {
    pub fn new(theme: &Theme, depth: Depth) -> Self {
        let paper = theme.background;
        let on_paper =
            |ink| depth.style(if ink == Colour::Default { theme.text } else { ink }, paper);
        let (text, received) = (on_paper(theme.text), on_paper(theme.received));
        // Where colour cannot tell two things apart, something else has to.
        let apart = |style: Style, other: Style, mark| {
            if style == other { style.add_modifier(mark) } else { style }
        };
        let bar = match depth.reduce(theme.bar) {
            bar if bar == Colour::Default || bar == depth.reduce(paper) => text.reversed(),
            _ => depth.style(theme.bar_text, theme.bar),
        };
        let dim = apart(on_paper(theme.dim), text, Modifier::DIM);
        Self {
            depth,
            paper,
            text,
            sent: apart(on_paper(theme.sent), received, Modifier::BOLD),
            received,
            dim,
            accent: on_paper(theme.accent).bold(),
            bar,
            warning: on_paper(theme.warning).bold(),
            error: on_paper(theme.error).bold(),
            code: CodeStyles::new(theme, depth, text, dim),
        }
    }

    /// Gives the whole screen the theme's colours.
    pub fn fill(&self, buffer: &mut Buffer) {
        // By hand, because `set_style` on the whole screen takes a third of the time of a frame.
        for cell in &mut buffer.content {
            cell.fg = self.text.fg.unwrap_or_default();
            cell.bg = self.text.bg.unwrap_or_default();
        }
    }

    /// The style of a window's cell.
    pub fn of(&self, pen: Pen) -> Style {
        let usual = match pen.role {
            Role::Received => self.received,
            Role::Sent => self.sent,
            Role::Unknown => self.warning,
        };
        let style = match (pen.foreground, pen.background) {
            (Colour::Default, Colour::Default) => usual,
            (ink, Colour::Default) => self.depth.style(ink, self.paper),
            (Colour::Default, paper) => self.depth.style(Colour::Indexed(7), paper),
            (ink, paper) => self.depth.style(ink, paper),
        };
        style.add_modifier(modifiers(pen))
    }

    /// The style of a cell of a machine's own screen. Its colours are changed only where the host
    /// would show two different ones alike.
    pub fn faithful(&self, pen: Pen) -> Style {
        let [ink, paper] = [pen.foreground, pen.background].map(|colour| self.depth.reduce(colour));
        let style = if ink == paper && pen.foreground != pen.background {
            self.depth.style(pen.foreground, pen.background)
        } else {
            Style::reset().fg(host_colour(ink)).bg(host_colour(paper))
        };
        style.add_modifier(modifiers(pen))
    }

    pub fn has_colours(&self) -> bool {
        self.depth != Depth::None
    }
}

fn modifiers(pen: Pen) -> Modifier {
    let all = [
        (Attribute::Bold, Modifier::BOLD),
        (Attribute::Underline, Modifier::UNDERLINED),
        (Attribute::Blink, Modifier::SLOW_BLINK),
        (Attribute::Reverse, Modifier::REVERSED),
    ];
    all.into_iter().filter(|(attribute, _)| pen.has(*attribute)).map(|(_, mark)| mark).collect()
}

impl Default for Styles {
    fn default() -> Self {
        Self::new(&Theme::default(), Depth::None)
    }
}

fn host_colour(colour: Colour) -> Color {
    match colour {
        Colour::Default => Color::Reset,
        Colour::Indexed(index) => Color::Indexed(index),
        Colour::Rgb(red, green, blue) => Color::Rgb(red, green, blue),
    }
}

fn rgb(colour: Colour) -> Option<RgbColor> {
    colour.rgb().map(|[red, green, blue]| RgbColor(red, green, blue))
}

fn luminance(RgbColor(red, green, blue): RgbColor) -> f64 {
    let linear = |part: u8| (f64::from(part) / 255.0).powf(2.2);
    0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue)
}

/// The angle on the colour wheel in degrees, unless `colour` is nearly grey.
fn hue(colour: Colour) -> Option<f64> {
    let [red, green, blue] = colour.rgb()?.map(f64::from);
    let (x, y) = (red - (green + blue) / 2.0, (green - blue) * 3_f64.sqrt() / 2.0);
    (x.hypot(y) > 30.0).then(|| y.atan2(x).to_degrees())
}

fn have_one_hue(colours: &[Colour]) -> bool {
    let hues = || colours.iter().copied().filter_map(hue);
    hues().all(|a| hues().all(|b| !(30.0..330.0).contains(&(a - b).abs())))
}

fn contrast(a: f64, b: f64) -> f64 {
    (a.max(b) + 0.05) / (a.min(b) + 0.05)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::charset::petscii::Model;
    use crate::store::CatalogItem;

    fn brightness(colour: Option<Color>) -> Option<f64> {
        match colour? {
            Color::Indexed(index) => rgb(Colour::Indexed(index)).map(luminance),
            Color::Rgb(red, green, blue) => Some(luminance(RgbColor(red, green, blue))),
            _ => None,
        }
    }

    fn parts(code: CodeStyles) -> [Style; 5] {
        [code.line_number, code.keyword, code.string, code.remark, code.escape]
    }

    #[test]
    fn a_listings_parts_differ_in_every_theme_and_a_monitor_keeps_its_one_colour() {
        for (name, text) in Theme::BUILT_IN {
            let theme = Theme::parse(name, text, name).unwrap();
            for depth in [Depth::None, Depth::Sixteen, Depth::Indexed, Depth::True] {
                let styles = Styles::new(&theme, depth);
                let styles = parts(styles.code).into_iter().chain([styles.text]);
                let styles = std::collections::HashSet::<Style>::from_iter(styles);
                assert_eq!(styles.len(), 6, "{name} at {depth:?}");
            }
            let styles = Styles::new(&theme, Depth::True);
            let is_monitor = ["amber", "green"].contains(name);
            assert_eq!(styles.code.string.fg == styles.text.fg, is_monitor, "{name}");
        }
    }

    #[test]
    fn every_theme_and_machine_colour_is_legible_at_every_depth() {
        for (name, text) in Theme::BUILT_IN.iter().filter(|(name, _)| *name != "host") {
            for depth in [Depth::Sixteen, Depth::Indexed, Depth::True] {
                let styles = Styles::new(&Theme::parse(name, text, name).unwrap(), depth);
                let machine = (0..16).map(|index| {
                    let mut pen = Pen::default();
                    pen.foreground = Model::C64.colour(index);
                    styles.of(pen)
                });
                let Styles { text, sent, received, dim, accent, bar, warning, error, .. } = styles;
                let machine = machine.chain(parts(styles.code));
                for style in machine.chain([text, sent, received, dim, accent, bar, warning, error])
                {
                    let ratio =
                        contrast(brightness(style.fg).unwrap(), brightness(style.bg).unwrap());
                    assert!(ratio >= LEGIBLE, "{name} at {depth:?}: {style:?}");
                }
                assert_ne!(sent, received, "{name} at {depth:?}");
            }
        }
    }
}
