"""Serves the page on loopback, to whoever knows the token in its address."""

import asyncio
import json
import logging
import secrets
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus
from pathlib import Path
from typing import Any

from websockets.asyncio.server import ServerConnection, serve
from websockets.exceptions import ConnectionClosed
from websockets.http11 import Request, Response

from egl_tools.failure import Failure
from egl_tools.recorder import messages
from egl_tools.recorder.player import Mode, Player
from egl_tools.recorder.script import Action, Script

_FILES = {
    "": ("page.html", "text/html"),
    "page.css": ("page.css", "text/css"),
    "page.js": ("page.js", "text/javascript"),
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}
_RELOAD_SECONDS = 2
_CLOSING_SECONDS = 2
_TEXT_SECONDS = 0.2
_SHOWN_CHARACTERS = 20_000


class Page:
    """One page at a time plays. It gets a picture only when it is ready, and then the newest.

    The private methods run in an event loop, where a picture that is slow to send delays no input.
    """

    def __init__(self, player: Player, script: Script) -> None:
        self._player, self._script = player, script
        self._token = secrets.token_urlsafe(24)
        self._loop = asyncio.new_event_loop()
        self._has_changed, self._is_over = asyncio.Event(), asyncio.Event()
        self._connection: ServerConnection | None = None
        self._finish_timer: asyncio.TimerHandle | None = None
        self._resumes = True
        """Whether the program is paused only for lack of a page."""
        self._texts: dict[str, str] = {}
        self._texts_due_at = 0.0

    @contextmanager
    def serving(self, port: int) -> Iterator[str]:
        """Give the page's address."""
        try:
            listener = socket.create_server(("127.0.0.1", port))
        except OSError as cause:
            raise Failure(f"port {port} cannot be used ({cause.strerror}); name another.") from None
        run = self._loop.run_until_complete
        thread = threading.Thread(target=run, args=[self._serve(listener)], daemon=True)
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}/{self._token}/"
        finally:
            self._loop.call_soon_threadsafe(self._is_over.set)
            thread.join(_CLOSING_SECONDS)  # A page that reads nothing must not keep us.

    def update(self) -> None:
        """Call this often, from the thread that plays."""
        if time.monotonic() >= self._texts_due_at:
            source = self._script.source(self._player.log.preview())
            output = self._player.program.output[-_SHOWN_CHARACTERS:]
            self._texts = {"test": source, "output": output}
            self._texts_due_at = time.monotonic() + _TEXT_SECONDS
        self._loop.call_soon_threadsafe(self._has_changed.set)

    def conclude(self, source: str, result: str) -> None:
        """The page gets these when the serving ends."""
        self._texts = {**self._texts, "test": source, "result": result}

    async def _serve(self, listener: socket.socket) -> None:
        async with serve(
            self._talk,
            sock=listener,
            process_request=self._answer,
            compression=None,
            max_size=messages.LONGEST_MESSAGE,
            logger=logging.Logger(__name__, logging.CRITICAL),  # It would print each refusal.
        ):
            await self._is_over.wait()
            if self._connection is not None:
                with suppress(ConnectionClosed):
                    await self._connection.send(json.dumps(self._texts))

    def _answer(self, connection: ServerConnection, request: Request) -> Response | None:
        token, slash, name = request.path.removeprefix("/").partition("/")
        if not (slash and self._is_allowed(request, token, is_socket=name == "socket")):
            return connection.respond(HTTPStatus.FORBIDDEN, "Open the whole printed address.\n")
        if name == "socket":
            return None
        if name not in _FILES:
            return connection.respond(HTTPStatus.NOT_FOUND, "There is no such page.\n")
        file, kind = _FILES[name]
        text = Path(__file__).with_name(file).read_text(encoding="utf-8")
        response = connection.respond(HTTPStatus.OK, text)
        del response.headers["Content-Type"]
        response.headers.update({"Content-Type": f"{kind}; charset=utf-8", **_HEADERS})
        return response

    def _is_allowed(self, request: Request, token: str, is_socket: bool) -> bool:
        """Host stops DNS rebinding, and Origin other sites. Any port will do, as ssh may map it."""
        host = ", ".join(request.headers.get_all("Host"))
        name, _, port = host.partition(":")
        origins = request.headers.get_all("Origin")
        return (
            secrets.compare_digest(token.encode(errors="replace"), self._token.encode())
            and name in ("127.0.0.1", "localhost")
            and (port.isdigit() or not port)
            and (origins == [f"http://{host}"] or not (origins or is_socket))
        )

    async def _talk(self, connection: ServerConnection) -> None:
        player = self._player
        earlier, self._connection = self._connection, connection
        if self._finish_timer is not None:
            self._finish_timer.cancel()
        if earlier is None and self._resumes:
            player.messages.put(Action("resume"))
        is_ready = asyncio.Event()
        async with asyncio.TaskGroup() as tasks:
            if earlier is not None:
                tasks.create_task(earlier.close(reason="Another page has taken over."))
            sender = tasks.create_task(self._send(connection, is_ready))
            await self._receive(connection, is_ready)
            sender.cancel()
            if self._connection is connection:
                self._connection, self._resumes = None, player.mode is Mode.PLAYING
                player.messages.put(Action("pause"))
                self._finish_timer = self._loop.call_later(
                    _RELOAD_SECONDS, player.messages.put, Action("finish")
                )

    async def _receive(self, connection: ServerConnection, is_ready: asyncio.Event) -> None:
        with suppress(ConnectionClosed):
            async for text in connection:
                try:
                    message = messages.parse(text)
                except ValueError as error:
                    self._player.notice = str(error)
                    continue
                if message.method == "ready":
                    is_ready.set()
                else:
                    self._player.messages.put(message)

    async def _send(self, connection: ServerConnection, is_ready: asyncio.Event) -> None:
        player, program = self._player, self._player.program
        sent: dict[str, Any] = {}
        with suppress(ConnectionClosed):
            while await is_ready.wait():
                checksum, picture = program.checksums[-1:].tolist(), program.picture
                state = {"frame": program.frame, "checksum": checksum, "ignore": player.ignore}
                state |= {"paused": player.mode is not Mode.PLAYING, "notice": player.notice}
                state |= self._texts
                state |= {"size": None if picture is None else picture.size}
                if news := {name: each for name, each in state.items() if sent.get(name) != each}:
                    await connection.send(json.dumps(news))
                sent = state
                if picture is not None and news.keys() & {"checksum", "size"}:
                    is_ready.clear()
                    pixels = picture.to_rgba()
                    pixels[..., 3] = 255
                    await connection.send(pixels.tobytes())
                await self._has_changed.wait()
                self._has_changed.clear()
