//! The words of headings and dates in the main European and Asian languages. Each list is folded
//! (lower case, no accents), and a phrase is written without its spaces.

use std::{collections::HashMap, sync::LazyLock};

use super::letters::fold;

/// What a heading says that its column holds. Where a heading has words of several roles, the earliest here wins:
/// "Previous close" is `Other` and "Open price" is `Open`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Volume,
    /// A known column that is never the price.
    Other,
    Date,
    Time,
    Return,
    Pnl,
    Loss,
    Change,
    Open,
    High,
    Low,
    Adjusted,
    Close,
    /// A bid, an ask or an average.
    Quote,
    Last,
    Mid,
    Price,
    /// A word that may stand for anything, such as "value".
    Value,
    Ticker,
    Name,
    Year,
    Month,
    Day,
    RowNumber,
    #[default]
    Unknown,
}

impl Role {
    /// The roles of a price, best first.
    pub const PRICES: [Self; 5] = [Self::Adjusted, Self::Close, Self::Last, Self::Price, Self::Mid];

    pub fn is_price(self) -> bool {
        Self::PRICES.contains(&self)
    }

    /// Tells whether it goes with a price in the record of one day's trading.
    pub fn is_beside_price(self) -> bool {
        matches!(self, Self::Open | Self::High | Self::Low | Self::Volume)
    }

    pub fn is_calendar(self) -> bool {
        matches!(self, Self::Date | Self::Time | Self::Year | Self::Month | Self::Day)
    }
}

