"""The soundness campaign: python -m soak [--models N] [--first SEED] [--jobs N] [--only GROUP]."""

import argparse
import os
import sys
import time
from contextlib import suppress

from soak.campaign import GROUPS, faults, summary
from soak.workers import attempts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", type=int, default=16_500, help="how many seeds; each has a small model")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--only", choices=GROUPS, help="draw one group of models")
    arguments = parser.parse_args()
    seeds, trials = range(arguments.first, arguments.first + arguments.models), []
    groups = [arguments.only] if arguments.only else list(GROUPS)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    start, done = time.monotonic(), 0
    with suppress(KeyboardInterrupt):  # The seeds that are done still get their summary.
        for done, found in enumerate(attempts(seeds, groups, arguments.jobs), 1):
            trials += found
            for fault in faults(found):
                print(fault, file=sys.stderr, flush=True)
            if done % 500 == 0:
                minutes = (time.monotonic() - start) / 60
                print(f"{done:,} of {len(seeds):,} in {minutes:.1f} min", file=sys.stderr, flush=True)
    lines, passed = summary(done, trials)
    print("\n".join(lines))
    return int(not passed or done < len(seeds))


if __name__ == "__main__":
    sys.exit(main())
