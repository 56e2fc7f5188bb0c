//! Yields, exchange rates and volatilities: told by their names, where the numbers bear the name out.

use crate::{
    import::cell::{heading::words, vocabulary::is_listed},
    market::{SeriesRole, yields::tenor},
};

/// A table is one of exchange rates if at least this percentage of its names are currencies.
const CURRENCY_TABLE_PERCENT: usize = 60;
/// No yield in per cent is below this.
const LOWEST_YIELD: f64 = -5.0;
/// A series is a yield by its file's name only if it stays below this.
const HIGHEST_YIELD_BY_FILE: f64 = 20.0;
/// It is one by a tenor or a per cent sign only if it stays below this.
const HIGHEST_YIELD_BY_TENOR: f64 = 30.0;
/// It is one by its own name only if it stays below this.
const HIGHEST_YIELD: f64 = 70.0;
/// An index of volatility stays below this.
const HIGHEST_VOLATILITY: f64 = 400.0;
/// Under a major currency's code, a level that reaches this is a price in that currency, such as gold's.
const HIGHEST_MAJOR_RATE: f64 = 400.0;
/// A lone series is an exchange rate by its heading only if it stays below this.
const HIGHEST_LONE_RATE: f64 = 10.0;
const CURRENCIES: &str = "usd eur gbp jpy chf cad aud nzd cny cnh hkd sgd twd krw inr idr myr thb php vnd pkr bdt lkr kzt sek \
    nok dkk isk pln czk huf ron bgn hrk rsd rub uah try ils aed sar qar kwd bhd omr jod egp mad tnd zar ngn kes ghs brl mxn \
    ars clp cop pen uyu xdr dem frf itl esp nlg cyp eek ltl lvl mtl rol sit skk trl";
/// The major currencies, whose codes are no one's ticker.
const MAJORS: &str = "usd eur gbp jpy chf cad aud nzd cny hkd sek dkk zar brl mxn inr krw pln czk huf";
const CURRENCY_NAMES: &str = "dollar dolar euro yen franc pound sterling krona krone koruna peso yuan renminbi rupee rupiah won \
    rand real zloty forint ringgit baht lira rouble ruble shekel dirham riyal";
const EXCHANGE: &str = "fx forex exchangerate exchangerates wechselkurs wechselkurse devisenkurs devisenkurse cambio ptax \
    tauxdechange wisselkoers doviz 汇率 為替 환율";
const YIELDS: &str = "yield yields yld divyld ytm interestrate interestrates riskfree rf rfr libor euribor sofr sonia estr eonia tibor shibor \
    hibor fedfunds dff effr tbill tbills zins zinsen zinssatz selic cdi oas coupon 利率 利回り 금리";
const DEBT: &str = "bond bonds treasury treasuries gov govt government gilt bund jgb btp oat ust cmt swap rate rates curve bill note taux tasa taxa";
const FUNDS: &str =
    "etf fund funds trust ishares vanguard spdr shares stock stocks equity futures future nav inc corp ltd plc";
const VOLATILITIES: &str = "vix vixcls vxn vxo vxd rvx ovx gvz evz vvix vstoxx vdax vftse vhsi vnky vkospi ivol impliedvol \
    volatility volatilitat volatilite volatilidad volatilidade volatilita волатильность 波动率";

/// A name as its words, and as each two or three of them run together.
struct Name(Vec<String>, usize);

impl Name {
    fn new(text: &str) -> Self {
        let mut all = words(&text.replace('^', " "));
        all.truncate(24);
        let count = all.len();
        let joined: Vec<String> = (2..=3).flat_map(|length| all.windows(length).map(<[String]>::concat)).collect();
        all.extend(joined);
        Self(all, count)
    }

    fn words(&self) -> &[String] {
        &self.0[..self.1]
    }

    fn has(&self, list: &str) -> bool {
        self.0.iter().any(|word| is_listed(list, word))
    }

    fn is_fund(&self) -> bool {
        self.has(FUNDS) || self.has("highyield lowvolatility minvolatility minimumvolatility totalreturn")
    }

    fn says_yield(&self) -> bool {
        let within = |word: &String| word.len() > 5 && word.contains("yield") && !word.contains("highyield");
        self.has("dividendyield") || (!self.is_fund() && (self.has(YIELDS) || self.words().iter().any(within)))
    }

    /// Tells whether it names a pair, such as "EURUSD=X", "USD/JPY" or "DEXUSEU".
    fn is_pair(&self) -> bool {
        let is_code = |code: Option<&str>| code.is_some_and(|code| is_listed(CURRENCIES, code));
        let is_two = |word: &String| word.len() == 6 && is_code(word.get(..3)) && is_code(word.get(3..));
        let is_coded = |word: &String| word.len() == 7 && word.starts_with("dex") && word.contains("us");
        let is_against_dollar =
            matches!(self.words(), [code, mark] if is_code(Some(code)) && is_listed("x curncy", mark));
        !self.is_fund() && (self.0.iter().any(is_two) || self.words().iter().any(is_coded) || is_against_dollar)
    }

    fn is_currency(&self, codes: &str) -> bool {
        let is_named = self.1 <= 4 && self.words().last().is_some_and(|last| is_listed(CURRENCY_NAMES, last));
        matches!(self.words(), [code] if is_listed(codes, code)) || (is_named && codes == CURRENCIES)
    }
}

