from tests.support.remote import offline, serve  # noqa: F401
