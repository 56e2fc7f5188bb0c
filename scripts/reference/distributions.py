"""Writes tests/expected/samples.json, distributions.json and volatility.json from SciPy and arch."""

import json
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from arch.univariate import GARCH, ConstantMean, Normal, SkewStudent, StudentsT, ZeroMean
from numpy.typing import NDArray
from scipy import integrate, optimize, signal, special, stats

Array = NDArray[np.float64]
EXPECTED = Path(__file__).parents[2] / "tests" / "expected"
PROBABILITIES = [0.001, 0.05, 0.4, 0.6, 0.95, 0.99, 0.9999]


def write(name: str, groups: dict[str, list[Any]]) -> None:
    """One case to a line."""
    parts = [f'"{key}": [\n' + ",\n".join(json.dumps(case) for case in cases) + "\n]" for key, cases in groups.items()]
    (EXPECTED / name).write_text("{\n" + ",\n".join(parts) + "\n}\n")


def make_samples() -> dict[str, Array]:
    random = np.random.default_rng(1)
    errors = SkewStudent(seed=random).simulate([6.0, -0.15])(1000)
    clustered, variance = [], 1.0
    for error in errors:
        residual = error * variance**0.5
        clustered.append(0.04 + residual)
        variance = 0.03 + (0.04 + 0.12 * (residual < 0)) * residual**2 + 0.87 * variance
    samples = {
        "clustered": np.array(clustered),
        "skewed": stats.norminvgauss.rvs(1.2, 0.4, size=252, random_state=random),
        "normal": random.normal(0.1, 2.0, 120),
        "short": random.standard_t(5, 11),
        "tied": np.round(random.standard_t(5, 200) + 0.2, 1),
    }
    return {name: np.round(values, 4) for name, values in samples.items()}


def hyperbolic(location: float, scale: float, steepness: float, asymmetry: float) -> Any:
    return stats.genhyperbolic(1, steepness * scale, asymmetry * scale, location, scale)


def nig(location: float, scale: float, steepness: float, asymmetry: float) -> Any:
    return stats.norminvgauss(steepness * scale, asymmetry * scale, location, scale)


class Hansen:
    def __init__(self, location: float, scale: float, freedom: float, skew: float) -> None:
        self.location, self.scale, self.shape = location, scale, np.array([freedom, skew])

    def pdf(self, x: Any) -> Any:
        residuals = np.atleast_1d(x) - self.location
        variances = np.full(len(residuals), self.scale**2)
        return np.exp(SkewStudent().loglikelihood(self.shape, residuals, variances, individual=True)).squeeze()

    def cdf(self, x: float) -> Any:
        return np.array(SkewStudent().cdf(np.array([(x - self.location) / self.scale]), self.shape))[0]

    def ppf(self, probability: float) -> Any:
        return self.location + self.scale * np.array(SkewStudent().ppf(np.array([probability]), self.shape))[0]


def mixture(calm_mean: float, calm: float, wild_mean: float, wild: float, weight: float) -> Any:
    parts = [stats.Normal(mu=calm_mean, sigma=calm), stats.Normal(mu=wild_mean, sigma=wild)]
    blend = stats.Mixture(parts, weights=[1 - weight, weight])
    blend.ppf = blend.icdf
    return blend


FAMILIES: dict[str, Callable[..., Any]] = {
    "normal": stats.norm,
    "student-t": lambda location, scale, freedom: stats.t(freedom, location, scale),
    "skew-t": Hansen,
    "nig": nig,
    "hyperbolic": hyperbolic,
    "stable": lambda location, scale, index, skew: stats.levy_stable(index, skew, location, scale),
    "normal-mixture": mixture,
    "pareto": lambda scale, shape: stats.genpareto(shape, 0, scale),
}
CASES: dict[str, list[list[float]]] = {
    "normal": [[0, 1], [0.3, 2]],
    "student-t": [[0, 1, 3], [0.2, 1.5, 1.6], [-1, 0.5, 400]],
    "skew-t": [[0, 1, 5, 0.3], [0.2, 2, 2.8, -0.6]],
    "nig": [[0.1, 0.8, 1.1, 0.3], [0, 0.1, 0.4, -0.2], [-3, 10, 12, 4]],
    "hyperbolic": [[0.1, 0.8, 1.7, 0.3], [0, 0.01, 1.4, -0.5]],
    "stable": [[0.1, 0.6, 1.7, 0.2], [0, 1, 1.2, -0.7], [0, 2, 1.95, 0.9]],
    "normal-mixture": [[0.1, 0.7, -0.5, 2.5, 0.15]],
    "pareto": [[0.7, 0.25], [2, -0.3], [1, 0]],
}


