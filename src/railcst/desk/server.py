"""The desk is served to this machine alone."""

import logging
import socket
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path

from waitress import create_server

from railcst.desk.app import create_app
from railcst.desk.guard import HOST, LARGEST_REQUEST, Guard
from railcst.errors import InputError, Place


def serve(folder: Path, port: int, browser: bool, announce: Callable[[str], None]) -> None:
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        text = f"{port} cannot be used ({error.strerror})."
        raise InputError.of(
            text, "Choose another, or leave it out.", Place(within="--port")
        ) from None
    guard = Guard(listener.getsockname()[1])
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(
        create_app(folder, guard),
        sockets=[listener],
        ident="railcst",
        max_request_body_size=2 * LARGEST_REQUEST,  # so that the desk itself can say why not
        inbuf_overflow=2 * LARGEST_REQUEST,  # a key is never spilled into a temporary file
    )
    announce(guard.address)
    if browser:
        threading.Thread(target=webbrowser.open, args=[guard.launch_address], daemon=True).start()
    server.run()
