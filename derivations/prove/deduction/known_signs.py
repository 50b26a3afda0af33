"""The signs that follow from a list of facts in one field: first from a table, and then from Z3."""

from derivations.notation.formulas import OPPOSITE, SIGNS, Relation
from derivations.prove import effort
from derivations.prove.algebra.field import Field
from derivations.prove.algebra.float_points import Witnesses
from derivations.prove.algebra.ratios import Fact, Ratio
from derivations.prove.algebra.sign_table import SignTable
from derivations.prove.algebra.solver import Doubt, contradict


class KnownSigns:
    """Each thorough question that Z3 leaves open is added to `doubts`. A question for Z3 costs `price` steps."""

    def __init__(self, field: Field, doubts: list[Doubt], price: int) -> None:
        self.field, self.table = field, SignTable(field)
        self._doubts, self._price = doubts, price
        self._facts: list[Fact] = []
        # The relation that each fact was read from.
        self.sources: list[Relation] = []
        self._witnesses = Witnesses(field, ())
        self._shown: dict[tuple[str, Ratio, bool, int], bool] = {}

    @property
    def facts(self) -> list[Fact]:
        field = self.field
        return [(op, field.reduce(value)) for op, value in self._facts] if field.replacements else self._facts.copy()

    def learn(self, fact: Fact, source: Relation) -> None:
        if fact not in self._facts and (fact[1] or 0 not in SIGNS[fact[0]]):
            self._facts.append(fact)
            self.sources.append(source)
            self.table.learn([fact])

    def shows(self, op: str, value: Ratio, *, thorough: bool = False) -> bool:
        """Whether `value op 0` certainly holds."""
        value = self.field.reduce(value)
        signs = self.table.of(value)
        if signs <= SIGNS[op] or not signs & SIGNS[op]:
            return signs <= SIGNS[op]
        key = (op, self.table.undecided_part(value), thorough, len(self._facts))
        if key not in self._shown:
            effort.spend(self._price)
            self._shown[key] = self._excludes((OPPOSITE[op], key[1]), thorough=thorough)
        return self._shown[key]

    def clash(self) -> bool:
        """Whether the facts certainly contradict each other."""
        if any(not self.table.of(value) & SIGNS[op] for op, value in self.facts):
            return True
        return bool(self._facts) and self._excludes(None, thorough=False)

    def _excludes(self, denial: Fact | None, *, thorough: bool) -> bool:
        facts = self.facts
        if len(self._witnesses.facts) != len(facts):
            self._witnesses = Witnesses(self.field, facts)
        if self._witnesses.allow(denial):
            return False
        outcome = contradict(self.field, facts, denial, thorough=thorough)
        if thorough and outcome is not True:
            self._doubts.append(outcome)
        return outcome is True
