"""Stretches of consecutive runs, as ranges that count from 0."""

from collections.abc import Iterable


def merged(spans: Iterable[range]) -> list[range]:
    """The same runs as disjoint stretches, in order."""
    found: list[range] = []
    for span in sorted(filter(None, spans), key=lambda each: each.start):
        if found and span.start <= found[-1].stop:
            found[-1] = range(found[-1].start, max(found[-1].stop, span.stop))
        else:
            found.append(span)
    return found


def overlap(one: range, other: range) -> range:
    return range(max(one.start, other.start), min(one.stop, other.stop))


def uncovered(span: range, others: Iterable[range]) -> list[range]:
    """The parts of `span` that lie in none of the `others`."""
    inside = merged(overlap(span, each) for each in others)
    starts = [span.start, *(each.stop for each in inside)]
    stops = [*(each.start for each in inside), span.stop]
    return list(filter(None, map(range, starts, stops)))


def counted_from(start: int, span: range) -> range:
    return range(span.start - start, span.stop - start)
