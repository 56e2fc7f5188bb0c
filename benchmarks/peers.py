"""Times a peer for each name on a line of input, and prints its seconds and its answer as JSON.

Each peer first writes its input file, named after it, into the folder given as the argument.
"""

import json
import sys
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from arch import arch_model
from numpy.typing import NDArray
from scipy import stats

Array = NDArray[Any]
Work = Callable[[], float]
FOLDER = Path(sys.argv[1])


def write_prices(name: str, days: int, series: int) -> Array:
    """Fat-tailed prices with a common factor whose volatility clusters. Returns what was written."""
    shocks = np.random.default_rng(1).standard_t(6, (days, series + 1)) / np.sqrt(1.5)
    returns = (shocks[:, 1:] + shocks[:, :1]) / np.sqrt(2)
    variance = np.full(series, 1e-4)
    for row in returns:
        row *= np.sqrt(variance)
        variance = 2e-6 + 0.08 * row**2 + 0.9 * variance
    prices = (150 * np.exp(returns.cumsum(axis=0))).round(4)
    weekdays = np.busday_offset(np.datetime64("2024-12-31"), np.arange(1 - days, 1))
    dates = pd.Index(weekdays.astype(str), name="Date")
    pd.DataFrame(prices, dates, [f"S{index}" for index in range(series)]).to_csv(FOLDER / f"{name}.csv")
    return np.asarray(prices)


def garch() -> Work:
    prices = write_prices("garch", 1251, 1)[:, 0]
    returns = 100 * (prices[1:] / prices[:-1] - 1)

    def work() -> float:
        start, var = None, []
        for day in range(250):
            window = returns[day : day + 1000]
            model = arch_model(window, mean="Zero", dist="t")
            fit = model.fit(disp="off", starting_values=start, backcast=float(np.mean(window**2)))
            omega, alpha, beta, freedom = start = fit.params.to_numpy()
            variance = omega + alpha * window[-1] ** 2 + beta * fit.conditional_volatility[-1] ** 2
            var.append(np.sqrt(variance * (1 - 2 / freedom)) * stats.t.ppf(0.99, freedom))
        gaps = -returns[1000:] - var
        return float(1000 * np.mean(gaps * ((gaps > 0) - 0.01)))

    return work


def rolling() -> Work:
    returns = pd.Series((0.005 * np.random.default_rng(1).standard_t(5, 1_000_000)).round(8), name="Return")
    returns.to_csv(FOLDER / "rolling.csv", index=False, float_format="%.8f")
    return lambda: float((returns < returns.rolling(500).quantile(0.01).shift()).sum())


def monte_carlo() -> Work:
    logs = np.diff(np.log(write_prices("monte_carlo", 1001, 50)), axis=0)

    def work() -> float:
        root, random = np.linalg.cholesky(np.cov(logs.T)).T, np.random.default_rng(2)
        blocks = [-np.expm1(random.standard_normal((2000, 50)) @ root) @ np.full(50, 2000.0) for _ in range(500)]
        return float(np.quantile(np.concatenate(blocks), 0.99))

    return work


def student() -> Work:
    prices = write_prices("student", 253, 20)
    losses = 1e5 * (1 - prices[1:] / prices[:-1])

    def var(column: Array) -> float:
        return float(column.std() * stats.t.ppf(0.99, *stats.t.fit(column / column.std())))

    return lambda: sum(var(column) for column in losses.T)


def wide() -> Work:
    write_prices("wide", 5000, 500)
    return lambda: float(pd.read_csv(FOLDER / "wide.csv", index_col=0, parse_dates=True).iloc[-1].sum())


PEERS = {prepare.__name__: cache(prepare) for prepare in (garch, rolling, monte_carlo, student, wide)}
for line in sys.stdin:
    timed = PEERS[line.strip()]()
    started = time.perf_counter()
    answer = timed()
    print(json.dumps({"seconds": time.perf_counter() - started, "answer": answer}), flush=True)
