"""The map of the total fertility rate."""

from collections.abc import Callable, Iterator

import numpy as np

from fertreport.document.figure import Areas, Axis, Figure, Panel
from fertreport.document.model import Block, Paragraph
from fertreport.document.wording import Wording, in_sentence
from fertreport.report.cells import reportable
from fertreport.report.regions import Outline, Regions
from fertreport.report.view import View
from fertreport.results.groups import Group
from fertreport.results.measures.rates import TFR
from fertreport.results.storable import Numbers

MOST_CLASSES = 6
MOST_NAMED = 16
# Points closer than this share of the map's width cannot be told apart in print.
FINEST_DETAIL = 1 / 1500


def mismatches(regions: Regions, say: Wording) -> tuple[str, ...]:
    return say.each("map.mismatches", undrawn=regions.undrawn, spare=list(regions.spare))


def tfr_map(view: View) -> Iterator[Block]:
    if (regions := view.regions) is None:
        return
    unmatched = mismatches(regions, view.wording)
    rows = {name: view.results.get(Group(regions.by, name), TFR) for name in regions.matched}
    # Classed as printed, so that a rate shown as 3.00 is not in the class below 3.
    rates = {name: round(row.estimate, 2) for name, row in rows.items() if row and reportable(row)}
    if not rates:
        yield Paragraph(" ".join((view.wording("map.empty"), *unmatched)))
        return

    project = _projection([*regions.matched.values(), *regions.spare.values()])
    outlines = {name: project(outline) for name, outline in regions.matched.items()}
    step, classes = _classes(rates)
    marks = []
    for rank in range(min(classes.values()), max(classes.values()) + 1):
        names = [name for name in rates if classes[name] == rank]
        marks.append(
            Areas(
                tuple(outlines[name] for name in names),
                shade=(rank - min(classes.values())) / max(max(classes.values()) - min(classes.values()), 1),
                label=view.wording("map.class", low=rank * step, high=(rank + 1) * step - 0.01),
                names=tuple(
                    (*_centre(outlines[name]), name) for name in names if len(outlines) <= MOST_NAMED
                ),
            )
        )
    blank = [outlines[name] for name in outlines if name not in rates] + list(
        map(project, regions.spare.values())
    )
    marks += [Areas(tuple(blank), None, view.wording("map.blank"))] if blank else []
    width, height = np.ptp(
        np.vstack([ring for each in (*outlines.values(), *blank) for ring in each]), axis=0
    )
    label = next(in_sentence(view.label(each)) for each in view.groupings if each.by == regions.by)
    known = {"label": label, "period": view.values["period"]}
    yield Figure(
        view.wording("map.title", **known),
        view.wording("map.alt", **known),
        (Panel(tuple(marks)),),
        Axis(),
        Axis(),
        height=float(np.clip(6.5 * height / (width or 1), 2, 5.5)),
        notes=(view.wording("map.note"), *unmatched),
        source=view.source,
    )


def _classes(rates: dict[str, float]) -> tuple[float, dict[str, int]]:
    """The smallest round class width that needs few enough classes, and each rate's multiple of it."""
    for hundredths in (10, 20, 50, 100, 200, 1000):
        classes = {name: round(100 * rate) // hundredths for name, rate in rates.items()}
        if max(classes.values()) - min(classes.values()) < MOST_CLASSES:
            break
    return hundredths / 100, classes


def _projection(outlines: list[Outline]) -> Callable[[Outline], Outline]:
    """Equirectangular about the map's middle. Coordinates that are not degrees are taken as projected."""
    points = np.vstack([ring for outline in outlines for ring in outline])
    degrees = (np.abs(points) <= (360, 90)).all()
    across_date_line = degrees and np.ptp(points[:, 0] % 360) < np.ptp(points[:, 0]) - 1
    scale = np.cos(np.radians((points[:, 1].min() + points[:, 1].max()) / 2)) if degrees else 1

    def flatten(ring: Numbers) -> Numbers:
        return np.column_stack([(ring[:, 0] % 360 if across_date_line else ring[:, 0]) * scale, ring[:, 1]])

    cell = np.ptp(flatten(points), axis=0).max() * FINEST_DETAIL or 1

    def thin(ring: Numbers) -> Numbers:
        moves = np.diff(ring // cell, axis=0, prepend=np.nan).any(axis=1)
        return ring[moves] if moves.sum() > 3 else ring

    return lambda outline: [thin(flatten(ring)) for ring in outline]


def _centre(outline: Outline) -> tuple[float, float]:
    """The centroid of the largest ring."""

    def cross(ring: Numbers) -> Numbers:
        return ring[:, 0] * np.roll(ring[:, 1], -1) - ring[:, 1] * np.roll(ring[:, 0], -1)

    ring = max(outline, key=lambda ring: cross(ring).sum())
    area = cross(ring).sum()
    x, y = cross(ring) @ (ring + np.roll(ring, -1, axis=0)) / (3 * area) if area else ring[0]
    return float(x), float(y)
