"""Scenarios to schedule, and an exhaustive search that shares no code with the product."""

from itertools import product

import cases
import erfa
import numpy as np
import oracle

T0 = oracle.seconds(cases.START)
AGILE = {"mode": "agile", "max_off_nadir_deg": 30}
ROLLING = {"mode": "roll", "min_deg": -25, "max_deg": 20}


def beneath(values, seconds):
    lon, lat, _ = erfa.gc2gde(*oracle.EARTHS["wgs84"], oracle.Flight(values, T0 + seconds).r[0])
    return np.degrees([lat, lon])


def one_pass(rng, count, pointing=AGILE, spread_deg=(1.5, 3), along_deg=1.0, **equipment):
    """Targets round the ground that is beneath the satellite after 5 minutes."""
    sensor = cases.rectangle(1.0 if pointing else 25.0, along_deg, **pointing) | {"data_gbit_s": 1}
    values = cases.scenario(
        cases.elements(), sensor, hours=1 / 6, attitude={"slew": {"rate_deg_s": 1.5, "settle_s": 4}}
    )
    values["satellites"][0] |= equipment
    values["targets"] = [
        cases.target(*place, name=f"T{k}", priority=int(rng.integers(1, 10)), imaging_s=int(rng.integers(4, 16)))
        for k, place in enumerate(beneath(values, 300) + rng.uniform(-1, 1, (count, 2)) * spread_deg)
    ]
    return values


def station(lat_deg, lon_deg, name="station", min_elevation_deg=5):
    return cases.target(lat_deg, lon_deg, name=name, min_elevation_deg=min_elevation_deg)


def best_value(values, step_s, slack_s):
    """Over every order and every start on a grid, for one satellite. `slack_s` loosens each rule by that much."""
    satellite, t = values["satellites"][0], np.arange(0, 600, step_s)
    (sensor,), slew, flight = satellite["sensors"], satellite["slew"], oracle.Flight(values, T0 + t)
    mode, storage = sensor["pointing"].get("mode"), satellite.get("storage_gbit", 1e9)
    contact = np.zeros(len(t))
    for each in values.get("ground_stations", []):
        contact = 90 - flight.view(each)["incidence_deg"] >= each["min_elevation_deg"]
        contact = contact[:-1] | contact[1:] if slack_s else contact[:-1] & contact[1:]
    sendable = np.append(0, np.cumsum(contact)) * step_s * satellite.get("downlink_gbit_s", 0)
    storage += 2 * slack_s * satellite.get("downlink_gbit_s", 0)
    options = []
    for target in values["targets"]:
        inside, view = flight.margins_deg(sensor, target)[0] > 0, flight.view(target)
        inside = inside | np.roll(inside, 1) | np.roll(inside, -1) if slack_s else inside
        steps, roll = round(target["imaging_s"] / step_s), np.radians(view["roll_deg"].clip(-25, 20))
        aim = np.array(view["xyz"]) / view["range_km"] if mode == "agile" else [0 * t, np.sin(roll), np.cos(roll)]
        starts = np.flatnonzero(inside[:-steps] & inside[steps:])
        options.append((starts, starts + steps, np.transpose(aim), target["imaging_s"]))
    links = {}
    for (a, (_, stops, aim_a, _)), (b, (starts, _, aim_b, _)) in product(enumerate(options), repeat=2):
        turn_deg = np.degrees(np.arccos((aim_a[stops] @ aim_b[starts].T).clip(-1, 1)))
        needed_s = slew["settle_s"] + turn_deg / slew["rate_deg_s"] if mode else 0
        in_time = t[starts] - t[stops, None] >= needed_s - 2 * slack_s
        links[a, b] = np.where(in_time, sendable[starts] - sendable[stops, None], -np.inf)
    # For each set of targets and its last one: the emptiest that the recorder can be, by that one's start.
    states, best = {(frozenset([a]), a): np.full(len(own[0]), own[3], float) for a, own in enumerate(options)}, 0
    while states:
        following = {}
        for (taken, a), levels in states.items():
            if (levels <= storage).any():
                best = max(best, sum(values["targets"][k]["priority"] for k in taken))
                for b in set(range(len(options))) - taken:
                    after = (np.where(levels <= storage, levels, np.inf)[:, None] - links[a, b]).min(axis=0)
                    key = taken | {b}, b
                    following[key] = np.minimum(following.get(key, np.inf), after.clip(0) + options[b][3])
        states = following
    return best


def crowded_mixture(seed):
    """Every kind of sensor, limit and wish at once."""
    rng = np.random.default_rng(seed)
    values = one_pass(rng, 40, spread_deg=(8, 6)) | {"stop": cases.later(3.5)}
    sensors = [
        cases.cone(1, **AGILE),
        cases.rectangle(2, float(rng.choice([0.01, 3])), **ROLLING),
        cases.rectangle(20, float(rng.choice([0.01, 5])), pitch_deg=float(rng.choice([0, 10]))),
    ]
    limits = {
        "slew": {"rate_deg_s": float(rng.choice([0.3, 1, 4])), "settle_s": float(rng.choice([0, 2.5]))},
        "storage_gbit": rng.uniform(15, 80),
        "downlink_gbit_s": rng.uniform(0.05, 1),
        "max_imaging_s_per_orbit": rng.uniform(20, 90),
    }
    values["satellites"] = [
        {
            "name": f"S{k}",
            "orbit": cases.elements(float(rng.choice([7071, 7071, 7500, 20000])), mean_anomaly_deg=rng.uniform(-9, 9)),
            "sensors": [
                sensors[kind] | {"name": str(kind), "data_gbit_s": rng.uniform(0.3, 2)}
                for kind in rng.permutation(3)[: rng.integers(1, 3)]
            ],
        }
        | {key: value for key, value in limits.items() if rng.random() < 0.7}
        for k in range(3)
    ]
    for target in values["targets"][:8]:
        target |= {"repeats": int(rng.integers(2, 5)), "min_gap_s": float(rng.choice([0, 20, 3000]))}
    values["targets"][8] |= {"imaging_s": 0}
    values["ground_stations"] = [station(*beneath(values, rng.uniform(0, 900)), f"G{k}") for k in range(2)]
    return values | {"planning": {"prefer": str(rng.choice(["off_nadir", "earliest"]))}}
