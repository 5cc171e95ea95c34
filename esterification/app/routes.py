"""The addresses of the app. No request ever names a path: each is looked up in a table here."""

import json
from collections.abc import Callable
from typing import Any, TypeVar
from urllib.parse import quote

from pydantic import RootModel, ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from esterification.app import commands
from esterification.app.fields import FieldError, Form
from esterification.app.header import header_view
from esterification.app.jobs import UNEXPECTED
from esterification.app.screens import adjusting, calibrating, flowsheet, optimizing, setup
from esterification.app.static_files import static_files
from esterification.app.uploads import limited_body
from esterification.app.workspace import Workspace
from esterification.errors import InputError
from esterification.report.formats import plain
from esterification.report.saving import report_of

MOST_FORM_BYTES = 2_000_000

_SCREENS: dict[str, Callable[[Workspace], dict[str, Any]]] = {
    "flowsheet": flowsheet.view,
    "adjust": adjusting.view,
    "optimize": optimizing.view,
    "calibrate": calibrating.view,
    "setup": setup.view,
}
_FORMS: dict[str, type[Form]] = {
    "adjust": adjusting.Question,
    "optimize": optimizing.Question,
    "mapping": calibrating.Mapping,
    "setup": setup.LineForm,
}
# Each with the form that it takes. It may return a sentence on what it did.
_ACTIONS: dict[str, tuple[Callable[[Workspace, Any], str | None], type[Form]]] = {
    "open": (commands.open_files, commands.Names),
    "open-example": (commands.open_example, commands.Name),
    "save": (commands.save, commands.Consent),
    "saved": (commands.mark_saved, Form),
    "undo": (commands.undo, Form),
    "cancel": (commands.cancel, Form),
    "quit": (commands.quit_app, Form),
    "show": (flowsheet.show, flowsheet.Pick),
    "reset": (flowsheet.reset, Form),
    "adopt": (flowsheet.adopt, Form),
    "match": (adjusting.match, adjusting.Question),
    "adjust": (adjusting.ask, adjusting.Question),
    "optimize": (optimizing.ask, optimizing.Question),
    "read-exports": (calibrating.read, commands.Names),
    "fit": (calibrating.fit, calibrating.Mapping),
    "use-fit": (calibrating.use_fit, Form),
    "open-constants": (commands.open_constants, commands.Names),
    "drop-constants": (calibrating.drop_constants, Form),
    "edit": (setup.apply, setup.LineForm),
    "discard": (setup.discard, Form),
}
_NOT_UNDERSTOOD = "petopt did not understand the page. Reload it."
# The report names its scripts by their hashes, in a policy of its own. Both policies hold.
_REPORT_POLICY = "frame-ancestors 'self'; connect-src 'none'; object-src 'none'; base-uri 'none'"

Found = TypeVar("Found")


def application(workspace: Workspace) -> Starlette:
    """The app without its guard."""
    api = _Api(workspace)
    routes = [
        Route("/", api.static),
        Route("/static/{name}", api.static),
        Route("/report", api.report),
        Route("/api/state", api.state),
        Route("/api/screens/{name}", api.screen),
        Route("/api/downloads/{name}", api.download),
        Route("/api/set-points", api.set_points, methods=["POST"]),
        Route("/api/forms/{name}", api.keep_form, methods=["POST"]),
        Route("/api/actions/{name}", api.action, methods=["POST"]),
        Route("/api/uploads/{name}", api.upload, methods=["POST"]),
    ]
    refused = (InputError, HTTPException, ClientDisconnect, Exception)
    return Starlette(routes=routes, exception_handlers=dict.fromkeys(refused, api.refusal))


def _named(table: dict[str, Found], request: Request) -> Found:
    name = request.path_params.get("name", "index.html")
    if name not in table:
        raise HTTPException(404)
    return table[name]


async def _sent(request: Request, shape: Any) -> Any:
    pieces = limited_body(request, MOST_FORM_BYTES, "That is too much text for a form.")
    try:
        return shape.model_validate_json(b"".join([piece async for piece in pieces]) or b"{}")
    except ValidationError as error:
        details = error.errors()
    long = [each["loc"] for each in details if each["type"] == "string_too_long"]
    if long:
        raise FieldError({".".join(map(str, key)): "This text is too long." for key in long})
    raise HTTPException(400, _NOT_UNDERSTOOD)


def _json(content: dict[str, Any], status: int = 200) -> Response:
    return Response(json.dumps(plain(content)), status, media_type="application/json")


class _Api:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    async def _locked(self, work: Callable[[], Found]) -> Found:
        def run() -> Found:
            with self._workspace.lock:
                return work()

        return await run_in_threadpool(run)

    async def _with_state(self, work: Callable[[], dict[str, Any]]) -> Response:
        return _json(await self._locked(lambda: {**work(), "state": header_view(self._workspace)}))

    def static(self, request: Request) -> Response:
        read, media_type = _named(static_files(), request)
        return Response(read(), media_type=media_type)

    def report(self, request: Request) -> Response:
        page = report_of(self._workspace.result("optimize").value).render(".html")
        return HTMLResponse(page, headers={"Content-Security-Policy": _REPORT_POLICY})

    async def state(self, request: Request) -> Response:
        return _json(await self._locked(lambda: header_view(self._workspace)))

    async def screen(self, request: Request) -> Response:
        view, workspace = _named(_SCREENS, request), self._workspace

        def content() -> dict[str, Any]:
            try:
                return {"view": view(workspace) if workspace.is_ready else None}
            except InputError as error:  # in a file that was opened; another screen can mend it
                return {"view": None, "faults": error.faults}

        return await self._with_state(content)

    async def download(self, request: Request) -> Response:
        name, render = await self._locked(
            lambda: commands.download(self._workspace, request.path_params["name"])
        )
        headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
        content = await run_in_threadpool(render)
        return Response(content, headers=headers, media_type="application/octet-stream")

    async def set_points(self, request: Request) -> Response:
        typed, workspace = (await _sent(request, RootModel[dict[str, str]])).root, self._workspace
        return await self._with_state(
            lambda: {"fields": flowsheet.enter(workspace, typed), "view": flowsheet.view(workspace)}
        )

    async def keep_form(self, request: Request) -> Response:
        form = await _sent(request, _named(_FORMS, request))
        await self._locked(lambda: self._workspace.forms.update({type(form): form}))
        return await self._with_state(dict)

    async def action(self, request: Request) -> Response:
        do, shape = _named(_ACTIONS, request)
        form, workspace = await _sent(request, shape), self._workspace

        def act() -> dict[str, Any]:
            job = workspace.jobs.latest
            if shape in _FORMS.values():
                workspace.forms[shape] = form
            said = do(workspace, form)
            return {"said": [said] if said else [], "started": workspace.jobs.latest is not job}

        return await self._with_state(act)

    async def upload(self, request: Request) -> Response:
        workspace = self._workspace
        uploads = _named({"documents": workspace.documents, "exports": workspace.exports}, request)
        workspace.jobs.require_idle()  # a job may be reading the file that this replaces
        await uploads.receive(request)
        return _json({})

    def refusal(self, request: Request, error: Exception) -> Response:
        if isinstance(error, FieldError):
            return _json({"fields": error.fields}, 422)
        if isinstance(error, InputError):
            return _json({"faults": list(map(self._workspace.worded, error.faults))}, 422)
        if isinstance(error, HTTPException):
            return _json({"faults": [error.detail]}, error.status_code)
        return _json({"faults": [UNEXPECTED]}, 500)
