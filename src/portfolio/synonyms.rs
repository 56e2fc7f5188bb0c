//! The other words that people and brokers have for a position's terms, for its type, and for cash.

use crate::market::Currency;

/// Each term with its synonyms, in lower case with nothing between the words.
const TERMS: [(&str, &str); 16] = [
    ("curve", "yieldcurve discountcurve"),
    ("multiplier", "mult contractsize contractmultiplier lotsize pointvalue"),
    ("face", "facevalue par parvalue"),
    (
        "currency",
        "ccy curr cur crncy localcurrency currencyprimary tradecurrency currencycode devise wahrung währung valuta moneda divisa moeda waluta",
    ),
    ("yield", "dividendyield divyield foreignrate ytm yieldtomaturity"),
    ("rate", "interestrate riskfreerate riskfree"),
    ("volatility", "vol impliedvolatility impliedvol iv sigma"),
    ("strike", "strikeprice exerciseprice"),
    ("expiry", "expiration expirationdate expirydate expires expdate"),
    ("maturity", "maturitydate"),
    ("coupon", "couponrate fixedrate"),
    ("frequency", "couponfrequency freq couponsperyear"),
    ("underlying", "underlyingsymbol underlyingticker underlier"),
    ("day-count", "daycount daycountconvention daycountbasis"),
    ("right", "putcall callput optiontype"),
    ("asset-class", "assetclass assetcategory assettype securitytype instrumenttype producttype"),
];
const PLAIN: &str = "stock stocks stk share shares equity equities asset etf etfs etn etc fund funds index spot linear crypto \
    margin commodity common preferred adr reit income long short";
const CASH: &str = "cash marginbalance moneymarket moneyaccounts moneyfund sweep pendingactivity bankdeposit deposit deposits fdic liquidity \
    bargeld guthaben kasse liquidites especes efectivo liquidita contanten kas";
const CURRENCY_WORDS: [(&str, &str); 6] = [
    ("usdollar", "USD"),
    ("usdollars", "USD"),
    ("euro", "EUR"),
    ("poundsterling", "GBP"),
    ("japaneseyen", "JPY"),
    ("swissfranc", "CHF"),
];

fn words(text: &str) -> Vec<String> {
    text.split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

fn has(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|known| known == word)
}

/// Returns the term that a heading stands for.
pub fn term(key: &str) -> &str {
    let bare = words(key).concat();
    TERMS.iter().find(|(_, synonyms)| has(synonyms, &bare)).map_or(key, |(term, _)| term)
}

/// Returns the id of the instrument that a type or an asset class names. "option" leaves the right open.
pub fn instrument(text: &str) -> Option<&'static str> {
    let words = words(text);
    let says = |list: &str| words.iter().any(|word| has(list, word));
    let kinds = [
        ("call", "call calls c"),
        ("put", "put puts p"),
        ("option", "option options opt"),
        ("future", "future futures fut"),
        ("forward", "forward forwards fwd"),
        ("greeks", "greeks"),
        ("swap", "swap swaps irs"),
        ("cash", "cash forex"),
        ("", PLAIN),
        ("bond", "bond bonds"),
    ];
    let found = kinds.into_iter().find(|(_, list)| says(list)).map(|(id, _)| id);
    if names_cash(text) && !says("derivatives") { Some("cash") } else { found }
}

/// Returns whether a name is that of a cash balance or of a fund that stands in for one.
pub fn names_cash(name: &str) -> bool {
    let words = words(name);
    let is_sweep_fund = name.ends_with("**") || (name.len() == 5 && name.ends_with("XX"));
    let mut phrases = words.iter().cloned().chain(words.windows(2).map(<[String]>::concat));
    is_sweep_fund
        || phrases.any(|phrase| has(CASH, &phrase))
        || CURRENCY_WORDS.iter().any(|(known, _)| *known == words.concat())
}

/// Returns the currency in the name of a cash balance: "USD", "CASH (EUR)", "US DOLLAR".
pub fn currency_in(name: &str) -> Option<Currency> {
    let mut capitals = name.split(|letter: char| !letter.is_alphabetic()).filter(|word| *word == word.to_uppercase());
    let spelled = || CURRENCY_WORDS.iter().find(|(known, _)| *known == words(name).concat());
    Currency::named(name).or_else(|| capitals.find_map(Currency::named)).or_else(|| Currency::named(spelled()?.1))
}
