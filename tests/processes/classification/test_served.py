"""The chain from training data to accuracy, as a client of a real server runs it."""

import json

import numpy as np

from tests.support import classes as planted
from tests.support.server import running_server


def test_results_of_one_request_are_inputs_of_the_next(tmp_path):
    (allowed := tmp_path / "allowed").mkdir()
    scene = str(planted.write_image(allowed / "a.tif"))
    (outside := tmp_path / "training.geojson").write_text(json.dumps(planted.training()))
    with running_server(tmp_path / "data", allow_path=[allowed]) as server:
        trained = server.run("max-likelihood", scene=scene, training=planted.training())
        item = trained["item"]
        item_url = next(link["href"] for link in item["links"] if link["rel"] == "self")
        for signatures in (item["assets"]["signatures"]["href"], item_url, item, trained["signatures"]):
            applied = server.run("max-likelihood", scene=scene, signatures=signatures)
            assert [row["pixels"] for row in applied["report"]["classes"].values()] == [1800] * 3
        assert server.http.get(item["assets"]["areas"]["href"]).text.startswith('"class","value","pixels"')

        scored = server.run("accuracy", scene=applied["item"]["id"], reference=item["assets"]["classes"]["href"])
        np.testing.assert_array_equal(scored["report"]["confusion_matrix"], 1800 * np.eye(3))
        assert scored["table"].splitlines()[1].startswith('"bare",1.0,1.0')
        for name in ("training", "signatures"):
            refusal = server.execute("max-likelihood", scene=scene, **{name: str(outside)})
            assert refusal.is_client_error
            assert f"{name}: {outside} is outside the folders" in refusal.text
