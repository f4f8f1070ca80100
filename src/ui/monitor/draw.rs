use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::Monitor;
use crate::charset::{Charset, Symbol};
use crate::line::{Errors, Format};
use crate::link::Direction;
use crate::ui::base::Styles;
use crate::ui::base::widgets::{self, heading, padded};
use crate::ui::session::history::{COLUMN, DumpRow, ROW_BYTES, TRACES, TraceLevel};
use crate::ui::session::{Session, Station};

impl Monitor {
    pub fn draw(&self, frame: &mut Frame<'_>, area: Rect, session: &Session, styles: &Styles) {
        let Some(station) = session.stations.heard() else { return };
        let charset = session.charset();
        let rows = [Length(TRACES.len() as u16 + 1), Length(3), Fill(1), Length(1)];
        let [lines, last, bytes, input] = Layout::vertical(rows).areas(area);

        let inner = padded(heading(
            frame,
            lines,
            styles,
            "Lines",
            &format!("{} ms a column", COLUMN.as_millis()),
            true,
        ));
        widgets::text(frame, inner, traces(station, inner.width, styles));

        let counts = station.status.and_then(|status| status.errors).map(
            |Errors { framing, parity, overrun }| {
                format!("errors: {framing} framing, {parity} parity, {overrun} overrun")
            },
        );
        let newest =
            station.history.rows.back().and_then(|row| Some((row.direction, *row.bytes().last()?)));
        let title = newest.map_or("Frame".into(), |(direction, byte)| {
            format!("Frame {} {byte:02X} {}", arrow(direction), glyph(byte, charset))
        });
        let inner = padded(heading(
            frame,
            last,
            styles,
            &title,
            counts.as_deref().unwrap_or("this port counts no errors"),
            true,
        ));
        if let Some(((direction, byte), status)) = newest.zip(station.status) {
            let wave =
                waveform(byte, status.line.format, inner.width, style(direction, styles), styles);
            widgets::text(frame, inner, wave);
        }

        let remark = if self.back > 0 {
            format!("{} rows back", self.back)
        } else {
            "↑ sent  ↓ received".into()
        };
        let inner = padded(heading(frame, bytes, styles, "Bytes", &remark, true));
        let rows = station.history.rows.iter().rev().skip(self.back);
        let mut lines: Vec<_> = rows
            .flat_map(|row| dump(row, inner.width, charset, styles).into_iter().rev())
            .take(inner.height.into())
            .collect();
        lines.reverse();
        widgets::text(frame, inner, lines);

        let [label, field] = Layout::horizontal([Length(12), Fill(1)]).areas(input);
        frame.render_widget(Line::styled(" Send hex ›", styles.accent), label);
        frame.render_widget(&self.hex, field);
    }
}

fn traces(station: &Station, width: u16, styles: &Styles) -> Vec<Line<'static>> {
    let width = usize::from(width).saturating_sub(4);
    let has_lines = station.status.is_some_and(|status| status.inputs.is_some());
    let trace = |(index, name): (usize, &&str)| {
        let is_data = name.ends_with("xD");
        let levels = station.history.trace(index, width).into_iter().map(|level| match level {
            TraceLevel::Off => '▁',
            TraceLevel::Changing if !is_data => '▂',
            TraceLevel::On | TraceLevel::Changing => '▄',
        });
        let trace = match has_lines || is_data {
            true => Span::styled(
                format!("{:>width$}", String::from_iter(levels)),
                style(
                    if matches!(index, 0 | 1 | 5) { Direction::Out } else { Direction::In },
                    styles,
                ),
            ),
            false => Span::styled("not on this port", styles.dim),
        };
        Line::from_iter([Span::raw(format!("{name} ")), trace])
    };
    TRACES.iter().enumerate().map(trace).collect()
}

/// The level of each bit, over what it is.
fn waveform(
    byte: u8,
    format: Format,
    width: u16,
    style: Style,
    styles: &Styles,
) -> Vec<Line<'static>> {
    let data = (0..format.data_bits)
        .map(|bit| (byte >> bit & 1 == 1, if byte >> bit & 1 == 1 { "1" } else { "0" }));
    let parity = format.parity.bit(byte).map(|level| (level, "par"));
    let stops = std::iter::repeat_n((true, "stop"), format.stop_bits.bits().ceil() as usize);
    let bits: Vec<_> =
        [(false, "start")].into_iter().chain(data).chain(parity).chain(stops).collect();
    let cell = (usize::from(width) / bits.len()).clamp(2, 6) - 1;
    let (mut wave, mut labels, mut before) = (String::new(), String::new(), true);
    for (level, label) in bits {
        let (flat, edge) = if level { ("▔", "╱") } else { ("▁", "╲") };
        wave += &[
            if level == std::mem::replace(&mut before, level) { flat } else { edge },
            &flat.repeat(cell),
        ]
        .concat();
        labels += &format!(" {:^cell$}", &label[..label.len().min(cell)]);
    }
    vec![Line::styled(wave, style), Line::styled(labels, styles.dim)]
}

fn dump(row: &DumpRow, width: u16, charset: &Charset, styles: &Styles) -> Vec<Line<'static>> {
    let (is_named, room) = (charset.is_keyboard(), usize::from(width).saturating_sub(13));
    let count = (room / if is_named { 10 } else { 4 }).clamp(1, ROW_BYTES);
    let describe = |&byte: &u8| match charset.name_of(byte) {
        _ if !is_named => glyph(byte, charset).to_string(),
        // What follows a command is no key.
        _ if !row.is_text && byte < 0xAA && row.direction == Direction::In => "value ".into(),
        name => format!("{} ", name.as_deref().unwrap_or("?")),
    };
    let line = |bytes: &[u8]| {
        let hex: String = bytes.iter().map(|byte| format!("{byte:02X} ")).collect();
        let glyphs: String = bytes.iter().map(describe).collect();
        let text = format!("{} {hex:room$} {glyphs}", arrow(row.direction), room = count * 3);
        Line::from_iter([
            Span::styled(format!("{:9.3} ", row.at.as_secs_f64()), styles.dim),
            Span::styled(text, style(row.direction, styles)),
        ])
    };
    row.bytes().chunks(count).map(line).collect()
}

fn glyph(byte: u8, charset: &Charset) -> char {
    match charset.symbol(byte) {
        Symbol::Char(c) if !('\u{e000}'..='\u{e0ff}').contains(&c) => c,
        _ => '·',
    }
}

const fn arrow(direction: Direction) -> &'static str {
    if matches!(direction, Direction::Out) { "↑" } else { "↓" }
}

const fn style(direction: Direction, styles: &Styles) -> Style {
    if matches!(direction, Direction::Out) { styles.sent } else { styles.received }
}