const WORDS: [(Role, &str); 24] = [
    (
        Role::Volume,
        "volume volumes volumen volym wolumen volum objem hac hacim umsatz omzet omsattning omsaetning turnover tickvol \
         tickvolume totalvolume trades tradecount nooftrades numberoftrades openinterest openint marketcap \
         marketcapitalization marketcapitalisation объем обьем оборот 成交量 成交额 成交金额 成交額 成交金額 成交股數 \
         成交筆數 交易量 出来高 売買高 売買代金 거래량 거래대금 시가총액 总市值 流通市值",
    ),
    (
        Role::Other,
        "prev previous prior preclose yesterday vortag vortages anterior precedent precedente veille vorige onceki \
         предыдущее пред 前收盘 前收盘价 昨收 昨收盘 前日終値 전일종가 vol dividend dividends dividende divcash split splits \
         stocksplits splitcoefficient splitfactor adjfactor cfacpr cfacshr ajexdi ajexm trfd capitalgains sharesoutstanding shrout aum totalnetassets \
         quantity qty numberofshares stuck stucke stuecke stuckzahl count transactions spread 52w 52wk 52week es cvar valueatrisk \
         expectedshortfall weekday strike strikeprice 换手率 分配金 純資産総額 振幅 상장주식수",
    ),
    (
        Role::Date,
        "date dates datetime timestamp datum data fecha dato tarih dia jour tag paiva pvm tanggal ngay asof \
         asofdate tradedate tradingdate tradingday observationdate timeperiod caldt dlycaldt mthcaldt trddt datadate dt unix epoch handelstag \
         seance дата ημερομηνια 日期 交易日期 交易日 净值日期 日付 年月日 基準日 日時 날짜 일자 기준일",
    ),
    (Role::Time, "time zeit uhrzeit heure hora ora tijd saat czas время 时间 時間 時刻 시간"),
    (Role::Year, "year jahr annee ano anno jaar rok yil год 年 年份 년"),
    (Role::Month, "month monat mois mes mese maand месяц 月 月份 年月 월"),
    (Role::Day, "day 日 일"),
    (Role::RowNumber, "unnamed row rownumber no nr num obs observation period srno sno seq 序号 번호"),
    (
        Role::Ticker,
        "ticker tickers symbol symbols symbole simbolo sembol tic code ric isin cusip sedol wkn permno lpermno gvkey permid stkcd secid tscode \
         seriesid id тикер код 代码 股票代码 证券代码 代碼 證券代號 コード 銘柄コード 종목코드",
    ),
    (
        Role::Name,
        "name names asset instrument security stock company fund holding description nom nombre nome naam namn nazwa \
         bezeichnung wertpapier titre titolo activo ativo название инструмент 名称 名稱 股票名称 銘柄 銘柄名 종목 종목명",
    ),
    (
        Role::Return,
        "return returns ret retx dlyret dlyretx mthret mthretx dretwd mretwd rets logreturn logreturns logret rendite renditen rendement rendements rendimento \
         rendimiento retorno rentabilidad rentabilidade getiri avkastning доходность 收益率 日收益率 報酬率 収益率 リターン 수익률",
    ),
    (Role::Pnl, "pnl pl pandl profit profitloss profitandloss gainloss guv gewinn pyg прибыль 盈亏 损益 損益 손익"),
    (
        Role::Loss,
        "loss losses verlust verluste perte pertes perdida perdidas perda perdas perdita perdite verlies verliezen strata straty forlust zarar kayip убыток убытки потери 亏损 损失 損失 손실",
    ),
    (
        Role::Change,
        "change chg pctchange pctchg var variation variacion variacao variazione veranderung anderung diff zmiana fark \
         degisim изм изменение 涨跌 涨跌额 涨跌幅 漲跌 漲跌價差 日增长率 前日比 変化率 騰落率 대비 전일비 등락률 변동",
    ),
    (
        Role::Open,
        "open opening eroffnung eroffnungskurs erster ouverture ouv apertura abertura openingskoers otwarcie acilis \
         oppning открытие откр 开盘 开盘价 開盤 開盤價 开市 開市 始値 시가 오픈",
    ),
    (
        Role::High,
        "high askhi prchd max hoch tageshoch hochstkurs haut plushaut maximo maxima massimo hoog hoogste najwyzszy yuksek enyuksek \
         hogsta максимум макс 最高 最高价 最高價 高 高値 고가",
    ),
    (
        Role::Low,
        "low bidlo prcld min tief tagestief tiefstkurs bas plusbas minimo minima laag laagste najnizszy dusuk endusuk lagsta \
         минимум мин 最低 最低价 最低價 低 安値 저가",
    ),
    (Role::Quote, "bid ask offer saleprice repurchaseprice geld brief vwap average avg compra venda venta alis satis"),
    (
        Role::Adjusted,
        "adj adjusted adjclose adjustedclose closeadj totalreturnindex bereinigt ajuste ajustado ajustada \
         aggiustata rettificata duzeltilmis скорр 复权收盘价 后复权 前复权 复权净值 累计净值 調整後終値 終値調整 調整後 수정종가 수정주가",
    ),
    (
        Role::Close,
        "close closing prccd prccm clsprc schluss schlusskurs cloture clot fermeture cierre fechamento fecho chiusura slot slotkoers \
         zamkniecie kapanis stangning slutkurs sluttkurs lukkekurs zaver закрытие закрытия закр κλεισιμο 收盘 收盘价 收盤 \
         收盤價 收市 收市價 終値 종가",
    ),
    (
        Role::Last,
        "last ltp settle settlement zuletzt letzter dernier ultimo ultima laatste ostatnio senaste sidste siste \
         viimeisin simdi son terakhir последняя 最新价 结算价 現在値 현재가",
    ),
    (
        Role::Price,
        "price prices prc dlyprc mthprc nav netassetvalue navpershare kurs preis cours prix precio preco prezzo cotacao cotizacion \
         quotazione koers prijs pris cena fiyat harga vl valeurliquidative цена курс curs 价格 價格 单位净值 净值 価格 株価 \
         基準価額 가격 기준가",
    ),
    (Role::Mid, "mid midpoint"),
    (Role::Value, "value values obsvalue level index rate wert valeur valor valore waarde значение 值 値"),
];

/// The words that say nothing of what a column is or whose it is.
const FILLERS: &str = "px dly mth daily weekly monthly simple log total of the at in de du del di la der des per pct percent \
    trade traded official snapped utc gmt local yyyy mm dd yy yyyymmdd 元 円 원";

const CURRENCIES: &str = "USD EUR GBP GBX GBp JPY CHF CAD AUD NZD CNY CNH RMB HKD SGD TWD KRW INR IDR MYR THB PHP VND \
    SEK NOK DKK ISK PLN CZK HUF RON BGN RUB UAH TRY ILS AED SAR ZAR BRL MXN ARS CLP COP USDT kr Kr zł Kč Ft lei Rs Rp \
    RM Fr SFr TL R p руб р грн 円 元 원";

