"""The local app: a page in the browser over the Python interface, served from this computer."""

from esterification.app.serving import app

__all__ = ["app"]
