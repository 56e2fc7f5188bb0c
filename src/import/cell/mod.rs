//! One cell as a number, a date or a heading.

pub mod clock;
pub mod date;

pub mod heading;
pub mod letters;
pub mod number;
pub mod vocabulary;
