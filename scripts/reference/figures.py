"""The adaptive method, smooth components and joint lognormal losses on the samples, by NumPy and SciPy alone.

Writes tests/expected/figures.json.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import integrate, optimize, signal, stats

Array = NDArray[Any]
ROOT = Path(__file__).parents[2]
PRICES = pd.read_csv(ROOT / "samples/us-stocks.csv", index_col=0)
RETURNS = PRICES.pct_change().iloc[-1000:]


def adaptive(name: str, window: int, value: float) -> dict[str, float]:
    """One holding with no highs and lows, as docs/adaptive.md defines it."""
    side, logs = np.sign(value), value * np.log1p(RETURNS[name].to_numpy()[-window:])
    logs = logs[logs != 0]
    count, raw, reach = len(logs), np.abs(RETURNS[name].to_numpy()[-window:]), 8 * np.abs(logs - logs.mean()).mean()
    logs = logs - logs.mean() - np.clip(logs - logs.mean(), -reach, reach).mean()
    unit = np.abs(logs).mean()
    gains, activity = logs / unit, raw[raw != 0] / raw[raw != 0].mean()
    for day in range(20, count):
        if gains[day] < gains[:day].min():
            activity[day] = max(activity[day], -gains[day])
    slow = signal.lfilter([0.01], [1, -0.99], activity, zi=[0.99])[0]
    centre = np.log([0.03, 0.04, 0.09, 0.08, 0.25, 4])

    def volatilities(point: Array) -> Array:
        omega, on_slow, on_activity, on_fall, decay = np.exp(point[:5])
        news = omega + on_slow * slow + on_activity * activity + on_fall * (np.abs(gains) - side * gains) / 2
        beta = 1 / (1 + decay)
        return np.asarray(np.r_[1, signal.lfilter([1], [1, -beta], news, zi=[beta])[0]])

    def cost(point: Array) -> float:
        errors = stats.t(2.1 + np.exp(point[5]), scale=np.exp(point[6]) * volatilities(point)[:-1])
        return float(-errors.logpdf(gains).sum() + (((point[:6] - centre) / ([0.4] * 5 + [0.5])) ** 2).sum() / 2)

    def steady_cost(point: Array) -> float:
        errors = stats.t(2.1 + np.exp(point[0]), scale=np.exp(point[1]))
        return float(-errors.logpdf(gains).sum() + ((point[0] - centre[5]) / 0.5) ** 2 / 2)

    fit = optimize.minimize(cost, np.r_[centre, 0], method="BFGS")
    point, odds = fit.x, np.exp(fit.fun - optimize.minimize(steady_cost, [centre[5], 0], method="BFGS").fun)
    volatility = volatilities(point)
    if gains[-1] < gains[:-1].min():
        volatility[-1] = max(volatility[-1], 1.15 * volatility[-2])
    level = volatility[:-1].mean()
    volatility -= 0.8 * odds / (odds + 20) * np.clip(volatility - level, -level / 4, level / 4)
    most = np.maximum(8, np.abs(gains) / volatility[-1])
    surprises = np.sort(np.clip(-gains / volatility[:-1], -most, most))[::-1]
    law = stats.t(max(6, 2.1 + np.exp(point[5])))
    size = np.minimum(np.abs(surprises), 8).mean() / law.expect(abs) * (1 + 0.02 * side)

    def own(tail: float) -> float:
        beyond = size * max(law.isf(tail) - law.isf(1 / (count + 1)), 0)
        return float(np.interp(tail * (count + 1), np.arange(1, count + 1), surprises) + beyond)

    def loss(tail: float) -> float:
        tail /= max(count / window, (raw[-20:] != 0).mean())
        blend = (count * own(tail) + 1500 * size * law.isf(tail)) / (count + 1500)
        ranks = np.maximum(np.sqrt(tail * (count + 1)) + np.array([1.25, -1.25]), 0) ** 2
        least, most = (own(max(rank / (count + 1), 1e-7)) for rank in ranks)
        blend = min(max(blend, least), most)
        return float(-value * np.expm1(-unit * volatility[-1] * blend / value))

    kinks = np.arange(1, 0.01 * count) / (count + 1)
    return {"var": loss(0.01), "es": integrate.quad(loss, 1e-7, 0.01, points=kinks, limit=200, epsrel=1e-5)[0] / 0.01}


def lognormal(values: dict[str, float], horizon: int) -> dict[str, float]:
    covariance = np.log1p(RETURNS[list(values)]).cov().to_numpy() * horizon
    draws = np.random.default_rng(0).multivariate_normal(np.zeros(len(values)), covariance, 4_000_000)
    losses = np.sort(-np.expm1(draws) @ list(values.values()))[-40_000:]
    return {"var": losses[0], "es": losses.mean()}


def smooth_components() -> list[float]:
    """Of 20,000 in each stock, by historical simulation."""
    losses = -20_000 * RETURNS.to_numpy()
    ranked = losses[np.argsort(-losses.sum(axis=1))]
    parts = np.diff(stats.beta(0.01 * 1001, 0.99 * 1001).cdf(np.arange(1001) / 1000)) @ ranked
    return list(parts * ranked[9].sum() / parts.sum())


if __name__ == "__main__":
    singles = [("AAPL", 1000, 1e5), ("JPM", 125, 1e5), ("WMT", 250, -1e5), ("XOM", 1000, -1e5)]
    books = [
        ({"AAPL": 1e5, "XOM": -59e3}, 10),
        ({"AAPL": 1e5, "XOM": -59e3}, 250),
        ({"AAPL": 1e5, "XOM": -61e3}, 250),
        ({"AAPL": -1e5, "XOM": 59e3}, 250),
        ({"JPM": 5e4, "JNJ": 5e4, "WMT": -1e5}, 250),
    ]
    figures = {
        "adaptive": [{"book": {name: value}, "window": n, **adaptive(name, n, value)} for name, n, value in singles],
        "lognormal": [{"book": book, "horizon": horizon, **lognormal(book, horizon)} for book, horizon in books],
        "components": smooth_components(),
    }
    (ROOT / "tests/expected/figures.json").write_text(json.dumps(figures, indent=1) + "\n")
