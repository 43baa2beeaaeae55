"""A dose sweep of the worm against as many separate calls of verify, and what an explanation adds to one."""

import syncert
from benchmarks.harness import Row, best_time, in_turns, seconds

DRIVE = {"input.E": 0.1, "input.I": 1}


def run(quick: bool = False) -> list[Row]:
    points = 10 if quick else 100
    return [
        _sweep("the driven worm", DRIVE, points),
        _sweep("the worm with no input", {}, points),
        _explain(),
    ]


def _sweep(case: str, settings: dict[str, float], points: int) -> Row:
    """Both sides start from a loaded model, and only the sweep also refines and certifies the ends."""
    model = syncert.load_model("example:celegans", settings)
    syncert.verify(model.with_values({"dose": 50}))  # so that neither side pays for the imports
    sweeps, results = [], []

    def together() -> None:
        sweeps.append(syncert.sweep(model, {"dose": (1, 50, points, "log")}))

    def one_by_one() -> None:
        results[:] = [syncert.verify(model.with_values({"dose": d})) for d in sweeps[0].axes[0].values]

    swept, apart = in_turns([together, one_by_one], 5)
    assert sweeps[0].silent_counts == [len({cell for c in result for cell in c.silent}) for result in results]
    return Row(
        f"a sweep of {points} doses of {case}, against {points} calls of verify",
        f"{seconds(swept)} against {seconds(apart)}",
        f"{apart / swept:.2f}× as fast",
        "> 1×",
        swept < apart,
    )


def _explain() -> Row:
    model = syncert.load_model("example:celegans", {"scale": 4})
    plain, explained = (best_time(lambda x=x: syncert.verify(model, explain=x)) for x in (False, True))
    return Row(
        "verify of the worm at scale 4, with its explanation against without",
        f"{seconds(explained)} against {seconds(plain)}",
        f"{explained / plain:.1f}× the time",
    )
