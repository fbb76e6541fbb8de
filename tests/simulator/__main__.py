"""python -m tests.simulator [--seeds N] [--first SEED] [--steps N] [--trace]"""

import argparse
import sys
from collections import Counter

from tests.simulator.running import open_world, play
from tests.simulator.story import STEPS


def main():
    parser = argparse.ArgumentParser(description="Plays seeded stories of a chain in trouble.")
    parser.add_argument("--seeds", type=int, default=1000, help="how many to play")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--steps", type=int, default=STEPS, help="the length of a story")
    parser.add_argument("--trace", action="store_true", help="print each step")
    options = parser.parse_args()
    totals, failures = Counter(), 0
    with open_world() as world:
        for seed in range(options.first, options.first + options.seeds):
            try:
                audit = play(world, seed, options.steps, print if options.trace else None)
                totals.update(audit.debts_by_cause, sales=audit.sales, refunds=audit.refunds)
            except AssertionError as error:
                print(error)
                failures += 1
    print(f"{options.seeds} seeds, {failures} failed: {dict(totals)}")
    sys.exit(bool(failures))


main()