const MONTHS: [&str; 12] = [
    "january januar janner janvier enero janeiro gennaio januari styczen stycznia ocak января январь leden ledna",
    "february februar fevrier febrero fevereiro febbraio februari luty lutego subat февраля февраль unor unora",
    "march marz maerz mrz mars marzo marco maart mrt marts marzec marca mart maret марта brezen brezna",
    "april avril abril aprile kwiecien kwietnia nisan апреля апрель duben dubna",
    "may mai mayo maio maggio mei maj maja mayis мая май kveten kvetna",
    "june juni juin junio junho giugno czerwiec czerwca haziran июня июнь cerven cervna",
    "july juli juillet julio julho luglio lipiec lipca temmuz июля июль cervenec cervence",
    "august aout agosto augustus augusti agustus sierpien sierpnia agustos августа srpen srpna",
    "september septembre septiembre setembro settembre wrzesien wrzesnia eylul сентября сентябрь zari",
    "october oktober octobre octubre outubro ottobre pazdziernika ekim октября октябрь rijen rijna",
    "november novembre noviembre novembro listopada kasim ноября ноябрь",
    "december dezember decembre diciembre dezembro dicembre desember grudzien grudnia aralik декабря декабрь prosinec",
];

/// The weekdays, which may be cut short, and the small words within a date.
const DATE_FILLERS: &str = "monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch \
    donnerstag freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miercoles \
    jueves viernes sabado domingo lunedi martedi mercoledi giovedi venerdi sabato domenica st nd rd th er of de del года \
    г 月 日 火 水 木 金 土 월 일 화 수 목 금 토 星期一 星期二 星期三 星期四 星期五 星期六 星期日";

/// Returns the role of a folded word or phrase; `Unknown` for a filler.
pub fn role(phrase: &str) -> Option<Role> {
    static ROLES: LazyLock<HashMap<String, Role>> = LazyLock::new(|| {
        let lists = WORDS.into_iter().chain([(Role::Unknown, FILLERS)]);
        lists.flat_map(|(role, words)| words.split(' ').map(move |word| (fold(word), role))).collect()
    });
    ROLES.get(phrase).copied()
}

/// Tells whether a word is in a list that has spaces between its words.
pub fn is_listed(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == word)
}

/// Tells whether a word is a currency's sign or code: "€", "US$", "CHF", "kr.".
pub fn is_currency(word: &str) -> bool {
    let is_sign = |sign: char| matches!(sign, '$' | '¢'..='¥' | '₠'..='₿' | '฿' | '￠'..='￦');
    let letters = word.trim_matches(is_sign);
    if letters.len() < word.len() {
        return letters.len() <= 3 && letters.bytes().all(|letter| letter.is_ascii_uppercase());
    }
    is_listed(CURRENCIES, word.trim_end_matches('.'))
}

/// Returns the month that a folded word names, in full or cut to three letters or more.
pub fn month(word: &str) -> Option<u32> {
    static STARTS: LazyLock<HashMap<String, u32>> = LazyLock::new(|| {
        let mut starts = HashMap::new();
        for (names, month) in MONTHS.iter().zip(1..) {
            for name in names.split(' ').map(fold) {
                for end in name.char_indices().skip(3).map(|(end, _)| end).chain([name.len()]) {
                    starts.entry(name[..end].to_owned()).or_insert(month);
                }
            }
        }
        starts
    });
    STARTS.get(word).copied()
}

pub fn is_date_filler(word: &str) -> bool {
    DATE_FILLERS
        .split(' ')
        .any(|known| known == word || (word.len() >= 2 && word.is_ascii() && known.starts_with(word)))
}

/// Tells whether a cell labels a row that sums up the others.
pub fn is_summary(cell: &str) -> bool {
    const SUMMARIES: &str = "total totals grandtotal subtotal accounttotal portfoliototal sum summe gesamt totale \
        totaal toplam average mean итого всего 合计 总计 合計 합계";
    cell.len() < 30 && is_listed(SUMMARIES, &fold(cell).replace([' ', ':'], ""))
}