fn maturities(names: &[&str]) -> Vec<String> {
    const USUAL: [u32; 19] = [1, 2, 3, 4, 5, 6, 7, 9, 10, 12, 15, 20, 24, 30, 36, 60, 84, 120, 360];
    let parted = |name: &&str| {
        let start = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
        Some((start.to_owned(), name[start.len()..].parse::<u32>().ok()?, (*name).to_owned()))
    };
    let parts: Vec<(String, u32, String)> = names.iter().filter_map(parted).collect();
    // Assets are numbered one by one, and maturities by growing steps.
    let is_curve = |run: &&[(String, u32, String)]| {
        let steps: Vec<i64> = run.windows(2).map(|pair| i64::from(pair[1].1) - i64::from(pair[0].1)).collect();
        let is_rate = is_listed("r y i m t x rate", run[0].0.trim_end_matches(['_', ' ']).to_lowercase().as_str())
            || run[0].0.is_empty();
        is_rate
            && steps.len() > 1
            && steps[0] > 0
            && steps[steps.len() - 1] > steps[0]
            && run.iter().all(|part| USUAL.contains(&part.1))
    };
    parts.chunk_by(|one, next| one.0 == next.0).filter(is_curve).flatten().map(|part| part.2.clone()).collect()
}

/// What the series of one table have in common.
pub struct RoleClassifier {
    file: Name,
    stem: String,
    is_lone: bool,
    is_of_currencies: bool,
    is_curve: bool,
    /// The names that differ only in a number of months or years: r3, r6, r12.
    maturities: Vec<String>,
}

impl RoleClassifier {
    pub fn new<'a>(stem: &str, names: impl Iterator<Item = &'a str>) -> Self {
        let names: Vec<&str> = names.take(60).collect();
        let currencies = names.iter().filter(|name| Name::new(name).is_currency(CURRENCIES)).count();
        Self {
            file: Name::new(stem),
            stem: stem.to_owned(),
            is_lone: names.len() == 1,
            is_of_currencies: currencies > 1 && currencies * 100 >= names.len() * CURRENCY_TABLE_PERCENT,
            maturities: maturities(&names),
            is_curve: names.iter().filter(|name| tenor(name).is_some()).count() > 1,
        }
    }

    /// Gives the role of a series of levels. The heading of a lone series counts beside its name.
    pub fn role(&self, name: &str, heading: &str, values: &[f64], is_percent: bool) -> SeriesRole {
        let is_ticker = name.len() <= 5 && name.bytes().all(|letter| letter.is_ascii_uppercase());
        let is_file = name == self.stem;
        let (own, headed) = (Name::new(name), Name::new(if heading == name { "" } else { heading }));
        let file = Some(&self.file).filter(|_| self.is_lone || !is_ticker);
        let any = |test: &dyn Fn(&Name) -> bool| {
            test(&own) || test(&headed) || file.filter(|_| self.is_lone).is_some_and(test)
        };
        let lies_within =
            |low: f64, high: f64| values.iter().all(|value| value.is_nan() || (low..high).contains(value));
        let has_tenor = |text: &str, parts: &Name| {
            // "3M" is a company, and a file called "F 5y" has five years of Ford.
            let is_code = parts.1 <= 3
                && !text.contains([' ', '_', '-'])
                && parts.words().first().is_some_and(|first| first.len() <= 5)
                && (text.len() <= 6 || !text.to_lowercase().ends_with('y'));
            let is_company = parts.words().get(..2).is_some_and(|start| start == ["3", "m"]);
            let is_sure = parts.has(DEBT) || self.is_curve || (!is_company && (is_code || text != self.stem));
            tenor(text).is_some() && is_sure && !parts.is_fund()
        };
        let says_yield = any(&Name::says_yield)
            || file.is_some_and(Name::says_yield) && lies_within(LOWEST_YIELD, HIGHEST_YIELD_BY_FILE);
        if (says_yield && lies_within(LOWEST_YIELD, HIGHEST_YIELD))
            || ((is_percent
                || self.maturities.iter().any(|known| known == name)
                || has_tenor(name, &own)
                || has_tenor(heading, &headed))
                && lies_within(LOWEST_YIELD, HIGHEST_YIELD_BY_TENOR))
        {
            return SeriesRole::Yield;
        }
        if any(&|name| name.has(VOLATILITIES) && !name.is_fund()) && lies_within(0.0, HIGHEST_VOLATILITY) {
            return SeriesRole::Volatility;
        }

        let is_price_in = |name: &Name| name.is_currency("usd eur gbp chf") && !lies_within(0.0, HIGHEST_MAJOR_RATE);
        let is_currency = own.is_currency(if self.is_of_currencies { CURRENCIES } else { MAJORS })
            || (is_file && headed.is_currency(MAJORS) && lies_within(0.0, HIGHEST_LONE_RATE));
        let says_exchange =
            any(&|name| name.is_pair() || name.has(EXCHANGE)) || file.is_some_and(|file| file.has(EXCHANGE));
        if says_exchange || (is_currency && !is_price_in(&own)) { SeriesRole::ExchangeRate } else { SeriesRole::Asset }
    }
}
