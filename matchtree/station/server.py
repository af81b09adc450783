"""The web server, in a process of its own so that no client can ever hold up a tick.

Each line on its standard input is JSON: first its settings, then topics and answers. Each line on
its standard output is too: first its port or an error, then the orders that it has let through.
It ends when its input does.
"""

from __future__ import annotations

import asyncio
import hmac
import itertools
import json
import logging
import os
import socket
import sys
import threading
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress

from aiohttp import WSCloseCode, WSMsgType, web
from pydantic import ValidationError

from matchtree.station.access import Access
from matchtree.station.client import Client
from matchtree.station.orders import SENT, Order, Pads, Request, Sent, Start, View
from matchtree.station.workbench.edits import EDIT

MOST_CLIENTS = 32
MOST_MESSAGE_BYTES = 4096
MOST_EDIT_BYTES = 1_000_000
MOST_REQUESTS = 8  # that wait for the station at once
SEND_BUFFER = 16 * 1024  # small, so that a slow viewer skips frames and does not fall behind
PING = 10.0  # s; a client that does not answer one is dropped
COOL_OFF = 1.0  # s for which an address waits to connect again, once it has been dropped
CONTROL_KEPT = 2.0  # s for which a driver who has gone silent keeps the controls
HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'unsafe-inline'; "
    "style-src 'unsafe-inline'; img-src data:; connect-src 'self'; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}


