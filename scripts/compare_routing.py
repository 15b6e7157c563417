"""Solves routing instances with PyVRP for a fixed CPU time, for the table in docs/routing.md.

Each instance is a JSON object with the coordinates `x` and `y`, where the first place is the depot. A vehicle routing
problem adds `vehicles`, `capacity` and `demand`, and one with time windows `opens`, `closes` and `service`, in tenths.
Distances are rounded, or with time windows cut off at tenths, as in the published best values.

    pip install pyvrp
    python scripts/compare_routing.py --seconds 10 DATA/*.json
"""

import argparse
import json
import math
import time
from pathlib import Path
from typing import Any

import pyvrp


def model_of(data: dict[str, Any]) -> Any:
    points = list(zip(data["x"], data["y"], strict=True))
    has_windows, has_loads = "opens" in data, "demand" in data

    def window(place: int) -> dict[str, int]:
        return {"tw_early": data["opens"][place], "tw_late": data["closes"][place]} if has_windows else {}

    model = pyvrp.Model()
    locations = [model.add_location(x, y) for x, y in points]
    model.add_depot(locations[0], **window(0))
    model.add_vehicle_type(data.get("vehicles", 1), capacity=[data["capacity"]] if has_loads else [], **window(0))
    for place in range(1, len(points)):
        delivery = [data["demand"][place]] if has_loads else []
        service = data["service"][place] if has_windows else 0
        model.add_client(locations[place], delivery=delivery, service_duration=service, **window(place))
    for tail, start in zip(locations, points, strict=True):
        for head, end in zip(locations, points, strict=True):
            length = math.dist(start, end)
            distance = int(10 * length) if has_windows else int(length + 0.5)
            model.add_edge(tail, head, distance, duration=distance if has_windows else 0)
    return model


def best_cost(model: Any, seconds: float, seed: int) -> int | None:
    """The clock starts when the model is built, and counts CPU time, so that a busy machine does not matter."""
    deadline = time.process_time() + seconds
    result = model.solve(lambda _cost: time.process_time() >= deadline, seed=seed, collect_stats=False, display=False)
    return int(result.cost()) if result.is_feasible() else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("instances", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=10.0)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    for path in args.instances:
        cost = best_cost(model_of(json.loads(path.read_text())), args.seconds, args.seed)
        print(f"{path.stem}\t{'none' if cost is None else cost}", flush=True)


if __name__ == "__main__":
    main()
