"""Choosing the function that a person means, and calling it under a trace."""

from collections.abc import Callable, Collection, Mapping
from decimal import DecimalException, Overflow

from indexspec.audit.evaluation.arguments import arguments_of, bound
from indexspec.audit.explain.parts import Working
from indexspec.audit.explain.workings import Transcriber
from indexspec.audit.functions import clause_functions, functions_of
from indexspec.audit.plaintext import short_id
from indexspec.files.specs import load_register
from indexspec.model.clause import tracing
from indexspec.model.errors import IndexSpecError, InputError, suggestion
from indexspec.model.spec import Spec

Function = Callable[..., object]


def evaluate_clause(spec: Spec, clause: str, values: Mapping[str, str]) -> Working:
    """Call a clause, or one of its functions by name, on values written as on the command line.

    Parameters come from the spec. The working is the record of that very call.
    """
    return evaluate_function(spec, chosen_function(spec, clause, values.keys()), values)


def chosen_function(spec: Spec, clause: str, names: Collection[str]) -> Function:
    """The function of that name, or the one of that clause whose arguments fit the names best."""
    functions = functions_named(spec, clause)
    if "components" not in names:  # an operation cites many clauses, and is seldom what is meant
        functions = (
            tuple(x for x in functions if "components" not in arguments_of(x, spec)) or functions
        )

    def misfit(function: Function) -> tuple[int, int]:
        arguments = arguments_of(function, spec)
        needed = {name for name, argument in arguments.items() if argument.is_needed}
        return len({*names} - {*arguments}), len(needed - {*names}) if names else bool(needed)

    least = min(map(misfit, functions))
    best = [function for function in functions if misfit(function) == least]
    if len(best) > 1:
        remedy = f"Name one in its place: {', '.join(function.__name__ for function in best)}"
        raise InputError(f"{clause} has several functions", remedy=remedy)
    return best[0]


def functions_named(spec: Spec, name: str) -> tuple[Function, ...]:
    """The function of that name, or the functions of the clause of that id."""
    clauses = {short_id(x.id): x for x in load_register(spec.guideline).clauses}
    functions, name = clause_functions(spec.guideline), name.removeprefix(f"{spec.guideline}/")
    if name in functions:
        return (functions[name],)
    if name not in clauses:
        remedy = suggestion(name, [*clauses, *functions])
        if remedy.startswith("Choose"):
            remedy = f"`indexspec clauses {spec.guideline}` lists them"
        raise InputError(f"there is no clause or function '{name}'", remedy=remedy)
    if not (found := functions_of(clauses[name].id)):
        cause = f"the {clauses[name].kind} clause {name} has nothing to calculate"
        raise InputError(cause, remedy=clauses[name].note)
    return found


def evaluate_function(spec: Spec, function: Function, values: Mapping[str, str]) -> Working:
    """One traced call. A run checks its data first; here, values reach the formula as they are."""
    arguments = bound(arguments_of(function, spec), values)
    with tracing() as calls:
        try:
            function(**arguments)
        except IndexSpecError:
            raise
        except (ArithmeticError, LookupError, ValueError, TypeError, AttributeError) as error:
            raise InputError(f"{function.__name__} {_failure(error)}") from None
    return Transcriber(spec).workings(calls)[-1]


def _failure(error: Exception) -> str:
    match error:
        case Overflow() | OverflowError():
            return "reaches a number or date that is out of range"
        case ZeroDivisionError() | DecimalException():
            return "has no result here: it would divide by zero, or take a root or log below it"
        case KeyError():
            return f"needs a value for {error}, which one of the arguments lacks"
    return f"cannot use these values; a list may be empty or of the wrong length ({error})"
