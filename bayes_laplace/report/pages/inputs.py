"""What a report says was read."""

from bayes_laplace.records.envelope import InputRecord
from bayes_laplace.report.document import Block, Text


def what_was_read(source: InputRecord, columns: str, things: str) -> list[Block]:
    where = [
        columns,
        source["group"] and f"group {source['group']}",
        source["sheet"] and f"sheet {source['sheet']}",
        source["file"],
    ]
    origin = ", ".join(filter(None, where))
    skipped = f"; skipped {source['skipped']:,} empty or NA" if source["skipped"] else ""
    line = f"Read {source['values']:,} {things}{f' from {origin}' if origin else ''}{skipped}."
    return [Text(" ".join([line, *source["notes"]]))]


def column_name(source: InputRecord) -> str:
    name = source["column"]
    if not name or (name.startswith(("column ", "row ")) and name.split()[-1].isdigit()):
        return name or ""
    return f'column "{name}"'
