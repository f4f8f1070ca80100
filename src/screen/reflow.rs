use std::collections::VecDeque;

use super::cell::Row;

/// A cell's place among all the rows of a window, scrollback included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Place {
    pub row: usize,
    pub column: usize,
}

/// Wraps `rows` anew at `width`, and moves each of `marks` along with the text under it.
pub(super) fn reflow(rows: VecDeque<Row>, width: usize, marks: &mut [Place; 2]) -> VecDeque<Row> {
    let old_marks = *marks;
    let mut done = VecDeque::with_capacity(rows.len());
    let mut current = Row::default();
    for (index, row) in rows.into_iter().enumerate() {
        let mut follow = |here: &dyn Fn(usize) -> bool, place: Place| {
            for (mark, old) in marks.iter_mut().zip(old_marks) {
                if old.row == index && here(old.column) {
                    *mark = place;
                }
            }
        };
        for (column, cell) in row.cells.iter().enumerate() {
            let wide = row.cells.get(column + 1).is_some_and(|next| next.glyph.is_none());
            if current.cells.len() + usize::from(wide) >= width {
                done.push_back(Row { cells: std::mem::take(&mut current.cells), wraps: true });
            }
            follow(&|at| at == column, Place { row: done.len(), column: current.cells.len() });
            current.cells.push(*cell);
        }
        follow(&|at| at >= row.cells.len(), Place { row: done.len(), column: current.cells.len() });
        if !row.wraps {
            done.push_back(std::mem::take(&mut current));
        }
    }
    if !current.cells.is_empty() || marks.iter().any(|mark| mark.row >= done.len()) {
        done.push_back(current);
    }
    done
}
