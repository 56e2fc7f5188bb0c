"""The adaptive method's out-of-sample scores over those of filtered, on other levels, sides, horizons and periods.

    against_filtered.py TAILGAUGE TRIAL

TRIAL is a folder whose cases.json lists each case's `arguments` (its price files and positions) and `days` to
test. Prints the table in docs/adaptive.md.
"""

import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
import pandas as pd

Row = dict[str, Any]
LEVELS = (0.95, 0.975, 0.99)


@dataclass
class Study:
    name: str
    options: str
    # The pandas frequency that the daily files are thinned to, if any.
    period: str = ""
    horizon: int = 1


STUDIES = [
    Study("One day", "--window 1000"),
    Study("Short side", "--window 1000 --set side=short"),
    Study("10 days", "--window 1000 --horizon 10", horizon=10),
    Study("Weekly", "--window 156", "W"),
    Study("Monthly", "--window 60", "ME"),
]


def thin(source: Path, target: Path, period: str) -> None:
    prices = pd.read_csv(source, index_col=0, parse_dates=True)
    rules = {"High": "max", "Low": "min", "Close": "last"}
    prices.resample(period).agg({name: rule for name, rule in rules.items() if name in prices}).dropna().to_csv(target)


def backtest(tool: str, trial: Path, scratch: Path, case: Row, study: Study) -> list[Row]:
    """Empty where the history is too short for the window."""
    arguments = [str(trial / argument) if argument.endswith(".csv") else argument for argument in case["arguments"]]
    if study.period:
        for index, argument in enumerate(case["arguments"]):
            if argument.startswith("prices/"):
                arguments[index] = str(scratch / Path(argument).name)
                thin(trial / argument, Path(arguments[index]), study.period)
    else:
        arguments += ["--days", str(case["days"] // study.horizon)]
    levels = [word for level in LEVELS for word in ("--confidence", str(level))]
    options = [*study.options.split(), *levels, "--method", "adaptive,filtered", "--set", "tests=coverage", "--json"]
    output = subprocess.run([tool, "backtest", *arguments, *options], capture_output=True, check=False).stdout
    return list(json.loads(output)["results"]) if output else []


def main(tool: str, trial: Path) -> None:
    cases = json.loads((trial / "cases.json").read_text())
    print("| Study | Cases | Level | Pinball | Better in | Fissler–Ziegel | Failure rate | Of filtered |")
    for study in STUDIES:
        with tempfile.TemporaryDirectory() as scratch:
            results = [rows for case in cases if (rows := backtest(tool, trial, Path(scratch), case, study))]
        for index, level in enumerate(LEVELS):
            pairs = [(rows[index], rows[index + len(LEVELS)]) for rows in results]
            ratios = [own["pinball"] / other["pinball"] for own, other in pairs]
            scores = [[row["scores"]["fissler_ziegel"] for row in pair] for pair in pairs]
            gap = mean(own - other for own, other in scores if None not in (own, other))
            rates = np.mean([[row["failure_rate"] for row in pair] for pair in pairs], axis=0)
            cells = f"{mean(ratios):.3f} | {sum(ratio < 1 for ratio in ratios)} | {gap:+.3f}"
            print(
                f"| {study.name} | {len(pairs)} | {level:.1%} | {cells} | {rates[0]:.2%} | {rates[1]:.2%} |", flush=True
            )


if __name__ == "__main__":
    main(str(Path(sys.argv[1]).resolve()), Path(sys.argv[2]).resolve())
