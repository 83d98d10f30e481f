"""A matplotlib figure that shows in a notebook without pyplot."""

from collections.abc import Callable
from io import BytesIO

from matplotlib.figure import Figure

from bayes_laplace.plot_style import own_settings


class Canvas(Figure):
    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        """IPython knows how to show a plain figure only once pyplot has drawn one."""
        content = BytesIO()
        self.savefig(content, format="png", dpi=2 * self.dpi)  # sharp on a fine screen
        return content.getvalue(), {"width": round(self.get_figwidth() * self.dpi)}


def drawn(draw: Callable[[Figure], None]) -> Canvas:
    with own_settings():
        canvas = Canvas(layout="constrained")
        draw(canvas)
        canvas.draw_without_rendering()  # ticks are made only now, and take these settings
    return canvas
