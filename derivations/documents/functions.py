"""Which variable each function of a document depends on, where the author writes y' or dy/dt without it."""

from collections.abc import Collection, Mapping

from derivations.documents.knowledge import Knowledge
from derivations.documents.shapes import as_definition, differentiated_by, names
from derivations.errors import InputError
from derivations.notation.formulas import Formula
from derivations.notation.terms import Term, derivative_of


def along_solutions(formula: Formula, knowledge: Knowledge, governed: Collection[str]) -> Formula:
    """Where I and S both have an equation in t, dI/dS is the quotient of their derivatives."""

    def quotient(node: Term) -> Term:
        if node.op != "diff" or node.args[0].op != "symbol" or not {node.name, node.args[0].name} <= set(governed):
            return node
        variable = knowledge.variables.get(node.name, "t")
        return Term("div", tuple(derivative_of(part, variable) for part in node.args))

    return formula.map(lambda side: side.transform(quotient))


def note_variables(formula: Formula, text: str, knowledge: Knowledge, arguments: Mapping[str, str]) -> None:
    """`arguments` has the letter at which each function is first taken anywhere in the document."""
    variables = knowledge.variables
    for name, variable in _by_leibniz(formula, knowledge).items():
        variables[name] = variable
        # In f(x), with x a function of t, x stays one. In dy/dx it is a variable again.
        if variables.pop(variable, None):
            knowledge.forget(variable)
    for node in formula.walk():
        is_new = node.op == "apply" and node.name not in variables and len(node.args) < 2
        if is_new and (own := _candidates(node, formula, knowledge) or _usual(node, formula, text, arguments)):
            variables[node.name] = next((letter for letter in "txn" if letter in own), own[0])
    # y' = y was taken to run in t, until its solution turns out to be in x.
    solution = as_definition(formula)
    if solution and (law := knowledge.laws.get(solution.name)) and not differentiated_by(*law.sides):
        is_open = not any(node.op == "apply" and node.args for node in law.walk()) and "t" not in names(*law.sides)
        if is_open and names(solution.body) & {"t", "x"} == {"x"} and "x" not in knowledge.laws:
            variables[solution.name] = "x"


def _by_leibniz(formula: Formula, knowledge: Knowledge) -> dict[str, str]:
    """The variable of each function in a dy/dx. The derivative of a defined name by one of its symbols is partial."""
    found: dict[str, str] = {}
    for node in formula.walk():
        if node.op != "diff" or node.args[0].op != "symbol":
            continue
        name, variable = node.args[0].name, node.name
        if name == variable or (name in knowledge.definitions and variable in knowledge.reach(node.args[:1])):
            continue
        if found.setdefault(name, variable) != variable:
            raise InputError(f"{name} is an unknown function of several variables")
    return found


def _candidates(node: Term, formula: Formula, knowledge: Knowledge) -> list[str]:
    definition = knowledge.definitions.get(node.name)
    if definition and not definition.parameters:
        is_varied = node.order or (node.args and node.args[0].op in ("symbol", "number"))
        return sorted(knowledge.free(definition.body)) if is_varied else []
    if not node.args or (node.args[0].op != "symbol" and node.name not in knowledge.sequences):
        return []
    return sorted(letter for letter in node.args[0].symbols & names(*formula.sides) if "0" not in letter)


def _usual(node: Term, formula: Formula, text: str, arguments: Mapping[str, str]) -> list[str]:
    if node.order and not node.args and "dot" in text:
        return ["t"]
    if arguments.get(node.name, node.name) != node.name:
        return [arguments[node.name]]
    if not node.order:
        return []
    others = names(*formula.sides) - {node.name}
    return ["x" if "x" in others and "t" not in others and "x'" not in text else "t"]
