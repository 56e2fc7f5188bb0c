"""How often each method's 95% interval holds the true 99% VaR, on seeded samples from a known process.

    coverage.py TAILGAUGE [SAMPLES] [PROCESS[:METHOD,METHOD] ...]

Prints the table in docs/intervals.md. The true values come from SciPy and closed forms.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, stats

Array = NDArray[Any]
# Returns, by period and series, and the true VaR of equal weights in them as a share of the value.
Draw = Callable[[np.random.Generator, int], tuple[Array, float]]
LENGTHS = (250, 1000)
VALUE = 100_000
Z = float(stats.norm.ppf(0.99))


@dataclass
class Process:
    draw: Draw
    methods: str
    options: str = ""


def independent(law: Any) -> Draw:
    var = -float(law.ppf(0.01))
    return lambda random, count: (law.rvs(size=(count, 1), random_state=random), var)


def normal_pair(random: np.random.Generator, count: int) -> tuple[Array, float]:
    covariance = 1e-4 * np.array([[1.0, 0.6], [0.6, 2.0]])
    return random.multivariate_normal([0, 0], covariance, count), Z * float(np.sqrt(covariance.sum())) / 2


def ten_days(random: np.random.Generator, count: int) -> tuple[Array, float]:
    """Normal log returns with a mean of zero, for basis=log."""
    return np.expm1(random.normal(0, 0.01, (count, 1))), -float(np.expm1(-Z * 0.01 * np.sqrt(10)))


def mixture(random: np.random.Generator, count: int) -> tuple[Array, float]:
    var = optimize.brentq(lambda x: 0.8 * stats.norm.sf(x / 0.007) + 0.2 * stats.norm.sf(x / 0.02) - 0.01, 0, 1)
    return random.normal(0, np.where(random.random((count, 1)) < 0.2, 0.02, 0.007)), float(var)


def clustered(step: Callable[[float, float], float]) -> Draw:
    """Errors from a t with 7 degrees of freedom and unit variance. `step` gives the next volatility, in per cent."""
    law = stats.t(7, scale=np.sqrt(5 / 7))

    def draw(random: np.random.Generator, count: int) -> tuple[Array, float]:
        volatility, returns = 1.0, []
        for error in law.rvs(size=count + 500, random_state=random):
            returns.append(volatility * error)
            volatility = step(volatility, returns[-1])
        return np.array(returns[500:])[:, None] / 100, volatility * float(law.ppf(0.99)) / 100

    return draw


PATHS = "--horizon 10 --set basis=log --set horizon-rule=paths --set paths=20000"
PROCESSES = {
    "normal": Process(
        independent(stats.norm(0, 0.01)),
        "adaptive,filtered,historical,age-weighted,volatility-weighted,normal,lognormal,student-t,cornish-fisher,ewma,"
        "garch,evt,garch-evt,caviar,delta-gamma,monte-carlo",
    ),
    "pair": Process(normal_pair, "adaptive,correlation-weighted"),
    "t": Process(independent(stats.t(5, scale=0.008)), "adaptive,historical,age-weighted,student-t,skew-t,evt"),
    "t-draws": Process(independent(stats.t(5, scale=0.008)), "monte-carlo", "--set process=t --set paths=20000"),
    "nig": Process(independent(stats.norminvgauss(1.5, -0.2, scale=0.012)), "nig"),
    "hyperbolic": Process(independent(stats.genhyperbolic(1, 1.5, -0.2, scale=0.008)), "hyperbolic"),
    "stable": Process(independent(stats.levy_stable(1.8, 0, scale=0.003)), "stable"),
    "mixture": Process(mixture, "normal-mixture"),
    "garch": Process(
        clustered(lambda volatility, gain: (0.03 + 0.08 * gain**2 + 0.89 * volatility**2) ** 0.5),
        "adaptive,filtered,garch,garch-evt",
    ),
    "absolute": Process(
        clustered(lambda volatility, gain: 0.05 + 0.13 * abs(gain) + 0.85 * volatility), "adaptive,caviar"
    ),
    "paths": Process(ten_days, "adaptive,filtered,historical,normal,ewma,garch,monte-carlo", PATHS),
    "overlapping": Process(
        ten_days, "adaptive,historical,normal", "--horizon 10 --set basis=log --set horizon-rule=overlapping"
    ),
    "ten-days": Process(ten_days, "adaptive,historical,normal", "--horizon 10 --set basis=log"),
}


def misses(tool: str, process: Process, methods: str, count: int, samples: int) -> dict[str, list[int]]:
    """For each method and sample: −1 if the truth lay below the interval, 1 if above or if there was none, else 0."""
    found: dict[str, list[int]] = {method: [] for method in methods.split(",")}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "returns.csv"
        for seed in range(samples):
            returns, var = process.draw(np.random.default_rng([count, seed]), count)
            np.savetxt(path, returns, delimiter=",", header=",".join("AB"[: returns.shape[1]]), comments="")
            call = [tool, "var", str(path), "--kind", "return", "--json", "--method", methods, *process.options.split()]
            output = subprocess.run(call, capture_output=True, check=False).stdout
            rows = json.loads(output)["results"] if output else []
            intervals = {row["method"]: row["interval"] for row in rows}
            for method, sides in found.items():
                ends = intervals.get(method)
                sides.append(1 if not ends or ends["high"] < var * VALUE else -int(ends["low"] > var * VALUE))
    return found


def main(tool: str, samples: int, wanted: list[str]) -> None:
    print("| Process | Method | " + " | ".join(f"{count:,} returns" for count in LENGTHS) + " |")
    for name, _, methods in (choice.partition(":") for choice in wanted or PROCESSES):
        process = PROCESSES[name]
        results = [misses(tool, process, methods or process.methods, count, samples) for count in LENGTHS]
        for method in results[0]:
            shares = [[100 * result[method].count(side) / samples for side in (0, -1, 1)] for result in results]
            cells = [f"{held:.1f}% ({below:.1f}, {above:.1f})" for held, below, above in shares]
            print(f"| {name} | `{method}` | " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 300, sys.argv[3:])
