"""The one place from which every process takes its flags of cloud, shadow and snow."""

from isolume.processes.framework.inputs import ReadingInputs
from isolume.processes.loading.opener import Opener
from isolume.stac.scene import Scene
from isolume.stac.scene.cloud_flags import screen_clouds


def flag_clouds(context: Opener, scene: Scene, options: ReadingInputs) -> Scene:
    """The scene with the flags of its product, or else with those of our own tests."""
    return screen_clouds(scene)
