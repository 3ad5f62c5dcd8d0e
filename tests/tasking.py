"""Scenarios to schedule."""

import cases
import erfa
import numpy as np
import oracle
import shapely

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


def real_mixture(seed):
    """The same, with batteries, acceleration, either frame and a time grid."""
    rng, values = np.random.default_rng([seed, 1]), crowded_mixture(seed)
    for satellite in values["satellites"]:
        if "slew" in satellite:
            satellite["slew"] = satellite["slew"] | {
                "acceleration_deg_s2": float(rng.choice([0.05, 1])),
                "frame": str(rng.choice(["orbit", "inertial"])),
                "starts_at_nadir": bool(rng.random() < 0.5),
            }
        loads = {key: float(rng.choice([0, 100, 600])) for key in ("imaging_w", "slew_w", "downlink_w")}
        satellite["battery"] = {"capacity_wh": rng.uniform(12, 30), "min_wh": 2, "charge_w": 30, "idle_w": 8} | loads
    if seed % 2:
        values["planning"]["time_step_s"] = float(rng.choice([0.01, 1 / 3, 5]))
    return values


def agile_mixture(seed):
    """The same, with areas of every size and shape, stereo, shared images, and constraints on the boresight."""
    rng = np.random.default_rng([seed, 2])
    values = real_mixture(seed) if seed % 3 else crowded_mixture(seed)
    values["targets"], centre = values["targets"][4:20], beneath(values, 300)[::-1]
    limits = [{}, {}, {"min_incidence_deg": 12}, {"side": "left"}, {"max_off_nadir_deg": 18}, {"min_elevation_deg": 62}]
    for number in range(10):
        place, size_deg = shapely.Point(centre + rng.uniform(-4, 4, 2)), float(rng.choice([0.02, 0.06, 0.3, 1.2]))
        bends = np.cumsum(rng.uniform(-1, 1, (4, 2)), axis=0) + shapely.get_coordinates(place)
        region = [place.buffer(size_deg, 1), place.buffer(size_deg, 3), shapely.LineString(bends).buffer(0.02, 1)][
            number % 3
        ]
        area = cases.area(region, f"A{number}") | {
            "priority": int(rng.integers(1, 40)),
            "constraints": rng.choice(limits),
        }
        wishes = {
            "complete_only": True,
            "scan_azimuth_deg": rng.uniform(0, 360),
            "scan_one_way": True,
            "height_m": 2500,
        }
        values["targets"].append(area | {key: wish for key, wish in wishes.items() if rng.random() < 0.25})
    for target in values["targets"][10:19]:
        least_deg = float(rng.choice([3, 10, 20]))
        stereo = {"views": int(rng.integers(2, 4)), "min_convergence_deg": least_deg}
        if rng.random() < 0.5:
            target["stereo"] = stereo | {"max_convergence_deg": least_deg + float(rng.choice([0.5, 12]))}
    for number in rng.permutation(len(values["targets"]))[:8]:  # Other orders for the same place, or for one beside it.
        twin = values["targets"][number] | {"name": f"twin{number}", "constraints": rng.choice(limits)}
        values["targets"].append(
            twin | ({"lat_deg": twin["lat_deg"] + rng.choice([0, 0.04])} if "lat_deg" in twin else {})
        )
    for sensor in (each for satellite in values["satellites"] for each in satellite["sensors"]):
        sensor |= {key: limit for key, limit in {"scan_km_s": 9, "max_strip_s": 12}.items() if rng.random() < 0.5}
    values["planning"] |= {
        "share_images": bool(rng.random() < 0.6),
        "strip_overlap_percent": float(rng.choice([0, 5, 20])),
    }
    return values
