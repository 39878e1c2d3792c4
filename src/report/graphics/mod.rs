//! What all figures are made of: axes, pens and text on an SVG canvas, and its export.

pub mod axis;
pub mod canvas;
pub mod export;
pub mod plane;
pub mod style;
pub mod text;
