"""Writes what NumPy, SciPy, arch and QuantLib make of a risk desk's questions to tests/expected/desk.json."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import QuantLib as ql
from arch import arch_model
from numpy.typing import NDArray
from scipy import optimize, stats

Array = NDArray[Any]
ROOT = Path(__file__).parent.parent.parent
STOCKS = pd.read_csv(ROOT / "samples/us-stocks.csv", index_col=0)
CURVE = pd.read_csv(ROOT / "samples/treasury-curve.csv", index_col=0).dropna()
UNITS = pd.Series({"AAPL": 200.0, "JPM": 150.0, "JNJ": -100.0, "WMT": 120.0, "XOM": 200.0})
SECTORS = {"Growth": ["AAPL", "JPM"], "Defensive": ["JNJ", "WMT"], "Energy": ["XOM"]}
PRICES = STOCKS[UNITS.index]
HISTORY = PRICES.pct_change().iloc[1:]
RETURNS = HISTORY.iloc[-1000:]
MONEY = PRICES.iloc[-1] * UNITS
VALUE = MONEY.sum()
GAINS = (RETURNS @ MONEY).to_numpy()
Z = stats.norm.ppf(0.99)


def ranked(losses: Any) -> dict[str, float]:
    """At 99%. A tail that is no whole number of losses takes part of the next."""
    worst, tail = np.sort(losses)[::-1], len(losses) / 100
    shares = np.clip(tail - np.arange(len(worst)), 0, 1)
    return {"var": np.interp(tail, np.arange(1, len(worst) + 1), worst), "es": worst @ shares / tail}


def normal_var(money: pd.Series, returns: pd.DataFrame = RETURNS) -> float:
    return float(Z * (returns[money.index] @ money).std())


def groups() -> dict[str, Any]:
    parts = Z * MONEY * (RETURNS.cov() @ MONEY) / GAINS.std(ddof=1)
    return {name: [normal_var(MONEY[held]), parts[held].sum()] for name, held in SECTORS.items()}


def changes() -> dict[str, float]:
    """Five days earlier there were 100 fewer AAPL."""
    then, window = PRICES.iloc[-6], HISTORY.iloc[-1005:-5]
    old = UNITS - 100 * (UNITS.index == "AAPL")
    steps = [normal_var(money, window) for money in (old * then, UNITS * then, MONEY)] + [normal_var(MONEY)]
    return {"before": steps[0], **dict(zip(["trades", "prices", "volatility"], np.diff(steps), strict=True))}


def stressed() -> dict[str, Any]:
    losses = -(HISTORY @ MONEY)
    stretches = [losses.iloc[start : start + 250] for start in range(len(losses) - 249)]
    worst = max(stretches, key=lambda stretch: tuple(round(figure, 6) for figure in ranked(stretch).values()))
    ten_days = 10 * worst.mean() + np.sqrt(10) * (ranked(worst)["var"] - worst.mean())
    return {**ranked(worst), "ten_days": ten_days, "from": worst.index[0], "to": worst.index[-1]}


def drawdown() -> dict[str, Any]:
    returns = HISTORY @ MONEY / VALUE
    wealth = pd.concat([pd.Series({PRICES.index[0]: 1.0}), (1 + returns).cumprod()])
    depth = 1 - wealth / wealth.cummax()
    trough = depth.idxmax()
    peak, recovery = wealth[:trough].idxmax(), depth[trough:].eq(0).idxmax()
    runs = np.lib.stride_tricks.sliding_window_view(1 + returns.to_numpy()[-1000:], 10).cumprod(axis=1)
    deepest = (1 - runs / np.maximum.accumulate(np.maximum(runs, 1), axis=1)).max(axis=1)
    dates = {"peak": peak, "trough": trough, "recovery": recovery, "periods": len(depth[peak:recovery]) - 1}
    return {"share": depth.max(), "dates": dates, "over_ten_days": VALUE * ranked(deepest)["var"]}


def least_es(cap: float, floor: float) -> dict[str, Any]:
    """Rockafellar and Uryasev: the variables are the weights, VaR and each period's excess."""
    count, width = RETURNS.shape
    excesses = np.hstack([-RETURNS, -np.ones((count, 1)), -np.eye(count)])
    earning = np.r_[-252 * RETURNS.mean(), np.zeros(count + 1)]
    best = optimize.linprog(
        np.r_[np.zeros(width), 1, np.full(count, 100 / count)],
        A_ub=np.vstack([excesses, earning]),
        b_ub=np.r_[np.zeros(count), -floor],
        A_eq=[np.r_[np.ones(width), np.zeros(count + 1)]],
        b_eq=[1],
        bounds=[(0, cap)] * width + [(None, None)] + [(0, None)] * count,
    )
    return {"es": VALUE * best.fun, "weights": dict(zip(UNITS.index, best.x[:width], strict=True))}


