//! Places on the page.

pub type Pixel = (i32, i32);

/// Its top left corner and its bottom right.
#[derive(Clone, Copy)]
pub struct Rectangle(pub [Pixel; 2]);

impl Rectangle {
    pub fn around((x, y): Pixel, (width, height): Pixel) -> Self {
        Self([(x - width / 2, y - height / 2), (x + width / 2, y + height / 2)])
    }

    pub fn overlaps(self, Self([(left, top), (right, bottom)]): Self) -> bool {
        let [(own_left, own_top), (own_right, own_bottom)] = self.0;
        own_left < right && left < own_right && own_top < bottom && top < own_bottom
    }

    pub fn is_within(self, Self([(left, top), (right, bottom)]): Self) -> bool {
        let [(own_left, own_top), (own_right, own_bottom)] = self.0;
        left <= own_left && own_right <= right && top <= own_top && own_bottom <= bottom
    }
}
