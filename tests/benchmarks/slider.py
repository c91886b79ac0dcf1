"""The time from a slider move until the browser has drawn the new picture."""

import statistics
import tempfile
from pathlib import Path

from jupyter_lab import Lab, chromium, server

OURS = "from nonparam_lib import explore\nexplore.rank_sums()"
# The same numbers, panels and table, shown in the usual way. Ours also moves its dots.
USUAL = """import matplotlib.pyplot as plt
from IPython.display import HTML, display
from ipywidgets import interact
from nonparam_lib import explore
from nonparam_lib.display.picture import STYLE

source = explore.rank_sums()
plt.rcParams.update(STYLE)

@interact(shift=(-30, 30))
def show(shift=0):
    view = source._show(**source.values | {"shift": shift})
    figure, axes = plt.subplots(1, 2, figsize=(6, 2.5), width_ratios=(2, 3), layout="constrained")
    for panel, each in zip(view.panels, axes):
        panel(each)
    display(HTML(f"<b>{view.headline}</b> {view.facts}"))
    plt.show()
    display(view.table)
"""
MOVE = """async (cell, value) => {
    const frame = () => new Promise(requestAnimationFrame), before = cell.querySelector('img').src;
    const start = performance.now();
    cell.querySelector('.noUi-target').noUiSlider.set(value);
    while ((cell.querySelector('img')?.src ?? before) === before) await frame();
    await cell.querySelector('img').decode();
    await frame();
    return (performance.now() - start) / 1000;
}"""


def slider_seconds():
    """The median over 32 moves, for our explorer and for interact with a new pyplot figure."""
    with tempfile.TemporaryDirectory() as home, server(Path(home)) as info, chromium() as browser:
        lab = Lab(browser, info)
        lab.run_new("sliders.ipynb", OURS, USUAL)
        seconds = {OURS: [], USUAL: []}
        # Turn about, so that a busy moment on the machine slows both.
        for code in [OURS, USUAL] * 4:
            cell = lab.cell(code[:20])
            cell.locator("img").wait_for()
            for value in [5, -5, 2, -2, 8, -8, 11, -11]:
                lab.page.wait_for_timeout(400)
                seconds[code].append(cell.evaluate(MOVE, value))
        return list(map(statistics.median, seconds.values()))
