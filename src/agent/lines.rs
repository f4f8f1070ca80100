//! A BASIC program as lines without their links, which is how it packs and compares best.

/// Any link will do whose high byte is not zero.
const SOME_LINK: [u8; 2] = [1, 1];

pub struct Lines<'a> {
    /// Whether each line begins with the address of the next.
    pub has_links: bool,
    /// Each line, after its link.
    pub lines: Vec<&'a [u8]>,
    /// What ends the lines, and whatever follows that.
    pub rest: &'a [u8],
}

impl Lines<'_> {
    pub(super) const fn link_length(&self) -> usize {
        if self.has_links { SOME_LINK.len() } else { 0 }
    }

    /// The image with all its links alike.
    pub fn unlinked(&self) -> Vec<u8> {
        self.joined(|_| SOME_LINK)
    }

    /// The image as it must be at `address`.
    pub fn linked(&self, address: u16) -> Vec<u8> {
        self.joined(|offset| address.wrapping_add(offset as u16).to_le_bytes())
    }

    fn joined(&self, link_to: impl Fn(usize) -> [u8; 2]) -> Vec<u8> {
        let (mut image, link) = (Vec::new(), self.link_length());
        for line in &self.lines {
            image.extend(&link_to(image.len() + link + line.len())[..link]);
            image.extend(*line);
        }
        image.extend(self.rest);
        image
    }
}
