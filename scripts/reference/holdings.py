"""Writes an invented European export with its price files to tests/fixtures/brokers/, and what NumPy,
SciPy and QuantLib make of such holdings to tests/expected/holdings.json. Prices are the samples'."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import QuantLib as ql
from scipy.optimize import brentq
from scipy.stats import norm

ROOT = Path(__file__).parent.parent.parent
FOLDER = ROOT / "tests/fixtures/brokers"
STOCKS = pd.read_csv(ROOT / "samples/us-stocks.csv", index_col=0)
RATES = pd.read_csv(ROOT / "samples/euro-rates.csv", index_col=0)
WINDOW = 500


def linear_var(prices: pd.DataFrame, units: dict[str, float]) -> float:
    """Historical VaR at 99% on the window."""
    prices = prices[list(units)].dropna()
    gains = prices.pct_change().iloc[-WINDOW:] @ (prices.iloc[-1] * pd.Series(units))
    return float(-np.sort(gains)[WINDOW // 100 - 1])


def dutch(number: float) -> str:
    return '"' + f"{number:.2f}".replace(".", ",") + '"'


def european() -> dict[str, float]:
    """Separate price files, and a Dutch export with one name that has none and one recent listing."""
    # The new listing moves exactly as its proxy, so its filled-in history is known without a draw.
    files = {"ALFA": STOCKS.AAPL, "BRK-X": STOCKS.JPM, "DELT.AS": STOCKS.JNJ, "NOVA.AS": STOCKS.JNJ / 4}
    for name, closes in files.items():
        kept = closes["2022-09-01" if name == "NOVA.AS" else "2020-06-01" :]
        (FOLDER / f"{name}.csv").write_text(kept.rename("Close").to_csv(lineterminator="\n"))
    dollar = RATES.USD[STOCKS.index[-1]]
    rows = [("ALFA INC", "ALFA", 40, "ALFA", "USD"), ("BREAKWATER CL X", "BRK.X", 30, "BRK-X", "USD")]
    rows += [("DELTA HOLDING NV", "DELT", 25, "DELT.AS", "EUR"), ("NOVA NV", "NL0000000017", 60, "NOVA.AS", "EUR")]
    lines = ["Product,Symbool/ISIN,Aantal,Slotkoers,Lokale waarde,,Waarde in EUR"]
    lines.append(f"CASH & CASH FUND & FTX CASH (EUR),,,,EUR,{dutch(1500)},{dutch(1500)}")
    lines.append(f"CASH & CASH FUND & FTX CASH (USD),,,,USD,{dutch(800)},{dutch(800 / dollar)}")
    for product, symbol, units, series, currency in rows:
        price = files[series].iloc[-1]
        at_home = units * price / (dollar if currency == "USD" else 1)
        lines.append(f"{product},{symbol},{units},{dutch(price)},{currency},{dutch(units * price)},{dutch(at_home)}")
    lines.append(f"OBSCURE MINING PLC,GB0000000025,100,{dutch(9.5)},EUR,{dutch(950)},{dutch(950)}")
    (FOLDER / "degiro.csv").write_text("\n".join(lines) + "\n")

    in_euros = pd.DataFrame(files).assign(cash=1.0).join(RATES.USD, how="inner")
    in_euros[["ALFA", "BRK-X", "cash"]] = in_euros[["ALFA", "BRK-X", "cash"]].div(in_euros.USD, axis=0)
    held: dict[str, float] = {"cash": 800, **{series: units for _, _, units, series, _ in rows}}
    value = float(in_euros[list(held)].iloc[-1] @ pd.Series(held)) + 1500
    return {"var": linear_var(in_euros, held), "value": value, "uncovered_share": 950 / (value + 950)}


def crossed() -> dict[str, float]:
    """100 AAPL in dollars, 2,000 euros and 300 pounds, for a person who counts in pounds."""
    both = STOCKS.join(RATES, how="inner")
    in_pounds = pd.DataFrame({"AAPL": both.AAPL / both.USD * both.GBP, "EUR": both.GBP})
    units = {"AAPL": 100.0, "EUR": 2000.0}
    return {"var": linear_var(in_pounds, units), "value": float(in_pounds.iloc[-1] @ pd.Series(units)) + 300}


def implied_delta() -> float:
    """Of a call on AAPL at 135 that expires on 2023-03-17 and costs 5.20."""
    spot, years = STOCKS.AAPL.iloc[-1], 79 / 365

    def upper(volatility: float) -> float:
        return float(np.log(spot / 135) / (volatility * years**0.5) + volatility * years**0.5 / 2)

    def excess(volatility: float) -> float:
        return float(
            spot * norm.cdf(upper(volatility)) - 135 * norm.cdf(upper(volatility) - volatility * years**0.5) - 5.2
        )

    return float(norm.cdf(upper(brentq(excess, 0.01, 4, xtol=1e-14))))


def bonds() -> list[dict[str, Any]]:
    """Dirty prices at a yield of 4.2%, on each day from one coupon date to the next."""
    counts = {
        "act/act": ql.ActualActual(ql.ActualActual.ISMA),
        "30/360": ql.Thirty360(ql.Thirty360.BondBasis),
        "30e/360": ql.Thirty360(ql.Thirty360.European),
        "act/365": ql.Actual365Fixed(),
        "act/360": ql.Actual360(),
    }
    cases = [("act/act", "2053-06-15", 1), ("act/act", "2031-02-28", 2), ("30/360", "2033-08-31", 2)]
    cases += [("30/360", "2030-05-15", 2), ("30e/360", "2029-03-30", 4), ("act/365", "2034-01-20", 2)]
    cases += [("act/360", "2024-03-10", 4)]
    results = []
    for name, maturity, frequency in cases:
        end = ql.DateParser.parseISO(maturity)
        rule = (ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, ql.Date.isEndOfMonth(end))
        schedule = ql.Schedule(ql.Date(1, 1, 2020), end, ql.Period(12 // frequency, ql.Months), *rule)
        bond = ql.FixedRateBond(0, 100.0, schedule, [0.05], counts[name])
        leap_day = ql.Date(29, 2, 2024)
        first, last = schedule.previousDate(leap_day), min(schedule.nextDate(leap_day), end - 1)
        days = [first + offset for offset in range(last - first + 1)]
        prices = [round(bond.dirtyPrice(0.042, counts[name], ql.Compounded, frequency, day), 9) for day in days]
        results.append(
            {"day_count": name, "maturity": maturity, "frequency": frequency, "from": first.ISO(), "prices": prices}
        )
    return results


if __name__ == "__main__":
    expected = {
        "european": european(),
        "crossed": crossed(),
        "implied_delta": implied_delta(),
        "american": linear_var(STOCKS, {"AAPL": 30, "JPM": 20}),
        "bonds": bonds(),
    }
    (ROOT / "tests/expected/holdings.json").write_text(json.dumps(expected) + "\n")
