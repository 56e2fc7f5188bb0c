"""VaR, prices and attribution on the samples, by NumPy, SciPy, arch and QuantLib alone.

Writes tests/expected/risk.json.
"""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import QuantLib as ql
from arch import arch_model
from numpy.typing import NDArray
from scipy import stats

Array = NDArray[Any]
ROOT = Path(__file__).parents[2]
PRICES: Array = pd.read_csv(ROOT / "samples/us-stocks.csv", index_col=0).to_numpy()
UNITS = np.array([200.0, 150.0, -100.0, 120.0, 200.0])
MONEY = UNITS * PRICES[-1]
RETURNS = (PRICES[1:] / PRICES[:-1] - 1)[-1000:]
LOSSES = -RETURNS @ MONEY
Z = stats.norm.ppf(0.99)


def ranked(losses: Array) -> dict[str, float]:
    worst = np.sort(losses)[::-1]
    rank = len(losses) * 0.01
    whole = int(rank + 1e-9)
    var = np.interp(rank, np.arange(1, len(worst) + 1), worst)
    return {"var": var, "es": (worst[:whole].sum() + (rank - whole) * worst[whole]) / rank}


def fitted(distribution: Any, shift: float = 0.0, scale: float = 1.0) -> dict[str, float]:
    var = distribution.ppf(0.99)
    return {"var": shift + scale * var, "es": shift + scale * distribution.expect(lb=var, conditional=True)}


def ewma_variances(returns: Array) -> Array:
    variances = [returns.var(axis=0, ddof=1)]
    for row in returns:
        variances.append(0.94 * variances[-1] + 0.06 * row**2)
    return np.array(variances)


def garch(returns: Array, asymmetry: int) -> tuple[Array, float, float]:
    """The standardised residuals, tomorrow's volatility and the degrees of freedom."""
    scale = returns.std()
    fit = arch_model(returns / scale, mean="Zero", o=asymmetry, dist="t").fit(disp="off", backcast=1.0, tol=1e-12)
    return fit.std_resid, scale * np.sqrt(fit.forecast(horizon=1).variance.iloc[-1, 0]), fit.params["nu"]


def pareto(losses: Array, shift: float, scale: float) -> dict[str, float]:
    worst = np.sort(losses)[::-1]
    shape, _, width = stats.genpareto.fit(worst[:100] - worst[100], floc=0)
    excess = stats.genpareto.ppf(0.9, shape, scale=width)
    mean_excess = (excess + width) / (1 - shape)
    return {"var": shift + scale * (worst[100] + excess), "es": shift + scale * (worst[100] + mean_excess)}


def duffie_pan() -> Array:
    variances = ewma_variances(RETURNS)
    moves = RETURNS * np.sqrt(variances[-1] / variances[:-1])
    deviations = moves.std(axis=0, ddof=1)
    order = np.argsort(-deviations)
    standardised = (moves / deviations)[:, order]
    covariance = standardised.T @ standardised / len(moves)

    def root() -> Array:
        scales = np.sqrt(np.diag(covariance))
        return np.linalg.cholesky(covariance / np.outer(scales, scales))

    independent = []
    for row in standardised:
        independent.append(np.linalg.solve(root(), row))
        covariance = 0.99 * covariance + 0.01 * np.outer(row, row)
    return np.asarray(-(np.array(independent) @ root().T * deviations[order]) @ MONEY[order])


