"""Ways to read and to drive a page."""

from tests.support import ROOT


def study(name):
    return (ROOT / "tests" / "faults" / "study" / f"{name}.imp").read_text("utf-8")


def texts(page, selector):
    """What is drawn, without what only a screen reader says."""
    return page.eval_on_selector_all(
        selector,
        """all => all.map(each => {
            const copy = each.cloneNode(true);
            copy.querySelectorAll(".spoken").forEach(spoken => spoken.remove());
            return copy.textContent.replaceAll("\u00a0", " ");
        })""",
    )


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)
    return int(page.input_value("#step"))


def resize(page, width, height):
    """The panes are drawn anew for a new size, so an element found before that would be gone."""
    page.set_viewport_size({"width": width, "height": height})
    for _ in range(3):
        page.evaluate("new Promise(requestAnimationFrame)")
