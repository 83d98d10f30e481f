"""A generated table gives the cells that were written, or a refusal; never other numbers.

For a longer run, set LAYOUTS to the number of tables.
"""

import os

import numpy as np
import pytest
from generated_layouts import generate

from bayes_laplace.errors import InputError
from bayes_laplace.reading import FileOptions
from bayes_laplace.reading.parsing.numerals import is_word
from bayes_laplace.reading.table.building import open_table

COUNT = int(os.environ.get("LAYOUTS", "500"))


def is_read(path, layout, options):
    """False if the file or its column is refused; an AssertionError if it is misread."""
    try:
        table = open_table(path, options, allow_across=False)
        headers = [each for each in table.headers if each.position == layout.column]
        if not headers or any(map(is_word, table.cells(headers[0]))):
            return False
        if layout.values is None:
            assert [text for text in table.cells(headers[0]) if text] == [
                text for text in layout.cells if text
            ], layout.text
            assert len(table.rows) >= len(layout.cells), layout.text
        else:
            found = table.numbers(headers[0]).values
            assert found[~np.isnan(found)].tolist() == layout.values, layout.text
    except InputError:
        return False
    return True


@pytest.mark.parametrize("skip", [False, True])
def test_generated_tables_are_read_as_written_or_refused(file, skip):
    read = 0
    for seed in range(COUNT):
        layout = generate(seed)
        options = FileOptions(skip=layout.preamble if skip else None)
        read += is_read(file(layout.text), layout, options)
    # Some layouts are ambiguous, such as 1,234 or settings above a table with no header.
    assert read > 0.9 * COUNT


@pytest.mark.parametrize("seed", [3190, 3413, 11158, 505568, 509066])
def test_prose_or_labels_that_pass_for_a_table_are_not_read_as_one(file, seed):
    layout = generate(seed)
    path = file(layout.text)
    is_read(path, layout, FileOptions())  # a refusal will do, but no other numbers
    assert is_read(path, layout, FileOptions(skip=layout.preamble))
