"""The sections that every report has: warnings, methods, assumptions and provenance."""

from bayes_laplace.records.envelope import Warned
from bayes_laplace.records.kinds import MethodsRecord
from bayes_laplace.records.study import StudyRecord
from bayes_laplace.report.document import Block, Heading, Items, Text


def warnings_of(record: Warned | StudyRecord) -> list[Block]:
    return [Text(f"Warning: {warning}", "warning") for warning in record["warnings"]]


def methods_of(record: MethodsRecord | StudyRecord) -> list[Block]:
    return [
        Heading("Methods"),
        Items([f"{name}: {text}" for name, text in record["methods"].items()]),
    ]


def provenance_of(record: MethodsRecord | StudyRecord) -> list[Block]:
    source = record["input"]
    origin = record["provenance"]
    plugins = record.get("plugins", {})
    facts = {
        "Command": origin["command"],
        "Input": source.get("file"),
        "SHA-256 of the input": source.get("sha256"),
        **{f"SHA-256 of {name}": plugin.get("sha256") for name, plugin in plugins.items()},
        "Seed": record.get("seed"),
        "Software": ", ".join(f"{name} {version}" for name, version in origin["versions"].items()),
    }
    return [Heading("Provenance"), Items([f"{k}: {v}" for k, v in facts.items() if v is not None])]


def background_of(
    record: MethodsRecord, notes: list[Block], assumptions: str, *checks: Block
) -> list[Block]:
    return [
        *methods_of(record),
        *([Heading("Notes and diagnostics"), *notes] if notes else []),
        Heading("Assumptions"),
        Text(assumptions),
        *checks,
        *provenance_of(record),
    ]
