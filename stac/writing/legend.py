"""Class names for a GIS. A GeoTIFF holds the colours, but GDAL keeps names in a sidecar."""

from collections.abc import Mapping
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement

from isolume.stac.writing.layer import MapClass

# Name, GDAL's type (0 integer, 2 text) and its code for the column's use.
_COLUMNS = (("Value", 0, 5), ("Class", 2, 2), ("Red", 0, 6), ("Green", 0, 7), ("Blue", 0, 8))


def write_legend(path: Path, classes: Mapping[int, MapClass]) -> None:
    """An .aux.xml with category names and an attribute table."""
    names = {value: "".join(filter(str.isprintable, entry.name)) for value, entry in classes.items()}
    root = Element("PAMDataset")
    band = SubElement(root, "PAMRasterBand", band="1")
    categories = SubElement(band, "CategoryNames")
    for value in range(max(classes) + 1):
        SubElement(categories, "Category").text = names.get(value, "")
    table = SubElement(band, "GDALRasterAttributeTable", tableType="thematic")
    for index, column in enumerate(_COLUMNS):
        definition = SubElement(table, "FieldDefn", index=str(index))
        for tag, part in zip(("Name", "Type", "Usage"), column, strict=True):
            SubElement(definition, tag).text = str(part)
    for index, (value, entry) in enumerate(sorted(classes.items())):
        row = SubElement(table, "Row", index=str(index))
        for cell in (value, names[value], *bytes.fromhex(entry.colour)):
            SubElement(row, "F").text = str(cell)
    ElementTree(root).write(path, encoding="utf-8")