def methods() -> list[dict[str, Any]]:
    """Each case holds its arguments, its figures and the relative tolerance that its kind of sum allows."""
    mean, deviation, value = LOSSES.mean(), LOSSES.std(ddof=1), MONEY.sum()
    standardised = (LOSSES - mean) / deviation
    logs = np.log1p(RETURNS) @ MONEY / value
    growth = stats.lognorm(logs.std(ddof=1), scale=np.exp(logs.mean()))
    history = (PRICES @ UNITS)[-1001:]
    kurtosis = stats.kurtosis(LOSSES, fisher=False)
    freedom = (4 * kurtosis - 6) / (kurtosis - 3)
    filters = [garch(column, 1) for column in RETURNS.T]
    _, volatility, garch_freedom = garch(-LOSSES, 0)
    surprises, gjr_volatility, _ = garch(-LOSSES, 1)
    variances = ewma_variances(RETURNS)
    exact = {
        "--method historical": ranked(LOSSES),
        "--method historical --set mean=zero": ranked(LOSSES - mean),
        "--method historical --set basis=log": ranked(LOSSES),
        "--method historical --set side=short": ranked(-LOSSES),
        "--method historical --set quantile=excel": {"var": np.quantile(LOSSES, 0.99)},
        "--method historical --set quantile=lower": {"var": np.quantile(LOSSES, 0.99, method="inverted_cdf")},
        "--method historical --set approach=portfolio": ranked(value * (1 - history[1:] / history[:-1])),
        "--method historical --horizon 10": ranked(10 * mean + np.sqrt(10) * (LOSSES - mean)),
        "--method historical --horizon 10 --set horizon-rule=overlapping": ranked(
            (1 - PRICES[-991:] / PRICES[-1001:-10]) @ MONEY
        ),
        "--method volatility-weighted": ranked(-(RETURNS * np.sqrt(variances[-1] / variances[:-1])) @ MONEY),
        "--method correlation-weighted": ranked(duffie_pan()),
        "--method normal": fitted(stats.norm(), mean, np.sqrt(MONEY @ np.cov(RETURNS.T) @ MONEY)),
        "--method normal --horizon 10": fitted(stats.norm(), 10 * mean, np.sqrt(10) * deviation),
        "--method lognormal": {
            "var": value * (1 - growth.ppf(0.01)),
            "es": value * (1 - growth.expect(lb=0.7, ub=growth.ppf(0.01), conditional=True)),
        },
        "--method student-t --set dof=moments": fitted(stats.t(freedom), mean, deviation * np.sqrt(1 - 2 / freedom)),
        "--method student-t --set dof=5 --set t-scale=raw": fitted(stats.t(5), mean, deviation),
    }
    optimised = {
        "--method student-t": fitted(stats.t(*stats.t.fit(standardised)), mean, deviation),
        "--method nig": fitted(stats.norminvgauss(*stats.norminvgauss.fit(standardised)), mean, deviation),
        "--method evt": pareto(standardised, mean, deviation),
        "--method filtered": ranked(-np.array([shocks * today for shocks, today, _ in filters]).T @ MONEY),
        "--method garch": fitted(stats.t(garch_freedom), 0, volatility * np.sqrt(1 - 2 / garch_freedom)),
        "--method garch-evt": pareto(-surprises, 0, gjr_volatility),
    }
    # Within four sampling errors of 400,000 paths.
    simulate = "--method monte-carlo --set paths=400000"
    simulated = {
        simulate: fitted(stats.norm(), 0, deviation),
        f"{simulate} --horizon 4 --set horizon-rule=paths --set basis=change": fitted(
            stats.norm(), 0, 2 * (np.diff(PRICES, axis=0)[-1000:] @ UNITS).std(ddof=1)
        ),
        f"{simulate} --set process=t --set dof=8": fitted(stats.t(8), 0, deviation * np.sqrt(6 / 8)),
        f"{simulate} --set process=gaussian-copula": copula(stats.norm(), lambda _: np.ones(1)),
        f"{simulate} --set process=t-copula": copula(stats.t(5), lambda count: stats.chi2.rvs(5, size=(count, 1)) / 5),
    }
    groups = [(exact, 1e-8), (optimised, 1e-3), (simulated, 0.025)]
    return [
        {"arguments": arguments, "tolerance": tolerance, **figures}
        for cases, tolerance in groups
        for arguments, figures in cases.items()
    ]