TODAY = ql.Date(1, 3, 2013)
THIRTY = ql.Thirty360(ql.Thirty360.BondBasis)
TENORS = [int(name[:-1]) / (12 if name.endswith("M") else 1) for name in CURVE.columns]


def schedule(start: ql.Date, end: ql.Date) -> ql.Schedule:
    plain = ql.Unadjusted
    return ql.Schedule(
        start, end, ql.Period(6, ql.Months), ql.NullCalendar(), plain, plain, ql.DateGeneration.Backward, False
    )


def on_curve(par: Array) -> Array:
    """The prices of a 2% bond to 2023-02-15 and of receiving 1.25% to 2020-03-01, on a face of 100."""
    ql.Settings.instance().evaluationDate = TODAY
    helpers = [
        ql.DepositRateHelper(
            par[index] / 100, ql.Period(months, ql.Months), 0, ql.NullCalendar(), ql.Unadjusted, False, THIRTY
        )
        for index, months in enumerate([1, 3])
    ]
    for half in range(1, 22):
        dates, coupon = schedule(TODAY, TODAY + ql.Period(6 * half, ql.Months)), np.interp(half / 2, TENORS, par) / 100
        at_par = ql.QuoteHandle(ql.SimpleQuote(100))
        helpers.append(ql.FixedRateBondHelper(at_par, 0, 100, dates, [coupon], THIRTY, ql.Unadjusted))
    curve = ql.YieldTermStructureHandle(ql.PiecewiseLogLinearDiscount(TODAY, helpers, THIRTY))
    bond = ql.FixedRateBond(0, 100, schedule(ql.Date(15, 2, 2013), ql.Date(15, 2, 2023)), [0.02], THIRTY, ql.Unadjusted)
    bond.setPricingEngine(ql.DiscountingBondEngine(curve))
    index = ql.OvernightIndex("Overnight", 0, ql.USDCurrency(), ql.NullCalendar(), THIRTY, curve)
    swap = ql.OvernightIndexedSwap(ql.Swap.Receiver, 100, schedule(TODAY, ql.Date(1, 3, 2020)), 0.0125, THIRTY, index)
    swap.setPricingEngine(ql.DiscountingSwapEngine(curve))
    return np.array([bond.dirtyPrice(), swap.NPV()])


def curve() -> dict[str, Any]:
    """4,000 of the bond, and paying fixed on 200,000."""
    today, units = CURVE.loc["2013-03-01"].to_numpy(), np.array([4000, -2000])

    def loss(moves: Array) -> float:
        return float((on_curve(today) - on_curve(today + moves)) @ units)

    points = np.array([(loss(0.001 * step) - loss(-0.001 * step)) * 5 for step in np.eye(len(today))])
    twist = 0.5 * (np.clip((np.array(TENORS) - 2) / 8, 0, 1) - 0.5)
    moves = CURVE.diff().iloc[-1000:].to_numpy()
    return {
        "values": list(on_curve(today) * units),
        "basis_points": dict(zip(CURVE.columns, points, strict=True)),
        "parallel": loss(np.ones(len(today))),
        "twist": loss(twist),
        "normal_var": Z * (100 * moves @ points).std(ddof=1),
    }


def with_t(model: Any, **options: float) -> float:
    fit = model.fit(disp="off", tol=1e-12, **options)
    ahead, freedom = fit.forecast(horizon=1), fit.params["nu"]
    width = np.sqrt(ahead.variance.iloc[-1, 0] * (1 - 2 / freedom))
    return float(GAINS.std() * (width * stats.t.ppf(0.99, freedom) - ahead.mean.iloc[-1, 0]))


