"""Records what a released command accepts and answers in tests/expected/released.json, for tests/engine/released.rs.

Build the released commit apart from this checkout, and name its command:

    git worktree add ../released COMMIT && cargo build --manifest-path ../released/Cargo.toml
    python scripts/reference/released.py ../released/target/debug/tailgauge
"""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parent.parent.parent
COMMAND = Path(sys.argv[1]).resolve()
INPUTS = "tests/fixtures/released"
STOCKS = "samples/us-stocks.csv"
RECENT = f"{STOCKS} --set from=2021-06-01"
PAIR = f"{RECENT} --hold AAPL=200 --hold JPM=-80"
QUICK = "--set bootstrap=0"
DESK = f"var {RECENT} --positions {INPUTS}/book.csv --method normal {QUICK} --portfolio"

# Another platform's libm changes last digits, which numerical slopes magnify, and an optimiser more so.
EXACT, FITTED = 1e-6, 1e-4
COMMANDS = {
    "inspect samples/tech-stocks.csv": EXACT,
    "inspect samples/treasury-curve.csv --column 5Y,10Y --decimal point --set name.10Y=Ten": EXACT,
    f"var {STOCKS}": FITTED,
    f"var samples/tech-stocks.csv --window 300 --horizon 10 --value 5000 {QUICK}": FITTED,
    f"var {PAIR} --method historical,age-weighted,volatility-weighted,correlation-weighted {QUICK}": EXACT,
    f"var {PAIR} --method normal,lognormal,cornish-fisher,ewma,delta-gamma {QUICK}": EXACT,
    f"var {PAIR} --method student-t,skew-t,nig,hyperbolic,stable,normal-mixture {QUICK}": FITTED,
    f"var {PAIR} --method filtered,garch,evt,garch-evt,caviar {QUICK}": FITTED,
    f"var {PAIR} --method historical,monte-carlo --set paths=2000 --set seed=7 --set bootstrap=50": EXACT,
    f"var {PAIR} --method historical --confidence 95% --confidence 0.975 --set quantile=excel {QUICK}": EXACT,
    f"var {PAIR} --method historical --horizon 5 --set horizon-rule=overlapping --set basis=log {QUICK}": EXACT,
    f"var {PAIR} --method evt,normal --window 30 --set resample=weekly {QUICK}": EXACT,
    f"var {RECENT} --positions {INPUTS}/options.csv --method historical --portfolio {QUICK}": EXACT,
    f"var {RECENT} --positions {INPUTS}/forwards.csv --method historical,delta-gamma {QUICK}": EXACT,
    f"var {RECENT} --positions {INPUTS}/unmatched.csv --method normal --set unmatched=skip {QUICK}": EXACT,
    f"var {RECENT} samples/euro-rates.csv --positions {INPUTS}/abroad.csv --method normal {QUICK} --portfolio "
    "--set home-currency=EUR": EXACT,
    f"var samples/treasury-curve.csv --set from=2012-06-01 --positions {INPUTS}/rates.csv --method normal {QUICK} "
    "--portfolio": EXACT,
    f"var --assumptions {INPUTS}/typed.csv --hold A=100 --hold B=-300 --method normal --horizon 10": EXACT,
    f"{DESK} --scenarios {INPUTS}/scenarios.csv --set limit=2% --set rules=sec,basel --set benchmark=JNJ "
    "--set trade=JPM --set trade-size=-50 --set shock.AAPL=-20% --set replay-from=2022-03-01 "
    "--set replay-to=2022-06-30 --horizon 5": EXACT,
    f"var {RECENT} --hold XOM=10 --method normal {QUICK} --portfolio --set trade-size=500 --set trade-unit=value "
    "--set scenario.Typo=nonsense": EXACT,
    f"backtest {PAIR} --window 100 --method ewma,historical --confidence 95%": FITTED,
    f"backtest {PAIR} --window 250 --days 60 --method ewma --set tests=coverage --set sweep=lambda "
    "--set each-series=yes": EXACT,
    "backtest --forecasts tests/fixtures/cases/figures-06-actual-loss.csv --set tests=coverage": EXACT,
    f"describe {STOCKS} --hold AAPL=1 --window 500": FITTED,
    "run tests/fixtures/saved/version-1-long.json": FITTED,
    "run tests/fixtures/saved/version-2.json": FITTED,
}
# These fields hold sentences, which may be reworded.
SENTENCES = {"notes", "error", "reason", "summary", "doubt", "quote"}
LIST_START = 2
# The other settings of free text take the name of a series.
TEXTS = {"home-currency": "USD", "currency-label": "$", "group-by": "none", "rules": "ucits"}


def run(arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([COMMAND, *arguments.split()], cwd=ROOT, capture_output=True, text=True, check=False)


def trimmed(value: Any, key: str = "") -> Any:
    """Keeps every field, with ten digits of a number, the start of a list, and "*" for a sentence."""
    if isinstance(value, dict):
        return {name: trimmed(item, name) for name, item in value.items()}
    if isinstance(value, list):
        kept = {"results": len(value), "notes": 0}.get(key, LIST_START)
        return [trimmed(item, key) for item in value[:kept]]
    if isinstance(value, float):
        return float(f"{value:.10g}")
    return "*" if isinstance(value, str) and key in SENTENCES else value


def answer(arguments: str) -> Any:
    done = run(f"{arguments} --json")
    return trimmed(json.loads(done.stdout)) if done.returncode == 0 else sys.exit(f"{arguments}: {done.stderr}")


def flags(command: str) -> list[str]:
    """Returns the command's flags, each with a value if it takes one."""
    found = re.findall(r"(?m)^ +(--[a-z-]+)( <)?", run(f"{command} --help").stdout)
    return [f"{command} {flag}{'=1' if takes_value else ''}" for flag, takes_value in found]


def settings() -> list[str]:
    """Returns each setting in the help with each of its choices, or else with one value that it takes."""
    pairs = []
    for key, allowed in re.findall(r"(?m)^  ([a-z-]+) +((?:one of|a |text|mle).*?)(?: \[.*)?$", run("--help").stdout):
        if allowed.startswith("one of "):
            pairs += [f"{key}={choice}" for choice in allowed.removeprefix("one of ").split(", ")]
        else:
            values = [TEXTS.get(key, "AAPL")] if allowed == "text" else ["2022-01-03", "100", "5", "0.95", "0.1"]
            tries = (f"{key}={value}" for value in values)
            pairs.append(next(pair for pair in tries if run(f"inspect {STOCKS} --set {pair}").returncode == 0))
    return pairs


def main() -> None:
    cases = [{"arguments": line, "tolerance": limit, "answer": answer(line)} for line, limit in COMMANDS.items()]
    accepted = [flag for command in ["inspect", "describe", "var", "backtest", "run"] for flag in flags(command)]
    rows = ",\n".join(json.dumps(case, separators=(",", ":")) for case in cases)
    text = f'{{"flags": {json.dumps(accepted)},\n"settings": {json.dumps(settings())},\n"answers": [\n{rows}\n]}}\n'
    (ROOT / "tests/expected/released.json").write_text(text)


if __name__ == "__main__":
    main()
