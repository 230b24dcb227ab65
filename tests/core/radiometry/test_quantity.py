from isolume.core.radiometry.quantity import Quantity


def test_each_quantity_has_its_unit_and_label():
    found = [
        (x.is_reflectance, x.unit, x.label)
        for x in map(Quantity, ("dn", "radiance", "toa-reflectance", "surface-reflectance", "rank"))
    ]
    assert found == [
        (False, "DN", "DN"),
        (False, "W m-2 sr-1 µm-1", "radiance"),
        (True, "reflectance", "TOA reflectance"),
        (True, "reflectance", "surface reflectance"),
        (False, "1", "rank"),
    ]
