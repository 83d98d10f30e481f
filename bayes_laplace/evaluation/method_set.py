"""Several methods' results on the same data."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

from bayes_laplace.arguments import check_name
from bayes_laplace.evaluation.result import Result


@dataclass(frozen=True, repr=False, eq=False)
class Results(ABC):
    """Results by method, as in `results["n-2"]`, or in order by iterating."""

    results: list[Result]

    def __getitem__(self, method: str) -> Result:
        by_name = {result.method: result for result in self.results}
        return by_name[check_name(method, by_name, "result of the method")]

    def __contains__(self, method: object) -> bool:
        return any(result.method == method for result in self.results)

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __len__(self) -> int:
        return len(self.results)

    @property
    @abstractmethod
    def stated(self) -> Result | None:
        """The one result to quote."""

    @property
    def _doubles_suffice(self) -> bool:
        """Whether the figures keep every digit that matters, even with an offset added."""
        return False

    @property
    def warnings(self) -> list[str]:
        warnings = [f"{r.method}: {r.flag} Do not rely on it." for r in self.results if r.flag]
        offset = next((r.offset for r in self.results if r.offset), None)
        if offset and not self._doubles_suffice:
            warnings.append(
                "The values have more digits than a double holds. In JSON and CSV, add the "
                f"offset {offset} to the figures under less_offset to get them all."
            )
        return warnings

    @property
    def _stated_method(self) -> str | None:
        return self.stated.method if self.stated else None
