"""Makes the pictures of the planner's guides, in docs/images, from the real window.

xvfb-run -a -s "-screen 0 1366x768x24" python -m tests.gui.screenshots
"""

import os
import tempfile
from pathlib import Path

IMAGES = Path(__file__).parents[2] / "docs" / "images"


def save_small(widget, path):
    """With 256 of the picture's own colours, which makes it a third of the size."""
    import numpy as np
    from PySide6.QtGui import QImage

    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    colours, counts = np.unique(np.frombuffer(image.constBits(), np.uint32), return_counts=True)
    by_use = colours[np.argsort(-counts)]
    # The commonest colours exactly, then the commonest of each rough hue, so that small icons keep theirs.
    hues = np.sort(np.unique(by_use & 0xE0E0E0, return_index=True)[1])
    palette = list(dict.fromkeys([*by_use[:96].tolist(), *by_use[hues].tolist(), *by_use.tolist()]))[:256]
    path.parent.mkdir(parents=True, exist_ok=True)
    assert image.convertToFormat(QImage.Format.Format_Indexed8, palette).save(str(path), quality=0)


def take_all(tour, folder):
    from solver.workbook.findings import Position
    from solver.workbook.tables import edits
    from tests.cases import workbook

    workspace, flows = tour.workspace, tour.flows

    def take(page):
        tour.open_page(page)
        tour.window.statusBar().doing.setText(workspace.inputs.source.name)  # not this machine's folder
        save_small(tour.window, folder / f"{page.replace(' ', '-')}.png")

    tour.open_example("mill")
    tour.make_plan()
    tour.assess_risk(100)
    for page in ("overview", "days", "transport", "risk", "reasons"):
        take(page)

    lots = workspace.inputs.tables["lots"]
    price = lots.sheet.index("price")
    dearer = {(row, price): round(cells[price] * 1.05) for row, cells in enumerate(lots.rows)}
    workspace.inputs.edit(edits.set_cells(workspace.inputs.tables, "lots", dearer), Position("lots"))
    tour.make_plan()
    take("compare")

    flows.saving.protect_edits = lambda then: then()
    flows.opening.open(workbook("refused/four-mistakes"))
    tour.settle()
    workspace.show_cell(workspace.inputs.check.findings[0].position)
    take("inputs")


def main():
    from gui.qt_setup import application
    from gui.self_test import Tour

    application()
    for language, folder in (("en", IMAGES), ("ru", IMAGES / "ru")):
        with tempfile.TemporaryDirectory() as home:
            os.environ["TIMBERPLAN_HOME"] = home
            with Tour(Path(home), language) as tour:
                take_all(tour, folder)


if __name__ == "__main__":
    main()
