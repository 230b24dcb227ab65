import pytest
from hypothesis import given
from hypothesis import strategies as st

from isolume.stac.items.links import UrlLocator
from isolume.stac.items.server_paths import aliases_of, hide_folders


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("/srv/scenes/a.tif is damaged.", "a.tif is damaged."),
        ("/My Data/field work 2024/a.tif is not TM/ETM+.", "a.tif is not TM/ETM+."),
        ("/srv/a and /srv/b or https://example.org/c/d", "a and b or https://example.org/c/d"),
        ("there is no 'file:///srv/x/a.tif' (/srv/y/b.tif).", "there is no 'a.tif' (b.tif)."),
        (
            "/typed/scene/B1.TIF and /typed/other.tif, not /srv/c.tif",
            "/typed/scene/B1.TIF and /typed/other.tif, not c.tif",
        ),
        ("W/m2/sr, 1 / 2, /login, scenes=FOLDER/* and https://example.org/a/b.tif", None),
    ],
)
def test_only_the_folders_of_paths_that_the_reader_did_not_type_are_cut(text, shown):
    assert hide_folders(text, typed=["/typed/scene"]) == (shown or text)


_NAMES = st.text(st.characters(codec="utf-8", exclude_characters="/\0"), min_size=1, max_size=8)


@given(st.lists(st.tuples(_NAMES, _NAMES), min_size=1, max_size=5, unique=True))
def test_each_path_of_an_item_has_its_own_alias_that_tells_no_folder(names):
    paths = [f"/secret-{folder}/{name}" for folder, name in names]
    item = {
        "id": "x",
        "links": [{"rel": "self", "href": "isolume://collections/c/items/x"}],
        "properties": {"processing:expression": {"expression": {"inputs": {"dem": paths}}}},
        "assets": {str(index): {"href": path} for index, path in enumerate(paths)},
    }
    assert "secret-" not in str(UrlLocator("https://example.org").render(item))
    assert sorted(aliases_of(item).values()) == sorted(paths)
