"""`python -m benchmarks [NAME...]`. With no name, `speed` and `reading`; `all` runs every one."""

import importlib
import sys

NAMES = ("speed", "reading", "quality", "optimum", "scale", "feel", "classroom")

if __name__ == "__main__":
    wanted = NAMES if sys.argv[1:] == ["all"] else sys.argv[1:] or NAMES[:2]
    if not set(wanted) <= set(NAMES):
        sys.exit(f"Choose among: all, {', '.join(NAMES)}.")
    for name in wanted:
        print(f"## {name}\n", flush=True)
        importlib.import_module(f"benchmarks.{name}").main()