def copula(latent: Any, mixing: Callable[[int], Array]) -> dict[str, float]:
    count = 1_000_000
    scores = stats.norm.ppf(stats.rankdata(RETURNS, axis=0) / 1001)
    draws = stats.multivariate_normal(cov=np.corrcoef(scores.T)).rvs(count) / np.sqrt(mixing(count))
    margins = [stats.t.fit(column * 100) for column in RETURNS.T]
    moves = [stats.t.ppf(latent.cdf(draw), fit[0]) * fit[2] / 100 for draw, fit in zip(draws.T, margins, strict=True)]
    return ranked(-MONEY @ np.array(moves))


def linear_portfolio() -> dict[str, Any]:
    covariance = np.cov(RETURNS.T)
    with_book = covariance @ MONEY
    least = np.linalg.solve(covariance, np.ones(5))
    shock = np.linalg.solve(covariance[:2, :2], [-0.2, 0.05]) @ covariance[:2]
    worst = np.argsort(-LOSSES)[:10]
    return {
        "normal_components": (MONEY * (Z * with_book / np.sqrt(MONEY @ with_book) - RETURNS.mean(axis=0))).tolist(),
        "historical_es_components": (-RETURNS[worst].mean(axis=0) * MONEY).tolist(),
        "historical_incremental": [
            ranked(LOSSES)["var"] - ranked(LOSSES + column * money)["var"]
            for column, money in zip(RETURNS.T, MONEY, strict=True)
        ],
        "hedge_values": (-with_book / np.diag(covariance)).tolist(),
        "minimum_variance": (least / least.sum()).tolist(),
        "worst_runs": [((1 - PRICES[days:] / PRICES[:-days]) @ MONEY).max() for days in (1, 5, 10, 20)],
        "correlated_shock": -shock @ MONEY,
    }


def black(kind: int, spot: float, years: float) -> Any:
    """Strike 120, volatility 30%, rate 4%, yield 1%."""
    forward, payoff = spot * np.exp(0.03 * years), ql.PlainVanillaPayoff(kind, 120.0)
    return ql.BlackCalculator(payoff, forward, 0.3 * np.sqrt(years), np.exp(-0.04 * years))


def options() -> dict[str, Any]:
    spot, years = PRICES[-1, 0], 79 / 365
    found = {}
    for name, kind in [("call", ql.Option.Call), ("put", ql.Option.Put)]:
        option = black(kind, spot, years)
        aged = np.array([black(kind, spot * (1 + move), years - 1 / 252).value() for move in RETURNS[:, 0]])
        found[name] = {
            "price": option.value(),
            "delta": option.delta(spot),
            "gamma": option.gamma(spot),
            "vega": option.vega(years) / 100,
            "theta": option.thetaPerDay(spot, years),
            "short": ranked(aged - option.value()),
        }
    return found


def bond() -> dict[str, float]:
    """A 5% half-yearly bond with 7.25 years to run, at a yield of 4.2%."""
    today, counting = ql.Date(15, 1, 2020), ql.Thirty360(ql.Thirty360.BondBasis)
    ql.Settings.instance().evaluationDate = today
    schedule = ql.MakeSchedule(ql.Date(15, 10, 2019), ql.Date(15, 4, 2027), ql.Period("6M"))
    instrument = ql.FixedRateBond(0, 100.0, schedule, [0.05], counting)
    rate = ql.InterestRate(0.042, counting, ql.Compounded, ql.Semiannual)
    return {
        "price": instrument.dirtyPrice(0.042, counting, ql.Compounded, ql.Semiannual),
        "duration": ql.BondFunctions.duration(instrument, rate, ql.Duration.Modified),
        "convexity": ql.BondFunctions.convexity(instrument, rate),
    }


np.random.seed(1)
expected = {"methods": methods(), "portfolio": linear_portfolio(), "options": options(), "bond": bond()}
(ROOT / "tests/expected/risk.json").write_text(json.dumps(expected, indent=1) + "\n")
