//! A question to the user, drawn over the feature that asked it.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Line;

use super::base::widgets::{self, blank, heading, list, moved, padded, wrapped};
use super::base::{Action, Input, Styles};
use super::request::{Question, Request};

pub struct QuestionBox {
    question: Question,
    /// One past the answers for going back.
    cursor: usize,
}

/// What an input makes of a question.
pub enum Reply {
    Pending(QuestionBox),
    /// Going back is an answer too.
    Answered(Vec<Request>),
    /// The user has turned to this action instead.
    Left(Action),
}

impl From<Question> for QuestionBox {
    fn from(question: Question) -> Self {
        Self { question, cursor: 0 }
    }
}

impl QuestionBox {
    /// What going back would do.
    pub fn refusal(&self) -> &[Request] {
        &self.question.refusal
    }

    pub fn handle_input(mut self, input: Input<'_>) -> Reply {
        let back = self.question.answers.len();
        self.cursor = match input {
            Input::Action(action) if self.question.repeat == Some(action) => return self.answer(0),
            Input::Action(Action::Accept) => {
                let index = self.cursor;
                return self.answer(index);
            }
            Input::Action(Action::Close) => return self.answer(back),
            Input::Action(Action::Up) => moved(self.cursor, -1, back + 1),
            Input::Action(Action::Down) => moved(self.cursor, 1, back + 1),
            Input::Action(action) => return Reply::Left(action),
            // Whoever types on has not seen the question, so their Enter must agree to nothing.
            Input::Key(_) | Input::Paste(_) => back,
        };
        Reply::Pending(self)
    }

    fn answer(self, index: usize) -> Reply {
        let answer = self.question.answers.into_iter().nth(index);
        Reply::Answered(answer.map_or(self.question.refusal, |answer| answer.requests))
    }

    /// Draws it at the bottom of `area`.
    pub fn draw(&self, frame: &mut Frame<'_>, area: Rect, styles: &Styles) {
        let Question { text, answers, repeat, .. } = &self.question;
        let text = wrapped(text, padded(area).width, styles.warning);
        let rows = |count: usize| Length(count.try_into().unwrap_or(u16::MAX));
        let [_, area] =
            Layout::vertical([Fill(1), rows(text.len() + answers.len() + 2)]).areas(area);
        blank(frame, area, styles);
        let remark =
            if repeat.is_some() { "Press the key again to go on" } else { "↑ ↓ choose" };
        let inner = heading(frame, area, styles, "Question", remark, true);
        let [above, below] = Layout::vertical([Fill(1), rows(answers.len() + 1)]).areas(inner);
        widgets::text(frame, padded(above), text);
        let labels = answers.iter().map(|answer| answer.label).chain(["Go back"]);
        list(frame, below, styles, labels.map(Line::from), Some(self.cursor), true);
    }
}
