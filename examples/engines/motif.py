"""A part of the Motif index in plain floats, with the standard library alone.

indexspec verify motif-defense --against "python examples/engines/motif.py"
"""

import json
import sys


class InputError(Exception):
    """Fixtures know errors by name."""


def numbers(by_id):
    return {id: float(text) for id, text in by_id.items()}


def basket_value(spec, shares, closes):
    return sum(count * float(closes[id]) for id, count in numbers(shares).items())


def shares_after_split(spec, shares, new, held):
    return float(shares) * float(new) / float(held)


def theme_exposure(spec, theme_revenue, total_revenue):
    theme, total = float(theme_revenue), float(total_revenue)
    if theme > total:
        raise InputError("theme revenue exceeds total revenue")
    return theme / total if theme else 0


def passes_exposure_screen(spec, exposure):
    return float(exposure) >= float(spec["theme"]["min_exposure"])


def maximum_weight(spec, addv):
    rules = spec["weighting"]
    return min(float(rules["cap"]), float(addv) * float(rules["cap_per_addv"]))


def objective_weights(spec, starting, targets, elapsed, days):
    start, target = numbers(starting), numbers(targets)
    return {
        id: start.get(id, 0) + (target.get(id, 0) - start.get(id, 0)) * elapsed / days
        for id in start | target
    }


def undisrupted_weights(spec, objective, held, frozen):
    wanted = numbers(objective)
    scale = (1 - sum(numbers(held).values())) / (1 - sum(wanted.get(id, 0) for id in frozen))
    return {id: weight * scale for id, weight in wanted.items() if weight and id not in frozen}


CALLS = {
    function.__name__: function
    for function in (
        basket_value,
        shares_after_split,
        theme_exposure,
        passes_exposure_screen,
        maximum_weight,
        objective_weights,
        undisrupted_weights,
    )
}


def answer(request):
    if (request["format"], request["index"]) != (1, "motif-defense"):
        return {"unsupported": "only motif-defense, in format 1"}
    if request["call"] not in CALLS:
        return {"unsupported": f"{request['call']} is not implemented"}
    try:
        return {"result": CALLS[request["call"]](request["spec"], **request["input"])}
    except InputError as error:
        return {"error": "InputError", "message": str(error)}


if __name__ == "__main__":
    json.dump(answer(json.load(sys.stdin)), sys.stdout)