def dcc() -> dict[str, float]:
    """Engle's full likelihood for AAPL and JPM, where the pairs' is the same."""
    pair = RETURNS[["AAPL", "JPM"]]
    scales = np.sqrt((pair**2).mean())
    fits = [
        arch_model(pair[name] / scales[name], mean="Zero").fit(disp="off", backcast=1.0, tol=1e-12) for name in pair
    ]
    surprises = np.column_stack([fit.std_resid for fit in fits])
    target = surprises.T @ surprises / len(surprises)

    def correlations(a: float, b: float) -> Array:
        states = [target]
        for row in surprises:
            states.append((1 - a - b) * target + a * np.outer(row, row) + b * states[-1])
        return np.array([state[0, 1] / np.sqrt(state[0, 0] * state[1, 1]) for state in states])

    def cost(point: Array) -> float:
        if min(point) < 0 or sum(point) >= 1:
            return np.inf
        rho, (x, y) = correlations(*point)[:-1], surprises.T
        return float(np.sum(np.log(1 - rho**2) + (x * x + y * y - 2 * rho * x * y) / (1 - rho**2)))

    a, b = optimize.minimize(cost, [0.03, 0.94], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-10}).x
    x, y = MONEY[pair.columns] * scales * np.sqrt([fit.forecast(horizon=1).variance.iloc[-1, 0] for fit in fits])
    return {"a": a, "b": b, "var": Z * np.sqrt(x * x + y * y + 2 * correlations(a, b)[-1] * x * y)}


def models() -> dict[str, float]:
    unit = GAINS / GAINS.std()
    slope, intercept = np.polyfit(GAINS[:-1], GAINS[1:], 1)
    width = 0.9 * min(GAINS.std(ddof=1), stats.iqr(GAINS) / 1.34) * len(GAINS) ** -0.2
    density = stats.gaussian_kde(-GAINS, width / GAINS.std(ddof=1))
    return {
        "garch --set model=egarch": with_t(
            arch_model(unit, mean="Zero", vol="EGARCH", o=1, dist="t"), backcast=np.mean(unit**2)
        ),
        "garch --set mean=ar1": with_t(arch_model(unit, mean="AR", lags=1, dist="t"), backcast=1.0),
        "normal --set mean=ar1": Z * (GAINS[1:] - slope * GAINS[:-1]).std(ddof=1) - intercept - slope * GAINS[-1],
        "historical --set quantile=kernel": optimize.brentq(
            lambda loss: density.integrate_box_1d(loss, np.inf) - 0.01, 0, VALUE
        ),
    }


def reverting() -> dict[str, Any]:
    """Levels that revert fast and now and then jump, and NumPy's simulation of the model over ten days."""
    random, levels = np.random.default_rng(4), [50.0]
    for _ in range(1000):
        jump = (random.random() < 0.03) * random.normal(8, 1)
        levels.append(round(levels[-1] + 0.2 * (50 - levels[-1]) + random.uniform(-1, 1) + jump, 3))
    slope, intercept = np.polyfit(levels[:-1], np.diff(levels), 1)
    rest = np.diff(levels) - intercept - slope * np.array(levels[:-1])
    calm, wild = rest[rest < 3], rest[rest >= 3]
    rate, size, paths = len(wild) / 1000, wild.mean() - calm.mean(), np.full(2_000_000, levels[-1])
    for _ in range(10):
        count = random.poisson(rate, len(paths))
        noise = random.normal(size * (count - rate), np.sqrt(calm.var(ddof=1) + count * wild.var(ddof=1)))
        paths += intercept + slope * paths + noise
    return {"levels": levels, "reversion": -slope, "short_var": np.quantile(paths - levels[-1], 0.99)}


def main() -> None:
    in_index = pd.Series({"JNJ": VALUE})
    slopes, variance = RETURNS.cov() @ MONEY, GAINS.var(ddof=1)
    expected = {
        "value": VALUE,
        "groups": groups(),
        "changes": {**changes(), "since": PRICES.index[-6]},
        "benchmark": {"var": normal_var(in_index), "tracking": normal_var(MONEY.sub(in_index, fill_value=0))},
        "var": normal_var(MONEY),
        "stressed": stressed(),
        "scenario": 0.2 * (VALUE - MONEY.XOM - MONEY.AAPL) + 0.3 * MONEY.XOM - 0.05 * MONEY.AAPL,
        "covid": (1 - PRICES.loc["2020-03-23"] / PRICES.loc["2020-02-19"]) @ MONEY,
        "reverse": {"deviations": 5000 / np.sqrt(variance), "moves": dict(-5000 * slopes / variance)},
        "drawdown": drawdown(),
        "least_es": {
            "": least_es(1, -10),
            "--set weight-cap=25%": least_es(0.25, -10),
            "--set return-floor=25%": least_es(1, 0.25),
        },
        "curve": curve(),
        "models": models(),
        "dcc": dcc(),
        "reverting": reverting(),
    }
    (ROOT / "tests/expected/desk.json").write_text(json.dumps(expected) + "\n")


main()
