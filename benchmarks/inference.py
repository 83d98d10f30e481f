"""validation/inference.toml, one way at a time and timed: `python benchmarks/inference.py`."""

import time
import tomllib
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import bayes_laplace as bl
from bayes_laplace.provenance import versions

STUDY = Path(__file__).parent.parent / "validation" / "inference.toml"


def measure(inference: str) -> tuple[float, str]:
    """The largest error in per cent, to rank by, and a line of the table."""
    keys = tomllib.loads(STUDY.read_text("utf-8"))
    model = str(STUDY.parent / keys["define"]["laplace"]["method"])
    keys["define"]["laplace"] |= {"method": model, "grid": {"inference": [inference]}}
    # Compiling is paid once in a process, so it is done before the clock starts.
    x = np.random.default_rng(0).laplace(size=keys["sizes"])
    bl.compare(x, [bl.pymc_model(model, inference=inference)], draws=100, rng=0)
    start = time.process_time()
    rows = {row.quantity: row for row in bl.validate(bl.Study(**keys), workers=1).rows}
    seconds = (time.process_time() - start) / keys["fits"]
    deltas = [f"{rows[name].delta:+.1f} ± {rows[name].delta_error:.1f}" for name in "uU"]
    ends = abs(rows["end_shift"].value)
    cells = [f"`{inference}`", *deltas, f"{ends:.0f}", str(rows["u"].flagged), f"{seconds:.1f}"]
    return max(abs(rows["u"].delta), abs(rows["U"].delta), ends), f"| {' | '.join(cells)} |"


def main() -> None:
    ways = tomllib.loads(STUDY.read_text("utf-8"))["define"]["laplace"]["grid"]["inference"]
    lines = sorted(map(measure, ways + ["pathfinder"] * bool(find_spec("pymc_extras"))))
    print("| `inference` | δ(u), % | δ(U), % | Shift of an end, % of u | Flagged | CPU s a fit |")
    print("|---|---|---|---|---|---|", *(line for _, line in lines), versions(), sep="\n")


if __name__ == "__main__":
    main()