class Server:
    """One client drives and the others watch, but any of them can press the emergency stop."""

    def __init__(self, access: Access, page: str, forward: Callable[[Order], None]) -> None:
        self._access, self._page, self._forward = access, page, forward
        self._topics: dict[str, str] = {}
        self._clients: list[Client] = []
        self._driver: Client | None = None
        self._cooling: set[str | None] = set()
        self._numbers = itertools.count()
        self._waiting: dict[int, asyncio.Future[tuple[int, str]]] = {}

    def application(self) -> web.Application:
        @web.middleware
        async def guard(
            request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
        ) -> web.StreamResponse:
            own_end = request.get_extra_info("sockname") or ("",)
            host, origin = request.headers.get("Host", ""), request.headers.get("Origin")
            token = request.query.get("token", "")
            if why := self._access.refusal(host, origin, token, own_end[0]):
                raise web.HTTPForbidden(text=why)
            return await handler(request)

        application = web.Application(middlewares=[guard], client_max_size=MOST_EDIT_BYTES)
        application.add_routes([web.get("/", self._send_page), web.get("/ws", self._talk)])
        application.router.add_get("/{page:report|preview|rehearsal}", self._send_report)
        application.router.add_post("/edit", self._edit)
        return application

    def hear(self, topics: dict[str, str], answers: list[tuple[int, int, str]]) -> None:
        self.show(topics)
        for number, status, text in answers:
            if (waiting := self._waiting.get(number)) and not waiting.done():
                waiting.set_result((status, text))

    def show(self, topics: dict[str, str]) -> None:
        self._topics.update(topics)
        for client in self._clients:
            client.show(topics)

    async def _send_page(self, request: web.Request) -> web.Response:
        return web.Response(text=self._page, content_type="text/html", headers=HEADERS)

    async def _send_report(self, request: web.Request) -> web.Response:
        page = Request(id=next(self._numbers), page=request.match_info["page"])
        return await self._ask(page, "text/html")

    async def _edit(self, request: web.Request) -> web.Response:
        body, key = await request.read(), request.query.get("key", "").encode(errors="replace")
        if not (self._driver and hmac.compare_digest(key, self._driver.key.encode())):
            raise web.HTTPForbidden(text="Only the page that has the controls can change files.")
        try:
            edit = Request(id=next(self._numbers), edit=EDIT.validate_json(body))
        except ValidationError as error:
            raise web.HTTPBadRequest(text=_not_understood(error)) from None
        return await self._ask(edit, "application/json")

    async def _ask(self, request: Request, content_type: str) -> web.Response:
        if len(self._waiting) >= MOST_REQUESTS:
            raise web.HTTPServiceUnavailable(text="The station is busy. Try again.")
        self._waiting[request.id] = answer = asyncio.get_running_loop().create_future()
        try:
            self._forward(request)
            status, text = await answer
        finally:
            del self._waiting[request.id]
        kind = content_type if status == web.HTTPOk.status_code else "text/plain"
        return web.Response(status=status, text=text, content_type=kind, headers=HEADERS)

    async def _talk(self, request: web.Request) -> web.WebSocketResponse:
        if request.remote in self._cooling:  # or a flood would compete for the loop's processor
            await asyncio.sleep(COOL_OFF)
        if len(self._clients) >= MOST_CLIENTS:
            raise web.HTTPServiceUnavailable(text="The station has as many viewers as it takes.")
        link = web.WebSocketResponse(
            max_msg_size=MOST_MESSAGE_BYTES, compress=False, heartbeat=PING, autoping=False
        )
        await link.prepare(request)
        if connection := request.get_extra_info("socket"):
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, SEND_BUFFER)
        client = Client(link, self._topics)
        self._clients.append(client)
        takes_control = "watch" not in request.query and self._control_is_free()
        self._give_control(client if takes_control else self._driver)
        telling = asyncio.create_task(client.keep_told())
        try:
            if not await self._listen(client):
                self._cooling.add(request.remote)
                later = asyncio.get_running_loop().call_later
                later(COOL_OFF, self._cooling.discard, request.remote)
        finally:
            telling.cancel()
            self._clients.remove(client)
            self._tell_views()
            self._give_control(None if client is self._driver else self._driver)
        await link.close(code=WSCloseCode.POLICY_VIOLATION, drain=False)
        return link

    async def _listen(self, client: Client) -> bool:
        """True once the client has left, or False as soon as it has to be dropped."""
        async for message in client.socket:
            if message.type is WSMsgType.ERROR or client.is_flooding():
                return False
            if message.type is WSMsgType.PING:
                await client.socket.pong(message.data)
            elif message.type is not WSMsgType.PONG:
                try:
                    self._obey(client, SENT.validate_json(message.data))
                except ValidationError as error:
                    client.refuse(_not_understood(error))
            await asyncio.sleep(0)  # a backlog from one client must not keep the others waiting
        return True

    def _obey(self, client: Client, order: Sent) -> None:
        if isinstance(order, View):
            client.view(set(order.views), self._topics)
            self._tell_views()
        elif order.do == "take" and (client is self._driver or self._control_is_free()):
            self._give_control(client)
        elif order.do == "take":
            client.refuse("Another page is driving. It must hand over first.")
        elif order.do == "emergency_stop":
            self._forward(order)
        elif client is not self._driver:
            if order.do != "pads":
                client.refuse("This page is only watching.")
        elif order.do == "release":
            self._give_control(None)
        elif isinstance(order, Pads | Start):
            self._forward(order.model_copy(update={"at": min(order.at, time.monotonic())}))
        else:
            self._forward(order)

    def _tell_views(self) -> None:
        views = {view for client in self._clients for view in client.views}
        self._forward(View.model_validate({"do": "view", "views": sorted(views)}))

    def _control_is_free(self) -> bool:
        return self._driver is None or time.monotonic() - self._driver.heard_at > CONTROL_KEPT

    def _give_control(self, driver: Client | None) -> None:
        if self._driver not in (None, driver):
            self._forward(Pads(do="pads", at=time.monotonic(), pads={}))
        self._driver = driver
        for client in self._clients:
            seat = {"yours": client is driver, "taken": bool(driver), "pages": len(self._clients)}
            client.show({"seat": json.dumps(seat), "key": json.dumps(client.key)})


def _not_understood(error: ValidationError) -> str:
    return f"That message was not understood: {error.errors()[0]['msg']}"


async def _serve() -> None:
    def forward(order: Order) -> None:
        with suppress(OSError):  # the station has ended, and so is this about to
            print(order.model_dump_json(), flush=True)

    def follow_input() -> None:
        try:
            for line in sys.stdin:
                loop.call_soon_threadsafe(server.hear, *json.loads(line))
        finally:
            os._exit(0)  # there is nothing to save, and a client could drag out a polite end

    settings, loop = json.loads(sys.stdin.readline()), asyncio.get_running_loop()
    access = Access(**settings["access"])
    server = Server(access, settings["page"], forward)
    runner = web.AppRunner(server.application(), access_log=None)
    await runner.setup()
    try:
        await web.TCPSite(runner, access.host, access.port).start()
    except (OSError, UnicodeError) as error:
        print(json.dumps({"error": getattr(error, "strerror", None) or str(error)}), flush=True)
        return
    print(json.dumps({"port": runner.addresses[0][1]}), flush=True)
    threading.Thread(target=follow_input, daemon=True).start()
    await asyncio.Event().wait()


if __name__ == "__main__":
    logging.getLogger("aiohttp.server").disabled = True  # a traceback for every bad request
    with suppress(KeyboardInterrupt):
        asyncio.run(_serve())
