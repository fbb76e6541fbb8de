"""Runs one benchmark with its own arguments, or all of them, each in a process of its own."""

import subprocess
import sys
from pathlib import Path


def main() -> None:
    scripts = sorted(Path(__file__).parent.glob("[!_]*.py"))
    names = [path.stem for path in scripts if "\ndef main(" in path.read_text(encoding="utf-8")]
    chosen, arguments = sys.argv[1:2] or names, sys.argv[2:]
    if not set(chosen) <= set(names):
        sys.exit(f"There is no benchmark {chosen[0]!r}. Use one of: {', '.join(names)}")
    failed = False
    for name in chosen:
        print(f"\n== {name}", flush=True)
        failed |= subprocess.call([sys.executable, "-m", f"benchmarks.{name}", *arguments]) != 0
    sys.exit(failed)


main()
