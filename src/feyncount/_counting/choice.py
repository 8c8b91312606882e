"""Choose the method for each row of a table: the cheapest that can count it within its limits."""

from collections.abc import Sequence

from feyncount._counting import limits
from feyncount._counting.methods.base import Job, Method
from feyncount._counting.methods.closed import ByClosedForm
from feyncount._counting.methods.integrals import IntegralMethod
from feyncount._counting.methods.listing import ByListing
from feyncount._counting.methods.matter import BosonWithMatter
from feyncount._counting.methods.one_field import OneField
from feyncount._counting.methods.ordered import OrderedTrees
from feyncount._counting.methods.skeletons import SKELETONS, degree_parts
from feyncount._request.request import Request
from feyncount._runtime.errors import FeyncountError

INTEGRALS: tuple[IntegralMethod, ...] = (OneField(), BosonWithMatter())
# Those that reach furthest come first.
DIRECT = (*INTEGRALS, SKELETONS, OrderedTrees(), ByListing())


def direct_jobs(request: Request) -> list[Job]:
    """Those of the methods that need no closed form."""
    return jobs_for(request, DIRECT)


CLOSED = ByClosedForm(direct_jobs, lambda request: rough_seconds(request, DIRECT))
METHODS = (*INTEGRALS, CLOSED, *DIRECT[len(INTEGRALS) :])


def jobs_for(request: Request, methods: Sequence[Method] = ()) -> list[Job]:
    """The jobs of a request, short ones first: by these methods, or else by any."""
    rows: dict[Method, list[int]] = {}
    for legs in reversed(request.legs):
        free = [method for method in rows if method.gives_fewer_legs(request)]
        method = _cheapest(request, legs, free) or _cheapest(request, legs, methods or METHODS)
        assert method is not None
        rows.setdefault(method, []).insert(0, legs)
    return [job for method, own in rows.items() for job in method.jobs(request._replace(legs=own))]


def costs(request: Request, legs: int, methods: Sequence[Method]) -> dict[Method, float]:
    """The rough seconds of the methods that could count a row."""
    offers = {method: method.seconds(request, legs) for method in methods}
    return {method: seconds for method, seconds in offers.items() if seconds is not None}


def rough_seconds(request: Request, methods: Sequence[Method] = METHODS) -> float:
    """What its last row costs by the cheapest method."""
    return min(costs(request, request.legs[-1], methods).values())


def _cheapest(request: Request, legs: int, methods: Sequence[Method]) -> Method | None:
    """None if the row is of no method's kind. Beyond all limits, the furthest one refuses it."""
    offers = costs(request, legs, methods)
    if SKELETONS in offers and _is_for_executor(request):
        offers[SKELETONS] = 0
    refusals = {}
    for method in sorted(offers, key=offers.__getitem__):
        try:
            if not request.effort.force:
                method.check(request, legs)
        except FeyncountError as refusal:
            refusals[method] = refusal
        else:
            return method
    if refusals:
        raise refusals[next(iter(offers))]
    return None


def _is_for_executor(request: Request) -> bool:
    """Whether the user wants the work done elsewhere, which only skeletons can be."""
    theory = request.theory
    reach = limits.skeleton_loops(limits.largest_degree(theory))
    return (
        request.effort.executor is not None and not theory.one_field and request.loops[-1] <= reach
    )


def degrees_are_slow(request: Request) -> bool:
    """Whether an integral gives the total at once, where a split by degrees would take long."""
    theory, legs, loops = request.theory, request.legs[-1], request.loops[-1]
    if not costs(request, legs, INTEGRALS):
        return False
    return loops > 5 or (
        theory.one_field and (legs > 50 or degree_parts(theory, legs, loops) > 200)
    )
