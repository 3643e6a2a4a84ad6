"""Read by Jupyter's server: let uploads past its 10 MB, above which it would drop them silently.

Jupyter takes `tornado_settings` whole from one source. Assigning it here would discard a host's own
settings, or be discarded by them, so our one entry is added to whichever settings win.
"""

from jupyter_server.serverapp import ServerApp


def allow_large_uploads(_change: object = None) -> None:
    ServerApp.instance().tornado_settings.setdefault("websocket_max_message_size", 210_000_000)


if ServerApp.initialized():
    ServerApp.instance().observe(allow_large_uploads, "tornado_settings")
    allow_large_uploads()