def integral(function: Callable[[float], Any], low: float, high: float) -> float:
    return float(integrate.quad(function, low, high, epsabs=1e-15, epsrel=1e-12, limit=2000)[0])


def stable_excess(level: float, location: float, scale: float, index: float, skew: float) -> float:
    """The mean excess over `level`, from E|X| = (2/pi) * integral of (1 - Re phi(t)) / t^2."""
    z, twist = (level - location) / scale, skew * np.tan(np.pi * index / 2)

    def integrand(u: float) -> Any:
        t = u**5
        return -special.expm1(-(t**index) * (1 - 1j * twist) - 1j * z * t).real / t**2 * 5 * u**4

    return float(scale * ((integral(integrand, 0, 2) + 1 / 32) / np.pi - z / 2))


def tabulate(family: str, parameters: list[float]) -> dict[str, Any]:
    """Rows of x, density, CDF and the mean above x."""
    law, middle = FAMILIES[family](*parameters), parameters[0]
    top = law.support()[1] if family == "pareto" else np.inf
    # SciPy integrates these two to a loose tolerance, and its quantile can fail.
    is_integrated = family in ("nig", "hyperbolic")

    def cdf(x: float) -> float:
        if is_integrated:
            return integral(law.pdf, -np.inf, x) if x < middle else 1 - integral(law.pdf, x, np.inf)
        return float(law.cdf(x))

    def excess(x: float) -> float:
        if family == "stable":
            return stable_excess(x, *parameters)
        pieces = [(x, max(x, middle)), (max(x, middle), top)]
        return sum(integral(lambda y: (y - x) * law.pdf(y), *piece) for piece in pieces)

    if is_integrated:
        places = [float(law.mean() + z * law.std()) for z in (-4, -1.5, -0.1, 0.2, 1.5, 3, 4.5)]
    else:
        # SciPy's stable CDF loses its digits further out.
        places = [float(law.ppf(p)) for p in ([0.01, *PROBABILITIES[1:-1]] if family == "stable" else PROBABILITIES)]
    rows = [[x, float(law.pdf(x)), cdf(x), x + excess(x) / (1 - cdf(x))] for x in places]
    return {"family": family, "parameters": parameters, "rows": rows}


def fit(family: str, values: Array) -> list[float]:
    mean, deviation = values.mean(), values.std()

    def search(start: list[float], bounds: Any) -> list[float]:
        def cost(point: Array) -> float:
            return float(-np.log(FAMILIES[family](*point).pdf(values)).sum())

        return list(optimize.minimize(cost, start, method="L-BFGS-B", bounds=bounds).x)

    free, positive = (None, None), (0.1, None)
    if family == "normal":
        return list(stats.norm.fit(values))
    if family == "student-t":
        freedom, location, scale = stats.t.fit(values)
        return [location, scale, freedom]
    if family == "pareto":
        shape, _, scale = stats.genpareto.fit(values, floc=0)
        return [scale, shape]
    if family in ("nig", "hyperbolic"):
        found = stats.norminvgauss.fit(values) if family == "nig" else stats.genhyperbolic.fit(values, fp=1)[1:]
        return [found[2], found[3], found[0] / found[3], found[1] / found[3]]
    if family == "skew-t":
        return search([mean, deviation, 6, 0], [free, positive, (2.1, 300), (-0.9, 0.9)])
    if family == "normal-mixture":
        return search([mean, 0.7 * deviation, mean, 2 * deviation, 0.2], [free, positive] * 2 + [(0.01, 0.99)])
    # The exact density is too slow to search with, but it scores the result.
    stats.levy_stable.pdf_default_method, stats.levy_stable.pdf_fft_n_points_two_power = "fft-simpson", 13
    stats.levy_stable.pdf_fft_grid_spacing = 0.02
    point = optimize.fmin(
        lambda at: -stats.levy_stable.logpdf(values, at[2], at[3], at[0], at[1]).sum(),
        [mean, 0.55 * deviation, 1.65, 0.1],
        disp=False,
    )
    stats.levy_stable.pdf_default_method = "piecewise"
    return list(point)


