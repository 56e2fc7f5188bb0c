//! What each column of a list of holdings is, by its heading.

use crate::{
    import::cell::{
        heading::Heading,
        letters::fold,
        vocabulary::{self, Role, is_listed},
    },
    market::Currency,
    portfolio::synonyms,
};

/// The folded headings without spaces, in the order of preference where a row has several.
const SIZES: [(Measure, &str); 3] = [
    (
        Measure::Units,
        "units unit quantity qty qtyquantity qte shares sharesheld sharesparvalue noofshares numberofshares position \
         contracts lots ownedquantity quantityheld quantityavailable netqty netquantity unitsheld sharesowned stuck stucke \
         stuckzahl anzahl quantite cantidad quantidade quantita aantal antal ilosc adet количество 数量 持仓 股数 株数 \
         保有数量 수량 보유수량",
    ),
    (
        Measure::Value,
        "value marketvalue currentvalue positionvalue totalvalue curval presentvalue localvalue mktval mktvalue mv amount \
         exposure notional wert kurswert betrag valeur montant valor valorlocal importe valore controvalore waarde \
         lokalewaarde wartosc wartoscw lokalnawartosc tutar стоимость сумма 市值 金额 金額 評価額 평가금액",
    ),
    (
        Measure::Weight,
        "weight weights weighting allocation portfolioweight ofportfolio ofaccount ofnetassets ofnav percentofaccount ofacct \
         gewicht gewichtung anteil poids peso weging waga agirlik вес доля 权重 比率 比重 비중",
    ),
];
const PRICES: &str = "price lastprice last shareprice marketprice currentprice markprice close closing closeprice \
    closingprice previousclosingprice ltp kurs schlusskurs schlußkurs koers slotkoers cours cloture precio preciode prezzo preco";
const NAMES: &str = "series product produkt produit producto prodotto produto slice investmentname securityname \
    securitydescription issuer companyname holdingname scrip tradingsymbol financialinstrument";
const IDENTIFIERS: &str =
    "identifier isin cusip sedol symbolisin symboolisin tickerisin codeisin codiceisin symbolcusip";
const TRADE_DATES: &str = "tradedate rundate transactiondate settlementdate executiontime time datetime date";
const ACTIONS: &str = "action transactiontype tradetype buysell activity transaction";
/// The terms that are names, however much they look like numbers.
pub const NAME_TERMS: &str =
    "type underlying volatility-series currency cross-with description series proxy day-count curve group";
pub const DATE_TERMS: &str = "expiry maturity";
/// The terms under which "6M" is six months, and not six million.
pub const TENOR_TERMS: &str = "spread frequency expiry maturity";
pub const NUMBER_TERMS: &str = "strike volatility rate yield dividend multiplier quote coupon frequency face spread delta gamma cross-gamma expiry maturity";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Units,
    Value,
    Weight,
    /// A column with no heading, to be judged by how its numbers are written.
    Unstated,
}

#[derive(Clone)]
pub struct HoldingsColumn {
    pub heading: Heading,
    /// The term that it gives: its heading without any unit in brackets, or what that is a synonym of.
    pub key: String,
    /// The key with nothing between the words, and no currency.
    phrase: String,
}

impl HoldingsColumn {
    pub fn new(text: &str) -> Self {
        let bare = text.split(['(', '[', '（']).next().unwrap_or("");
        let words = bare
            .split([' ', '_', '-'])
            .map(|word| word.trim_matches(['%', '.', '*', '#']))
            .filter(|word| !word.is_empty());
        let key = words.collect::<Vec<_>>().join("-").to_lowercase();
        let telling = key
            .split(['-', '/'])
            .filter(|word| !vocabulary::is_currency(&word.to_uppercase()) && !["in", "en", "em"].contains(word));
        Self {
            heading: Heading::new(text),
            phrase: fold(&telling.collect::<String>()).replace(' ', ""),
            key: synonyms::term(&key).to_owned(),
        }
    }

    pub fn is(&self, phrases: &str) -> bool {
        !self.phrase.is_empty() && is_listed(phrases, &self.phrase)
    }

    pub fn measure(&self) -> Option<Measure> {
        let known = SIZES.into_iter().find(|(_, phrases)| self.is(phrases)).map(|(measure, _)| measure);
        known.or((self.heading.text == "%").then_some(Measure::Weight))
    }

    pub fn is_price(&self) -> bool {
        self.is(PRICES)
    }

    /// Tells whether it lists pledged shares, which are still held.
    pub fn adds_units(&self) -> bool {
        self.is("quantitypledged")
    }

    /// Returns how good a name its cells are, if they are names: a ticker is best, and a code that no one reads is
    /// worst.
    pub fn name_rank(&self) -> Option<u8> {
        let is_named = matches!(self.heading.role, Role::Ticker | Role::Name) && self.heading.owner.is_empty();
        match self.key.as_str() {
            _ if self.measure().is_some() || self.heading.text.ends_with('#') && !self.is(IDENTIFIERS) => None,
            "ticker" | "symbol" | "slice" => Some(0),
            "name" => Some(1),
            "series" => Some(5),
            _ if self.is(IDENTIFIERS) => Some(4),
            _ if is_named => Some(2 + u8::from(self.heading.role != Role::Ticker)),
            _ => self.is(NAMES).then_some(3),
        }
    }

    /// Returns the currency that its heading names. A dollar sign could be any of several.
    pub fn currency(&self) -> Option<Currency> {
        let words = self.heading.text.split(|letter: char| !letter.is_alphabetic() && !"€£".contains(letter));
        words.filter(|word| *word == word.to_uppercase()).find_map(Currency::of_price).map(|(currency, _)| currency)
    }

    pub fn is_in_pence(&self) -> bool {
        let heading = self.heading.text.to_lowercase();
        ["pence", "(p)", "gbx"].iter().any(|unit| heading.contains(unit))
    }

    pub fn is_trade_date(&self) -> bool {
        self.is(TRADE_DATES)
    }

    pub fn is_action(&self) -> bool {
        self.is(ACTIONS)
    }
}
