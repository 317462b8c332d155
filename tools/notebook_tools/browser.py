"""JupyterLab on loopback, seen through a headless Chromium."""

import contextlib
import json
import os
import secrets
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .chromium import PATIENCE, chromium, missing

SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "notebook-extension/tracker": {"windowingMode": "none", "scrollPastEnd": False},
    "docmanager-extension/plugin": {"autosave": False},
}

OPEN = """async ([path, shouldStart]) => {
    const app = window.jupyterapp;
    for (const old of [...app.shell.widgets('main')]) old.dispose();
    const panel = await app.commands.execute('docmanager:open', {
        path, factory: 'Notebook', kernelPreference: {shouldStart, canStart: shouldStart}});
    await panel.context.ready;
    await panel.revealed;
    if (shouldStart) await panel.sessionContext.ready;
    app.shell.collapseLeft();
    window.panel = panel;
}"""
LEAVE = """async () => {
    await panel.context.save();
    await panel.sessionContext.shutdown();
    const path = panel.context.path;
    panel.dispose();
    return path;
}"""
# Every cell is laid out and MathJax has reached the formula appended by `Tab.open`.
RENDERED = """() => {
    const cells = window.panel.content.widgets;
    const shown = cell => cell.node.querySelector('.jp-RenderedMarkdown')?.childNodes.length;
    return cells.every(cell => cell.model.type !== 'markdown' || shown(cell))
        && cells.at(-1).node.querySelector('mjx-container') !== null;
}"""
FAULTS = """() => {
    const root = window.panel.content.node, found = [];
    for (const node of root.querySelectorAll('mjx-merror'))
        found.push('MathJax: ' + node.getAttribute('data-mjx-error') + ' in '
                   + node.textContent.slice(0, 80));
    for (const node of root.querySelectorAll('mjx-assistive-mml mtext[mathcolor="red"]'))
        if (node.textContent.startsWith('\\\\')) found.push('undefined macro ' + node.textContent);
    for (const node of root.querySelectorAll('.jp-RenderedMarkdown, .jp-RenderedLatex')) {
        const copy = node.cloneNode(true);
        copy.querySelectorAll('mjx-container, code, pre').forEach(part => part.remove());
        const left = copy.textContent.match(/.{0,30}(\\$|\\\\[a-zA-Z]{2}).{0,30}/);
        if (left) found.push('LaTeX left as text: ' + left[0]);
    }
    return found;
}"""


class Tab:
    """One browser tab. Notebooks are opened as copies, so the originals are never saved over."""

    def __init__(self, page: Any, root: Path) -> None:
        self.page, self.root = page, root

    def open(self, path: Path, *, kernel: bool = False) -> None:
        """Show a notebook, and wait until its formulas are typeset."""
        notebook = json.loads(path.read_text(encoding="utf-8"))
        end = {"cell_type": "markdown", "id": "the-end", "metadata": {}, "source": r"$\square$"}
        notebook["cells"].append(end)
        copy = Path(tempfile.mkdtemp(dir=self.root), path.name)
        copy.write_text(json.dumps(notebook), encoding="utf-8")
        self.page.evaluate(OPEN, [copy.relative_to(self.root).as_posix(), kernel])
        self.page.wait_for_function(RENDERED)

    def come_back(self) -> None:
        """Save the notebook, stop its kernel, and open it again in a page loaded afresh."""
        path = self.page.evaluate(LEAVE)
        self.page.goto(f"{self.page.url.partition('/lab')[0]}/lab?reset")
        self.wait_until_ready()
        self.page.evaluate(OPEN, [path, False])
        self.page.wait_for_function(RENDERED)

    def wait_until_ready(self) -> None:
        """Wait for JupyterLab itself."""
        self.page.wait_for_function("window.jupyterapp !== undefined")
        self.page.evaluate("jupyterapp.restored.then(() => null)")

    def run_all(self) -> None:
        """Run every cell, and wait for the last."""
        self.page.wait_for_function("panel.sessionContext.session?.kernel?.status === 'idle'")
        self.page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")

    def formula_faults(self) -> list[str]:
        """MathJax errors, undefined macros, and LaTeX that was not taken for a formula."""
        for _ in range(10):  # a formula still in MathJax's queue looks like LaTeX left as text
            faults = self.page.evaluate(FAULTS)
            if not any(fault.startswith("LaTeX left") for fault in faults):
                break
            self.page.wait_for_timeout(500)
        return faults


@contextlib.contextmanager
def _server(home: Path) -> Iterator[str]:
    """Start JupyterLab with nothing of the user's and nothing fetched; yield its address."""
    for plugin, values in SETTINGS.items():
        file = home / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(values), encoding="utf-8")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = secrets.token_hex(16)
    folders = {
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
    }
    environment = os.environ | {name: str(home / folder) for name, folder in folders.items()}
    command = [
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"),
        f"--port={port}",
        "--ServerApp.port_retries=0",
        f"--ServerApp.root_dir={home / 'root'}",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    address, log = f"http://127.0.0.1:{port}", home / "server.log"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with log.open("wb") as output:
        server = subprocess.Popen(
            command, env=environment | {"JUPYTER_TOKEN": token}, stdout=output, stderr=output
        )
    try:
        deadline = time.monotonic() + PATIENCE
        while True:
            with contextlib.suppress(OSError), direct.open(f"{address}/api", timeout=10):
                break
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"JupyterLab did not start:\n{log.read_text(encoding='utf-8')}")
            time.sleep(0.2)
        yield f"{address}/lab?token={token}"
    finally:
        server.terminate()
        try:
            server.wait(30)
        except subprocess.TimeoutExpired:
            server.kill()
            server.wait()


@contextlib.contextmanager
def jupyterlab() -> Iterator[Tab]:
    """A fresh JupyterLab in a fresh browser."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        Path(home, "root").mkdir()
        with _server(Path(home)) as address, chromium() as browser:
            page = browser.new_page(viewport={"width": 1150, "height": 1600})
            page.set_default_timeout(1000 * PATIENCE)
            page.goto(address)
            tab = Tab(page, Path(home, "root"))
            tab.wait_until_ready()
            yield tab


def photograph(path: Path, folder: Path, stem: str) -> tuple[list[Path], list[str]]:
    """Save a notebook's pages as a reader with no kernel sees them; return them and the faults."""
    if reason := missing():
        raise SystemExit(f"No screenshot: {reason}.")
    folder.mkdir(parents=True, exist_ok=True)
    for stale in folder.glob(f"{stem}-page[0-9][0-9].png"):
        stale.unlink()
    with jupyterlab() as tab:
        tab.open(path)
        faults = tab.formula_faults()
        pages: list[Path] = []
        view = tab.page.locator(".jp-NotebookPanel .jp-WindowedPanel-outer")
        total, height = view.evaluate("node => [node.scrollHeight, node.clientHeight]")
        for top in range(0, max(total - 60, 1), height - 60):
            view.evaluate("(node, top) => { node.scrollTop = top; }", top)
            tab.page.wait_for_timeout(300)
            pages.append(folder / f"{stem}-page{len(pages) + 1:02}.png")
            view.screenshot(path=pages[-1])
    return pages, faults