def fitted(family: str, name: str, values: Array) -> dict[str, Any]:
    values = values[values > 0] if family == "pareto" else values
    parameters = fit(family, values)
    likelihood = np.log(FAMILIES[family](*parameters).pdf(values)).sum()
    return {"family": family, "sample": name, "parameters": parameters, "log_likelihood": likelihood}


def garch(returns: Array, is_asymmetric: bool, errors: str, has_mean: bool) -> dict[str, Any]:
    """arch takes the start of the recursion as given, so it is refitted until that start is its own."""
    law = {"normal": Normal(), "student-t": StudentsT(), "skew-t": SkewStudent()}[errors]
    volatility = GARCH(1, int(is_asymmetric), 1)
    model = (ConstantMean if has_mean else ZeroMean)(returns, volatility=volatility, distribution=law)
    mean = 0.0
    for _ in range(3):
        result = model.fit(disp="off", backcast=float(np.mean((returns - mean) ** 2)), tol=1e-12)
        mean = result.params.get("mu", 0.0)
    return {
        "is_asymmetric": is_asymmetric,
        "errors": errors,
        "has_mean": has_mean,
        "parameters": list(result.params),
        "log_likelihood": result.loglikelihood,
        "term_structure": list(result.forecast(horizon=5).variance.iloc[-1]),
        "loss_quantile": -np.array(
            law.ppf(np.array([0.01]), result.params.values[len(result.params) - law.num_params :])
        )[0],
    }


def caviar(losses: Array, level: float, is_asymmetric: bool) -> dict[str, Any]:
    """Engle and Manganelli's own search: the best of many random starts, polished by the simplex."""
    opening = np.sort(losses[:300])[-round(300 * (1 - level))]

    def quantiles(point: Array) -> Array:
        news = point[0] + point[2] * np.maximum(losses, 0) + point[-1] * np.maximum(-losses, 0)
        return np.array(signal.lfilter([1], [1, -point[1]], news, zi=[point[1] * opening])[0])

    def cost(point: Array) -> float:
        gaps = losses[1:] - quantiles(point)[:-1]
        return float(np.sum(gaps * (level - (gaps < 0))))

    size = 3 + is_asymmetric
    bounds = [(None, None), (0, 0.99), (0, None), (0, None)][:size]
    starts = sorted(np.random.default_rng(2).uniform(0, 0.99, (3000, size)), key=cost)[:10]
    for _ in range(3):
        options = {"xatol": 1e-8, "fatol": 1e-10}
        starts = [optimize.minimize(cost, at, method="Nelder-Mead", bounds=bounds, options=options).x for at in starts]
    best = min(starts, key=cost)
    return {"level": level, "is_asymmetric": is_asymmetric, "loss": cost(best), "next": quantiles(best)[-1]}


def main() -> None:
    warnings.simplefilter("ignore")
    samples = make_samples()
    lines = ",\n".join(
        f'"{name}": {json.dumps(list(values), separators=(",", ":"))}' for name, values in samples.items()
    )
    (EXPECTED / "samples.json").write_text("{\n" + lines + "\n}\n")
    write(
        "distributions.json",
        {
            "tables": [tabulate(family, parameters) for family, cases in CASES.items() for parameters in cases],
            "fits": [fitted(family, name, samples[name]) for family in FAMILIES for name in ("clustered", "skewed")],
            "bessel": [[x, special.k0e(x), special.k1e(x)] for x in (1e-5, 0.3, 1.99, 2.0, 7.5, 300.0, 1e5)],
            "normal": [[z, special.ndtr(z)] for z in (-30.0, -8.0, -5.0, -2.3, -1.0, -0.6, -0.1, 0.7, 1.5)],
        },
    )
    returns, both = samples["clustered"], (False, True)
    errors = ("normal", "student-t", "skew-t")
    write(
        "volatility.json",
        {
            "garch": [garch(returns, gjr, law, has_mean) for gjr in both for law in errors for has_mean in both],
            "caviar": [caviar(-returns, level, is_asymmetric) for level in (0.95, 0.99) for is_asymmetric in both],
        },
    )


if __name__ == "__main__":
    main()
