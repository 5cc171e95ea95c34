"""Who may talk to the app, and what the browser may do with its answers.

Any web page that the user has open can send requests to 127.0.0.1, and so can other users of the
same computer. The token keeps out those users, the Host check a page whose name was pointed at
127.0.0.1, and the Origin check a page that rides on the cookie.
"""

from secrets import compare_digest

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

ADDRESS = "127.0.0.1"

_READING = ("GET", "HEAD")
# The hash of no text: plotly starts from an empty style element.
_EMPTY = "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='"
_HEADERS = {
    "Content-Security-Policy": (
        f"default-src 'none'; script-src 'self'; style-src 'self' {_EMPTY}; img-src 'self' data:; "
        "connect-src 'self'; frame-src 'self'; frame-ancestors 'none'; base-uri 'none'; "
        "form-action 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_NO_TOKEN = (
    "This address lacks petopt's key, or has that of an earlier start. "
    "Open the whole address that petopt's own window shows."
)


class Guard:
    """Middleware that lets only the user's own page through, and sets the security headers."""

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app = app
        self._token = token
        names = (ADDRESS, "localhost")
        self._hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())
        self._cookie = f"petopt-{port}"  # browsers do not keep cookies apart by port

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return
        request = Request(scope)
        refusal = self._refusal(request)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                if not refusal and self._is_token(request.query_params.get("token")):
                    cookie = f"{self._cookie}={self._token}; Path=/; HttpOnly; SameSite=Strict"
                    headers.append("Set-Cookie", cookie)
            await send(message)

        answer = PlainTextResponse(refusal, 403) if refusal else self._app
        await answer(scope, receive, send_with_headers)

    def _refusal(self, request: Request) -> str | None:
        host = request.headers.get("host", "").lower()
        if host not in self._hosts:
            return f"petopt answers only at {ADDRESS}."
        offered = request.query_params.get("token"), request.cookies.get(self._cookie)
        if not any(map(self._is_token, offered)):
            return _NO_TOKEN
        # A program that is no browser sends neither header, and has no cookie to be misused.
        own = f"http://{host}"
        from_own_page = (
            request.headers.get("origin", own) == own
            and request.headers.get("sec-fetch-site", "same-origin") == "same-origin"
        )
        if request.method not in _READING and not from_own_page:
            return "Only petopt's own page may change anything."
        return None

    def _is_token(self, text: str | None) -> bool:
        return text is not None and compare_digest(
            text.encode(errors="replace"), self._token.encode()
        )
