//! Reading and writing the user's profiles.

mod manage;
mod patch;
mod read;
mod rewrite;
#[cfg(test)]
mod tests;
