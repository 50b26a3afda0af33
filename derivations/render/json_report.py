"""A report or a derivation as JSON. The keys are a promise to other programs: add to them, and never change one."""

from __future__ import annotations

import json
from dataclasses import asdict
from typing import TYPE_CHECKING

from derivations.claims.about import About, Unchecked
from derivations.claims.results import Result, Witness
from derivations.render.tables import misprint_json, table_json
from derivations.running.report import Report

if TYPE_CHECKING:
    from derivations.models.derivation import Derivation


def report_json(report: Report) -> str:
    documents = [(about, about.coverage) for about in report.sources if about.coverage]
    content = {
        "claims": list(map(claim_json, report.claims)),
        "tables": list(map(table_json, report.tables)),
        "misprints": list(map(misprint_json, report.misprints)),
        "unchecked": [_listed_json(about, item) for about in report.sources for item in about.unchecked],
        "assumed": [_listed_json(about, item) for about, coverage in documents for item in coverage.assumed],
        "malformed": [_listed_json(about, item) for about, coverage in documents for item in coverage.malformed],
        "documents": [
            {"source": about.name, "formulas": coverage.formulas, "read": coverage.read}
            for about, coverage in documents
        ],
        "errors": list(report.errors),
    }
    return json.dumps(content, indent=2, allow_nan=False)


def derivation_json(derivation: Derivation) -> str:
    content = {
        "name": derivation.name,
        "title": derivation.title,
        "given": list(derivation.given),
        "assumed": list(derivation.assumed),
        "steps": [{"why": step.why, **claim_json(step.result)} for step in derivation.steps],
        "closed_form": derivation.closed_form or None,
        "latex": derivation.latex or None,
        "reason": derivation.reason,
    }
    return json.dumps(content, indent=2)


def _listed_json(about: About, item: Unchecked) -> dict[str, object]:
    place = {"source": about.name, "where": item.where, "file": item.file, "line": item.line}
    return place | {"title": item.title, "reason": item.reason}


def claim_json(result: Result) -> dict[str, object]:
    claim = result.claim
    return {
        "id": claim.id,
        "source": claim.source,
        "where": claim.where,
        "file": claim.file,
        "line": claim.line,
        "title": claim.title,
        "label": claim.label,
        "given": list(claim.given),
        "define": list(claim.define),
        "states": claim.states,
        "verdict": result.verdict,
        "expect": claim.expect,
        "corrects": claim.corrects,
        "slip": claim.slip,
        "note": claim.note,
        "method": result.method,
        "reason": result.reason,
        "reading": list(result.reading),
        "steps": list(result.steps),
        "conditions": list(result.conditions),
        "witness": result.witness and _witness_json(result.witness),
        "repairs": [repair.states for repair in result.repairs],
        "examples": result.examples,
        "digits": result.digits,
        "integrated": result.integrated,
        "latex": result.latex,
        "seconds": round(result.seconds, 3),
    }


def _witness_json(witness: Witness) -> dict[str, object]:
    return asdict(witness) | {"point": dict(witness.point)}
