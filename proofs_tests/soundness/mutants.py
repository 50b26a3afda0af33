"""Small changes to a claim, of the kinds that a slip makes."""

from dataclasses import replace

from derivations.notation.plain.plain_writer import plain_formula
from derivations.notation.terms import ONE, TWO, Term, infinity_sign, symbol


def mutants(written, random):
    """One mutant of each kind that the claim allows, with the name of the kind."""
    statement = written.statement
    names = sorted(
        {name for formula in (statement, *written.givens) for side in formula.sides for name in side.symbols}
    )

    def sign(node):
        if node.op == "add":
            yield from (node.with_args(*_with(node.args, place, -arg)) for place, arg in enumerate(node.args))
        elif node.op in ("mul", "div", "neg"):
            yield -node

    def other_symbol(node):
        if node.op == "symbol":
            yield from (symbol(name) for name in names if name != node.name)

    def exponent(node):
        if node.op == "pow":
            yield node.with_args(node.args[0], node.args[1] + ONE)
        elif node.op in ("symbol", "apply", "number"):
            yield Term("pow", (node, TWO))

    # The figure of ~= and the variable of an extremum have a fixed form.
    places = range(1 if statement.ops == ("~=",) or statement.is_extremum else len(statement.sides))
    for kind, change in (("sign", sign), ("symbol", other_symbol), ("exponent", exponent)):
        options = [(place, side) for place in places for side in _changed(statement.sides[place], change)]
        if options:
            sides = _with(statement.sides, *random.choice(options))
            yield kind, replace(written, statement=replace(statement, sides=sides))
    if written.givens:
        place = random.randrange(len(written.givens))
        yield "dropped given", replace(written, givens=written.givens[:place] + written.givens[place + 1 :])


def described(written):
    return f"{'; '.join(map(plain_formula, written.givens))} |- {plain_formula(written.statement)}"


def _with(items, place, item):
    return (*items[:place], item, *items[place + 1 :])


def _changed(term, change):
    """Every term that differs by one change of one node."""
    if term.op == "order" or infinity_sign(term):
        return
    yield from change(term)
    for place, arg in enumerate(term.args[: 1 if term.op == "diff" else None]):
        yield from (term.with_args(*_with(term.args, place, new)) for new in _changed(arg, change))
