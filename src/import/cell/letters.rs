//! Letters in their plain forms, so that text compares equal however it was typed.

use std::borrow::Cow;

pub fn narrowed(cell: &str) -> Cow<'_, str> {
    if cell.is_ascii() { cell.into() } else { cell.chars().map(narrow).collect() }
}

/// Rewrites full-width forms, and the many dashes, spaces and apostrophes, as ASCII.
pub fn narrow(character: char) -> char {
    match character {
        '！'..='～' => char::from_u32(character as u32 - 0xfee0).unwrap_or(character),
        '−' | '‐'..='—' => '-',
        '’' | 'ʼ' | '´' => '\'',
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => ' ',
        _ => character,
    }
}

/// Puts text in lower case without accents, whether those are composed or separate.
pub fn fold(text: &str) -> String {
    const ACCENTED: &str = "àáâãäåąăçćčďèéêëęěğìíîïıłñńňòóôõöøőřśşšșťţțùúûüůűýźżžёйάέήίόύώ";
    const BARE: &str = "aaaaaaaacccdeeeeeegiiiiilnnnooooooorsssstttuuuuuuyzzzеиαεηιουω";
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let bare =
        |letter: char| ACCENTED.chars().zip(BARE.chars()).find(|pair| pair.0 == letter).map_or(letter, |pair| pair.1);
    let letters = text.chars().map(narrow).flat_map(char::to_lowercase);
    letters.filter(|letter| !('\u{300}'..'\u{370}').contains(letter)).map(bare).collect()
}
