"""Solving a first-order equation whose solution the goal does not state.

The solver only guesses. A guess is proved like any claim, for an arbitrary point, before it is used.
"""

from dataclasses import replace

from derivations.notation.formulas import Relation
from derivations.notation.terms import Term, apply
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.rewriting import Position
from derivations.prove.hypotheses.laws import HERE, Rule
from derivations.prove.methods.invariants import anywhere
from derivations.prove.values.solution_values import closed_form_guesses, known_starts
from derivations.prove.writing.proofs import Proof, Prove, Step, Under
from derivations.prove.writing.term_text import stated


def prove(context: Context, goal: Relation, prove: Prove) -> Proof | None:
    steps: list[Step] = []
    for rule in context.laws.rules:
        # A second fact on a function says something about its parameters.
        is_needed = (
            rule.name in goal.functions or sum(rule.name in f.functions and f.op == "=" for f in context.facts) > 1
        )
        if rule.order == 1 and is_needed and (found := _solved(context, goal, rule, prove)):
            context, more = found
            steps += more
    proof = prove(context, goal) if steps else None
    return proof and Proof("solution", (*steps, proof))


def _solved(context: Context, goal: Relation, rule: Rule, prove: Prove) -> tuple[Context, list[Step]] | None:
    if rule.value.functions - {rule.name}:
        return None
    point = context.fresh(goal.difference, stem="u")
    anchor, start = next(known_starts(context, rule))
    general = anywhere(context, point)
    for guess in closed_form_guesses(context, rule, anchor, start, point):

        def solution(place: Term, guess: Term = guess) -> Relation:
            return Relation("=", apply(rule.name, place), guess.substitute({point.name: place}))

        # The proof holds where the guess is defined. An integral in it must converge even so.
        if (guess.has("integral") and not general.is_defined(guess)) or not (proof := prove(general, solution(point))):
            continue
        steps: list[Step] = [Under(f"the solution is {stated(solution(point))}", proof)]
        if general.is_defined(guess):
            return context.assuming(laws=replace(context.laws, others=(*context.laws.others, solution(HERE)))), steps
        places = [place for place in context.points if context.position(place) is Position.INSIDE]
        return context.assuming(solution(place) for place in places if context.is_defined(solution(place).right)), steps
    return None
