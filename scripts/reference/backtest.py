"""Every backtest statistic of EWMA forecasts for Walmart, by vartests, SciPy, statsmodels and arch.

Writes tests/expected/backtest.json.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import statsmodels.api as sm
import vartests
from arch.bootstrap import MCS
from numpy.typing import NDArray
from scipy import optimize, stats

Array = NDArray[Any]
ROOT = Path(__file__).parents[2]
WINDOW, DAYS, TAIL = 500, 1000, 0.025
PRICES: Array = pd.read_csv(ROOT / "samples/us-stocks.csv")["WMT"].to_numpy()
RETURNS = PRICES[1:] / PRICES[:-1] - 1
HELD = PRICES[-DAYS - 1 : -1]
LOSSES = -HELD * RETURNS[-DAYS:]
WINDOWS = -HELD[:, None] * np.lib.stride_tricks.sliding_window_view(RETURNS[:-1], WINDOW)[-DAYS:]
Z = stats.norm.ppf(1 - TAIL)
DEVIATIONS = np.sqrt(0.94**WINDOW * WINDOWS.var(axis=1, ddof=1) + WINDOWS**2 @ (0.06 * 0.94 ** np.arange(WINDOW)[::-1]))
VAR, ES = Z * DEVIATIONS, stats.norm.pdf(Z) / TAIL * DEVIATIONS
HITS = (LOSSES > VAR).astype(int)
COUNT = int(HITS.sum())
TRANSFORMS = np.clip(stats.norm.cdf(LOSSES / DEVIATIONS), 1e-15, 1 - 1e-15)
SCORES = stats.norm.ppf(TRANSFORMS)


def finding(statistic: float, p_value: float) -> dict[str, float]:
    return {"statistic": float(statistic), "p_value": float(p_value)}


def chi_square(statistic: float, freedom: int) -> dict[str, float]:
    return finding(statistic, stats.chi2.sf(statistic, freedom))


def frequency() -> dict[str, dict[str, float]]:
    binomial, z = stats.binom(DAYS, TAIL), (COUNT - DAYS * TAIL) / np.sqrt(DAYS * TAIL * (1 - TAIL))
    first = int(np.argmax(HITS)) + 1
    return {
        "kupiec": chi_square(vartests.kupiec_test(HITS, risk_conf_level=1 - TAIL)["statistic"], 1),
        "binomial": finding(COUNT, 2 * min(binomial.cdf(COUNT), binomial.sf(COUNT - 1))),
        "z": finding(z, 2 * stats.norm.sf(abs(z))),
        "z_one_sided": finding(z, stats.norm.sf(z)),
        "first_failure": chi_square(2 * (stats.geom.logpmf(first, 1 / first) - stats.geom.logpmf(first, TAIL)), 1),
    }


def clustering() -> dict[str, dict[str, float]]:
    table = pd.crosstab(HITS[:-1], HITS[1:])
    independence = stats.chi2_contingency(table, correction=False, lambda_="log-likelihood").statistic
    regressors = np.column_stack([np.ones(DAYS - 4), VAR[4:], *(HITS[4 - lag : -lag] - TAIL for lag in range(1, 5))])
    explained = sm.OLS(HITS[4:] - TAIL, regressors).fit().fittedvalues
    return {
        "independence": chi_square(independence, 1),
        "conditional_coverage": chi_square(independence + frequency()["kupiec"]["statistic"], 2),
        "duration": chi_square(vartests.duration_test(HITS)["statistic"], 1),
        "dynamic_quantile": chi_square(explained @ explained / (TAIL * (1 - TAIL)), 6),
    }


def distribution() -> dict[str, dict[str, float]]:
    def misfit(point: Array) -> float:
        model = stats.norm(point[0], np.exp(point[1]))
        return float(-model.logpdf(SCORES[SCORES > Z]).sum() - (SCORES <= Z).sum() * model.logcdf(Z))

    best = optimize.minimize(misfit, np.zeros(2), method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-12})
    autoregression = sm.OLS(SCORES[1:], sm.add_constant(SCORES[:-1])).fit()
    return {
        "uniformity": finding(*stats.kstest(TRANSFORMS, "uniform")),
        "berkowitz": chi_square(2 * (autoregression.llf - stats.norm.logpdf(SCORES[1:]).sum()), 3),
        "berkowitz_tail": chi_square(2 * (misfit(np.zeros(2)) - best.fun), 2),
    }


def shortfall() -> dict[str, dict[str, float]]:
    ratio = (LOSSES * HITS / ES).mean() / TAIL
    square = stats.expon(VAR[0] / ES[0], 1 - VAR[0] / ES[0]).moment(2)
    cumulative = np.maximum(TRANSFORMS - (1 - TAIL), 0) / TAIL - TAIL / 2
    mean_test = np.sqrt(DAYS) * cumulative.mean() / np.sqrt(TAIL * (1 / 3 - TAIL / 4))
    covariances = sm.tsa.acovf(cumulative, adjusted=True, demean=False, nlag=5)
    return {
        "acerbi_szekely": finding(1 - ratio, stats.norm.sf(ratio, 1, np.sqrt((square / TAIL - 1) / DAYS))),
        "mcneil_frey": finding(*stats.ttest_1samp((LOSSES / ES)[HITS == 1], 1, alternative="greater")),
        "du_escanciano": finding(mean_test, 2 * stats.norm.sf(abs(mean_test))),
        "du_escanciano_conditional": chi_square(DAYS * ((covariances[1:] / covariances[0]) ** 2).sum(), 5),
    }


def pinball(var: Array) -> Array:
    return np.asarray(np.maximum((1 - TAIL) * (LOSSES - var), TAIL * (var - LOSSES)))


def scores() -> dict[str, float]:
    # Patton, Ziegel and Chen write the FZ0 loss for returns, so every sign turns.
    gain, var, es = -LOSSES, -VAR, -ES
    return {
        "excess": (LOSSES - VAR) @ HITS,
        "mean_excess": (LOSSES - VAR) @ HITS / COUNT,
        "lopez": (1 + (LOSSES - VAR) ** 2) @ HITS,
        "quadratic_probability": 2 * ((HITS - TAIL) ** 2).mean(),
        "pinball": pinball(VAR).mean(),
        "fissler_ziegel": (-HITS * (var - gain) / (TAIL * es) + var / es + np.log(-es) - 1).mean(),
    }


def ranking() -> dict[str, Any]:
    worst = -np.sort(-WINDOWS, axis=1)
    daily = pd.DataFrame(
        {
            "ewma": pinball(VAR),
            "normal": pinball(WINDOWS.mean(axis=1) + Z * WINDOWS.std(axis=1, ddof=1)),
            "historical": pinball(worst[:, 11:13].mean(axis=1)),
        }
    )
    # Any daily scores will do for the confidence set: these are the sizes of five stocks' last 125 moves.
    moves = pd.read_csv(ROOT / "samples/us-stocks.csv", index_col=0).pct_change().abs().tail(125)
    confidence_set = MCS(moves, 0.05, reps=20_000, block_size=5, method="max", bootstrap="circular", seed=1)
    confidence_set.compute()
    options = {"maxlags": 10, "use_correction": False}
    gaps = daily.sub(daily[daily.mean().idxmin()], axis=0).drop(columns=daily.mean().idxmin())
    return {
        "confidence_set": confidence_set.pvalues["Pvalue"].to_dict(),
        "diebold_mariano": {
            name: sm.OLS(gap, np.ones(DAYS)).fit(cov_type="HAC", cov_kwds=options).tvalues.iloc[0]
            for name, gap in gaps.items()
        },
    }


expected = {
    "violations": COUNT,
    "failure_rate_interval": list(stats.binomtest(COUNT, DAYS).proportion_ci()),
    "tests": frequency() | clustering() | distribution() | shortfall(),
    "scores": scores(),
    **ranking(),
}
(ROOT / "tests/expected/backtest.json").write_text(json.dumps(expected, indent=1) + "\n")
