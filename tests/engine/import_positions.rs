//! Holdings from files and pasted cells.

use tailgauge::internal::{Error, Identity, Position, Settings, Size, Size::*, identify, read_positions};

use crate::support::{STOCKS, assert_mentions, assert_near, file, json};

fn read(text: &str) -> Result<Vec<Position>, Error> {
    read_positions("book.csv", text.as_bytes(), &Settings::new())
}

#[test]
fn sizes_are_read_as_people_list_them() {
    let cases: [(&str, [Size; 2]); 10] = [
        ("name,units\nACME,1500\nBOLT,-2.5", [Units(1500.0), Units(-2.5)]),
        ("ACME\t1,000\nBOLT\t20", [Units(1000.0), Units(20.0)]),
        ("ACME 60%\nBOLT 40%", [Weight(0.6), Weight(0.4)]),
        ("ACME,0.6\nBOLT,0.4", [Weight(0.6), Weight(0.4)]),
        ("Ticker,Weight\nACME,60\nBOLT,40\nTotal,100", [Weight(0.6), Weight(0.4)]),
        ("Ticker,Weight (%)\nACME,3\nBOLT,2", [Weight(0.03), Weight(0.02)]),
        ("Wertpapier;Kurswert in EUR\nACME;1.500,50\nBOLT;(200)", [Value(1500.5), Value(-200.0)]),
        ("name,units,value,weight\nACME,,500,\nBOLT,,,25%", [Value(500.0), Weight(0.25)]),
        ("Symbol,Side,Qty\nACME,Long,5\nBOLT,Short,7", [Units(5.0), Units(-7.0)]),
        (
            "Positions as of 2024-01-16\n\nDescription,Symbol,Quantity,Price,Market Value\n\"Acme, Inc.\",ACME,10,$5.50,$55.00\n\
             Bolt plc,BOLT,\"1,200\",$2.00,\"$2,400.00\"\nAccount Total,--,--,--,\"$2,455.00\"\nPrices may be delayed.",
            [Units(10.0), Units(1200.0)],
        ),
    ];
    for (text, [first, second]) in cases {
        let found: Vec<_> = read(text).unwrap().into_iter().map(|position| (position.name, position.size)).collect();
        assert_eq!(found, [("ACME".to_owned(), first), ("BOLT".to_owned(), second)], "{text}");
        assert!(matches!(identify("book.csv", text.as_bytes()), Ok(Identity::Positions(_))), "{text}");
    }
}

#[test]
fn terms_are_normalised_and_names_are_not() {
    let text = "Name;Units;Type;Underlying;Strike;Expiry;Volatility;Volatility Series\n1,50;2;call;0700;1.050,5;20.12.45;25%;1,5";
    let position = read(text).unwrap().remove(0);
    let terms: Vec<String> = position.terms.iter().map(|(key, term)| format!("{key}={term}")).collect();
    assert_eq!(position.name, "1,50");
    assert_eq!(
        terms.join(" "),
        "expiry=2045-12-20 line=2 strike=1050.5 type=call underlying=0700 volatility=0.25 volatility-series=1,5"
    );
}

#[test]
fn a_tenor_in_months_is_not_millions() {
    let bond = read("name,units,type,face,spread\nCorp,5,bond,2M,1M").unwrap().remove(0);
    assert_eq!([&bond.terms["face"], &bond.terms["spread"]], ["2000000", "1M"]);
}

#[test]
fn a_row_that_cannot_be_read_stops_the_file() {
    let cases = [
        ("name,units\nACME,5\nBOLT,", "line 3: \"BOLT\" has no units"),
        ("name,units\nACME,ten", "line 2: \"ten\" is not a number"),
        ("name,units\nACME,1,500", "line 2: This row has more cells"),
        ("name,weight\nACME,30\nBOLT,20", "line 2: A weight of 30"),
        ("name;units\nACME;1.500", "could be 1.5 or 1500"),
        ("name,units,expiry\nACME,1,03/04/2030", "could be 2030-04-03 or 2030-03-04"),
        ("name,colour\nACME,red", "No holdings were found"),
    ];
    for (text, message) in cases {
        assert_mentions(read(text).unwrap_err(), &["book.csv", message]);
    }
}

#[test]
fn a_history_is_not_taken_for_holdings() {
    let histories = [
        "Date,Value\n2024-01-15,10\n2024-01-16,11",
        "date,ticker,value\n2024-01-15,A,10\n2024-01-16,A,11\n2024-01-15,B,10\n2024-01-16,B,11",
        "2024-01-15,10\n2024-01-16,11",
        "Stock,Value\n10.5,20.5\n10.6,20.1",
        "10,20\n11,21",
        "",
    ];
    for text in histories {
        assert_eq!(identify("x.csv", text.as_bytes()), Ok(Identity::History), "{text}");
    }
}

#[test]
fn a_list_with_no_headings_may_hold_prices() {
    let rows = "AAPL,10,125.67,1256.70\nJPM,20,129.58,2591.60\nXOM,30,106.63,3198.90\n";
    let report = json(&format!("var {STOCKS} --positions {} --method normal", file("held.csv", rows)));
    assert_near(&report["value"], 7047.2, 0.5);
}
