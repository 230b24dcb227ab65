"""The limits hold in `Access` itself, so they hold for every reader, also when it lists a folder."""

import pickle
import shutil

import pytest

from isolume.core.errors import AccessDeniedError
from isolume.processes.runtime.limits import limits_for
from isolume.processes.runtime.settings import Settings
from isolume.stac.catalogue import open_database
from tests.support.uploads import plant_upload


@pytest.fixture
def data(tmp_path):
    (tmp_path / "sent").mkdir()
    (tmp_path / "sent/a.csv").write_text("a")
    for name in ("staging/mine", "staging/theirs", "assets/item"):
        (tmp_path / "data" / name).mkdir(parents=True)
    return tmp_path / "data"


def limits(data, caller, *allowed):
    settings = Settings(data_dir=data, allow_path=list(allowed))
    return limits_for(settings, open_database(settings.database_url), caller, job_id="mine")


def test_a_listing_leaves_out_what_is_closed(data):
    plant_upload(data, data.parent / "sent", "first")
    access = pickle.loads(pickle.dumps(limits(data, "first", data.parent)))  # as a Dask worker gets it
    assert (access.list_folder(str(data)), access.list_folder(str(data / "staging/mine"))) == (["assets/"], [])
    for name in ("uploads", "staging", "staging/theirs"):
        with pytest.raises(AccessDeniedError):
            access.list_folder(str(data / name))


def test_a_refusal_does_not_tell_whether_an_upload_exists(data):
    upload, messages = plant_upload(data, data.parent / "sent", "first"), set()
    for path in (upload / "a.csv", upload / "absent.csv", upload.with_name("0" * 32) / "a.csv"):
        with pytest.raises(AccessDeniedError) as raised:
            limits(data, "second").exists(str(path))
        messages.add(str(raised.value).removeprefix(str(path)))
    assert len(messages) == 1


def test_a_path_from_before_a_move_finds_the_upload(data):
    upload = plant_upload(data, data.parent / "sent", "first")
    old = f"/old/place/uploads/{upload.name}/a.csv"
    assert limits(data, "first").read_bytes(old) == limits(data, None).read_bytes(old) == b"a"
    for caller, href in (("second", old), ("first", f"{old}/../../../isolume.db")):
        with pytest.raises(AccessDeniedError):
            limits(data, caller).read_bytes(href)


def test_a_copy_under_an_allowed_folder_is_as_closed_as_the_original(data):
    upload, access = plant_upload(data, data.parent / "sent", "first"), limits(data, "second", data.parent)
    copy = data.parent / "backup"
    shutil.move(data / "uploads", copy / "uploads")
    (copy / "isolume.db").write_text("x")
    for path in (copy / "isolume.db", copy / "uploads" / upload.name / "a.csv"):
        with pytest.raises(AccessDeniedError):
            access.read_bytes(path)
