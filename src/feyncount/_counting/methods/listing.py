"""Count with options on whole diagrams: list what the rest of the selection leaves, and test it."""

from feyncount._counting.methods.base import Job, Method
from feyncount._counting.methods.skeletons import SKELETONS, skeleton_seconds
from feyncount._request.request import Effort, Request

_SLOWER = 30  # about so many times than the count by skeletons, for small requests
_QUICK = 1.0  # rough seconds of a count


class ByListing(Method):
    """One job for each cell. The other selections come first, and need no listing."""

    def seconds(self, request: Request, legs: int) -> float | None:
        return _SLOWER * skeleton_seconds(request, legs) if request.selection.whole else None

    def check(self, request: Request, legs: int) -> None:
        """Without bounds, more loops have more diagrams: a lower order may already be too many."""
        from feyncount._counting import populations  # NumPy loads here

        others = request.at(legs)._replace(selection=request.selection.without_whole(), by=())
        others = others._replace(weighted=False, effort=Effort(jobs=1))
        if others.selection.only_options and skeleton_seconds(others, legs) > _QUICK:
            for lower in (others._replace(loops=[loops]) for loops in range(request.loops[-1])):
                if skeleton_seconds(lower, legs) > 3 * _QUICK:
                    break
                if populations.population_of(lower).total > populations.MAX_LISTED:
                    raise populations.too_many(f"over {populations.MAX_LISTED:,}")
        SKELETONS.check(request, legs)

    def jobs(self, request: Request) -> list[Job]:
        """All cells are counted first, so that one beyond the limit is refused at once."""
        from feyncount._counting.methods.listing_job import ListingJob  # NumPy loads here

        cells = [(legs, loops) for loops in request.loops for legs in request.legs]
        jobs: list[Job] = [ListingJob(request.at(cell[0]), cell) for cell in reversed(cells)]
        return jobs[::-1]
