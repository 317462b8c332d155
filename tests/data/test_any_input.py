"""Whatever the bytes, the result is finite data or a ValueError in our own words."""

import io
import json
import random
import traceback
import warnings

import numpy as np
import pytest

import krigeage_lib as kl

POINT = {"id": 1, "properties": {"v": 2}, "geometry": {"type": "Point", "coordinates": [3, 46, 9]}}
SEEDS = {
    "long": (
        "id;lon;lat;date;heure;what;sign;v;LQ;unit\nA;3,5;46°30'N;05/03/2024;12h;Pb;<;0,5;1;ppm\n"
        'B;4;47;16/03/2024;12:00;Pb;;<LQ;2;ppm\nB;4;47;16/03/2024;12:00;"Zn";;-999;2;ppm\n',
        [
            {},
            {"where": {"what": "Pb"}, "below_limit": "half"},
            {"date": "2024-03-16 12:00", "below_limit": "limit", "duplicates": "mean"},
        ],
    ),
    "gslib": ("Title\n3\nX m  east\nY m  north\nv in ppm\n1 2 3\n4 5 1E31\n", [{}, {"crs": 2154}]),
    "bare": ("1.5 2 3\n4 5 6\n7 8 9\n", [{}, {"crs": "plain"}, {"missing": 9}]),
    "aligned": (
        "ID NAME      X    Y    v\n-- -------- ---- ---- ---\n"
        "01 Le Puy    1.5   20   3\n02           2.5   30\n03 Vichy     3.5   40   5\n",
        [{}],
    ),
    "two rows": ("Site,Position,,v\n,X (ft),Y (ft),%\nA,1,2,55%\nB,3,4,7\n", [{}, {"crs": 2263}]),
    "synop": (
        "lat;lon;geo_id_wmo;validity_time;v;rr1;n\n50;2;07901;2025-01-05T12:00:00Z;1;-0.1;101\n",
        [{"date": "2025-01"}, {"covariates": ["rr1", "n"]}],
    ),
    "geojson": (json.dumps({"features": [POINT, POINT]}), [{}, {"crs": "plain"}]),
}
PIECES = [
    *',;\t\n "#<>-.0e=[]{}()%°\0é²',
    *("\n\n", "   ", "1e308", "-1e308", "9" * 30, "null", "true", "ND", "x", "v", "lat", "date"),
]


def mutated(text, rng):
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(text) + 1)
        end = start + rng.choice([0, 0, 1, 1, 3, 20])
        piece = rng.choice([*PIECES, "", "", text[rng.randrange(len(text) + 1) :][:30]])
        text = text[:start] + piece + text[end:]
    return text


def is_read(content, options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", kl.KrigingWarning)
        try:
            points = kl.read_points(io.BytesIO(content), **{"value": "v"} | options)
        except ValueError as error:
            last = traceback.extract_tb(error.__traceback__)[-1]
            assert "krigeage_lib" in last.filename and last.line.startswith("raise"), content
            return False
    assert np.isfinite(points.coords).all() and np.isfinite(points.values).all(), content
    assert len(points.table) == len(points.coords) == len(points) > 0, content
    return True


def test_a_gslib_name_that_starts_with_punctuation():
    assert is_read(b"Title\n4\nx\ny\n;  note\nv\n1 2 3 4\n4 5 6 7\n", {})


@pytest.mark.parametrize("name", SEEDS)
def test_mutated_text(name):
    rng, (text, options) = random.Random(0), SEEDS[name]
    outcomes = {is_read(mutated(text, rng).encode(), rng.choice(options)) for _ in range(40)}
    assert outcomes == {True, False}
