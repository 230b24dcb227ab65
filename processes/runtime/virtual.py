"""`storage: virtual`: an item that describes corrected values over its source's files."""

from dataclasses import replace

from isolume.core.errors import InvalidParameterError
from isolume.processes.loading.clouds import keep_cloud_flags
from isolume.processes.runtime.fingerprints import add_fingerprints
from isolume.processes.runtime.workspace import Workspace
from isolume.stac.access import public_href
from isolume.stac.items.build import Item, raster_asset
from isolume.stac.scene import Scene
from isolume.stac.writing.layer import band_layer


def describe_over_source(job: Workspace, scene: Scene | None, item: Item) -> None:
    """Add assets that point at the source's bands, with the correction folded into their scale and offset."""
    if scene is None or not all(band.file for band in scene.bands.values()):
        raise InvalidParameterError(
            "virtual needs a gain and offset over whole, single-band GeoTIFF files, with no aoi and no change of "
            "grid. Leave it out, or `ingest` the scene first.",
            "storage",
        )
    inherited = (job.find_item(str(scene.item_id)) or {}).get("assets", {})
    for name, band in scene.bands.items():
        nodata = band.nodata[0] if band.nodata else None
        layer = replace(band_layer(band, scene.quantity), dtype=band.dtype, nodata=nodata, scale=band.scale)
        asset = raster_asset(layer, job.reach.stored(public_href(str(band.file))))
        asset["type"] = "image/tiff; application=geotiff"
        asset["isolume:calibration"]["saturation"] = band.saturation
        item["assets"][name] = asset

    # The flags stay where they are too: in our own quality asset, or in the product.
    if "quality" in inherited:
        item["assets"]["quality"] = inherited["quality"]
    elif product := inherited.get("product") or inherited.get("source"):
        item["assets"]["product"] = product
    keep_cloud_flags(job, scene, item)
    item["properties"]["isolume:storage"] = "virtual"
    signed = {name: str(band.file) for name, band in scene.bands.items()}
    add_fingerprints(item, job.reach, job.reach.access_for(str(scene.item_id)), signed)
