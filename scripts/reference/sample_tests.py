"""Writes tests/expected/hypothesis.json from SciPy and statsmodels. Run distributions.py first."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.stattools import acf, pacf

EXPECTED = Path(__file__).parents[2] / "tests" / "expected"


def results(sample: list[float]) -> dict[str, Any]:
    values = np.array(sample)
    has_ties = len(set(np.abs(values))) < len(values)
    tests = {
        "zero_mean": stats.ttest_1samp(values, 0),
        "wilcoxon": stats.wilcoxon(values, method="exact" if len(values) <= 50 and not has_ties else "asymptotic"),
        "skewness": stats.skewtest(values),
        "jarque_bera": stats.jarque_bera(values),
        "shapiro_wilk": stats.shapiro(values),
        "ljung_box": acorr_ljungbox(values, lags=[4]).iloc[0],
    }
    if len(values) >= 20:
        tests["kurtosis"] = stats.kurtosistest(values)
    return {name: [float(number) for number in test] for name, test in tests.items()} | {
        "autocorrelations": list(acf(values, nlags=4)[1:]),
        "partial_autocorrelations": list(pacf(values, nlags=4, method="ldb")[1:]),
    }


if __name__ == "__main__":
    samples = json.loads((EXPECTED / "samples.json").read_text())
    lines = [f'"{name}": {json.dumps(results(sample))}' for name, sample in samples.items()]
    (EXPECTED / "hypothesis.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
