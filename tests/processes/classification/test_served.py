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
        request = {"inputs": {"map": item["id"], "per_class": 20}, "response": "document"}
        drawn = server.http.post("/processes/sample-points/execution", json=request).json()
        assert server.http.get(drawn["item"]["assets"]["table"]["href"]).text == drawn["table"]
        for feature in drawn["points"]["features"]:
            feature["properties"]["class"] = "water"
        labelled = server.run("accuracy", map=item["id"], reference=drawn["points"])
        assert round(labelled["report"]["classes"]["water"]["estimated_area_km2"], 6) == 4.86  # all of the map
        zoned = server.run("zonal-statistics", scene=item_url, zones=planted.box("", 0, 25, 10, 10))
        assert [row["pixels"] for row in zoned["report"]["zones"][0]["classes"].values()] == [50, 50, 0]
        assert server.execute("zonal-statistics", zones=planted.box("", 0, 0)).status_code == 400

        for name in ("training", "signatures"):
            refusal = server.execute("max-likelihood", scene=scene, **{name: str(outside)})
            assert refusal.is_client_error
            assert f"{name}: {outside} is outside the folders" in refusal.text
