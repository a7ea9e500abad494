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


def write_sales(case, path):
    """Three synthetic years of the products that have demand."""
    from tests.histories import LIST_PRICE, RETAILERS, START, Market

    lines, buyers = (
        ["Date;Retailer;Product;Quantity;Price"],
        dict(zip(RETAILERS, case.network.retailer_names, strict=False)),
    )
    for k, name in enumerate(case.products.names):
        rows = Market(case.products.elasticity[k]).draw(k)[0] if case.demand[:, k].any() else ()
        scale, shift = case.products.list_price[k] / LIST_PRICE, case.horizon.start - START
        lines += [
            f"{row['date'] + shift};{buyers[row['retailer']]};{name};"
            f"{row['quantity']:.0f};{row['price'] * scale:.0f}"
            for row in rows
            if row["retailer"] in buyers
        ]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def take_all(tour, folder):
    from gui.dialogs.next_week import NextWeekDialog
    from gui.pages.start import examples
    from solver.analysis.roll.next_week import next_input
    from solver.language import format_number
    from solver.workbook.findings import Position
    from tests.cases import workbook

    workspace, flows = tour.workspace, tour.flows

    def take(page):
        tour.open_page(page)
        tour.window.statusBar().doing.setText(workspace.inputs.source.name)  # not this machine's folder
        save_small(tour.window, folder / f"{page.replace(' ', '-')}.png")

    tour.open_example(examples()[0][0])
    run = tour.make_plan()
    tour.assess_risk(100)
    for page in ("overview", "this week", "days", "transport", "risk", "reasons"):
        take(page)

    flows.forecasting.add([write_sales(run.result.case, tour.directory / "sales.csv")])
    tour.open_page("forecast")
    tour.window.pages["forecast"].tabs.setCurrentIndex(1)
    take("forecast")

    dialog = NextWeekDialog(tour.window, run.tables, run.result, run.title, False)
    dialog.setModal(False)  # the tour ends at a modal one
    dialog.show()
    dialog.rows[0].box.setText(format_number(3_900_000))
    tour.settle()
    save_small(dialog, folder / "next-week.png")
    dialog.hide()
    rolled = next_input(run.tables, run.result, dialog.date, True, dialog.facts)
    workspace.inputs.edit(rolled.tables, Position("settings"))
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
