"""The least that a client can send."""


def collection(collection_id):
    extent = {"spatial": {"bbox": [[0, 0, 1, 1]]}, "temporal": {"interval": [["2020-01-01T00:00:00Z", None]]}}
    return {"type": "Collection", "id": collection_id, "description": "For a test.", "extent": extent}


def item(item_id, href="https://example.org/red.tif", **changes):
    return {
        "type": "Feature",
        "id": item_id,
        "geometry": {"type": "Point", "coordinates": [10, 20]},
        "properties": {"datetime": "2020-01-01T00:00:00Z"},
        "assets": {"red": {"href": href}},
        **changes,
    }
