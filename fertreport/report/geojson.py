"""Regions' outlines from a GeoJSON file, matched by name to the groups of a survey."""

import json
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fertreport.errors import InputError, suggest
from fertreport.report.regions import Outline, Regions
from fertreport.results.groups import Breakdown


def read_regions(path: Path, name_property: str | None, groupings: Sequence[Breakdown]) -> Regions:
    """Uses the property and the grouping that have most names in common, unless the property is given."""
    features = _features(path)
    properties = list(dict.fromkeys(key for values, _ in features for key in values))
    if name_property is not None and name_property not in properties:
        cause = f'no feature has the property "{name_property}".'
        raise InputError(path.name, cause, suggest(name_property, properties))

    def shared(choice: tuple[str, Breakdown]) -> int:
        return len(
            {_plain(values.get(choice[0])) for values, _ in features} & set(map(_plain, choice[1].names))
        )

    choices = [
        (key, each) for key in ([name_property] if name_property else properties) for each in groupings
    ]
    key, grouping = max(choices, key=shared, default=("", groupings[0]))
    alike = defaultdict(list)
    for name in grouping.names:
        alike[_plain(name)].append(name)
    matched: dict[str, Outline] = defaultdict(list)
    spare: dict[str, Outline] = defaultdict(list)
    for values, rings in features:
        name = "(unnamed)" if values.get(key) is None else str(values[key])
        # Two groups may differ only in case or accents; then only the exact name will do.
        group = next(
            (each for each in alike[_plain(name)] if each == name or len(alike[_plain(name)]) == 1), None
        )
        (matched[group] if group else spare[name]).extend(rings)
    undrawn = tuple(name for name in grouping.names if name not in matched)
    return Regions(grouping.by, dict(matched), dict(spare), undrawn)


def _features(path: Path) -> list[tuple[dict[str, Any], Outline]]:
    try:
        content = json.loads(path.read_bytes())
        features = [
            (dict(feature.get("properties") or {}), rings)
            for feature in content.get("features", [content])
            if (rings := list(_rings(feature.get("geometry") or {})))
        ]
    except OSError as error:
        raise InputError(str(path), f"{error.strerror}.", "Check report.map.") from error
    except (ValueError, TypeError, KeyError, IndexError, AttributeError, RecursionError) as error:
        raise InputError(
            path.name, f"this is not GeoJSON ({error}).", "Export the map as GeoJSON."
        ) from error
    if not features:
        raise InputError(
            path.name, "there are no polygons.", "Export the regions as a GeoJSON FeatureCollection."
        )
    return features


def _rings(geometry: dict[str, Any]) -> Iterator[np.ndarray]:
    """Outer rings anticlockwise and holes clockwise, whichever way the file has them."""
    for part in geometry.get("geometries", []):
        yield from _rings(part)
    if geometry.get("type") not in ("Polygon", "MultiPolygon"):
        return
    for polygon in (
        geometry["coordinates"] if geometry["type"] == "MultiPolygon" else [geometry["coordinates"]]
    ):
        for position, points in enumerate(polygon):
            ring = np.array([point[:2] for point in points], float)
            if len(ring) < 3 or not np.isfinite(ring).all():
                raise ValueError("a ring needs three points or more")
            x, y = ring.T
            anticlockwise = x @ np.roll(y, -1) > y @ np.roll(x, -1)
            yield ring if anticlockwise == (position == 0) else ring[::-1]


def _plain(name: object) -> str:
    """A name without case, Latin accents, spaces or punctuation."""
    letters = unicodedata.normalize("NFKD", "" if name is None else str(name).replace("&", "and")).casefold()
    return "".join(
        c for c in letters if unicodedata.category(c)[0] in "LMN" and not "\u0300" <= c <= "\u036f"
    )
