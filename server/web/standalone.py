"""A result as one HTML file that needs no server."""

from isolume.server.web.item_views import Gallery, Showing
from isolume.server.web.result import data_url, outline, report_data, viewer_data
from isolume.server.web.templating import STATIC, templates
from isolume.stac.items.build import Item


def standalone_report(gallery: Gallery, item: Item, showing: Showing | None = None) -> str:
    shown = showing or gallery.show(item)
    return (
        templates()
        .get_template("standalone.html")
        .render(
            item=item,
            parents=gallery.parents(item),
            report=report_data(gallery.report(item) or {}),
            viewer=viewer_data(shown, lambda name: data_url("image/png", shown.previews[name])),
            made=outline(gallery.shown(item)["properties"].get("processing:expression", {}).get("expression", {}), {}),
            style=(STATIC / "isolume.css").read_text(encoding="utf-8"),
            script=(STATIC / "viewer.js").read_text(encoding="utf-8"),
        )
    )
